//! Tests and logs of random specs, compared with the same specs written in Rust.

use std::collections::BTreeSet;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Map, Value, json};
use tlacheck::{Log, LogOptions, LogVerdict, Model, TestOptions};

use crate::support::module;

const DEFINITIONS: &str = r#"
CONSTANT P
VARIABLES x, s, f, q
Inc == x < 2 /\ x' = x + 1 /\ UNCHANGED <<s, f, q>>
Lower(n) == x > n /\ x' = n /\ UNCHANGED <<s, f, q>>
Add(p) == s' = s \cup {p} /\ UNCHANGED <<x, f, q>>
Remove(p) == s' = s \ {p} /\ f' = [f EXCEPT ![p] = 1 - @] /\ UNCHANGED <<x, q>>
Peek(p) == UNCHANGED <<x, s, f, q>>
Push == Len(q) < 2 /\ \E n \in 0..x : q' = Append(q, n % 2) /\ UNCHANGED <<x, s, f>>
Pop == q # <<>> /\ x' \in {Head(q), x} /\ q' = Tail(q) /\ UNCHANGED <<s, f>>
"#;

/// Each name with its disjunct of `Next`.
const ACTIONS: [(&str, &str); 7] = [
    ("Inc", "Inc"),
    ("Lower", r"\E n \in 0..1 : Lower(n)"),
    ("Add", r"\E p \in P : Add(p)"),
    ("Remove", r"\E p \in s : Remove(p)"),
    ("Peek", r"\E p \in s : Peek(p)"),
    ("Push", "Push"),
    ("Pop", "Pop"),
];

const NAMES: [&str; 2] = ["a", "b"];

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    x: usize,
    s: [bool; 2],
    f: [usize; 2],
    q: Vec<usize>,
}

/// An action's name, and its argument if it has one. That is a number, or the index of a model value.
type Label = (&'static str, Option<usize>);

impl State {
    fn steps(&self, action: &'static str) -> Vec<(Label, State)> {
        let step = |argument: Option<usize>, change: &dyn Fn(&mut State)| {
            let mut next = self.clone();
            change(&mut next);
            ((action, argument), next)
        };
        let members = (0..2).filter(|&p| self.s[p]);
        match action {
            "Inc" if self.x < 2 => vec![step(None, &|it| it.x += 1)],
            "Lower" => (0..self.x.min(2)).map(|n| step(Some(n), &|it| it.x = n)).collect(),
            "Add" => (0..2).map(|p| step(Some(p), &|it| it.s[p] = true)).collect(),
            "Remove" => {
                members.map(|p| step(Some(p), &|it| (it.s[p], it.f[p]) = (false, 1 - it.f[p]))).collect()
            }
            "Peek" => members.map(|p| step(Some(p), &|_| {})).collect(),
            "Push" if self.q.len() < 2 => {
                (0..=self.x).map(|n| step(Some(n), &|it| it.q.push(n % 2))).collect()
            }
            "Pop" if !self.q.is_empty() => {
                [self.q[0], self.x].map(|x| step(None, &|it| (it.x, it.q) = (x, it.q[1..].to_vec()))).into()
            }
            _ => Vec::new(),
        }
    }

    /// Every key that a log may have, with its value.
    fn parts(&self) -> Map<String, Value> {
        let members = Vec::from_iter((0..2).filter(|&p| self.s[p]).map(|p| NAMES[p]));
        let (f, mut parts) = (json!({ "a": self.f[0], "b": self.f[1] }), Map::new());
        let whole = [("x", json!(self.x)), ("s", json!(members)), ("f", f), ("q", json!(self.q))];
        parts.extend(whole.map(|(name, value)| (name.to_owned(), value)));
        parts.extend((0..2).map(|p| (format!("f[{}]", NAMES[p]), json!(self.f[p]))));
        parts.extend(
            self.q.iter().enumerate().map(|(index, item)| (format!("q[{}]", index + 1), json!(item))),
        );
        parts
    }

    fn read(state: &Value) -> State {
        let number = |value: &Value| value.as_u64().unwrap() as usize;
        State {
            x: number(&state["x"]),
            s: NAMES.map(|name| state["s"].as_array().unwrap().contains(&json!(name))),
            f: NAMES.map(|name| number(&state["f"][name])),
            q: state["q"].as_array().unwrap().iter().map(number).collect(),
        }
    }
}

struct Spec {
    actions: Vec<&'static str>,
    initial: Vec<State>,
    model: Model,
}

/// What is left of a step in a log.
#[derive(Clone, Debug, Default)]
struct Entry {
    action: Option<&'static str>,
    argument: Option<usize>,
    parts: Map<String, Value>,
}

impl Entry {
    fn line(&self) -> String {
        let mut line = json!({ "state": self.parts });
        if let Some(parts) = line["state"].get_mut("s").and_then(Value::as_array_mut) {
            parts.reverse();
        }
        self.action.iter().for_each(|action| line["action"] = json!(action));
        self.argument.iter().for_each(|&argument| match self.action {
            Some("Lower" | "Push") => line["args"] = json!({ "n": argument }),
            _ => line["args"] = json!([NAMES[argument % 2]]),
        });
        format!("{line}\n")
    }

    fn fits(&self, state: &State) -> bool {
        let parts = state.parts();
        self.parts.iter().all(|(key, value)| parts.get(key) == Some(value))
    }
}

impl Spec {
    fn random(random: &mut impl Rng) -> Spec {
        let count = random.random_range(3..=6);
        let chosen = Vec::from_iter(ACTIONS.choose_multiple(random, count).copied());
        let last_x = random.random_range(0..2);
        let next = Vec::from_iter(chosen.iter().map(|(_, disjunct)| format!("({disjunct})"))).join(r" \/ ");
        let init = format!(r"x \in 0..{last_x} /\ s \in {{{{}}, P}} /\ f = [p \in P |-> 0] /\ q = <<>>");
        let builder = Model::builder("M.tla")
            .file("M.tla", module(&format!("{DEFINITIONS}Init == {init}\nNext == {next}")));
        let initial = (0..=last_x)
            .flat_map(|x| [false, true].map(|is_full| State { x, s: [is_full; 2], ..State::default() }));
        Spec {
            actions: chosen.iter().map(|action| action.0).collect(),
            initial: initial.collect(),
            model: builder.file("M.cfg", "INIT Init NEXT Next CONSTANT P = {a, b}").load().unwrap(),
        }
    }

    fn steps(&self, state: &State) -> Vec<(Label, State)> {
        self.actions.iter().flat_map(|action| state.steps(action)).collect()
    }

    /// `states`, and all that steps of these actions lead to from them.
    fn closure(mut states: BTreeSet<State>, actions: &[&'static str]) -> BTreeSet<State> {
        let mut waiting = Vec::from_iter(states.iter().cloned());
        while let Some(state) = waiting.pop() {
            let next = actions.iter().flat_map(|action| state.steps(action)).map(|(_, next)| next);
            waiting.extend(next.filter(|next| states.insert(next.clone())));
        }
        states
    }

    /// The generated tests. The first label of each is `Init`.
    fn tests(&self) -> Vec<Vec<(Label, State)>> {
        let read = |line: &str| {
            let line: Value = serde_json::from_str(line).unwrap();
            let name = self.actions.iter().copied().find(|name| line["action"] == *name).unwrap_or("Init");
            let model_value = NAMES.iter().position(|name| line["args"]["p"] == *name);
            (
                (name, line["args"]["n"].as_u64().map(|n| n as usize).or(model_value)),
                State::read(&line["state"]),
            )
        };
        let (mut tests, mut logs) = (Vec::new(), Vec::new());
        let keep = |test: tlacheck::Test| {
            tests.push(test.to_string().lines().map(read).collect());
            logs.push(Log::text("test", test.to_string()));
        };
        self.model.tests(&TestOptions::new().max_length(16), keep).unwrap();
        let conformance = self.model.conform(logs, &LogOptions::new()).unwrap();
        assert!(conformance.conforms(), "{conformance}");
        tests
    }

    /// The line of the first entry that no behavior explains.
    fn first_rejected(&self, log: &[Entry], silent: &[&'static str]) -> Option<u64> {
        let mut states = BTreeSet::from_iter(self.initial.iter().cloned());
        let index = log.iter().position(|entry| {
            if entry.action != Some("Init") {
                let before = Spec::closure(std::mem::take(&mut states), silent);
                let is_logged = |(name, argument): Label| {
                    entry.action.is_none_or(|it| it == name)
                        && entry.argument.is_none_or(|it| Some(it) == argument)
                };
                let steps =
                    before.iter().flat_map(|state| self.steps(state)).filter(|step| is_logged(step.0));
                states.extend(steps.map(|(_, next)| next));
                states.extend(before.into_iter().filter(|_| entry.action.is_none()));
            }
            states.retain(|state| entry.fits(state));
            states.is_empty()
        });
        index.map(|index| index as u64 + 1)
    }
}

/// Leaves out the silent steps, perhaps the initial state, and random parts of the rest.
fn thinned(test: &[(Label, State)], silent: &[&str], random: &mut impl Rng) -> Vec<Entry> {
    let (share, first) = (random.random_range(0.1..0.9), usize::from(random.random_bool(0.3)));
    let entries = test[first..].iter().filter(|((name, _), _)| !silent.contains(name)).map(
        |&((name, argument), ref state)| {
            let action = (name == "Init" || random.random_bool(0.7)).then_some(name);
            let argument = argument.filter(|_| action.is_some() && random.random_bool(share));
            Entry {
                action,
                argument,
                parts: state.parts().into_iter().filter(|_| random.random_bool(share)).collect(),
            }
        },
    );
    entries.collect()
}

/// Gives one entry another argument, or one part of another state.
fn alter(log: &mut [Entry], states: &[State], random: &mut impl Rng) {
    let entry = &mut log[random.random_range(0..log.len())];
    if let Some(argument) = entry.argument.as_mut().filter(|_| random.random_bool(0.3)) {
        *argument = usize::from(*argument == 0);
        return;
    }
    let mut parts = Vec::from_iter(states.choose(random).unwrap().parts());
    parts.shuffle(random);
    let other = parts.into_iter().find(|(key, value)| entry.parts.get(key) != Some(value));
    entry.parts.extend(other);
}

#[test]
fn tests_are_the_graph_and_logs_get_the_verdicts_of_brute_force() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    let (mut accepted, mut rejected) = (0, 0);
    for _ in 0..12 {
        let spec = Spec::random(&mut random);
        let states = Vec::from_iter(Spec::closure(spec.initial.iter().cloned().collect(), &spec.actions));
        let graph =
            states.iter().flat_map(|from| spec.steps(from).into_iter().map(|step| (from.clone(), step)));
        let tests = spec.tests();
        let taken =
            tests.iter().flat_map(|test| test.windows(2)).map(|pair| (pair[0].1.clone(), pair[1].clone()));
        assert_eq!(BTreeSet::from_iter(taken), BTreeSet::from_iter(graph), "{:?}", spec.actions);
        assert!(tests.iter().all(|test| test[0].0.0 == "Init" && spec.initial.contains(&test[0].1)));

        let silent = &spec.actions[..random.random_range(0..3)];
        let (mut logs, mut expected) = (Vec::new(), Vec::new());
        for test in tests.choose_multiple(&mut random, 20) {
            let mut log = thinned(test, silent, &mut random);
            if !log.is_empty() {
                logs.push(String::from_iter(log.iter().map(Entry::line)));
                alter(&mut log, &states, &mut random);
                logs.push(String::from_iter(log.iter().map(Entry::line)));
                expected.extend([None, spec.first_rejected(&log, silent)]);
            }
        }
        let options = silent.iter().fold(LogOptions::new(), |options, name| options.silent(*name));
        let conformance = spec.model.conform(logs.iter().map(|log| Log::text("log", log)), &options).unwrap();
        for (index, (outcome, line)) in conformance.logs().iter().zip(expected).enumerate() {
            let verdict = if line.is_some() { LogVerdict::Rejected } else { LogVerdict::Conforms };
            assert_eq!(
                (outcome.verdict(), outcome.line()),
                (verdict, line),
                "{silent:?}\n{}{outcome}",
                logs[index]
            );
            *(if line.is_some() { &mut rejected } else { &mut accepted }) += index % 2;
        }
    }
    assert!(
        accepted >= 20 && rejected >= 20,
        "of the altered logs, {accepted} conform and {rejected} do not"
    );
}
