//! Ruling out most members of a list of actions or predicates at once.
//!
//! Nearly all members start with guards that read one or two variables. Guards that read the same
//! variables form a group, across the whole list. For each value of those variables, the group caches a
//! mask of the members whose guards fail.

use std::rc::Rc;

use smallvec::SmallVec;

use super::CodeGenerator;
use super::memo::KeyReader;
use crate::Value;
use crate::ir::{InputPath, Ir, NodeId, Slot, SlotKind};
use crate::machine::Machine;
use crate::machine::cache::Cache;
use crate::machine::value_code::ValueCode;
use crate::plan::LeadingGuards;
use crate::value::EvalResult;

/// A later guard is evaluated even where an earlier one fails, so it must be cheap, and it is
/// given up after this many steps.
const MAX_SPECULATIVE_COST: u32 = 2000;
const SPECULATIVE_FUEL: u64 = 10_000;

/// Fewer guards than this are not worth a group.
const MIN_GROUP_SIZE: usize = 3;

pub(super) struct GuardIndex {
    groups: Vec<GuardGroup>,
    members: usize,
    /// How many guards of each member are in groups.
    pub(super) covered: Vec<usize>,
}

struct GuardGroup {
    sequences: Vec<GuardSequence>,
    key: KeyReader<2>,
    cache: Rc<Cache<2>>,
    /// For each 64 members, those that have guards here, and those whose first guards are.
    masks: Vec<(u64, u64)>,
}

/// Consecutive guards of one member.
struct GuardSequence {
    member: usize,
    is_first: bool,
    lazy_slots: Vec<Slot>,
    guards: Vec<(ValueCode, NodeId)>,
}

/// The variables that a guard is grouped by.
fn variables(ir: &Ir, guard: NodeId) -> Option<Vec<Slot>> {
    let slots = ir.slots_read(&ir[guard].inputs);
    (slots.len() <= 2 && slots.iter().all(|&slot| matches!(ir[slot], SlotKind::Current | SlotKind::Bound)))
        .then(|| slots.into_iter().collect())
}

/// A member's guards, cut into sequences that read the same variables. It ends at a guard that cannot
/// be grouped.
fn sequences(ir: &Ir, leading_guards: &LeadingGuards) -> Vec<(Vec<Slot>, Vec<NodeId>)> {
    let mut sequences: Vec<(Vec<Slot>, Vec<NodeId>)> = Vec::new();
    for &guard in &leading_guards.guards {
        let Some(slots) = variables(ir, guard) else { break };
        let is_cheap = ir[guard].cost <= MAX_SPECULATIVE_COST;
        match sequences.iter().position(|sequence| sequence.0 == slots) {
            Some(sequence) if sequence + 1 == sequences.len() && (sequence == 0 || is_cheap) => {
                sequences[sequence].1.push(guard)
            }
            None if sequences.is_empty() || is_cheap => sequences.push((slots, vec![guard])),
            _ => break,
        }
    }
    sequences
}

impl CodeGenerator<'_> {
    pub(super) fn guard_index(&mut self, leading: &[LeadingGuards]) -> GuardIndex {
        let ir = &self.program.ir;
        let all: Vec<_> = leading.iter().map(|leading_guards| sequences(ir, leading_guards)).collect();
        let mut sizes: indexmap::IndexMap<&[Slot], usize> = indexmap::IndexMap::new();
        all.iter().flatten().for_each(|(slots, guards)| *sizes.entry(slots).or_default() += guards.len());
        sizes.retain(|_, size| *size >= MIN_GROUP_SIZE && self.program.settings.caches);
        let group = |slots: &&[Slot]| {
            let inputs: Vec<InputPath> =
                slots.iter().map(|&slot| InputPath { slot, path: SmallVec::new() }).collect();
            let (key, cache) = self.keyed_cache(&inputs);
            GuardGroup { sequences: Vec::new(), key, cache, masks: vec![(0, 0); leading.len().div_ceil(64)] }
        };
        let mut guard_index = GuardIndex {
            groups: sizes.keys().map(group).collect(),
            members: leading.len(),
            covered: vec![0; leading.len()],
        };
        for (member, sequences) in all.iter().enumerate() {
            let grouped =
                sequences.iter().map_while(|(slots, guards)| Some((sizes.get_index_of(&slots[..])?, guards)));
            for (place, (group, guards)) in grouped.enumerate() {
                guard_index.covered[member] += guards.len();
                let guards = guards.iter().map(|&guard| (self.cached_code(guard), guard)).collect();
                let (group, bit) = (&mut guard_index.groups[group], 1 << (member % 64));
                group.sequences.push(GuardSequence {
                    member,
                    is_first: place == 0,
                    lazy_slots: leading[member].lazy_slots.clone(),
                    guards,
                });
                group.masks[member / 64].0 |= bit;
                group.masks[member / 64].1 |= if place == 0 { bit } else { 0 };
            }
        }
        guard_index.groups.retain(|group| !group.sequences.is_empty());
        guard_index
    }
}

impl GuardIndex {
    /// Calls `each` for the members that may hold in the current state, in order. It also tells `each`
    /// whether the member's covered guards must still be evaluated. Ends early, and returns true, if
    /// `each` returns true.
    #[inline(always)]
    pub(super) fn for_each_candidate(
        &self,
        machine: &mut Machine,
        mut each: impl FnMut(&mut Machine, usize, bool) -> EvalResult<bool>,
    ) -> EvalResult<bool> {
        for word in 0..self.members.div_ceil(64) {
            let (mut failed, mut failed_first, mut uncertain) = (0, 0, 0);
            for group in &self.groups {
                let (members, firsts) = group.masks[word];
                let start = if members == 0 { None } else { group.guard_masks(machine) };
                let (fails, unknown) =
                    start.map_or((0, members), |start| machine.caches.guard_masks[start as usize + word]);
                (failed, failed_first, uncertain) =
                    (failed | fails, failed_first | fails & firsts, uncertain | unknown);
            }
            // A guard whose truth is unknown may raise an error before the failing guard is reached.
            let exists = u64::MAX >> (64 - (self.members - 64 * word).min(64));
            let mut open = (!failed | uncertain) & !failed_first & exists;
            while open != 0 {
                let bit = open.trailing_zeros() as usize;
                open &= open - 1;
                if each(machine, 64 * word + bit, uncertain >> bit & 1 == 1)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

impl GuardGroup {
    /// Where this group's masks for the current state start in `Caches::guard_masks`.
    #[inline(always)]
    fn guard_masks(&self, machine: &mut Machine) -> Option<u32> {
        let key = if self.cache.is_bypassed() { None } else { self.key.read(machine) }?;
        let start = self
            .cache
            .get(&key)
            .or_else(|| self.cache.fill(key, || Ok::<_, ()>(self.evaluate(machine))).ok());
        start.map(Value::bits)
    }

    fn evaluate(&self, machine: &mut Machine) -> Value {
        let start = machine.caches.guard_masks.len();
        machine.caches.guard_masks.resize(start + self.masks.len(), (0, 0));
        for sequence in &self.sequences {
            sequence.lazy_slots.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
            let all_hold = |machine: &mut Machine| {
                sequence
                    .guards
                    .iter()
                    .try_fold(true, |all, (code, node)| Ok(all && code.test(machine, *node)?))
            };
            let holds =
                machine.attempt(if sequence.is_first { u64::MAX } else { SPECULATIVE_FUEL }, all_hold);
            let (fails, unknown) = &mut machine.caches.guard_masks[start + sequence.member / 64];
            *fails |= u64::from(holds == Some(false)) << (sequence.member % 64);
            *unknown |= u64::from(holds.is_none()) << (sequence.member % 64);
        }
        Value::from_bits(start as u32)
    }
}
