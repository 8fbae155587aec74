//! An action that is ready to run for one state.
//!
//! It is a chain of closures. Each one calls the next once for each way in which its part holds.

use std::rc::Rc;

use super::Machine;
use crate::Value;
use crate::ir::Slot;
use crate::value::EvalResult;

/// What happens at the end of a chain. Like every step, it says whether to stop looking.
pub(super) type Continuation<'a> = &'a dyn Fn(&mut Machine) -> EvalResult<bool>;

type ActionFn = Rc<dyn Fn(&mut Machine, Continuation<'_>) -> EvalResult<bool>>;

/// A step leaves the slots that it assigns as it found them.
#[derive(Clone, Default)]
pub(super) enum ActionCode {
    Link(ActionFn),
    /// Takes the next state as a successor. It differs from the current one in these slots at most.
    Emit(Rc<[Slot]>),
    #[default]
    End,
}

impl ActionCode {
    pub(super) fn new(
        run: impl Fn(&mut Machine, Continuation<'_>) -> EvalResult<bool> + 'static,
    ) -> ActionCode {
        ActionCode::Link(Rc::new(run))
    }

    /// A step that keeps these variables and then is this one, if that needs no work.
    pub(super) fn keeping(&self, kept: &[(Slot, Slot)]) -> Option<ActionCode> {
        let ActionCode::Emit(slots) = self else { return None };
        Some(ActionCode::Emit(
            slots.iter().copied().filter(|slot| kept.iter().all(|pair| pair.0 != *slot)).collect(),
        ))
    }

    pub(super) fn after_unsetting(self, slots: &[Slot]) -> ActionCode {
        if slots.is_empty() {
            return self;
        }
        let slots = slots.to_vec();
        ActionCode::new(move |machine, then| {
            slots.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
            self.run(machine, then)
        })
    }

    #[inline(always)]
    pub(super) fn run(&self, machine: &mut Machine, then: Continuation<'_>) -> EvalResult<bool> {
        match self {
            ActionCode::Link(run) => run(machine, then),
            ActionCode::Emit(slots) => machine.emit_from(slots),
            ActionCode::End => then(machine),
        }
    }

    /// Runs with `slot` assigned.
    #[inline(always)]
    pub(super) fn run_with(
        &self,
        machine: &mut Machine,
        slot: Slot,
        value: Value,
        then: Continuation<'_>,
    ) -> EvalResult<bool> {
        machine.set_slot(slot, value);
        let stop = self.run(machine, then);
        machine.set_slot(slot, Value::UNSET);
        stop
    }
}
