//! The TLA+ syntax errors in an algorithm. Its translation would show them later, or not as they are.

use tlacheck_syntax::{Diagnostic, FileId, Fragment, MAX_ERRORS, Span, fragment_errors, with_large_stack};

use crate::ast::{Algorithm, StatementKind, all_statements};
use crate::module::Module;
use crate::parser;

/// The errors in the expressions and the `define` section of the algorithm in `text`.
pub fn syntax_errors(text: &str, file: FileId) -> Vec<Diagnostic> {
    with_large_stack(|| {
        let parsed = Module::find(text, file).map(|module| parser::parse(&module.algorithm_tokens(), true));
        let Some(Ok(algorithm)) = parsed else { return Vec::new() };
        let in_definitions = algorithm
            .definitions
            .written
            .into_iter()
            .flat_map(|span| fragment_errors(text, span, Fragment::Definitions));
        let in_expressions = expressions(&algorithm)
            .into_iter()
            .flat_map(|span| fragment_errors(text, span, Fragment::Expression))
            .map(|error| with_semicolon_help(error, text));
        let mut errors = Vec::from_iter(in_definitions.chain(in_expressions).take(MAX_ERRORS));
        errors.sort_by_key(|error| error.labels.first().map(|&(span, _)| span));
        errors
    })
}

fn expressions(algorithm: &Algorithm) -> Vec<Span> {
    let ids = algorithm.processes.iter().map(|process| &process.ids);
    let choices = algorithm.variables().flat_map(|variable| &variable.initial).chain(ids);
    let mut spans = Vec::from_iter(choices.filter_map(|choice| choice.expr.written));
    let macros = algorithm.macros.iter().map(|definition| &definition.body);
    let bodies = macros.chain(algorithm.routines().map(|routine| &routine.body));
    for statement in bodies.flat_map(|body| all_statements(body)) {
        use StatementKind::*;
        match &statement.kind {
            Assign(parts) => spans.extend(parts.iter().flat_map(|part| {
                let target = part.selector.written.map(|selector| part.variable.span.to(selector));
                target.into_iter().chain(part.value.written)
            })),
            If { test: expr, .. } | While { test: expr, .. } | Await(expr) | Print(expr) | Assert(expr) => {
                spans.extend(expr.written)
            }
            With { bindings, .. } => {
                spans.extend(bindings.iter().filter_map(|(_, choice)| choice.expr.written))
            }
            Call { arguments, .. } | MacroCall { arguments, .. } => {
                spans.extend(arguments.iter().filter_map(|argument| argument.written))
            }
            Either(_) | Skip | Goto(_) | Return => {}
        }
    }
    spans
}

/// Without its `;`, an expression takes in the next line.
fn with_semicolon_help(error: Diagnostic, text: &str) -> Diagnostic {
    let begins_line_with_word = |span: Span| {
        let (before, after) = text.split_at(span.start as usize);
        before.trim_end_matches([' ', '\t']).ends_with('\n') && after.starts_with(char::is_alphabetic)
    };
    match error.labels.as_slice() {
        [(span, _)] if error.help.is_none() && begins_line_with_word(*span) => {
            error.help("Is a `;` missing at the end of the line before?")
        }
        _ => error,
    }
}
