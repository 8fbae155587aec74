//! What the command says about mistakes, word for word.

use insta::assert_snapshot;

use crate::support::Sandbox;

/// Lines with a time, a seed or counts, which other tests pin or which vary.
const ROUTINE: [&str; 8] = [
    "tlacheck Version",
    "Running ",
    "Starting...",
    "Computing ",
    "Finished ",
    "Progress(",
    "The depth ",
    "The average ",
];

fn said(body: &str, config: &str, code: i32) -> String {
    let output = Sandbox::model(body, config).run("-workers 1 M");
    let routine =
        |line: &&str| ROUTINE.iter().any(|start| line.starts_with(start)) || line.ends_with("on queue.");
    let lines = output.exits(code).text.lines().filter(|line| !routine(line));
    lines.map(str::trim_end).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_false_conjunct_with_its_bound_values() {
    let body = r"
VARIABLE load
Init == load = [p \in 1..2 |-> 0]
Raise(p) == load' = [load EXCEPT ![p] = @ + p]
Next == \E p \in 1..2 : Raise(p)
Fits(p) == /\ load[p] >= 0
           /\ load[p] < 2
Safe == \A p \in 1..2 : Fits(p)";
    assert_snapshot!(said(body, "INIT Init NEXT Next INVARIANT Safe", 12));
}

#[test]
fn an_evaluation_error_with_its_calls() {
    let body = r"
VARIABLE queue
Init == queue = <<1>>
Second(s) == Head(Tail(s))
Take == queue' = <<Second(queue)>>
Next == Take";
    assert_snapshot!(said(body, "INIT Init NEXT Next", 75));
}

#[test]
fn an_unassigned_variable() {
    let body = "VARIABLES x, y\nInit == x = 0 /\\ y = 0\nBump == x' = 1\nNext == Bump";
    assert_snapshot!(said(body, "INIT Init NEXT Next", 75));
}

#[test]
fn a_failed_assertion() {
    let body = "VARIABLE x\nInit == x = 0\nNext == Assert(x < 1, \"too large\") /\\ x' = x + 1";
    assert_snapshot!(said(body, "INIT Init NEXT Next", 14));
}

#[test]
fn runaway_recursion() {
    let body = "RECURSIVE Down(_)\nDown(n) == 1 + Down(n - 1)\nASSUME Down(3) = 3";
    let text = said(body, "", 10);
    assert!(text.contains("Down") && text.lines().count() < 40, "{text}");
}

#[test]
fn a_false_assumption() {
    assert_snapshot!(said("CONSTANT N\nASSUME N \\in Nat /\\ N > 2", "CONSTANT N = 1", 10));
}

#[test]
fn a_misspelled_name() {
    assert_snapshot!(said("VARIABLE count\nInit == cuont = 0", "", 150));
}

#[test]
fn a_misspelled_keyword() {
    assert_snapshot!(said("VARIABLE x\nInit == x = 0\nNext == x' = x", "INVARAINT Init", 151));
}
