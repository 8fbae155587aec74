//! Generating the initial states, and the successors of one state.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::Machine;
use super::block::initial_block;
use super::codegen::{NextStateCode, compiled_actions};
use super::state::BehaviorPoint;
use super::successors::Successors;
use super::terms::FingerprintTerms;
use super::terms::UnstorableVariable;
use crate::ir::{Effect, NodeOrAct, Slot};
use crate::value::{EvalFault, EvalResult, FaultReport, Value};
use crate::{EvalError, EvalErrorKind};

impl Machine {
    /// Appends the successors of `point` by all actions. After an error, those before it are there.
    #[inline]
    pub fn expand(&mut self, point: BehaviorPoint<'_>, out: &mut Successors) -> Result<(), EvalError> {
        self.expand_by(0..self.program.actions.len(), point, out)
    }

    /// As [`Machine::expand`], for some of the actions.
    pub fn expand_by(
        &mut self,
        actions: Range<usize>,
        point: BehaviorPoint<'_>,
        out: &mut Successors,
    ) -> Result<(), EvalError> {
        let compiled = self.begin_expanding(point);
        let first = out.len();
        std::mem::swap(&mut self.state.out, out);
        let outcome = compiled.run(self, actions, &Machine::emit);
        std::mem::swap(&mut self.state.out, out);
        let outcome = outcome.map_err(|fault| self.action_error(fault, Some(out.running_action())));
        self.apply_view(out, first, point.level + 1).and(outcome)
    }

    #[inline]
    pub(super) fn begin_expanding(&mut self, point: BehaviorPoint<'_>) -> Rc<NextStateCode> {
        let layout = self.program.layout;
        self.load(point);
        self.state.split_into_terms(&mut self.heap);
        let compiled = compiled_actions(self);
        if compiled.is_random && self.host.seeds_by_state {
            let fingerprint = self.state_hash();
            self.host.reseed(self.program.settings.seed ^ fingerprint);
        }
        let next = &mut self.state.slots[layout.next()..2 * layout.next()];
        next.fill(Value::UNSET);
        next[layout.level()] = Value::small(point.level as i64 + 1).unwrap_or(Value::UNSET);
        compiled
    }

    /// A hash of the current state that no view changes.
    #[cold]
    fn state_hash(&mut self) -> u64 {
        match self.program.view {
            Some(_) => FingerprintTerms::of_all_variables(&self.program, &mut self.heap, &self.state.slots),
            None => self.state.terms.of_state(&mut self.heap, &self.state.slots),
        }
    }

    /// Takes the next state as a successor.
    pub(super) fn emit(&mut self) -> EvalResult<bool> {
        self.emit_from(&Rc::clone(&self.state.next_slots))
    }

    /// As [`Machine::emit`], if the variables that are not in `slots` keep their values.
    #[inline(never)]
    pub(super) fn emit_from(&mut self, slots: &[Slot]) -> EvalResult<bool> {
        let pushed = self.state.push_successor(&mut self.heap, slots);
        pushed.map(|()| false).map_err(|UnstorableVariable(index)| self.unstorable_fault(index, slots))
    }

    /// Replaces the fingerprints from `first` on with those of the view, if there is one.
    #[inline]
    pub(super) fn apply_view(
        &mut self,
        out: &mut Successors,
        first: usize,
        level: u64,
    ) -> Result<(), EvalError> {
        if !self.state.terms.needs_view() {
            return Ok(());
        }
        for index in first..out.len() {
            let action = (level > 1).then_some(out.action(index));
            let point =
                BehaviorPoint { state: out.state(index, self.program.layout.variables), level, action };
            // The state counts as generated when its view is taken.
            self.host.statistics.generated += 1;
            let fingerprint = self.fingerprint(point);
            self.host.statistics.generated -= 1;
            match fingerprint {
                Ok(fingerprint) => out.fingerprints[index] = fingerprint,
                Err(error) => {
                    out.truncate(index);
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    fn action_error(&mut self, fault: EvalFault, action: Option<usize>) -> EvalError {
        let program = Arc::clone(&self.program);
        let action = action.map(|index| &program.actions[index]);
        if let Some(act) = action.map(|action| action.act).or(program.init.as_ref().map(|init| init.rest)) {
            self.blame(NodeOrAct::Action(act), fault);
        }
        let mut error = self.error(fault);
        if error.kind == EvalErrorKind::Unassigned {
            error.message = match action {
                Some(action) => {
                    format!("The action {} gives no next value to {}.", action.label, error.message)
                }
                None => format!("The initial predicate gives no value to {}.", error.message),
            };
        }
        error
    }

    /// Generates the initial states of some of [`crate::Program::initial_parts`]. Whenever `out`
    /// holds `chunk` states, `take` gets them and says whether to go on. The rest stay in `out`.
    pub fn initial_states(
        &mut self,
        parts: Range<u64>,
        chunk: usize,
        out: &mut Successors,
        take: &mut dyn FnMut(&mut Machine, &mut Successors) -> bool,
    ) -> Result<(), EvalError> {
        let mut rest = parts;
        while !rest.is_empty() {
            let goes_on = match initial_block(self, rest.clone(), chunk, out) {
                Some(count) => {
                    rest.start += count;
                    out.len() < chunk || take(self, out)
                }
                None => {
                    rest.start += 1;
                    self.initial_part(rest.start - 1, chunk, out, take)?
                }
            };
            if !goes_on {
                break;
            }
        }
        Ok(())
    }

    /// As [`Machine::initial_states`], and says whether to go on.
    fn initial_part(
        &mut self,
        part: u64,
        chunk: usize,
        out: &mut Successors,
        take: &mut dyn FnMut(&mut Machine, &mut Successors) -> bool,
    ) -> Result<bool, EvalError> {
        // The states before this one have the fingerprints of their views.
        let unviewed = Cell::new(out.len());
        let take = RefCell::new(take);
        let view_error = RefCell::new(None);
        let emit = |this: &mut Machine| {
            this.emit()?;
            if this.state.out.len() < chunk {
                return Ok(false);
            }
            let (slots, mut out) = (this.state.slots.clone(), std::mem::take(&mut this.state.out));
            *view_error.borrow_mut() = this.apply_view(&mut out, unviewed.get(), 1).err();
            let goes_on = view_error.borrow().is_none() && take.borrow_mut()(this, &mut out);
            // The caller may hold on to the states that it has taken.
            this.heap.pin();
            (this.state.slots, this.state.out) = (slots, out);
            this.fit_slots();
            unviewed.set(this.state.out.len());
            this.state.load_nothing();
            Ok(!goes_on)
        };
        std::mem::swap(&mut self.state.out, out);
        let outcome = self.enumerate_initial(part, &emit);
        std::mem::swap(&mut self.state.out, out);
        let outcome = outcome.map_err(|fault| self.action_error(fault, None));
        view_error
            .take()
            .map_or_else(|| self.apply_view(out, unviewed.get(), 1), Err)
            .and(outcome.map(|stopped| !stopped))
    }

    /// Says whether `emit` has stopped it.
    fn enumerate_initial(
        &mut self,
        part: u64,
        emit: &dyn Fn(&mut Machine) -> EvalResult<bool>,
    ) -> EvalResult<bool> {
        let program = Arc::clone(&self.program);
        let (layout, Some(init)) = (program.layout, &program.init) else { return Ok(false) };
        let rest = self.generator().compiled_init();
        self.state.load_nothing();
        self.state.slots[layout.next()..2 * layout.next()].fill(Value::UNSET);
        self.state.slots[layout.next() + layout.level()] = Value::ZERO;
        self.state.begin_action(0, init.record);
        if self.host.seeds_by_state && program.ir.has_effect(&program.ir[init.rest].inputs, &[Effect::Random])
        {
            self.host.reseed(program.settings.seed ^ part);
        }
        let mut number = part;
        for &(slot, set, size) in init.choices.iter().rev() {
            let element = self.element_at(set, number % size)?;
            self.set_slot(slot, element);
            number /= size;
        }
        rest.run(self, emit)
    }

    #[cold]
    pub(super) fn unstorable_fault(&self, index: usize, slots: &[Slot]) -> EvalFault {
        let (variables, next) = (&self.program.variables, self.program.layout.next());
        if self.state.slots[next + index] != Value::UNSET {
            let (name, value) = (&variables[index].name, self.heap.show(self.state.slots[next + index]));
            return self.heap.fail(format!(
                "{name} cannot have the value {value}, which is infinite or too large to list. {}",
                self.heap.size_limit()
            ));
        }
        let unset = slots.iter().filter(|&&slot| self.slot(slot) == Value::UNSET);
        let message = unset.map(|slot| &variables[slot.0 as usize - next].name).join(", ");
        self.heap.raise(FaultReport { kind: EvalErrorKind::Unassigned, message })
    }

    /// As [`Machine::expand`], but `take` is called after each successor and says whether to go on.
    /// [`super::Host::interleaves`] must be set.
    pub fn expand_interleaved(
        &mut self,
        point: BehaviorPoint<'_>,
        out: &mut Successors,
        take: &mut dyn FnMut(&mut Machine, &mut Successors) -> bool,
    ) -> Result<(), EvalError> {
        debug_assert!(self.host.interleaves);
        let compiled = self.begin_expanding(point);
        let (take, view_error) = (RefCell::new(take), RefCell::new(None));
        let emit = |this: &mut Machine| {
            this.emit()?;
            let (slots, mut out) = (this.state.slots.clone(), std::mem::take(&mut this.state.out));
            let last = out.len() - 1;
            *view_error.borrow_mut() = this.apply_view(&mut out, last, point.level + 1).err();
            // A replay runs the action alone, so `take` must not use up the action's random numbers.
            let action_random = compiled.is_random.then(|| this.host.random.clone());
            if action_random.is_some() {
                this.host.reseed(!this.program.settings.seed ^ out.fingerprints[last]);
            }
            let goes_on = view_error.borrow().is_none() && take.borrow_mut()(this, &mut out);
            if let Some(random) = action_random {
                this.host.random = random;
            }
            this.heap.pin();
            (this.state.slots, this.state.out) = (slots, out);
            this.fit_slots();
            // What was kept for the states that `take` has loaded does not hold for this one.
            this.state.epoch += 1;
            this.state.split_into_terms(&mut this.heap);
            Ok(!goes_on)
        };
        std::mem::swap(&mut self.state.out, out);
        let outcome = compiled.run(self, 0..self.program.actions.len(), &emit);
        std::mem::swap(&mut self.state.out, out);
        outcome.map_err(|fault| self.action_error(fault, Some(out.running_action())))?;
        view_error.take().map_or(Ok(()), Err)
    }
}
