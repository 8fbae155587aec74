//! The real causes of the syntax errors that people new to PlusCal make.

use tlacheck_syntax::{Diagnostic, advice_for};

use super::rule::separates_statements;
use crate::lexer::Token;
use crate::symbols::{CLOSERS, OPENERS};

/// The error for the token at `index`, if it shows a known mistake. `expects` tells what could stand there.
pub(super) fn known(
    tokens: &[Token<'_>],
    index: usize,
    expects: impl Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let (before, found) = (tokens.get(..index)?, tokens.get(index)?);
    let start = before.iter().rposition(separates_statements).map_or(0, |separator| separator + 1);
    // The `=` of `x += 1` or `x' = 1` follows the token that was found.
    let statement = &tokens[start..tokens.len().min(index + 2)];
    let error = |message: &str, token: &Token<'_>| Diagnostic::error(message).at(token.span);
    if found.is_any(&["||", "‖"]) {
        return Some(misused_bars(found));
    }
    if let Some(word) = foreign_statement(statement) {
        return Some(word);
    }
    if expects(":=") {
        return match outside_brackets(statement).find(|token| token.is_any(&["=", "==", "++", "--", "<-"])) {
            Some(symbol) => Some(not_an_assignment(statement, symbol)),
            None => before[..start].last().filter(|bars| bars.text == "||").map(misused_bars),
        };
    }
    match found.text {
        ":=" if expects("=") => Some(error("a declaration gives its value with `=`, not `:=`", found)),
        ":=" if expects("then") || expects("do") || expects(")") => {
            Some(error("a condition compares with `=`, not `:=`", found))
        }
        ":=" if expects(";") => {
            last_of_statement(before, found).map(|last| error("a `;` is missing after this", last))
        }
        "in" if expects("\\in") => Some(error("`in` is not a keyword", found).help(advice_for("in")?)),
        _ if expects("if") && before.last()?.text == "end" => {
            let is_else_if = |pair: &&[Token<'_>]| {
                pair[0].text == "else" && pair[1].text == "if" && pair[0].line == pair[1].line
            };
            let pair = before.windows(2).rfind(is_else_if)?;
            let message = format!("expected `end if`, found `end {}`", found.text);
            let error =
                error(&message, found).label(pair[0].span.to(pair[1].span), "this opens a second `if`");
            Some(error.help("write `elsif`, or give each `if` its own `end if`"))
        }
        _ => None,
    }
}

fn misused_bars(bars: &Token<'_>) -> Diagnostic {
    Diagnostic::error("`||` joins assignments, not conditions").at(bars.span).help(r#"for "or" write `\/`"#)
}

/// A statement that begins as one of another language does.
fn foreign_statement(statement: &[Token<'_>]) -> Option<Diagnostic> {
    let first = match statement {
        [_, colon, first, ..] if colon.text == ":" => first,
        _ => statement.first()?,
    };
    let help = match first.text {
        "for" | "foreach" => "loop with `while`, or pick one element with `with`",
        "elif" | "elseif" => "write `elsif`, or `else if` in the C syntax",
        "endif" | "fi" => "write `end if`",
        "endwhile" | "od" => "write `end while`",
        "break" | "continue" => "jump to a label with `goto`",
        "IF" | "WHILE" | "AWAIT" => "the keywords of statements are in lower case",
        _ => return None,
    };
    Some(Diagnostic::error(format!("`{}` does not begin a statement", first.text)).at(first.span).help(help))
}

fn not_an_assignment(statement: &[Token<'_>], symbol: &Token<'_>) -> Diagnostic {
    let before = statement.iter().rfind(|token| token.span.end == symbol.span.start);
    let (text, span) = match before.filter(|before| before.is_any(&["+", "-", "*"])) {
        Some(operator) => (format!("{}{}", operator.text, symbol.text), operator.span.to(symbol.span)),
        None => (symbol.text.to_owned(), symbol.span),
    };
    let help = match text.as_str() {
        _ if statement.iter().any(|token| token.text == "'") => "write `x := e`, without a prime",
        "=" | "==" => "to assign write `x := e`, and to wait for a condition `await x = e`",
        _ => "write the new value in full, as in `x := x + 1`",
    };
    Diagnostic::error(format!("an assignment is written with `:=`, not `{text}`")).at(span).help(help)
}

fn outside_brackets<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t Token<'a>> {
    let mut depth = 0;
    tokens.iter().filter(move |token| {
        depth += i32::from(token.is_any(OPENERS)) - i32::from(token.is_any(CLOSERS));
        depth == 0
    })
}

/// The token before the assignment whose `:=` is `symbol`, and before its label, if that is on an earlier line.
fn last_of_statement<'t, 'a>(before: &'t [Token<'a>], symbol: &Token<'_>) -> Option<&'t Token<'a>> {
    let line_start = before.partition_point(|token| token.line < symbol.line);
    if before[line_start..].iter().any(|token| token.text == ":=" || separates_statements(token)) {
        return None;
    }
    match &before[..line_start] {
        [.., last, _, colon] if colon.text == ":" => Some(last),
        earlier => earlier.last(),
    }
}
