//! Deeply nested models, just below and just above the limits of compiling and of calls.

use crate::support::{Output, Sandbox};

fn check(definitions: &str, next: &str, invariant: &str) -> Output {
    let body = format!("VARIABLE x\n{definitions}\nInit == x = 0\nNext == {next}\nInv == {invariant}");
    Sandbox::model(&body, "INIT Init NEXT Next INVARIANT Inv").run("M")
}

/// `D0` to `Dlast`. In `link`, `#` stands for the definition before.
fn chain(first: &str, link: &str, last: usize) -> String {
    let links =
        (1..=last).map(|index| format!("D{index} == {}\n", link.replace('#', &format!("D{}", index - 1))));
    format!("D0 == {first}\n{}", links.collect::<String>())
}

#[test]
fn a_chain_of_definitions_is_checked_up_to_the_limit() {
    check(&chain("x", "# + 1", 24_990), "x' = x", "D24990 = 24990").exits(0);
    let refused = check(&chain("x", "# + 1", 25_010), "x' = x", "D25010 = 25010");
    refused.exits(151).says("nest more than 50000 deep");
    assert!(refused.text.lines().count() < 20);
}

#[test]
fn an_error_at_the_end_of_a_chain_is_short() {
    let failed = check(&chain("1 \\div x", "# + 1", 12_000), "x' = x", "D12000 = 0");
    failed.exits(76);
    assert!(failed.text.lines().count() < 50);
}

#[test]
fn long_actions_run() {
    check(&chain("x' = x", "\\E i \\in {x} : #", 9000), "D9000", "ENABLED D9000").exits(0);
    check("", &"\n  /\\ x' = x".repeat(40_000), "x = 0").exits(0);
}

#[test]
fn calls_nest_up_to_the_limit() {
    let count = "RECURSIVE Count(_)\nCount(n) == IF n = 0 THEN 0 ELSE 1 + Count(n - 1)";
    check(count, "x' = x", "Count(x + 99999) = 99999").exits(0);
    check(count, "x' = x", "Count(x + 100000) = 100000").exits(76).says("more than 100000 calls deep");
}
