//! Handling a fault: noting where it arose, putting it aside, and turning it into an error.

use super::Machine;
use super::explain::culprit;
use crate::EvalError;
use crate::ir::{NodeId, NodeOrAct};
use crate::value::{EvalFault, EvalResult, FaultReport, Value};

/// Where the pending fault arose, and the calls that it has left since.
#[derive(Clone, Default)]
pub(super) struct FaultTrace {
    origin: Option<NodeOrAct>,
    slots: Vec<Value>,
    /// Innermost first.
    callers: Vec<NodeOrAct>,
    /// The fault will be discarded, so nothing is recorded.
    pub(super) is_muted: bool,
}

/// A fault that has been put aside.
#[derive(Clone)]
pub(super) struct SuspendedFault(FaultReport, FaultTrace);

impl SuspendedFault {
    pub(super) fn into_message(self) -> String {
        self.0.message
    }
}

impl Machine {
    /// Blames `origin` for the outcome's fault, unless something inside it is to blame.
    #[inline]
    pub(super) fn at<T>(&mut self, origin: impl Into<NodeOrAct>, outcome: EvalResult<T>) -> EvalResult<T> {
        outcome.map_err(|fault| self.blame(origin.into(), fault))
    }

    #[cold]
    pub(super) fn blame(&mut self, origin: NodeOrAct, fault: EvalFault) -> EvalFault {
        if self.fault_trace.origin.is_none() && !self.fault_trace.is_muted {
            self.fault_trace.origin = Some(origin);
            self.fault_trace.slots.clone_from(&self.state.slots);
        }
        fault
    }

    /// Notes that the fault has come out of a call or a shared definition.
    #[cold]
    pub(super) fn leave(&mut self, caller: NodeOrAct, fault: EvalFault) -> EvalFault {
        if self.fault_trace.origin.is_some() {
            self.fault_trace.callers.push(caller);
        }
        self.blame(caller, fault)
    }

    /// Takes the fault, and cuts the stack back to `base`.
    pub(super) fn suspend(&mut self, fault: EvalFault, base: usize) -> SuspendedFault {
        self.heap.stack.truncate(base);
        self.calls.is_fatal = false;
        let fresh = FaultTrace { is_muted: self.fault_trace.is_muted, ..FaultTrace::default() };
        SuspendedFault(self.heap.take_fault(fault), std::mem::replace(&mut self.fault_trace, fresh))
    }

    pub(super) fn resume(&mut self, SuspendedFault(report, fault_trace): SuspendedFault) -> EvalFault {
        self.fault_trace = fault_trace;
        self.heap.raise(report)
    }

    pub(super) fn discard(&mut self, fault: EvalFault, base: usize) {
        self.suspend(fault, base);
    }

    pub(super) fn error(&mut self, fault: EvalFault) -> EvalError {
        let SuspendedFault(FaultReport { kind, message }, fault_trace) = self.suspend(fault, 0);
        let culprit = fault_trace.origin.map(|origin| {
            let slots = std::mem::replace(&mut self.state.slots, fault_trace.slots);
            self.fit_slots();
            self.state.epoch += 1;
            let culprit = culprit(self, origin, &fault_trace.callers);
            self.state.slots = slots;
            self.fit_slots();
            self.state.epoch += 1;
            culprit
        });
        EvalError { kind, message, culprit }
    }

    /// Evaluates something whose failure is of no interest, for at most `fuel` steps.
    #[inline]
    pub(super) fn attempt<T>(
        &mut self,
        fuel: u64,
        evaluate: impl FnOnce(&mut Machine) -> EvalResult<T>,
    ) -> Option<T> {
        let outer = (self.fuel, std::mem::replace(&mut self.fault_trace.is_muted, true));
        let base = self.heap.stack.len();
        self.fuel = fuel.min(self.fuel);
        let result = evaluate(self).map_err(|fault| self.discard(fault, base)).ok();
        (self.fuel, self.fault_trace.is_muted) = outer;
        result
    }

    #[cold]
    pub(super) fn not_boolean(&mut self, node: NodeId, value: Value) -> EvalFault {
        self.blame(node.into(), self.heap.expected("TRUE or FALSE", value))
    }
}
