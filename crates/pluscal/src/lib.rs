//! PlusCal algorithms to TLA+ text.
//!
//! This crate is internal to tlacheck: its interface may change in any release.
//!
//! It does no I/O. Every function takes a module's decoded text, with `\n` as its only line end,
//! and the [`FileId`] under which diagnostics are to point into that text.
//!
//! `module` finds the algorithm and the markers. `translator` then runs `parser`, `macros`,
//! `labels`, `names` and `generate` in turn. TLA+ expressions stay blocks of text (`expr`, `layout`), and
//! are parsed only to find the names that they bind. `status` compares translations in the form that
//! `canonical` gives, and by the `checksum`s of the Java tools. `origins` leads from a translation back
//! to the algorithm, for messages.

mod ast;
mod canonical;
mod checksum;
mod expr;
mod generate;
mod labels;
mod layout;
mod lexer;
mod macros;
mod marks;
mod module;
mod names;
mod options;
mod origins;
mod outline;
mod pairing;
mod parser;
mod status;
mod symbols;
mod syntax_errors;
mod translator;

use tlacheck_syntax::{Diagnostic, FileId, Span, with_large_stack};

pub use crate::ast::DEFAULT_VALUE;
use crate::module::Module;
pub use crate::options::{FairnessOption, Options};
pub use crate::origins::TranslationOrigins;
pub use crate::status::{Status, has_translation, status, status_with};
pub use crate::syntax_errors::syntax_errors;
use crate::translator::Translator;

/// A module with a fresh translation of its algorithm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    /// The whole module. Lines up to `BEGIN TRANSLATION` keep their numbers.
    pub text: String,
    /// What to write to the module's `.cfg` if it has none; `None` under `-nocfg`.
    pub config: Option<String>,
    pub warnings: Vec<Diagnostic>,
}

/// A translation apart from its module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Insertion {
    /// Declarations and definitions, to be parsed as a source of their own.
    pub text: String,
    /// They belong before the first unit of the module that starts at or after this byte.
    pub offset: u32,
    pub warnings: Vec<Diagnostic>,
}

/// Translates the algorithm in `text`. The module's `PlusCal options` line overrides `options`.
pub fn translate(text: &str, file: FileId, options: &Options) -> Result<Translation, Vec<Diagnostic>> {
    with_large_stack(|| {
        let module = find_module(text, file)?;
        let translator = Translator::new(&module, options)?;
        let text = translator
            .translation(0)
            .and_then(|translation| match module.algorithm_shift(&translation) {
                0 => Ok(translation),
                shift => translator.translation(shift),
            })
            .and_then(|translation| module.with_translation(&translation, &translator.checksum()))
            .map_err(|error| vec![error])?;
        let config = (!translator.options.no_config).then(|| translator.config());
        Ok(Translation { text, config, warnings: translator.warnings })
    })
}

/// Translates an [untranslated](Status::Untranslated) module for checking. `text` stays as it is,
/// so every place in it, and in the message of a failed `assert`, is that of the user's file.
pub fn translate_in_memory(text: &str, file: FileId) -> Result<Insertion, Vec<Diagnostic>> {
    with_large_stack(|| {
        let module = find_module(text, file)?;
        let translator = Translator::new(&module, &Options::default())?;
        let text = translator.translation(0).map_err(|error| vec![error])?;
        let place = module.translation_place().map_err(|error| vec![error])?;
        Ok(Insertion { text, offset: place.start as u32, warnings: translator.warnings })
    })
}

pub fn has_algorithm(text: &str) -> bool {
    Module::find(text, FileId::default()).is_some()
}

fn find_module(text: &str, file: FileId) -> Result<Module<'_>, Vec<Diagnostic>> {
    Module::find(text, file).ok_or_else(|| {
        let error =
            Diagnostic::error("this module has no PlusCal algorithm").at(Span { file, start: 0, end: 0 });
        vec![error.help("an algorithm starts with `--algorithm` or `--fair algorithm`, inside a comment")]
    })
}
