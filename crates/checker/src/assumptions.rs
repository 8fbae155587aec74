//! What is checked before any state exists, and after the last.

use tlacheck_eval::{Check, Datum, Machine};
use tlacheck_semantic::Behavior;

use crate::event::{Cutoff, Event, Finding, Phase, Problem, Summary, Trace, Verdict};
use crate::observer::Task;
use crate::run::Run;
use crate::tally::Tally;

impl Run<'_> {
    /// Returns how the run ends, if it ends here.
    pub(crate) fn check_assumptions(&mut self) -> Option<Summary> {
        let mut machine = self.machine();
        self.show_start(Task::Check(Check::Assumption), &mut machine);
        let mut holds = self.check_constants(&mut machine, Check::Assumption);
        self.registers = machine.registers();
        if holds && !matches!(self.model.checks.behavior, Behavior::None) {
            return None;
        }
        holds = holds && self.check_constants(&mut machine, Check::Postcondition);
        let verdict = if holds { Verdict::Passed } else { Verdict::Found };
        Some(Summary {
            progress: crate::event::Progress { elapsed: self.elapsed(), ..Default::default() },
            ..Summary::of(verdict)
        })
    }

    /// Checks the postconditions and `_POSSIBLE` predicates, and says whether all are met.
    /// `counterexample` is the trace of the violation that has ended the run, if one has.
    fn check_postconditions(
        &self,
        machine: &mut Machine,
        tally: &Tally,
        counterexample: Option<&Trace>,
    ) -> bool {
        let possible = || {
            [Check::PossibleState, Check::PossibleStep]
                .into_iter()
                .flat_map(|check| self.program.predicates(check))
        };
        let counts: Vec<_> = possible()
            .zip(&tally.possible)
            .map(|(p, &count)| (p.name.clone(), Datum::Integer(count as i64)))
            .collect();
        if !counts.is_empty() {
            let mut registers = machine.registers();
            registers.push((Datum::String("s:_possible".to_owned()), Datum::Record(counts)));
            machine.set_registers(&registers);
        }
        let is_wanted = !self.program.predicates(Check::Postcondition).is_empty();
        machine.host.counterexample = is_wanted
            .then(|| counterexample.unwrap_or(&Trace::default()).counterexample(&self.model.sources));
        if !self.check_constants(machine, Check::Postcondition) {
            return false;
        }
        let never =
            possible().zip(&tally.possible).find(|(_, count)| **count == 0 && counterexample.is_none());
        never
            .inspect(|(p, _)| self.report(Problem::NeverPossible { name: p.name.clone(), span: p.span }))
            .is_none()
    }

    /// The verdict of a run that has stopped with `verdict`, once its findings are counted and, if
    /// it has not been broken off, its postconditions are checked.
    pub(crate) fn final_verdict(
        &self,
        verdict: Verdict,
        machine: &mut Machine,
        tally: &Tally,
        counterexample: Option<&Trace>,
    ) -> Verdict {
        machine.host.printed.clear();
        let is_met = match verdict {
            Verdict::Failed(_) => return verdict,
            Verdict::Incomplete(Cutoff::Cancelled) => true,
            _ => self.check_postconditions(machine, tally, counterexample),
        };
        if is_met && counterexample.is_none() { verdict } else { Verdict::Found }
    }

    /// Reports the first predicate of the list that does not hold, and says whether all do.
    fn check_constants(&self, machine: &mut Machine, check: Check) -> bool {
        for (index, predicate) in self.program.predicates(check).iter().enumerate() {
            let holds = machine.holds(check, index);
            self.flush(machine);
            let (name, span) = (predicate.name.clone(), predicate.span);
            self.report(match (holds, check) {
                (Ok(true), _) => continue,
                (Ok(false), Check::Assumption) => {
                    Problem::Assumption { name, span, culprit: machine.explain(check, index) }
                }
                (Ok(false), _) => {
                    Problem::Postcondition { name, span, culprit: machine.explain(check, index) }
                }
                (Err(error), Check::Assumption) => Problem::Evaluation { during: Phase::Assumption, error },
                (Err(error), _) => Problem::Evaluation { during: Phase::Postcondition(name), error },
            });
            return false;
        }
        true
    }

    fn report(&self, problem: Problem) {
        self.send(Event::Found(Box::new(Finding::new(problem, Trace::default()))));
    }
}
