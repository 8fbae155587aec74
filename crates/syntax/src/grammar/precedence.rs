//! From a row of operands and operators to a tree.

use super::State;
use super::mistakes::foreign_connective;
use crate::ast::{Expr, ExprKind, Name};
use crate::lexer::{Fixity, Kind, NEGATION, Operator, Token};
use crate::{Diagnostic, MAX_CHAIN, Span};

/// What follows an operand and binds tighter than any infix operator.
pub(super) enum Suffix<'a> {
    Postfix(&'a Token),
    Field(Name),
    Index(Vec<Expr>, Span),
}

/// An operand with the operators on its two sides.
pub(super) struct Term<'a> {
    pub prefixes: Vec<&'a Token>,
    pub operand: Expr,
    pub suffixes: Vec<Suffix<'a>>,
}

/// An operator that waits for its right operand.
struct Pending<'a> {
    token: &'a Token,
    operator: Operator,
    /// An infix operator has one.
    left: Option<Expr>,
}

/// An expression that has been read up to the end of an operand.
pub(super) struct Chain<'a> {
    pending: Vec<Pending<'a>>,
    last: Expr,
    operators: usize,
}

impl<'a> Chain<'a> {
    pub(super) fn begin(term: Term<'a>, state: &mut State<'a>) -> Self {
        Chain::with_term(Vec::new(), 0, term, state)
    }

    pub(super) fn extend(self, token: &'a Token, term: Term<'a>, state: &mut State<'a>) -> Self {
        let Chain { mut pending, mut last, operators } = self;
        let operator = operator_of(token);
        let mut clash = None;
        while let Some(before) = pending.pop_if(|before| !operator.binds_tighter_than(&before.operator)) {
            let associates =
                operator.fixity == Fixity::InfixLeft && operator.name() == before.operator.name();
            if !associates && !before.operator.binds_tighter_than(&operator) {
                clash.get_or_insert(before.token);
            }
            last = before.apply(last, state);
        }
        if let Some(before) = clash {
            state.reject(conflict(before, token, state));
        }
        pending.push(Pending { token, operator, left: Some(last) });
        Chain::with_term(pending, operators + 1, term, state)
    }

    pub(super) fn finish(self, state: &State<'a>) -> Expr {
        self.pending.into_iter().rfold(self.last, |right, operator| operator.apply(right, state))
    }

    fn with_term(
        mut pending: Vec<Pending<'a>>,
        operators: usize,
        term: Term<'a>,
        state: &mut State<'a>,
    ) -> Self {
        let Term { prefixes, operand: mut last, suffixes } = term;
        let operators = operators + prefixes.len() + suffixes.len();
        if operators > MAX_CHAIN {
            let error = Diagnostic::error(format!("This expression chains more than {MAX_CHAIN} operators."));
            state.give_up(error.at(last.span));
            return Chain { pending, last, operators };
        }
        for token in prefixes {
            let operator = prefix_operator(token, pending.last());
            pending.push(Pending { token, operator, left: None });
        }
        if let Some(before) = pending.last() {
            check_label(before, &last, state);
        }
        for suffix in suffixes {
            if let (Suffix::Postfix(token), Some(before)) = (&suffix, pending.last())
                && !operator_of(token).binds_tighter_than(&before.operator)
            {
                state.reject(conflict(before.token, token, state));
            }
            last = suffix.apply(last, state);
        }
        Chain { pending, last, operators }
    }
}

fn operator_of(token: &Token) -> Operator {
    *token.operator.expect("only operator tokens are put in a chain")
}

fn prefix_operator(token: &Token, before: Option<&Pending<'_>>) -> Operator {
    match (operator_of(token), before) {
        (operator, _) if operator.is_prefix() => operator,
        // In `a \div -b * c` the minus must not carry `* c` under the division.
        (_, Some(before)) if before.operator.binds_tighter_than(&NEGATION) => {
            Operator { low: before.operator.low, high: before.operator.high, ..NEGATION }
        }
        _ => NEGATION,
    }
}

impl<'a> Pending<'a> {
    fn apply(self, right: Expr, state: &State<'a>) -> Expr {
        let name = Name { text: self.operator.name().to_owned(), span: state.span(self.token) };
        let span = self.left.as_ref().map_or(name.span, |left| left.span).to(right.span);
        let kind = match self.left {
            None => ExprKind::Apply(name, vec![right]),
            Some(left) if name.text != r"\X" => ExprKind::Apply(name, vec![left, right]),
            Some(mut left) => {
                let mut factors = match &mut left.kind {
                    ExprKind::Product(factors) => std::mem::take(factors),
                    _ => vec![left],
                };
                factors.push(right);
                ExprKind::Product(factors)
            }
        };
        Expr { kind, span }
    }
}

impl<'a> Suffix<'a> {
    fn apply(self, operand: Expr, state: &State<'a>) -> Expr {
        let start = operand.span;
        let (end, kind) = match self {
            Suffix::Postfix(token) => (state.span(token), ExprKind::Apply(state.name(token), vec![operand])),
            Suffix::Field(name) => (name.span, ExprKind::Field(Box::new(operand), name)),
            Suffix::Index(indexes, span) => (span, ExprKind::Index(Box::new(operand), indexes)),
        };
        Expr { kind, span: start.to(end) }
    }
}

fn conflict(left: &Token, right: &Token, state: &State<'_>) -> Diagnostic {
    if let Some(error) = foreign_connective(state, left, right) {
        return error;
    }
    let (first, second) = (state.text(left), state.text(right));
    let message = if operator_of(left).name() == operator_of(right).name() {
        format!("Precedence conflict: `{second}` is not associative.")
    } else {
        format!("Precedence conflict: neither of `{first}` and `{second}` binds tighter than the other.")
    };
    let is_bullet = |token: &Token| matches!(token.kind, Kind::And | Kind::Or);
    let is_order = |token: &Token| matches!(operator_of(token).name(), "<" | "<=" | ">" | ">=");
    let help = if is_bullet(left) && is_bullet(right) && (left.starts_line || right.starts_line) {
        "Put the bullets of one list in the same column, or add parentheses."
    } else if (first, second) == ("UNCHANGED", "'") {
        "`UNCHANGED x` means `x' = x`. Write it without a prime."
    } else if is_order(left) && is_order(right) {
        r"Compare two values at a time, as in `a < b /\ b < c`."
    } else {
        "Add parentheses."
    };
    let error = Diagnostic::error(message).label(state.span(right), "this operator");
    error.label(state.span(left), "follows this one").help(help)
}

/// A label takes all that follows it, so in `a * L:: b + c` it would act as parentheses.
fn check_label(before: &Pending<'_>, operand: &Expr, state: &mut State<'_>) {
    let ExprKind::Label(label, _, body) = &operand.kind else { return };
    let ExprKind::Apply(name, operands) = &body.kind else { return };
    let is_infix = operands.len() == 2 && name.span.start > body.span.start;
    let is_loose = |operator: &Operator| !operator.binds_tighter_than(&before.operator);
    if !is_infix || !Operator::named(&name.text).is_some_and(is_loose) {
        return;
    }
    // TLC goes by the last operator of the body, and what it accepts must be accepted.
    let mut taken = state.tokens[..state.next].iter().rev();
    let last = taken.find(|token| token.operator.is_some() || token.kind == Kind::RightBracket);
    if last.and_then(|token| token.operator).is_some_and(is_loose) {
        let error = Diagnostic::error("This label changes how the expression is grouped.").at(label.span);
        state.reject(error.help("Put parentheses around the label and the expression that it names."));
    }
}
