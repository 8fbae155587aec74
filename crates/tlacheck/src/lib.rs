//! A model checker for TLA+.
