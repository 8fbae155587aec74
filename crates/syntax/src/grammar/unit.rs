//! Modules and their units.

use chumsky::prelude::{Parser, choice, recursive};

use super::definition::{declaration, definition_unit, instance, recursive_declaration, unit_at};
use super::expr::expression;
use super::primitives::{ahead, begin_definition, flag, identifier, list, nested, one_of, span, token, word};
use super::proof::{assertion, citations, proof};
use super::recovery::recovering;
use super::{Parse, Rule, State};
use crate::ast::{Assumption, Expr, Module, Name, Theorem, Unit, UnitKind};
use crate::lexer::{Kind, Kinds, Token};

/// What a module extends, and its units.
type Body = (Vec<Name>, Vec<Unit>);

pub(crate) fn module<'a>() -> Rule<'a, Module> {
    with_header(body())
}

/// A module's body, which may end with `====`.
pub(crate) fn headerless<'a>() -> Rule<'a, Body> {
    body().then_ignore(flag(Kind::ModuleEnd)).boxed()
}

fn with_header(body: Rule<'_, Body>) -> Rule<'_, Module> {
    token(Kind::ModuleStart)
        .ignore_then(word())
        .then_ignore(token(Kind::Separator))
        .then(body)
        .then_ignore(token(Kind::ModuleEnd))
        .map_with(|(name, (extends, units)), matched| Module { name, extends, units, span: span(matched) })
        .boxed()
}

fn body<'a>() -> Rule<'a, Body> {
    recursive(|body| {
        let unit = unit(with_header(nested(body))).map(Some).or(token(Kind::Separator).map(|_| None));
        let units = recovering(unit.boxed(), Kind::ModuleEnd, begins_unit);
        let extends = token(Kind::Extends).ignore_then(list(word()));
        extends
            .or_not()
            .map(Option::unwrap_or_default)
            .then(units.map(|units| units.into_iter().flatten().collect()))
    })
    .boxed()
}

/// Much that begins a unit can also stand inside one, but is then indented further.
fn begins_unit(_: &State<'_>, token: &Token, column: u32) -> bool {
    let could_begin = token.starts_definition || Kinds::UNIT_STARTS.contains(token.kind);
    matches!(token.kind, Kind::ModuleStart | Kind::Separator | Kind::Theorem)
        || could_begin && token.starts_line && token.column <= column
}

fn unit(module: Rule<'_, Module>) -> Rule<'_, Unit> {
    let expr = expression();
    let instance = ahead(|_, tokens| {
        tokens
            .iter()
            .take(2)
            .find(|token| token.kind != Kind::Local)
            .is_some_and(|token| token.kind == Kind::Instance)
    })
    .ignore_then(flag(Kind::Local))
    .then(instance(&expr))
    .map(|(local, instance)| UnitKind::Instance { local, instance });
    unit_at(choice((
        instance.boxed(),
        definition_unit(&expr),
        token(Kind::Variable).ignore_then(list(identifier())).map(UnitKind::Variables),
        token(Kind::Constant).ignore_then(list(declaration())).map(UnitKind::Constants),
        recursive_declaration(),
        assumption(&expr),
        theorem(&expr),
        citations(Kind::Use, &expr).map(UnitKind::Use),
        citations(Kind::Hide, &expr).map(UnitKind::Hide),
        module.map(UnitKind::Module),
    )))
}

/// The `Name ==` of an assumption or a theorem.
fn optional_name<'a>() -> impl Parse<'a, Option<Name>> {
    begin_definition().ignore_then(identifier()).then_ignore(token(Kind::Defines)).or_not()
}

fn assumption<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, UnitKind> {
    one_of([Kind::Assume, Kind::Assumption, Kind::Axiom])
        .then(optional_name())
        .then(expr.clone())
        .map(|((keyword, name), body)| {
            UnitKind::Assumption(Assumption { name, body, axiom: keyword.kind == Kind::Axiom })
        })
        .boxed()
}

fn theorem<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, UnitKind> {
    let assertion = assertion(expr);
    token(Kind::Theorem)
        .ignore_then(optional_name())
        .then(assertion.clone())
        .then(proof(expr, &assertion).or_not())
        .map(|((name, body), proof)| UnitKind::Theorem(Box::new(Theorem { name, body, proof })))
        .boxed()
}
