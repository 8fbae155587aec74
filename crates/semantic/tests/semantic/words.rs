use crate::fixture::configured;

/// Asserts that the words of the fixture have the order in which they stand in `expected`.
#[track_caller]
fn check(fixture: &str, expected: &str) {
    let model = configured(fixture).unwrap().model;
    let expected: Vec<&str> = expected.split(' ').collect();
    let found: Vec<&str> =
        model.words.iter().map(String::as_str).filter(|word| expected.contains(word)).collect();
    assert_eq!(found, expected);
}

#[test]
fn the_configuration_comes_first_and_strings_last() {
    check(
        r#"CONSTANT K ;; A == <<"text", [late |-> "early", early |-> 1]>> ;; #M.cfg ;; CONSTANT K = {zed, "why"}"#,
        "zed why K late early text",
    );
}

#[test]
fn names_go_by_reading_and_strings_by_dependency() {
    check(
        r#"EXTENDS Left ;; INSTANCE Other ;; top == "topS" ;; #Left ;; EXTENDS Base ;; left == "leftS" ;; #Base ;; base == "baseS" ;; #Other ;; other == "otherS""#,
        "top left base other baseS leftS otherS topS",
    );
}

#[test]
fn a_domain_is_resolved_before_the_expression_over_it() {
    check(r#"A == {"body" : q \in {"domain"}}"#, "domain body");
}

#[test]
fn names_in_the_standard_modules_of_tlc_count() {
    check(r#"EXTENDS Naturals ;; A == {"z", "b", "n", "a", "trace"}"#, "a b n trace z");
}
