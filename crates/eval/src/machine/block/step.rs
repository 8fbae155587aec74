//! A link in the chain of an action: it calls the next link once for each way in which it holds,
//! with the lanes in which it holds that way.

use std::rc::Rc;

use super::slot::SlotColumn;
use crate::ir::Slot;
use crate::machine::Machine;
use crate::machine::lanes::Lanes;
use crate::value::Outcome;

/// What happens at the end of a chain. Like every step, it returns the lanes that stop looking.
pub(super) type Then<'a> = &'a dyn Fn(&mut Machine, Lanes) -> Outcome<Lanes>;

type Link = Rc<dyn Fn(&mut Machine, Lanes, Then<'_>) -> Outcome<Lanes>>;

/// A variable of the next state.
#[derive(Clone)]
pub(super) struct Output {
    pub(super) variable: usize,
    pub(super) slot: Slot,
    pub(super) values: Rc<SlotColumn>,
}

/// A step leaves the slots that it assigns as it found them.
#[derive(Clone, Default)]
pub(super) enum Step {
    Link(Link),
    /// Takes the next states as successors. They differ from the current ones in these at most.
    Emit(Rc<[Output]>),
    #[default]
    End,
}

impl Step {
    pub(super) fn new(run: impl Fn(&mut Machine, Lanes, Then<'_>) -> Outcome<Lanes> + 'static) -> Step {
        Step::Link(Rc::new(run))
    }

    /// A step that keeps these variables and then is this one, if that needs no work.
    pub(super) fn keeping(&self, kept: &[(Slot, Slot)]) -> Option<Step> {
        let Step::Emit(outputs) = self else { return None };
        let others = outputs.iter().filter(|output| kept.iter().all(|pair| pair.0 != output.slot));
        Some(Step::Emit(others.cloned().collect()))
    }

    #[inline(always)]
    pub(super) fn run(&self, machine: &mut Machine, lanes: Lanes, then: Then<'_>) -> Outcome<Lanes> {
        match self {
            _ if lanes.is_empty() => Ok(lanes),
            Step::Link(run) => machine.mind_stack().and_then(|()| run(machine, lanes, then)),
            Step::Emit(outputs) => machine.stage(lanes, outputs).map(|()| Lanes::NONE),
            Step::End => then(machine, lanes),
        }
    }
}
