//! Declarations, definitions and instances, which stand in modules, `LET`s and proofs.

use chumsky::prelude::{Parser, choice};

use super::binding::bounds;
use super::primitives::{
    ahead, begin_definition, begin_with, between, flag, identifier, list, named, operator, span, token, word,
};
use super::reference::argument;
use super::{Parse, Rule};
use crate::ast::{
    Declaration, Definition, DefinitionKind, Expr, Instance, Name, Substitution, Unit, UnitKind,
};
use crate::lexer::{Kind, Operator};

pub(super) fn unit_at<'a>(kind: impl Parse<'a, UnitKind>) -> Rule<'a, Unit> {
    kind.map_with(|kind, matched| Unit { kind, span: span(matched) }).boxed()
}

/// `x`, `F(_, _)`, `_ + _`, `-. _` or `_ ^+`.
pub(super) fn declaration<'a>() -> Rule<'a, Declaration> {
    let hole = || token(Kind::Underscore);
    let holes = between(Kind::LeftParen, list(hole()), Kind::RightParen).map(|holes| holes.len());
    choice((
        identifier().then(holes.or_not().map(Option::unwrap_or_default)),
        named(operator(Operator::is_prefix)).then(hole().to(1)),
        hole().ignore_then(choice((
            named(operator(Operator::is_infix)).then(hole().to(2)),
            named(operator(Operator::is_postfix)).map(|name| (name, 1)),
        ))),
    ))
    .map(|(name, arity)| Declaration { name, arity })
    .boxed()
}

pub(super) fn recursive_declaration<'a>() -> Rule<'a, UnitKind> {
    token(Kind::Recursive).ignore_then(list(declaration())).map(UnitKind::Recursive).boxed()
}

pub(super) fn instance<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Instance> {
    let substitution = named(token(Kind::Identifier).or(operator(|_| true)))
        .then_ignore(token(Kind::Gets))
        .then(argument(expr))
        .map(|(name, value)| Substitution { name, value });
    token(Kind::Instance)
        .ignore_then(word())
        .then(token(Kind::With).ignore_then(list(substitution)).or_not().map(Option::unwrap_or_default))
        .map_with(|(module, substitutions), matched| Instance { module, substitutions, span: span(matched) })
        .boxed()
}

/// A definition, with its `LOCAL` if it has one.
pub(super) fn definition_unit<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, UnitKind> {
    let body = || token(Kind::Defines).ignore_then(expr.clone());
    let function = ahead(|_, tokens| begin_with(tokens, &[Kind::Identifier, Kind::LeftBracket]))
        .ignore_then(identifier())
        .then(between(Kind::LeftBracket, bounds(expr), Kind::RightBracket))
        .then(body())
        .map(|((name, bounds), body)| ((name, Vec::new()), DefinitionKind::Function(bounds, body)));
    let meaning = expr.clone().map(DefinitionKind::Operator).or(instance(expr).map(DefinitionKind::Instance));
    let named = named_head().then_ignore(token(Kind::Defines)).then(meaning);
    let symbolic = symbolic_head().then(body().map(DefinitionKind::Operator));
    flag(Kind::Local)
        .then_ignore(begin_definition())
        .then(choice((function.boxed(), symbolic.boxed(), named.boxed())))
        .map(|(local, ((name, parameters), kind))| {
            UnitKind::Definition(Definition { local, name, parameters, kind })
        })
        .boxed()
}

/// `F` or `F(x, G(_))`.
fn named_head<'a>() -> impl Parse<'a, (Name, Vec<Declaration>)> {
    let parameters = between(Kind::LeftParen, list(declaration()), Kind::RightParen);
    identifier().then(parameters.or_not().map(Option::unwrap_or_default))
}

/// `-. a`, `a + b` or `a ^+`.
fn symbolic_head<'a>() -> Rule<'a, (Name, Vec<Declaration>)> {
    let parameter = || identifier().map(|name| Declaration { name, arity: 0 });
    let prefix = named(operator(Operator::is_prefix)).then(parameter().map(|only| vec![only]));
    let infix = named(operator(Operator::is_infix)).then(parameter().map(Some));
    let postfix = named(operator(Operator::is_postfix)).map(|name| (name, None));
    let others = ahead(|_, tokens| tokens.get(1).is_some_and(|second| second.operator.is_some()))
        .ignore_then(parameter())
        .then(infix.or(postfix))
        .map(|(left, (name, right))| (name, std::iter::once(left).chain(right).collect()));
    prefix.or(others).boxed()
}
