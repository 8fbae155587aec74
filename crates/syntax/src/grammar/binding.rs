//! Bound variables.

use chumsky::prelude::{Parser, choice};

use super::primitives::{ahead, between, identifier, list, optional_list, token};
use super::{Parse, Rule};
use crate::ast::{Binding, Bound, Expr, Pattern};
use crate::lexer::{Kind, Token};

fn tuple_pattern<'a>() -> impl Parse<'a, Pattern> {
    let names = optional_list(identifier());
    between(Kind::LeftAngle, names, Kind::RightAngle).map(Pattern::Tuple)
}

pub(super) fn pattern<'a>() -> Rule<'a, Pattern> {
    identifier().map(Pattern::Name).or(tuple_pattern()).boxed()
}

/// `x, y \in S, <<a, b>> \in T`
pub(super) fn bounds<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Vec<Bound>> {
    let patterns = list(identifier().map(Pattern::Name)).or(tuple_pattern().map(|tuple| vec![tuple]));
    list(
        patterns
            .then_ignore(token(Kind::Member))
            .then(expr.clone())
            .map(|(patterns, domain)| Bound { patterns, domain }),
    )
}

pub(super) fn binding<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Binding> {
    choice((
        ahead(|_, tokens| tokens[0].kind == Kind::LeftAngle || begins_bound(tokens))
            .ignore_then(bounds(expr))
            .map(Binding::Bounded),
        list(identifier()).map(Binding::Unbounded),
    ))
    .boxed()
}

/// Whether the tokens begin with `x, y \in` or `<<x, y>> \in`.
pub(super) fn begins_bound(tokens: &[Token]) -> bool {
    let tuple = tokens[0].kind == Kind::LeftAngle;
    let mut kinds = tokens[usize::from(tuple)..].iter().map(|token| token.kind).peekable();
    while kinds.next_if_eq(&Kind::Identifier).is_some() && kinds.next_if_eq(&Kind::Comma).is_some() {}
    (!tuple || kinds.next() == Some(Kind::RightAngle)) && kinds.next() == Some(Kind::Member)
}
