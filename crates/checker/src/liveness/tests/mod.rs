//! Small graphs written out, and a vocabulary for formulas.

mod brute_force;
mod decisions;
mod plans;
mod random;
mod storage;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use tlacheck_eval::Formula::{self, And, Or, State, Step};
use tlacheck_eval::{Temporal, TemporalProperty};

use super::{Graph, GraphChunk, Lasso, Plan, Violation, bits};
use crate::store::{Budget, Storage};

fn not(body: Formula) -> Formula {
    Formula::Not(Box::new(body))
}

fn always(body: Formula) -> Formula {
    Formula::Always(Box::new(body))
}

fn eventually(body: Formula) -> Formula {
    Formula::Eventually(Box::new(body))
}

fn often(body: Formula) -> Formula {
    always(eventually(body))
}

fn implies(premise: Formula, conclusion: Formula) -> Formula {
    Or(vec![not(premise), conclusion])
}

fn leads_to(premise: Formula, conclusion: Formula) -> Formula {
    always(implies(premise, eventually(conclusion)))
}

/// Action `n` is enabled where state predicate `n` holds, and taken where step predicate `n` does.
fn weak(action: usize) -> Formula {
    implies(eventually(always(State(action))), often(Step(action)))
}

fn strong(action: usize) -> Formula {
    implies(often(State(action)), often(Step(action)))
}

const PREDICATES: usize = 128;

/// The properties are named `P0`, `P1` and so on.
fn temporal(fairness: Vec<Formula>, properties: Vec<Formula>) -> Temporal {
    let named = |(number, formula)| TemporalProperty { name: format!("P{number}"), formula };
    let properties = properties.into_iter().enumerate().map(named).collect();
    Temporal { fairness, properties, state_predicates: PREDICATES, step_predicates: PREDICATES }
}

fn plan(temporal: &Temporal) -> Arc<Plan> {
    Arc::new(Plan::new(temporal).unwrap())
}

fn set(predicates: &[usize]) -> Vec<u64> {
    bits::set_of(bits::words_for(PREDICATES), predicates.iter().copied())
}

#[derive(Clone, Debug)]
struct TestState {
    bits: Vec<u64>,
    stuttering_bits: Vec<u64>,
    steps: Vec<(usize, Vec<u64>)>,
}

/// A state in which these predicates hold, and its steps with theirs.
fn state(predicates: &[usize], steps: &[(usize, &[usize])]) -> TestState {
    let steps = steps.iter().map(|(target, predicates)| (*target, set(predicates))).collect();
    TestState { bits: set(predicates), stuttering_bits: set(&[]), steps }
}

fn in_memory() -> Storage {
    Storage::new(Path::new("unused"), Budget::new(Some(u64::MAX), 1))
}

/// A state's fingerprint is its id.
fn append(graph: &mut Graph, plan: &Arc<Plan>, ids: Range<usize>, state_of: impl Fn(usize) -> TestState) {
    let mut chunk = GraphChunk::new(plan);
    for id in ids {
        let state = state_of(id);
        chunk.add_state(id as u64, &state.bits, &state.stuttering_bits);
        state.steps.iter().for_each(|(target, bits)| chunk.add_step(*target as u64, bits));
        if id % 1000 == 1 {
            graph.append(&chunk.pack()).unwrap();
        }
    }
    graph.append(&chunk.pack()).unwrap();
}

fn generated(temporal: &Temporal, states: usize, state_of: impl Fn(usize) -> TestState) -> Graph {
    let plan = plan(temporal);
    let mut graph = Graph::open(&in_memory(), &plan).unwrap();
    append(&mut graph, &plan, 0..states, state_of);
    graph
}

fn graph(temporal: &Temporal, states: &[TestState]) -> Graph {
    generated(temporal, states.len(), |id| states[id].clone())
}

/// Such as `0 (1 2)`, where the loop is in brackets. A stuttering step shows as `~`.
fn show(lasso: &Lasso) -> String {
    let states =
        lasso.positions.iter().map(|at| format!("{}{}", at.state, if at.stutters { "~" } else { "" }));
    let mut states: Vec<String> = states.collect();
    states[lasso.loop_start].insert(0, '(');
    states.join(" ") + ")"
}

fn verdict(violation: Option<Violation>) -> String {
    violation.map_or("holds".into(), |found| format!("{}: {}", found.names.join(" "), show(&found.lasso)))
}

/// The verdict for a graph whose only initial state is the first.
fn check(fairness: Vec<Formula>, properties: Vec<Formula>, states: &[TestState]) -> String {
    verdict(graph(&temporal(fairness, properties), states).check(1).unwrap())
}

fn all(count: usize, member: impl Fn(usize) -> Formula) -> Formula {
    And((0..count).map(member).collect())
}
