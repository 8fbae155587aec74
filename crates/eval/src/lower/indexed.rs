//! The value of a function at one point, taken as an action.

use tlacheck_semantic::{Builtin, ExprId, ExprKind, Level, Quantifier};

use super::Compiler;
use super::routine::{Callee, Purpose};
use super::site::Site;
use super::value::NO_CASE;
use crate::ir::{ActId, ActKind, Op};
use crate::machine::with_stack;

impl Compiler<'_> {
    /// `f[a]` where `f` is written out as a function, whose body TLC then takes as the action.
    pub(super) fn indexed_action(&mut self, site: Site, mut function: Site, argument: Site) -> Option<ActId> {
        let mut recursive = None;
        while self.model[function.expr].level > Level::Constant || function.env.frame.is_some() {
            let Some((body, symbol)) = self.unfold(function) else { break };
            let definition = symbol.and_then(|symbol| self.model.definition(symbol));
            function = self.deeper(body, |_| body)?;
            match definition.filter(|definition| definition.recursive) {
                Some(definition) if definition.function => recursive = symbol,
                Some(_) => return None,
                None => {}
            }
        }
        let expr = &self.model[function.expr];
        if expr.level == Level::Constant && function.env.frame.is_none() {
            return None;
        }
        let (binders, body) = match &expr.kind {
            ExprKind::Quantified(Quantifier::Function, binders, body) => (binders, body),
            ExprKind::Builtin(Builtin::If, operands) => {
                let choice = (&[(operands[0], operands[1])][..], Some(operands[2]));
                return Some(self.chosen_action(site, function, choice, argument));
            }
            ExprKind::Case(arms, other) => {
                return Some(self.chosen_action(site, function, (arms, *other), argument));
            }
            _ => return None,
        };
        let (argument, domain) = (self.value(argument), self.function_domain(function, binders));
        let (slot, act) = self.looping(site, |this, element| match recursive {
            Some(symbol) => {
                this.action_call(site, &Callee::new(symbol, function, Purpose::ActionAt), vec![element])
            }
            None => {
                let env = this.bind_argument(function, function.env, binders, element);
                this.action(Site { expr: *body, env })
            }
        });
        if self.ir()[act].guard.is_some_and(|guard| guard.ways.is_none()) {
            return None;
        }
        let element = self.read(site, slot);
        let checked = self.node(site, Op::Apply(slot), &[argument, domain, element]);
        let only = self.node(site, Op::Set, &[checked]);
        Some(self.act(site, ActKind::Exists(slot, only, act)))
    }

    /// As [`Compiler::indexed_action`], for the function that the first true condition chooses.
    fn chosen_action(
        &mut self,
        site: Site,
        function: Site,
        (arms, other): (&[(ExprId, ExprId)], Option<ExprId>),
        argument: Site,
    ) -> ActId {
        let applied = |this: &mut Self, chosen: ExprId| {
            let chosen = function.at(chosen);
            with_stack(|| this.indexed_action(site, chosen, argument)).unwrap_or_else(|| {
                let (chosen, argument) = (this.value(chosen), this.value(argument));
                let holds = this.index(site, chosen, argument);
                this.act(site, ActKind::Test(holds))
            })
        };
        match (arms.split_first(), other) {
            (Some((&(condition, then), rest)), _) => self.branch(
                site,
                function.at(condition),
                |this| applied(this, then),
                |this| with_stack(|| this.chosen_action(site, function, (rest, other), argument)),
            ),
            (None, Some(other)) => applied(self, other),
            (None, None) => {
                let failure = self.failure(function, NO_CASE);
                self.act(site, ActKind::Test(failure))
            }
        }
    }
}
