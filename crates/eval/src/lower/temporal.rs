//! Lowering temporal formulas to formulas over numbered predicates.

use tlacheck_semantic::{Binder, Builtin, ExprId, ExprKind, Level, Quantifier};
use tlacheck_syntax::Diagnostic;

use super::Compiler;
use super::mode::LoweringMode;
use super::site::Site;
use crate::ir::NodeId;
use crate::machine::with_stack;
use crate::program::Check;
use crate::{Formula, Value};

/// How many instances a quantifier over a temporal formula may have, times those of the ones around it.
const MAX_INSTANCES: usize = 100_000;

/// How many parts `<=>`, `IF` and `CASE` may copy. Nested, they double a formula at each level.
const MAX_COPIED_PARTS: usize = 200_000;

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

fn size(formula: &Formula) -> usize {
    1 + match formula {
        Formula::Constant(_) | Formula::State(_) | Formula::Step(_) => 0,
        Formula::Not(operand) | Formula::Always(operand) | Formula::Eventually(operand) => size(operand),
        Formula::And(operands) | Formula::Or(operands) => operands.iter().map(size).sum(),
    }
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
                let lower = |this: &mut Self, body: Site| this.nesting(site, |this| this.formula(body));
                let Some(parts) = self.instances(site, binders, *body, lower)? else {
                    let message = format!(
                        "A quantifier over a temporal formula needs a constant set that can be listed, with at \
                         most {MAX_INSTANCES} elements. For nested quantifiers, the product of their sets counts."
                    );
                    return if is_temporal { Err(self.mistake(site.expr, message)) } else { Ok(None) };
                };
                Some(if *quantifier == Quantifier::Forall { Formula::And(parts) } else { Formula::Or(parts) })
            }
            ExprKind::Unevaluable(reason) if is_temporal => {
                return Err(self.mistake(site.expr, reason.clone()));
            }
            _ => self.unfold(site).map(|(body, _)| self.formula(body)).transpose()?,
        };
        self.note_formula(site, formula.as_ref());
        Ok(formula)
    }

    /// Lowers the body of the quantifier at `site` for each of its values, if those are constant and few enough.
    pub(super) fn instances<T>(
        &mut self,
        site: Site,
        binders: &[Binder],
        body: ExprId,
        mut lower: impl FnMut(&mut Self, Site) -> Result<T, Diagnostic>,
    ) -> Result<Option<Vec<T>>, Diagnostic> {
        let outer = self.formula_instances;
        let list = |this: &mut Self| this.combinations(site, binders, MAX_INSTANCES / outer);
        let Some(envs) = self.in_mode(LoweringMode::STEP, list).0 else { return Ok(None) };
        self.formula_instances = outer * envs.len().max(1);
        let parts: Result<Vec<T>, _> =
            envs.into_iter().map(|env| lower(self, Site { expr: body, env })).collect();
        self.formula_instances = outer;
        parts.map(Some)
    }

    fn copy(&mut self, site: Site, formula: &Formula) -> Result<Formula, Diagnostic> {
        self.copied_parts += size(formula);
        if self.copied_parts > MAX_COPIED_PARTS {
            let message = format!(
                "Writing out <=>, IF and CASE adds more than {MAX_COPIED_PARTS} parts to the temporal formulas."
            );
            return Err(self.mistake(site.expr, message));
        }
        Ok(formula.clone())
    }

    fn either(
        &mut self,
        site: Site,
        [condition, then, otherwise]: [Formula; 3],
    ) -> Result<Formula, Diagnostic> {
        let holds = Formula::And(vec![self.copy(site, &condition)?, then]);
        Ok(Formula::Or(vec![holds, Formula::And(vec![not(condition), otherwise])]))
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
                let parts = [left, self.copy(site, &right)?, not(right)];
                self.either(site, parts)?
            }
            Builtin::If => match part(0)? {
                Formula::Constant(truth) => part(if truth { 1 } else { 2 })?,
                condition => {
                    let parts = [condition, part(1)?, part(2)?];
                    self.either(site, parts)?
                }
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
                    .map(|otherwise| self.either(site, [condition, then, otherwise]))
                    .transpose()?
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
