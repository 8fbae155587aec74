//! Text to tree: source files, modules, proofs, configurations and diagnostics.
//!
//! This crate is internal to tlacheck: its interface may change in any release.

pub mod ast;
mod diagnostic;
mod encoding;
mod grammar;
mod habits;
mod keywords;
mod layout;
mod lexer;
mod limits;
mod parse;
mod render;
mod source;
mod suggest;
mod words;

pub use diagnostic::{Cause, Diagnostic, Severity};
pub use encoding::{Decoded, Encoding, Format, LineEnd, decode, encode_like, read_bytes, read_text};
pub use habits::advice_for;
pub use keywords::CONFIG_KEYWORDS;
pub use limits::{MAX_CHAIN, MAX_ERRORS, MAX_FILE_BYTES, MAX_NESTING, with_large_stack, with_stack};
pub use parse::{
    Fragment, ParseResult, fragment_errors, has_module_header, parse_config, parse_embedded_config,
    parse_expression, parse_file, parse_headerless, parse_later_module, words_before,
};
pub use source::{FileId, Location, Origins, Position, SourceFile, Sources, Span};
pub use suggest::nearest;
