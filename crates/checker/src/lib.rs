//! The search, its stores, liveness and simulation.
//!
//! This crate is internal to tlacheck: its interface may change in any release.

mod announce;
mod assumptions;
pub mod batch;
mod entry;
pub mod event;
mod liveness;
pub mod options;
mod parallel;
pub mod platform;
pub mod record;
pub mod replay;
pub mod run;
mod search;
mod simulation;
mod sketch;
pub mod store;
pub mod tally;
pub mod timer;
mod trace;
mod unfold;

pub use announce::Findings;
pub use entry::{check, check_with};
