//! Breakpoints on lines, and the two filters that take conditions.

use serde_json::{Value as Json, json};

use super::client::Client;
use super::tanks;

/// The value of `expression` at the first stops. They must be at `place`.
fn stops(breakpoint: Json, place: &str, expression: &str, count: usize) -> Vec<String> {
    let sandbox = tanks("INVARIANT Bounded");
    let mut client = Client::debug(&sandbox, "");
    let id = client.break_at(breakpoint)["id"].take();
    let stop = |_| {
        assert_eq!(client.go("continue"), place);
        assert_eq!(client.stop["hitBreakpointIds"], json!([id]));
        client.watch(1, expression)
    };
    (0..count).map(stop).collect()
}

#[test]
fn a_line_stops_once_for_each_evaluation() {
    let seen = stops(json!({ "line": 9 }), "left' = left + amount", "<<left, amount>>", 4);
    assert_eq!(seen, ["<<0, 1>>", "<<0, 2>>", "<<1, 1>>", "<<1, 2>>"]);
    assert_eq!(stops(json!({ "line": 19 }), "tank <= Size", "tank", 3), ["0", "0", "1"]);
    assert_eq!(stops(json!({ "line": 17 }), "Pour", "left", 3), ["0", "1", "2"]);
    assert_eq!(stops(json!({ "line": 6, "column": 21 }), "right = 0", "left", 1), ["0"]);
}

#[test]
fn a_condition_sees_bound_names_local_definitions_and_primes() {
    let condition = "moved = 2 /\\ left' > 0";
    let seen =
        stops(json!({ "line": 15, "condition": condition }), "right' = right + moved", "<<left, right>>", 1);
    assert_eq!(seen, ["<<3, 1>>"]);
    let inner = json!({ "line": 18, "condition": "left = 3" });
    assert_eq!(stops(inner, r"\A tank \in {left, right} :", "right", 2), ["0", "1"]);
    assert_eq!(stops(json!({ "line": 16, "condition": "n = 2" }), "Fill(n)", "left", 2), ["0", "1"]);
}

#[test]
fn a_hit_condition_is_a_count_or_a_level() {
    let at = |hits: &str| stops(json!({ "line": 17, "hitCondition": hits }), "Pour", "<<left, right>>", 1);
    assert_eq!(at("= 3"), ["<<2, 0>>"]);
    assert_eq!(at("3"), ["<<1, 0>>"]);
    let every_other = stops(json!({ "line": 17, "hitCondition": "% 2" }), "Pour", "left", 2);
    assert_eq!(every_other, ["1", "3"]);
}

#[test]
fn a_breakpoint_moves_to_code_or_says_what_is_wrong() {
    let sandbox = tanks("").with("Other.tla", "");
    let mut client = Client::debug(&sandbox, "");
    assert_eq!(client.break_at(json!({ "line": 7 }))["line"], 8);
    for (breakpoint, words) in [
        (json!({ "line": 22 }), "No expression begins"),
        (json!({ "line": 4000000000u32 }), "No expression begins"),
        (json!({ "line": 9, "condition": "moved > 1" }), "`moved`"),
        (json!({ "line": 9, "condition": "left >" }), "xpression"),
        (json!({ "line": 9, "hitCondition": "often" }), "no hit condition"),
    ] {
        let answer = client.break_at(breakpoint);
        assert!(
            answer["verified"] == false && answer["message"].as_str().unwrap().contains(words),
            "{answer}"
        );
    }
    assert_eq!(client.break_in("Other.tla", json!([{ "line": 1 }]))[0]["verified"], false);
    client.end("continue").exits(0);
}

#[test]
fn a_condition_without_a_value_is_reported_once() {
    let sandbox = tanks("");
    let mut client = Client::debug(&sandbox, "");
    client.break_at(json!({ "line": 17, "condition": "6 \\div left = 2" }));
    client.go("continue");
    client.go("continue");
    assert_eq!(client.watch(1, "<<left, right>>"), "<<3, 1>>");
    assert_eq!(client.console.matches("counts as false").count(), 1, "{}", client.console);
}

#[test]
fn a_false_conjunct_can_halt() {
    let sandbox = tanks("");
    let mut client = Client::debug(&sandbox, "");
    client.filter("UnsatisfiedBreakpointsFilter", "left > 0");
    assert_eq!(client.go("continue"), "Room(left) >= amount");
    assert_eq!(client.watch(1, "<<left, amount>>"), "<<2, 2>>");
    assert_eq!(client.scope(1, "Result"), "Room(left) >= amount = FALSE");
}

#[test]
fn a_search_can_halt_with_the_successors_of_a_state() {
    let sandbox = tanks("");
    let mut client = Client::debug(&sandbox, "");
    client.filter("SpecBreakpointsFilter", "right' = 2");
    assert_eq!(client.go("continue"), "Next");
    assert_eq!(
        client.scope(1, "Successors"),
        "3.1: <Fill(1)> = [left |-> 3, right |-> 0]; 3.2: <Pour> = [left |-> 0, right |-> 2]"
    );
    assert_eq!(
        client.scope(1, "Trace"),
        "2: <Fill(2)> = [left |-> 2, right |-> 0]; 1: <Initial predicate> = [left |-> 0, right |-> 0]"
    );
    let state = client.variables(1, "Successors")[0]["variablesReference"].take();
    assert_eq!(client.request("tlaplus/gotoState", json!({ "variablesReference": state }))["success"], false);
}
