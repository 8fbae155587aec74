//! Which arguments a routine takes as values, and which are substituted in a version of it.
//!
//! A value will do unless the body looks at the parameter in another state than the call does, or
//! takes it as an action. Only lowering the body shows that, with all overrides and operator
//! arguments in place. So a call is lowered again until its body shows no new use of a parameter.

use rustc_hash::FxHashSet;
use tlacheck_semantic::{ExprId, ExprKind, Model, SymbolId};

use super::Compiler;
use super::env::OperatorDefinition;
use super::mode::{ParameterUsage, Reads};
use super::reach::reachable;
use super::routine::{Callee, Purpose};
use super::site::Site;
use crate::ir::{Inputs, NodeId};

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
    /// Notes a use of the routines' parameters that are among `inputs`.
    pub(super) fn note_usage(&mut self, inputs: &Inputs, usage: ParameterUsage) {
        if self.is_in_call {
            for slot in self.ir().slots_read(inputs) {
                if let Some(&parameter) = self.tables.parameters.get(&slot) {
                    self.add_usage(parameter, usage);
                }
            }
        }
    }

    pub(super) fn add_usage(&mut self, parameter: SymbolId, usage: ParameterUsage) {
        let known = self.tables.usages.entry(parameter).or_default();
        let before = *known;
        known.replaced.add(usage.replaced);
        known.is_action |= usage.is_action;
        self.has_new_usage |= *known != before;
    }

    pub(super) fn usage(&self, parameter: SymbolId) -> ParameterUsage {
        self.tables.usages.get(&parameter).copied().unwrap_or_default()
    }

    /// Lowers a call, and the calls inside it, until they agree with the uses of their parameters.
    pub(super) fn until_usage_is_known<T>(&mut self, mut lower: impl FnMut(&mut Self) -> T) -> T {
        if std::mem::replace(&mut self.is_in_call, true) {
            return lower(self);
        }
        loop {
            let (node, routine) = self.ir().next_ids();
            let result = lower(self);
            if !std::mem::take(&mut self.has_new_usage) || self.refusal.is_some() {
                self.is_in_call = false;
                return result;
            }
            self.tables.routines.values_mut().for_each(|versions| versions.retain(|it| it.id < routine));
            // A constant stays, so that it prints and draws once.
            let ir = &self.evaluator.program().ir;
            for thunk in &mut self.tables.thunks {
                thunk.lowered.retain(|it| {
                    it.node < node || (it.reads == Reads::NONE && ir.constant(it.node).is_some())
                });
            }
        }
    }

    /// The version of the operator for these arguments, and the values that it takes.
    pub(super) fn pass(
        &mut self,
        site: Site,
        operator: OperatorDefinition<'_>,
        arguments: &[ExprId],
        purpose: Purpose,
    ) -> (Callee, Vec<NodeId>) {
        let (mut callee, mut values) = (Callee::new(operator.symbol, operator.body, purpose), Vec::new());
        for (&parameter, &argument) in operator.parameters.iter().zip(arguments) {
            match self.by_value(parameter, site.at(argument), purpose) {
                Some(value) => {
                    callee.parameters.push(parameter);
                    values.push(value);
                }
                None => {
                    let original = self.without_unused_frames(self.original(site.at(argument)));
                    callee.body.env = self.substitute_argument(callee.body.env, parameter, original);
                }
            }
        }
        (callee, values)
    }

    /// The argument's value, if that means the same as the argument wherever the parameter stands.
    fn by_value(&mut self, parameter: SymbolId, argument: Site, purpose: Purpose) -> Option<NodeId> {
        if self.model[parameter].arity > 0 {
            return None;
        }
        let usage = self.usage(parameter);
        let (value, reads) = self.in_mode(self.mode, |this| this.value(argument));
        let mut replaced = usage.replaced;
        if purpose.is_action() {
            // The action may assign what the argument reads.
            replaced.add(if self.mode.next.is_some() { Reads::NEXT } else { Reads::NOW });
        }
        let is_unknown = usage.replaced != Reads::NONE && self.awaits_routine(value);
        if is_unknown || reads.overlaps(replaced) {
            return None;
        }
        if purpose.is_action() && usage.is_action {
            let act = self.in_mode(self.mode, |this| this.action(argument)).0;
            self.ir()[act].guard.filter(|guard| guard.ways.is_none())?;
        }
        self.reads.add(reads);
        self.note_usage(&self.ir()[value].inputs.clone(), ParameterUsage::replacing(usage.replaced));
        Some(value)
    }

    /// The argument where it was written, before parameters handed it on.
    pub(super) fn original(&self, mut argument: Site) -> Site {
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
        for expr in reachable(model, [argument.expr]) {
            match model[expr].kind {
                ExprKind::Apply(symbol, _) => mentioned.extend([symbol]),
                ExprKind::Instance(instance, _) if !model[instance].closed => return argument,
                _ => {}
            }
        }
        Site { env: self.narrowed(argument.env, &mentioned), ..argument }
    }
}
