//! A link in the chain of an action: it calls the next link once for each way in which it holds.

use std::rc::Rc;

use crate::Value;
use crate::ir::Slot;
use crate::machine::Machine;
use crate::value::Outcome;

/// What happens at the end of a chain. Like every step, it says whether to stop looking.
pub(in crate::machine) type Then<'a> = &'a dyn Fn(&mut Machine) -> Outcome<bool>;

type Link = Rc<dyn Fn(&mut Machine, Then<'_>) -> Outcome<bool>>;

/// A step leaves the slots that it assigns as it found them.
#[derive(Clone, Default)]
pub(in crate::machine) enum Step {
    Link(Link),
    /// Takes the next state as a successor. It differs from the current one in these slots at most.
    Emit(Rc<[Slot]>),
    #[default]
    End,
}

impl Step {
    pub(super) fn new(run: impl Fn(&mut Machine, Then<'_>) -> Outcome<bool> + 'static) -> Step {
        Step::Link(Rc::new(run))
    }

    /// A step that keeps these variables and then is this one, if that needs no work.
    pub(super) fn keeping(&self, kept: &[(Slot, Slot)]) -> Option<Step> {
        let Step::Emit(slots) = self else { return None };
        Some(Step::Emit(
            slots.iter().copied().filter(|slot| kept.iter().all(|pair| pair.0 != *slot)).collect(),
        ))
    }

    pub(super) fn after_unsetting(self, slots: &[Slot]) -> Step {
        if slots.is_empty() {
            return self;
        }
        let slots = slots.to_vec();
        Step::new(move |machine, then| {
            slots.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
            self.run(machine, then)
        })
    }

    #[inline(always)]
    pub(in crate::machine) fn run(&self, machine: &mut Machine, then: Then<'_>) -> Outcome<bool> {
        match self {
            Step::Link(run) => run(machine, then),
            Step::Emit(slots) => machine.emit_from(slots),
            Step::End => then(machine),
        }
    }

    /// Runs with `slot` assigned.
    #[inline(always)]
    pub(super) fn run_with(
        &self,
        machine: &mut Machine,
        slot: Slot,
        value: Value,
        then: Then<'_>,
    ) -> Outcome<bool> {
        machine.set_slot(slot, value);
        let stop = self.run(machine, then);
        machine.set_slot(slot, Value::UNSET);
        stop
    }
}
