//! From a lasso in the graph to a real behavior, which is checked again before it is shown.

use tlacheck_eval::{BehaviorPoint, Check, EvalError, Machine, Permutation, Temporal};
use tlacheck_syntax::Diagnostic;

use crate::event::{Ending, Failure, Finding, Problem, Trace};
use crate::liveness::{Frames, Lasso, Position, Violation};
use crate::replay::{Reached, Replay};
use crate::run::Run;
use crate::unfold::unfold;

/// Under a symmetry, a loop of fingerprints may take many rounds to return to the same state.
const MAX_ROUNDS: usize = 1000;

/// `path` has the fingerprint of each position of the violation's lasso.
pub(super) fn real_lasso(
    run: &Run<'_>,
    replay: &mut Replay<'_>,
    Violation { lasso, names }: &Violation,
    path: &[u64],
) -> Result<Finding, Failure> {
    let (program, temporal) = (&run.program, &run.program.temporal);
    // What a predicate read from the counts or from a register cannot be read again.
    let is_repeatable =
        ![Check::TemporalState, Check::TemporalStep].into_iter().any(|it| program.changes_with_time(it));
    let frames = run.plan.as_ref().and_then(|plan| plan.frames());
    let replayed = ReplayedLasso::follow(replay, is_repeatable.then_some(temporal), frames, lasso, path);
    let replayed = replayed.filter(|replayed| replayed.is_closed || run.model.checks.view.is_some());
    let names = match &replayed {
        Some(replayed) if is_repeatable => replayed.lasso.violated(temporal),
        _ => names.clone(),
    };
    let bad_prefix = |lasso: &Lasso| match run.reads_on_arrival {
        true => lasso.on_arrival(temporal).bad_prefix(temporal),
        false => lasso.bad_prefix(temporal),
    };
    match replayed.filter(|_| !names.is_empty()) {
        Some(replayed) => Ok(match bad_prefix(&replayed.lasso) {
            Some((length, names)) => {
                Finding::new(Problem::Temporal { names }, replayed.prefix(run, replay, length))
            }
            None if replayed.is_closed => {
                Finding::new(Problem::Temporal { names }, replayed.trace(run, replay))
            }
            None => {
                let index = replayed.lasso.positions[..replayed.lasso.loop_start]
                    .iter()
                    .filter(|at| !at.stutters)
                    .count();
                let trace = Trace {
                    ending: Ending::SameView { index },
                    ..replayed.prefix(run, replay, replayed.states.len())
                };
                Finding::new(Problem::Temporal { names }, trace)
            }
        }),
        None => {
            let error = Diagnostic::error(
                "A temporal property is violated in the graph of states, but not by the behavior that the graph's loop stands for.",
            );
            Err(Failure::Model(error.help(
                "Check it without SYMMETRY and VIEW, and with actions that depend on the state alone.",
            )))
        }
    }
}

/// Of the successors in one orbit, this finds the one that a step of the graph stands for.
fn leads_to_representative(
    machine: &mut Machine,
    state: &Reached,
    permutation: &Permutation,
) -> Result<bool, EvalError> {
    let (own, viewed) = (machine.representative(state.point())?.1, machine.viewed(state.point())?);
    Ok(machine.permuted(&viewed, permutation)? == machine.permuted(&viewed, &own)?)
}

struct ReplayedLasso {
    /// The state at each position, and one more: the start of the loop, reached again.
    states: Vec<Reached>,
    /// With the bits that the real states and steps have.
    lasso: Lasso,
    /// If not, the loop returns only to the same fingerprint, with the same bits in every round.
    is_closed: bool,
    /// If the graph has frames, the permutation that those give for the last state.
    to_representative: Option<(Frames, Permutation)>,
}

impl ReplayedLasso {
    /// Without `temporal`, it keeps the bits of `lasso`.
    fn follow(
        replay: &mut Replay<'_>,
        temporal: Option<&Temporal>,
        frames: Option<Frames>,
        lasso: &Lasso,
        path: &[u64],
    ) -> Option<ReplayedLasso> {
        let first = replay.initial(path[0])?;
        let mut replayed = ReplayedLasso {
            to_representative: frames.zip(replay.machine.representative(first.point()).ok().map(|it| it.1)),
            states: vec![first],
            lasso: Lasso { positions: Vec::new(), loop_start: 0 },
            is_closed: true,
        };
        let mut round_starts = Vec::new();
        let mut index = 0;
        while round_starts.len() < MAX_ROUNDS {
            let here = replayed.states.len() - 1;
            if index == lasso.loop_start {
                if let Some(&start) = round_starts
                    .iter()
                    .find(|&&start: &&usize| replayed.states[start].state == replayed.states[here].state)
                {
                    replayed.lasso.loop_start = start;
                    return Some(replayed);
                }
                round_starts.push(here);
            }
            let next = if index + 1 == path.len() { lasso.loop_start } else { index + 1 };
            replayed.step(replay, temporal, &lasso.positions[index], path[next])?;
            index = next;
        }
        let mut rounds =
            replayed.lasso.positions[lasso.loop_start..].chunks_exact(path.len() - lasso.loop_start);
        let first = rounds.next()?;
        rounds.all(|round| round == first).then_some(())?;
        replayed.lasso.positions.truncate(path.len());
        replayed.states.truncate(path.len() + 1);
        (replayed.lasso.loop_start, replayed.is_closed) = (lasso.loop_start, false);
        Some(replayed)
    }

    /// Takes a step to a state with this fingerprint, if possible one that has the wanted bits.
    fn step(
        &mut self,
        replay: &mut Replay<'_>,
        temporal: Option<&Temporal>,
        wanted: &Position,
        fingerprint: u64,
    ) -> Option<()> {
        let from = self.states.last()?.clone();
        let mut candidates = match wanted.stutters {
            true => vec![Reached { level: from.level + 1, action: None, ..from.clone() }],
            false => replay.successors(&from, fingerprint),
        };
        if let Some((frames, permutation)) = &mut self.to_representative {
            *permutation =
                frames.after(&frames.undone_after(permutation, &wanted.state_bits), &wanted.step_bits);
            candidates
                .retain(|next| leads_to_representative(&mut replay.machine, next, permutation) == Ok(true));
        }
        let Some(temporal) = temporal else {
            let next = candidates.into_iter().next()?;
            self.lasso.positions.push(Position { stutters: next.state == from.state, ..wanted.clone() });
            self.states.push(next);
            return Some(());
        };
        let machine = &mut replay.machine;
        machine.load(BehaviorPoint { action: None, ..from.point() });
        let mut state_bits = vec![0; temporal.state_predicates.div_ceil(64)];
        machine.truths(Check::TemporalState, &mut state_bits).ok()?;
        let mut steps = Vec::new();
        for candidate in candidates {
            let mut step_bits = vec![0; temporal.step_predicates.div_ceil(64)];
            machine.load_next(candidate.point());
            machine.truths(Check::TemporalStep, &mut step_bits).ok()?;
            steps.push((candidate, step_bits));
        }
        let (next, step_bits) = steps.into_iter().min_by_key(|step| step.1 != wanted.step_bits)?;
        self.lasso.positions.push(Position {
            state_bits,
            step_bits,
            stutters: next.state == from.state,
            state: wanted.state,
        });
        self.states.push(next);
        Some(())
    }

    /// The first `length` positions of the lasso, which may go round its loop.
    fn prefix(&self, run: &Run<'_>, replay: &Replay<'_>, length: usize) -> Trace {
        let moves =
            self.lasso.unrolled().take(length - 1).filter(|&index| !self.lasso.positions[index].stutters);
        let reached = std::iter::once(0).chain(moves.map(|index| index + 1));
        run.trace(&reached.map(|index| replay.visit(&self.states[index])).collect::<Vec<_>>(), Ending::Finite)
    }

    fn trace(&self, run: &Run<'_>, replay: &Replay<'_>) -> Trace {
        let step = |index: usize| {
            (!self.lasso.positions[index].stutters).then(|| replay.visit(&self.states[index + 1]))
        };
        let (behavior, ending) = unfold(&run.program, &self.lasso, replay.visit(&self.states[0]), step);
        run.trace(&behavior, ending)
    }
}
