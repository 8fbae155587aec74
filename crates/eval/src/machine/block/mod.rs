//! Evaluating for a block of up to 64 states at once.
//!
//! Each operator runs for all the lanes that reach it before the next one starts. That shares the
//! cost of calls and branches among the states, and lets their waits for memory overlap.
//!
//! A lane goes through what the code for one state would evaluate. This code explains nothing: at
//! any fault it gives up the whole block, and the caller takes those states one by one.

mod action;
mod check;
mod code;
mod except;
mod expand;
mod loops;
mod make;
mod memo;
mod replay;
mod rounds;
mod single;
mod slot;
mod staging;
mod step;
mod stride;
mod test;
mod value;

use std::any::Any;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::check::Checks;
use self::code::{Kept, KeptTruth, Test, Values};
use self::expand::Steps;
use self::single::Single;
use self::slot::{Loaded, SlotColumn, Source};
use self::staging::Staging;
use self::stride::Stride;
use super::Machine;
use super::call::with_stack;
use crate::ir::{Class, Input, NodeId, Slot};
use crate::plan::Signature;
use crate::value::{Fault, Outcome};
use crate::{Check, Program, Value};

/// The code may take about this much for each node of the program.
const BYTES_PER_NODE: usize = 512;

/// How far the stack may grow during a block. Its frames are much larger than those for one state.
const STACK_BYTES: usize = 512 << 10;

/// Code that nests more deeply would outgrow that, and dropping it could overflow the stack.
const MAX_HEIGHT: u32 = 4000;

/// A lane may take for ever although an earlier one ends the search, so a block's steps are limited.
const FIRST_FUEL: u64 = 1 << 20;

/// The code for blocks, and its columns. They hold handles, so they are dropped with the heap.
pub(super) struct Blocks {
    is_allowed: bool,
    loaded: Rc<Loaded>,
    slots: FxHashMap<Slot, Rc<SlotColumn>>,
    constants: FxHashMap<Value, Rc<SlotColumn>>,
    sources: FxHashMap<Input, Source>,
    values: FxHashMap<NodeId, Values>,
    tests: FxHashMap<NodeId, Test>,
    cached: FxHashMap<NodeId, Values>,
    /// The caches that expressions with the same signature share.
    shared: FxHashMap<Signature, Rc<dyn Any>>,
    kept: FxHashMap<Class, Rc<Kept>>,
    kept_truths: FxHashMap<Class, Rc<KeptTruth>>,
    singles: FxHashMap<NodeId, Rc<Single>>,
    /// These have code once they are first asked for, unless they need one state at a time.
    actions: Option<Option<Rc<Steps>>>,
    init: Option<Option<Rc<Steps>>>,
    view: Option<Values>,
    checks: [Option<Option<Rc<Checks>>>; Check::COUNT],
    staging: Staging,
    stride: Stride,
    /// How many steps a block may take. It doubles whenever they run out.
    fuel: u64,
    /// Changes whenever the current states do.
    epoch: u64,
    /// The address below which the stack is too deep.
    stack_floor: usize,
}

impl Blocks {
    /// `budget` is that of the whole machine.
    pub(super) fn new(program: &Program, budget: usize, lanes: usize) -> Blocks {
        let loaded = Loaded::new(program.layout.variables);
        let current = (0..).map(Slot).zip(&loaded.current);
        let slots = current.chain(program.layout.next_slots().zip(&loaded.next));
        Blocks {
            is_allowed: program.settings.caches
                && program.settings.blocks
                && program.layout.variables > 0
                && program.ir.size() * BYTES_PER_NODE <= budget
                && program.remainder.is_none()
                && program.ir.greatest_height() <= MAX_HEIGHT
                && !program.is_order_sensitive(),
            slots: slots.map(|(slot, column)| (slot, Rc::clone(column))).collect(),
            loaded: Rc::new(loaded),
            constants: FxHashMap::default(),
            sources: FxHashMap::default(),
            values: FxHashMap::default(),
            tests: FxHashMap::default(),
            cached: FxHashMap::default(),
            shared: FxHashMap::default(),
            kept: FxHashMap::default(),
            kept_truths: FxHashMap::default(),
            singles: FxHashMap::default(),
            actions: None,
            init: None,
            view: None,
            checks: Default::default(),
            staging: Staging::new(program.layout.variables),
            stride: Stride::new(lanes),
            fuel: FIRST_FUEL,
            epoch: 1,
            stack_floor: 0,
        }
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

impl Machine {
    /// Generates the code for a search now, rather than when it is first needed.
    pub fn prepare_blocks(&mut self) {
        use Check::*;
        self.block_actions();
        for check in [Constraint, ActionConstraint, Invariant, ActionProperty, TemporalState, TemporalStep] {
            self.block_checks(check);
        }
    }

    /// Runs code for a block. Gives nothing if that meets a fault or runs out of fuel.
    fn attempt_block<T>(&mut self, run: impl FnOnce(&mut Machine) -> Outcome<T>) -> Option<T> {
        with_stack(|| {
            self.blocks.stack_floor = stack_address().saturating_sub(STACK_BYTES);
            self.attempt(self.blocks.fuel, |this| {
                let outcome = run(this);
                if this.fuel == 0 {
                    this.blocks.fuel = this.blocks.fuel.saturating_mul(2);
                }
                outcome
            })
        })
    }

    #[inline(always)]
    fn mind_stack(&self) -> Outcome<()> {
        if stack_address() < self.blocks.stack_floor { Err(self.give_up()) } else { Ok(()) }
    }

    /// Leaves the block to the code for one state, which also finds the words for a fault.
    #[cold]
    fn give_up(&self) -> Fault {
        self.heap.fail("")
    }
}
