//! Evaluating a model's predicates on the loaded states.

use std::rc::Rc;
use std::sync::Arc;

use super::codegen::Code;
use super::{Changes, Machine};
use crate::ir::{Ir, Layout, NodeId, Op};
use crate::{Check, Culprit, Datum, EvalError};

/// A predicate that is false, or that has no value.
#[derive(Clone, Debug)]
pub struct Breach {
    /// Its index in [`crate::Program::predicates`].
    pub predicate: usize,
    pub error: Option<Box<EvalError>>,
}

pub(super) struct Conjunct {
    predicate: usize,
    node: NodeId,
    code: Code,
    /// The variables whose change can change its value.
    reads: Changes,
    /// It depends on more than the variables, so it is never skipped.
    is_volatile: bool,
}

/// A predicate is split into at most about this many conjuncts.
const MAX_CONJUNCTS: usize = 256;

impl Machine {
    /// Finds the first predicate of the list that does not hold. A conjunct that reads none of
    /// `changes` is taken to hold, as it did in the predecessor.
    #[inline]
    pub fn check(&mut self, check: Check, changes: Changes) -> Result<(), Breach> {
        self.prepare(check);
        let is_total = changes == Changes::ALL || !self.program.settings.caches;
        for conjunct in self.conjuncts(check).iter() {
            if conjunct.reads.0 & changes.0 == 0 && !is_total && !conjunct.is_volatile {
                continue;
            }
            let error = match conjunct.code.test(self, conjunct.node) {
                Ok(true) => continue,
                Ok(false) => None,
                Err(fault) => Some(Box::new(self.error(fault))),
            };
            return Err(Breach { predicate: conjunct.predicate, error });
        }
        Ok(())
    }

    pub fn holds(&mut self, check: Check, predicate: usize) -> Result<bool, EvalError> {
        self.prepare(check);
        let node = self.program.predicates(check)[predicate].node;
        self.cached_code(node).test(self, node).map_err(|fault| self.error(fault))
    }

    /// Sets a bit in `bits` for each predicate of the list that holds, and clears the others.
    pub fn truths(&mut self, check: Check, bits: &mut [u64]) -> Result<(), EvalError> {
        self.prepare(check);
        self.compiled_predicates(check).truths(self, bits).map_err(|fault| self.error(fault))
    }

    #[inline]
    fn prepare(&mut self, check: Check) {
        if matches!(check, Check::ActionProperty | Check::ActionConstraint | Check::TemporalStep) {
            self.compare_states();
        }
    }

    /// Why a predicate is false in the loaded states.
    pub fn explain(&mut self, check: Check, predicate: usize) -> Option<Culprit> {
        self.prepare(check);
        self.false_conjunct(self.program.predicates(check)[predicate].node)
    }

    /// The value of one of [`crate::Settings::expressions`].
    pub fn evaluate(&mut self, expression: usize) -> Result<Datum, EvalError> {
        self.datum_of(self.program.expressions[expression])
    }

    pub fn alias(&mut self) -> Option<Result<Datum, EvalError>> {
        self.program.alias.map(|node| self.datum_of(node))
    }

    pub fn view(&mut self) -> Option<Result<Datum, EvalError>> {
        self.program.view.map(|node| self.datum_of(node))
    }

    fn datum_of(&mut self, node: NodeId) -> Result<Datum, EvalError> {
        let value = self.cached_code(node).normal(self);
        self.at(node, value).map(|value| self.heap.datum(value)).map_err(|fault| self.error(fault))
    }

    #[inline]
    fn conjuncts(&mut self, check: Check) -> Rc<[Conjunct]> {
        match &self.generated.checks[check as usize] {
            Some(known) => Rc::clone(known),
            None => self.split(check),
        }
    }

    #[cold]
    fn split(&mut self, check: Check) -> Rc<[Conjunct]> {
        let program = Arc::clone(&self.program);
        let mut conjuncts = Vec::new();
        for (predicate, whole) in program.predicates(check).iter().enumerate() {
            let splits = matches!(check, Check::Invariant | Check::Constraint)
                && program.ir.is_pure(&program.ir[whole.node].inputs);
            let nodes = if splits { flatten(&program.ir, whole.node) } else { vec![whole.node] };
            for node in nodes {
                let (reads, is_volatile) = variables_read(&program.ir, program.layout, node);
                conjuncts.push(Conjunct {
                    predicate,
                    node,
                    code: self.cached_code(node),
                    reads,
                    is_volatile,
                });
            }
        }
        Rc::clone(self.generated.checks[check as usize].insert(conjuncts.into()))
    }
}

/// Splits a conjunction as long as that gives parts that read fewer variables.
fn flatten(ir: &Ir, root: NodeId) -> Vec<NodeId> {
    let (mut pending, mut conjuncts) = (vec![root], Vec::new());
    while let Some(id) = pending.pop() {
        let inner = if matches!(ir[id].op, Op::Use(_)) { ir[id].operands[0] } else { id };
        let node = &ir[inner];
        let is_finer = |&part: &NodeId| ir.slots_read(&ir[part].inputs) != ir.slots_read(&node.inputs);
        match node.op {
            Op::Use(_) => pending.push(inner),
            Op::And
                if pending.len() + conjuncts.len() < MAX_CONJUNCTS && node.operands.iter().any(is_finer) =>
            {
                pending.extend(node.operands.iter().rev());
            }
            _ => conjuncts.push(inner),
        }
    }
    conjuncts
}

fn variables_read(ir: &Ir, layout: Layout, node: NodeId) -> (Changes, bool) {
    let slots = ir.slots_read(&ir[node].inputs);
    let bits = slots.iter().fold(0, |bits, slot| bits | 1 << slot.0.min(63));
    (Changes(bits), slots.iter().any(|slot| slot.0 as usize >= layout.variables))
}
