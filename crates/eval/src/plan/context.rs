//! What is known at a point in an action.

use crate::Program;
use crate::ir::{ActId, ActKind, Guard, InputPath, Ir, Slot, SlotLayout, SlotSet};

/// What is known about the slots when a step starts.
#[derive(Clone, Default)]
pub(crate) struct ActionContext {
    pub(crate) may: SlotSet,
    pub(crate) must: SlotSet,
    /// Inside a recursive action, where any slot may be assigned.
    pub(crate) is_unknown: bool,
    /// Every way to reach a state counts. Otherwise the first state ends the search.
    pub(crate) counts_ways: bool,
    /// Steps may be recorded and replayed.
    pub(crate) replays: bool,
    /// How deeply the steps so far nest.
    pub(crate) depth: u32,
    /// The key of the enclosing cache.
    pub(crate) key: Option<Vec<InputPath>>,
}

impl ActionContext {
    /// At the start of an action of the next-state relation.
    pub(crate) fn of_next(program: &Program) -> ActionContext {
        // A replay would not pass the counters of coverage.
        let replays = program.settings.caches && !program.settings.coverage;
        ActionContext { counts_ways: true, replays, ..ActionContext::default() }
    }

    /// After the leading choices of the initial predicate.
    pub(crate) fn of_init(program: &Program) -> ActionContext {
        let chosen = || program.init.iter().flat_map(|init| &init.choices).map(|choice| choice.0).collect();
        ActionContext { may: chosen(), must: chosen(), counts_ways: true, ..ActionContext::default() }
    }

    /// Within a loop, where the enclosing cache says nothing about an inner one.
    pub(crate) fn in_loop(&self) -> ActionContext {
        ActionContext { key: None, ..self.clone() }
    }

    /// The context of each of the conjuncts that start here.
    pub(crate) fn along(&self, ir: &Ir, conjuncts: &[ActId]) -> Vec<ActionContext> {
        let mut context = self.clone();
        let pass = |&conjunct: &ActId| {
            let after = context.after(ir, conjunct);
            std::mem::replace(&mut context, after)
        };
        conjuncts.iter().map(pass).collect()
    }

    /// The context after a conjunct.
    pub(crate) fn after(&self, ir: &Ir, conjunct: ActId) -> ActionContext {
        let mut context = self.clone();
        context.may.extend(&ir[conjunct].may);
        context.must.extend(&ir[conjunct].must);
        context.depth = context.depth.saturating_add(ir[conjunct].height);
        context
    }

    pub(crate) fn is_free(&self, slot: Slot) -> bool {
        !self.is_unknown && !self.may.contains(&slot)
    }

    /// Once every variable has its value, TLC takes the rest of an action as a plain test.
    pub(crate) fn may_be_complete(&self, layout: SlotLayout) -> bool {
        self.counts_ways && layout.next_slots().all(|slot| !self.is_free(slot))
    }

    /// The guard as it counts here, where its ways may not matter.
    pub(crate) fn counted(&self, guard: Guard, layout: SlotLayout) -> Guard {
        let is_complete = || layout.next_slots().all(|slot| self.must.contains(&slot));
        Guard { ways: guard.ways.filter(|_| self.counts_ways && !is_complete()), ..guard }
    }
}

/// Whether the code of these conjuncts is worth deferring.
pub(crate) fn are_deferred(ir: &Ir, conjuncts: &[ActId]) -> bool {
    conjuncts.iter().fold(0, |cost: u32, &it| cost.saturating_add(ir[it].cost)) >= super::DEFERRED_COST
}

impl Program {
    /// The action as a guard, unless coverage has to count its parts, or a debugger to show them.
    pub(crate) fn guard_of(&self, act: ActId) -> Option<Guard> {
        let ir = &self.ir;
        let is_counted =
            |&child: &ActId| ir[child].part.is_some() || matches!(ir[child].kind, ActKind::All(_));
        let is_list = matches!(ir[act].kind, ActKind::All(_) | ActKind::Let(..));
        let has_parts = self.settings.coverage && is_list && ir[act].kind.children().iter().any(is_counted);
        ir[act].guard.filter(|_| !has_parts && !self.has_probes())
    }
}
