//! One search over several hosts.
//!
//! This crate is internal to tlacheck: its interface may change in any release.
