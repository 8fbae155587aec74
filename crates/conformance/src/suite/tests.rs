//! Covering random graphs, which needs no model.

use std::collections::{BTreeSet, VecDeque};
use std::path::Path;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::graph::{State, Step};
use super::*;

#[derive(Debug)]
struct RandomGraph {
    states: Vec<State>,
    initial_states: usize,
    steps: Vec<Step>,
    first_steps: Vec<u32>,
}

impl RandomGraph {
    /// Numbered level by level, as a model's graph is.
    fn new(random: &mut impl Rng, most_states: usize, most_steps: usize) -> RandomGraph {
        let initial_states = random.random_range(1..=3);
        let states = vec![State { fingerprint: 0, parent_step: 0, depth: 0 }; initial_states];
        let mut graph = RandomGraph { states, initial_states, steps: Vec::new(), first_steps: vec![0] };
        let goes_back = random.random_bool(0.7);
        while let source = graph.first_steps.len() - 1
            && source < graph.states.len()
        {
            for _ in 0..random.random_range(0..=3).min(most_steps - graph.steps.len()) {
                let known = graph.states.len();
                let target = random.random_range(if goes_back { 0 } else { source }..known * 3 / 2 + 1);
                let target = target.min(known).min(most_states - 1);
                if target == known {
                    let (parent_step, depth) = (graph.steps.len() as u32, graph.states[source].depth + 1);
                    graph.states.push(State { fingerprint: 0, parent_step, depth });
                }
                graph.steps.push(Step {
                    source: source as u32,
                    target: target as u32,
                    action: random.random_range(0..6),
                });
            }
            graph.first_steps.push(graph.steps.len() as u32);
        }
        graph
    }

    fn view(&self) -> Graph<'_> {
        let RandomGraph { states, initial_states, steps, first_steps } = self;
        Graph { states, initial_states: *initial_states, steps, first_steps }
    }

    fn cover(&self, rules: TestRules) -> (Tests, SuiteSummary) {
        let (mut tests, storage) =
            (Tests::default(), Storage::new(Path::new("unused"), Budget::new(Some(1 << 30), 1)));
        let summary = cover(self.view(), &storage, rules, Some(&mut tests), &|| Ok(())).unwrap();
        (tests, summary)
    }
}

/// Each has its initial state and its steps.
#[derive(Default)]
struct Tests(Vec<(usize, Vec<usize>)>);

impl TestWriter for Tests {
    fn begin(&mut self, initial_state: usize) -> Result<(), Stop> {
        self.0.push((initial_state, Vec::new()));
        Ok(())
    }

    fn step(&mut self, step: usize) -> Result<(), Stop> {
        self.0.last_mut().unwrap().1.push(step);
        Ok(())
    }

    fn end(&mut self) -> Result<(), Stop> {
        Ok(())
    }
}

#[test]
fn tests_are_paths_that_reach_all_that_is_asked_for() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for round in 0..1500 {
        let made = RandomGraph::new(&mut random, 60, 200);
        let (graph, cover) = (made.view(), [Cover::Steps, Cover::States, Cover::Actions][round % 3]);
        let max_length = [3, 12, u64::MAX][round / 3 % 3];
        let (Tests(tests), summary) = made.cover(TestRules { cover, max_length });
        let deepest = u64::from(graph.states.last().unwrap().depth);
        let (mut states, mut steps) = (BTreeSet::new(), BTreeSet::new());
        for (start, path) in &tests {
            assert!(
                *start < graph.initial_states && (path.len() as u64 <= max_length || deepest >= max_length)
            );
            states.insert(*start);
            path.iter().fold(*start, |state, &step| {
                assert_eq!(graph.source(step), state, "{made:?}");
                steps.insert(step);
                states.insert(graph.target(step));
                graph.target(step)
            });
        }
        let actions = BTreeSet::from_iter(steps.iter().map(|&step| graph.steps[step].action));
        assert!(cover == Cover::States || actions.len() == graph.actions().len(), "{made:?}");
        assert!(cover == Cover::Actions || states.len() == graph.states.len(), "{made:?}");
        assert!(cover != Cover::Steps || steps.len() == graph.steps.len(), "{made:?}");
        let size =
            SuiteSize { tests: tests.len() as u64, steps: tests.iter().map(|it| it.1.len() as u64).sum() };
        assert_eq!(summary.size, size);
        assert!(
            summary.lower_bound.tests <= size.tests && summary.lower_bound.steps <= size.steps,
            "{made:?}"
        );
    }
}

/// The least cost of tests that take every step, if a start and a step each cost 0 or 1.
fn least_cost(graph: Graph<'_>, start_cost: u64, step_cost: u64) -> u64 {
    // A node is the steps taken so far, and the current state.
    let (mut seen, mut queue) = (BTreeSet::new(), VecDeque::from([(0, 0u32, None::<usize>)]));
    loop {
        let (cost, taken, state) = queue.pop_front().unwrap();
        if taken.count_ones() as usize == graph.steps.len() {
            return cost;
        }
        if seen.insert((taken, state)) {
            let starts = (0..graph.initial_states).map(|start| (start_cost, taken, start));
            let steps = state.into_iter().flat_map(|state| graph.steps_from(state));
            for (more, taken, state) in
                starts.chain(steps.map(|step| (step_cost, taken | 1 << step, graph.target(step))))
            {
                queue.insert(if more == 0 { 0 } else { queue.len() }, (cost + more, taken, Some(state)));
            }
        }
    }
}

#[test]
fn no_tests_are_fewer_and_none_beat_the_bounds() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..300 {
        let made = RandomGraph::new(&mut random, 6, 8);
        let (graph, (Tests(tests), summary)) =
            (made.view(), made.cover(TestRules { max_length: u64::MAX, ..TestRules::default() }));
        let with_steps = tests.iter().filter(|(_, path)| !path.is_empty()).count() as u64;
        assert_eq!(with_steps, least_cost(graph, 1, 0), "{made:?}");
        assert!(summary.lower_bound.steps <= least_cost(graph, 0, 1), "{made:?}");
    }
}
