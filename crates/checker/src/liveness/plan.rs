//! What to search for: fairness and a negated property, cut into branches.

use tlacheck_eval::{Formula, Temporal};

use super::bits;
use super::conditions::{Conditions, Guard};
use super::error::{Limit, PlanError};
use super::normal::{Mode, is_condition, normalize};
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
        let mut conditions = Conditions::default();
        let fairness = normalize(&Formula::And(temporal.fairness.clone()), true);
        let fair = branches(&fairness, &mut conditions).map_err(PlanError::in_fairness)?;
        let clauses = Mode::All.members(&fairness).iter().filter_map(clauses).flatten().collect();
        let fair_loops =
            Case { clauses, rest: vec![] }.branch(&mut conditions).map_err(PlanError::in_fairness)?;
        let mut violations = Vec::new();
        for property in &temporal.properties {
            let in_property = |limit| PlanError::in_property(&property.name, limit);
            let wanted = Mode::All.junction(&[fairness.clone(), normalize(&property.formula, false)]);
            violations.extend(branches(&wanted, &mut conditions).map_err(in_property)?);
        }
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
        })
    }

    /// The number of separate searches in a check. It is zero if the properties are tautologies.
    pub(crate) fn branches(&self) -> usize {
        self.violations.len()
    }

    /// The number of words in the predicate bits of a state.
    pub(crate) fn state_words(&self) -> usize {
        bits::words_for(self.temporal.state_predicates)
    }

    /// The number of words in the predicate bits of a step.
    pub(crate) fn step_words(&self) -> usize {
        bits::words_for(self.temporal.step_predicates)
    }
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
