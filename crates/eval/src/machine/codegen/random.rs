//! The code of actions whose branches are tried in a random order, until one gives a state.

use rand::Rng;
use smallvec::SmallVec;

use super::step::{Step, Then};
use crate::Value;
use crate::ir::{ActId, ActKind, Slot};
use crate::machine::Machine;
use crate::plan::Context;
use crate::value::{Outcome, Shape, Tag};

/// A set up to this size is shuffled. Of a larger one, this many elements are drawn before all
/// are tried in order.
const MAX_DRAWS: u64 = 4096;

/// The end of an action that stops at its first state.
pub(super) fn first_only() -> Step {
    Step::new(|machine, then| then(machine).map(|_| true))
}

impl Machine {
    /// The step of an action, if it is one that branches.
    pub(super) fn random_step(&mut self, id: ActId, context: &Context, next: &Step) -> Option<Step> {
        Some(match self.program.ir[id].kind.clone() {
            ActKind::Any(parts) => {
                let branches: Vec<Step> =
                    parts.iter().map(|&part| self.step(part, context, next.clone())).collect();
                Step::new(move |machine, then| {
                    machine.shuffled(branches.len(), |machine, index| branches[index].run(machine, then))
                })
            }
            ActKind::Exists(slot, set, body) => {
                let (set, body) = (self.cached_code(set), self.step(body, context, next.clone()));
                Step::new(move |machine, then| {
                    let set = set.run(machine)?;
                    machine.try_elements(id, set, slot, &body, then)
                })
            }
            ActKind::AssignIn(slot, set) => {
                let (set, next) = (self.cached_code(set), next.clone());
                Step::new(move |machine, then| match (set.run(machine)?, machine.slot(slot)) {
                    (set, Value::UNSET) => {
                        let stop = machine.try_elements(id, set, slot, &next, then);
                        machine.set_slot(slot, Value::UNSET);
                        stop
                    }
                    (set, assigned) => {
                        let holds = machine.contains(set, assigned);
                        Ok(machine.at(id, holds)? && next.run(machine, then)?)
                    }
                })
            }
            _ => return None,
        })
    }

    /// Tries the numbers below `count` in a random order, until `attempt` says to stop.
    fn shuffled(
        &mut self,
        count: usize,
        mut attempt: impl FnMut(&mut Machine, usize) -> Outcome<bool>,
    ) -> Outcome<bool> {
        let mut untried: SmallVec<[usize; 16]> = (0..count).collect();
        while !untried.is_empty() {
            let index = untried.swap_remove(self.host.random.random_range(0..untried.len()));
            if attempt(self, index)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn try_elements(
        &mut self,
        id: ActId,
        set: Value,
        slot: Slot,
        body: &Step,
        then: Then<'_>,
    ) -> Outcome<bool> {
        let attempt = |machine: &mut Machine, element: Value| {
            machine.set_slot(slot, element);
            body.run(machine, then)
        };
        let size = self.size(set);
        if let Some(size @ ..=MAX_DRAWS) = self.at(id, size)? {
            return self.shuffled(size as usize, |machine, index| {
                let element = machine.element_at(set, index as u64);
                let element = machine.at(id, element)?;
                attempt(machine, element)
            });
        }
        for _ in 0..MAX_DRAWS {
            let element = self.draw_element(set);
            if let Some(element) = self.at(id, element)?
                && attempt(self, element)?
            {
                return Ok(true);
            }
        }
        let elements = self.elements(set);
        let mut elements = self.at(id, elements)?;
        while let Some(element) = elements.next(self).map_err(|fault| self.blame(id.into(), fault))? {
            if attempt(self, element)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A random element, built from random parts so that the set need not be listed. Nothing if
    /// the set is empty or infinite, or if a filter has rejected the draw.
    fn draw_element(&mut self, set: Value) -> Outcome<Option<Value>> {
        let shape = self.as_set(set)?.is(Tag::Symbolic).then(|| self.heap.shape(set));
        match shape {
            Some(Shape::PowerSet) => {
                let Some(whole) = self.listing(self.heap.part(set, 0))? else { return Ok(None) };
                let mut elements = self.heap.parts(whole).to_vec();
                elements.retain(|_| self.host.random.random());
                self.heap.set(elements).map(Some)
            }
            Some(shape @ (Shape::Functions | Shape::Product)) => {
                let Some(domain) = self.listing(self.heap.part(set, 0))? else { return Ok(None) };
                let mut pairs = Vec::new();
                for key in 0..self.heap.len(domain) {
                    let range = self.heap.part(set, if shape == Shape::Product { key + 1 } else { 1 });
                    let Some(value) = self.draw_element(range)? else { return Ok(None) };
                    pairs.push((self.heap.part(domain, key), value));
                }
                self.heap.function(pairs).map(Some)
            }
            _ => match (self.size(set)?, shape) {
                (Some(size @ 1..), _) => {
                    let number = self.host.random.random_range(0..size);
                    self.element_at(set, number).map(Some)
                }
                (None, Some(Shape::Filter | Shape::Difference | Shape::Intersection)) => {
                    let Some(element) = self.draw_element(self.heap.part(set, 0))? else { return Ok(None) };
                    Ok(self.contains(set, element)?.then_some(element))
                }
                _ => Ok(None),
            },
        }
    }
}
