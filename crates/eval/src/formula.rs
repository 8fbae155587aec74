//! Temporal formulas over numbered predicates.

use itertools::Itertools;

/// A formula of linear temporal logic. Quantifiers are expanded, and `~>`, `WF` and `SF` are
/// written out: `SF_v(A)` is `<>[]~E \/ []<>S` for the predicates `ENABLED <<A>>_v` and `<<A>>_v`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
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

impl Formula {
    /// With other numbers for its predicates, and the members of each junction sorted and distinct.
    pub fn renumbered(&self, state: &dyn Fn(usize) -> usize, step: &dyn Fn(usize) -> usize) -> Formula {
        let one = |body: &Formula| Box::new(body.renumbered(state, step));
        let all = |members: &[Formula]| {
            members.iter().map(|it| it.renumbered(state, step)).sorted().dedup().collect()
        };
        match self {
            Formula::Constant(_) => self.clone(),
            Formula::State(predicate) => Formula::State(state(*predicate)),
            Formula::Step(predicate) => Formula::Step(step(*predicate)),
            Formula::Not(body) => Formula::Not(one(body)),
            Formula::And(members) => Formula::And(all(members)),
            Formula::Or(members) => Formula::Or(all(members)),
            Formula::Always(body) => Formula::Always(one(body)),
            Formula::Eventually(body) => Formula::Eventually(one(body)),
        }
    }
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
