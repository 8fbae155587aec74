//! An action that is ready to run for a block.
//!
//! It is a chain of closures. Each one calls the next once for each way in which its part holds, and
//! passes the lanes in which it holds that way.

use std::rc::Rc;

use super::limits::check_stack;
use super::staging::{NextVariable, stage_successors};
use crate::ir::Slot;
use crate::machine::Machine;
use crate::machine::lanes::Lanes;
use crate::value::EvalResult;

/// What happens at the end of a chain. Like every step, it returns the lanes that stop looking.
pub(super) type BlockContinuation<'a> = &'a dyn Fn(&mut Machine, Lanes) -> EvalResult<Lanes>;

type BlockActionFn = Rc<dyn Fn(&mut Machine, Lanes, BlockContinuation<'_>) -> EvalResult<Lanes>>;

/// A step leaves the slots that it assigns as it found them.
#[derive(Clone, Default)]
pub(super) enum BlockActionCode {
    Link(BlockActionFn),
    /// Takes the next states as successors. They differ from the current ones in these at most.
    Emit(Rc<[NextVariable]>),
    #[default]
    End,
}

impl BlockActionCode {
    pub(super) fn new(
        run: impl Fn(&mut Machine, Lanes, BlockContinuation<'_>) -> EvalResult<Lanes> + 'static,
    ) -> BlockActionCode {
        BlockActionCode::Link(Rc::new(run))
    }

    /// A step that keeps these variables and then is this one, if that needs no work.
    pub(super) fn keeping(&self, kept: &[(Slot, Slot)]) -> Option<BlockActionCode> {
        let BlockActionCode::Emit(outputs) = self else { return None };
        let others = outputs.iter().filter(|output| kept.iter().all(|pair| pair.0 != output.slot));
        Some(BlockActionCode::Emit(others.cloned().collect()))
    }

    #[inline(always)]
    pub(super) fn run(
        &self,
        machine: &mut Machine,
        lanes: Lanes,
        then: BlockContinuation<'_>,
    ) -> EvalResult<Lanes> {
        match self {
            _ if lanes.is_empty() => Ok(lanes),
            BlockActionCode::Link(run) => check_stack(machine).and_then(|()| run(machine, lanes, then)),
            BlockActionCode::Emit(outputs) => stage_successors(machine, lanes, outputs).map(|()| Lanes::NONE),
            BlockActionCode::End => then(machine, lanes),
        }
    }
}
