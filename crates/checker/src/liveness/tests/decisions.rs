//! Verdicts and lassos on graphs that each make one point.

use super::*;
use crate::liveness::BehaviorGraph;

const GOAL: usize = 100;

/// Action 1 goes back and forth. Action 0 leaves for the goal, from state 1 only.
fn flickering() -> Vec<TestState> {
    vec![state(&[1], &[(1, &[1])]), state(&[0, 1], &[(0, &[1]), (2, &[0])]), state(&[GOAL], &[])]
}

#[test]
fn each_kind_of_fairness_rules_out_more() {
    let reach = |fairness| check(fairness, vec![eventually(State(GOAL))], &flickering());
    assert_eq!(reach(vec![]), "P0: (0~)");
    assert_eq!(reach(vec![weak(0), weak(1)]), "P0: (0 1)");
    assert_eq!(reach(vec![strong(0), weak(1)]), "holds");
}

#[test]
fn a_loop_inside_an_unfair_component_is_found() {
    let states = [
        state(&[0, 1], &[(1, &[1]), (3, &[0])]),
        state(&[1], &[(0, &[1]), (2, &[1])]),
        state(&[1], &[(1, &[1])]),
        state(&[GOAL], &[]),
    ];
    assert_eq!(check(vec![strong(0), weak(1)], vec![often(State(GOAL))], &states), "P0: 0 (1 2)");
}

#[test]
fn a_lasso_has_no_steps_that_only_move_the_tableau() {
    let stays = leads_to(State(0), State(GOAL));
    assert_eq!(check(vec![], vec![stays.clone()], &flickering()), "P0: 0 (1~)");
    assert_eq!(check(vec![weak(0), weak(1)], vec![stays], &flickering()), "P0: (0 1)");
}

#[test]
fn every_property_that_the_lasso_violates_is_named() {
    let properties = vec![often(State(GOAL)), often(State(0)), eventually(always(State(0)))];
    assert_eq!(check(vec![weak(0), weak(1)], properties, &flickering()), "P0 P2: (0 1)");
}

#[test]
fn steps_to_one_target_with_different_bits_both_count() {
    let states = [state(&[], &[(0, &[0]), (0, &[1]), (0, &[0])])];
    let both = vec![often(Step(0)), often(Step(1))];
    assert_eq!(check(both, vec![often(State(GOAL))], &states), "P0: (0 0)");
}

#[test]
fn a_model_may_have_no_predicates() {
    let temporal = Temporal {
        state_predicates: 0,
        step_predicates: 0,
        ..temporal(vec![], vec![eventually(Formula::Constant(false))])
    };
    let only = TestState { bits: vec![], stuttering_bits: vec![], steps: vec![] };
    assert_eq!(verdict(graph(&temporal, &[only]).check(1).unwrap()), "P0: (0~)");
}

#[test]
fn a_graph_that_is_cut_off_has_no_fair_behavior() {
    let states = [state(&[0], &[(1, &[0])]), state(&[0], &[(2, &[0])])];
    let mut cut_off = graph(&temporal(vec![weak(0)], vec![eventually(State(GOAL))]), &states);
    assert_eq!(verdict(cut_off.check(1).unwrap()), "holds");
    assert!(!cut_off.has_fair_behavior(1).unwrap());
    assert!(!cut_off.is_complete().unwrap());
    assert!(graph(&temporal(vec![], vec![]), &states).has_fair_behavior(1).unwrap());
    assert!(!graph(&temporal(vec![], vec![]), &[]).has_fair_behavior(0).unwrap());
}

/// A corridor in which action `n` is enabled in state `n` and taken only beside state `n - 1`, so
/// that each round of refinement takes one more state off its start.
#[test]
fn forty_strong_fairness_conditions_are_refined_one_by_one() {
    let corridor = |length: usize| -> Vec<TestState> {
        let state_of = |n: usize| {
            let mut state = state(&[n], &[(n.saturating_sub(1), &[])]);
            state.steps.extend((n + 1 < length).then(|| (n + 1, set(&[n + 1]))));
            state
        };
        (0..length).map(state_of).collect()
    };
    let never = || vec![often(State(GOAL))];
    assert_eq!(check(vec![all(40, strong)], never(), &corridor(40)), "holds");
    let prefix: String = (0..40).map(|n| format!("{n} ")).collect();
    assert_eq!(check(vec![all(40, strong)], never(), &corridor(41)), format!("P0: {prefix}(40~)"));
}

#[test]
fn a_graph_a_million_states_deep_needs_no_deep_stack() {
    const DEPTH: usize = 1_000_000;
    let temporal = temporal(vec![weak(0)], vec![leads_to(State(0), State(GOAL))]);
    let next = |id: usize| if id + 1 < DEPTH { id + 1 } else { DEPTH / 2 };
    let mut graph = generated(&temporal, DEPTH, |id| state(&[0], &[(next(id), &[0])]));
    let lasso = graph.check(1).unwrap().unwrap().lasso;
    assert_eq!((lasso.loop_start, lasso.positions.len()), (DEPTH / 2, DEPTH));
}

#[test]
fn a_walk_loops_where_it_comes_back() {
    let mut walk = BehaviorGraph::new(&plan(&temporal(vec![weak(0)], vec![eventually(State(GOAL))])));
    let mut verdict_of = |fingerprints: &[u64]| {
        walk.clear();
        for (place, &fingerprint) in fingerprints.iter().enumerate() {
            if place > 0 {
                walk.add_step(&set(if fingerprints[place - 1] == fingerprint { &[] } else { &[0] }));
            }
            walk.add_state(fingerprint, &set(&[0]), &set(&[]));
        }
        verdict(walk.check().unwrap())
    };
    assert_eq!(verdict_of(&[7, 7, 8, 9, 8, 5]), "P0: 0 (2 3)");
    assert_eq!(verdict_of(&[7, 8, 9]), "holds");
}
