//! Telling a current translation from a stale one.

use insta::assert_snapshot;
use tlacheck_pluscal::{Status, status, status_with, translate};

use crate::{FILE, describe, module, options};

const ALGORITHM: &str = r"--algorithm A { variables x = 0, y = 0;
  fair process (P \in 1..2) {
    a: await /\ x = 0
             /\ \/ y = 0
                \/ y = 1
             /\ x < 2;
       x := (x + 1) * 2 \div y;
       assert x > 0 => y > 0 /\ x > y } }";

/// The translation of [`ALGORITHM`] in another style.
const RESTYLED: &str = r#"VARIABLES x, y, pc
vars == << x, y, pc >>
ProcSet == (1..2)
Init == /\ x = 0 /\ y = 0
        /\ pc = [self \in ProcSet |-> "a"]
a(self) == /\ pc[self] = "a"
           /\ x = 0 /\ (y = 0 \/ y = 1) /\ x < 2
           /\ x' = ((x + 1) * 2 \div y)
           /\ Assert(x' > 0 => y > 0 /\ x' > y, "Failure of assertion at line 1, column 1.")
           /\ pc' = [pc EXCEPT ![self] = "Done"]
           /\ y' = y
P(self) == a(self)
Next == (\E self \in 1..2: P(self))
           \/ ((\A self \in ProcSet: pc[self] = "Done") /\ UNCHANGED vars)
Spec == /\ Init /\ [][Next]_vars
        /\ \A self \in 1..2 : WF_vars(P(self))
Termination == <>(\A self \in ProcSet: pc[self] = "Done")
"#;

fn with_translation(algorithm: &str, translation: &str) -> String {
    module(algorithm)
        .replace("====", &format!("\\* BEGIN TRANSLATION\n{translation}\\* END TRANSLATION\n===="))
}

fn translated(flags: &str, algorithm: &str) -> String {
    translate(&module(algorithm), FILE, &options(flags)).unwrap().text
}

/// As an old Java translator would leave it: no checksums, and no record of the flags.
fn unsigned(text: &str) -> String {
    let marker = text.lines().find(|line| line.contains("BEGIN TRANSLATION")).unwrap();
    text.replace(marker, "\\* BEGIN TRANSLATION").replace("Written by", "")
}

fn is_stale(text: &str) -> bool {
    matches!(status(text, FILE), Status::Stale(_))
}

#[test]
fn modules_without_a_translation() {
    assert_eq!(status(&module(ALGORITHM), FILE), Status::Untranslated);
    assert_eq!(status(&with_translation(ALGORITHM, "\n\\* nothing\n"), FILE), Status::Untranslated);
    let quoting = [
        module("no algorithm"),
        module("one starts with --algorithm, or --fair algorithm."),
        module(ALGORITHM).replace("====", "Next == TRUE\n===="),
        format!("---- MODULE M ----\n====\n(* {ALGORITHM} *)"),
        "---- MODULE M ----\n\\* --algorithm A { { skip } }\n====".to_owned(),
    ];
    for text in quoting {
        assert_eq!(status(&text, FILE), Status::NoAlgorithm, "{text}");
    }
}

#[test]
fn style_does_not_matter() {
    assert_eq!(status(&with_translation(ALGORITHM, RESTYLED), FILE), Status::Current);
    let moved = translated("", ALGORITHM).replace("--algorithm", "\n(* a remark *)\n--algorithm");
    assert_eq!(status(&moved, FILE), Status::Current);
}

#[test]
fn every_change_of_meaning_is_stale() {
    let edits = [
        ("y = 0;", "y = 1;"),
        ("(x + 1) * 2", "x + 1 * 2"),
        ("x > 0 => y > 0 /\\", "(x > 0 => y > 0) /\\"),
        ("             /\\ x < 2", "                   /\\ x < 2"),
        ("fair ", "fair+ "),
        ("a:", "b:"),
        ("a:", "a:-"),
        ("assert", "c: assert"),
    ];
    for (old, new) in edits {
        assert!(is_stale(&with_translation(&ALGORITHM.replace(old, new), RESTYLED)), "{new}");
        assert!(is_stale(&translated("", ALGORITHM).replacen(old, new, 1)), "{new}");
    }
}

#[test]
fn recorded_flags_tell_a_flag_from_an_edit() {
    assert!(is_stale(&translated("", ALGORITHM).replace("fair ", "")));
    assert_eq!(status(&translated("-nof", ALGORITHM), FILE), Status::Current);
    assert!(matches!(status_with(&translated("", ALGORITHM), FILE, &options("-nof")), Status::Stale(_)));
}

#[test]
fn unrecorded_flags_are_guessed() {
    let algorithm = "--algorithm A { variable x; process (P = 1) { x := 1; b1: skip } }";
    for flags in ["-wf", "-sf", "-wfNext", "-termination", "-noDoneDisjunct", "-labelRoot Step"] {
        let text = unsigned(&translated(&format!("-label {flags}"), algorithm));
        assert_eq!(status(&text, FILE), Status::Current, "{flags}");
    }
}

#[test]
fn a_checksum_shows_that_the_algorithm_was_fair() {
    let text = unsigned(&translated("", "--fair algorithm A { variable x; { skip } }"))
        .replace("BEGIN TRANSLATION", r#"BEGIN TRANSLATION (chksum(pcal) = "7c28162a")"#);
    assert_eq!(status(&text, FILE), Status::Current);
    assert!(is_stale(&text.replace("--fair ", "--")));
}

#[test]
fn a_broken_algorithm_is_only_a_warning() {
    let text = with_translation(&ALGORITHM.replace(":=", "="), RESTYLED);
    let Status::Stale(warning) = status(&text, FILE) else { panic!("not stale") };
    assert_snapshot!(describe(&text, &[warning]), @r"
    Warning: the PlusCal translation does not match its algorithm
      11:1 `\* BEGIN TRANSLATION`
      8:10 `=` an assignment is written with `:=`, not `=`
    ");
}

#[test]
fn the_example_is_current() {
    assert_eq!(status(include_str!("../../../../specs/Peterson.tla"), FILE), Status::Current);
}
