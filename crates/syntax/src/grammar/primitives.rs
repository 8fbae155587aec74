//! The parsers that look at tokens. Every rule is made of these.

use chumsky::error::EmptyErr;
use chumsky::input::{InputRef, MapExtra};
use chumsky::prelude::{IterParser, Parser, custom};

use super::{Context, Extra, Parse, Rule, State, Tokens};
use crate::ast::{Expr, ExprKind, Name};
use crate::lexer::{Kind, Kinds, Operator, Token};
use crate::{Diagnostic, MAX_NESTING, Span, with_stack};

pub(super) type Input<'a, 'b> = InputRef<'a, 'b, Tokens<'a>, Extra<'a>>;

/// What a `map_with` closure knows of the tokens that were matched.
pub(super) type Matched<'a, 'b> = MapExtra<'a, 'b, Tokens<'a>, Extra<'a>>;

pub(super) fn position(input: &Input<'_, '_>) -> usize {
    *input.cursor().inner()
}

pub(super) fn span(matched: &mut Matched<'_, '_>) -> Span {
    let range = matched.span().into_range();
    let state = matched.state();
    state.span(state.token(range.start)).to(state.span(state.token(range.end.max(range.start + 1) - 1)))
}

/// Takes the next token if it passes the test, no bullet hides it and it begins no definition.
/// `expected` is for the error message.
#[inline]
fn take<'a>(
    input: &mut Input<'a, '_>,
    expected: Kinds,
    test: impl Fn(&State<'a>, &Token) -> bool,
) -> Result<&'a Token, EmptyErr> {
    let (at, context) = (position(input), *input.ctx());
    let state = &mut input.state().0;
    if at != state.next {
        return Err(EmptyErr::default());
    }
    let token = state.token(at);
    if test(state, token) && (!token.starts_definition || state.begun == Some(at)) {
        if token.column > context.column {
            state.move_to(at + 1);
            input.skip();
            return Ok(token);
        }
        state.hidden_by = Some(context.bullet);
    }
    state.expected = state.expected.union(expected);
    Err(EmptyErr::default())
}

pub(super) fn token_where<'a>(
    expected: impl Into<Kinds>,
    test: impl Fn(&State<'a>, &Token) -> bool + Clone + 'a,
) -> impl Parse<'a, &'a Token> {
    let expected = expected.into();
    custom(move |input| take(input, expected, &test))
}

pub(super) fn one_of<'a>(kinds: impl Into<Kinds>) -> impl Parse<'a, &'a Token> {
    let kinds = kinds.into();
    token_where(kinds, move |_, token| kinds.contains(token.kind))
}

pub(super) fn token<'a>(kind: Kind) -> impl Parse<'a, &'a Token> {
    token_where(kind, move |_, token| token.kind == kind)
}

/// A bullet of the innermost list: the one token that may stand in that list's column.
pub(super) fn bullet<'a>() -> impl Parse<'a, ()> {
    custom(|input: &mut Input<'a, '_>| {
        let (at, list) = (position(input), *input.ctx());
        let state = &mut input.state().0;
        let token = state.token(at);
        if at != state.next || token.column != list.column || token.kind != state.token(list.bullet).kind {
            return Err(EmptyErr::default());
        }
        state.move_to(at + 1);
        input.skip();
        Ok(())
    })
}

/// Whether the token was there.
pub(super) fn flag<'a>(kind: Kind) -> impl Parse<'a, bool> {
    token(kind).or_not().map(|found| found.is_some())
}

pub(super) fn named<'a>(token: impl Parse<'a, &'a Token>) -> impl Parse<'a, Name> {
    token.map_with(|token, matched| matched.state().name(token))
}

pub(super) fn identifier<'a>() -> impl Parse<'a, Name> {
    named(token(Kind::Identifier))
}

/// The name of a field or a module, which may be a keyword.
pub(super) fn word<'a>() -> impl Parse<'a, Name> {
    named(token_where(Kind::Identifier, State::is_word))
}

pub(super) fn operator<'a>(test: fn(&Operator) -> bool) -> impl Parse<'a, &'a Token> {
    token_where(Kind::Operator, move |_, token| token.operator.is_some_and(test))
}

/// One item or more, with commas between them.
pub(super) fn list<'a, T: 'a>(item: impl Parse<'a, T>) -> Rule<'a, Vec<T>> {
    // Lists of one type of item share their code.
    fn separated<'a, T: 'a>(item: Rule<'a, T>) -> Rule<'a, Vec<T>> {
        let items = item.separated_by(token(Kind::Comma)).at_least(1).collect::<Vec<T>>();
        // Most lists have one item, and a growing vector makes room for four.
        items.map(|items| items.into_boxed_slice().into_vec()).boxed()
    }
    separated(item.boxed())
}

/// A [`list`] that may be empty.
pub(super) fn optional_list<'a, T: 'a>(item: impl Parse<'a, T>) -> Rule<'a, Vec<T>> {
    list(item).or_not().map(Option::unwrap_or_default).boxed()
}

pub(super) fn between<'a, T: 'a>(open: Kind, inside: Rule<'a, T>, close: Kind) -> impl Parse<'a, T> {
    token(open).ignore_then(inside).then_ignore(token(close))
}

/// Takes nothing, and gives what `look` makes of the state and the context.
pub(super) fn peek<'a, T>(
    look: impl Fn(&mut State<'a>, Context) -> Option<T> + Clone + 'a,
) -> impl Parse<'a, T>
where
    T: 'a,
{
    custom(move |input: &mut Input<'a, '_>| {
        let (at, context) = (position(input), *input.ctx());
        let state = &mut input.state().0;
        if at == state.next { look(state, context) } else { None }.ok_or_else(EmptyErr::default)
    })
}

/// Takes nothing, and succeeds if the tokens from the next one on pass the test.
pub(super) fn ahead<'a>(test: fn(&State<'a>, &[Token]) -> bool) -> impl Parse<'a, ()> {
    peek(move |state, _| test(state, &state.tokens[state.next..]).then_some(()))
}

/// Whether the tokens begin with these kinds.
pub(super) fn begin_with(tokens: &[Token], kinds: &[Kind]) -> bool {
    tokens.len() >= kinds.len() && tokens.iter().zip(kinds).all(|(token, kind)| token.kind == *kind)
}

/// Lets the next rule take the first token of a definition.
pub(super) fn begin_definition<'a>() -> impl Parse<'a, ()> {
    peek(|state, _| state.token(state.next).starts_definition.then(|| state.begun = Some(state.next)))
}

/// A rule that contains itself, within the limit on nesting.
pub(super) fn nested<'a, T: 'a>(rule: impl Parse<'a, T>) -> Rule<'a, T> {
    custom(move |input: &mut Input<'a, '_>| {
        let at = position(input);
        let state = &mut input.state().0;
        if at != state.next {
            return Err(EmptyErr::default());
        }
        if state.depth > MAX_NESTING {
            let error = Diagnostic::error(format!("This is nested more than {MAX_NESTING} levels deep."));
            state.give_up(error.at(state.span(state.token(state.next))));
            return Err(EmptyErr::default());
        }
        state.depth += 1;
        let result = with_stack(|| input.parse(&rule));
        input.state().depth -= 1;
        result
    })
    .boxed()
}

/// Gives an expression the span of its tokens.
pub(super) fn located<'a>(kind: impl Parse<'a, ExprKind>) -> Rule<'a, Expr> {
    kind.map_with(|kind, matched| Expr { kind, span: span(matched) }).boxed()
}
