//! What a node reads. Folding, caching and the skipping of invariants all rest on these sets.

use std::borrow::Cow;

use itertools::Itertools;
use smallvec::SmallVec;

use super::{Effect, Ir, Node, RoutineId, Slot, SlotKind, SlotSet};
use crate::Value;

/// A slot, or the part of its value at a constant path, such as `log[s1].term`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InputPath {
    pub(crate) slot: Slot,
    pub(crate) path: SmallVec<[Value; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct InputId(u32);

/// A sorted set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Inputs(SmallVec<[InputId; 4]>);

/// Past this many inputs, paths are forgotten.
const MAX_PATHS: usize = 48;
const MAX_PATH_LENGTH: usize = 16;

impl Inputs {
    pub(crate) fn of(input: InputId) -> Inputs {
        Inputs(SmallVec::from_slice(&[input]))
    }

    pub(crate) fn union<'a>(sets: impl IntoIterator<Item = &'a Inputs>) -> Inputs {
        let mut all = Inputs::default();
        for set in sets.into_iter().filter(|set| !set.is_empty()) {
            if all.is_empty() {
                all.0.extend_from_slice(&set.0);
            } else if all != *set {
                all.0 = all.0.iter().merge(&set.0).dedup().copied().collect();
            }
        }
        all
    }

    /// Whether there are so many that each is a whole slot.
    pub(crate) fn is_many(&self) -> bool {
        self.0.len() > MAX_PATHS
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromIterator<InputId> for Inputs {
    fn from_iter<I: IntoIterator<Item = InputId>>(ids: I) -> Inputs {
        let mut ids: SmallVec<[InputId; 4]> = ids.into_iter().collect();
        ids.sort_unstable();
        ids.dedup();
        Inputs(ids)
    }
}

impl Ir {
    fn input(&self, id: InputId) -> &InputPath {
        &self.inputs[id.0 as usize]
    }

    /// The input that a node merely reads.
    pub(crate) fn input_of(&self, node: &Node) -> Option<&InputPath> {
        node.as_input.map(|id| self.input(id))
    }

    /// The domain of the input that a node's only operand reads, if the node depends on no more.
    pub(crate) fn measured_input(&self, node: &Node) -> Option<InputPath> {
        let (&[operand], &[input]) = (&node.operands[..], &node.inputs.0[..]) else { return None };
        self[operand].as_input.filter(|&whole| whole != input).map(|_| self.input(input).clone())
    }

    fn add_input(&mut self, input: InputPath) -> InputId {
        let is_of_routine = matches!(self[input.slot], SlotKind::Captures(_));
        let (index, is_new) = self.inputs.insert_full(input);
        self.is_of_routine.extend(is_new.then_some(is_of_routine));
        InputId(index as u32)
    }

    pub(crate) fn whole(&mut self, slot: Slot) -> InputId {
        self.add_input(InputPath { slot, path: SmallVec::new() })
    }

    pub(crate) fn part_of(&mut self, whole: InputId, key: Value) -> Option<InputId> {
        let mut part = self.input(whole).clone();
        part.path.push(key);
        (part.path.len() <= MAX_PATH_LENGTH).then(|| self.add_input(part))
    }

    /// Removes the slots in `bound`, and fills in what finished routines read.
    pub(crate) fn settle(&mut self, inputs: Inputs, bound: &[Slot]) -> Inputs {
        let mut inputs = self.resolve(&inputs).unwrap_or(inputs);
        if !bound.is_empty() {
            inputs.0.retain(|id| !bound.contains(&self.input(*id).slot));
        }
        if !inputs.is_many() || inputs.0.iter().all(|&id| self.input(id).path.is_empty()) {
            return inputs;
        }
        inputs.0.iter().map(|&id| self.whole(self.input(id).slot)).collect()
    }

    #[inline]
    fn resolved<'i>(&self, inputs: &'i Inputs) -> Cow<'i, Inputs> {
        self.resolve(inputs).map_or(Cow::Borrowed(inputs), Cow::Owned)
    }

    /// The inputs with what finished routines read, if they name any such routine.
    #[inline]
    fn resolve(&self, inputs: &Inputs) -> Option<Inputs> {
        let is_finished =
            |&id: &InputId| self.is_of_routine[id.0 as usize] && self.finished_routine(id).is_some();
        inputs.0.iter().any(is_finished).then(|| self.with_captures(inputs))
    }

    fn finished_routine(&self, id: InputId) -> Option<RoutineId> {
        match self[self.input(id).slot] {
            SlotKind::Captures(routine) if self[routine].body.is_some() => Some(routine),
            _ => None,
        }
    }

    #[cold]
    fn with_captures(&self, inputs: &Inputs) -> Inputs {
        let (mut pending, mut plain) = (inputs.0.to_vec(), Vec::new());
        let mut visited: Vec<RoutineId> = Vec::new();
        while let Some(id) = pending.pop() {
            match self.finished_routine(id) {
                Some(routine) if visited.contains(&routine) => {}
                Some(routine) => {
                    visited.push(routine);
                    pending.extend(&self[routine].captures.0);
                }
                None => plain.push(id),
            }
        }
        plain.into_iter().collect()
    }

    pub(crate) fn slots_read(&self, inputs: &Inputs) -> SlotSet {
        self.resolved(inputs).0.iter().map(|&id| self.input(id).slot).collect()
    }

    /// The inputs, less those that are part of another.
    pub(crate) fn paths_read(&self, inputs: &Inputs) -> Vec<InputPath> {
        let resolved = self.resolved(inputs);
        let all = || resolved.0.iter().map(|&id| self.input(id));
        let within = |part: &InputPath, whole: &InputPath| {
            part.slot == whole.slot
                && part.path.len() > whole.path.len()
                && part.path.starts_with(&whole.path)
        };
        all().filter(|part| !all().any(|whole| within(part, whole))).cloned().collect()
    }

    pub(crate) fn reads(&self, inputs: &Inputs, test: impl Fn(&SlotKind) -> bool) -> bool {
        self.resolved(inputs).0.iter().any(|&id| test(&self[self.input(id).slot]))
    }

    pub(crate) fn reads_slot(&self, inputs: &Inputs, slot: Slot) -> bool {
        self.resolved(inputs).0.iter().any(|&id| self.input(id).slot == slot)
    }

    pub(crate) fn has_effect(&self, inputs: &Inputs, effects: &[Effect]) -> bool {
        self.reads(inputs, |kind| matches!(kind, SlotKind::Effect(effect) if effects.contains(effect)))
    }

    /// Whether the same values in the same slots always give the same result.
    pub(crate) fn is_pure(&self, inputs: &Inputs) -> bool {
        !self.reads(inputs, |kind| matches!(kind, SlotKind::Effect(_) | SlotKind::Captures(_)))
    }
}
