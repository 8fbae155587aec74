//! Choosing the states of a simulated behavior.

use serde_json::json;

use super::client::Client;
use super::tanks;

/// Goes to the state of a scope whose line has `text`, and returns the new current state.
fn go_to(client: &mut Client, scope: &str, text: &str) -> String {
    let state = client.variables(1, scope).into_iter().find(|it| it.to_string().contains(text)).unwrap();
    assert_eq!(state["__vscodeVariableMenuContext"], "state");
    client.ask("tlaplus/gotoState", json!({ "variablesReference": state["variablesReference"] }));
    client.wait_for_stop();
    client.watch(1, "<<left, right>>")
}

#[test]
fn the_user_makes_the_behavior() {
    let sandbox = tanks("INVARIANT Small");
    let mut client = Client::debug(&sandbox, "-simulate");
    assert_eq!(client.capabilities["supportsGotoState"], true);
    let filters = ["SpecBreakpointsFilter", "InvariantBreakpointsFilter"];
    client.ask("setExceptionBreakpoints", json!({ "filters": filters }));
    assert_eq!(client.go("continue"), "Init");
    assert_eq!(go_to(&mut client, "Initials", "left |-> 0"), "<<0, 0>>");
    assert_eq!(go_to(&mut client, "Successors", "Fill(1)"), "<<1, 0>>");
    assert_eq!(go_to(&mut client, "Successors", "Pour"), "<<0, 1>>");
    assert_eq!(go_to(&mut client, "Trace", "2: "), "<<1, 0>>");
    for (command, state) in [
        ("stepIn", "<<2, 0>>"),
        ("next", "<<0, 2>>"),
        ("stepOut", "<<2, 0>>"),
        ("reverseContinue", "<<0, 0>>"),
    ] {
        client.go(command);
        assert_eq!(client.watch(1, "<<left, right>>"), state, "{command}");
    }
    assert_eq!(client.go("stepOut"), "Init");
    client.go("stepIn");
    for action in ["Fill(2)", "Fill(1)", "Pour"] {
        go_to(&mut client, "Successors", action);
    }
    assert_eq!(client.stop["text"], "Invariant Small is violated.");
    client.end("continue").exits(12).says("State 4: <Pour");
}

#[test]
fn stops_leave_the_random_behaviors_as_they_are() {
    let (sandbox, flags) = (tanks("INVARIANT Bounded"), "-simulate num=3,file=run -depth 4 -seed 11");
    let behaviors = || ["run_0_0", "run_0_1", "run_0_2"].map(|name| sandbox.read(name));
    sandbox.run(&format!("M {flags}")).exits(0);
    let (plain, mut client) = (behaviors(), Client::debug(&sandbox, flags));
    client.break_at(json!({ "line": 9 }));
    client.filter("SpecBreakpointsFilter", "");
    let places = Vec::from_iter((0..8).map(|_| client.go("continue")));
    assert!(
        ["Init", "Next", "left' = left + amount"].iter().all(|it| places.contains(&it.to_string())),
        "{places:?}"
    );
    client.clear();
    client.end("continue").exits(0);
    assert_eq!(behaviors(), plain);
}
