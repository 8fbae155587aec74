//! Which arguments a routine can take: values by value, and operators and actions by a version
//! of the routine for each.

use itertools::{Either, Itertools};
use rustc_hash::FxHashSet;
use tlacheck_semantic::{Builtin, ExprId, ExprKind, Level, Model, Replacement, SymbolId, SymbolKind};

use super::Compiler;
use super::env::{Operator, Site};
use crate::ir::{NodeId, SlotKind};

/// The expressions in `root`, and in the definitions that it uses however indirectly.
pub(super) fn reachable(model: &Model, root: ExprId) -> impl Iterator<Item = ExprId> {
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    std::iter::from_fn(move || {
        let expr = pending.pop()?;
        if let ExprKind::Apply(symbol, _) = model[expr].kind
            && seen.insert(symbol)
        {
            let replacement = match model.replacements.get(&symbol) {
                Some(&Replacement::Symbol(other)) => Some(other),
                _ => None,
            };
            let definitions = replacement.into_iter().chain([symbol]).filter_map(|it| model.definition(it));
            pending.extend(definitions.map(|definition| definition.body));
        }
        pending.extend(model[expr].kind.children());
        Some(expr)
    })
}

/// Whether it takes something to the next state that may stand for an argument.
fn primes_a_name(model: &Model, expr: ExprId) -> bool {
    use Builtin::{Compose, Enabled, Prime, StepOrStutter, StepWithChange, Unchanged};
    let is_bound = |part: ExprId| matches!(model[part].kind, ExprKind::Apply(name, _) if matches!(model[name].kind, SymbolKind::Bound));
    match model[expr].kind {
        ExprKind::Builtin(Compose | Enabled | Prime | StepOrStutter | StepWithChange | Unchanged, _) => {
            reachable(model, expr).any(is_bound)
        }
        // It may substitute an argument for a variable.
        ExprKind::Instance(instance, _) => !model[instance].closed,
        _ => false,
    }
}

/// The name that an argument merely hands on. That of an operator is wrapped in a `LAMBDA`.
fn forwarded_to(model: &Model, argument: ExprId) -> Option<SymbolId> {
    let (parameters, body) = match &model[argument].kind {
        ExprKind::Lambda(parameters, body) => (&parameters[..], *body),
        _ => (&[][..], argument),
    };
    let ExprKind::Apply(operator, arguments) = &model[body].kind else { return None };
    let name = |&argument: &ExprId| match model[argument].kind {
        ExprKind::Apply(symbol, _) => Some(symbol),
        _ => None,
    };
    arguments.iter().map(name).eq(parameters.iter().copied().map(Some)).then_some(*operator)
}

impl Compiler<'_> {
    /// The operator with the arguments that are no values substituted, and the values of the others.
    pub(super) fn pass<'o>(
        &mut self,
        site: Site,
        mut operator: Operator<'o>,
        arguments: &[ExprId],
    ) -> (Operator<'o>, Vec<NodeId>) {
        let mut values = Vec::new();
        for (&parameter, &argument) in operator.parameters.iter().zip(arguments) {
            let original = self.original(site.at(argument));
            if self.model[parameter].arity > 0
                || (self.is_recursive(operator) && self.may_be_action(original))
            {
                let original = self.without_unused_frames(original);
                operator.body.env = self.substitute_argument(operator.body.env, parameter, original);
            } else {
                values.push(self.value(site.at(argument)));
            }
        }
        (operator, values)
    }

    /// One that a routine makes is taken as a value, since each depth would make another.
    fn may_be_action(&self, argument: Site) -> bool {
        let expr = &self.model[argument.expr];
        expr.level == Level::Action
            && !matches!(expr.kind, ExprKind::Builtin(Builtin::Prime, _))
            && !self.is_in_routine(argument.env)
    }

    /// Whether no operator among the arguments could prime one of the others to any effect.
    pub(super) fn can_pass(&mut self, site: Site, arguments: &[ExprId]) -> bool {
        let (operators, values): (Vec<Site>, Vec<ExprId>) =
            arguments.iter().partition_map(|&argument| match self.model[argument].kind {
                ExprKind::Lambda(..) => Either::Left(self.original(site.at(argument))),
                _ => Either::Right(argument),
            });
        !operators.iter().any(|&lambda| self.may_prime(lambda)) || self.are_rigid(site, &values)
    }

    /// Whether an operator with this body may read its arguments in the next state.
    pub(super) fn may_prime(&self, body: Site) -> bool {
        let model = self.model;
        // What is passed for these parameters is itself among the reachable expressions.
        let mut covered: FxHashSet<SymbolId> = FxHashSet::default();
        reachable(model, body.expr).any(|expr| match &model[expr].kind {
            ExprKind::Apply(used, _) if let Some(definition) = model.definition(*used) => {
                covered.extend(&definition.parameters);
                false
            }
            ExprKind::Apply(used, arguments) if !arguments.is_empty() => {
                match self.passed_for(*used, body.env) {
                    Some(lambda) => self.may_prime(lambda),
                    None => !covered.contains(used) && !model.replacements.contains_key(used),
                }
            }
            _ => primes_a_name(model, expr),
        })
    }

    /// Whether these are values, and the same in every state.
    pub(super) fn are_rigid(&mut self, site: Site, arguments: &[ExprId]) -> bool {
        arguments.iter().all(|&argument| {
            let node = self.value(site.at(argument));
            let varies = |kind: &SlotKind| !matches!(kind, SlotKind::Bound | SlotKind::Parameter);
            !matches!(self.model[argument].kind, ExprKind::Lambda(..))
                && !self.ir().reads(&self.ir()[node].inputs, varies)
        })
    }

    /// The argument where it was written, before parameters handed it on.
    fn original(&self, mut argument: Site) -> Site {
        while let Some(passed) =
            forwarded_to(self.model, argument.expr).and_then(|name| self.passed_for(name, argument.env))
        {
            argument = passed;
        }
        argument
    }

    /// This gives an argument that is written inside a recursion the same form at every depth.
    fn without_unused_frames(&self, argument: Site) -> Site {
        let (model, mut mentioned) = (self.model, FxHashSet::default());
        for expr in reachable(model, argument.expr) {
            match model[expr].kind {
                ExprKind::Apply(symbol, _) => mentioned.extend([symbol]),
                ExprKind::Instance(instance, _) if !model[instance].closed => return argument,
                _ => {}
            }
        }
        Site { env: self.narrowed(argument.env, &mentioned), ..argument }
    }
}
