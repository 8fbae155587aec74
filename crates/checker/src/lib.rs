//! The search, its stores, liveness and simulation.
//!
//! This crate is internal to tlacheck: its interface may change in any release.

mod advice;
mod assumptions;
mod batch;
mod checks;
mod distinct_estimator;
mod entry;
pub mod event;
mod explain;
mod findings;
mod liveness;
pub mod observer;
pub mod options;
mod parallel;
pub mod platform;
mod reason;
mod record;
mod reduction;
pub mod rejection;
mod replay;
pub mod run;
pub mod search;
pub mod simulation;
pub mod store;
mod tally;
mod timer;
mod trace;
mod unfold;

pub use checks::problem;
pub use entry::{check, check_with};
