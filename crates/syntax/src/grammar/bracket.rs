//! Expressions in brackets, and those with a subscript.

use chumsky::prelude::{IterParser, Parser, choice, recursive};

use super::binding::{begins_bound, bounds, pattern};
use super::primitives::{
    Matched, ahead, between, list, located, nested, one_of, optional_list, span, token, word,
};
use super::{Parse, Rule, State};
use crate::Diagnostic;
use crate::ast::{ExceptStep, ExceptUpdate, Expr, ExprKind, Fairness, SelectorKind};
use crate::lexer::{Kind, Token};

pub(super) fn bracketed<'a>(expr: &Rule<'a, Expr>, reference: &Rule<'a, Expr>) -> Rule<'a, Expr> {
    recursive(|bracketed| {
        let subscript = reference.clone().or(nested(bracketed)).boxed();
        let action =
            between(Kind::ActionBracket, expr.clone(), Kind::RightBracketSub).then(subscript.clone());
        located(choice((
            between(Kind::LeftParen, expr.clone(), Kind::RightParen)
                .map(|inner| ExprKind::Parenthesized(Box::new(inner))),
            between(Kind::LeftBracket, inside_square(expr), Kind::RightBracket),
            between(Kind::LeftBrace, optional_list(expr.clone()), Kind::RightBrace).map(ExprKind::Set),
            between(Kind::ComprehensionBrace, comprehension(expr), Kind::RightBrace),
            angled(expr, &subscript),
            action.map(|(action, subscript)| ExprKind::StepOrStutter(Box::new(action), Box::new(subscript))),
        )))
    })
    .boxed()
}

/// `[a, b]`, after a function.
pub(super) fn indexes<'a>(expr: &Rule<'a, Expr>) -> impl Parse<'a, Vec<Expr>> + use<'a> {
    between(Kind::LeftBracket, list(expr.clone()), Kind::RightBracket)
}

fn inside_square<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    let fields = |separator| list(word().then_ignore(token(separator)).then(expr.clone()));
    let function = bounds(expr).then_ignore(token(Kind::MapsTo)).then(expr.clone());
    choice((
        ahead(|state, tokens| begins_field(state, tokens, Kind::MapsTo))
            .ignore_then(fields(Kind::MapsTo))
            .map(ExprKind::Record),
        ahead(|state, tokens| begins_field(state, tokens, Kind::Colon))
            .ignore_then(fields(Kind::Colon))
            .map(ExprKind::RecordSet),
        ahead(|_, tokens| begins_bound(tokens))
            .ignore_then(function)
            .map(|(bounds, body)| ExprKind::Function(bounds, Box::new(body))),
        except_or_function_set(expr),
    ))
    .boxed()
}

fn begins_field(state: &State<'_>, tokens: &[Token], separator: Kind) -> bool {
    matches!(tokens, [name, next, ..] if next.kind == separator && state.is_word(name))
}

fn except_or_function_set<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    enum Rest {
        Updates(Vec<ExceptUpdate>),
        Range(Expr),
    }
    let step =
        token(Kind::Dot).ignore_then(word()).map(ExceptStep::Field).or(indexes(expr).map(ExceptStep::Index));
    let update = token(Kind::Bang)
        .ignore_then(step.repeated().at_least(1).collect())
        .then_ignore(token(Kind::Equals))
        .then(expr.clone())
        .map_with(|(path, value), matched| ExceptUpdate { path, value, span: span(matched) });
    let rest = choice((
        token(Kind::Except).ignore_then(list(update)).map(Rest::Updates),
        token(Kind::Arrow).ignore_then(expr.clone()).map(Rest::Range),
    ));
    let parts = expr.clone().map(Box::new).then(rest);
    parts
        .map(|(first, rest)| match rest {
            Rest::Updates(updates) => ExprKind::Except(first, updates),
            Rest::Range(range) => ExprKind::FunctionSet(first, Box::new(range)),
        })
        .boxed()
}

/// `x \in S : condition` or `body : x \in S`.
fn comprehension<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    let boxed = || expr.clone().map(Box::new);
    let filter = ahead(|_, tokens| begins_bound(tokens))
        .ignore_then(pattern())
        .then(token(Kind::Member).ignore_then(boxed()))
        .then(token(Kind::Colon).ignore_then(boxed()))
        .map(|((pattern, domain), condition)| ExprKind::Filter(pattern, domain, condition));
    let map = boxed().then_ignore(token(Kind::Colon)).then(bounds(expr));
    filter.or(map.map(|(body, bounds)| ExprKind::Map(body, bounds))).boxed()
}

/// A tuple, or `<<A>>_v`.
fn angled<'a>(expr: &Rule<'a, Expr>, subscript: &Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    let close = token(Kind::RightAngle)
        .map(|_| None)
        .or(token(Kind::RightAngleSub).ignore_then(subscript.clone()).map(Some));
    token(Kind::LeftAngle)
        .ignore_then(optional_list(expr.clone()))
        .then(close)
        .map_with(|(mut items, subscript): (Vec<Expr>, _), matched: &mut Matched<'a, '_>| match subscript {
            None => ExprKind::Tuple(items),
            Some(subscript) if items.len() == 1 => {
                ExprKind::StepWithChange(Box::new(items.remove(0)), Box::new(subscript))
            }
            Some(_) => {
                let error = Diagnostic::error("`<<A>>_v` takes exactly one action.").at(span(matched));
                matched.state().reject(error);
                ExprKind::Tuple(items)
            }
        })
        .boxed()
}

pub(super) fn fairness<'a>(expr: &Rule<'a, Expr>, subscript: Rule<'a, Expr>) -> Rule<'a, ExprKind> {
    one_of([Kind::WeakFairness, Kind::StrongFairness])
        .map(|token| if token.kind == Kind::WeakFairness { Fairness::Weak } else { Fairness::Strong })
        .then(subscript)
        .then(between(Kind::LeftParen, expr.clone(), Kind::RightParen).or_not())
        .map_with(|((fairness, mut subscript), action), matched: &mut Matched<'a, '_>| {
            let Some(action) = action.or_else(|| detach_argument(&mut subscript)) else {
                let error =
                    Diagnostic::error("A fairness condition needs one action, as in `WF_vars(Next)`.");
                let error = error.at(span(matched));
                matched.state().reject(error);
                return subscript.into_kind();
            };
            ExprKind::Fairness(fairness, Box::new(subscript), Box::new(action))
        })
        .boxed()
}

/// In `WF_vars(A)` the action has been read as the argument of `vars`.
fn detach_argument(subscript: &mut Expr) -> Option<Expr> {
    let (name, arguments) = match &mut subscript.kind {
        ExprKind::Apply(name, arguments) => (name, arguments),
        ExprKind::Path(path) => {
            let last = path.last_mut()?;
            let SelectorKind::Name(name, arguments) = &mut last.kind else { return None };
            last.span = name.span;
            (name, arguments)
        }
        _ => return None,
    };
    subscript.span = subscript.span.to(name.span);
    arguments.pop().filter(|_| arguments.is_empty())
}
