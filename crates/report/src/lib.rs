//! Events to text, JSON, DOT and HTML.
//!
//! This crate is internal to tlacheck: its interface may change in any release.
