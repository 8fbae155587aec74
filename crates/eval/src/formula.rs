//! Temporal formulas over numbered predicates.

/// A formula of linear temporal logic. Quantifiers are expanded, and `~>`, `WF` and `SF` are
/// written out: `SF_v(A)` is `<>[]~E \/ []<>S` for the predicates `ENABLED <<A>>_v` and `<<A>>_v`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Constant(bool),
    /// The state predicate with this number holds in the first state.
    State(usize),
    /// The step predicate with this number holds on the first step.
    Step(usize),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Always(Box<Formula>),
    Eventually(Box<Formula>),
}

/// One temporal conjunct of a `PROPERTY`. Several may share a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TemporalProperty {
    pub name: String,
    pub formula: Formula,
}

/// The part of a model that only infinite behaviors can decide.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Temporal {
    /// The specification's conjuncts besides its initial predicate and its next-state relation.
    pub fairness: Vec<Formula>,
    pub properties: Vec<TemporalProperty>,
    pub state_predicates: usize,
    pub step_predicates: usize,
}
