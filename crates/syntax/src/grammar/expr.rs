//! Expressions.

use chumsky::prelude::{IterParser, Parser, choice, recursive};

use super::binding::{binding, pattern};
use super::bracket::{bracketed, fairness, indexes};
use super::definition::{definition_unit, recursive_declaration, unit_at};
use super::precedence::{Chain, Suffix, Term};
use super::primitives::{
    Matched, ahead, bullet, identifier, list, located, nested, one_of, operator, peek, span, token, word,
};
use super::reference::{reference, reference_or_label};
use super::{Context, Parse, Rule};
use crate::ast::{Binding, Expr, ExprKind, Junction, Quantifier};
use crate::lexer::{Kind, NEGATION, Operator, Token, integer_value, string_value};

pub(crate) fn expression<'a>() -> Rule<'a, Expr> {
    nested(recursive(|expr| {
        let expr = nested(expr);
        let term = term(&expr);
        term.clone()
            .map_with(|term, matched: &mut Matched<'a, '_>| Chain::begin(term, matched.state()))
            .foldl_with(
                operator(Operator::is_infix).then(term).repeated(),
                |chain, (token, term), matched| chain.extend(token, term, matched.state()),
            )
            .map_with(|chain, matched| chain.finish(matched.state()))
    }))
}

fn term<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Term<'a>> {
    let prefix = operator(|operator| {
        operator.name() == "-" || operator.is_prefix() && operator.name() != NEGATION.name()
    });
    let suffix = choice((
        operator(Operator::is_postfix).map(Suffix::Postfix),
        indexes(expr).map_with(|indexes, matched| Suffix::Index(indexes, span(matched))),
        token(Kind::Dot).ignore_then(word()).map(Suffix::Field),
    ));
    let parts = prefix.repeated().collect().then(operand(expr)).then(suffix.repeated().collect());
    parts.map(|((prefixes, operand), suffixes)| Term { prefixes, operand, suffixes }).boxed()
}

fn operand<'a>(expr: &Rule<'a, Expr>) -> impl Parse<'a, Expr> + use<'a> {
    let reference = reference(expr);
    let bracketed = bracketed(expr, &reference);
    let keyword_forms = choice((
        quantified(expr),
        conditional(expr),
        let_in(expr),
        choose(expr),
        case(expr),
        fairness(expr, reference.clone().or(bracketed.clone()).boxed()),
    ));
    choice((
        junction(expr),
        reference_or_label(&reference, expr),
        literal(),
        bracketed,
        located(keyword_forms),
    ))
}

fn literal<'a>() -> Rule<'a, Expr> {
    located(one_of([Kind::Number, Kind::String, Kind::At, Kind::Decimal]).map_with(
        |token, matched: &mut Matched<'a, '_>| {
            let text = matched.state().text(token);
            match token.kind {
                Kind::Number => {
                    let value = integer_value(text).and_then(|value| i64::try_from(value).ok());
                    value.map_or(ExprKind::HugeInteger, ExprKind::Integer)
                }
                Kind::String => ExprKind::String(string_value(text)),
                Kind::At => ExprKind::At,
                _ => ExprKind::Decimal,
            }
        },
    ))
}

/// A bulleted list. Its items are parsed with the bullets' column as context.
fn junction<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Expr> {
    let first_bullet = peek(|state, outer| {
        let token = state.token(state.next);
        let begins_list = matches!(token.kind, Kind::And | Kind::Or) && token.column > outer.column;
        begins_list.then_some(Context { bullet: state.next, column: token.column, ..outer })
    });
    let items = bullet().ignore_then(expr.clone()).repeated().at_least(1).collect();
    located(first_bullet.then_with_ctx(items).map_with(|(list, items), matched: &mut Matched<'a, '_>| {
        let is_conjunction = matched.state().token(list.bullet).kind == Kind::And;
        ExprKind::Junction(if is_conjunction { Junction::And } else { Junction::Or }, items)
    }))
}

fn after<'a>(kind: Kind, expr: &Rule<'a, Expr>) -> impl Parse<'a, Expr> + use<'a> {
    token(kind).ignore_then(expr.clone())
}

fn quantified<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    let quantifier = |token: &Token| match token.kind {
        Kind::Forall => Quantifier::Forall,
        Kind::Exists => Quantifier::Exists,
        Kind::TemporalForall => Quantifier::TemporalForall,
        _ => Quantifier::TemporalExists,
    };
    let rigid = one_of([Kind::Forall, Kind::Exists]).then(binding(expr));
    let temporal =
        one_of([Kind::TemporalForall, Kind::TemporalExists]).then(list(identifier()).map(Binding::Unbounded));
    rigid
        .or(temporal)
        .then(after(Kind::Colon, expr))
        .map(move |((token, binding), body)| ExprKind::Quantified(quantifier(token), binding, Box::new(body)))
        .boxed()
}

fn conditional<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    let parts = after(Kind::If, expr).then(after(Kind::Then, expr)).then(after(Kind::Else, expr));
    parts.map(|((condition, then), otherwise)| ExprKind::If(Box::new([condition, then, otherwise]))).boxed()
}

fn let_in<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    let unit = unit_at(definition_unit(expr).or(recursive_declaration()));
    token(Kind::Let)
        .ignore_then(unit.repeated().at_least(1).collect())
        .then(after(Kind::In, expr))
        .map(|(units, body)| ExprKind::Let(units, Box::new(body)))
        .boxed()
}

fn choose<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    token(Kind::Choose)
        .ignore_then(pattern())
        .then(after(Kind::Member, expr).map(Box::new).or_not())
        .then(after(Kind::Colon, expr))
        .map(|((pattern, domain), body)| ExprKind::Choose(pattern, domain, Box::new(body)))
        .boxed()
}

fn case<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    let arm = expr.clone().then(after(Kind::Arrow, expr));
    let separator = ahead(|_, tokens| tokens.get(1).is_none_or(|next| next.kind != Kind::Other))
        .then(token(Kind::Always));
    let other = token(Kind::Always).then(token(Kind::Other)).ignore_then(after(Kind::Arrow, expr));
    token(Kind::Case)
        .ignore_then(arm.separated_by(separator).at_least(1).collect())
        .then(other.map(Box::new).or_not())
        .map(|(arms, other)| ExprKind::Case(arms, other))
        .boxed()
}
