//! The trees of units, proofs and files.

use tlacheck_syntax::{FileId, has_module_header, parse_file, parse_later_module};

use crate::outline::Outline;
use crate::{check, units};

#[test]
fn declarations_and_definitions() {
    check!(
        units,
        "",
        "EXTENDS A, B\nCONSTANTS n, F(_, _), _ + _, -. _, _ ^+\nVARIABLE x\n----\nRECURSIVE G(_)",
        "a == b\nc + d == e\n-. f == g\nh ^+ == i\nj[k \\in s] == l\nLOCAL M(n, O(_)) == p\n====",
        "LOCAL INSTANCE A WITH x <- y', + <- -, F <- ~\nI(a) == INSTANCE B",
        "ASSUME a\nASSUMPTION N == b\nAXIOM c",
        "USE a, MODULE M DEF b, -\nc == 1\nHIDE DEFS d",
    );
}

#[test]
fn proofs() {
    check!(
        units,
        "THEOREM T == ASSUME NEW x \\in s, NEW STATE F(_), VARIABLE v, L:: ASSUME p PROVE q PROVE r\nOBVIOUS",
        "LEMMA []ASSUME p []PROVE q PROOF OMITTED",
        "THEOREM p\n<1>a. SUFFICES q\n  <2> TAKE x \\in s\n  <2>1. PICK y : q BY ONLY <1>a DEF +\n  <2> QED\n<1> QED BY <*>a!1",
        "THEOREM p\n<*> DEFINE a == 1 b == 2\n<*> CASE q\n  <+> HAVE r\n  <*> WITNESS 1, 2\n  <*> QED\n<*> INSTANCE M\n<*> QED",
    );
}

#[test]
fn prose_and_inner_modules() {
    check!(
        parse_file,
        "Don't \"read (* this; \n------ MODULE A ------\n---- MODULE B ----\nb == 1\n====\n(* (* ==== *) *) a == 2 \\* ====\n====\nnor “this”",
    );
}

#[test]
fn a_later_module_is_parsed_on_demand() {
    let text = "---- MODULE A ----\n====\n---- MODULE Bad ----\n(\n====\n---- MODULE C ----\nc == 1\n====";
    let later = parse_file(FileId(0), text).unwrap().tree.later_modules;
    assert_eq!(later.outline(), "Bad C");
    assert!(parse_later_module(text, &later[0]).is_err());
    assert_eq!(parse_later_module(text, &later[1]).unwrap().tree.outline(), "(module C (extends) (== c 1))");
}

#[test]
fn a_header_needs_four_dashes() {
    assert!(has_module_header("x\n----MODULE M----"));
    assert!(!has_module_header("--- MODULE M ---\nUSE MODULE N"));
}

#[test]
fn words_are_the_tokens_without_string_literals() {
    let parsed = units(FileId(0), r#"b == <<"z", a, "a", 1, b, "z">> \* c"#).unwrap();
    assert_eq!(parsed.words, ["b", "==", "<<", ",", "a", "1", ">>"]);
}
