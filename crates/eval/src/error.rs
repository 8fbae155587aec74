//! Why an expression has no value, and why a predicate is false.

use bincode::{Decode, Encode};
use tlacheck_syntax::Span;

use crate::Bindings;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub enum EvalErrorKind {
    /// The expression is meaningless, such as `Head(<<>>)`, or a recursion is too deep.
    Undefined,
    /// An `Assert` failed.
    Assertion,
    /// An action or the initial predicate left a variable without a value.
    Unassigned,
    /// A value has outgrown a limit on its size or its depth.
    TooLarge,
}

#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct EvalError {
    pub kind: EvalErrorKind,
    /// One or more sentences, with the values involved.
    pub message: String,
    pub culprit: Option<Culprit>,
}

/// An expression, and how evaluation got there.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Culprit {
    pub span: Span,
    /// The bound variables and parameters in scope that have a value, outermost first.
    pub bindings: Bindings,
    /// The operator calls that led here, outermost first.
    pub calls: Vec<CallSite>,
}

#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct CallSite {
    pub operator: String,
    pub span: Span,
}
