//! How few and how short any tests could be that reach the same.

use tlacheck_checker::store::{Result, Scratch, Storage};

use super::flow::Flow;
use super::graph::Graph;
use super::{Cover, SuiteSize};

pub(super) fn lower_bound(
    graph: Graph<'_>,
    storage: &Storage,
    cover: Cover,
    flow: &Flow<'_>,
) -> Result<SuiteSize> {
    let states = || 0..graph.states.len();
    let mut deficits = Scratch::<i64>::zeroed(storage, graph.states.len())?;
    for step in graph.steps {
        deficits[step.source as usize] += 1;
        deficits[step.target as usize] -= 1;
    }
    Ok(match cover {
        Cover::Steps => {
            // A test that leaves these states never comes back, so each step out of them needs its own.
            let exits: i64 =
                states().filter(|&state| flow.is_out_of_reach(state)).map(|state| deficits[state]).sum();
            let is_isolated = |&state: &usize| graph.steps_from(state).is_empty() && deficits[state] == 0;
            let tests = (exits as u64).max(u64::from(!graph.steps.is_empty()))
                + states().filter(is_isolated).count() as u64;
            // Any choice gives a bound. Which is best depends on the graph.
            let has_surplus = |state: usize| deficits[state] < 0;
            let may_end_walks = |state: usize| has_surplus(state) && !flow.is_out_of_reach(state);
            let repeats = climb(graph, storage, &deficits, &has_surplus)?
                .max(climb(graph, storage, &deficits, &may_end_walks)?)
                .max(climb(graph, storage, &deficits, &|state| flow.has_surplus(state))?);
            SuiteSize { tests, steps: graph.steps.len() as u64 + repeats }
        }
        Cover::States => {
            // A test gets to at most one state that it cannot leave.
            let is_final = |&state: &usize| graph.steps_from(state).all(|step| graph.target(step) == state);
            let (tests, depths) = states()
                .filter(is_final)
                .fold((0, 0), |(count, sum), state| (count + 1, sum + u64::from(graph.states[state].depth)));
            let steps = depths.max((graph.states.len() - graph.initial_states) as u64);
            SuiteSize { tests: u64::max(tests, u64::from(!graph.states.is_empty())), steps }
        }
        Cover::Actions => {
            let firsts = graph.actions();
            let depths = firsts.values().map(|&step| u64::from(graph.states[graph.source(step)].depth) + 1);
            SuiteSize {
                tests: u64::from(!firsts.is_empty()),
                steps: depths.fold(firsts.len() as u64, u64::max),
            }
        }
    })
}

/// Give each state a height that is 0 in the initial states, is never negative, and grows by at most 1 in a
/// step. The repeated steps must then climb at least the sum of each state's height times its deficit.
/// Here the height is the distance from an initial state, or from one that `is_low`.
fn climb(
    graph: Graph<'_>,
    storage: &Storage,
    deficits: &[i64],
    is_low: &dyn Fn(usize) -> bool,
) -> Result<u64> {
    let mut heights = Scratch::<u32>::zeroed(storage, graph.states.len())?;
    let (mut queue, mut done, mut length) = (Scratch::<u32>::zeroed(storage, graph.states.len())?, 0, 0);
    for state in 0..graph.states.len() {
        let is_source = state < graph.initial_states || is_low(state);
        (heights[state], queue[length]) = (if is_source { 0 } else { u32::MAX }, state as u32);
        length += usize::from(is_source);
    }
    while done < length {
        let state = queue[done] as usize;
        for next in graph.steps_from(state).map(|step| graph.target(step)) {
            if heights[next] == u32::MAX {
                (heights[next], queue[length]) = (heights[state] + 1, next as u32);
                length += 1;
            }
        }
        done += 1;
    }
    let sum: i64 = heights.iter().zip(deficits).map(|(&height, deficit)| i64::from(height) * deficit).sum();
    Ok(sum.max(0) as u64)
}
