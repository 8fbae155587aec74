//! What a seed repeats, and the files that a simulation writes.

use crate::support::{Output, Sandbox};

fn dice() -> Sandbox {
    let body = r"
VARIABLES sum, die
Init == sum \in 0..3 /\ die = 1
Roll(low) == die' \in low..6 /\ sum' = sum + die'
Cheat == sum > 9 /\ die' = RandomElement(1..3) /\ sum' = sum - die'
Next == (\E low \in {1, 4} : Roll(low)) \/ Cheat";
    Sandbox::model(body, "INIT Init NEXT Next")
}

/// The trace and the counts.
fn result(output: &Output) -> Vec<String> {
    let is_kept =
        |line: &&str| ["State ", "/\\", "The number of"].iter().any(|start| line.starts_with(start));
    output.text.lines().filter(is_kept).map(str::to_owned).collect()
}

#[test]
fn a_seed_repeats_the_run_with_any_number_of_workers() {
    let sandbox = dice();
    for mode in ["-simulate", "-generate"] {
        let run = |flags: &str| {
            result(sandbox.run(&format!("{mode} -depth 12 -inv 'sum < 66' {flags} M")).exits(12))
        };
        let first = run("-seed 5 -workers 1");
        assert!(first.len() > 30, "{first:?}");
        for flags in ["-workers 2", "-workers 5", "-workers 3 --no-cache"] {
            assert_eq!(first, run(&format!("-seed 5 {flags}")), "{mode} {flags}");
        }
        assert_ne!(first, run("-seed 6"));
        assert_ne!(first, run("-seed 5 -aril 1"));
    }
}

#[test]
fn a_behavior_depends_on_its_number_alone() {
    let sandbox = dice();
    sandbox.run("-simulate num=3,file=few -depth 4 -seed 1 -workers 1 M").exits(0);
    sandbox.run("-simulate num=40,file=many -depth 4 -seed 1 -workers 3 M").exits(0);
    let behavior = sandbox.read("few_0_2");
    assert!(behavior.contains("STATE_5 ==") && !behavior.contains("STATE_6"), "{behavior}");
    assert_eq!(behavior.replace("few", "many"), sandbox.read("many_0_2"));
    assert!(sandbox.path("many_0_39").exists() && !sandbox.path("few_0_3").exists());
}

#[test]
fn a_behavior_that_cannot_be_written_is_an_error() {
    dice().run("-simulate num=3,file=absent/b M").exits(153).says("Cannot write a behavior to absent");
}

#[test]
fn the_action_graph_counts_pairs() {
    let body = "VARIABLE n\nInit == n = 0\nOn(k) == n = 0 /\\ n' = k\nOff == n > 0 /\\ n' = 0\n\
                Next == (\\E k \\in 1..2 : On(k)) \\/ Off";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next");
    sandbox.run("-simulate num=5,stats=basic -depth 4 M").exits(0);
    let graph = sandbox.read("M_actions.dot");
    let edge = |start: &str| graph.lines().find(|line| line.starts_with(start)).unwrap_or_default();
    assert!(edge("0 -> 0").contains("dotted") && edge("1 -> 1").contains("dotted"), "{graph}");
    assert!(edge("0 -> 1").contains("\"10\"") && edge("2 -> 0").contains("\"5\""), "{graph}");
    sandbox.run("-simulate num=5,stats=full -depth 4 M").exits(0);
    assert!(sandbox.read("M_actions.dot").contains("On(2)"));
}

#[test]
fn a_behavior_without_end_stays_within_the_memory_budget() {
    let sandbox =
        Sandbox::model("VARIABLE s\nInit == s = <<0>>\nNext == s' = <<s[1] + 1>>", "INIT Init NEXT Next");
    sandbox.run("-simulate num=2 -depth -1 --memory 64M M").exits(0).says("outgrown the memory budget");
}

#[test]
fn behaviors_that_are_made_together_are_those_that_are_made_alone() {
    let body = r"
VARIABLES sum, dice
Init == sum \in 0..3 /\ dice = {}
Roll(low) == \E die \in low..6 : dice' = dice \cup {die} /\ sum' = sum + die
Drop == \E die \in dice : die > 4 /\ dice' = dice \ {die} /\ UNCHANGED sum
Next == (\E low \in {1, 4} : sum % 7 # low /\ Roll(low)) \/ Drop
Small == sum < 60
NoLeap == sum' - sum < 6 \/ sum < 30";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next CONSTRAINT Small ACTION_CONSTRAINT NoLeap");
    // The violation is rare enough to come after behaviors that were made together.
    for (flags, code) in [("num=20000", 0), (r"-inv 'dice # {1} \/ sum < 9'", 12)] {
        let run = |more: &str| {
            result(sandbox.run(&format!("-simulate {flags} -depth 20 -seed 2 {more} M")).exits(code))
        };
        let alone = run("-workers 1 --no-blocks");
        assert!(!alone.is_empty());
        assert_eq!((run("-workers 1"), run("-workers 2")), (alone.clone(), alone));
    }
}
