//! PlusCal algorithms to TLA+ text.
//!
//! This crate is internal to tlacheck: its interface may change in any release.
//!
//! It does no I/O. Every function takes a module's decoded text, with `\n` as its only line end,
//! and the [`FileId`] under which diagnostics are to point into that text.

mod options;

use tlacheck_syntax::{Diagnostic, FileId, Span};

pub use options::{FairnessOption, Options};

/// A module with a fresh translation of its algorithm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    /// The whole module. Lines up to `BEGIN TRANSLATION` keep their numbers.
    pub text: String,
    /// What to write to the module's `.cfg` if it has none; `None` under `-nocfg`.
    pub config: Option<String>,
    pub warnings: Vec<Diagnostic>,
}

/// How a module's translation relates to its algorithm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    NoAlgorithm,
    /// There is an algorithm, and no markers or nothing between them: [`translate`] it in memory.
    Untranslated,
    Current,
    /// The translation is not that of the algorithm. Holds the warning to show.
    Stale(Diagnostic),
}

/// Translates the algorithm in `text`. The module's `PlusCal options` line overrides `options`.
pub fn translate(text: &str, file: FileId, options: &Options) -> Result<Translation, Vec<Diagnostic>> {
    let _ = (text, options);
    Err(vec![Diagnostic::error("PlusCal cannot be translated yet").at(Span { file, start: 0, end: 0 })])
}

/// The status for loading a module. The flags that its translation was made with are unknown, so
/// a translation that some flags would give is current.
pub fn status(text: &str, file: FileId) -> Status {
    status_with(text, file, &Options::default())
}

/// The status for `pcal --check`: current only if translating with `options` would mean the same.
pub fn status_with(text: &str, file: FileId, options: &Options) -> Status {
    let _ = (text, file, options);
    Status::NoAlgorithm
}
