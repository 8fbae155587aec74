//! Proofs.

use super::{Binding, Expr, Instance, Name, Unit};
use crate::Span;

#[derive(Clone, Debug)]
pub enum Proof {
    Obvious,
    Omitted,
    By(Citations),
    /// The last step is the `QED` step.
    Steps(Vec<Step>),
}

/// What follows `BY`, `USE` or `HIDE`.
#[derive(Clone, Debug)]
pub struct Citations {
    pub only: bool,
    pub facts: Vec<Citation>,
    /// What follows `DEF`: names, paths and operator symbols without operands, or modules.
    pub definitions: Vec<Citation>,
}

#[derive(Clone, Debug)]
pub enum Citation {
    Expr(Expr),
    /// `MODULE M`
    Module(Name),
}

/// `<2>a`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepName {
    /// `<*>` and `<+>` have the level that they stand for.
    pub level: u32,
    /// Empty for a step without a name.
    pub label: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub name: StepName,
    pub kind: StepKind,
    pub proof: Option<Proof>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StepKind {
    Assert(Expr),
    Suffices(Expr),
    Case(Expr),
    Have(Expr),
    Take(Binding),
    Witness(Vec<Expr>),
    Pick(Binding, Expr),
    Use(Citations),
    Hide(Citations),
    /// The units are definitions.
    Define(Vec<Unit>),
    Instance(Instance),
    Qed,
}
