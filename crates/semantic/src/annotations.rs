//! What resolving and level checking know about a [`Model`](crate::Model) beyond what it holds.

use rustc_hash::FxHashMap;

use crate::{ExprId, Level, SymbolId};

#[derive(Debug, Default)]
pub(crate) struct Annotations {
    /// The parts of `Unevaluable` expressions, which still have levels and subexpressions.
    pub(crate) unevaluable: FxHashMap<ExprId, UnevaluableParts>,
    /// The levels of the symbols that `NEW` declares.
    pub(crate) declared_levels: FxHashMap<SymbolId, Level>,
}

#[derive(Clone, Debug)]
pub(crate) struct UnevaluableParts {
    pub(crate) form: UnevaluableKind,
    pub(crate) bound: Vec<SymbolId>,
    pub(crate) operands: Vec<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnevaluableKind {
    /// `CHOOSE x : P`
    Choose,
    /// `\A x : P` or `\E x : P`
    Quantifier,
    /// `\AA x : P` or `\EE x : P`
    TemporalQuantifier,
    /// `ASSUME ... PROVE`, with an operand for each hypothesis and one for the goal.
    Sequent,
    /// A proof step that asserts no formula, such as `HAVE` or `QED`.
    Step,
}

impl UnevaluableKind {
    /// Why an expression of this form has no value.
    pub(crate) fn reason(self) -> &'static str {
        match self {
            UnevaluableKind::Choose => "a CHOOSE without a set to choose from cannot be evaluated",
            UnevaluableKind::Quantifier => "a quantifier without a set to range over cannot be evaluated",
            UnevaluableKind::TemporalQuantifier => "the temporal quantifiers \\AA and \\EE cannot be checked",
            UnevaluableKind::Sequent => "an ASSUME/PROVE is not an expression",
            UnevaluableKind::Step => "this kind of proof step is not an expression",
        }
    }
}
