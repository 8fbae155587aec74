//! Uses of names: applications, `A!B(x)!1`, operators as arguments, and labels.

use chumsky::prelude::{IterParser, Parser, choice};

use super::primitives::{
    Matched, ahead, between, identifier, list, located, named, operator, span, token, token_where,
};
use super::{Parse, Rule, State};
use crate::Diagnostic;
use crate::ast::{Expr, ExprKind, Name, Selector, SelectorKind, StepName};
use crate::lexer::{Kind, Kinds, Token};

/// An expression, or an operator symbol on its own.
pub(super) fn symbol_or<'a>(expr: &Rule<'a, Expr>) -> impl Parse<'a, Expr> + use<'a> {
    let alone = ahead(|_, tokens| match tokens {
        [symbol, next, ..] if symbol.operator.is_some() => {
            next.starts_definition
                || !(Kinds::EXPRESSION_STARTS.contains(next.kind) || next.kind == Kind::Bang)
        }
        _ => false,
    });
    let symbol = alone.ignore_then(named(operator(|_| true)));
    symbol.map(|name| Expr { span: name.span, kind: ExprKind::Apply(name, Vec::new()) }).or(expr.clone())
}

/// What can be passed to an operator or substituted for a constant.
pub(super) fn argument<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Expr> {
    let lambda = token(Kind::Lambda)
        .ignore_then(list(identifier()))
        .then_ignore(token(Kind::Colon))
        .then(expr.clone())
        .map(|(parameters, body)| ExprKind::Lambda(parameters, Box::new(body)));
    symbol_or(expr).or(located(lambda)).boxed()
}

/// A name with its arguments and selectors.
pub(super) fn reference<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Expr> {
    let arguments = between(Kind::LeftParen, list(argument(expr)), Kind::RightParen).boxed();
    let optional_arguments = arguments.clone().or_not().map(Option::unwrap_or_default);
    let applied_symbol = ahead(|_, tokens| {
        tokens.get(1).is_some_and(|next| matches!(next.kind, Kind::LeftParen | Kind::Bang))
    })
    .ignore_then(operator(|_| true));
    let application = |name: Rule<'a, Name>| {
        name.then(optional_arguments.clone()).map(|(name, arguments)| SelectorKind::Name(name, arguments))
    };
    let first = application(named(token(Kind::Identifier).or(applied_symbol)).boxed()).or(cited_step());
    let later = choice((
        application(named(token(Kind::Identifier).or(operator(|_| true))).boxed()),
        arguments.map(SelectorKind::Arguments),
        structural_selector(),
    ));
    let selector = |kind, matched: &mut Matched<'a, '_>| Selector { kind, span: span(matched) };
    // `x != y` is a mistake, and no selection of the operator `=`.
    let bang = token_where(Kind::Bang, |state, token| {
        let after = |distance| state.token(state.next + distance).kind;
        token.kind == Kind::Bang && (after(1) != Kind::Equals || after(2) == Kind::LeftParen)
    });
    let later = bang.ignore_then(later.map_with(selector).boxed());
    located(first.map_with(selector).then(later.repeated().collect::<Vec<_>>()).map(|(first, mut path)| {
        match first.kind {
            SelectorKind::Name(name, arguments) if path.is_empty() => ExprKind::Apply(name, arguments),
            _ => {
                path.insert(0, first);
                ExprKind::Path(path)
            }
        }
    }))
}

fn structural_selector<'a>() -> Rule<'a, SelectorKind> {
    choice((
        // No expression has as many operands as a number that does not fit.
        token(Kind::Number)
            .map_with(|number, matched: &mut Matched<'a, '_>| {
                matched.state().text(number).parse().unwrap_or(u32::MAX)
            })
            .map(SelectorKind::Operand),
        token(Kind::LeftAngle).map(|_| SelectorKind::Left),
        token(Kind::RightAngle).map(|_| SelectorKind::Right),
        token(Kind::Colon).map(|_| SelectorKind::Colon),
        token(Kind::At).map(|_| SelectorKind::At),
    ))
    .boxed()
}

/// What stands between `<` and `>` in a step's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StepLevel {
    Number(u32),
    /// `<*>`
    Current,
    /// `<+>`
    Deeper,
}

/// The level and the label of a step's name.
pub(super) fn step_parts(text: &str) -> (StepLevel, &str) {
    let (level, label) = text[1..].split_once('>').unwrap_or_default();
    let level = match level {
        "*" => StepLevel::Current,
        "+" => StepLevel::Deeper,
        digits => StepLevel::Number(digits.parse().unwrap_or(u32::MAX)),
    };
    (level, label.trim_end_matches(['.', '*', '-']))
}

pub(super) fn step_name(token: &Token, matched: &mut Matched<'_, '_>) -> StepName {
    let current = matched.ctx().proof_level;
    let state = matched.state();
    let (level, label) = step_parts(state.text(token));
    let level = if let StepLevel::Number(level) = level { level } else { current.unwrap_or(0) };
    StepName { level, label: label.to_owned(), span: state.span(token) }
}

fn cited_step<'a>() -> Rule<'a, SelectorKind> {
    let is_citation = |state: &State<'a>, token: &Token| {
        let text = state.text(token);
        token.kind == Kind::Step
            && step_parts(text).0 != StepLevel::Deeper
            && !text.ends_with(['>', '.', '*', '-'])
    };
    token_where(Kinds::NONE, is_citation)
        .map_with(|token, matched| {
            let name = step_name(token, matched);
            if matched.ctx().proof_level.is_none() {
                matched
                    .state()
                    .reject(Diagnostic::error("A step is named outside a proof with steps.").at(name.span));
            }
            SelectorKind::Step(name)
        })
        .boxed()
}

/// A reference, or a label and the expression after it.
pub(super) fn reference_or_label<'a>(reference: &Rule<'a, Expr>, expr: &Rule<'a, Expr>) -> Rule<'a, Expr> {
    let body = token(Kind::DoubleColon).ignore_then(expr.clone());
    let parts = reference.clone().then(body.or_not());
    parts
        .map_with(|(head, body), matched| {
            let Some(body) = body else { return head };
            let head_span = head.span;
            let Some((name, parameters)) = label(head) else {
                let error = Diagnostic::error("What stands before `::` is not a label.").at(head_span);
                matched.state().reject(error.help("A label is a name, such as `P::` or `P(x, y)::`."));
                return body;
            };
            Expr { span: head_span.to(body.span), kind: ExprKind::Label(name, parameters, Box::new(body)) }
        })
        .boxed()
}

fn label(head: Expr) -> Option<(Name, Vec<Name>)> {
    let ExprKind::Apply(name, arguments) = head.into_kind() else { return None };
    Some((name, arguments.iter().map(plain_name).collect::<Option<_>>()?))
}

/// The name that is all of an expression.
fn plain_name(expr: &Expr) -> Option<Name> {
    match &expr.kind {
        ExprKind::Apply(name, arguments) if arguments.is_empty() => Some(name.clone()),
        _ => None,
    }
}
