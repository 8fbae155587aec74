//! Lowering temporal formulas to formulas over numbered predicates.

use tlacheck_semantic::{Builtin, ExprId, ExprKind, Level, Quantifier};
use tlacheck_syntax::Diagnostic;

use super::Compiler;
use super::mode::LoweringMode;
use super::site::Site;
use crate::ir::NodeId;
use crate::machine::with_stack;
use crate::program::Check;
use crate::{Formula, Value};

/// How many instances a quantifier over a temporal formula may have.
pub(super) const MAX_INSTANCES: usize = 100_000;

/// How deeply a temporal formula may nest, which bounds every recursion over it.
const MAX_NESTING: usize = 1000;

fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

fn always(formula: Formula) -> Formula {
    Formula::Always(Box::new(formula))
}

fn eventually(formula: Formula) -> Formula {
    Formula::Eventually(Box::new(formula))
}

fn either(condition: Formula, then: Formula, otherwise: Formula) -> Formula {
    Formula::Or(vec![
        Formula::And(vec![condition.clone(), then]),
        Formula::And(vec![not(condition), otherwise]),
    ])
}

fn has_temporal_operator(formula: &Formula) -> bool {
    match formula {
        Formula::Constant(_) | Formula::State(_) | Formula::Step(_) => false,
        Formula::Not(operand) => has_temporal_operator(operand),
        Formula::And(operands) | Formula::Or(operands) => operands.iter().any(has_temporal_operator),
        Formula::Always(_) | Formula::Eventually(_) => true,
    }
}

impl Compiler<'_> {
    /// Whether it is a temporal formula once its parameters are substituted.
    pub(super) fn is_temporal(&mut self, site: Site) -> Result<bool, Diagnostic> {
        if !site.env.temporal || self.model[site.expr].level == Level::Temporal {
            return Ok(self.may_be_temporal(site));
        }
        let mark = self.predicate_counts();
        let formula = self.formula(site)?;
        self.forget_predicates(mark);
        Ok(has_temporal_operator(&formula))
    }

    fn is_any_temporal(&mut self, site: Site, exprs: &[ExprId]) -> Result<bool, Diagnostic> {
        exprs.iter().try_fold(false, |any, &expr| Ok(any || self.is_temporal(site.at(expr))?))
    }

    fn predicate_counts(&self) -> [usize; 2] {
        [Check::TemporalState, Check::TemporalStep]
            .map(|check| self.evaluator.program().predicates(check).len())
    }

    fn forget_predicates(&mut self, [states, steps]: [usize; 2]) {
        self.program().predicates[Check::TemporalState as usize].truncate(states);
        self.program().predicates[Check::TemporalStep as usize].truncate(steps);
    }

    pub(super) fn formula(&mut self, site: Site) -> Result<Formula, Diagnostic> {
        if self.may_be_temporal(site) {
            let mark = self.predicate_counts();
            match self.splitting(site, |this| this.structure(site))? {
                Some(formula) if has_temporal_operator(&formula) => return Ok(formula),
                Some(constant @ Formula::Constant(_)) => return Ok(constant),
                Some(formula) if self.model[site.expr].level == Level::Temporal => {
                    return Ok(formula);
                }
                // Kept whole, one conjunct can guard the evaluation of the next.
                _ => self.forget_predicates(mark),
            }
        }
        Ok(self.atom(site, |this| this.value(site)))
    }

    /// The formula by its outermost operator, or nothing if that cannot join temporal formulas.
    fn structure(&mut self, site: Site) -> Result<Option<Formula>, Diagnostic> {
        let is_temporal = self.model[site.expr].level == Level::Temporal;
        let formula = match &self.model[site.expr].kind {
            ExprKind::Apply(symbol, arguments)
                if !is_temporal
                    && self.is_recursive(*symbol)
                    && !self.is_any_temporal(site, arguments)? =>
            {
                None
            }
            ExprKind::Builtin(op, operands) => {
                self.nesting(site, |this| this.connective(site, *op, operands))?
            }
            ExprKind::Case(arms, other) => self.cases(site, arms, *other)?,
            ExprKind::Quantified(quantifier @ (Quantifier::Forall | Quantifier::Exists), binders, body) => {
                let envs = self
                    .in_mode(LoweringMode::STEP, |this| this.combinations(site, binders, MAX_INSTANCES))
                    .0;
                let Some(envs) = envs else {
                    let message = format!(
                        "A quantifier over a temporal formula needs a constant set that can be listed, with at most {MAX_INSTANCES} elements."
                    );
                    return if is_temporal { Err(self.mistake(site.expr, message)) } else { Ok(None) };
                };
                let parts = envs
                    .into_iter()
                    .map(|env| self.nesting(site, |this| this.formula(Site { expr: *body, env })))
                    .collect::<Result<_, _>>()?;
                Some(if *quantifier == Quantifier::Forall { Formula::And(parts) } else { Formula::Or(parts) })
            }
            ExprKind::Unevaluable(reason) if is_temporal => {
                return Err(self.mistake(site.expr, reason.clone()));
            }
            _ => self.unfold(site).map(|(body, _)| self.formula(body)).transpose()?,
        };
        Ok(formula)
    }

    /// Lowers the operands of the operator at `site`.
    fn nesting<T>(
        &mut self,
        site: Site,
        lower: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        if self.formula_depth >= MAX_NESTING {
            return Err(self
                .mistake(site.expr, format!("A temporal formula nests more than {MAX_NESTING} deep here.")));
        }
        self.formula_depth += 1;
        let result = with_stack(|| lower(self));
        self.formula_depth -= 1;
        result
    }

    fn connective(
        &mut self,
        site: Site,
        op: Builtin,
        operands: &[ExprId],
    ) -> Result<Option<Formula>, Diagnostic> {
        let mut part = |index: usize| self.formula(site.at(operands[index]));
        Ok(Some(match op {
            Builtin::And => Formula::And((0..operands.len()).map(part).collect::<Result<_, _>>()?),
            Builtin::Or => Formula::Or((0..operands.len()).map(part).collect::<Result<_, _>>()?),
            Builtin::Not => not(part(0)?),
            Builtin::Implies => match part(0)? {
                Formula::Constant(false) => Formula::Constant(true),
                condition => Formula::Or(vec![not(condition), part(1)?]),
            },
            Builtin::Equivalent => {
                let (left, right) = (part(0)?, part(1)?);
                either(left, right.clone(), not(right))
            }
            Builtin::If => match part(0)? {
                Formula::Constant(truth) => part(if truth { 1 } else { 2 })?,
                condition => either(condition, part(1)?, part(2)?),
            },
            Builtin::Always => always(part(0)?),
            Builtin::Eventually => eventually(part(0)?),
            Builtin::LeadsTo => always(Formula::Or(vec![not(part(0)?), eventually(part(1)?)])),
            Builtin::WeakFairness | Builtin::StrongFairness => {
                let disabled =
                    not(self.atom(site, |this| this.enabled(site, operands[0], Some(operands[1]))));
                let taken = self.atom(site, |this| this.step_with_change(site, operands[0], operands[1]));
                let excused = if op == Builtin::WeakFairness {
                    always(eventually(disabled))
                } else {
                    eventually(always(disabled))
                };
                Formula::Or(vec![excused, always(eventually(taken))])
            }
            Builtin::WhilePlus => return Err(self.mistake(site.expr, "The operator -+-> cannot be checked.")),
            _ => return Ok(None),
        }))
    }

    fn cases(
        &mut self,
        site: Site,
        arms: &[(ExprId, ExprId)],
        other: Option<ExprId>,
    ) -> Result<Option<Formula>, Diagnostic> {
        let Some((&(condition, then), rest)) = arms.split_first() else {
            return other.map(|other| self.formula(site.at(other))).transpose();
        };
        Ok(match self.formula(site.at(condition))? {
            Formula::Constant(true) => Some(self.formula(site.at(then))?),
            Formula::Constant(false) => with_stack(|| self.cases(site, rest, other))?,
            condition => {
                let then = self.formula(site.at(then))?;
                self.nesting(site, |this| this.cases(site, rest, other))?
                    .map(|otherwise| either(condition, then, otherwise))
            }
        })
    }

    fn atom(&mut self, site: Site, lower: impl FnOnce(&mut Self) -> NodeId) -> Formula {
        let node = self.in_mode(LoweringMode::GIVEN_STEP, lower).0;
        let node = self.with_lazy_slots(self.open_slots(), node);
        let span = self.model[site.expr].span;
        match self.ir().constant(node) {
            Some(truth @ (Value::TRUE | Value::FALSE)) => Formula::Constant(truth == Value::TRUE),
            _ if self.is_step_predicate(site, node) => {
                Formula::Step(self.add_predicate(Check::TemporalStep, "", span, node))
            }
            _ => Formula::State(self.add_predicate(Check::TemporalState, "", span, node)),
        }
    }
}
