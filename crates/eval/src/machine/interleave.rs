//! Handing over each state as soon as it is made, in the middle of the action that makes it.
//!
//! The rest of the action then sees what the caller has done with the state: the counts that have
//! grown, and the registers that an invariant has set.

use std::cell::RefCell;

use super::{Machine, Point, Successors};
use crate::EvalError;

impl Machine {
    /// As [`Machine::expand`], but `take` is called after each successor and says whether to go on.
    /// [`super::Host::interleaves`] must be set.
    pub fn expand_interleaved(
        &mut self,
        point: Point<'_>,
        out: &mut Successors,
        take: &mut dyn FnMut(&mut Machine, &mut Successors) -> bool,
    ) -> Result<(), EvalError> {
        debug_assert!(self.host.interleaves);
        let compiled = self.begin_expanding(point);
        let (take, view_error) = (RefCell::new(take), RefCell::new(None));
        let emit = |this: &mut Machine| {
            this.emit()?;
            let (slots, mut out) = (this.slots.clone(), std::mem::take(&mut this.out));
            let last = out.len() - 1;
            *view_error.borrow_mut() = this.apply_view(&mut out, last, point.level + 1).err();
            let goes_on = view_error.borrow().is_none() && take.borrow_mut()(this, &mut out);
            this.heap.pin();
            (this.slots, this.out) = (slots, out);
            this.fit_slots();
            // What was kept for the states that `take` has loaded does not hold for this one.
            this.epoch += 1;
            this.split_into_terms();
            Ok(!goes_on)
        };
        std::mem::swap(&mut self.out, out);
        let outcome = compiled.run(self, 0..self.program.actions.len(), &emit);
        std::mem::swap(&mut self.out, out);
        outcome.map_err(|fault| self.action_error(fault, Some(out.running_action())))?;
        view_error.take().map_or(Ok(()), Err)
    }
}
