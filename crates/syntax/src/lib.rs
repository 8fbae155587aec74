//! Text to tree: source files, modules, proofs, configurations and diagnostics.
//!
//! This crate is internal to tlacheck: its interface may change in any release.

mod diagnostic;
mod source;

pub use diagnostic::{Diagnostic, Severity};
pub use source::{FileId, Location, Position, SourceFile, Sources, Span};
