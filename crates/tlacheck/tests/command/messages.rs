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
    assert_snapshot!(said(body, "", 10));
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

#[test]
fn a_misspelled_keyword_after_a_list_of_names() {
    let body = "VARIABLE x\nInit == x = 0\nSpec == Init /\\ [][x' = x]_x";
    assert_snapshot!(said(body, "INVARIANTS Init\nSPECIFICATON Spec", 151));
    for (section, keyword) in [("CHECK_DEADLOK FALSE", "CHECK_DEADLOCK"), ("CONSTNAT N = 1", "CONSTANT")] {
        let text = said(body, &format!("SPECIFICATION Spec INVARIANTS Init {section}"), 151);
        assert!(text.contains(&format!("Did you mean `{keyword}`?")), "{text}");
        assert_eq!(text.matches("Error:").count(), 1, "{text}");
    }
}

#[test]
fn a_name_that_is_nearer_than_a_keyword_is_suggested() {
    let text = said("VARIABLE x\nInit == x = 0\nNext == x' = x", "INIT Init NEXT Next CONSTRAINT Initt", 151);
    assert!(text.contains("Did you mean `Init`?"), "{text}");
}

#[test]
fn a_name_that_is_imported_on_purpose_cannot_be_defined_again() {
    let text = said("INSTANCE SequencesExt\nINSTANCE Functions\nRange(n) == 1..n", "", 150);
    assert!(text.contains("`Range` is already in use"), "{text}");
}

#[test]
fn coverage_lines_are_in_the_order_of_the_text() {
    let body = "VARIABLE x\nInit == x = 0\nUp == x' = 1\nDown == x' = 0\nNext == Down \\/ Up";
    let output = Sandbox::model(body, "INIT Init NEXT Next").run("-coverage 0 M");
    let line = |start: &str| output.text.find(start).expect("each action has a line");
    assert!(line("<Up line") < line("<Down line"), "{}", output.text);
}

#[test]
fn a_misspelled_module() {
    assert_snapshot!(said("INSTANCE FinitSets", "", 150));
}

#[test]
fn a_misspelled_flag() {
    assert_snapshot!(Sandbox::new().run("-wokers 2 M").exits(1).text);
}

#[test]
fn an_evaluation_error_with_its_values_and_its_trace() {
    let body = r"
VARIABLES table, row
Init == table = <<10, 20>> /\ row = 1
Cell(k) == table[k]
Filled == \A offset \in 0..1 : Cell(row + offset) > 0
Next == row' = row + 1 /\ UNCHANGED table";
    assert_snapshot!(said(body, "INIT Init NEXT Next INVARIANT Filled", 76));
}

#[test]
fn a_configuration_that_cannot_be_checked_exits_as_in_tlc() {
    let body = "VARIABLE x\nInit == x = 0\nNext == x' = x";
    assert!(said(body, "INIT Init NEXT Next INVARIANT Next", 76).contains("is not a state predicate"));
    assert!(said(body, "INIT Init", 75).contains("no NEXT"));
    assert!(said(body, "INIT Init INVARIANT Init", 151).contains("no NEXT"));
    assert!(said(body, "NEXT Next", 151).contains("no INIT"));
}
