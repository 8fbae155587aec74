//! One worker's means to run a program: its values, its slots, its closures and its caches.

mod block;
mod cache;
mod call;
mod check;
mod choices;
mod codegen;
mod combinations;
mod comparison;
mod delayed;
mod elements;
mod environment;
mod explain;
mod host;
mod interleave;
mod lanes;
mod listing;
pub(crate) mod natives;
mod postponed;
mod primitives;
mod probe;
mod reclaim;
mod stack;
mod state;
mod stream;
mod successors;
mod symbolic;
mod terms;

use std::rc::Rc;
use std::sync::Arc;

use self::block::Blocks;
use self::call::Calls;
pub use self::check::Breach;
pub(crate) use self::choices::NumberedChoice;
use self::codegen::Generated;
pub use self::environment::Environment;
use self::explain::Trail;
pub use self::host::{Host, Registers, Simulated, Statistics};
pub use self::lanes::Lanes;
use self::postponed::Lowering;
use self::probe::Probing;
pub use self::probe::{BoundValue, Construct, Inspector, Probe, ProbeEvent, Yield};
pub(crate) use self::stack::with_stack;
pub use self::state::Point;
pub use self::successors::{Changes, Successors};
use self::terms::Terms;
use crate::ir::{NodeId, RoutineId, Slot};
use crate::value::{Heap, Outcome, Shape, Symmetry};
use crate::{Bindings, Datum, EvalError, Program, Segment, Value};

/// Evaluates a program's actions and predicates. It stays on the thread that made it, and the
/// [`Value`]s that it returns mean something only to it, until [`Machine::trim`].
pub struct Machine {
    pub(crate) heap: Heap,
    slots: Vec<Value>,
    program: Arc<Program>,
    generated: Generated,
    blocks: Blocks,
    calls: Calls,
    lowering: Lowering,
    trail: Trail,
    probing: Probing,
    terms: Terms,
    /// Changes whenever the current state does.
    epoch: u64,
    /// The slots of the next state's variables.
    next_slots: Rc<[Slot]>,
    /// The variables in which the two loaded states differ, while a predicate on steps is evaluated.
    changed: u64,
    /// Where the action that is running puts its successors.
    out: Successors,
    /// The counters of coverage.
    counts: Vec<u64>,
    /// How many more steps evaluation may take. Only the compiler sets a limit.
    fuel: u64,
    budget: usize,
    /// The bytes that values may take.
    room: usize,
    pub host: Host,
}

pub(crate) enum Folded {
    Value(Value),
    Failed,
    OutOfFuel,
    /// It needs the body of this routine.
    Postponed(RoutineId),
}

impl Machine {
    /// A machine whose values and caches take about `budget` bytes at most.
    pub fn new(program: &Arc<Program>, budget: usize) -> Machine {
        Machine::with(Arc::clone(program), budget)
    }

    fn with(program: Arc<Program>, budget: usize) -> Machine {
        let (heap, terms) = (program.constants.lock().clone(), Terms::new(&program));
        Machine {
            // A third is for the caches' tables, and growing a table briefly takes twice its size.
            room: heap.bytes() + budget / 3,
            heap,
            slots: vec![Value::UNSET; program.ir.slot_count()],
            generated: Generated::new(budget / 3),
            blocks: Blocks::new(&program, budget, terms.lanes()),
            budget,
            changed: 0,
            epoch: 1,
            next_slots: program.layout.next_slots().collect(),
            calls: Calls::default(),
            lowering: Lowering::Finished,
            trail: Trail::default(),
            probing: Probing::default(),
            terms,
            out: Successors::default(),
            counts: vec![0; program.counters],
            fuel: u64::MAX,
            host: Host::new(program.settings.seed),
            program,
        }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Whether the values and caches have outgrown their budget.
    pub fn is_full(&self) -> bool {
        let images = self.terms.symmetry().map_or(0, Symmetry::bytes);
        self.heap.bytes() + images + self.generated.bytes() > self.room
            || self.heap.is_crowded()
            || self.lowering.is_full()
    }

    /// Drops all values and caches if the machine is full, and says whether it did.
    pub fn trim(&mut self) -> bool {
        if !self.is_full() || self.host.registers.values().any(|&v| self.heap.holds_symbolic(v)) {
            return false;
        }
        self.count_sifted_actions();
        let registers = self.registers();
        self.forget_additions();
        let skips_output = self.heap.skips_output;
        self.heap = self.program.constants.lock().clone();
        self.heap.skips_output = skips_output;
        self.terms = Terms::new(&self.program);
        self.blocks = Blocks::new(&self.program, self.budget, self.terms.lanes());
        (self.generated, self.calls) = (Generated::new(self.budget / 3), Calls::default());
        self.slots.fill(Value::UNSET);
        self.set_registers(&registers);
        true
    }

    /// Writes `states` states, whose variables are `cells`, in the form for queues.
    pub fn encode(&mut self, states: usize, cells: &[Value]) -> Segment {
        self.heap.encode(states, cells)
    }

    /// Appends the variables of a segment's states to `cells`.
    pub fn decode(&mut self, segment: &Segment, cells: &mut Vec<Value>) -> Result<(), EvalError> {
        self.heap.decode(segment, cells).map_err(|fault| self.error(fault))
    }

    pub fn bindings(&self, state: &[Value]) -> Bindings {
        let names = self.program.variables.iter().map(|variable| variable.name.clone());
        names.zip(state.iter().map(|&value| self.heap.datum(value))).collect()
    }

    /// The reverse of [`Machine::bindings`].
    pub fn state(&mut self, bindings: &Bindings) -> Result<Vec<Value>, EvalError> {
        let values = bindings.iter().map(|(_, datum)| self.heap.import(datum)).collect::<Outcome<_>>();
        values.map_err(|fault| self.error(fault))
    }

    /// A hash of a variable's value that is the same in every machine.
    pub fn hash(&mut self, value: Value) -> u64 {
        self.heap.fingerprint(value)
    }

    /// The counters of coverage since the last call. [`crate::Part`] says which is which.
    pub fn take_counts(&mut self) -> Vec<u64> {
        self.count_sifted_actions();
        std::mem::replace(&mut self.counts, vec![0; self.program.counters])
    }

    #[inline]
    fn slot(&self, slot: Slot) -> Value {
        self.slots[slot.0 as usize]
    }

    #[inline]
    fn set_slot(&mut self, slot: Slot, value: Value) {
        self.slots[slot.0 as usize] = value;
    }

    #[inline]
    fn burn(&mut self, steps: u64) -> Outcome<()> {
        self.fuel = self.fuel.saturating_sub(steps);
        if self.fuel == 0 { Err(self.heap.fail("The evaluation takes too long.")) } else { Ok(()) }
    }

    /// Evaluates something whose failure is of no interest, for at most `fuel` steps.
    #[inline]
    fn attempt<T>(&mut self, fuel: u64, evaluate: impl FnOnce(&mut Machine) -> Outcome<T>) -> Option<T> {
        let outer = (self.fuel, std::mem::replace(&mut self.trail.is_muted, true));
        let base = self.heap.stack.len();
        self.fuel = fuel.min(self.fuel);
        let result = evaluate(self).map_err(|fault| self.discard(fault, base)).ok();
        (self.fuel, self.trail.is_muted) = outer;
        result
    }
}

/// What the compiler needs.
impl Machine {
    pub(crate) fn for_constants(program: Arc<Program>) -> Machine {
        Machine { lowering: Lowering::Running { wanted: None }, ..Machine::with(program, 96 << 20) }
    }

    pub(crate) fn program_mut(&mut self) -> &mut Program {
        Arc::make_mut(&mut self.program)
    }

    pub(crate) fn into_program(mut self) -> Arc<Program> {
        self.heap.end_input();
        let (heap, printed) = (self.heap.clone(), std::mem::take(&mut self.host.printed));
        let program = self.program_mut();
        (program.constants, program.printed) = (Arc::new(heap.into()), printed);
        program.find_repeats();
        self.program
    }

    fn evaluate_constant(&mut self, node: NodeId) -> Outcome {
        self.fit_slots();
        self.plain_code(node).run(self)
    }

    pub(crate) fn fold(&mut self, node: NodeId, fuel: u64) -> Folded {
        self.fuel = fuel;
        self.trail.is_muted = true;
        let outcome = self.evaluate_constant(node).map_err(|fault| self.discard(fault, 0));
        self.trail.is_muted = false;
        let wanted = self.lowering.take_wanted();
        match (outcome, std::mem::replace(&mut self.fuel, u64::MAX)) {
            (Ok(value), _) => Folded::Value(value),
            (Err(()), _) if let Some(routine) = wanted => Folded::Postponed(routine),
            (Err(()), 0) => Folded::OutOfFuel,
            (Err(()), _) => Folded::Failed,
        }
    }

    pub(crate) fn generate_symmetry(&mut self, node: NodeId) -> Result<Symmetry, EvalError> {
        let permutations = self.evaluate_constant(node).and_then(|set| self.listed(set));
        permutations.and_then(|set| Symmetry::generate(&self.heap, set)).map_err(|fault| self.error(fault))
    }

    /// The elements of a set, if it can be listed and they are at most `limit`.
    pub(crate) fn few_elements(&mut self, set: Value, limit: usize) -> Option<Vec<Value>> {
        let list = |this: &mut Self| {
            let has_formula = this.shape_of(set).is_some_and(Shape::has_size_formula);
            if has_formula && this.size(set)?.is_none_or(|size| size > limit as u64) {
                return Ok(None);
            }
            this.early_listing(set)
        };
        let elements = self.attempt(u64::MAX, list).flatten().map(|set| self.heap.parts(set));
        elements.filter(|elements| elements.len() <= limit).map(<[Value]>::to_vec)
    }

    pub(crate) fn listed_datum(&mut self, value: Value) -> Datum {
        let value = self.attempt(u64::MAX, |this| this.normal(value)).unwrap_or(value);
        self.heap.datum(value)
    }
}
