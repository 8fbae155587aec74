//! Splitting the next-state relation into [`NamedAction`]s.

use tlacheck_semantic::{Binder, Builtin, ExprId, ExprKind, Level, Pattern, Quantifier, SymbolId};

use super::Compiler;
use super::env::ResolvedName;
use super::mode::LoweringMode;
use super::site::Site;
use crate::ir::{NodeId, Op, SlotKind};
use crate::named_action::{ActionArgument, ActionCall, NamedAction, Preamble};

/// What lies around a part of the next-state relation.
#[derive(Clone, Default)]
struct Surroundings {
    calls: Vec<ActionCall>,
    preamble: Vec<Preamble>,
    /// The conjuncts on either side of it.
    before: Vec<Site>,
    after: Vec<Site>,
    /// The name of the instance that it is in, such as `Channel!`.
    qualifier: String,
    /// A definition has been entered since the last `\/` or `\E`.
    has_own_name: bool,
    /// It is only a part of an action that has its name. So the operators in it are helpers.
    is_part: bool,
}

impl Surroundings {
    /// Whether no definition but the next-state relation itself has been entered.
    fn is_anonymous(&self) -> bool {
        self.calls.len() <= 1
    }
}

impl Compiler<'_> {
    /// Follows the split for the search, whose actions it refers to.
    pub(super) fn name_actions(&mut self, next: Site) {
        let Some(naming) = self.program().settings.naming else { return };
        let mut around = Surroundings::default();
        if !matches!(self.model[next.expr].kind, ExprKind::Apply(..)) {
            around.calls.push(self.unnamed_call(next));
        }
        self.name_part(next, around);
        if let Some(operator) = naming.line_map {
            self.lower_line_map(operator);
        }
    }

    fn unnamed_call(&self, site: Site) -> ActionCall {
        let declaration = self.model[site.expr].span;
        ActionCall { name: "Action".to_owned(), declaration, arguments: Vec::new(), parameters: 0 }
    }

    fn name_part(&mut self, site: Site, around: Surroundings) {
        let mark = self.open_thunks.len();
        self.deeper(site, |this| this.in_mode(LoweringMode::STEP, |this| this.split_named(site, around)));
        self.open_thunks.truncate(mark);
    }

    fn split_named(&mut self, site: Site, around: Surroundings) {
        match &self.model[site.expr].kind {
            ExprKind::Builtin(Builtin::Or, disjuncts) if !around.is_part => {
                let around = Surroundings { has_own_name: false, ..around };
                disjuncts.iter().for_each(|&disjunct| self.name_part(site.at(disjunct), around.clone()));
            }
            ExprKind::Builtin(Builtin::If, operands) if around.is_anonymous() => {
                self.name_branches(site, operands, around);
            }
            ExprKind::Builtin(Builtin::And, _) => {
                self.name_conjunct(site, &self.conjuncts(site.expr), around)
            }
            ExprKind::Quantified(Quantifier::Exists, binders, body) => {
                self.name_choices(site, binders, *body, Surroundings { has_own_name: false, ..around });
            }
            ExprKind::Let(..) | ExprKind::Instance(..) if let Some((body, _)) = self.unfold_action(site) => {
                self.name_part(body, around);
            }
            ExprKind::Apply(symbol, arguments) if !around.is_part => {
                self.name_application(site, *symbol, arguments, around);
            }
            _ => self.add_named_action(site, around),
        }
    }

    /// The node of an expression that is evaluated on its own, unless it reads the next state.
    fn of_current_state(&mut self, site: Site) -> Option<NodeId> {
        if self.model[site.expr].level > Level::State {
            return None;
        }
        let (node, reads) = self.in_mode(LoweringMode::STEP, |this| this.value(site));
        let is_read = matches!(self.ir()[node].op, Op::Read(_));
        (!reads.next).then(|| if is_read { node } else { self.with_lazy_slots(self.open_slots(), node) })
    }

    fn name_branches(&mut self, site: Site, operands: &[ExprId], around: Surroundings) {
        let Some(condition) = self.of_current_state(site.at(operands[0])) else {
            return self.add_named_action(site, around);
        };
        let otherwise = self.node(site, Op::Not, &[condition]);
        for (guard, branch) in [(condition, operands[1]), (otherwise, operands[2])] {
            let mut around = around.clone();
            around.preamble.push(Preamble::Require(guard));
            self.name_part(site.at(branch), around);
        }
    }

    /// `a /\ b /\ c` nests, and a bulleted list does not.
    fn conjuncts(&self, expr: ExprId) -> Vec<ExprId> {
        let (mut pending, mut conjuncts) = (vec![expr], Vec::new());
        while let Some(expr) = pending.pop() {
            match &self.model[expr].kind {
                ExprKind::Builtin(Builtin::And, parts) => pending.extend(parts.iter().rev()),
                _ => conjuncts.push(expr),
            }
        }
        conjuncts
    }

    /// Goes into the first conjunct that can add a choice or a name.
    fn name_conjunct(&mut self, site: Site, conjuncts: &[ExprId], mut around: Surroundings) {
        let model = self.model;
        let actions = conjuncts.iter().filter(|&&conjunct| model[conjunct].level == Level::Action);
        // Where the other conjuncts are guards, this one is a whole action.
        let may_name = around.is_anonymous() || actions.count() == 1;
        for (index, &conjunct) in conjuncts.iter().enumerate() {
            let adds = match model[conjunct].kind {
                ExprKind::Quantified(Quantifier::Exists, ..) | ExprKind::Let(..) => true,
                ExprKind::Builtin(Builtin::Or | Builtin::If, _) => may_name,
                ExprKind::Apply(..) => around.is_anonymous() || (may_name && !around.has_own_name),
                _ => false,
            };
            if adds && model[conjunct].level == Level::Action {
                around.after.splice(..0, conjuncts[index + 1..].iter().map(|&later| site.at(later)));
                around.is_part |= !may_name;
                return self.name_part(site.at(conjunct), around);
            }
            // The preamble runs first. So it must not pass a conjunct that may protect it from an error.
            match self.of_current_state(site.at(conjunct)) {
                Some(guard) => around.preamble.push(Preamble::Require(guard)),
                None if self.only_assigns(conjunct) => around.before.push(site.at(conjunct)),
                None => {
                    around.after.splice(..0, conjuncts[index + 1..].iter().map(|&later| site.at(later)));
                    return self.add_named_action(site.at(conjunct), around);
                }
            }
        }
        self.add_conjunction(site, Vec::new(), around);
    }

    fn only_assigns(&self, expr: ExprId) -> bool {
        match &self.model[expr].kind {
            ExprKind::Builtin(Builtin::Equal, sides) => {
                matches!(self.model[sides[0]].kind, ExprKind::Builtin(Builtin::Prime, _))
            }
            kind => matches!(kind, ExprKind::Builtin(Builtin::Unchanged, _)),
        }
    }

    fn name_choices(&mut self, site: Site, binders: &[Binder], body: ExprId, mut around: Surroundings) {
        let domains = binders.iter().map(|binder| self.of_current_state(site.at(binder.domain)));
        let Some(domains) = domains.collect::<Option<Vec<NodeId>>>() else {
            return self.add_named_action(site, around);
        };
        let mut env = site.env;
        for (binder, domain) in binders.iter().zip(domains) {
            let slot = self.ir_mut().add_slot(SlotKind::Bound);
            let element = self.read(site, slot);
            env = self.bind_pattern(site, env, &binder.pattern, element);
            around.preamble.push(Preamble::Choose(slot, domain));
            let symbols = match &binder.pattern {
                Pattern::Name(symbol) => std::slice::from_ref(symbol),
                Pattern::Tuple(symbols) => symbols,
            };
            for &symbol in symbols {
                if let (ResolvedName::Node(node), Some(call)) =
                    (self.resolve(symbol, env), around.calls.last_mut())
                {
                    call.arguments.push(self.action_argument(symbol, node));
                }
            }
        }
        self.name_part(Site { expr: body, env }, around);
    }

    fn action_argument(&self, symbol: SymbolId, node: NodeId) -> ActionArgument {
        let slot = match self.ir()[node].op {
            Op::Read(slot) if self.ir()[slot] == SlotKind::Bound => Some(slot),
            _ => None,
        };
        ActionArgument { name: self.model[symbol].name.clone(), node, slot }
    }

    fn name_application(&mut self, site: Site, symbol: SymbolId, given: &[ExprId], mut around: Surroundings) {
        let model = self.model;
        let (definition, parameters) = match self.resolve(symbol, site.env) {
            ResolvedName::Operator(operator) => (operator.symbol, operator.parameters),
            ResolvedName::Thunk(thunk) => (self.tables.thunks[thunk.0].symbol, &[][..]),
            _ => return self.add_named_action(site, around),
        };
        // An operator or an action that is passed has no value that a log could hold.
        let values = parameters.iter().zip(given).filter(|(parameter, _)| model[**parameter].arity == 0);
        let arguments = Vec::from_iter(values.filter_map(|(&parameter, &argument)| {
            self.of_current_state(site.at(argument)).map(|node| self.action_argument(parameter, node))
        }));
        // They differ where the configuration replaces an action. A log may use either name.
        for named in [symbol, definition].into_iter().filter(|&named| model.definition(named).is_some()) {
            let name = format!("{}{}", around.qualifier, model[named].name);
            if around.calls.last().is_none_or(|outer| outer.name != name) {
                let (declaration, parameters) = (model[named].span, arguments.len());
                around.calls.push(ActionCall { name, declaration, arguments: arguments.clone(), parameters });
            }
        }
        around.has_own_name = true;
        if let Some((instance, _)) = model[definition].name.split_once('!') {
            around.qualifier += &format!("{instance}!");
        }
        let is_recursive = model.definition(definition).is_some_and(|definition| definition.recursive);
        match (!is_recursive).then(|| self.unfold(site)).flatten() {
            Some((body, _)) => self.name_part(body, around),
            None => self.add_named_action(site, around),
        }
    }

    fn add_named_action(&mut self, site: Site, around: Surroundings) {
        self.add_conjunction(site, vec![site], around);
    }

    /// Adds the action that has `middle` between the conjuncts around it.
    fn add_conjunction(&mut self, site: Site, middle: Vec<Site>, around: Surroundings) {
        let Surroundings { mut calls, preamble, before, after, .. } = around;
        let parts = [before, middle, after].concat().into_iter().map(|part| self.action(part)).collect();
        let act = self.conjunction(site, parts);
        let act = self.act_with_lazy_slots(site, self.open_slots(), act);
        if calls.is_empty() {
            calls.push(self.unnamed_call(site));
        }
        let (span, program) = (self.model[site.expr].span, self.program());
        let named_like = |call: &ActionCall| program.actions.iter().position(|it| it.label.name == call.name);
        let search_action = calls.iter().rev().find_map(named_like).unwrap_or(0);
        program.named_actions.push(NamedAction { calls, span, search_action, preamble, act });
    }

    fn lower_line_map(&mut self, operator: SymbolId) {
        let ResolvedName::Operator(operator) = self.resolve(operator, Default::default()) else { return };
        let slot = self.ir_mut().add_slot(SlotKind::Bound);
        let line = self.read(operator.body, slot);
        let env = self.bind(operator.body.env, operator.parameters[0], line);
        let node = self.root(Site { env, ..operator.body }, LoweringMode::CONSTANT);
        self.program().line_map = Some((slot, node));
    }
}
