//! How far the search of a trace specification has got in its log, and what stops it there.

use std::collections::VecDeque;

use tlacheck_eval::{
    BehaviorPoint, Bindings, Changes, Check, LogCursor, Machine, NearMiss, NearMisses, StateAt, Successors,
};

use crate::event::{Event, Trace};
use crate::rejection::Rejection;
use crate::run::Run;
use crate::store::QueueEntry;

/// How many queue entries are kept, and how many of their states are explained.
const MAX_KEPT: usize = 8;

/// For how many steps of a state it is said which constraint rules them out.
const MAX_EXCLUDED: usize = 32;

pub(super) struct FurthestStates {
    cursor: LogCursor,
    /// The greatest number of an entry that a state is to take next.
    next_entry: i64,
    /// The newest queue entries that have such a state.
    kept: VecDeque<QueueEntry>,
    /// How many states have been looked at.
    observed: u64,
}

impl FurthestStates {
    pub(super) fn new(run: &Run<'_>) -> Option<FurthestStates> {
        let cursor = run.program.log_cursor()?;
        Some(FurthestStates { cursor, next_entry: i64::MIN, kept: VecDeque::new(), observed: 0 })
    }

    fn next_entries<'a>(&'a self, entry: &'a QueueEntry) -> impl Iterator<Item = Option<i64>> + 'a {
        (0..entry.segment.states as usize)
            .map(|state| self.cursor.next_entry(&entry.segment, state, entry.level))
    }

    pub(super) fn observe(&mut self, entries: &[QueueEntry]) {
        for entry in entries {
            self.observed += u64::from(entry.segment.states);
            let Some(next) = self.next_entries(entry).flatten().max().filter(|&next| next >= self.next_entry)
            else {
                continue;
            };
            if std::mem::replace(&mut self.next_entry, next) < next {
                self.kept.clear();
            }
            self.kept.truncate(MAX_KEPT - 1);
            self.kept.push_front(entry.clone());
        }
    }

    /// For a search that has expanded all its `states`, and has failed.
    pub(super) fn report(&self, run: &Run<'_>, states: u64, counterexample: Option<&Trace>) {
        let Some(mut rejection) = self.rejection(run, states) else { return };
        let shown = counterexample.and_then(|trace| trace.states.last()).map(|last| &last.variables);
        rejection.state.take_if(|state| shown == Some(state));
        run.send(Event::LogRejected(Box::new(rejection)));
    }

    /// Nothing is known if some states were found on other hosts, or before a checkpoint.
    fn rejection(&self, run: &Run<'_>, states: u64) -> Option<Rejection> {
        let matched = u64::try_from(self.next_entry.saturating_sub(1)).ok();
        let matched = matched.filter(|&matched| matched < self.cursor.length && self.observed == states)?;
        let (mut machine, width) = (run.machine(), run.program.variables.len());
        machine.skip_output();
        let mut stuck: Vec<(Bindings, NearMisses)> = Vec::new();
        for entry in &self.kept {
            let mut cells = Vec::new();
            machine.decode(&entry.segment, &mut cells).ok()?;
            let states = cells.chunks(width.max(1)).zip(self.next_entries(entry));
            let furthest = states.filter(|(_, next)| *next == Some(self.next_entry));
            let points = furthest.map(|(state, _)| BehaviorPoint { state, level: entry.level, action: None });
            let room = MAX_KEPT - stuck.len();
            stuck.extend(points.filter_map(|point| obstacles(run, &mut machine, point)).take(room));
        }
        let has_other_states = stuck.len() > 1;
        let (state, misses) =
            stuck.into_iter().max_by_key(|(_, misses)| misses.nearest.first().map(|miss| miss.held))?;
        let entry = machine.locate_entry(&self.cursor, matched as usize);
        Some(Rejection {
            log: entry.file,
            line: entry.line,
            entry: entry.text,
            matched,
            state: Some(state),
            has_other_states,
            misses,
            ..Rejection::default()
        })
    }
}

/// What stops each action, if no step leaves the state.
fn obstacles(
    run: &Run<'_>,
    machine: &mut Machine,
    point: BehaviorPoint<'_>,
) -> Option<(Bindings, NearMisses)> {
    let (variables, mut successors) = (machine.bindings(point.state), Successors::default());
    machine.expand(point, &mut successors).ok()?;
    let mut excluded = Vec::new();
    for index in 0..successors.len() {
        let (state, action) = (successors.state(index, point.state.len()), successors.action(index));
        let next = BehaviorPoint { state, level: point.level + 1, action: Some(action) };
        match false_constraint(machine, point, next) {
            Some(constraint) if excluded.len() < MAX_EXCLUDED => {
                excluded.push((constraint, action, machine.bindings(state)))
            }
            None if successors.changes(index) != Changes::NONE => return None,
            _ => {}
        }
    }
    let Some(mut explainer) = run.explainer() else { return Some((variables, NearMisses::default())) };
    let at = StateAt { variables: &variables, level: point.level, action: None };
    let mut misses = explainer.near_misses(at, &[], &|_| true);
    misses.nearest.retain(|miss| !miss.failures.is_empty());
    // Some trace specs compare with the log in a constraint.
    let ruled_out = excluded.iter().filter_map(|((check, name), action, next)| {
        let label = &run.program.actions[*action].label;
        let to = StateAt { variables: next, level: at.level + 1, action: Some(label) };
        let failures = explainer.false_constraint(*check, name, at, to);
        Some(NearMiss { step: explainer.step(at, label, next)?, held: 0, failures })
            .filter(|it| !it.failures.is_empty())
    });
    misses.nearest.splice(..0, ruled_out.collect::<Vec<_>>());
    Some((variables, misses))
}

fn false_constraint(
    machine: &mut Machine,
    from: BehaviorPoint<'_>,
    to: BehaviorPoint<'_>,
) -> Option<(Check, String)> {
    [(Check::Constraint, to), (Check::ActionConstraint, from)].into_iter().find_map(|(check, current)| {
        machine.load(current);
        machine.load_next(to);
        let breach = machine.check(check, Changes::ALL).err()?;
        Some((check, machine.program().predicates(check)[breach.predicate].name.clone()))
    })
}
