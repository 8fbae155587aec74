//! Draws a spec from a seed.
//!
//! A spec is well-typed, so it has no evaluation error but those that it gets on purpose. It is
//! finite, since every assignment fits its value into the variable's domain.

mod actions;
mod behavior;
mod checks;
mod definitions;
mod library;
mod modules;
mod rules;
mod scope;
mod values;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::spec::{Definition, Role, Spec};
use crate::types::{Type, Variables};

/// The first variable is an integer that one action always raises.
pub(crate) const COUNTER: usize = 0;

/// How often to try a choice that may not fit the scope.
const ATTEMPTS: usize = 4;

/// The most that the domains of the variables multiply out to. Far fewer states are reached.
const MAX_STATES: f64 = 20_000.0;

/// The result that a spec is built to make likely.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Aim {
    Pass,
    Invariant,
    Deadlock,
    ActionProperty,
    Temporal,
    Error,
}

struct Generator {
    random: Xoshiro256PlusPlus,
    aim: Aim,
    /// Nothing may tell one node from another, and the configuration says so.
    is_symmetric: bool,
    /// Actions, invariants and constraints may use `TLCGet("level")`.
    reads_level: bool,
    variables: Vec<Type>,
    /// The counter stays below this.
    counter_limit: usize,
    definitions: Vec<Definition>,
    names_made: usize,
}

pub(crate) fn generate(seed: u64) -> Spec {
    let mut generator = Generator::new(seed);
    generator.choose_variables();
    let exported = if generator.chance(35) { generator.inner_module() } else { Vec::new() };
    let mut scope = generator.module(Role::Helper);
    generator.fill_module(Role::Helper, &mut scope, 2);
    if !exported.is_empty() {
        for _ in 0..generator.pick(&[1, 2]) {
            generator.instance(&exported, &mut scope);
        }
    }
    let count = 1 + generator.below(4);
    generator.fill_module(Role::Helper, &mut scope, count);
    let actions = generator.behavior(&scope);
    generator.checks(&scope, &actions);

    let (variables, nodes) = (generator.all_variables(), generator.pick(&[2, 3, 3]));
    let mut spec = Spec {
        variables,
        nodes,
        has_planned_error: generator.aim == Aim::Error,
        definitions: generator.definitions,
    };
    spec.prune();
    spec
}

impl Generator {
    fn new(seed: u64) -> Generator {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let aim = match random.random_range(0..100) {
            0..25 => Aim::Pass,
            25..45 => Aim::Invariant,
            45..57 => Aim::Deadlock,
            57..70 => Aim::ActionProperty,
            70..94 => Aim::Temporal,
            _ => Aim::Error,
        };
        // TLC's check of a temporal property is not sound with either.
        let is_symmetric = aim != Aim::Temporal && random.random_ratio(3, 10);
        let reads_level = aim != Aim::Temporal && random.random_ratio(2, 10);
        let counter_limit = random.random_range(5..=8);
        let (variables, definitions) = (vec![Type::Int], Vec::new());
        Generator {
            random,
            aim,
            is_symmetric,
            reads_level,
            variables,
            counter_limit,
            definitions,
            names_made: 0,
        }
    }

    fn choose_variables(&mut self) {
        let limit = if self.aim == Aim::Temporal { MAX_STATES / 6.0 } else { MAX_STATES };
        let mut states = self.counter_limit as f64;
        while self.variables.len() < 5 && states * 3.0 <= limit {
            let ty = self.any_type(2);
            let needs_nodes = self.is_symmetric && self.variables.len() == 1;
            if states * ty.domain_size() <= limit && (ty.has_nodes() || !needs_nodes) {
                states *= ty.domain_size();
                self.variables.push(ty);
            }
        }
    }

    fn all_variables(&self) -> Variables {
        (0..self.variables.len()).collect()
    }

    /// One variable or two.
    fn some_variables(&mut self) -> Variables {
        (0..self.pick(&[1, 2])).map(|_| self.below(self.variables.len())).collect()
    }

    /// Every name is declared once in a spec, so no name can capture another.
    fn fresh(&mut self, stem: &str) -> String {
        self.names_made += 1;
        format!("{stem}{}", self.names_made)
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.random_range(0..limit)
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}
