//! The graph on disk and in checkpoints.

use super::*;
use crate::liveness::GraphError;
use crate::store::{Checkpoint, Header, SavedCheckpoint};

const STATES: usize = 50_000;

/// A ring. Every state has a label of its own, so the table of known labels overflows.
fn ring(id: usize) -> TestState {
    let mut state = state(&[0], &[((id + 1) % STATES, &[0])]);
    state.bits[0] |= (id as u64) << 8;
    state
}

fn model() -> Temporal {
    temporal(vec![strong(0)], vec![leads_to(State(0), State(100))])
}

#[test]
fn a_graph_without_memory_goes_on_from_a_checkpoint() {
    let (runs, plan) = (tempfile::tempdir().unwrap(), plan(&model()));
    let no_memory = Budget { columns: 0, ..Budget::new(None, 1) };
    let storage = Storage::new(runs.path(), no_memory);
    let folder = storage.name().unwrap().folder;
    let mut graph = Graph::open(&storage, &plan).unwrap();
    append(&mut graph, &plan, 0..STATES / 2, ring);
    assert_eq!(graph.check(1).unwrap(), None);
    let mut checkpoint = Checkpoint::begin(&storage);
    graph.save(&mut checkpoint).unwrap();
    checkpoint.commit(1, Header::default(), &()).unwrap();
    append(&mut graph, &plan, STATES / 2..STATES - 5, ring);
    drop((graph, storage));

    let storage = SavedCheckpoint::newest(&folder).unwrap().open().unwrap().resume(no_memory).unwrap();
    let other_plan = super::plan(&temporal(vec![], vec![often(State(1))]));
    assert!(matches!(Graph::open(&storage, &other_plan), Err(GraphError::OtherPlan)));
    let mut graph = Graph::open(&storage, &plan).unwrap();
    assert_eq!(graph.states(), STATES as u64 / 2);
    append(&mut graph, &plan, STATES / 2..STATES, ring);
    assert!(graph.is_complete().unwrap());
    let violation = graph.check(1).unwrap().unwrap();
    assert_eq!(violation.lasso.positions.len(), STATES);
    assert!(Some(violation) == generated(&model(), STATES, ring).check(1).unwrap());
}
