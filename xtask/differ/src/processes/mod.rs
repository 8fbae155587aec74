//! Draws a spec of processes that run the same code, to test reductions on.
//!
//! Each variable is one of a few data structures. The spec's guards, steps and properties are put
//! together from the phrases of those.

mod phrases;

use itertools::Itertools;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use self::phrases::{CLOCK, FAIRNESS, HELPERS, HISTORIES, LOCATION, PROPERTIES, SHARED, Structure};
use crate::expr::Expr;
use crate::spec::{ALL_VARIABLES, Definition, Role, Spec};
use crate::types::{Type, variable_name};

struct Generator {
    random: Xoshiro256PlusPlus,
    variables: Vec<&'static Structure>,
    /// How likely each phrase is to be one that may rule out a reduction.
    chance_of_trap: f64,
    actions: usize,
    definitions: Vec<Definition>,
}

/// A symmetric spec with fairness and a temporal property. It declares its symmetry.
pub(crate) fn with_fairness(seed: u64) -> Spec {
    let mut generator = Generator::new(seed);
    let nodes = generator.pick(&[2, 3, 3, 3, 4]);
    generator.add_variables(&SHARED, if nodes == 4 { 1 } else { 2 });
    generator.behavior(true);
    generator.temporal_properties();
    generator.section("SYMMETRY", "Permutations(Nodes)");
    generator.spec(nodes)
}

/// A spec that may be symmetric and may have histories, or may only seem so.
pub(crate) fn with_traps(seed: u64) -> Spec {
    let mut generator = Generator::new(seed);
    generator.chance_of_trap = generator.pick(&[0.0, 0.03, 0.08, 0.15]);
    let is_temporal = generator.random.random_bool(0.2);
    generator.add_variables(&SHARED, if is_temporal { 2 } else { 1 });
    if !is_temporal && generator.random.random_bool(0.7) {
        // The clock ends each behavior, so that histories are finite.
        generator.variables.push(&CLOCK);
        generator.add_variables(&HISTORIES, 2);
    }
    generator.behavior(is_temporal);
    match is_temporal {
        true => generator.temporal_properties(),
        false => generator.safety_properties(),
    }
    let nodes = generator.pick(&[2, 3, 3]);
    Spec { has_planned_error: true, ..generator.spec(nodes) }
}

impl Generator {
    fn new(seed: u64) -> Generator {
        let helper = |&(name, text, config): &(&str, &str, &str)| Definition {
            config: Some(config.to_owned()).filter(|line| !line.is_empty()),
            ..Definition::helper(name, Expr::leaf(Type::Syntax, text))
        };
        Generator {
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            variables: vec![&LOCATION],
            chance_of_trap: 0.0,
            actions: 0,
            definitions: HELPERS.iter().map(helper).collect(),
        }
    }

    fn spec(self, nodes: usize) -> Spec {
        let variables = (0..self.variables.len()).collect();
        let mut spec = Spec { variables, nodes, has_planned_error: false, definitions: self.definitions };
        spec.prune();
        spec
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.random).expect("there is a choice")
    }

    fn add_variables(&mut self, structures: &'static [Structure], most: usize) {
        let mut all = structures.iter().collect_vec();
        all.shuffle(&mut self.random);
        self.variables.extend(&all[..self.random.random_range(1..=most)]);
    }

    fn define(&mut self, head: &str, body: &str, role: Role, config: Option<String>) {
        let name = head.split('(').next().unwrap_or(head);
        let text = Expr::leaf(Type::Syntax, format!("{head} == {body}"));
        self.definitions.push(Definition { role, config, ..Definition::helper(name, text) });
    }

    fn section(&mut self, keyword: &str, template: &str) {
        let (name, body) = (format!("Check{}", self.definitions.len()), self.filled(template));
        self.define(&name, &body, Role::Optional, Some(format!("{keyword} {name}")));
    }

    /// One of a variable's plain phrases, or at times one of its traps.
    fn phrase(&mut self, variable: usize, plain: &[&str], traps: &[&str]) -> Option<String> {
        let is_trap = !traps.is_empty() && self.random.random_bool(self.chance_of_trap);
        let phrase = if is_trap { traps } else { plain }.choose(&mut self.random)?;
        Some(phrase.replace("%v", &variable_name(variable)))
    }

    fn condition(&mut self, process: &str) -> String {
        let variable = self.random.random_range(0..self.variables.len());
        let Structure { conditions, condition_traps, .. } = self.variables[variable];
        let Some(phrase) = self.phrase(variable, conditions, condition_traps) else {
            return self.condition(process);
        };
        format!("{}({})", self.pick(&["", "", "~"]), phrase.replace("%p", process))
    }

    /// Fills the holes: `?p` and `?q` with conditions on those processes, `?A` with an action's name,
    /// `?F` with `WF` or `SF`, and `?n` with a location.
    fn filled(&mut self, template: &str) -> String {
        let mut pieces = template.split('?');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (hole, rest) = piece.split_at(1);
            let filling = match hole {
                "A" => format!("Act{}", self.random.random_range(0..self.actions)),
                "F" => self.pick(&["WF", "WF", "SF"]).to_owned(),
                "n" => self.pick(&["0", "1", "2"]).to_owned(),
                process => {
                    let condition = self.condition(process);
                    self.filled(&condition)
                }
            };
            text.extend([&filling, rest]);
        }
        text
    }

    fn action(&mut self) {
        let from = self.actions % 3;
        let to = self.pick(&[from + 1, from + 1, from + 1, from + 2, from]) % 3;
        let mut conjuncts = vec![format!("v0[p] = {from}"), format!("v0' = [v0 EXCEPT ![p] = {to}]")];
        if self.random.random_bool(0.4) {
            conjuncts
                .insert(1, self.pick(&["?p", "(?p \\/ ?p)", "(\\E q \\in Nodes \\ {p} : ?q)"]).to_owned());
        }
        for variable in 1..self.variables.len() {
            let Structure { steps, step_traps, .. } = self.variables[variable];
            let changes = std::ptr::eq(self.variables[variable], &CLOCK) || self.random.random_bool(0.65);
            let step = changes.then(|| self.phrase(variable, steps, step_traps)).flatten();
            let step = step.unwrap_or_else(|| format!("UNCHANGED {}", variable_name(variable)));
            conjuncts.push(format!("({})", step.replace("%p", "p")));
        }
        let body = self.filled(&conjuncts.join(" /\\ "));
        self.define(&format!("Act{}(p)", self.actions), &body, Role::Helper, None);
        self.actions += 1;
    }

    fn behavior(&mut self, is_fair: bool) {
        self.define("vars", ALL_VARIABLES, Role::Helper, None);
        let variables = 0..self.variables.len();
        let start = |variable: usize| {
            let Structure { starts, start_traps, .. } = self.variables[variable];
            self.phrase(variable, starts, start_traps)
        };
        let init = variables.filter_map(start).join(" /\\ ");
        self.define("Init", &init, Role::Helper, None);
        for _ in 0..self.pick(&[3, 3, 4, 5]) {
            self.action();
        }
        let steps = (0..self.actions).map(|action| format!("Act{action}(p)")).join(" \\/ ");
        self.define("Step(p)", &steps, Role::Helper, None);
        self.define("Next", "\\E p \\in Nodes : Step(p)", Role::Helper, None);
        let mut conjuncts = vec!["Init /\\ [][Next]_vars".to_owned()];
        for _ in 0..if is_fair { self.pick(&[1, 1, 2, 3]) } else { 0 } {
            let template = self.pick(&FAIRNESS);
            conjuncts.push(format!("({})", self.filled(template)));
        }
        let checks_deadlock = !is_fair && self.random.random_bool(0.2);
        let config =
            format!("SPECIFICATION Spec CHECK_DEADLOCK {}", checks_deadlock.to_string().to_uppercase());
        self.define("Spec", &conjuncts.join(" /\\ "), Role::Specification, Some(config));
    }

    fn temporal_properties(&mut self) {
        for _ in 0..self.pick(&[1, 1, 1, 2]) {
            let template = self.pick(&PROPERTIES);
            self.section("PROPERTY", template);
        }
    }

    fn safety_properties(&mut self) {
        let invariants = [
            "\\A p \\in Nodes : v0[p] = 2 => ?p \\/ ?p",
            "\\A p, q \\in Nodes : p # q /\\ v0[p] = ?n /\\ v0[q] = 2 => ?p \\/ ?q",
            "\\E p \\in Nodes : v0[p] # 1 \\/ ?p",
        ];
        let invariant = self.pick(&invariants);
        self.section("INVARIANT", invariant);
        for (keyword, template) in [
            ("CONSTRAINT", "\\E p \\in Nodes : v0[p] = 0 \\/ ?p"),
            ("ACTION_CONSTRAINT", "\\E p \\in Nodes : v0'[p] = v0[p] \\/ ?p"),
            ("PROPERTY", "[][\\A p \\in Nodes : v0'[p] < v0[p] => ?p \\/ ?p']_v0"),
            ("PROPERTY", "[][v0' # v0 \\/ v1' # v1]_vars"),
            ("VIEW", "<<v0, v1>>"),
        ] {
            if self.random.random_bool(0.08) {
                self.section(keyword, template);
            }
        }
    }
}
