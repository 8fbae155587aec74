//! The types of the grammar's rules, and the rules for single tokens and expressions.

use chumsky::prelude::*;
use tlacheck_syntax::Span;

use crate::ast::{Choice, Expression, MAX_NESTING, Name, too_deep};
use crate::expr;
use crate::lexer::{Kind, Token};
use crate::symbols::{CLOSERS, OPENERS, QUANTIFIERS};

pub(super) type Tokens<'a> = &'a [Token<'a>];
pub(super) type Error<'a> = Rich<'a, Token<'a>>;
/// The context is the number of enclosing statements.
type Extra<'a> = extra::Full<Error<'a>, (), usize>;
pub(super) type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    P,
    C,
}

const STATEMENT_WORDS: &[&str] = &[
    "if", "else", "elsif", "either", "or", "while", "with", "end", "call", "return", "goto", "print",
    "assert", "skip",
];
const SECTION_WORDS: &[&str] =
    &["begin", "do", "then", "variable", "variables", "define", "procedure", "process", "fair"];
const SEPARATORS: &[&str] = &[";", ":=", "≔", "||", "‖"];
/// Before these a `;` may be left out.
const AFTER_OPTIONAL_SEMICOLON: &[&str] = &[
    "end",
    "begin",
    "else",
    "elsif",
    "or",
    "do",
    "macro",
    "procedure",
    "process",
    "fair",
    "define",
    "}",
    "{",
];

/// A token that passes `test`. In errors, a `description` of one word is quoted.
pub(super) fn token<'a>(
    description: &'static str,
    test: impl Fn(&Token<'a>) -> bool + 'a,
) -> Rule<'a, Token<'a>> {
    chumsky::primitive::select(move |token, _| test(&token).then_some(token)).labelled(description).boxed()
}

/// One of several spellings, of which errors name the first.
pub(super) fn spelled<'a>(spellings: &'static [&'static str]) -> Rule<'a, Token<'a>> {
    token(spellings[0], |token| token.is_any(spellings))
}

pub(super) fn word<'a>(text: &'static str) -> Rule<'a, Token<'a>> {
    token(text, move |token| token.text == text)
}

pub(super) fn semicolon<'a>() -> Rule<'a, ()> {
    word(";").or(token(";", |token| token.is_any(AFTER_OPTIONAL_SEMICOLON)).rewind()).ignored().boxed()
}

pub(super) fn comma_or_semicolon<'a>() -> Rule<'a, ()> {
    word(",").ignored().or(semicolon()).boxed()
}

pub(super) fn to_name(token: Token<'_>) -> Name {
    Name { text: token.text.trim_matches('"').to_owned(), span: token.span }
}

fn is_name(token: &Token<'_>) -> bool {
    token.is_name() && !token.is_any(STATEMENT_WORDS) && !token.is_any(&["await", "when"])
}

pub(super) fn name<'a>() -> Rule<'a, Name> {
    token("a name", is_name).map(to_name).boxed()
}

pub(super) fn variable_name<'a>() -> Rule<'a, Name> {
    let is_variable =
        |token: &Token<'_>| is_name(token) && !token.is_any(SECTION_WORDS) && token.text != "macro";
    token("a variable", is_variable).map(to_name).boxed()
}

pub(super) fn in_parentheses<'a, T: 'a>(rule: Rule<'a, T>) -> Rule<'a, T> {
    rule.delimited_by(word("("), word(")")).boxed()
}

/// `(a, b, c)`
pub(super) fn list<'a, T: 'a>(item: Rule<'a, T>) -> Rule<'a, Vec<T>> {
    in_parentheses(item.separated_by(word(",")).collect().boxed())
}

/// `rule`, one level deeper.
pub(super) fn nested<'a, T: 'a>(rule: Rule<'a, T>) -> Rule<'a, T> {
    let guard = custom(|input: &mut chumsky::input::InputRef<'a, '_, Tokens<'a>, Extra<'a>>| {
        let here = input.span_since(&input.cursor());
        if *input.ctx() < MAX_NESTING { Ok(()) } else { Err(Rich::custom(here, too_deep())) }
    });
    guard.ignore_then(map_ctx::<_, _, _, Extra<'a>, Extra<'a>, _>(|depth: &usize| depth + 1, rule)).boxed()
}

pub(super) fn choice_of_value<'a>() -> Rule<'a, Choice> {
    let is_set = word("=").to(false).or(spelled(&["\\in", "∈"]).to(true));
    is_set.then(expression()).map(|(is_set, expr)| Choice { is_set, expr }).boxed()
}

pub(super) fn expression<'a>() -> Rule<'a, Expression> {
    let is_start = |token: &Token<'_>| !token.is_any(&[",", ")", "}"]) && !ends_expression(token, None);
    token("an expression", is_start).rewind().ignore_then(tla_text(&[",", ")", "}"])).boxed()
}

/// TLA+ text up to a word of PlusCal or, outside brackets, one of `ends`. May be empty.
pub(super) fn tla_text<'a>(ends: &'static [&'static str]) -> Rule<'a, Expression> {
    custom(move |input: &mut chumsky::input::InputRef<'a, '_, Tokens<'a>, Extra<'a>>| {
        let cursor = input.cursor();
        let start = input.span_since(&cursor).start;
        let rest: Tokens<'a> = input.slice_from(&cursor..);
        let length = text_length(rest, ends)
            .map_err(|(index, message)| Rich::custom((start + index..start + index + 1).into(), message))?;
        (0..length).for_each(|_| input.skip());
        Ok(Expression { text: expr::from_tokens(&rest[..length]), written: extent(&rest[..length]) })
    })
    .boxed()
}

/// From the first token to the last.
pub(super) fn extent(tokens: &[Token<'_>]) -> Option<Span> {
    Some(tokens.first()?.span.to(tokens.last()?.span))
}

/// Whether a statement, or a part of a multiple assignment, may begin after `token`.
pub(super) fn separates_statements(token: &Token<'_>) -> bool {
    token.is_any(&[";", "||", "{", "begin", "then", "else", "do", "either", "or"])
}

fn ends_expression(token: &Token<'_>, before: Option<&Token<'_>>) -> bool {
    let may_be_field = before.is_some_and(|before| before.is_any(&[".", "[", ","]));
    token.is_any(SEPARATORS)
        || !may_be_field && (token.is_any(STATEMENT_WORDS) || token.is_any(SECTION_WORDS))
}

/// The number of tokens that [`tla_text`] takes, or the index of a token at fault and its fault.
fn text_length(tokens: Tokens<'_>, ends: &[&str]) -> Result<usize, (usize, String)> {
    // The indexes of the brackets, and outside brackets the quantifiers, that are still open.
    let mut open: Vec<usize> = Vec::new();
    let mut length = 0;
    for (index, token) in tokens.iter().enumerate() {
        let in_brackets = open.last().is_some_and(|&last| tokens[last].is_any(OPENERS));
        if ends_expression(token, tokens[..index].last()) || open.is_empty() && token.is_any(ends) {
            break;
        } else if token.kind == Kind::OpenString {
            return Err((index, "this string does not end on its line".to_owned()));
        } else if token.is_any(OPENERS) || !in_brackets && token.is_any(QUANTIFIERS) {
            open.push(index);
        } else if token.is_any(CLOSERS) && open.is_empty() {
            return Err((index, format!("this `{}` closes nothing", token.text)));
        } else if token.is_any(CLOSERS) && !in_brackets {
            break;
        } else if token.is_any(CLOSERS) || !in_brackets && token.text == ":" {
            open.pop();
        }
        length += 1;
    }
    let Some(&last) = open.last() else { return Ok(length) };
    if tokens.get(length).is_some_and(|end| end.text == "||") && tokens[last].text == "(" {
        return Err((length, "`||` cannot stand in an expression".to_owned()));
    }
    let fault = if tokens[last].is_any(OPENERS) { "is not closed" } else { "has no `:`" };
    let end = tokens.get(length).map_or(String::new(), |end| format!(" before `{}`", end.text));
    Err((last, format!("this `{}` {fault}{end}", tokens[last].text)))
}
