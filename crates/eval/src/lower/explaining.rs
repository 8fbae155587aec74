//! What is different when a model is compiled a second time, to explain a finding.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tlacheck_semantic::{Builtin, Checks, ExprKind, Level, Model};
use tlacheck_syntax::Span;

use super::mode::LoweringMode;
use super::site::Site;
use super::{Compiler, compile};
use crate::ir::{ActId, NodeId, ScopeId};
use crate::{Formula, Program};

/// A model, compiled as it is written: without folding, unrolling, caches or effects.
pub struct ExplainingProgram {
    pub(crate) model: Model,
    pub(crate) program: Arc<Program>,
}

/// What only an [`ExplainingProgram`] has.
#[derive(Clone, Default)]
pub(crate) struct ExplainingParts {
    /// One for each predicate of [`crate::Check::ActionProperty`].
    pub(crate) boxed_actions: Vec<BoxedAction>,
    pub(crate) formulas: FxHashMap<Formula, FormulaSite>,
}

/// The `A` of a property `[][A]_v`.
#[derive(Clone)]
pub(crate) struct BoxedAction {
    pub(crate) act: ActId,
    pub(crate) scope: Option<ScopeId>,
    /// The variables of the instance that it belongs to, each with what is substituted for it.
    pub(crate) mapping: Vec<(String, NodeId)>,
}

/// Where a temporal formula is written.
#[derive(Clone, Copy)]
pub(crate) struct FormulaSite {
    pub(crate) span: Span,
    pub(crate) scope: Option<ScopeId>,
    pub(crate) fairness: Option<FairAction>,
}

/// The `A` of `WF_v(A)` or `SF_v(A)`.
#[derive(Clone, Copy)]
pub(crate) struct FairAction {
    pub(crate) act: ActId,
    pub(crate) span: Span,
    pub(crate) is_strong: bool,
}

impl ExplainingProgram {
    /// `original` is the run's program. Nothing comes of it if the model is too large.
    pub fn compile(model: &Model, original: &Program) -> Option<ExplainingProgram> {
        let mut model = model.clone();
        let Checks { behavior, invariants, properties, constraints, action_constraints, .. } =
            std::mem::take(&mut model.checks);
        model.checks =
            Checks { behavior, invariants, properties, constraints, action_constraints, ..Checks::default() };
        model.assumptions.clear();
        // Without folding, a model may pass a limit on size.
        let program = [true, false].into_iter().find_map(|keeps_source| {
            let mut settings = original.debugging_settings();
            let debugging = settings.debugging.as_mut()?;
            (debugging.keeps_source, debugging.explains) = (keeps_source, true);
            settings.expressions.clear();
            compile(&model, settings).ok()
        })?;
        Some(ExplainingProgram { model, program })
    }
}

impl Compiler<'_> {
    fn explains(&self) -> bool {
        self.evaluator.program().settings.debugging.as_ref().is_some_and(|debugging| debugging.explains)
    }

    /// Quantifiers then stay loops, also in temporal formulas, and a constant has the place of its use.
    pub(super) fn explains_source(&self) -> bool {
        let debugging = self.evaluator.program().settings.debugging.as_ref();
        debugging.is_some_and(|debugging| debugging.explains && debugging.keeps_source)
    }

    /// Gives a value to each argument among the open thunks from `mark` on, for the name of a step.
    pub(super) fn lower_unused_arguments(&mut self, call: Site, mark: usize) {
        if !self.explains_source() {
            return;
        }
        for index in mark..self.open_thunks.len() {
            let id = self.open_thunks[index];
            let thunk = &self.tables.thunks[id.0];
            let is_value =
                self.model[thunk.symbol].arity == 0 && self.model[thunk.site.expr].level <= Level::State;
            if thunk.binding.is_some() && thunk.lowered.is_empty() && is_value {
                self.in_mode(self.mode, |this| this.thunk_value(call, id));
            }
        }
    }

    /// `action` belongs to the action property that has just been added.
    pub(super) fn note_boxed_action(&mut self, action: Site) {
        if self.explains() {
            let act = self.root_action(action, LoweringMode::STEP).0;
            let boxed = BoxedAction { act, scope: action.env.scope, mapping: self.mapping(action) };
            self.program().explaining.boxed_actions.push(boxed);
        }
    }

    fn mapping(&mut self, mut action: Site) -> Vec<(String, NodeId)> {
        // The action may be a name for another, such as `Abstract!Next`.
        while !matches!(self.model[action.expr].kind, ExprKind::Apply(symbol, _) if self.is_recursive(symbol))
            && let Some(Some((body, _))) = self.deeper(action, |this| this.unfold(action))
        {
            action = body;
        }
        let variables = self.enclosing(action.env.instance).map(|scope| self.substituted_variables(scope));
        let variables = variables.map(|it| it.sorted().collect_vec()).find(|it| !it.is_empty());
        let lower = |symbol| {
            let node = self.in_mode(LoweringMode::STATE, |this| this.application(action, symbol, &[])).0;
            (self.model[symbol].name.clone(), self.with_lazy_slots(self.open_slots(), node))
        };
        variables.into_iter().flatten().map(lower).collect()
    }

    /// `formula` has just been made of the expression at `site`.
    pub(super) fn note_formula(&mut self, site: Site, formula: Option<&Formula>) {
        let Some(formula) = formula.filter(|_| self.explains()) else { return };
        let model = self.model;
        let fairness = match &model[site.expr].kind {
            ExprKind::Builtin(op @ (Builtin::WeakFairness | Builtin::StrongFairness), operands) => {
                Some(FairAction {
                    act: self.root_action(site.at(operands[0]), LoweringMode::STEP).0,
                    span: model[operands[0]].span,
                    is_strong: *op == Builtin::StrongFairness,
                })
            }
            ExprKind::Builtin(..) | ExprKind::Quantified(..) | ExprKind::Case(..) => None,
            // The body of the definition has been noted.
            _ => return,
        };
        let place = FormulaSite { span: model[site.expr].span, scope: site.env.scope, fairness };
        self.program().explaining.formulas.insert(formula.clone(), place);
    }
}
