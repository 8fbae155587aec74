//! The tableau of a formula: an automaton that reads the steps of a behavior.
//!
//! A tableau state is a set of obligations `[]f` and `<>f` for the rest of the behavior. A behavior
//! satisfies the formula if it has a run on which no `<>f` stays pending forever.

use rustc_hash::FxHashMap;
use tlacheck_eval::Formula;

use super::bits;
use super::conditions::{Conditions, Guard};
use super::error::Limit;
use super::normal::is_condition;

const MAX_EVENTUALITIES: usize = 64;
const MAX_TRANSITIONS_OF_A_STATE: usize = 4096;
const MAX_TRANSITIONS: usize = 100_000;

/// Runs start in state 0.
#[derive(Debug)]
pub(super) struct Tableau {
    pub(super) states: Vec<TableauState>,
}

#[derive(Debug)]
pub(super) struct TableauState {
    pub(super) transitions: Vec<Transition>,
    /// A bit for each `<>f` among the obligations.
    pub(super) pending: u64,
    /// False if no accepting run comes here infinitely often.
    pub(super) can_recur: bool,
}

#[derive(Debug)]
pub(super) struct Transition {
    pub(super) guard: Guard,
    pub(super) target: u32,
}

impl Tableau {
    /// The formula is in normal form. That of `TRUE` has one state, which allows every step.
    pub(super) fn new(formula: &Formula, conditions: &mut Conditions) -> Result<Tableau, Limit> {
        let mut parts = Subformulas::default();
        let root = parts.add(formula, conditions);
        if parts.eventualities > MAX_EVENTUALITIES {
            return Err(Limit::Eventualities(MAX_EVENTUALITIES));
        }
        let mut found = vec![parts.conjuncts(root)];
        let mut numbers = FxHashMap::from_iter([(found[0].clone(), 0)]);
        let (mut states, mut size) = (Vec::new(), 0);
        while let Some(obligations) = found.get(states.len()).cloned() {
            let mut transitions = Vec::new();
            for way in parts.ways_for_all(&obligations)? {
                let (guard, left) = parts.read(&way);
                let target = *numbers.entry(left).or_insert_with_key(|left| {
                    found.push(left.clone());
                    found.len() as u32 - 1
                });
                transitions.push(Transition { guard, target });
            }
            transitions.sort_by_key(|next| !(next.target == 0 && next.guard.is_empty()));
            size += transitions.len();
            if size > MAX_TRANSITIONS {
                return Err(Limit::Transitions(MAX_TRANSITIONS));
            }
            let (pending, can_recur) = (parts.pending(&obligations), parts.can_recur(&obligations));
            states.push(TableauState { transitions, pending, can_recur });
        }
        Ok(Tableau { states })
    }

    /// Whether the first transition lets a run stay in state 0 whatever the steps are.
    pub(super) fn can_wait(&self) -> bool {
        self.states[0].transitions.first().is_some_and(|next| next.target == 0 && next.guard.is_empty())
    }
}

/// A subformula. It names its own subformulas by their places in [`Subformulas`].
#[derive(Clone, PartialEq, Eq, Hash)]
enum Subformula {
    Condition(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
    Always(usize),
    Eventually(usize),
}

/// One way to satisfy a formula, as a set with two bits for each part. Bit `2 * part` says that a
/// condition holds now, or that a temporal part is left for later. The next bit says that a
/// condition does not hold now.
type Expansion = Vec<u64>;

#[derive(Default)]
struct Subformulas {
    parts: Vec<Subformula>,
    places: FxHashMap<Subformula, usize>,
    /// For each part, its bit in [`TableauState::pending`], or zero.
    pending_bits: Vec<u64>,
    eventualities: usize,
}

impl Subformulas {
    fn add(&mut self, formula: &Formula, conditions: &mut Conditions) -> usize {
        let mut each = |members: &[Formula]| members.iter().map(|part| self.add(part, conditions)).collect();
        let part = match formula {
            Formula::Constant(true) => Subformula::And(Vec::new()),
            Formula::And(members) if !is_condition(formula) => Subformula::And(each(members)),
            Formula::Or(members) if !is_condition(formula) => Subformula::Or(each(members)),
            Formula::Always(body) => Subformula::Always(self.add(body, conditions)),
            Formula::Eventually(body) => Subformula::Eventually(self.add(body, conditions)),
            _ => Subformula::Condition(conditions.number(formula)),
        };
        *self.places.entry(part).or_insert_with_key(|part| {
            let is_eventuality = u64::from(matches!(part, Subformula::Eventually(_)));
            self.pending_bits.push(is_eventuality.wrapping_shl(self.eventualities as u32));
            self.eventualities += is_eventuality as usize;
            self.parts.push(part.clone());
            self.parts.len() - 1
        })
    }

    fn conjuncts(&self, part: usize) -> Vec<usize> {
        let Subformula::And(members) = &self.parts[part] else { return vec![part] };
        let mut members = members.clone();
        members.sort_unstable();
        members
    }

    fn way(&self, bits: impl IntoIterator<Item = usize>) -> Expansion {
        bits::set_of(bits::words_for(2 * self.parts.len()), bits)
    }

    /// The way in which each of these parts that is a condition fails. Taking a temporal
    /// alternative only when the conditions beside it fail keeps the product small.
    fn failing(&self, parts: &[usize]) -> Expansion {
        let conditions = parts.iter().filter(|&&part| matches!(self.parts[part], Subformula::Condition(_)));
        self.way(conditions.map(|part| 2 * part + 1))
    }

    fn ways(&self, part: usize) -> Result<Vec<Expansion>, Limit> {
        let itself = [self.way([2 * part])];
        match &self.parts[part] {
            Subformula::Condition(_) => Ok(itself.into()),
            Subformula::And(members) => self.ways_for_all(members),
            Subformula::Or(members) => {
                let mut ways = Vec::new();
                for (index, &member) in members.iter().enumerate() {
                    ways.extend(combine(&self.ways(member)?, &[self.failing(&members[..index])])?);
                }
                Ok(ways)
            }
            Subformula::Always(body) => combine(&self.ways(*body)?, &itself),
            Subformula::Eventually(body) => {
                Ok([self.ways(*body)?, combine(&itself, &[self.failing(&[*body])])?].concat())
            }
        }
    }

    fn ways_for_all(&self, parts: &[usize]) -> Result<Vec<Expansion>, Limit> {
        parts.iter().try_fold(vec![self.way([])], |ways, &part| combine(&ways, &self.ways(part)?))
    }

    /// What a way demands of the step, and the obligations that it leaves.
    fn read(&self, way: &Expansion) -> (Guard, Vec<usize>) {
        let (mut guard, mut left) = (Guard::default(), Vec::new());
        for bit in (0..2 * self.parts.len()).filter(|&bit| bits::contains(way, bit)) {
            match self.parts[bit / 2] {
                Subformula::Condition(condition) => guard.demand(condition, bit % 2 == 0),
                _ => left.push(bit / 2),
            }
        }
        (guard, left)
    }

    fn pending(&self, obligations: &[usize]) -> u64 {
        obligations.iter().fold(0, |pending, &part| pending | self.pending_bits[part])
    }

    /// An accepting cycle fulfils every obligation that is not a `[]f`, and only a `[]f` around it
    /// can bring it back.
    fn can_recur(&self, obligations: &[usize]) -> bool {
        let lasting =
            || obligations.iter().filter(|&&part| matches!(self.parts[part], Subformula::Always(_)));
        obligations.iter().all(|&part| lasting().any(|&outer| self.encloses(outer, part)))
    }

    fn encloses(&self, outer: usize, part: usize) -> bool {
        outer == part
            || match &self.parts[outer] {
                Subformula::Condition(_) => false,
                Subformula::And(members) | Subformula::Or(members) => {
                    members.iter().any(|&it| self.encloses(it, part))
                }
                Subformula::Always(body) | Subformula::Eventually(body) => self.encloses(*body, part),
            }
    }
}

/// The ways to satisfy two formulas, less those that contradict themselves or ask more than another.
fn combine(first: &[Expansion], second: &[Expansion]) -> Result<Vec<Expansion>, Limit> {
    const EVEN_BITS: u64 = 0x5555_5555_5555_5555;
    let mut ways: Vec<Expansion> = Vec::new();
    for (one, other) in first.iter().flat_map(|one| second.iter().map(move |other| (one, other))) {
        let mut way = one.clone();
        bits::insert_all(&mut way, other);
        let is_consistent = way.iter().all(|word| word & word >> 1 & EVEN_BITS == 0);
        if is_consistent && !ways.iter().any(|kept| bits::is_subset(kept, &way)) {
            ways.retain(|kept| !bits::is_subset(&way, kept));
            ways.push(way);
        }
        if ways.len() > MAX_TRANSITIONS_OF_A_STATE {
            return Err(Limit::TransitionsOfAState(MAX_TRANSITIONS_OF_A_STATE));
        }
    }
    Ok(ways)
}
