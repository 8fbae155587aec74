//! Ruling out most of a list of actions or predicates at once.
//!
//! Nearly all start with guards that read one or two variables. The guards of the whole list
//! that read the same variables form a group, and one cached mask says which of them fail.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Code;
use super::memo::Key;
use crate::Value;
use crate::ir::{Input, Ir, NodeId, Slot, SlotKind};
use crate::machine::Machine;
use crate::machine::cache::Cache;
use crate::value::Outcome;

/// A later guard is evaluated even where an earlier one fails, so it must be cheap, and it is
/// given up after this many steps.
const MAX_SPECULATIVE_COST: u32 = 2000;
const SPECULATIVE_FUEL: u64 = 10_000;

/// Fewer guards than this are not worth a group.
const MIN_GROUP_SIZE: usize = 3;

/// What one member of the list starts with.
#[derive(Clone, Default)]
pub(super) struct Opening {
    pub(super) lazy_slots: Vec<Slot>,
    pub(super) guards: Vec<NodeId>,
}

pub(super) struct Sieve {
    groups: Vec<Group>,
    members: usize,
    /// How many guards of each member are in groups.
    pub(super) covered: Vec<usize>,
}

struct Group {
    runs: Vec<Run>,
    key: Key<2>,
    cache: Rc<Cache<2>>,
    /// For each 64 members, those that have guards here, and those whose first guards are.
    masks: Vec<(u64, u64)>,
}

/// Consecutive guards of one member.
struct Run {
    member: usize,
    is_first: bool,
    lazy_slots: Vec<Slot>,
    guards: Vec<(Code, NodeId)>,
}

/// The variables that a guard is grouped by.
fn variables(ir: &Ir, guard: NodeId) -> Option<Vec<Slot>> {
    let slots = ir.slots_read(&ir[guard].inputs);
    (slots.len() <= 2 && slots.iter().all(|&slot| matches!(ir[slot], SlotKind::Current | SlotKind::Bound)))
        .then(|| slots.into_iter().collect())
}

/// A member's guards in runs that read the same variables, as far as they can be grouped.
fn runs(ir: &Ir, opening: &Opening) -> Vec<(Vec<Slot>, Vec<NodeId>)> {
    let mut runs: Vec<(Vec<Slot>, Vec<NodeId>)> = Vec::new();
    for &guard in &opening.guards {
        let Some(slots) = variables(ir, guard) else { break };
        let is_cheap = ir[guard].cost <= MAX_SPECULATIVE_COST;
        match runs.iter().position(|run| run.0 == slots) {
            Some(run) if run + 1 == runs.len() && (run == 0 || is_cheap) => runs[run].1.push(guard),
            None if runs.is_empty() || is_cheap => runs.push((slots, vec![guard])),
            _ => break,
        }
    }
    runs
}

impl Machine {
    pub(super) fn sieve(&mut self, openings: &[Opening]) -> Sieve {
        let ir = &self.program.ir;
        let all: Vec<_> = openings.iter().map(|opening| runs(ir, opening)).collect();
        let mut sizes: indexmap::IndexMap<&[Slot], usize> = indexmap::IndexMap::new();
        all.iter().flatten().for_each(|(slots, guards)| *sizes.entry(slots).or_default() += guards.len());
        sizes.retain(|_, size| *size >= MIN_GROUP_SIZE && self.program.settings.caches);
        let group = |slots: &&[Slot]| {
            let inputs: Vec<Input> =
                slots.iter().map(|&slot| Input { slot, path: SmallVec::new() }).collect();
            let (key, cache) = self.keyed_cache(&inputs);
            Group { runs: Vec::new(), key, cache, masks: vec![(0, 0); openings.len().div_ceil(64)] }
        };
        let mut sieve = Sieve {
            groups: sizes.keys().map(group).collect(),
            members: openings.len(),
            covered: vec![0; openings.len()],
        };
        for (member, runs) in all.iter().enumerate() {
            let grouped =
                runs.iter().map_while(|(slots, guards)| Some((sizes.get_index_of(&slots[..])?, guards)));
            for (place, (group, guards)) in grouped.enumerate() {
                sieve.covered[member] += guards.len();
                let guards = guards.iter().map(|&guard| (self.cached_code(guard), guard)).collect();
                let (group, bit) = (&mut sieve.groups[group], 1 << (member % 64));
                group.runs.push(Run {
                    member,
                    is_first: place == 0,
                    lazy_slots: openings[member].lazy_slots.clone(),
                    guards,
                });
                group.masks[member / 64].0 |= bit;
                group.masks[member / 64].1 |= if place == 0 { bit } else { 0 };
            }
        }
        sieve.groups.retain(|group| !group.runs.is_empty());
        sieve
    }
}

impl Sieve {
    /// Calls `each` for the members that may hold in the current state, in order, and says of
    /// each whether its covered guards are still in doubt. Ends early, and says so, if `each` does.
    #[inline(always)]
    pub(super) fn sift(
        &self,
        machine: &mut Machine,
        mut each: impl FnMut(&mut Machine, usize, bool) -> Outcome<bool>,
    ) -> Outcome<bool> {
        for word in 0..self.members.div_ceil(64) {
            let (mut failed, mut failed_first, mut doubtful) = (0, 0, 0);
            for group in &self.groups {
                let (members, firsts) = group.masks[word];
                let start = if members == 0 { None } else { group.verdicts(machine) };
                let (fails, doubts) =
                    start.map_or((0, members), |start| machine.generated.verdicts[start as usize + word]);
                (failed, failed_first, doubtful) =
                    (failed | fails, failed_first | fails & firsts, doubtful | doubts);
            }
            // A guard in doubt may raise an error before the one that fails is reached.
            let exists = u64::MAX >> (64 - (self.members - 64 * word).min(64));
            let mut open = (!failed | doubtful) & !failed_first & exists;
            while open != 0 {
                let bit = open.trailing_zeros() as usize;
                open &= open - 1;
                if each(machine, 64 * word + bit, doubtful >> bit & 1 == 1)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

impl Group {
    /// Where the machine has the members that fail here and those that are in doubt.
    #[inline(always)]
    fn verdicts(&self, machine: &mut Machine) -> Option<u32> {
        let key = if self.cache.is_asleep() { None } else { self.key.read(machine) }?;
        let start = self
            .cache
            .get(&key)
            .or_else(|| self.cache.fill(key, || Ok::<_, ()>(self.evaluate(machine))).ok());
        start.map(Value::bits)
    }

    fn evaluate(&self, machine: &mut Machine) -> Value {
        let start = machine.generated.verdicts.len();
        machine.generated.verdicts.resize(start + self.masks.len(), (0, 0));
        for run in &self.runs {
            run.lazy_slots.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
            let all_hold = |machine: &mut Machine| {
                run.guards.iter().try_fold(true, |all, (code, node)| Ok(all && code.test(machine, *node)?))
            };
            let holds = machine.attempt(if run.is_first { u64::MAX } else { SPECULATIVE_FUEL }, all_hold);
            let (fails, doubts) = &mut machine.generated.verdicts[start + run.member / 64];
            *fails |= u64::from(holds == Some(false)) << (run.member % 64);
            *doubts |= u64::from(holds.is_none()) << (run.member % 64);
        }
        Value::from_bits(start as u32)
    }
}
