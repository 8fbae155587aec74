//! PlusCal algorithms to TLA+ text.
//!
//! This crate is internal to tlacheck: its interface may change in any release.
