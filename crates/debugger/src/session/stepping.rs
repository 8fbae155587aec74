//! Deciding where the run stops, and moving from one stop to the next.

use std::rc::Rc;

use dapts::{OutputEventCategory, StoppedEvent, StoppedEventReason};
use tlacheck_checker::event::{Ending, Finding, Problem};
use tlacheck_checker::observer::{BehaviorState, Choice, Evaluation, Task};
use tlacheck_eval::Environment;

use super::{Command, Goal, Session};
use crate::breakpoints::Filter;
use crate::finding::stop_at;
use crate::link::Caller;
use crate::rerun::{states_of, values};
use crate::seek::{Cause, Depth, Sought, Target};
use crate::stop::{END, Stop, Visited};
use crate::watch::{Place, Situation};

/// How many evaluations one can step back through.
const MAX_HISTORY: usize = 256;

/// A stop in an evaluation, before its frames are worked out.
enum Hit {
    Moment(u64, StoppedEvent),
    /// The end of `Init` or `Next`.
    Listing(Vec<BehaviorState>),
}

fn stopped(reason: StoppedEventReason, text: Option<&str>) -> StoppedEvent {
    let description = text.and_then(|text| text.lines().next()).map(str::to_owned);
    StoppedEvent { reason, description, text: text.map(str::to_owned), ..StoppedEvent::default() }
}

/// How an infinite behavior goes on after the states that the stack shows.
fn sequel(ending: &Ending) -> String {
    match ending {
        Ending::Finite => String::new(),
        Ending::Stuttering => "\nThe behavior stays in its last state.".to_owned(),
        Ending::BackTo { index, action } => {
            format!("\n{action} leads from the last state back to state {}.", index + 1)
        }
        Ending::SameView { index } => format!("\nThe last state has the same view as state {}.", index + 1),
    }
}

impl Session {
    pub(super) fn before_evaluation(&mut self, evaluation: Rc<Evaluation>, caller: &Caller) {
        if let Some(hit) = self.next_hit(&evaluation, 0, 0) {
            let visited = Rc::new(Visited { evaluation, trace: caller.trace() });
            if self.history.len() == MAX_HISTORY {
                self.history.remove(0);
            }
            self.history.push(Rc::clone(&visited));
            let (stop, event) = self.stop_for(visited, hit);
            self.step_through(stop, event, None);
        }
    }

    pub(super) fn after_finding(&mut self, finding: &Finding, environment: &Environment) {
        let headline =
            tlacheck_report::headline(finding, &self.outline.model.sources) + &sequel(&finding.trace.ending);
        self.client.print(OutputEventCategory::Stderr, &headline);
        let is_error = matches!(finding.problem, Problem::Evaluation { .. });
        if self
            .seeker
            .breakpoints
            .filter(if is_error { Filter::Errors } else { Filter::Violations })
            .is_some()
        {
            let stop = stop_at(finding, environment, &self.rerunner, &self.outline);
            self.history = vec![Rc::clone(&stop.visited)];
            self.step_through(
                stop,
                stopped(StoppedEventReason::Exception, Some(&headline)),
                Some((finding, environment)),
            );
            self.history.clear();
        }
    }

    /// Returns when the user has left the last evaluation of the history. One who has stepped back
    /// from a finding comes to it again first.
    fn step_through(
        &mut self,
        mut stop: Stop,
        mut event: StoppedEvent,
        finding: Option<(&Finding, &Environment)>,
    ) {
        let (last_moment, last_event) = (stop.moment, event.clone());
        loop {
            let (left, command) = self.wait(stop, event, false);
            let index = self.history.iter().position(|it| Rc::ptr_eq(it, &left.visited)).unwrap_or_default();
            let is_before_finding = finding.is_some() && left.moment < last_moment;
            let depth = match command {
                Command::StepBack | Command::ContinueBack => {
                    (stop, event) = self.go_back(index, left, matches!(command, Command::StepBack));
                    continue;
                }
                Command::Continue | Command::Go(_) => 0,
                Command::StepIn => Depth::MAX,
                Command::StepOver => left.depth,
                Command::StepOut => {
                    left.shown_frames(&self.outline).get(1).map_or(1, |&it| left.frames[it].depth.max(1))
                }
            };
            let mut next = (finding.is_none() || is_before_finding)
                .then(|| self.go_forward(index, left.moment, depth))
                .flatten();
            if let Some((finding, environment)) =
                finding.filter(|_| is_before_finding && self.client.is_attached())
            {
                next = next.filter(|(stop, _)| stop.moment < last_moment).or_else(|| {
                    let visited = Rc::clone(&left.visited);
                    let again =
                        Stop { visited, ..stop_at(finding, environment, &self.rerunner, &self.outline) };
                    Some((again, last_event.clone()))
                });
            }
            match next {
                Some(next) => (stop, event) = next,
                None if depth == 0 => return self.history.clear(),
                None => return self.aim_at_next_expression(),
            }
        }
    }

    fn aim_at_next_expression(&mut self) {
        if self.client.is_attached() {
            self.goal = Goal::Expression(StoppedEventReason::Step);
        }
    }

    /// Looks through the rest of the history.
    fn go_forward(&mut self, index: usize, moment: u64, depth: Depth) -> Option<(Stop, StoppedEvent)> {
        let later = (0, if depth == 0 { 0 } else { Depth::MAX });
        let starts = std::iter::once((moment, depth)).chain(std::iter::repeat(later));
        let rest = self.history[index..].to_vec();
        rest.into_iter().zip(starts).find_map(|(visited, (moment, depth))| {
            let hit = self.next_hit(&visited.evaluation, moment, depth)?;
            Some(self.stop_for(visited, hit))
        })
    }

    /// At the start of the history, it stays where it is.
    fn go_back(&mut self, index: usize, left: Stop, is_step: bool) -> (Stop, StoppedEvent) {
        let target = |moment, depth| {
            if is_step { Target::Before(moment, depth) } else { Target::BreakpointBefore(moment) }
        };
        let targets =
            std::iter::once(target(left.moment, left.depth)).chain(std::iter::repeat(target(END, 1)));
        let earlier = self.history[..=index].to_vec();
        for (visited, target) in earlier.into_iter().rev().zip(targets) {
            if let Sought::Found(moment, cause) =
                self.seeker.seek(&mut self.rerunner, &visited.evaluation, target)
            {
                return (Stop::at(visited, moment, &self.rerunner), self.event_for(cause));
            }
        }
        (left, stopped(StoppedEventReason::Step, None))
    }

    fn next_hit(&mut self, evaluation: &Rc<Evaluation>, moment: u64, mut depth: Depth) -> Option<Hit> {
        if moment == END {
            return None;
        }
        loop {
            self.take_waiting();
            depth = match self.goal {
                Goal::Expression(_) => Depth::MAX,
                _ if self.client.is_attached() && !self.signals.is_cancelled() => depth,
                _ => 0,
            };
            let sought = self.seeker.seek(&mut self.rerunner, evaluation, Target::After(moment, depth));
            self.report_conditions();
            match sought {
                Sought::Found(moment, cause) => return Some(Hit::Moment(moment, self.event_for(cause))),
                Sought::Nothing if self.rerunner.is_simulation() => return None,
                Sought::Nothing => return self.wanted_listing(evaluation).map(Hit::Listing),
                Sought::Interrupted => {}
            }
        }
    }

    fn event_for(&self, cause: Cause) -> StoppedEvent {
        match (cause, &self.goal) {
            (Cause::Breakpoint(id), _) => StoppedEvent {
                hit_breakpoint_ids: Some(vec![id]),
                ..stopped(StoppedEventReason::Breakpoint, None)
            },
            (Cause::Unsatisfied, _) => {
                stopped(StoppedEventReason::Breakpoint, Some("This conjunct is false."))
            }
            (Cause::Step, Goal::Expression(reason)) => stopped(reason.clone(), None),
            (Cause::Step, _) => stopped(StoppedEventReason::Step, None),
        }
    }

    fn stop_for(&self, visited: Rc<Visited>, hit: Hit) -> (Stop, StoppedEvent) {
        match hit {
            Hit::Moment(moment, event) => (Stop::at(visited, moment, &self.rerunner), event),
            Hit::Listing(states) => {
                let text = if visited.evaluation.task == Task::Init { "After Init" } else { "After Next" };
                (
                    Stop::with_listing(visited, states, &self.outline),
                    stopped(StoppedEventReason::Breakpoint, Some(text)),
                )
            }
        }
    }

    /// The states that the evaluation makes, if the user wants to halt after it.
    fn wanted_listing(&mut self, evaluation: &Evaluation) -> Option<Vec<BehaviorState>> {
        let breakpoints = Rc::clone(&self.seeker.breakpoints);
        let condition = if self.goal == Goal::Choice { None } else { breakpoints.filter(Filter::States)? };
        let states =
            (!matches!(evaluation.task, Task::Check(_))).then(|| self.rerunner.states(evaluation))?;
        let Some(condition) = condition else { return Some(states) };
        let no_successor = states.is_empty().then(|| vec![None; self.outline.model.variables.len()]);
        let is_wanted = states.iter().map(values).chain(no_successor).any(|assigned| {
            let (states, environment) = (&states_of(evaluation, assigned), &evaluation.environment);
            self.seeker
                .holds(condition, &Situation { place: Place::default(), bound: &[], states, environment })
        });
        self.report_conditions();
        is_wanted.then_some(states)
    }

    /// Nothing leaves the choice to chance. Here the commands for stepping move between states.
    pub(super) fn before_choice(&mut self, evaluation: Rc<Evaluation>, caller: &Caller) -> Option<Choice> {
        self.take_waiting();
        let listing = Hit::Listing(self.wanted_listing(&evaluation)?);
        self.history.clear();
        let (stop, event) = self.stop_for(Rc::new(Visited { evaluation, trace: caller.trace() }), listing);
        let (stop, command) = self.wait(stop, event, true);
        let changes = |state: &&BehaviorState| {
            values(state).iter().zip(&stop.states.current).filter(|(a, b)| a != b).count()
        };
        let (states, length) = (stop.listing.iter().flatten(), stop.visited.trace.len());
        let choice = match command {
            Command::Continue => return None,
            Command::Go(choice) => Some(choice),
            Command::StepIn => {
                states.min_by_key(|state| (changes(state) == 0, changes(state))).cloned().map(Choice::Take)
            }
            Command::StepOver => states.rev().max_by_key(changes).cloned().map(Choice::Take),
            Command::StepOut | Command::StepBack => Some(Choice::Keep(length.saturating_sub(1))),
            Command::ContinueBack => Some(Choice::Keep(length.min(1))),
        };
        self.goal = Goal::Choice;
        choice
    }
}
