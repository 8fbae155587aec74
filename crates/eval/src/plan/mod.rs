//! Decisions about a program that both kinds of code follow: for one state, and for a block.

mod conjunct;
mod context;
mod guards;
mod index_test;
mod key;
mod recording;
mod signature;

pub(crate) use conjunct::{Conjunct, conjuncts};
pub(crate) use context::{ActionContext, are_deferred};
pub(crate) use guards::{LeadingGuards, action_conjuncts};
pub(crate) use index_test::{IndexTest, IndexTestIdentity};
pub(crate) use key::{MAX_KEY, for_key_length, key_cost, node_key, shared_key};
pub(crate) use recording::ReplayPlan;
pub(crate) use signature::ExpressionSignature;

/// Code that costs this much, and that may never run, is generated when it first does.
pub(crate) const DEFERRED_COST: u32 = 120;
