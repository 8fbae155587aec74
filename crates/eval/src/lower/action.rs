//! Lowering an expression for the assignments that satisfy it.

use itertools::Itertools;
use tlacheck_semantic::{Binder, Builtin, ExprId, ExprKind, Level, Quantifier, SymbolId};

use super::Compiler;
use super::env::{OperatorDefinition, ResolvedName};
use super::mode::{LoweringMode, ParameterUsage};
use super::quantifier::Bodies;
use super::site::Site;
use super::value::NO_CASE;
use crate::ir::{ActId, ActKind, Binary, Effect, Guard, Inputs, Loop, NodeId, Op, Slot, SlotKind};
use crate::machine::with_stack;
use crate::value::Value;

/// An operator that has grown this large in an action is called from then on, or taken as one
/// test if it assigns nothing.
const MAX_INLINED_ACTION: usize = 100_000;

impl Compiler<'_> {
    pub(super) fn action(&mut self, site: Site) -> ActId {
        let lower = |this: &mut Self| {
            let (act, slots) = this.scoped(|this| this.action_in_scope(site));
            this.act_with_lazy_slots(site, slots, act)
        };
        self.deeper(site, lower).unwrap_or_else(|| self.conjunction(site, Vec::new()))
    }

    pub(super) fn act_with_lazy_slots(&mut self, site: Site, slots: Vec<Slot>, body: ActId) -> ActId {
        if slots.is_empty() { body } else { self.act(site, ActKind::Let(slots, body)) }
    }

    fn action_in_scope(&mut self, site: Site) -> ActId {
        match &self.model[site.expr].kind {
            ExprKind::Builtin(op, operands) => self.builtin_action(site, *op, operands),
            ExprKind::Apply(symbol, arguments) => self.applied_action(site, *symbol, arguments),
            ExprKind::Case(arms, other) => self.case_action(site, arms, *other),
            ExprKind::Quantified(quantifier @ (Quantifier::Exists | Quantifier::Forall), binders, body) => {
                self.quantified_action(site, *quantifier, binders, site.at(*body))
            }
            ExprKind::Let(..) => self.let_action(site),
            _ => self.unfolded_action(site),
        }
    }

    /// Once every variable has its value, TLC takes a `LET` as an expression, which keeps the values
    /// of its definitions. That shows if one that has an effect is used again.
    fn let_action(&mut self, site: Site) -> ActId {
        let mark = self.open_thunks.len();
        let act = self.unfolded_action(site);
        let ir = self.ir();
        let is_repeated = self.open_thunks[mark..].iter().map(|id| &self.tables.thunks[id.0]).any(|thunk| {
            let has_effect = |node: NodeId| ir.has_effect(&ir[node].inputs, &Effect::ORDERED);
            thunk.repeats_effects && thunk.uses > 1 && thunk.lowered.iter().any(|it| has_effect(it.node))
        });
        if !is_repeated || ![LoweringMode::STEP, LoweringMode::INIT].contains(&self.mode) {
            return act;
        }
        let setting = self.effect(Some(Effect::Setting));
        let kind = ActKind::If(self.node_reading(site, Op::IsComplete, &[], setting), self.test(site), act);
        self.act(site, kind)
    }

    fn unfolded_action(&mut self, site: Site) -> ActId {
        let mark = self.open_thunks.len();
        let Some((body, _)) = self.unfold_action(site) else { return self.test(site) };
        let act = self.action(body);
        self.lower_unused_arguments(site, mark);
        act
    }

    fn test(&mut self, site: Site) -> ActId {
        let node = self.value(site);
        self.act(site, ActKind::Test(node))
    }

    fn applied_action(&mut self, site: Site, symbol: SymbolId, arguments: &[ExprId]) -> ActId {
        let operator = match self.resolve(symbol, site.env) {
            ResolvedName::Operator(operator) => operator,
            ResolvedName::Thunk(id) => {
                let thunk = &self.tables.thunks[id.0];
                let is_definition = thunk.shared && self.model.definition(thunk.symbol).is_some();
                // TLC evaluates a constant definition beforehand, so its disjuncts do not branch.
                if is_definition
                    && self.model[thunk.site.expr].level == Level::Constant
                    && self.is_root(thunk.site)
                {
                    return self.test(site);
                }
                OperatorDefinition { symbol: thunk.symbol, parameters: &[], body: thunk.site }
            }
            ResolvedName::Node(node) => {
                self.note_usage(&self.ir()[node].inputs.clone(), ParameterUsage::ACTION);
                return self.test(site);
            }
            _ => return self.test(site),
        };
        if self.is_always_called(operator) {
            return self.call_action(site, operator, arguments);
        }
        if self.has_grown_to(operator, MAX_INLINED_ACTION) {
            if self.model[site.expr].level <= Level::State && !self.may_assign(site) {
                return self.test(site);
            }
            if self.takes_values(operator) {
                return self.call_action(site, operator, arguments);
            }
        }
        self.inlining(operator, |this| this.unfolded_action(site))
    }

    fn is_root(&self, site: Site) -> bool {
        site.env.instance == Default::default()
    }

    fn may_assign(&mut self, site: Site) -> bool {
        let reads = self.in_mode(self.mode, |this| this.value(site)).1;
        if self.mode.next.is_some() { reads.next } else { reads.now }
    }

    fn builtin_action(&mut self, site: Site, op: Builtin, operands: &[ExprId]) -> ActId {
        let operand = |index: usize| site.at(operands[index]);
        match op {
            Builtin::And => {
                let mut parts = Vec::new();
                for &conjunct in operands {
                    parts.push(self.action(site.at(conjunct)));
                    if parts.last().is_some_and(|&part| self.ir().is_impossible(part)) {
                        break;
                    }
                }
                self.conjunction(site, parts)
            }
            Builtin::Or => {
                let parts = operands.iter().map(|&disjunct| self.action(site.at(disjunct))).collect();
                self.act(site, ActKind::Any(parts))
            }
            Builtin::If => {
                self.branch(site, operand(0), |this| this.action(operand(1)), |this| this.action(operand(2)))
            }
            Builtin::Implies => self.branch(
                site,
                operand(0),
                |this| this.action(operand(1)),
                |this| this.conjunction(site, Vec::new()),
            ),
            Builtin::Equal | Builtin::In | Builtin::SubsetEq => {
                self.relation(site, op, operand(0), operand(1))
            }
            Builtin::Unchanged => self.keep(site, operands[0]),
            Builtin::StepOrStutter => {
                let parts = vec![self.action(operand(0)), self.keep(site, operands[1])];
                self.act(site, ActKind::Any(parts))
            }
            Builtin::StepWithChange => {
                let parts = vec![self.action(operand(0)), self.change(site, operands[1])];
                self.conjunction(site, parts)
            }
            Builtin::Compose => self.composed_action(site, operands[0], operands[1]),
            Builtin::Index => {
                self.indexed_action(site, operand(0), operand(1)).unwrap_or_else(|| self.test(site))
            }
            _ => self.test(site),
        }
    }

    /// `=`, `\in` or `\subseteq`, which assign if a variable of the target state is on the left.
    fn relation(&mut self, site: Site, op: Builtin, left: Site, right: Site) -> ActId {
        let (left, right) = (self.value(left), self.value(right));
        let kind = match (self.target(left), op) {
            (Some(_), Builtin::Equal) => return self.equation(site, left, right),
            (Some(slot), Builtin::In) => ActKind::AssignIn(slot, right),
            (Some(slot), _) => ActKind::AssignIn(slot, self.primitive(site, "SUBSET", &[right])),
            (None, Builtin::Equal) => ActKind::Test(self.binary(site, Binary::Equal, left, right)),
            (None, Builtin::In) => ActKind::Test(self.binary(site, Binary::In, left, right)),
            (None, _) => ActKind::Test(self.binary(site, Binary::SubsetEq, left, right)),
        };
        self.act(site, kind)
    }

    pub(super) fn target(&self, node: NodeId) -> Option<Slot> {
        let Op::Read(slot) = self.ir()[node].op else { return None };
        self.mode.target().is_some_and(|state| self.assignable_slots(state).contains(&slot)).then_some(slot)
    }

    /// The slot that `node` reads, if that is the old value of the variable in `slot`.
    fn old_value(&self, slot: Slot, node: NodeId) -> Option<Slot> {
        let (ir, Op::Read(old)) = (self.ir(), &self.ir()[node].op) else { return None };
        let SlotKind::Assignable(name) = &ir[slot] else { return None };
        let variable = self.evaluator.program().variables.get(old.0 as usize)?;
        (variable.name == *name).then_some(*old)
    }

    /// The slots of `new` and `old`, if those are the two values of one variable.
    pub(super) fn kept_pair(&self, new: NodeId, old: NodeId) -> Option<(Slot, Slot)> {
        self.target(new).and_then(|slot| Some((slot, self.old_value(slot, old)?)))
    }

    fn equation(&mut self, site: Site, new: NodeId, old: NodeId) -> ActId {
        let kind = match (self.kept_pair(new, old), self.target(new)) {
            (Some(pair), _) => ActKind::Keep(vec![pair]),
            (None, Some(slot)) => ActKind::Assign(slot, old),
            (None, None) => ActKind::Test(self.binary(site, Binary::Equal, new, old)),
        };
        self.act(site, kind)
    }

    fn keep(&mut self, site: Site, expr: ExprId) -> ActId {
        let components = self.components(site, expr).into_iter();
        let components = components.map(|(old, new)| (self.kept_pair(new, old), new, old)).collect_vec();
        let runs = components.chunk_by(|a, b| a.0.is_some() && b.0.is_some());
        let parts = runs.map(|run| match run[0] {
            (None, new, old) => self.equation(site, new, old),
            _ => self.act(site, ActKind::Keep(run.iter().filter_map(|part| part.0).unique().collect())),
        });
        let parts = parts.collect();
        self.conjunction(site, parts)
    }

    pub(super) fn branch(
        &mut self,
        site: Site,
        condition: Site,
        then: impl FnOnce(&mut Self) -> ActId,
        otherwise: impl FnOnce(&mut Self) -> ActId,
    ) -> ActId {
        let condition = self.value(condition);
        match self.ir().constant(condition) {
            Some(Value::TRUE) => then(self),
            Some(Value::FALSE) => otherwise(self),
            _ => {
                let kind = ActKind::If(condition, then(self), otherwise(self));
                self.act(site, kind)
            }
        }
    }

    fn case_action(&mut self, site: Site, arms: &[(ExprId, ExprId)], other: Option<ExprId>) -> ActId {
        let lower = |this: &mut Self| match (arms.split_first(), other) {
            (Some((&(condition, then), rest)), _) => {
                let (condition, then) = (site.at(condition), site.at(then));
                this.branch(
                    site,
                    condition,
                    |this| this.action(then),
                    |this| this.case_action(site, rest, other),
                )
            }
            (None, Some(other)) => this.action(site.at(other)),
            (None, None) => {
                let failure = this.failure(site, NO_CASE);
                this.act(site, ActKind::Test(failure))
            }
        };
        self.deeper(site, lower).unwrap_or_else(|| self.conjunction(site, Vec::new()))
    }

    fn quantified_action(
        &mut self,
        site: Site,
        quantifier: Quantifier,
        binders: &[Binder],
        body: Site,
    ) -> ActId {
        let Some((outer, inner)) = binders.split_last() else { return self.action(body) };
        let lower = |this: &mut Self, env| {
            let rest =
                |this: &mut Self| this.quantified_action(site, quantifier, inner, Site { env, ..body });
            with_stack(|| rest(this))
        };
        match (self.bodies(site, outer, body.env, lower), quantifier) {
            (Bodies::Unrolled(parts), Quantifier::Exists) => self.act(site, ActKind::Any(parts)),
            (Bodies::Unrolled(parts), _) => self.conjunction(site, parts),
            (Bodies::Loop(slot, domain, body), Quantifier::Exists) => {
                let act = self.act(site, ActKind::Exists(slot, domain, body));
                self.add_action_shortcut(site, act);
                act
            }
            (Bodies::Loop(slot, domain, body), _) => {
                let act = self.act(site, ActKind::Forall(slot, domain, body));
                if let Some(guard) = self.ir()[act].guard {
                    self.add_shortcut(site, guard.holds);
                }
                act
            }
        }
    }

    pub(super) fn conjunction(&mut self, site: Site, parts: Vec<ActId>) -> ActId {
        if let [only] = parts[..] { only } else { self.act(site, ActKind::All(parts)) }
    }

    pub(super) fn act(&mut self, site: Site, kind: ActKind) -> ActId {
        self.act_reading(site, kind, Inputs::default())
    }

    pub(super) fn act_reading(&mut self, site: Site, kind: ActKind, extra: Inputs) -> ActId {
        let (span, guard) = (self.model[site.expr].span, self.as_guard(site, &kind));
        let is_hidden = self.mode.target() != LoweringMode::STEP.next;
        let ir = self.ir_mut();
        let act = ir.summarize(kind, span, site.env.scope, extra);
        ir.add_act(crate::ir::Act { guard, is_hidden, ..act })
    }

    /// An action that assigns nothing, as expressions.
    fn as_guard(&mut self, site: Site, kind: &ActKind) -> Option<Guard> {
        let parts: Vec<Guard> =
            kind.children().iter().map(|&part| self.ir()[part].guard).collect::<Option<_>>()?;
        let tests: Vec<NodeId> = parts.iter().map(|part| part.holds).collect();
        let (holds, branches) = match kind {
            ActKind::Test(node) => (*node, false),
            ActKind::All(_) => (self.all_of(site, tests), false),
            ActKind::Any(_) => {
                let possible =
                    tests.iter().filter(|&&test| self.ir().constant(test) != Some(Value::FALSE)).count();
                (self.any_of(site, tests), possible > 1)
            }
            ActKind::Exists(slot, domain, _) => {
                (self.node(site, Op::Loop(Loop::Exists, *slot), &[*domain, tests[0]]), true)
            }
            ActKind::Forall(slot, domain, _) => {
                (self.node(site, Op::Loop(Loop::Forall, *slot), &[*domain, tests[0]]), false)
            }
            ActKind::If(condition, ..) => (self.node(site, Op::If, &[*condition, tests[0], tests[1]]), false),
            ActKind::Let(slots, _) => (self.with_lazy_slots(slots.clone(), tests[0]), false),
            _ => return None,
        };
        let may_repeat = branches || parts.iter().any(|part| part.ways.is_some());
        Some(Guard { holds, ways: may_repeat.then(|| self.ways(site, kind, &parts)) })
    }

    fn ways(&mut self, site: Site, kind: &ActKind, parts: &[Guard]) -> NodeId {
        let count = |part: &Guard| part.ways.unwrap_or_else(|| self.node(site, Op::Count, &[part.holds]));
        let counts: Vec<NodeId> = parts.iter().map(count).collect();
        match kind {
            ActKind::Any(_) => self.node(site, Op::Sum, &counts),
            ActKind::Exists(slot, domain, _) => {
                self.node(site, Op::Loop(Loop::Sum, *slot), &[*domain, counts[0]])
            }
            ActKind::Forall(slot, domain, _) => {
                self.node(site, Op::Loop(Loop::Times, *slot), &[*domain, counts[0]])
            }
            ActKind::If(condition, ..) => self.node(site, Op::If, &[*condition, counts[0], counts[1]]),
            ActKind::Let(slots, _) => self.with_lazy_slots(slots.clone(), counts[0]),
            _ => self.node(site, Op::Times, &counts),
        }
    }
}
