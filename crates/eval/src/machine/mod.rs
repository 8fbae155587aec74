//! What one worker needs to run a program: its values, its slots, its closures and its caches.
//!
//! A [`Machine`] owns the parts. Types that borrow it do most of the work: [`CodeGenerator`] and
//! [`BlockGenerator`] build closures, [`SymbolicSets`] handles sets that are not listed, and
//! [`LazyEvaluator`] handles delayed arguments. `docs/architecture.md` has a map.

mod action_code;
mod allowance;
mod argument;
mod block;
mod cache;
mod call;
mod check;
mod codegen;
mod constants;
mod encoded;
mod expand;
mod explain;
mod explainer;
mod faults;
mod host;
mod lanes;
mod lazy;
mod logged;
mod marker;
mod named_steps;
pub(crate) mod natives;
mod operations;
mod peaks;
mod permute;
mod postponed;
mod probe;
mod reclaim;
mod sets;
mod shortcut;
mod stack;
mod state;
mod successors;
mod terms;
mod value_code;

use std::sync::Arc;

use self::block::{BlockGenerator, Blocks};
use self::cache::Caches;
use self::call::CallState;
pub use self::check::FailedPredicate;
use self::codegen::{CodeGenerator, GeneratedCode, count_skipped_actions};
pub(crate) use self::constants::{ConstantEvaluator, Folded, PermutationSource};
use self::encoded::EncodedSegments;
pub use self::explainer::{Explainer, StateAt, WrittenFormula};
use self::faults::FaultTrace;
pub use self::host::{Environment, Host, Registers, Simulated, Statistics};
pub use self::lanes::Lanes;
use self::lazy::LazyEvaluator;
pub use self::logged::LocatedEntry;
pub use self::named_steps::{NamedSteps, StepQuery};
pub use self::peaks::{Peaks, Quantity};
use self::postponed::{Lowering, forget_additions};
use self::probe::Probing;
pub use self::probe::{BoundValue, Construct, Inspector, Probe, ProbeEvent, Yield};
pub(crate) use self::sets::NumberedChoice;
use self::sets::SymbolicSets;
pub(crate) use self::stack::with_stack;
pub use self::state::BehaviorPoint;
use self::state::EvaluationState;
pub use self::successors::{Changes, Successors};
use self::terms::FingerprintTerms;
use crate::ir::Slot;
use crate::value::{EvalResult, Heap};
use crate::{Bindings, Datum, EvalError, Program, Segment, Value};

/// Evaluates a program's actions and predicates. It stays on the thread that made it, and the
/// [`Value`]s that it returns mean something only to it, until [`Machine::trim`].
pub struct Machine {
    heap: Heap,
    state: EvaluationState,
    program: Arc<Program>,
    /// The closures for one state.
    generated: GeneratedCode,
    caches: Caches,
    /// The closures for blocks of states, and their columns.
    blocks: Blocks,
    encoded: EncodedSegments,
    calls: CallState,
    lowering: Lowering,
    fault_trace: FaultTrace,
    probing: Probing,
    /// The counters of coverage.
    counts: Vec<u64>,
    /// How many more steps evaluation may take. Only the compiler sets a limit.
    fuel: u64,
    budget: usize,
    /// The bytes that values may take.
    max_bytes: usize,
    pub host: Host,
}

impl Machine {
    /// A machine whose values and caches take about `budget` bytes at most.
    pub fn new(program: &Arc<Program>, budget: usize) -> Machine {
        Machine::with(Arc::clone(program), budget)
    }

    fn with(program: Arc<Program>, budget: usize) -> Machine {
        let heap = program.constants.lock().clone();
        let state = EvaluationState::new(&program, &heap);
        Machine {
            // A third is for the caches' tables, and growing a table briefly takes twice its size.
            max_bytes: heap.bytes() + budget / 3,
            heap,
            generated: GeneratedCode::default(),
            caches: Caches::new(budget / 3),
            blocks: Blocks::new(&program, budget),
            budget,
            encoded: EncodedSegments::default(),
            calls: CallState::default(),
            lowering: Lowering::Finished,
            fault_trace: FaultTrace::default(),
            probing: Probing::default(),
            state,
            counts: vec![0; program.counters],
            fuel: u64::MAX,
            host: Host::new(program.settings.seed),
            program,
        }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// For a caller that has no use for fingerprints. They are arbitrary from now on.
    pub fn skip_fingerprints(&mut self) {
        self.state.terms.skip();
    }

    /// Whether the values and caches have outgrown their budget.
    pub fn is_full(&self) -> bool {
        self.heap.bytes() + self.state.terms.bytes() + self.caches.bytes() + self.encoded.bytes()
            > self.max_bytes
            || self.heap.is_crowded()
            || self.lowering.is_full()
    }

    /// Drops all values and caches if the machine is full, and says whether it did.
    pub fn trim(&mut self) -> bool {
        if !self.is_full() || self.host.registers.values().any(|&v| self.heap.holds_symbolic(v)) {
            return false;
        }
        count_skipped_actions(self);
        let registers = self.registers();
        forget_additions(self);
        let skips_output = self.heap.skips_output;
        self.heap = self.program.constants.lock().clone();
        self.heap.skips_output = skips_output;
        if !self.state.terms.is_skipped() {
            self.state.terms = FingerprintTerms::new(&self.program, &self.heap);
        }
        self.blocks = Blocks::new(&self.program, self.budget);
        (self.generated, self.calls) = (GeneratedCode::default(), CallState::default());
        (self.caches, self.encoded) = (Caches::new(self.budget / 3), EncodedSegments::default());
        self.state.slots.fill(Value::UNSET);
        self.set_registers(&registers);
        true
    }

    /// Writes `states` states, whose variables are `cells`, in the form for queues.
    pub fn encode(&mut self, states: usize, cells: &[Value]) -> Segment {
        self.heap.encode(states, cells)
    }

    /// As [`Machine::encode`], for a segment that will come back to [`Machine::dequeue`] in its turn.
    pub fn enqueue(&mut self, states: usize, cells: &[Value]) -> Segment {
        let segment = self.encode(states, cells);
        self.encoded.add(&segment, cells, self.heap.generation(), self.budget / 16);
        segment
    }

    /// As [`Machine::decode`], but faster for a segment of this machine's own.
    pub fn dequeue(&mut self, segment: &Segment, cells: &mut Vec<Value>) -> Result<(), EvalError> {
        let Some(known) = self.encoded.take(segment, self.heap.generation()) else {
            return self.decode(segment, cells);
        };
        cells.extend_from_slice(&known);
        Ok(())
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
        let values = bindings.iter().map(|(_, datum)| self.heap.import(datum)).collect::<EvalResult<_>>();
        values.map_err(|fault| self.error(fault))
    }

    /// A hash of a variable's value that is the same in every machine.
    pub fn hash(&mut self, value: Value) -> u64 {
        self.heap.fingerprint(value)
    }

    /// The counters of coverage since the last call. [`crate::ActionPart`] says which is which.
    pub fn take_counts(&mut self) -> Vec<u64> {
        count_skipped_actions(self);
        std::mem::replace(&mut self.counts, vec![0; self.program.counters])
    }

    fn generator(&mut self) -> CodeGenerator<'_> {
        CodeGenerator::new(self)
    }

    fn block_generator(&mut self) -> BlockGenerator<'_> {
        BlockGenerator::new(self)
    }

    #[inline]
    fn sets(&mut self) -> SymbolicSets<'_> {
        SymbolicSets::new(self)
    }

    #[inline]
    fn lazy(&mut self) -> LazyEvaluator<'_> {
        LazyEvaluator::new(self)
    }

    #[inline]
    fn slot(&self, slot: Slot) -> Value {
        self.state.slots[slot.0 as usize]
    }

    #[inline]
    fn set_slot(&mut self, slot: Slot, value: Value) {
        self.state.slots[slot.0 as usize] = value;
    }

    #[inline]
    fn spend_fuel(&mut self, steps: u64) -> EvalResult<()> {
        self.fuel = self.fuel.saturating_sub(steps);
        if self.fuel == 0 { Err(self.heap.fail("The evaluation takes too long.")) } else { Ok(()) }
    }

    fn listed_datum(&mut self, value: Value) -> Datum {
        let value = self.attempt(u64::MAX, |this| this.normal(value)).unwrap_or(value);
        self.heap.datum(value)
    }

    /// Makes room for the slots that the program has got since the machine was made.
    fn fit_slots(&mut self) {
        self.state.slots.resize(self.state.slots.len().max(self.program.ir.slot_count()), Value::UNSET);
    }
}
