//! Takes out of a counterexample what it does not need.
//!
//! A path that is shortest in a product may still stutter or repeat itself in the graph, only to
//! move the tableau along. Each cut is kept if what is left is still a counterexample.

use rustc_hash::FxHashMap;

use super::lasso::Lasso;
use super::view::{Step, View};

/// How many positions the trials may evaluate in all. It keeps long lassos cheap.
const TRIAL_POSITIONS: usize = 50_000;

/// A lasso as steps of the graph.
#[derive(Clone)]
pub(super) struct GraphLasso {
    pub(super) steps: Vec<Step>,
    pub(super) loop_start: usize,
}

pub(super) fn shorten(graph: &View, route: GraphLasso) -> Lasso {
    let mut best = route.folded();
    let brisk = best.without_stuttering(graph).folded();
    if brisk.steps.len() < best.steps.len() && brisk.is_counterexample(graph) {
        best = brisk;
    }
    let mut budget = TRIAL_POSITIONS;
    loop {
        let affordable = |trial: &GraphLasso| {
            budget = budget.saturating_sub(trial.steps.len());
            budget > 0
        };
        let is_better =
            |trial: &GraphLasso| trial.cost(graph) < best.cost(graph) && trial.is_counterexample(graph);
        let better = best.cuts(graph).take_while(affordable).map(GraphLasso::folded).find(is_better);
        match better {
            Some(better) => best = better,
            None => return best.lasso(graph),
        }
    }
}

impl GraphLasso {
    fn lasso(&self, graph: &View) -> Lasso {
        let positions = self.steps.iter().map(|&step| graph.position(step)).collect();
        Lasso { positions, loop_start: self.loop_start }
    }

    fn is_counterexample(&self, graph: &View) -> bool {
        !self.lasso(graph).violated(&graph.plan.temporal).is_empty()
    }

    /// Of two routes of one length, the one that ends in stuttering is easier to read.
    fn cost(&self, graph: &View) -> (usize, bool) {
        (self.steps.len(), self.steps[self.loop_start..].iter().any(|&step| !graph.stutters(step)))
    }

    /// The shortest way to write the same behavior.
    fn folded(mut self) -> GraphLasso {
        let cycle = &self.steps[self.loop_start..];
        let repeats = |&period: &usize| {
            cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period]
        };
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        self.steps.truncate(self.loop_start + period);
        while self.steps[..self.loop_start].last() == self.steps.last() {
            self.steps.pop();
            self.loop_start -= 1;
        }
        self
    }

    fn without_stuttering(&self, graph: &View) -> GraphLasso {
        let moves = |step: &&Step| !graph.stutters(**step);
        let (prefix, cycle) = self.steps.split_at(self.loop_start);
        let mut steps: Vec<Step> = prefix.iter().filter(moves).copied().collect();
        let loop_start = steps.len();
        steps.extend(cycle.iter().filter(moves));
        if steps.len() == loop_start {
            steps.push(cycle[0]);
        }
        GraphLasso { steps, loop_start }
    }

    /// Routes through the graph that are made of parts of this one.
    fn cuts<'a>(&'a self, graph: &'a View) -> impl Iterator<Item = GraphLasso> + 'a {
        let detours = self.returns().flat_map(|(left, back)| {
            let as_loop = GraphLasso { steps: self.steps[..back].to_vec(), loop_start: left };
            [Some(as_loop), self.without(left, back)].into_iter().flatten()
        });
        let stops = self.steps.iter().enumerate().map(|(place, step)| GraphLasso {
            steps: [&self.steps[..place], &[graph.stuttering_step(step.state)]].concat(),
            loop_start: place,
        });
        detours.chain(stops)
    }

    /// The pairs of places that have the same state. The place after the last is the loop's start.
    fn returns(&self) -> impl Iterator<Item = (usize, usize)> {
        let mut places: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        self.steps.iter().chain([&self.steps[self.loop_start]]).enumerate().flat_map(move |(back, step)| {
            let earlier = places.entry(step.state).or_default();
            let pairs: Vec<(usize, usize)> = earlier.iter().map(|&left| (left, back)).collect();
            earlier.push(back);
            pairs
        })
    }

    /// Without the steps between two places that have the same state, if a loop is left.
    fn without(&self, left: usize, back: usize) -> Option<GraphLasso> {
        let (before, after) = (&self.steps[..left], &self.steps[back..]);
        let route = if back <= self.loop_start {
            GraphLasso { steps: [before, after].concat(), loop_start: self.loop_start - (back - left) }
        } else if left >= self.loop_start {
            GraphLasso { steps: [before, after].concat(), loop_start: self.loop_start }
        } else {
            // The prefix meets the loop early, so the loop can start there.
            GraphLasso {
                steps: [before, after, &self.steps[self.loop_start..back]].concat(),
                loop_start: left,
            }
        };
        (route.loop_start < route.steps.len()).then_some(route)
    }
}
