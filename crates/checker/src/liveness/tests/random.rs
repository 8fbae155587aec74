//! Random graphs and formulas, against the brute-force search.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::brute_force::{any_lasso, false_properties, holds, is_behavior, is_fair};
use super::*;

const CASES: u64 = 3000;
const LONGEST_LASSO: usize = 6;
/// They lie in two words.
const USED: [usize; 3] = [0, 1, 70];

struct Generator(Xoshiro256PlusPlus);

impl Generator {
    fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end)
    }

    fn several<T>(&mut self, counts: Range<usize>, mut item: impl FnMut(&mut Generator) -> T) -> Vec<T> {
        (0..self.0.random_range(counts)).map(|_| item(self)).collect()
    }

    fn predicate(&mut self) -> usize {
        USED[self.below(USED.len())]
    }

    fn bits(&mut self) -> Vec<u64> {
        set(&self.several(0..4, Generator::predicate))
    }

    /// Each state is reachable from an earlier one.
    fn states(&mut self) -> Vec<TestState> {
        let mut states = self.several(1..6, |generator| TestState {
            bits: generator.bits(),
            stuttering_bits: generator.bits(),
            steps: vec![],
        });
        for target in 1..states.len() {
            states[self.below(target)].steps.push((target, self.bits()));
        }
        for _ in 0..self.below(5) {
            let (source, target) = (self.below(states.len()), self.below(states.len()));
            states[source].steps.push((target, self.bits()));
        }
        states
    }

    fn condition(&mut self) -> Formula {
        match self.below(20) {
            0 => Formula::Constant(self.below(2) == 0),
            1 | 2 => And(self.several(2..3, Generator::condition)),
            3 | 4 => Or(self.several(2..3, Generator::condition)),
            5..=8 => not(self.condition()),
            9..=15 => State(self.predicate()),
            _ => Step(self.predicate()),
        }
    }

    fn formula(&mut self, depth: usize) -> Formula {
        let part = |generator: &mut Generator| generator.formula(depth - 1);
        match if depth == 0 { 0 } else { self.below(12) } {
            0 | 1 => self.condition(),
            2 => not(part(self)),
            3 | 4 => And(self.several(2..4, part)),
            5 | 6 => Or(self.several(2..4, part)),
            7 => always(part(self)),
            8 => eventually(part(self)),
            9 => leads_to(part(self), part(self)),
            10 => eventually(And(vec![part(self), always(part(self))])),
            _ => self.fairness(),
        }
    }

    fn fairness(&mut self) -> Formula {
        match self.below(9) {
            0 | 1 => weak(self.predicate()),
            2 | 3 => strong(self.predicate()),
            4 | 5 => implies(often(self.condition()), often(self.condition())),
            6 => often(self.condition()),
            7 => not(often(self.condition())),
            _ => self.formula(2),
        }
    }
}

/// Returns whether a property is violated.
fn compare(temporal: &Temporal, graph: &mut Graph, states: &[TestState], initial: usize, seed: u64) -> bool {
    let context = || format!("seed {seed}\n{temporal:?}\n{states:?}");
    let exists = |test: &dyn Fn(&Lasso) -> bool| any_lasso(states, initial, LONGEST_LASSO, test);
    let is_bad = |lasso: &Lasso| is_fair(temporal, lasso) && !false_properties(temporal, lasso).is_empty();
    graph.threads = 1 + states.len() % 3;
    let violation = graph.check(initial as u64).unwrap();
    if let Some(Violation { lasso, names }) = &violation {
        assert!(is_behavior(states, initial, lasso) && is_bad(lasso), "{}", context());
        assert_eq!(*names, false_properties(temporal, lasso), "{}", context());
    } else {
        assert!(!exists(&is_bad), "{}", context());
    }
    // A fair behavior is a counterexample to `FALSE`, which can be checked however long it is.
    let nothing = super::temporal(temporal.fairness.clone(), vec![Formula::Constant(false)]);
    let witness = super::graph(&nothing, states).check(initial as u64).unwrap();
    assert_eq!(graph.has_fair_behavior(initial as u64).unwrap(), witness.is_some(), "{}", context());
    match witness {
        Some(Violation { lasso, .. }) => assert!(is_fair(temporal, &lasso), "{}", context()),
        None => assert!(!exists(&|lasso| is_fair(temporal, lasso)), "{}", context()),
    }
    violation.is_some()
}

#[test]
fn verdicts_agree_with_a_search_over_all_short_lassos() {
    let mut violated = 0;
    for seed in 0..CASES {
        let mut generator = Generator(Xoshiro256PlusPlus::seed_from_u64(seed));
        let (states, initial) = (generator.states(), 1 + generator.below(2));
        let temporal = temporal(
            generator.several(0..4, Generator::fairness),
            generator.several(1..3, |generator| generator.formula(3)),
        );
        let plan = plan(&temporal);
        let mut graph = Graph::open(&in_memory(), &plan).unwrap();
        let expanded = generator.below(states.len());
        append(&mut graph, &plan, 0..expanded, |id| states[id].clone());
        compare(&temporal, &mut graph, &states[..expanded], initial, seed);
        append(&mut graph, &plan, expanded..states.len(), |id| states[id].clone());
        violated += u64::from(compare(&temporal, &mut graph, &states, initial, seed));
    }
    assert!((CASES / 4..CASES * 3 / 4).contains(&violated), "{violated} cases are violated");
}

#[test]
fn the_lasso_evaluator_follows_the_definitions() {
    for seed in 0..300 {
        let mut generator = Generator(Xoshiro256PlusPlus::seed_from_u64(seed));
        let formula = generator.formula(4);
        let differs = |lasso: &Lasso| lasso.satisfies(&formula) != holds(&formula, lasso, 0);
        assert!(!any_lasso(&generator.states(), 1, 4, &differs), "seed {seed}");
    }
}
