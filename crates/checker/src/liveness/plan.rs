//! What to search for: fairness and a negated property, cut into branches.

use tlacheck_eval::{Formula, PredicateSymmetry, Temporal, TemporalProperty};

use super::bits;
use super::conditions::{Conditions, Guard};
use super::error::{Limit, PlanError};
use super::normal::{Mode, is_condition, normalize};
use super::symmetric::{Frames, Orbits, one_of_each_orbit};
use super::tableau::Tableau;

/// How many branches the disjunctions in one conjunction may multiply out to.
const MAX_BRANCHES: usize = 16_384;
/// How many pairs one disjunction may multiply out to before it is split into branches instead.
const MAX_PAIRS_OF_A_DISJUNCTION: usize = 256;

/// The searches that decide a model's temporal properties. It is made once and shared.
#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) temporal: Temporal,
    pub(super) conditions: Conditions,
    pub(super) digest: u64,
    pub(super) step_dependent: Vec<u64>,
    /// The state predicates that some condition needs together with a step's; empty if none is.
    pub(super) read_by_steps: Vec<u64>,
    /// A behavior violates a property if it satisfies one of these.
    pub(super) violations: Vec<Branch>,
    /// A behavior is fair if it satisfies one of these.
    pub(super) fair: Vec<Branch>,
    /// What every fair loop satisfies.
    pub(super) fair_loops: Branch,
    /// What a symmetry makes of the branches, if it permutes the predicates.
    pub(super) orbits: Option<Orbits>,
}

/// One conjunction to be satisfied. All numbers are those of conditions.
#[derive(Debug)]
pub(super) struct Branch {
    pub(super) tableau: Tableau,
    /// `<>[]p`: every step of the loop passes it.
    pub(super) persistent: Guard,
    /// `[]<>p`: each of these holds somewhere on the loop.
    pub(super) recurrent: Vec<usize>,
    pub(super) pairs: Vec<StreettPair>,
}

/// A loop on which the trigger holds somewhere has the response somewhere.
#[derive(Clone, Copy, Debug)]
pub(super) struct StreettPair {
    pub(super) trigger: usize,
    pub(super) response: usize,
}

impl Plan {
    pub(crate) fn new(temporal: &Temporal) -> Result<Plan, PlanError> {
        Plan::with(temporal, None)
    }

    /// The formulas must be symmetric: each property, and the fairness as a whole.
    pub(crate) fn under_symmetry(
        temporal: &Temporal,
        symmetry: &PredicateSymmetry,
    ) -> Result<Plan, PlanError> {
        let mut first_numbers = temporal.clone();
        let properties = first_numbers.properties.iter_mut().map(|property| &mut property.formula);
        for formula in properties.chain(&mut first_numbers.fairness) {
            *formula = symmetry.identity.apply(formula);
        }
        Plan::with(&first_numbers, Some(symmetry))
    }

    fn with(temporal: &Temporal, symmetry: Option<&PredicateSymmetry>) -> Result<Plan, PlanError> {
        let mut conditions = symmetry.map_or_else(Conditions::default, |_| Conditions::sorted());
        let fairness = normalize(&Formula::And(temporal.fairness.clone()), true);
        let fair = branches(&fairness, &mut conditions).map_err(PlanError::in_fairness)?;
        let clauses = Mode::All.members(&fairness).iter().filter_map(clauses).flatten().collect();
        let fair_loops =
            Case { clauses, rest: vec![] }.branch(&mut conditions).map_err(PlanError::in_fairness)?;
        let mut violations = Vec::new();
        for (name, negation) in negations(temporal, symmetry) {
            let wanted = Mode::All.junction(&[fairness.clone(), negation]);
            violations
                .extend(branches(&wanted, &mut conditions).map_err(|it| PlanError::in_property(name, it))?);
        }
        let orbits = symmetry.map(|symmetry| Orbits::new(symmetry, &mut conditions, [&violations, &fair]));
        let orbits = orbits.transpose().map_err(PlanError::in_fairness)?;
        let read = conditions.state_predicates_of_steps();
        let read_words = if read.is_empty() { 0 } else { bits::words_for(temporal.state_predicates) };
        Ok(Plan {
            temporal: temporal.clone(),
            digest: conditions.digest(),
            step_dependent: conditions.step_dependent(),
            read_by_steps: bits::set_of(read_words, read),
            conditions,
            violations,
            fair,
            fair_loops,
            orbits,
        })
    }

    /// The number of separate searches in a check. It is zero if the properties are tautologies.
    pub(crate) fn branches(&self) -> usize {
        self.violations.len()
    }

    /// If there are any, each state and each step has a frame after its predicate bits.
    pub(crate) fn frames(&self) -> Option<Frames> {
        self.orbits.as_ref().map(|orbits| orbits.frames)
    }

    /// The number of words in the predicate bits of a state, with its frame.
    pub(crate) fn state_words(&self) -> usize {
        bits::words_for(self.temporal.state_predicates) + self.frames().map_or(0, Frames::words)
    }

    /// The number of words in the predicate bits of a step, with its frame.
    pub(crate) fn step_words(&self) -> usize {
        bits::words_for(self.temporal.step_predicates) + self.frames().map_or(0, Frames::words)
    }
}

/// The ways to violate a property, in normal form and each with the property's name.
fn negations<'t>(temporal: &'t Temporal, symmetry: Option<&PredicateSymmetry>) -> Vec<(&'t str, Formula)> {
    let negation = |property: &TemporalProperty| normalize(&property.formula, false);
    let Some(symmetry) = symmetry else {
        return temporal.properties.iter().map(|property| (&*property.name, negation(property))).collect();
    };
    let of_name = |instances: &'t [TemporalProperty]| {
        let ways: Vec<_> =
            instances.iter().flat_map(|it| Mode::Any.members(&negation(it)).to_vec()).collect();
        one_of_each_orbit(&ways, symmetry).into_iter().map(|way| (&*instances[0].name, way))
    };
    temporal.properties.chunk_by(|a, b| a.name == b.name).flat_map(of_name).collect()
}

fn branches(formula: &Formula, conditions: &mut Conditions) -> Result<Vec<Branch>, Limit> {
    cases(formula)?.iter().map(|case| case.branch(conditions)).collect()
}

/// `<>[]persistent \/ []<>recurrent`, for two conditions of which one may be `FALSE`.
#[derive(Clone)]
struct Clause {
    persistent: Formula,
    recurrent: Formula,
}

const FALSE: Formula = Formula::Constant(false);

/// The formula as a conjunction of clauses, if it has that shape.
fn clauses(formula: &Formula) -> Option<Vec<Clause>> {
    if let Some(condition) = Mode::All.condition_in_the_limit(formula) {
        return Some(vec![Clause { persistent: condition.clone(), recurrent: FALSE }]);
    }
    if let Some(condition) = Mode::Any.condition_in_the_limit(formula) {
        return Some(vec![Clause { persistent: FALSE, recurrent: condition.clone() }]);
    }
    match formula {
        Formula::And(members) => Some(members.iter().map(clauses).collect::<Option<Vec<_>>>()?.concat()),
        Formula::Or(members) => {
            let nothing = vec![Clause { persistent: FALSE, recurrent: FALSE }];
            members.iter().try_fold(nothing, |so_far, member| either(&so_far, &clauses(member)?))
        }
        _ => None,
    }
}

/// The disjunction of two conjunctions of clauses. `<>[]p \/ <>[]q` is no clause.
fn either(first: &[Clause], second: &[Clause]) -> Option<Vec<Clause>> {
    if first.len() * second.len() > MAX_PAIRS_OF_A_DISJUNCTION {
        return None;
    }
    let merge = |one: &Clause, other: &Clause| {
        (one.persistent == FALSE || other.persistent == FALSE).then(|| Clause {
            persistent: Mode::Any.junction(&[one.persistent.clone(), other.persistent.clone()]),
            recurrent: Mode::Any.junction(&[one.recurrent.clone(), other.recurrent.clone()]),
        })
    };
    first.iter().flat_map(|one| second.iter().map(move |other| merge(one, other))).collect()
}

/// A conjunction of clauses and of formulas that need a tableau.
#[derive(Clone, Default)]
struct Case {
    clauses: Vec<Clause>,
    rest: Vec<Formula>,
}

/// The formula as a disjunction of cases.
fn cases(formula: &Formula) -> Result<Vec<Case>, Limit> {
    if let Some(clauses) = clauses(formula) {
        return Ok(vec![Case { clauses, rest: vec![] }]);
    }
    match formula {
        Formula::Constant(value) => Ok(Vec::from_iter(value.then(Case::default))),
        Formula::Or(members) if !is_condition(formula) => {
            Ok(members.iter().map(cases).collect::<Result<Vec<_>, _>>()?.concat())
        }
        Formula::And(members) => {
            members.iter().try_fold(vec![Case::default()], |so_far, member| both(so_far, &cases(member)?))
        }
        _ => Ok(vec![Case { clauses: vec![], rest: vec![formula.clone()] }]),
    }
}

fn both(first: Vec<Case>, second: &[Case]) -> Result<Vec<Case>, Limit> {
    if first.len().min(second.len()) > 1 && first.len() * second.len() > MAX_BRANCHES {
        return Err(Limit::Branches(MAX_BRANCHES));
    }
    let copies = first.into_iter().flat_map(|case| std::iter::repeat_n(case, second.len()).zip(second));
    let extend = |(mut case, other): (Case, &Case)| {
        case.clauses.extend_from_slice(&other.clauses);
        case.rest.extend_from_slice(&other.rest);
        case
    };
    Ok(copies.map(extend).collect())
}

impl Case {
    fn branch(&self, conditions: &mut Conditions) -> Result<Branch, Limit> {
        let tableau = Tableau::new(&Mode::All.junction(&self.rest), conditions)?;
        let mut branch = Branch { tableau, persistent: Guard::default(), recurrent: vec![], pairs: vec![] };
        for Clause { persistent, recurrent } in &self.clauses {
            if *persistent == FALSE {
                branch.recurrent.push(conditions.number(recurrent));
            } else if *recurrent == FALSE {
                for conjunct in Mode::All.members(persistent) {
                    branch.persistent.demand(conditions.number(conjunct), true);
                }
            } else {
                let trigger = conditions.number(&normalize(persistent, false));
                branch.pairs.push(StreettPair { trigger, response: conditions.number(recurrent) });
            }
        }
        Ok(branch)
    }
}
