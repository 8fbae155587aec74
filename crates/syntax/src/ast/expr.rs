//! Expressions.

use super::{Declaration, Name, StepName, Unit};
use crate::{Span, with_stack};

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// In any base. It has no sign.
    Integer(i64),
    /// A whole number past 64 bits. Its digits are the text of the span.
    HugeInteger,
    /// Such as `3.14`. Its digits are the text of the span.
    Decimal,
    /// With its escapes replaced.
    String(String),
    /// `x`, `Op(a, b)`, and every prefix, infix and postfix operator with its operands: `a + b`,
    /// `x'`, `UNCHANGED x`, `[]P`. `TRUE`, `FALSE`, `BOOLEAN` and `STRING` are names too. A symbol that
    /// is passed as an argument, as in `Fold(+, S)`, has no operands.
    Apply(Name, Vec<Expr>),
    /// `I(a)!Op(b)!1!<<`. It has two selectors or more, or begins with a proof step's name.
    Path(Vec<Selector>),
    /// `@`
    At,
    Parenthesized(Box<Expr>),
    /// `name(parameters):: body`
    Label(Name, Vec<Name>, Box<Expr>),
    /// A bulleted list, which may have a single item.
    Junction(Junction, Vec<Expr>),
    /// `S \X T \X ...`
    Product(Vec<Expr>),
    /// Condition, then, else.
    If(Box<[Expr; 3]>),
    /// The arms, and the `OTHER` arm.
    Case(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    /// The units are definitions and `RECURSIVE` declarations.
    Let(Vec<Unit>, Box<Expr>),
    Lambda(Vec<Name>, Box<Expr>),
    /// `\A`, `\E`, `\AA` or `\EE`.
    Quantified(Quantifier, Binding, Box<Expr>),
    /// The pattern, its domain if it has one, and the condition.
    Choose(Pattern, Option<Box<Expr>>, Box<Expr>),
    Set(Vec<Expr>),
    /// `{pattern \in domain : condition}`
    Filter(Pattern, Box<Expr>, Box<Expr>),
    /// `{body : bounds}`
    Map(Box<Expr>, Vec<Bound>),
    Tuple(Vec<Expr>),
    /// `[bounds |-> body]`
    Function(Vec<Bound>, Box<Expr>),
    /// `[S -> T]`
    FunctionSet(Box<Expr>, Box<Expr>),
    /// `f[a, b]`
    Index(Box<Expr>, Vec<Expr>),
    Record(Vec<(Name, Expr)>),
    RecordSet(Vec<(Name, Expr)>),
    /// `r.field`
    Field(Box<Expr>, Name),
    Except(Box<Expr>, Vec<ExceptUpdate>),
    /// `[A]_v`: the action, then the subscript.
    StepOrStutter(Box<Expr>, Box<Expr>),
    /// `<<A>>_v`: the action, then the subscript.
    StepWithChange(Box<Expr>, Box<Expr>),
    /// `WF_v(A)` or `SF_v(A)`: the subscript, then the action.
    Fairness(Fairness, Box<Expr>, Box<Expr>),
    /// Only as what a theorem or a step asserts, or as a hypothesis, where it may have a label.
    AssumeProve(Box<AssumeProve>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fairness {
    Weak,
    Strong,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
    TemporalForall,
    TemporalExists,
}

/// What a quantifier, `TAKE` or `PICK` introduces.
#[derive(Clone, Debug)]
pub enum Binding {
    Bounded(Vec<Bound>),
    Unbounded(Vec<Name>),
}

/// `x, y \in S` with a pattern for each name, or `<<x, y>> \in S` with one pattern.
#[derive(Clone, Debug)]
pub struct Bound {
    pub patterns: Vec<Pattern>,
    pub domain: Expr,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Name(Name),
    Tuple(Vec<Name>),
}

/// One part of an [`ExprKind::Path`].
#[derive(Clone, Debug)]
pub struct Selector {
    pub kind: SelectorKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum SelectorKind {
    /// An instance, a definition, an operator symbol or a label, with its arguments.
    Name(Name, Vec<Expr>),
    /// `<1>a`, only as the first selector.
    Step(StepName),
    /// `!2`
    Operand(u32),
    /// `!<<`
    Left,
    /// `!>>`
    Right,
    /// `!:`
    Colon,
    /// `!@`
    At,
    /// `!(a, b)`
    Arguments(Vec<Expr>),
}

/// `!path = value`
#[derive(Clone, Debug)]
pub struct ExceptUpdate {
    pub path: Vec<ExceptStep>,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExceptStep {
    Field(Name),
    /// `[a, b]`
    Index(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub struct AssumeProve {
    pub hypotheses: Vec<Hypothesis>,
    pub goal: Expr,
    /// Written `[]ASSUME ... []PROVE`.
    pub boxed: bool,
}

#[derive(Clone, Debug)]
pub enum Hypothesis {
    /// `NEW x \in S`, `NEW STATE F(_)`, `VARIABLE v` and so on.
    New(NewKind, Declaration, Option<Expr>),
    Fact(Expr),
}

/// A bare `NEW` declares a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NewKind {
    Constant,
    Variable,
    State,
    Action,
    Temporal,
}

impl Expr {
    /// The expression inside any parentheses.
    pub fn unparenthesized(&self) -> &Expr {
        let mut expr = self;
        while let ExprKind::Parenthesized(inner) = &expr.kind {
            expr = inner;
        }
        expr
    }

    pub(crate) fn into_kind(mut self) -> ExprKind {
        std::mem::replace(&mut self.kind, ExprKind::At)
    }
}

impl Clone for Expr {
    fn clone(&self) -> Self {
        with_stack(|| Expr { kind: self.kind.clone(), span: self.span })
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, ExprKind::At) {
            with_stack(|| self.kind = ExprKind::At);
        }
    }
}
