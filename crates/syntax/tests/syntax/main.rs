//! Tests of the parsers through their public interface.

mod configs;
mod errors;
mod expressions;
mod files;
mod limits;
mod modules;
mod outline;

use outline::Outline;
use tlacheck_syntax::{FileId, ParseResult, Sources};

/// Each text, followed by its tree or by its errors.
fn outcomes<T: Outline>(parse: impl Fn(FileId, &str) -> ParseResult<T>, texts: &[&str]) -> String {
    let outcome = |text: &&str| {
        let mut sources = Sources::default();
        let file = sources.add("Test".into(), (*text).to_owned());
        let (tree, diagnostics) = match parse(file, text) {
            Ok(parsed) => (format!("==> {}\n", parsed.tree.outline()), parsed.warnings),
            Err(errors) => (String::new(), errors),
        };
        let messages: String =
            diagnostics.iter().map(|diagnostic| diagnostic.render(&sources, false)).collect();
        format!("{text}\n{tree}{messages}")
    };
    texts.iter().map(outcome).collect::<Vec<_>>().join("\n")
}

/// Compares what a parser makes of some texts with the snapshot named after the test.
macro_rules! check {
    ($parse:expr, $($text:expr),+ $(,)?) => {
        insta::with_settings!({ omit_expression => true }, {
            insta::assert_snapshot!(crate::outcomes($parse, &[$($text),+]));
        })
    };
}
use check;

/// Parses units without a module around them.
fn units(file: FileId, text: &str) -> ParseResult<tlacheck_syntax::ast::Module> {
    tlacheck_syntax::parse_headerless(file, text, "Test")
}
