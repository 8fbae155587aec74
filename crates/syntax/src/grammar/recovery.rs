//! Running a rule, and going on after an error.

use chumsky::extra::SimpleState;
use chumsky::prelude::{Parser, custom};

use super::explain::unexpected;
use super::primitives::{Input, position};
use super::{Rule, State};
use crate::Diagnostic;
use crate::lexer::{Kind, Token};
use crate::limits::MAX_ERRORS;

/// Parses all the tokens. Without a tree there is an error here or from the lexer.
pub(crate) fn run<'a, T: 'a>(rule: Rule<'a, T>, state: State<'a>) -> (Option<T>, Vec<Diagnostic>) {
    let whole = custom(move |input: &mut Input<'a, '_>| {
        let end = input.state().tokens.len() - 1;
        let tree = input.parse(&rule).ok().filter(|_| position(input) == end);
        if tree.is_none() {
            report(input.state());
        }
        skip_to(input, end + 1);
        Ok(tree)
    });
    let mut state = SimpleState(state);
    let tree = whole.parse_with_state(state.tokens, &mut state).into_output().flatten();
    (tree, state.0.errors)
}

/// Items up to a token of the kind `last`, or to the end. After an error it goes on at a token for
/// which `resumes` holds, given the column in which items begin.
pub(super) fn recovering<'a, T: 'a>(
    item: Rule<'a, T>,
    last: Kind,
    resumes: fn(&State<'a>, &Token, u32) -> bool,
) -> Rule<'a, Vec<T>> {
    let is_last = move |token: &Token| token.kind == last || token.kind == Kind::End;
    custom(move |input: &mut Input<'a, '_>| {
        let (mut items, mut column) = (Vec::new(), u32::MAX);
        loop {
            let start = position(input);
            let first = input.state().token(start);
            if is_last(first) || start != input.state().next {
                return Ok(items);
            }
            let parsed = input.parse(&item);
            let at = position(input);
            let state = &mut input.state().0;
            if state.next > start {
                column = first.column;
            }
            match parsed {
                Ok(parsed) if at == state.next => items.push(parsed),
                _ => {
                    report(state);
                    let full = state.errors.len() >= MAX_ERRORS;
                    let end = state.tokens.len() - 1;
                    let found = (state.next.max(start + 1)..end).find(|&index| {
                        !full && (is_last(state.token(index)) || resumes(state, state.token(index), column))
                    });
                    state.move_to(found.unwrap_or(end));
                    skip_to(input, found.unwrap_or(end));
                }
            }
        }
    })
    .boxed()
}

fn skip_to(input: &mut Input<'_, '_>, index: usize) {
    (position(input)..index).for_each(|_| input.skip());
}

/// Reports the first token that no rule took, unless it has been explained already.
fn report(state: &mut State<'_>) {
    let is_invalid = |index: usize| state.token(index).kind == Kind::Invalid;
    let follows_invalid =
        state.token(state.next).kind == Kind::End && is_invalid(state.next.saturating_sub(1));
    if state.reported != Some(state.next) && !is_invalid(state.next) && !follows_invalid {
        state.reject(unexpected(state));
    }
    state.reported = Some(state.next);
}
