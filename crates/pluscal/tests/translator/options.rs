//! Flags and the `PlusCal options` line.

use insta::assert_snapshot;
use tlacheck_pluscal::{Options, translate};

use crate::{FILE, definition, module, options, outcome};

const PROCESSES: &str =
    "--algorithm A { variable x; process (P = 1) { a: skip } fair process (Q = 2) { b: skip } }";
const SEQUENTIAL: &str = "--algorithm A { variable x = 0; { a: skip } }";

#[test]
fn fairness_flags() {
    let specs = |algorithm| {
        let flags = ["", "-wf", "-sf", "-wfNext", "-nof", "-termination", "-termination -nof"];
        let spec =
            |flags| definition("Spec", flags, algorithm).split_whitespace().collect::<Vec<_>>().join(" ");
        flags.map(|flags| format!("[{flags}] {}", spec(flags))).join("\n")
    };
    assert_snapshot!(specs(PROCESSES), @r"
    [] Spec == /\ Init /\ [][Next]_vars /\ WF_vars(Q)
    [-wf] Spec == /\ Init /\ [][Next]_vars /\ WF_vars(P) /\ WF_vars(Q)
    [-sf] Spec == /\ Init /\ [][Next]_vars /\ SF_vars(P) /\ WF_vars(Q)
    [-wfNext] Spec == /\ Init /\ [][Next]_vars /\ WF_vars(Next) /\ WF_vars(Q)
    [-nof] Spec == Init /\ [][Next]_vars
    [-termination] Spec == /\ Init /\ [][Next]_vars /\ WF_vars(P) /\ WF_vars(Q)
    [-termination -nof] Spec == Init /\ [][Next]_vars
    ");
    assert_snapshot!(specs(SEQUENTIAL), @r"
    [] Spec == Init /\ [][Next]_vars
    [-wf] Spec == /\ Init /\ [][Next]_vars /\ WF_vars(Next)
    [-sf] Spec == /\ Init /\ [][Next]_vars /\ WF_vars(Next)
    [-wfNext] Spec == /\ Init /\ [][Next]_vars /\ WF_vars(Next)
    [-nof] Spec == Init /\ [][Next]_vars
    [-termination] Spec == /\ Init /\ [][Next]_vars /\ WF_vars(Next)
    [-termination -nof] Spec == Init /\ [][Next]_vars
    ");
}

#[test]
fn the_options_line_overrides_flags() {
    let with_line = format!("PlusCal options (sf, -noDoneDisjunct)\n{PROCESSES}");
    assert_eq!(outcome("-wf", &with_line), outcome("-sf -noDoneDisjunct", PROCESSES));
    assert_snapshot!(definition("Next", "", &with_line), @r"
    Next ==
      \/ P
      \/ Q
    ");
}

#[test]
fn added_labels() {
    let algorithm = "--algorithm A { variable x; { x := 1; x := 2; L1: skip } }";
    assert_snapshot!(outcome("-reportLabels -labelRoot L", algorithm), @r#"
    Warning: added the label `L2`
      2:31 `x`
    Warning: added the label `L3`
      2:39 `x`
    CONSTANT defaultInitValue
    VARIABLES pc, x
    vars == << pc, x >>
    Init ==
      (* Global variables *)
      /\ x = defaultInitValue
      /\ pc = "L2"
    L2 ==
      /\ pc = "L2"
      /\ x' = 1
      /\ pc' = "L3"
    L3 ==
      /\ pc = "L3"
      /\ x' = 2
      /\ pc' = "L1"
    L1 ==
      /\ pc = "L1"
      /\ TRUE
      /\ pc' = "Done"
      /\ UNCHANGED x
    (* Stuttering at the end, so that termination is not a deadlock. *)
    Terminating ==
      /\ pc = "Done"
      /\ UNCHANGED vars
    Next ==
      \/ L2
      \/ L3
      \/ L1
      \/ Terminating
    Spec == Init /\ [][Next]_vars
    Termination == <>(pc = "Done")
    "#);
    assert_snapshot!(definition("Next", "-label", algorithm), @r"
    Next ==
      \/ Lbl_1
      \/ Lbl_2
      \/ L1
      \/ Terminating
    ");
}

#[test]
fn a_with_that_assigns_again_gets_a_label() {
    assert_snapshot!(definition("Next", "", "--algorithm A { variable x; { x := 1; with (i = 2) x := i } }"), @r"
    Next ==
      \/ Lbl_1
      \/ Lbl_2
      \/ Terminating
    ");
}

#[test]
fn line_width() {
    let names: Vec<String> = (0..12).map(|index| format!("name{index}")).collect();
    let algorithm = format!("--algorithm A {{ variables {}; {{ skip }} }}", names.join(", "));
    assert_snapshot!(definition("vars", "-lineWidth 60", &algorithm), @r"
    vars == << pc, name0, name1, name2, name3, name4, name5,
               name6, name7, name8, name9, name10, name11 >>
    ");
    assert_eq!(definition("vars", "-lineWidth 200", &algorithm).lines().count(), 1);
}

#[test]
fn older_versions() {
    let endless = "--algorithm A { variable x = 0; { a: while (TRUE) skip } }";
    assert_snapshot!(definition("vars", "-version 1.4", endless), @"vars == << pc, x >>");
    let fair_body = "--algorithm A { variable x = 0; fair { a: skip } }";
    assert_eq!(outcome("-version 1.5", fair_body), outcome("-wf", SEQUENTIAL));
}

#[test]
fn configuration() {
    let config = |flags, algorithm| translate(&module(algorithm), FILE, &options(flags)).unwrap().config;
    assert_eq!(config("", SEQUENTIAL).as_deref(), Some("SPECIFICATION Spec\n"));
    assert_snapshot!(config("-termination", PROCESSES).unwrap(), @r"
    SPECIFICATION Spec
    PROPERTY Termination
    CONSTANT defaultInitValue = defaultInitValue
    ");
    assert_eq!(config("-nocfg", PROCESSES), None);
}

#[test]
fn files_are_told_from_flags() {
    assert_eq!(Options::from_flags(&["-lineWidth", "90", "M.tla", "-wf"]).unwrap().1, ["M.tla"]);
}

#[test]
fn bad_options() {
    let flags: [&[&str]; 6] = [
        &["-fast"],
        &["-wf", "-sf"],
        &["-lineWidth", "9"],
        &["-labelRoot"],
        &["-labelRoot", "1"],
        &["-version", "x"],
    ];
    assert_snapshot!(flags.map(|flags| Options::from_flags(flags).unwrap_err().message).join("\n"), @r"
    unknown PlusCal option `-fast`
    only one of `-wf`, `-sf`, `-wfNext` and `-nof` may be given
    `-lineWidth` needs a number of at least 60, not `9`
    `-labelRoot` needs a value
    `-labelRoot` needs a name that starts with a letter, not `1`
    `-version` needs a number such as 1.5, not `x`
    ");
    assert_snapshot!(outcome("", &format!("PlusCal options (fast)\n{SEQUENTIAL}")), @r"
    Error: unknown PlusCal option `-fast`
      2:1 `PlusCal options (fast)`
    ");
}
