//! The machine as the compiler uses it: to evaluate constants.

use std::sync::Arc;

use super::Machine;
use super::postponed::Lowering;
use super::sets::NumberedChoice;
use crate::ir::{NodeId, Op, RoutineId};
use crate::value::{EvalResult, Heap, Symmetry};
use crate::{Datum, EvalError, Program, Value};

/// What takes more steps than this is left to [`ConstantEvaluator::fold`].
const QUICK_FUEL: u64 = 1000;

pub(crate) enum Folded {
    Value(Value),
    Failed,
    OutOfFuel,
    /// It needs the body of this routine.
    Postponed(RoutineId),
}

/// A constant set that gives members of a symmetry group.
#[derive(Clone, Copy)]
pub(crate) enum PermutationSource {
    /// Its elements are permutations.
    Listed(NodeId),
    /// It stands for all its own permutations.
    AllOf(NodeId),
}

/// Evaluates constants for the compiler, and holds the program while it grows.
pub(crate) struct ConstantEvaluator {
    machine: Machine,
}

impl ConstantEvaluator {
    pub(crate) fn new(program: Arc<Program>) -> ConstantEvaluator {
        let lowering = Lowering::Running { wanted: None };
        ConstantEvaluator { machine: Machine { lowering, ..Machine::with(program, 96 << 20) } }
    }

    pub(crate) fn program(&self) -> &Program {
        &self.machine.program
    }

    pub(crate) fn program_mut(&mut self) -> &mut Program {
        Arc::make_mut(&mut self.machine.program)
    }

    pub(crate) fn heap(&self) -> &Heap {
        &self.machine.heap
    }

    pub(crate) fn heap_mut(&mut self) -> &mut Heap {
        &mut self.machine.heap
    }

    pub(crate) fn into_program(mut self) -> Arc<Program> {
        self.machine.heap.end_input();
        let (heap, printed) = (self.machine.heap.clone(), std::mem::take(&mut self.machine.host.printed));
        let program = self.program_mut();
        (program.constants, program.printed) = (Arc::new(heap.into()), printed);
        program.height = program.ir.greatest_height();
        program.find_repeats();
        self.machine.program
    }

    fn evaluate_constant(&mut self, node: NodeId) -> EvalResult {
        self.machine.fit_slots();
        self.machine.generator().plain_code(node).run(&mut self.machine)
    }

    pub(crate) fn fold(&mut self, node: NodeId, fuel: u64) -> Folded {
        self.machine.fuel = fuel;
        self.machine.fault_trace.is_muted = true;
        let outcome = self.evaluate_constant(node).map_err(|fault| self.machine.discard(fault, 0));
        self.machine.fault_trace.is_muted = false;
        let wanted = self.machine.lowering.take_wanted();
        match (outcome, std::mem::replace(&mut self.machine.fuel, u64::MAX)) {
            (Ok(value), _) => Folded::Value(value),
            (Err(()), _) if let Some(routine) = wanted => Folded::Postponed(routine),
            (Err(()), 0) => Folded::OutOfFuel,
            (Err(()), _) => Folded::Failed,
        }
    }

    /// The value of a binary operator, a set, a tuple or a record, if it has one for these listed values.
    pub(crate) fn apply_operator(&mut self, op: &Op, operands: &[Value]) -> Option<Value> {
        self.machine.attempt(QUICK_FUEL, |machine| {
            let base = machine.heap.stack.len();
            match *op {
                Op::Binary(op) => machine.binary(op, operands[0], operands[1]),
                Op::Function(domain) => {
                    machine.heap.stack.extend(operands);
                    machine.heap.pop_function(domain, base)
                }
                _ => machine.heap.set(operands.iter().copied()),
            }
        })
    }

    /// The group that the permutations generate, unless they move nothing.
    pub(crate) fn generate_symmetry(
        &mut self,
        sources: &[PermutationSource],
    ) -> Result<Option<Symmetry>, EvalError> {
        let must_list = self.program().settings.format_1_fingerprints;
        let generators =
            sources.iter().map(|&source| self.generators(source)).collect::<EvalResult<Vec<_>>>();
        generators
            .and_then(|generators| Symmetry::generate(&self.machine.heap, &generators.concat(), must_list))
            .map_err(|fault| self.machine.error(fault))
    }

    fn generators(&mut self, source: PermutationSource) -> EvalResult<Vec<Value>> {
        let (PermutationSource::Listed(node) | PermutationSource::AllOf(node)) = source;
        let set = self.evaluate_constant(node).and_then(|set| self.machine.listed(set))?;
        match source {
            PermutationSource::Listed(_) => Ok(self.machine.heap.parts(set).to_vec()),
            PermutationSource::AllOf(_) => self.machine.heap.swaps(set),
        }
    }

    /// The elements of a set, if it can be listed and they are at most `limit`.
    pub(crate) fn few_elements(&mut self, set: Value, limit: usize) -> Option<Vec<Value>> {
        self.machine.sets().few_elements(set, limit)
    }

    /// See [`super::sets::SymbolicSets::numbered_choice`].
    pub(crate) fn numbered_choice(&mut self, set: Value) -> Option<NumberedChoice> {
        self.machine.sets().numbered_choice(set)
    }

    /// See [`super::sets::SymbolicSets::large_source`].
    pub(crate) fn large_source(&mut self, set: Value) -> Option<(Value, u64)> {
        self.machine.sets().large_source(set)
    }

    pub(crate) fn listed_datum(&mut self, value: Value) -> Datum {
        self.machine.listed_datum(value)
    }

    /// Exchanges the program and the values with a worker's machine. Each keeps its own stack.
    pub(crate) fn exchange_program(&mut self, worker: &mut Machine) {
        let own = &mut self.machine;
        std::mem::swap(&mut worker.program, &mut own.program);
        std::mem::swap(&mut worker.heap, &mut own.heap);
        std::mem::swap(&mut worker.heap.stack, &mut own.heap.stack);
        worker.host.printed.append(&mut own.host.printed);
        worker.fit_slots();
    }
}
