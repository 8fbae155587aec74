//! Evaluating for a block of up to 64 states at once.
//!
//! Each operator runs for all the lanes that reach it before the next one starts. That shares the
//! cost of calls and branches among the states, and lets their waits for memory overlap.
//!
//! A lane goes through what the code for one state would evaluate. This code explains nothing: at
//! any fault it gives up the whole block, and the caller takes those states one by one.

mod action;
mod action_code;
mod check;
mod code;
mod except;
mod expand;
mod interface;
mod limits;
mod loops;
mod make;
mod matching;
mod memo;
mod orbits;
mod replay;
mod rounds;
mod single;
mod slot;
mod staging;
mod test;
mod value;
mod walk;
mod width;

use std::any::Any;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::check::BlockConjuncts;
use self::code::{BlockTest, BlockValueCode, KeptColumn, KeptTruth};
use self::expand::BlockActions;
pub(super) use self::expand::initial_block;
use self::matching::MatchingIndexes;
use self::single::OneStateCode;
use self::slot::{InputColumn, LoadedColumns, SlotColumn};
use self::staging::Staging;
use self::width::BlockWidth;
use super::Machine;
use super::cache::Caches;
use super::lanes::Lanes;
use crate::ir::{InputPath, NodeId, RepeatClass, Slot};
use crate::plan::{ExpressionSignature, IndexTestIdentity};
use crate::value::Heap;
use crate::{Check, Program, Value};

/// The code may take about this much for each node of the program.
const BYTES_PER_NODE: usize = 512;

/// Code that nests more deeply would take too much stack, both when it runs and when it is dropped.
const MAX_HEIGHT: u32 = 4000;

/// The steps of a block are limited. One lane may never finish, although an earlier lane would end the
/// search.
const FIRST_FUEL: u64 = 1 << 20;

/// The code for blocks, and its columns. They hold handles, so they are dropped with the heap.
pub(super) struct Blocks {
    is_allowed: bool,
    loaded: Rc<LoadedColumns>,
    slots: FxHashMap<Slot, Rc<SlotColumn>>,
    constants: FxHashMap<Value, Rc<SlotColumn>>,
    sources: FxHashMap<InputPath, InputColumn>,
    values: FxHashMap<NodeId, BlockValueCode>,
    tests: FxHashMap<NodeId, BlockTest>,
    cached: FxHashMap<NodeId, BlockValueCode>,
    cached_tests: FxHashMap<NodeId, BlockTest>,
    /// The caches that expressions with the same signature share.
    shared: FxHashMap<ExpressionSignature, Rc<dyn Any>>,
    kept: FxHashMap<RepeatClass, Rc<KeptColumn>>,
    kept_truths: FxHashMap<RepeatClass, Rc<KeptTruth>>,
    matching: FxHashMap<IndexTestIdentity, Rc<MatchingIndexes>>,
    singles: FxHashMap<NodeId, Rc<OneStateCode>>,
    /// The outer option is filled at the first use. The inner one is empty if states must go one by
    /// one.
    actions: Option<Option<Rc<BlockActions>>>,
    init: Option<Option<Rc<BlockActions>>>,
    /// Those of each action.
    leading_guards: Option<Rc<[BlockTest]>>,
    view: Option<BlockValueCode>,
    checks: [Option<Option<Rc<BlockConjuncts>>>; Check::COUNT],
    staging: Staging,
    width: BlockWidth,
    /// How many steps a block may take. It doubles whenever they run out.
    fuel: u64,
    /// Changes whenever the current states do.
    epoch: u64,
    /// The address below which the stack is too deep.
    stack_floor: usize,
}

impl Blocks {
    /// `budget` is that of the whole machine.
    pub(super) fn new(program: &Program, budget: usize) -> Blocks {
        let loaded =
            LoadedColumns::new(program.layout.variables, program.reads_context(&program.search_inputs));
        let current = (0..).map(Slot).zip(&loaded.current);
        let levels = [0, program.layout.next()].map(|row| Slot((row + program.layout.level()) as u32));
        let slots = current.chain(program.layout.next_slots().zip(&loaded.next));
        let slots = slots.chain(levels.into_iter().zip(&loaded.levels));
        Blocks {
            is_allowed: program.settings.caches
                && program.settings.blocks
                && program.layout.variables > 0
                && program.ir.size() * BYTES_PER_NODE <= budget
                && program.saved_compiler.is_none()
                && program.height <= MAX_HEIGHT
                && !program.is_order_sensitive(),
            slots: slots.map(|(slot, column)| (slot, Rc::clone(column))).collect(),
            loaded: Rc::new(loaded),
            constants: FxHashMap::default(),
            sources: FxHashMap::default(),
            values: FxHashMap::default(),
            tests: FxHashMap::default(),
            cached: FxHashMap::default(),
            cached_tests: FxHashMap::default(),
            shared: FxHashMap::default(),
            kept: FxHashMap::default(),
            kept_truths: FxHashMap::default(),
            matching: FxHashMap::default(),
            singles: FxHashMap::default(),
            actions: None,
            init: None,
            leading_guards: None,
            view: None,
            checks: Default::default(),
            staging: Staging::new(program.layout.variables),
            width: BlockWidth::new(Lanes::COUNT),
            fuel: FIRST_FUEL,
            epoch: 1,
            stack_floor: 0,
        }
    }
}

/// Builds the closures for blocks. It evaluates nothing, and reads the heap only for constants.
pub(super) struct BlockGenerator<'m> {
    program: &'m Program,
    heap: &'m Heap,
    blocks: &'m mut Blocks,
    caches: &'m Caches,
}

impl<'m> BlockGenerator<'m> {
    #[inline]
    pub(super) fn new(machine: &'m mut Machine) -> BlockGenerator<'m> {
        let Machine { program, heap, blocks, caches, .. } = machine;
        BlockGenerator { program, heap, blocks, caches }
    }
}
