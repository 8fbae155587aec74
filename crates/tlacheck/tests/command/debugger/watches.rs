//! Watches, hovers, and the trees of values.

use serde_json::json;

use super::client::{Client, listed};
use super::tanks;
use crate::support::Sandbox;

/// As the extension for VS Code asks for the first `word` on a line.
fn hover(client: &mut Client, file: &str, line: usize, word: &str) -> String {
    let text = std::fs::read_to_string(client.debuggee.folder.join(file)).unwrap();
    let before = text.lines().nth(line - 1).unwrap().find(word).unwrap();
    let (first, last) = (before + 1, before + word.len());
    client
        .watch(1, &format!("tlaplus://file:///my%2520specs/{file}?{word}#{line}%20{first}%20{line}%20{last}"))
}

#[test]
fn watches_and_hovers_see_what_the_expression_sees() {
    let sandbox = tanks("");
    let mut client = Client::debug(&sandbox, "");
    client.break_at(json!({ "line": 15, "condition": "left = 2" }));
    client.go("continue");
    assert_eq!(client.watch(1, "<<moved, left', Room(moved), ENABLED Fill(2)>>"), "<<2, 0, 1, FALSE>>");
    assert!(client.watch(1, "right'").contains("before it has been given a value"));
    assert!(client.watch(2, "moved").starts_with("error: "));
    assert!(client.watch(1, "Head(<<>>)").starts_with("error: "));
    assert_eq!(client.stack(), ["Pour:15", "Next:17", "2: <Fill(2)>", "1: <Initial predicate>"]);
    assert_eq!(client.watch(4, "<<left, left', Fill(2)>>"), "<<0, 2, TRUE>>");
    assert_eq!(client.scope(1, "Constants"), "Size = 3");
    let hovers = [(13, "moved"), (14, "left"), (12, "left"), (12, "Room"), (4, "right"), (12, "moved")];
    assert_eq!(
        hovers.map(|(line, word)| hover(&mut client, "M.tla", line, word)),
        ["2", "0", "2", "3", "0", "2"]
    );
    assert!(hover(&mut client, "M.tla", 9, "amount").starts_with("error: "));
    assert!(client.watch(1, "tlaplus://file:///M.tla?x#900 1 900 1").starts_with("error: "));
}

#[test]
fn names_in_an_instance_have_their_substitutes() {
    let counter = "---- MODULE Counter ----\nEXTENDS Naturals\nCONSTANT Top\nVARIABLE n\nLeft == Top - n\n\
                   Up(by) == /\\ by <= Left\n          /\\ n' = n + by\n====\n";
    let body = "VARIABLES n, m\nA == INSTANCE Counter WITH Top <- 1\n\
                B == INSTANCE Counter WITH Top <- 9, n <- m\n\
                Init == n = 0 /\\ m = 5\nNext == (A!Up(1) /\\ m' = m) \\/ (B!Up(2) /\\ n' = n)";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next").with("Counter.tla", counter);
    let mut client = Client::debug(&sandbox, "-deadlock");
    client.break_in("Counter.tla", json!([{ "line": 7 }]));
    for values in ["<<0, 1, 1, 1>>", "<<5, 9, 4, 2>>"] {
        assert_eq!(client.go("continue"), "n' = n + by");
        assert_eq!(client.watch(1, "<<n, Top, Left, by>>"), values);
    }
    assert_eq!(client.stack(), ["Up:7", "Next:7", "1: <Initial predicate>"]);
    assert_eq!([hover(&mut client, "Counter.tla", 6, "Left"), client.watch(2, "n")], ["4", "0"]);
}

#[test]
fn a_value_unfolds_into_its_parts() {
    let body = "CONSTANT Node\nVARIABLE log\nInit == log = [node \\in Node |-> <<[term |-> 1]>>]\n\
                Next == \\E node \\in DOMAIN log :\n  log' = [log EXCEPT ![node] = <<>>]";
    let sandbox = Sandbox::model(body, "CONSTANT Node = {a, b} INIT Init NEXT Next");
    let mut client = Client::debug(&sandbox, "");
    client.break_at(json!({ "line": 7 }));
    client.go("continue");
    assert_eq!(client.watch(1, "<<node, log[node][1].term>>"), "<<a, 1>>");
    let log = client.variables(1, "Action").remove(0);
    let entries = client.children(&log);
    assert_eq!(listed(&entries), "a = <<[term |-> 1]>>; b = <<[term |-> 1]>>");
    assert_eq!(listed(&client.children(&entries[0])), "1 = [term |-> 1]");
    let set = client.ask("evaluate", json!({ "expression": "11..510", "frameId": 1 }));
    assert_eq!(set["indexedVariables"], 500);
    let reference = &set["variablesReference"];
    let page = json!({ "variablesReference": reference, "filter": "indexed", "start": 100, "count": 2 });
    assert_eq!(
        listed(client.ask("variables", page)["variables"].as_array().unwrap()),
        "101 = 111; 102 = 112"
    );
}

#[test]
fn the_debugger_sees_the_random_values_and_registers_of_the_run() {
    let body = r"
VARIABLE n
Start == RandomElement(1..1000000)
Init == n = Start
Next == /\ TLCSet(1, n)
        /\ n' = RandomElement(1..1000000)
        /\ TLCGet(1) = n";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next");
    let mut client = Client::debug(&sandbox, "-seed 7");
    client.break_at(json!({ "line": 8 }));
    client.go("continue");
    assert_eq!(client.watch(1, "n = Start"), "TRUE");
    let (first, drawn) = (client.watch(1, "n"), client.watch(1, "n'"));
    client.break_at(json!({ "line": 6 }));
    client.go("continue");
    assert_eq!([client.watch(1, "TLCGet(1)"), client.watch(1, "n")], [first, drawn]);
}
