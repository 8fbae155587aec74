//! Configurations.

use tlacheck_syntax::{FileId, nearest, parse_config, parse_embedded_config};

use crate::check;
use crate::outline::Outline;

#[test]
fn sections() {
    check!(
        parse_config,
        "",
        "(* no *) INIT I NEXT N \\* no\nINVARIANT A B INVARIANTS I!C PROPERTY PROPERTIES P CHECK_DEADLOCK FALSE",
        "SPECIFICATION S SYMMETRY Y VIEW V ALIAS A POSTCONDITION Q _POSSIBLE R _PERIODIC T _RL_REWARD W",
        "CONSTRAINTS C ACTION_CONSTRAINT A ACTION-CONSTRAINT B ACTION-CONSTRAINTS WF_x",
        "INIT INIT\nNEXT NEXT",
    );
}

#[test]
fn constants() {
    check!(
        parse_config,
        r#"CONSTANTS a = 1 b = {x, "y", {TRUE}, {}} c = OTHER d = INIT"#,
        r"CONSTANT F <- G I!H <- [M] K N = [M] n Op(1, a) = 2 \circ <- Join",
        "CONSTANT a=-9223372036854775808 b=<<-1, <<>>>> c = [f |-> 1, g |-> <<x>>] d = [M] [f |-> 0]",
    );
}

#[test]
fn mistakes() {
    check!(
        parse_config,
        "SPECIFCATION Spec\nINIT\nNEXT Next",
        "CONSTANT N = 3\nINVARIENT Safe",
        "INVARIANTS A, B",
        "INIT A\nINIT B\nCHECK_DEADLOCK no",
        "CONSTANT S = {1, 2\nCONSTANT T = 1..3\nCONSTANT U =",
        "CONSTANT N = 9223372036854775808 R = [a |-> 1, a |-> 2]",
        "CONSTANT S = “a”",
    );
}

#[test]
fn words_are_those_of_the_values() {
    let parsed = parse_config(FileId(0), r#"CONSTANT A = {z, "y"} F(x) = [w |-> z] B <- C"#).unwrap();
    assert_eq!(parsed.words, ["z", "y", "x", "w"]);
}

#[test]
fn a_block_in_a_module_file_is_found_by_name() {
    let text = "---- MODULE M ----\n====\n---- CONFIG MM ----\nINIT A\n====\n----- CONFIG M -----\nINIT B\n====\nprose";
    let outline =
        |name| parse_embedded_config(FileId(0), text, name).map(|parsed| parsed.unwrap().tree.outline());
    assert_eq!(outline("M").as_deref(), Some("(config (init B))"));
    assert_eq!(outline("N"), None);
}

#[test]
fn only_a_close_name_is_suggested() {
    let names = ["Init", "Next", "TypeOK"];
    assert_eq!(nearest("typeok", names), Some("TypeOK"));
    assert_eq!(nearest("Nxet", names), Some("Next"));
    assert_eq!(nearest("Spec", names), None);
    assert_eq!(nearest("x", ["y"]), None);
}
