//! The code of the initial predicate and of the next-state relation.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::action::{Context, Step};
use crate::Value;
use crate::ir::Effect;
use crate::machine::Machine;
use crate::value::Outcome;

pub(in crate::machine) struct Actions {
    /// Each with its record.
    steps: Vec<(Step, Value)>,
    pub(in crate::machine) is_random: bool,
}

impl Actions {
    #[inline]
    pub(in crate::machine) fn run(&self, machine: &mut Machine, range: Range<usize>) -> Outcome<()> {
        for index in range {
            let (step, record) = &self.steps[index];
            machine.begin_action(index, *record);
            step.run(machine, &Machine::emit)?;
        }
        Ok(())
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
        // A replay would not pass the counters.
        let context = Context {
            counts_ways: true,
            replays: program.settings.caches && !program.settings.coverage && !self.host.draws,
            ..Context::default()
        };
        let end = if self.host.draws { super::random::first_only() } else { Step::default() };
        let steps = program
            .actions
            .iter()
            .map(|action| (self.step(action.act, &context, end.clone()), action.record));
        let actions = Actions {
            steps: steps.collect(),
            is_random: program.ir.has_effect(&program.search_inputs, &[Effect::Random]),
        };
        Rc::clone(self.generated.actions.insert(Rc::new(actions)))
    }

    /// What remains of the initial predicate once its leading choices are made.
    pub(in crate::machine) fn compiled_init(&mut self) -> Step {
        let program = Arc::clone(&self.program);
        if let (None, Some(init)) = (&self.generated.init, &program.init) {
            let chosen = || init.choices.iter().map(|choice| choice.0).collect();
            let context = Context { may: chosen(), must: chosen(), counts_ways: true, ..Context::default() };
            self.generated.init = Some(self.step(init.rest, &context, Step::default()));
        }
        self.generated.init.clone().unwrap_or_default()
    }
}
