//! The messages for text that is not TLA+.

use tlacheck_syntax::{Diagnostic, Sources, Span, parse_file};

use crate::{check, units};

#[test]
fn each_broken_unit_gets_one_error() {
    check!(
        units,
        "a == (1 +\n  2\nb == 2\nc == LET d == IF 1\n         e == 2\n     IN d\nVARIABLE 3\nf == 1 +\ng == [x |-> 1}"
    );
}

#[test]
fn common_mistakes() {
    check!(
        units,
        "Init = 1",
        "a == IF x == 1 THEN 2 ELSE 3",
        "a == x != 1",
        "VARIBLES x",
        "VARIABLE x, STATE",
        r"a == s \unoin t",
        "a == 1\nEXTENDS Naturals",
        "LOCAL VARIABLE x",
        "a == LAMBDA x : x",
        "a == /\\ (1\n     ) /\\ 2",
        "a == WF_x",
        "a == F(1):: 2",
        "a == <<b, c>>_x",
        "a == <1>b",
        "THEOREM p\n<1> q\n  <2> r\n<1> QED",
        "THEOREM ASSUME NEW F(_) \\in s PROVE p",
    );
}

#[test]
fn broken_tokens() {
    check!(units, "a == \"one\nb == \"c:\\dir\"", "a == 1 (* (* *)\nb == 2", "a == 1;", "é == \u{1b}");
}

#[test]
fn word_processors() {
    check!(units, "a == “one”", "a == \"one”", "a ==\u{a0}1", "a == x’ = 1\nb == 2 – 1", "a\u{200b} == 1");
}

#[test]
fn tabs() {
    check!(
        units,
        "a ==\n    /\\ p \\/ q\n\t/\\ r",
        "a ==\n    \\/ p\n\t\\/ q",
        "a ==\n\t\\/ p\n\t\\/ /\\ q\n\t   /\\ r",
    );
}

#[test]
fn module_frames() {
    check!(
        parse_file,
        "",
        "a == 1",
        "—— MODULE M ——",
        "----\u{a0}MODULE M ----\n====",
        "---- MODULE M\n====",
        "---- MODULE M ----\na == 1\n",
    );
}

#[test]
fn a_long_line_is_shown_in_part() {
    let mut sources = Sources::default();
    let file = sources.add("M.tla".into(), format!("\n{}?!", "x".repeat(10_000)));
    let error =
        Diagnostic::error("Bad.").label(Span { file, start: 10_001, end: 10_002 }, "this").help("Mend it.");
    assert_eq!(
        error.render(&sources, false),
        "Error: Bad.\n  at M.tla:2:10001: ?! ... this\n  Help: Mend it.\n"
    );
}

#[test]
fn labels_may_lie_in_several_files() {
    let mut sources = Sources::default();
    let first = sources.add("A.tla".into(), "\x0c\none\ntwo".to_owned());
    let second = sources.add("B.tla".into(), "three".to_owned());
    let error = Diagnostic::error("Bad.")
        .label(Span { file: second, start: 0, end: 5 }, "this")
        .label(Span { file: first, start: 6, end: 9 }, "that");
    let plain = error.render(&sources, false);
    assert!(
        plain.contains("B.tla:1:1") && plain.contains("1 │ three") && plain.contains("3 │ two"),
        "{plain}"
    );
    assert!(!plain.contains('\x1b') && error.render(&sources, true).contains('\x1b'));
}
