//! The code of the initial predicate and of the next-state relation.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::action::Context;
use super::sieve::{Opening, Sieve};
use super::step::Step;
use crate::ir::{ActId, ActKind, Effect, Ir};
use crate::machine::Machine;
use crate::value::Outcome;
use crate::{Action, Value};

pub(in crate::machine) struct Actions {
    sieve: Sieve,
    codes: Vec<ActionCode>,
    pub(in crate::machine) is_random: bool,
}

struct ActionCode {
    /// The action without the guards that the sieve covers, and with them.
    steps: [Step; 2],
    record: Value,
}

impl Actions {
    #[inline]
    pub(in crate::machine) fn run(&self, machine: &mut Machine, range: Range<usize>) -> Outcome<()> {
        let run = |machine: &mut Machine, index: usize, is_doubtful: bool| {
            let code = &self.codes[index];
            machine.begin_action(index, code.record);
            code.steps[usize::from(is_doubtful)].run(machine, &Machine::emit).map(drop)
        };
        if range.len() < self.codes.len() {
            return range.into_iter().try_for_each(|index| run(machine, index, true));
        }
        self.sieve.sift(machine, run)
    }
}

/// An action as a list of conjuncts, with the guards that it starts with. A guard that can hold
/// in several ways ends those.
fn conjuncts(ir: &Ir, root: ActId) -> (Vec<ActId>, Opening) {
    let (mut conjuncts, mut opening, mut pending) = (Vec::new(), Opening::default(), vec![root]);
    while let Some(id) = pending.pop() {
        match &ir[id].kind {
            ActKind::All(parts) => pending.extend(parts.iter().rev()),
            ActKind::Let(slots, body) => {
                opening.lazy_slots.extend(slots);
                pending.push(*body);
            }
            _ => conjuncts.push(id),
        }
    }
    for guard in conjuncts.iter().map_while(|&conjunct| ir[conjunct].guard) {
        opening.guards.push(guard.holds);
        if guard.ways.is_some() {
            break;
        }
    }
    (conjuncts, opening)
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
        // Neither a sieve nor a replay would pass the counters of coverage.
        let is_plain = program.settings.coverage || self.host.draws;
        let context = Context {
            counts_ways: true,
            replays: program.settings.caches && !is_plain,
            ..Context::default()
        };
        let split = |action: &Action| {
            if is_plain { (vec![action.act], Opening::default()) } else { conjuncts(&program.ir, action.act) }
        };
        let (lists, openings): (Vec<_>, Vec<_>) = program.actions.iter().map(split).unzip();
        let sieve = self.sieve(&openings);
        let code = |(index, action): (usize, &Action)| {
            let is_single =
                |&&conjunct: &&ActId| program.ir[conjunct].guard.is_some_and(|guard| guard.ways.is_none());
            let (guards, rest) = lists[index]
                .split_at(lists[index][..sieve.covered[index]].iter().take_while(is_single).count());
            let end = self.end_of(action.act);
            let short = self.sequence_step(rest, &context, end);
            let whole = self.sequence_step(guards, &context, short.clone());
            ActionCode {
                steps: [short, whole].map(|step| step.after_unsetting(&openings[index].lazy_slots)),
                record: action.record,
            }
        };
        let codes = program.actions.iter().enumerate().map(code).collect();
        let actions = Actions {
            sieve,
            codes,
            is_random: program.ir.has_effect(&program.search_inputs, &[Effect::Random]),
        };
        Rc::clone(self.generated.actions.insert(Rc::new(actions)))
    }

    fn end_of(&self, act: ActId) -> Step {
        if self.host.draws {
            return super::random::first_only();
        }
        let ir = &self.program.ir;
        Step::Emit(Rc::clone(&self.next_slots)).keeping(&ir[act].only_kept(ir)).unwrap_or_default()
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
