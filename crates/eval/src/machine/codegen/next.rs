//! The code of the initial predicate and of the next-state relation.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::choice::Choice;
use super::step::{Step, Then};
use crate::Value;
use crate::ir::{ActId, Effect};
use crate::machine::Machine;
use crate::plan::Context;
use crate::value::Outcome;

pub(in crate::machine) struct Actions {
    choice: Choice,
    records: Vec<Value>,
    /// With coverage, the counters that each action would have passed where it was sifted out.
    spared_counters: Vec<Vec<usize>>,
    /// How often the actions were sifted, and how often each was then run, since they were counted.
    sifts: Cell<u64>,
    runs: Vec<Cell<u64>>,
    pub(in crate::machine) is_random: bool,
}

impl Actions {
    #[inline]
    pub(in crate::machine) fn run(
        &self,
        machine: &mut Machine,
        range: Range<usize>,
        then: Then<'_>,
    ) -> Outcome<()> {
        let run = |machine: &mut Machine, index: usize, is_doubtful: bool| {
            machine.begin_action(index, self.records[index]);
            self.choice.branches[index][usize::from(is_doubtful)]
                .run(machine, then)
                .map(|stop| stop && machine.host.interleaves)
        };
        if range.len() < self.records.len() {
            return range.into_iter().try_for_each(|index| run(machine, index, true).map(drop));
        }
        self.sifts.update(|sifts| sifts + 1);
        let counted = |machine: &mut Machine, index: usize, is_doubtful: bool| {
            self.runs.get(index).inspect(|runs| runs.update(|runs| runs + 1));
            run(machine, index, is_doubtful)
        };
        self.choice.sieve.sift(machine, counted).map(drop)
    }
}

impl Machine {
    #[inline]
    pub(in crate::machine) fn compiled_actions(&mut self) -> Rc<Actions> {
        match &self.generated.actions {
            Some(actions) => Rc::clone(actions),
            None => self.compile_actions(),
        }
    }

    #[cold]
    fn compile_actions(&mut self) -> Rc<Actions> {
        let program = Arc::clone(&self.program);
        let mut context = Context::of_next(&program);
        context.replays &= !self.host.draws;
        let branches = program.actions.iter().map(|action| (action.act, self.end_of(action.act))).collect();
        let mut choice = self.choice(branches, &context);
        let mut spared_counters = Vec::new();
        if program.settings.coverage {
            let acts: Vec<ActId> = program.actions.iter().map(|action| action.act).collect();
            (choice.sieve, spared_counters) = self.counting_sieve(&acts);
        }
        let actions = Actions {
            choice,
            sifts: Cell::new(0),
            runs: vec![Cell::new(0); spared_counters.len()],
            spared_counters,
            records: program.actions.iter().map(|action| action.record).collect(),
            is_random: program.ir.has_effect(&program.search_inputs, &[Effect::Random]),
        };
        Rc::clone(self.generated.actions.insert(Rc::new(actions)))
    }

    /// Adds to the counters of coverage what the sieve has spared.
    pub(in crate::machine) fn count_sifted_actions(&mut self) {
        let Some(actions) = &self.generated.actions else { return };
        let sifts = actions.sifts.take();
        for (counters, runs) in actions.spared_counters.iter().zip(&actions.runs) {
            let spared = sifts - runs.take();
            counters.iter().for_each(|&counter| self.counts[counter] += spared);
        }
    }

    fn end_of(&self, act: ActId) -> Step {
        if self.host.draws {
            return super::random::first_only();
        }
        if self.host.interleaves {
            return Step::End;
        }
        let ir = &self.program.ir;
        Step::Emit(Rc::clone(&self.next_slots)).keeping(&ir[act].only_kept(ir)).unwrap_or_default()
    }

    /// What remains of the initial predicate once its leading choices are made.
    pub(in crate::machine) fn compiled_init(&mut self) -> Step {
        let program = Arc::clone(&self.program);
        if let (None, Some(init)) = (&self.generated.init, &program.init) {
            self.generated.init = Some(self.step(init.rest, &Context::of_init(&program), Step::default()));
        }
        self.generated.init.clone().unwrap_or_default()
    }
}
