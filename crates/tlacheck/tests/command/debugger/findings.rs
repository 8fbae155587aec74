//! Halting at violations and errors.

use serde_json::json;

use super::client::{Client, Debuggee};
use super::tanks;
use crate::support::Sandbox;

const COUNTER: &str =
    "VARIABLE n\nInit == n = 0\nNext == n < 2 /\\ n' = n + 1\nSpec == Init /\\ [][Next]_n\n";

#[test]
fn a_violation_halts_at_the_false_conjunct() {
    let sandbox = tanks("INVARIANT Small");
    let mut client = Client::debug(&sandbox, "");
    assert_eq!(client.go("continue"), "right < 3");
    assert_eq!([&client.stop["reason"], &client.stop["text"]], ["exception", "Invariant Small is violated."]);
    assert_eq!(
        client.stack(),
        ["Small:21", "4: <Pour>", "3: <Fill(2)>", "2: <Fill(1)>", "1: <Initial predicate>"]
    );
    assert_eq!(client.scope(1, "State"), "left = 0; right = 3");
    assert_eq!([client.go("stepBack"), client.go("stepBack")], ["right < 3", "left >= 0"]);
    assert_eq!(client.go("continue"), "right < 3");
    assert_eq!(client.stop["reason"], "exception");
    client.end("continue").exits(12);
}

#[test]
fn an_error_halts_with_the_values_around_it() {
    let body = "VARIABLES n, m\nPick(list, i) == list[i]\nInit == n = 1 /\\ m = 0\n\
                Next == \\E step \\in {n} : n' = n + step /\\ m' = Pick(<<7, 8>>, n')";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next");
    let mut client = Client::debug(&sandbox, "");
    assert_eq!(client.go("continue"), "list[i]");
    assert_eq!(client.stack(), ["Pick:4", "Next:6", "2: <Next>", "1: <Initial predicate>"]);
    assert_eq!(
        [client.scope(1, "Context"), client.scope(2, "Context")],
        ["list = <<7, 8>>; i = 4", "step = 2"]
    );
    assert_eq!(client.scope(1, "Action"), "n = 2; n' = 4; m = 8; m' = ?");
    assert!(client.console.contains("Evaluating the next-state action failed."));
    client.end("continue").exits(75);
}

#[test]
fn every_kind_of_finding_halts() {
    for (definition, checks, place, code) in [
        ("", "", "n < 2 /\\ n' = n + 1", 11),
        ("ASSUME \\A k \\in 1..3 : k < 3", "", "k < 3", 10),
        ("Slow == [][n' < 2]_n", "PROPERTY Slow", "[n' < 2]_n", 13),
        ("Late == <>(n = 5)", "PROPERTY Late CHECK_DEADLOCK FALSE", "n = 0", 13),
        ("Odd == 1 \\div (n - 1) < 5", "CONSTRAINT Odd", "1 \\div (n - 1)", 75),
    ] {
        let sandbox =
            Sandbox::model(&format!("{COUNTER}{definition}"), &format!("SPECIFICATION Spec {checks}"));
        let (plain, mut client) = (sandbox.run("M"), Client::debug(&sandbox, ""));
        assert_eq!(client.go("continue"), place, "{definition}");
        assert_eq!(client.stop["reason"], "exception");
        client.end("continue").exits(code).exits(plain.code.unwrap());
    }
}

#[test]
fn a_lasso_says_where_it_loops() {
    let body =
        "VARIABLE n\nNext == n' = 1 - n\nSpec == n = 0 /\\ [][Next]_n /\\ WF_n(Next)\nRests == <>[](n = 0)";
    let sandbox = Sandbox::model(body, "SPECIFICATION Spec PROPERTY Rests");
    let mut client = Client::debug(&sandbox, "");
    client.go("continue");
    assert_eq!(client.stack(), ["2: <Next>", "1: <Initial predicate>"]);
    assert!(
        client.stop["text"].as_str().unwrap().ends_with("Next leads from the last state back to state 1.")
    );
}

#[test]
fn the_client_gets_the_text_of_a_place_that_has_no_file() {
    let sandbox = tanks("");
    let mut client = Client::debug(&sandbox, "-inv 'left < 2'");
    client.go("continue");
    let source = client.frames()[0]["source"].take();
    assert_eq!(
        client.ask("source", json!({ "sourceReference": source["sourceReference"] }))["content"],
        "left < 2"
    );
    assert_eq!(client.watch(1, "left"), "2");
}

#[test]
fn halting_can_be_turned_off() {
    let sandbox = tanks("INVARIANT Small");
    for flags in [
        "-debugger nosuspend,nohalt,port=0",
        "-debugger port=0 -Dtlc2.TLC.nosuspend=true -Dtlc2.TLC.nohalt=true",
    ] {
        sandbox.run(&format!("{flags} M")).exits(12);
    }
    let mut client = Client::attach(Debuggee::start(sandbox.command("M -debugger nohalt,port=0"))).stopped();
    assert_eq!(client.capabilities["exceptionBreakpointFilters"][0]["default"], false);
    client.ask("setExceptionBreakpoints", json!({ "filters": ["ExceptionBreakpointsFilter"] }));
    client.end("continue").exits(12);
}
