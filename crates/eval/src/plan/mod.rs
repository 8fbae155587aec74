//! Decisions about a program that both kinds of code follow: for one state, and for a block.

mod conjunct;
mod context;
mod key;
mod recording;
mod signature;

pub(crate) use conjunct::{Conjunct, conjuncts};
pub(crate) use context::ActionContext;
pub(crate) use key::{MAX_KEY, for_key_length, key_cost, node_key};
pub(crate) use recording::ReplayPlan;
pub(crate) use signature::ExpressionSignature;
