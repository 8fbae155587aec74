//! A disjunction of actions, with a guard index in front of it.

use super::CodeGenerator;
use super::guard_index::GuardIndex;
use crate::ir::{ActId, ActKind};
use crate::machine::action_code::ActionCode;
use crate::plan::{ActionContext, LeadingGuards, action_conjuncts};

pub(super) struct Disjunction {
    pub(super) guard_index: GuardIndex,
    /// Each branch twice: without the guards that the index covers, and with them.
    pub(super) branches: Vec<[ActionCode; 2]>,
}

impl CodeGenerator<'_> {
    /// Each branch comes with the step that follows it.
    pub(super) fn choice(
        &mut self,
        branches: Vec<(ActId, ActionCode)>,
        context: &ActionContext,
    ) -> Disjunction {
        let program = self.program;
        let is_whole =
            program.has_probes() || context.counts_ways && (program.settings.coverage || self.draws);
        let split = |&(act, _): &(ActId, ActionCode)| {
            if is_whole { (vec![act], LeadingGuards::default()) } else { action_conjuncts(&program.ir, act) }
        };
        let (lists, leading): (Vec<_>, Vec<_>) = branches.iter().map(split).unzip();
        let guard_index = self.guard_index(&leading);
        let is_single =
            |&&conjunct: &&ActId| program.ir[conjunct].guard.is_some_and(|guard| guard.ways.is_none());
        let steps = |(index, (_, next)): (usize, (ActId, ActionCode))| {
            let (guards, rest) = lists[index]
                .split_at(lists[index][..guard_index.covered[index]].iter().take_while(is_single).count());
            let short = self.optional_sequence(rest, context, next);
            let whole = self.sequence_step(guards, context, short.clone());
            [short, whole].map(|step| step.after_unsetting(&leading[index].lazy_slots))
        };
        Disjunction { branches: branches.into_iter().enumerate().map(steps).collect(), guard_index }
    }

    /// An index of only the first guard of each action, so that the skipped work is easy to count. Also
    /// returns the counters of coverage that each action passes on its way to that guard.
    pub(super) fn counting_guard_index(&mut self, actions: &[ActId]) -> (GuardIndex, Vec<Vec<usize>>) {
        let ir = &self.program.ir;
        let first = |&act: &ActId| {
            let (conjuncts, mut leading_guards) = action_conjuncts(ir, act);
            leading_guards.guards.truncate(1);
            let is_list = |&act: &ActId| matches!(ir[act].kind, ActKind::All(_) | ActKind::Let(..));
            let path = std::iter::successors(Some(act), |outer| {
                ir[*outer].kind.children().first().copied().filter(|_| is_list(outer))
            });
            let path: Vec<ActId> = path.collect();
            if path.last() != conjuncts.first() {
                leading_guards.guards.clear();
            }
            (leading_guards, path.into_iter().filter_map(|act| ir[act].part).collect())
        };
        let (leading, counters): (Vec<_>, Vec<_>) = actions.iter().map(first).unzip();
        (self.guard_index(&leading), counters)
    }

    pub(super) fn any_step(
        &mut self,
        parts: &[ActId],
        context: &ActionContext,
        next: ActionCode,
    ) -> ActionCode {
        let Disjunction { guard_index, branches } =
            self.choice(parts.iter().map(|&part| (part, next.clone())).collect(), context);
        ActionCode::new(move |machine, then| {
            guard_index.for_each_candidate(machine, |machine, index, is_uncertain| {
                branches[index][usize::from(is_uncertain)].run(machine, then)
            })
        })
    }
}
