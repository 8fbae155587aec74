//! The code of the initial predicate and of the next-state relation.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use super::CodeGenerator;
use super::choice::Disjunction;
use crate::Value;
use crate::ir::{ActId, Effect};
use crate::machine::Machine;
use crate::machine::action_code::{ActionCode, Continuation};
use crate::plan::ActionContext;
use crate::value::EvalResult;

pub(in crate::machine) struct NextStateCode {
    choice: Disjunction,
    records: Vec<Value>,
    /// With coverage, the counters that each action would have passed if the index had not skipped it.
    skipped_counters: Vec<Vec<usize>>,
    /// How often the index was asked, and how often each action was then run, since they were last
    /// counted.
    lookups: Cell<u64>,
    runs: Vec<Cell<u64>>,
    pub(in crate::machine) is_random: bool,
}

impl NextStateCode {
    #[inline]
    pub(in crate::machine) fn run(
        &self,
        machine: &mut Machine,
        range: Range<usize>,
        then: Continuation<'_>,
    ) -> EvalResult<()> {
        let run = |machine: &mut Machine, index: usize, is_uncertain: bool| {
            machine.state.begin_action(index, self.records[index]);
            self.choice.branches[index][usize::from(is_uncertain)]
                .run(machine, then)
                .map(|stop| stop && machine.host.interleaves)
        };
        if range.len() < self.records.len() {
            return range.into_iter().try_for_each(|index| run(machine, index, true).map(drop));
        }
        self.lookups.update(|lookups| lookups + 1);
        let counted = |machine: &mut Machine, index: usize, is_uncertain: bool| {
            self.runs.get(index).inspect(|runs| runs.update(|runs| runs + 1));
            run(machine, index, is_uncertain)
        };
        self.choice.guard_index.for_each_candidate(machine, counted).map(drop)
    }
}

impl CodeGenerator<'_> {
    #[cold]
    fn compile_actions(&mut self) -> Rc<NextStateCode> {
        let program = self.program;
        let mut context = ActionContext::of_next(program);
        context.replays &= !self.draws;
        let branches = program.actions.iter().map(|action| (action.act, self.end_of(action.act))).collect();
        let mut choice = self.choice(branches, &context);
        let mut skipped_counters = Vec::new();
        if program.settings.coverage {
            let acts: Vec<ActId> = program.actions.iter().map(|action| action.act).collect();
            (choice.guard_index, skipped_counters) = self.counting_guard_index(&acts);
        }
        let actions = NextStateCode {
            choice,
            lookups: Cell::new(0),
            runs: vec![Cell::new(0); skipped_counters.len()],
            skipped_counters,
            records: program.actions.iter().map(|action| action.record).collect(),
            is_random: program.ir.has_effect(&program.search_inputs, &[Effect::Random]),
        };
        Rc::clone(self.generated.actions.insert(Rc::new(actions)))
    }

    pub(super) fn end_of(&self, act: ActId) -> ActionCode {
        if self.draws {
            return super::random::first_only();
        }
        if self.interleaves {
            return ActionCode::End;
        }
        let ir = &self.program.ir;
        ActionCode::Emit(self.program.layout.next_slots().collect())
            .keeping(&ir[act].only_kept(ir))
            .unwrap_or_default()
    }

    /// What remains of the initial predicate once its leading choices are made.
    pub(in crate::machine) fn compiled_init(&mut self) -> ActionCode {
        let program = self.program;
        if let (None, Some(init)) = (&self.generated.init, &program.init) {
            self.generated.init =
                Some(self.step(init.rest, &ActionContext::of_init(program), ActionCode::default()));
        }
        self.generated.init.clone().unwrap_or_default()
    }
}

#[inline]
pub(in crate::machine) fn compiled_actions(machine: &mut Machine) -> Rc<NextStateCode> {
    match &machine.generated.actions {
        Some(actions) => Rc::clone(actions),
        None => machine.generator().compile_actions(),
    }
}

/// Adds to the counters of coverage what the guard index has skipped.
pub(in crate::machine) fn count_skipped_actions(machine: &mut Machine) {
    let Some(actions) = &machine.generated.actions else { return };
    let lookups = actions.lookups.take();
    for (counters, runs) in actions.skipped_counters.iter().zip(&actions.runs) {
        let skipped = lookups - runs.take();
        counters.iter().for_each(|&counter| machine.counts[counter] += skipped);
    }
}
