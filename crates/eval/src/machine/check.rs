//! Evaluating a model's predicates on the loaded states.

use std::rc::Rc;

use super::codegen::Conjuncts;
use super::{Changes, Machine};
use crate::ir::NodeId;
use crate::plan::conjuncts;
use crate::{Check, Culprit, Datum, EvalError};

/// A predicate that is false, or that has no value.
#[derive(Clone, Debug)]
pub struct Breach {
    /// Its index in [`crate::Program::predicates`].
    pub predicate: usize,
    pub error: Option<Box<EvalError>>,
}

impl Machine {
    /// Finds the first predicate of the list that does not hold. A conjunct that reads none of
    /// `changes` is taken to hold, as it did in the predecessor.
    #[inline]
    pub fn check(&mut self, check: Check, changes: Changes) -> Result<(), Breach> {
        self.prepare(check);
        let is_total = changes == Changes::ALL || !self.program.settings.caches;
        for (conjunct, code) in self.conjuncts(check).iter() {
            if conjunct.reads & changes.0 == 0 && !is_total && !conjunct.is_volatile {
                continue;
            }
            let error = match code.test(self, conjunct.node) {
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
    fn conjuncts(&mut self, check: Check) -> Conjuncts {
        match &self.generated.checks[check as usize] {
            Some(known) => Rc::clone(known),
            None => self.compile_conjuncts(check),
        }
    }

    #[cold]
    fn compile_conjuncts(&mut self, check: Check) -> Conjuncts {
        let conjuncts = conjuncts(&self.program, check).into_iter();
        let conjuncts = conjuncts.map(|conjunct| (conjunct, self.cached_code(conjunct.node))).collect();
        Rc::clone(self.generated.checks[check as usize].insert(conjuncts))
    }
}
