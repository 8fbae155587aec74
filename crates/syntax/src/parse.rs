//! The ways into the parsers. Each takes the whole decoded text of the file with that id.

use crate::ast::{Config, Expr, File, Module, Name, Parsed};
use crate::{Diagnostic, FileId};

/// A tree, or every error that was found, in the order of the text.
pub type ParseResult<T> = Result<Parsed<T>, Vec<Diagnostic>>;

fn unavailable<T>(_: FileId, _: &str) -> ParseResult<T> {
    Err(vec![Diagnostic::error("This build has no parser.")])
}

/// Whether a line such as `---- MODULE M ----` is in the text.
pub fn has_module_header(text: &str) -> bool {
    text.match_indices("MODULE").any(|(at, _)| text[..at].trim_end_matches(' ').ends_with("----"))
}

/// Parses the first module of a `.tla` file, and finds the headers of the others.
pub fn parse_file(file: FileId, text: &str) -> ParseResult<File> {
    unavailable(file, text)
}

/// Parses one of [`File::later_modules`].
pub fn parse_later_module(text: &str, header: &Name) -> ParseResult<Module> {
    unavailable(header.span.file, text)
}

/// Parses an optional `EXTENDS` and units, without a module's first line, as the module `name`.
pub fn parse_headerless(file: FileId, text: &str, name: &str) -> ParseResult<Module> {
    let _ = name;
    unavailable(file, text)
}

/// Parses a text that is one expression.
pub fn parse_expression(file: FileId, text: &str) -> ParseResult<Expr> {
    unavailable(file, text)
}

/// Parses a `.cfg` file.
pub fn parse_config(file: FileId, text: &str) -> ParseResult<Config> {
    unavailable(file, text)
}

/// Parses the `---- CONFIG name ----` block of a `.tla` file, if it has one.
pub fn parse_embedded_config(file: FileId, text: &str, name: &str) -> Option<ParseResult<Config>> {
    let _ = name;
    Some(unavailable(file, text))
}
