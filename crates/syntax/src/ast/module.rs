//! Modules and their units.

use super::{Bound, Citations, Expr, Name, Proof};
use crate::Span;

/// A `.tla` file.
#[derive(Clone, Debug)]
pub struct File {
    /// The file's first module.
    pub module: Module,
    /// The headers of the modules after it. Their errors count only if they are used, so each is
    /// parsed on demand with [`parse_later_module`](crate::parse_later_module).
    pub later_modules: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Name,
    pub extends: Vec<Name>,
    pub units: Vec<Unit>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub kind: UnitKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum UnitKind {
    Variables(Vec<Name>),
    Constants(Vec<Declaration>),
    Recursive(Vec<Declaration>),
    Definition(Definition),
    Instance { local: bool, instance: Instance },
    Assumption(Assumption),
    Theorem(Box<Theorem>),
    Use(Citations),
    Hide(Citations),
    Module(Module),
}

/// `x`, `F(_, _)`, `_ + _`, `-. _` or `_ ^+`.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    pub arity: usize,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub local: bool,
    pub name: Name,
    /// For `a + b == e` these are `a` and `b`. A function has none.
    pub parameters: Vec<Declaration>,
    pub kind: DefinitionKind,
}

#[derive(Clone, Debug)]
pub enum DefinitionKind {
    Operator(Expr),
    /// `f[bounds] == body`
    Function(Vec<Bound>, Expr),
    Instance(Instance),
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub module: Name,
    pub substitutions: Vec<Substitution>,
    pub span: Span,
}

/// `name <- value`
#[derive(Clone, Debug)]
pub struct Substitution {
    pub name: Name,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Assumption {
    pub name: Option<Name>,
    pub body: Expr,
    /// Written `AXIOM`, which TLC does not check.
    pub axiom: bool,
}

/// `THEOREM`, `LEMMA`, `PROPOSITION` or `COROLLARY`.
#[derive(Clone, Debug)]
pub struct Theorem {
    pub name: Option<Name>,
    pub body: Expr,
    pub proof: Option<Proof>,
}
