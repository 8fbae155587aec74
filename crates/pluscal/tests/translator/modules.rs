//! Where the translation goes in its module.

use insta::assert_snapshot;
use tlacheck_pluscal::{Options, translate, translate_in_memory};

use crate::{FILE, describe};

const ALGORITHM: &str = "--algorithm A { variable x = 0; { while (TRUE) assert x = 0 } }";

fn translated(text: &str) -> String {
    let text = text.replace('@', ALGORITHM);
    translate(&text, FILE, &Options::default())
        .map_or_else(|errors| describe(&text, &errors), |done| done.text)
}

#[test]
fn markers_are_added_after_the_comment() {
    assert_snapshot!(translated("(* @ (* inner *) it's \"prose\n***) \\* remark\nInv == TRUE\n===="), @r#"
    (* --algorithm A { variable x = 0; { while (TRUE) assert x = 0 } } (* inner *) it's "prose
    ***) \* remark
    \* BEGIN TRANSLATION (chksum(pcal) = "1f82b99b" /\ chksum(tla) = "7af447e2")
    \* Written by tlacheck pcal
    VARIABLE x

    vars == << x >>

    Init ==
      (* Global variables *)
      /\ x = 0

    Next ==
      /\ Assert(x = 0,
                "Failure of assertion at line 1, column 51.")
      /\ UNCHANGED x

    Spec == Init /\ [][Next]_vars
    \* END TRANSLATION
    Inv == TRUE
    ====
    "#);
}

#[test]
fn only_the_text_between_the_markers_changes() {
    let before = "(* An --algorithm, with its text between BEGIN TRANSLATION and END TRANSLATION.\n\t@ *)\n\
                  \\*** BEGIN  TRANSLATION (chksum(pcal) = \"1\")  \n";
    let after = " \\* END TRANSLATION of it \n====";
    let text = translated(&format!("{before}Old == 1\n{after}"));
    assert!(text.starts_with(&before.replace('@', ALGORITHM)) && text.ends_with(after), "{text}");
    assert!(!text.contains("Old") && text.contains("Next =="));
}

#[test]
fn an_assertion_below_its_translation_names_its_new_line() {
    let text = translated("\\* BEGIN TRANSLATION\n\\* END TRANSLATION\n(* @ *)\n====");
    let line = text.lines().position(|line| line.contains("--algorithm")).unwrap() + 1;
    assert!(text.contains(&format!("at line {line}, column 51.")), "{text}");
    assert_eq!(translated(&text), text);
}

#[test]
fn translating_in_memory_moves_nothing() {
    let text = format!("\\* BEGIN TRANSLATION\n\\* END TRANSLATION\n(* {ALGORITHM} *)\n====");
    let insertion = translate_in_memory(&text, FILE).unwrap();
    assert!(text[insertion.offset as usize..].starts_with("\\* END TRANSLATION"));
    assert!(insertion.text.contains("at line 3, column 51."));
}

#[test]
fn no_place_for_a_translation() {
    let texts = [
        "Init == TRUE",
        "(* @",
        "(* @ *) Inv == TRUE",
        "(* @ *)\n\\* BEGIN TRANSLATION\n====",
        "\\* BEGIN TRANSLATION\n(* @ *)\n\\* END TRANSLATION",
    ];
    assert_snapshot!(texts.map(translated).concat(), @r"
    Error: this module has no PlusCal algorithm
      1:1 ``
    Error: the algorithm is not inside a `(* *)` comment
      1:4 `--`
    Error: the translation must come between the algorithm's comment and this text
      1:71 `Inv == TRUE`
    Error: no `END TRANSLATION` line follows this one
      2:1 `\* BEGIN TRANSLATION`
    Error: the algorithm is inside this translation
      1:1 `\* BEGIN TRANSLATION`
    ");
}

#[test]
fn options_in_the_old_translation_do_not_count() {
    let with = |old: &str| translated(&format!("(* @ *)\n\\* BEGIN TRANSLATION\n{old}\\* END TRANSLATION\n"));
    assert_eq!(with("\\* PlusCal options (wf)\n"), with(""));
}

#[test]
fn an_algorithm_ends_with_its_comment() {
    let outcome = translated("(* --algorithm A { { skip; \\* *)\nskip } }\n");
    assert!(outcome.starts_with("Error: "), "{outcome}");
}

#[test]
fn an_algorithm_that_starts_on_the_marker_is_not_overwritten() {
    let text = "\\* BEGIN TRANSLATION --algorithm A {\n{ skip } }\n\\* END TRANSLATION\n";
    assert!(translated(text).contains("the algorithm is inside this translation"));
}
