//! Steps in, over, out and back, and the stack.

use serde_json::json;

use super::client::Client;
use super::tanks;
use crate::support::Sandbox;

fn walk(client: &mut Client, command: &str, steps: usize) -> Vec<String> {
    (0..steps).map(|_| client.go(command)).collect()
}

#[test]
fn a_step_goes_into_over_or_out_of_an_expression() {
    let sandbox = tanks("");
    let mut client = Client::debug(&sandbox, "");
    assert_eq!((client.place(), client.stop["reason"].clone()), ("Init".to_owned(), json!("entry")));
    assert_eq!(walk(&mut client, "stepIn", 3), [r"left = 0 /\ right = 0", "left = 0", "right = 0"]);
    assert_eq!(client.scope(1, "State"), "left = 0; right = ?");
    assert_eq!(
        walk(&mut client, "stepIn", 6),
        ["Next", "Fill(n)", r"/\ Room(left) >= amount", "Room(left) >= amount", "Room(left)", "Size - level"]
    );
    assert_eq!(client.stack(), ["Room:5", "Fill:8", "Next:16", "1: <Initial predicate>"]);
    assert_eq!([1, 2, 3].map(|frame| client.scope(frame, "Context")), ["level = 0", "amount = 1", "n = 1"]);
    assert_eq!(client.go("stepOut"), "left' = left + amount");
    assert_eq!(client.scope(1, "Result"), "Room(left) >= amount = TRUE");
    assert_eq!(client.go("next"), "UNCHANGED right");
    assert_eq!(client.scope(1, "Action"), "left = 0; left' = 1; right = 0; right' = ?");
    assert_eq!(client.stop["reason"], "step");
    client.end("continue").exits(0).says("16 distinct states");
}

#[test]
fn a_step_back_undoes_assignments_and_reaches_earlier_evaluations() {
    let sandbox = tanks("");
    let mut client = Client::debug(&sandbox, "");
    assert_eq!(client.go("stepBack"), "Init");
    assert_eq!([client.go("next"), client.go("stepBack"), client.go("next")], ["Next", "Init", "Next"]);
    client.break_at(json!({ "line": 10 }));
    assert_eq!(walk(&mut client, "continue", 2), ["UNCHANGED right"; 2]);
    assert_eq!(client.watch(1, "left'"), "2");
    assert_eq!(client.go("stepBack"), "left' = left + amount");
    assert_eq!(client.scope(1, "Action"), "left = 0; left' = ?; right = 0; right' = ?");
    assert_eq!(client.go("reverseContinue"), "UNCHANGED right");
    assert_eq!(client.watch(1, "left'"), "1");
    assert_eq!(client.go("reverseContinue"), "Next");
    client.clear();
    client.end("continue").exits(0).says("16 distinct states");
}

#[test]
fn each_call_of_a_recursion_has_its_own_frame() {
    let body = "RECURSIVE Sum(_)\nSum(n) == IF n = 0\n  THEN 0\n  ELSE n + Sum(n - 1)\nASSUME Sum(3) = 6";
    let sandbox = Sandbox::model(body, "");
    let mut client = Client::debug(&sandbox, "");
    assert_eq!(client.place(), "Sum(3) = 6");
    client.break_at(json!({ "line": 5 }));
    assert_eq!(client.go("continue"), "0");
    assert_eq!(client.stack(), ["Sum:5", "Sum:6", "Sum:6", "Sum:6", "ASSUME:7"]);
    assert_eq!([1, 2, 3, 4].map(|frame| client.watch(frame, "10 * n")), ["0", "10", "20", "30"]);
    client.end("continue").exits(0);
}

#[test]
fn a_running_search_can_be_paused() {
    let sandbox = Sandbox::model("VARIABLE n\nInit == n = 0\nNext == n' = n + 1", "INIT Init NEXT Next");
    let mut client = Client::debug(&sandbox, "");
    // Otherwise the pause could come during `Init`.
    client.break_at(json!({ "line": 5 }));
    client.go("continue");
    client.clear();
    client.ask("continue", json!({ "threadId": 0 }));
    assert_eq!(client.request("next", json!({ "threadId": 0 }))["message"], "The run is not stopped.");
    client.go("pause");
    assert_eq!(client.stop["reason"], "pause");
    assert_eq!(client.watch(1, "n + 1"), client.watch(1, "TLCGet(\"level\")"));
    client.end("terminate").says("it was interrupted");
    assert!(!sandbox.path("states").exists());
}
