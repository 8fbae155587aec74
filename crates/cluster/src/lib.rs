//! One search over several hosts. `docs/clusters.md` describes it.
//!
//! This crate is internal to tlacheck: its interface may change in any release.

mod member;
mod net;
mod roster;
mod search;
mod simulation;

pub use member::Member;
pub use net::NetError;
pub use roster::{Roster, RosterError, Timeouts};
