//! Cuts a routine into steps: the statements from one label to the next.

use tlacheck_syntax::Span;

use crate::ast::{Statement, StatementKind, all_statements};
use crate::lexer::tokens;

pub(super) struct Step<'a> {
    pub(super) label: &'a str,
    pub(super) label_span: Span,
    /// Only the first of these has a label.
    pub(super) statements: &'a [Statement],
    /// Where control goes after the last of them.
    pub(super) next: &'a str,
}

impl Step<'_> {
    /// From the label to the end of the last statement, or of the macro call that it comes from.
    pub(super) fn extent(&self) -> Span {
        let last = &self.statements[self.statements.len() - 1];
        let end = last.macro_call.unwrap_or(last.place).extent.end;
        Span { end: end.max(self.label_span.end), ..self.label_span }
    }
}

/// The steps of `body`, after which control goes to `end`.
///
/// They come in the Java translator's order, which is not always that of the text. The order of
/// the actions decides the order of successor states and of the strings that name labels.
pub(super) fn steps<'a>(body: &'a [Statement], end: &'a str) -> Vec<Step<'a>> {
    let mut steps = Vec::new();
    add_labeled(body, end, &mut steps);
    steps
}

/// The statements of `block` before its first label, and that label.
pub(super) fn unlabeled_start(block: &[Statement]) -> (&[Statement], Option<&str>) {
    let length = block.iter().take_while(|statement| statement.label.is_none()).count();
    let label = block.get(length).and_then(|statement| statement.label.as_ref());
    (&block[..length], label.map(|label| label.name.text.as_str()))
}

/// Whether `statement` may send control anywhere but to the statement after it.
pub(super) fn can_jump(statement: &Statement) -> bool {
    let is_jump = |statement: &Statement| {
        matches!(statement.kind, StatementKind::Goto(_) | StatementKind::Call { .. } | StatementKind::Return)
    };
    let mut inner = statement.blocks().iter().flat_map(|block| all_statements(block));
    is_jump(statement) || inner.any(|inner| inner.label.is_some() || is_jump(inner))
}

pub(super) fn is_true(test: &str) -> bool {
    let texts = || tokens(test).map(|token| token.text);
    texts().eq(["TRUE"]) || texts().eq(["(", "TRUE", ")"])
}

/// Adds the steps that start at the labels of `block` itself, each followed by those inside it.
fn add_labeled<'a>(block: &'a [Statement], end: &'a str, steps: &mut Vec<Step<'a>>) {
    for (index, first) in block.iter().enumerate() {
        let Some(label) = &first.label else { continue };
        let (label, label_span) = (label.name.text.as_str(), label.name.span);
        let (rest, next) = unlabeled_start(&block[index + 1..]);
        let (statements, next) = (&block[index..=index + rest.len()], next.unwrap_or(end));
        steps.push(Step { label, label_span, statements, next });
        if let StatementKind::While { test, body } = &first.kind {
            add_labeled(body, label, steps);
            add_inside_start(body, label, steps);
            if !is_true(test) {
                add_inside(rest, next, steps);
            }
        } else {
            add_inside(statements, next, steps);
        }
    }
}

/// Adds the steps inside the statements of `block` that come before its first label.
fn add_inside_start<'a>(block: &'a [Statement], end: &'a str, steps: &mut Vec<Step<'a>>) {
    let (start, next) = unlabeled_start(block);
    add_inside(start, next.unwrap_or(end), steps);
}

/// Adds the steps inside `statements`. By the labelling rules only the last can contain any.
fn add_inside<'a>(statements: &'a [Statement], next: &'a str, steps: &mut Vec<Step<'a>>) {
    match statements.last().map(|last| &last.kind) {
        Some(StatementKind::If { branches, .. }) => {
            branches.iter().for_each(|branch| add_labeled(branch, next, steps));
            branches.iter().for_each(|branch| add_inside_start(branch, next, steps));
        }
        Some(StatementKind::Either(branches)) => {
            for branch in branches {
                add_inside_start(branch, next, steps);
                add_labeled(branch, next, steps);
            }
        }
        _ => {}
    }
}
