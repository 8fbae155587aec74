//! An expression that is ready to run for one state.

use std::cell::Cell;
use std::rc::Rc;

use super::Machine;
use crate::Value;
use crate::ir::{NodeId, Slot};
use crate::value::{EvalResult, Tag};

pub(super) type ValueFn = Rc<dyn Fn(&mut Machine) -> EvalResult>;

/// An expression that is ready to run. The simplest ones need no call.
#[derive(Clone)]
pub(super) enum ValueCode {
    Slot(Slot),
    Constant(Value),
    Run(ValueFn),
    /// It runs once for each current state, and the cell keeps the epoch and the value.
    Once(PerStateValue, ValueFn),
}

pub(super) type PerStateValue = Rc<Cell<(u64, Value)>>;

impl ValueCode {
    pub(super) fn new(run: impl Fn(&mut Machine) -> EvalResult + 'static) -> ValueCode {
        ValueCode::Run(Rc::new(run))
    }

    /// The value, which may be symbolic though it could be listed.
    #[inline(always)]
    pub(super) fn run(&self, machine: &mut Machine) -> EvalResult {
        match self {
            ValueCode::Run(run) => run(machine),
            ValueCode::Slot(slot) => Ok(machine.slot(*slot)),
            ValueCode::Constant(value) => Ok(*value),
            ValueCode::Once(kept, run) => match kept.get() {
                (epoch, value) if epoch == machine.state.epoch => Ok(value),
                _ => run(machine).inspect(|&value| kept.set((machine.state.epoch, value))),
            },
        }
    }

    /// The value in normal form.
    #[inline(always)]
    pub(super) fn normal(&self, machine: &mut Machine) -> EvalResult {
        let value = self.run(machine)?;
        machine.normal(value)
    }

    /// The truth of `node`, which this is the code of.
    #[inline(always)]
    pub(super) fn test(&self, machine: &mut Machine, node: NodeId) -> EvalResult<bool> {
        let value = self.run(machine)?;
        if value.is(Tag::Boolean) { Ok(value == Value::TRUE) } else { Err(machine.not_boolean(node, value)) }
    }
}
