//! `ENABLED` and `\cdot`, which look for a state that the model does not keep.

use tlacheck_semantic::{Builtin, ExprId, ExprKind};

use super::Compiler;
use super::change::{FinalCondition, OpenSearch};
use super::mode::{LoweringMode, ParameterUsage, Reads, StateSlotsId};
use super::site::Site;
use crate::ir::{ActId, ActKind, Effect, Inputs, Loop, NodeId, Op, Slot};

/// What all the branches of one `ENABLED` have in common.
struct EnabledSearch {
    site: Site,
    slots: Vec<Slot>,
    /// For `ENABLED <<A>>_v`, the components of `v`, each now and in the next state.
    subscript: Option<Vec<(NodeId, NodeId)>>,
    conditions: Vec<FinalCondition>,
}

impl Compiler<'_> {
    /// `ENABLED action`, or `ENABLED <<action>>_subscript`.
    pub(super) fn enabled(&mut self, site: Site, action: ExprId, subscript: Option<ExprId>) -> NodeId {
        if let (ExprKind::Builtin(Builtin::StepWithChange, operands), None) =
            (&self.model[action].kind, subscript)
        {
            return self.enabled(site, operands[0], Some(operands[1]));
        }
        let state = self.new_hidden_state(site.env.instance);
        self.reads.now = true;
        let is_fairness = matches!(
            self.model[site.expr].kind,
            ExprKind::Builtin(Builtin::WeakFairness | Builtin::StrongFairness, _)
        );
        let lower = |this: &mut Self| {
            this.searches.push(OpenSearch { state, conditions: Vec::new() });
            let act = this.action(site.at(action));
            let conditions = this.searches.pop().map(|search| search.conditions).unwrap_or_default();
            let subscript = subscript.map(|subscript| this.components(site, subscript));
            if let Some(subscript) = subscript.as_ref().filter(|_| is_fairness) {
                this.warn_of_free_variables(site, act, subscript);
            }
            this.has_step(
                &EnabledSearch { site, slots: this.assignable_slots(state), subscript, conditions },
                act,
            )
        };
        let node = self.in_mode(LoweringMode { now: self.mode.now, next: Some(state) }, lower).0;
        self.note_usage(&self.ir()[node].inputs.clone(), ParameterUsage::replacing(Reads::NEXT));
        node
    }

    /// Moves the search inside branches and past guards, so that each part reads few variables.
    fn has_step(&mut self, search: &EnabledSearch, act: ActId) -> NodeId {
        let site = search.site;
        let ir = self.ir();
        let is_plain =
            |node: NodeId| ir.slots_read(&ir[node].inputs).iter().all(|slot| !search.slots.contains(slot));
        let plain_guard = |&part: &ActId| ir[part].guard.map(|guard| guard.holds).filter(|&it| is_plain(it));
        let lower = |this: &mut Self, part: ActId| {
            this.deeper(site, |this| this.has_step(search, part)).unwrap_or_default()
        };
        match ir[act].kind.clone() {
            ActKind::Any(parts) => {
                let branches: Vec<NodeId> = parts.into_iter().map(|part| lower(self, part)).collect();
                self.any_of(site, branches)
            }
            ActKind::Exists(slot, domain, body) if is_plain(domain) => {
                let body = lower(self, body);
                self.node(site, Op::Loop(Loop::Exists, slot), &[domain, body])
            }
            ActKind::If(condition, then, otherwise) if is_plain(condition) => {
                let operands = [condition, lower(self, then), lower(self, otherwise)];
                self.node(site, Op::If, &operands)
            }
            ActKind::All(parts) if parts.first().and_then(plain_guard).is_some() => {
                let guards: Vec<NodeId> = parts.iter().map_while(plain_guard).collect();
                let rest = self.conjunction(site, parts[guards.len()..].to_vec());
                let rest = lower(self, rest);
                self.all_of(site, guards.into_iter().chain([rest]))
            }
            _ => self.search(search, act),
        }
    }

    fn search(&mut self, search: &EnabledSearch, act: ActId) -> NodeId {
        let site = search.site;
        let only_kept = self.ir()[act].only_kept(self.ir());
        let applies = |condition: &&FinalCondition| self.ir()[act].may.contains(&condition.flag);
        let mut tests: Vec<NodeId> = search.conditions.iter().filter(applies).map(|it| it.holds).collect();
        if let Some(mut components) = search.subscript.clone() {
            components
                .retain(|&(old, new)| !self.kept_pair(new, old).is_some_and(|it| only_kept.contains(&it)));
            tests.push(self.any_change(site, &components));
        }
        let tests = tests.into_iter().map(|test| self.act(site, ActKind::Test(test)));
        let parts = std::iter::once(act).chain(tests).collect();
        let whole = self.conjunction(site, parts);
        self.finds_step(site, whole, search.slots.clone())
    }

    fn finds_step(&mut self, site: Site, act: ActId, slots: Vec<Slot>) -> NodeId {
        let ir = self.ir_mut();
        let only_kept = ir[act].only_kept(ir);
        let compared: Vec<Slot> =
            ir[act].kept.iter().filter(|pair| !only_kept.contains(pair)).map(|pair| pair.1).collect();
        let compared: Inputs = compared.into_iter().map(|old| ir.whole(old)).collect();
        let inputs = Inputs::union([&ir[act].inputs, &compared]);
        self.node_reading(site, Op::Enabled(act, slots), &[], inputs)
    }

    /// The first half of `first \cdot second`, and the slots of the state between them.
    fn first_half(&mut self, site: Site, first: ExprId) -> (ActId, StateSlotsId, LoweringMode) {
        let middle = self.new_hidden_state(site.env.instance);
        self.reads = Reads::BOTH;
        let act = self
            .in_mode(LoweringMode { now: self.mode.now, next: Some(middle) }, |this| {
                this.action(site.at(first))
            })
            .0;
        (act, middle, LoweringMode { now: Some(middle), next: self.mode.next })
    }

    pub(super) fn composed_action(&mut self, site: Site, first: ExprId, second: ExprId) -> ActId {
        let (first, middle, mode) = self.first_half(site, first);
        let counts = self.effect(Some(Effect::Setting));
        // Of a chain of compositions, TLC counts the outermost alone.
        let kind = if self.mode == LoweringMode::STEP { ActKind::Middle } else { ActKind::All(Vec::new()) };
        let reached = self.act_reading(site, kind, counts);
        let second = self.in_mode(mode, |this| this.action(site.at(second))).0;
        let both = self.conjunction(site, vec![first, reached, second]);
        self.note_usage(&self.ir()[both].inputs.clone(), ParameterUsage::replacing(Reads::BOTH));
        self.act_with_lazy_slots(site, self.assignable_slots(middle), both)
    }

    pub(super) fn composed_value(&mut self, site: Site, first: ExprId, second: ExprId) -> NodeId {
        let (first, middle, mode) = self.first_half(site, first);
        let second = self.in_mode(mode, |this| this.value(site.at(second))).0;
        let second = self.act(site, ActKind::Test(second));
        let both = self.conjunction(site, vec![first, second]);
        self.note_usage(&self.ir()[both].inputs.clone(), ParameterUsage::replacing(Reads::BOTH));
        self.finds_step(site, both, self.assignable_slots(middle))
    }
}
