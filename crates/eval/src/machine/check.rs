//! Loading states, and evaluating a model's predicates on them.

use std::rc::Rc;

use super::Machine;
use super::codegen::{ConjunctCodes, compiled_predicates};
use super::explain::false_conjunct;
use super::state::BehaviorPoint;
use super::successors::Changes;
use crate::ir::NodeId;
use crate::plan::conjuncts;
use crate::value::{EvalResult, Permutation, Value};
use crate::{Check, Culprit, Datum, EvalError};

/// A predicate that is false, or that has no value.
#[derive(Clone, Debug)]
pub struct FailedPredicate {
    /// Its index in [`crate::Program::predicates`].
    pub predicate: usize,
    pub error: Option<Box<EvalError>>,
}

impl Machine {
    /// Finds the first predicate of the list that does not hold. A conjunct that reads none of
    /// `changes` is taken to hold, as it did in the predecessor.
    #[inline]
    pub fn check(&mut self, check: Check, changes: Changes) -> Result<(), FailedPredicate> {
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
            return Err(FailedPredicate { predicate: conjunct.predicate, error });
        }
        Ok(())
    }

    pub fn holds(&mut self, check: Check, predicate: usize) -> Result<bool, EvalError> {
        self.prepare(check);
        let node = self.program.predicates(check)[predicate].node;
        self.generator().cached_code(node).test(self, node).map_err(|fault| self.error(fault))
    }

    /// Sets a bit in `bits` for each predicate of the list that holds, and clears the others.
    pub fn truths(&mut self, check: Check, bits: &mut [u64]) -> Result<(), EvalError> {
        self.prepare(check);
        compiled_predicates(self, check).truths(self, bits).map_err(|fault| self.error(fault))
    }

    #[inline]
    fn prepare(&mut self, check: Check) {
        if matches!(check, Check::ActionProperty | Check::ActionConstraint | Check::TemporalStep) {
            self.state.compare_states();
        }
    }

    /// Why a predicate is false in the loaded states.
    pub fn explain(&mut self, check: Check, predicate: usize) -> Option<Culprit> {
        self.prepare(check);
        false_conjunct(self, self.program.predicates(check)[predicate].node)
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
        let value = self.generator().cached_code(node).normal(self);
        self.at(node, value).map(|value| self.heap.datum(value)).map_err(|fault| self.error(fault))
    }

    #[inline]
    fn conjuncts(&mut self, check: Check) -> ConjunctCodes {
        match &self.generated.checks[check as usize] {
            Some(known) => Rc::clone(known),
            None => self.compile_conjuncts(check),
        }
    }

    #[cold]
    fn compile_conjuncts(&mut self, check: Check) -> ConjunctCodes {
        let conjuncts = conjuncts(&self.program, check).into_iter();
        let conjuncts =
            conjuncts.map(|conjunct| (conjunct, self.generator().cached_code(conjunct.node))).collect();
        Rc::clone(self.generated.checks[check as usize].insert(conjuncts))
    }

    /// Makes `point` the state that unprimed variables stand for.
    #[inline]
    pub fn load(&mut self, point: BehaviorPoint<'_>) {
        self.state.epoch += 1;
        self.state.load_at(0, point, &self.program);
    }

    /// Makes `point` the state that primed variables stand for.
    #[inline]
    pub fn load_next(&mut self, point: BehaviorPoint<'_>) {
        self.state.load_at(self.program.layout.next(), point, &self.program);
    }

    /// The fingerprint of a state. It is loaded afterwards.
    pub fn fingerprint(&mut self, point: BehaviorPoint<'_>) -> Result<u64, EvalError> {
        self.load(point);
        match self.program.evaluated_view() {
            Some(view) => self.view_fingerprint(view).map_err(|fault| self.error(fault)),
            None => Ok(self.state.fingerprint(&mut self.heap)),
        }
    }

    /// The fingerprint of a state, and a permutation of the symmetry that turns the state into the
    /// representative of its orbit. Without a symmetry, the permutation has no points.
    pub fn representative(&mut self, point: BehaviorPoint<'_>) -> Result<(u64, Permutation), EvalError> {
        let fingerprint = self.fingerprint(point)?;
        Ok((fingerprint, self.state.terms.latest_permutation(&mut self.heap)))
    }

    /// The fingerprint of the current state's view.
    fn view_fingerprint(&mut self, node: NodeId) -> EvalResult<u64> {
        let view = self.generator().cached_code(node).normal(self)?;
        if self.heap.holds_symbolic(view) {
            return self.at(node, Err(self.heap.expected("a view that can be listed", view)));
        }
        Ok(self.state.terms.of_view(&mut self.heap, view))
    }

    /// Loads a state, and those values of the next one that are known.
    pub fn load_partial_step(
        &mut self,
        from: BehaviorPoint<'_>,
        to: &[Option<Datum>],
    ) -> Result<(), EvalError> {
        let import =
            |datum: &Option<Datum>| datum.as_ref().map_or(Ok(Value::UNSET), |it| self.heap.import(it));
        let to: Vec<Value> =
            to.iter().map(import).collect::<EvalResult<_>>().map_err(|fault| self.error(fault))?;
        self.load(from);
        self.load_next(BehaviorPoint { state: &to, level: from.level + 1, action: None });
        Ok(())
    }
}
