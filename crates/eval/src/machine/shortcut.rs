//! Running the shortcuts that [`crate::lower`] gives to quantifiers.

use std::cell::Cell;

use super::Machine;
use crate::value::EvalResult;

/// The code of a shortcut, for one state or for a block.
pub(super) struct ShortcutCode<C> {
    code: C,
    /// It has met a fault, which the written form may not have. It is not tried again.
    has_failed: Cell<bool>,
}

impl<C> ShortcutCode<C> {
    pub(super) fn new(code: C) -> ShortcutCode<C> {
        ShortcutCode { code, has_failed: Cell::new(false) }
    }

    /// What `run` gives, unless the written form must be evaluated instead.
    #[inline]
    pub(super) fn attempt<T>(
        &self,
        machine: &mut Machine,
        run: impl FnOnce(&mut Machine, &C) -> EvalResult<T>,
    ) -> EvalResult<Option<T>> {
        if self.has_failed.get() {
            return Ok(None);
        }
        let base = machine.heap.stack.len();
        match run(machine, &self.code) {
            Err(fault) if machine.fuel > 0 => {
                machine.discard(fault, base);
                self.has_failed.set(true);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }
}
