//! The answers of the example models in specs/.

use std::fs;
use std::path::{Path, PathBuf};

use crate::expectation::Expectation;
use crate::models::run_variants;
use crate::support::Sandbox;

/// The configuration, its module, and the states generated, the distinct states and the depth.
const PASSING: [(&str, &str, [u64; 3]); 7] = [
    ("MCEWD998", "MCEWD998", [54_993, 10_091, 22]),
    ("MCEWD998Inductive", "MCEWD998", [448_880, 64_214, 1]),
    ("MCLevelSearch", "MCLevelSearch", [9508, 4715, 46]),
    ("Peterson", "Peterson", [138, 68, 13]),
    ("ReplicatedLog", "ReplicatedLog", [3556, 1343, 14]),
    ("SpinLockStrong", "SpinLock", [49, 20, 5]),
    ("TwoPhaseCommit", "TwoPhaseCommit", [1557, 415, 11]),
];

/// The module, and the lines of a `TEST` comment.
const VIOLATED: [(&str, &str); 4] = [
    ("DieHard", "exit: 12\ntrace: 7\nsays: Invariant Unsolved is violated\nsays: State 7: <JugToJug(2, 1) "),
    ("Election", "exit: 13\ndistinct: 3\ntrace: 4\nsays: Settles was violated\nsays: Back to state 1"),
    ("LeaderVote", "exit: 12\ntrace: 10\nsays: Invariant OneLeaderPerTerm is violated"),
    ("SpinLock", "exit: 13\ndistinct: 20\nsays: NoStarvation was violated\nsays: Back to state"),
];

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../specs")
}

#[track_caller]
fn expect(arguments: &str, lines: &str) {
    let expectation = Expectation::parse(lines).unwrap();
    run_variants(&folder(), arguments, &expectation).unwrap_or_else(|why| panic!("{why}"));
}

/// A vacuous pass would come with a warning.
#[test]
fn correct_specs_pass_with_their_counts() {
    for (config, module, [generated, distinct, depth]) in PASSING {
        let counts = format!("generated: {generated}\ndistinct: {distinct}\ndepth: {depth}");
        expect(&format!("-config {config}.cfg {module}"), &format!("exit: 0\n{counts}\nnever says: Warning"));
    }
}

#[test]
fn wrong_claims_get_their_counterexamples() {
    for (module, lines) in VIOLATED {
        expect(module, lines);
    }
}

#[test]
fn safra_needs_fairness_to_refine_quiescence() {
    let fair = fs::read_to_string(folder().join("MCEWD998.cfg")).unwrap();
    let sandbox = Sandbox::new().with("Unfair.cfg", fair.replace(" Spec", " UnfairSpec"));
    let arguments = format!("-config '{}' MCEWD998", sandbox.path("Unfair.cfg").display());
    expect(&arguments, "exit: 13\nsays: Refinement was violated\nsays: Stuttering");
}

#[test]
fn every_small_configuration_is_pinned() {
    let mut pinned = PASSING.map(|(config, ..)| config).to_vec();
    pinned.extend(VIOLATED.map(|(module, _)| module));
    for entry in fs::read_dir(folder()).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        if let Some(name) = file.strip_suffix(".cfg") {
            assert!(pinned.contains(&name.trim_end_matches("Large")), "{file} has no test");
        }
    }
}
