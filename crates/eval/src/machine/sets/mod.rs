//! Sets and functions that are described instead of listed.
//!
//! `SUBSET S`, `[S -> T]` and similar sets are first a symbolic value, which answers membership by its
//! structure. It is listed when it is stored. A small one is also listed when it is compared or iterated.

mod choices;
mod combinations;
mod comparison;
mod elements;
mod listing;
mod membership;
mod stream;

pub(crate) use self::choices::NumberedChoice;
pub(super) use self::combinations::binomial;
pub(super) use self::elements::Elements;
pub(super) use self::membership::MAX_OPERATIONS;
use super::Machine;
use crate::value::EvalResult;

/// The operations on symbolic values. It borrows the whole machine, since a filter or a symbolic
/// function holds an expression that must be evaluated.
pub(super) struct SymbolicSets<'m> {
    machine: &'m mut Machine,
}

impl<'m> SymbolicSets<'m> {
    #[inline]
    pub(super) fn new(machine: &'m mut Machine) -> SymbolicSets<'m> {
        SymbolicSets { machine }
    }

    /// As [`Machine::attempt`].
    fn attempt<T>(
        &mut self,
        fuel: u64,
        evaluate: impl FnOnce(&mut SymbolicSets<'_>) -> EvalResult<T>,
    ) -> Option<T> {
        self.machine.attempt(fuel, |machine| evaluate(&mut machine.sets()))
    }
}
