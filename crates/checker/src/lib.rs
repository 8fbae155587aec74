//! The search, its stores, liveness and simulation.
//!
//! This crate is internal to tlacheck: its interface may change in any release.

pub mod event;
pub mod liveness;
pub mod options;
pub mod platform;
mod run;
pub mod store;

pub use run::check;
