//! Initial states and the successors of a state.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::codegen::Actions;
use super::{Machine, Point};
use crate::ir::{Body, Effect, Slot};
use crate::value::{Fault, Outcome, Value};
use crate::{EvalError, EvalErrorKind};

/// The variables in which a state differs from its predecessor. From the 64th on they share a bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Changes(pub(super) u64);

impl Changes {
    pub const ALL: Changes = Changes(u64::MAX);
    pub const NONE: Changes = Changes(0);

    #[inline]
    pub fn between(old: &[Value], new: &[Value]) -> Changes {
        let pairs = old.iter().zip(new).enumerate();
        Changes(pairs.fold(0, |bits, (index, (old, new))| bits | u64::from(old != new) << index.min(63)))
    }

    #[inline]
    pub(super) fn add(&mut self, variable: usize) {
        self.0 |= 1 << variable.min(63);
    }

    #[inline]
    pub fn includes(self, variable: usize) -> bool {
        self.0 >> variable.min(63) & 1 == 1
    }
}

/// States in the order in which they were generated, once for each way to reach them.
#[derive(Clone, Debug, Default)]
pub struct Successors {
    /// The variables of one state after another, in the order in which they were made, and spare room.
    cells: Vec<Value>,
    pub fingerprints: Vec<u64>,
    pub(super) arrivals: Vec<Arrival>,
    /// The action and the length of each run of rows.
    runs: Vec<(u32, u32)>,
    /// The middle states of `\cdot`, which count as generated.
    pub middles: u64,
    action: u32,
}

/// How a successor was reached, and its place among the cells.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arrival {
    pub(super) changes: Changes,
    pub(super) action: u32,
    pub(super) row: u32,
}

impl Successors {
    pub fn len(&self) -> usize {
        self.fingerprints.len()
    }

    pub fn is_empty(&self) -> bool {
        self.fingerprints.is_empty()
    }

    /// The state with this index, if states have `width` variables.
    #[inline]
    pub fn state(&self, index: usize, width: usize) -> &[Value] {
        &self.cells[self.arrivals[index].row as usize * width..][..width]
    }

    /// The action that led to the state with this index; 0 for an initial state.
    #[inline]
    pub fn action(&self, index: usize) -> usize {
        self.arrivals[index].action as usize
    }

    #[inline]
    pub fn changes(&self, index: usize) -> Changes {
        self.arrivals[index].changes
    }

    /// Numbers of states, each with the action that led to them. Together they are all the states.
    pub fn counts_by_action(&self) -> impl Iterator<Item = (usize, u64)> {
        self.runs.iter().map(|&(action, count)| (action as usize, count.into()))
    }

    /// Makes room for `count` states of `width` variables.
    pub fn reserve(&mut self, count: usize, width: usize) {
        self.cells.reserve(count * width);
        self.fingerprints.reserve(count);
        self.arrivals.reserve(count);
    }

    pub fn clear(&mut self) {
        self.fingerprints.clear();
        self.arrivals.clear();
        self.runs.clear();
        self.middles = 0;
    }

    pub(super) fn running_action(&self) -> usize {
        self.action as usize
    }

    /// Forgets all that was made after the first `count` states.
    #[cold]
    pub(super) fn truncate(&mut self, count: usize) {
        self.fingerprints.truncate(count);
        self.arrivals.truncate(count);
        self.runs.clear();
        self.runs.extend(self.arrivals.iter().map(|arrival| (arrival.action, 1)));
    }

    #[inline]
    pub(super) fn note_run(&mut self, action: u32, count: usize) {
        self.runs.push((action, count as u32));
    }

    /// The variables of all the states, if states have `width` of them.
    pub(super) fn values_mut(&mut self, width: usize) -> &mut [Value] {
        self.cells_up_to(self.len() * width)
    }

    #[inline]
    pub(super) fn cells_up_to(&mut self, end: usize) -> &mut [Value] {
        if self.cells.len() < end {
            self.cells.resize(end.next_multiple_of(256), Value::default());
        }
        &mut self.cells[..end]
    }
}

impl Machine {
    /// Appends the successors of `point` by all actions. After an error, those before it are there.
    #[inline]
    pub fn expand(&mut self, point: Point<'_>, out: &mut Successors) -> Result<(), EvalError> {
        self.expand_by(0..self.program.actions.len(), point, out)
    }

    /// As [`Machine::expand`], for some of the actions.
    pub fn expand_by(
        &mut self,
        actions: Range<usize>,
        point: Point<'_>,
        out: &mut Successors,
    ) -> Result<(), EvalError> {
        let compiled = self.begin_expanding(point);
        let first = out.len();
        std::mem::swap(&mut self.out, out);
        let outcome = compiled.run(self, actions, &Machine::emit);
        std::mem::swap(&mut self.out, out);
        let outcome = outcome.map_err(|fault| self.action_error(fault, Some(out.running_action())));
        self.apply_view(out, first, point.level + 1).and(outcome)
    }

    #[inline]
    pub(super) fn begin_expanding(&mut self, point: Point<'_>) -> Rc<Actions> {
        let layout = self.program.layout;
        self.load(point);
        let fingerprint = self.split_into_terms();
        let compiled = self.compiled_actions();
        if compiled.is_random && self.host.seeds_by_state {
            self.host.reseed(self.program.settings.seed ^ fingerprint);
        }
        let next = &mut self.slots[layout.next()..2 * layout.next()];
        next.fill(Value::UNSET);
        next[layout.level()] = Value::small(point.level as i64 + 1).unwrap_or(Value::UNSET);
        compiled
    }

    /// Makes the running action the one with this index.
    #[inline]
    pub(super) fn begin_action(&mut self, index: usize, record: Value) {
        let layout = self.program.layout;
        self.out.action = index as u32;
        self.slots[layout.next() + layout.action()] = record;
    }

    /// Takes the next state as a successor.
    pub(super) fn emit(&mut self) -> Outcome<bool> {
        self.emit_from(&Rc::clone(&self.next_slots))
    }

    /// As [`Machine::emit`], if the variables that are not in `slots` keep their values.
    #[inline(never)]
    pub(super) fn emit_from(&mut self, slots: &[Slot]) -> Outcome<bool> {
        let (fingerprint, changes) = self.append_successor(slots)?;
        let out = &mut self.out;
        out.arrivals.push(Arrival { changes, action: out.action, row: out.len() as u32 });
        out.fingerprints.push(fingerprint);
        out.note_run(out.action, 1);
        Ok(false)
    }

    pub(super) fn count_middle(&mut self) {
        self.out.middles += 1;
        self.host.statistics.generated += 1;
    }

    /// Replaces the fingerprints from `first` on with those of the view, if there is one.
    #[inline]
    pub(super) fn apply_view(
        &mut self,
        out: &mut Successors,
        first: usize,
        level: u64,
    ) -> Result<(), EvalError> {
        if self.program.view.is_none() {
            return Ok(());
        }
        for index in first..out.len() {
            let action = (level > 1).then_some(out.action(index));
            let point = Point { state: out.state(index, self.program.layout.variables), level, action };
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

    pub(super) fn action_error(&mut self, fault: Fault, action: Option<usize>) -> EvalError {
        let program = Arc::clone(&self.program);
        let action = action.map(|index| &program.actions[index]);
        if let Some(act) = action.map(|action| action.act).or(program.init.as_ref().map(|init| init.rest)) {
            self.blame(Body::Action(act), fault);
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
            let goes_on = match self.initial_block(rest.clone(), chunk, out) {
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
            if this.out.len() < chunk {
                return Ok(false);
            }
            let (slots, mut out) = (this.slots.clone(), std::mem::take(&mut this.out));
            *view_error.borrow_mut() = this.apply_view(&mut out, unviewed.get(), 1).err();
            let goes_on = view_error.borrow().is_none() && take.borrow_mut()(this, &mut out);
            // The caller may hold on to the states that it has taken.
            this.heap.pin();
            (this.slots, this.out) = (slots, out);
            unviewed.set(this.out.len());
            this.load_nothing();
            Ok(!goes_on)
        };
        std::mem::swap(&mut self.out, out);
        let outcome = self.enumerate_initial(part, &emit);
        std::mem::swap(&mut self.out, out);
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
        emit: &dyn Fn(&mut Machine) -> Outcome<bool>,
    ) -> Outcome<bool> {
        let program = Arc::clone(&self.program);
        let (layout, Some(init)) = (program.layout, &program.init) else { return Ok(false) };
        let rest = self.compiled_init();
        self.load_nothing();
        self.slots[layout.next()..2 * layout.next()].fill(Value::UNSET);
        self.slots[layout.next() + layout.level()] = Value::ZERO;
        self.begin_action(0, init.record);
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
}
