//! What needs a tableau, what splits, and what is refused.

use super::*;

/// For each branch, its tableau states, recurrent conditions and Streett pairs.
fn shape(fairness: Vec<Formula>, property: Formula) -> Vec<(usize, usize, usize)> {
    let plan = plan(&temporal(fairness, vec![property]));
    plan.violations.iter().map(|it| (it.tableau.states.len(), it.recurrent.len(), it.pairs.len())).collect()
}

fn refusal(fairness: Vec<Formula>, property: Formula) -> String {
    Plan::new(&temporal(fairness, vec![property])).unwrap_err().to_string()
}

#[test]
fn fairness_needs_no_tableau_wherever_it_stands() {
    let (fair, live) = (And(vec![all(40, strong), all(30, weak)]), often(State(100)));
    assert_eq!(shape(vec![fair.clone()], live.clone()), [(1, 30, 40)]);
    assert_eq!(shape(vec![], implies(fair.clone(), live.clone())), [(1, 30, 40)]);
    assert_eq!(shape(vec![], always(implies(fair, live))), [(1, 30, 40)]);
}

#[test]
fn fairness_is_recognized_in_other_spellings() {
    let weak = leads_to(always(State(0)), Step(0));
    let strong = leads_to(often(State(1)), Step(1));
    let two_responses = implies(often(State(2)), And(vec![often(Step(2)), often(Step(3))]));
    assert_eq!(shape(vec![weak, strong, two_responses], often(State(9))), [(1, 1, 3)]);
}

#[test]
fn each_conjunct_of_a_property_is_a_branch() {
    assert_eq!(shape(vec![], all(3, |n| leads_to(State(n), State(9)))), [(2, 0, 0); 3]);
    assert_eq!(shape(vec![], implies(strong(5), all(2, weak))), [(1, 0, 1); 2]);
    assert_eq!(shape(vec![], always(Formula::Constant(true))), []);
}

#[test]
fn a_formula_that_blows_up_is_refused() {
    assert_eq!(
        refusal(vec![], not(all(40, |n| eventually(State(n))))),
        "the property P0 is too complex to check: a state of its tableau has more than 4096 transitions"
    );
    assert_eq!(
        refusal(vec![all(40, |n| Or(vec![always(State(n)), always(Step(n))]))], often(State(0))),
        "the fairness of the specification is too complex to check: \
         its disjunctions multiply out to more than 16384 cases"
    );
}
