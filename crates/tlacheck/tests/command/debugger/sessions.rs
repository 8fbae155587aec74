//! Starting and ending a session, the command lines of VS Code, and the answer of a debugged run.

use std::io::{Read, Write};

use serde_json::json;

use super::client::{Client, Debuggee};
use super::tanks;
use crate::java::Home;
use crate::support::{Output, Sandbox};

const CHECK: &str = "-cp ext/tools/tla2tools.jar -XX:+UseParallelGC -DTLA-Library= -Dtlc2.TLC.ide=vscode \
                     tlc2.TLC M.tla -tool -modelcheck -config M.cfg";
const OPTIONS: &str = "-workers 1 -coverage 1";

/// The lines with the verdict, the trace and the counts.
fn answer(output: &Output) -> (Option<i32>, Vec<&str>) {
    let marks = ["/\\ ", ": <", "violated", "No error", "depth of", "distinct states found"];
    let is_kept = |line: &&str| marks.iter().any(|mark| line.contains(mark)) && !line.starts_with("Progress");
    (output.code, output.text.lines().filter(is_kept).collect())
}

fn extension(home: &Home, extra: &str) -> Client {
    Client::attach(Debuggee::start(home.command(&format!("{CHECK} {extra} {OPTIONS}")))).stopped()
}

#[test]
fn the_extension_debugs_a_check_and_then_its_trace() {
    let home = Home::of(tanks("INVARIANT Small"));
    let plain = home.java(&format!("{CHECK} {OPTIONS}"));
    let mut client = extension(&home, "-fp 17 -dumptrace tlc M_trace.tlc -debugger port=0");
    client.break_at(json!({ "line": 15, "condition": "moved = 3" }));
    assert_eq!([client.go("continue"), client.go("continue")], ["right' = right + moved", "right < 3"]);
    assert_eq!(answer(client.end("continue").exits(12)), answer(&plain));

    let load = "-fp 17 -loadtrace tlc M_trace.tlc";
    let plain = home.java(&format!("{CHECK} {load} {OPTIONS}"));
    let mut client = extension(&home, &format!("{load} -debugger port=0"));
    client.break_at(json!({ "line": 17 }));
    for left in ["0", "1", "3"] {
        assert_eq!([client.go("continue"), client.watch(1, "left")], ["Pour", left]);
    }
    assert_eq!(client.go("continue"), "right < 3");
    assert_eq!(answer(client.end("continue").exits(12)), answer(&plain));
}

#[test]
fn the_extension_runs_a_smoke_test() {
    let (home, simulate) = (Home::of(tanks("INVARIANT Small")), "-simulate -noTE -seed 3");
    let plain = home.java(&format!("{CHECK} {simulate} {OPTIONS}"));
    let mut client = extension(&home, &format!("{simulate} -debugger nosuspend,port=0"));
    assert_eq!([client.place(), client.watch(1, "right")], ["right < 3", "3"]);
    assert_eq!(answer(client.end("continue").exits(12)), answer(&plain));
}

#[test]
fn a_debugged_run_prints_and_writes_what_a_plain_one_does() {
    let body = r#"
LOCAL INSTANCE CSV
VARIABLE n
Init == n = 0
Next == /\ PrintT(<<"at", n>>)
        /\ CSVWrite("%1$s", <<n>>, "log.csv")
        /\ n' = (n + 1) % 3"#;
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next");
    let mut client = Client::debug(&sandbox, "");
    client.break_at(json!({ "line": 8 }));
    for command in ["continue", "stepBack", "continue", "continue", "continue"] {
        client.go(command);
    }
    assert_eq!(client.watch(1, "CSVWrite(\"%1$s\", <<n>>, \"log.csv\")"), "TRUE");
    assert_eq!(client.end("continue").exits(0).text.matches("<<\"at\", ").count(), 3);
    assert_eq!(sandbox.read("log.csv"), "0\n1\n2\n");
}

#[test]
fn other_kinds_of_search_can_be_debugged() {
    let sandbox = tanks("INVARIANT Bounded");
    for flags in ["-dfid 20", "--order depth-first", "-workers 2", "-generate num=20 -seed 1"] {
        let (plain, mut client) = (sandbox.run(&format!("M {flags}")), Client::debug(&sandbox, flags));
        client.break_at(json!({ "line": 19, "hitCondition": "3" }));
        assert_eq!(client.go("continue"), "tank <= Size");
        assert_eq!(client.variables(1, "Trace").len(), 3, "{flags}");
        client.clear();
        assert_eq!(answer(&client.end("continue")), answer(&plain), "{flags}");
    }
}

#[test]
fn the_run_goes_on_when_its_client_leaves() {
    let sandbox = tanks("INVARIANT Small");
    let mut client = Client::debug(&sandbox, "");
    client.break_at(json!({ "line": 9 }));
    client.ask("disconnect", json!({}));
    client.debuggee.wait().exits(12);
}

#[test]
fn bad_requests_and_stray_connections_do_no_harm() {
    let sandbox = tanks("");
    let debuggee = Debuggee::start(sandbox.command("-debugger port=0 M"));
    let mut stray = debuggee.connect();
    stray.write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();
    assert_eq!(stray.read(&mut [0]).unwrap_or(0), 0);
    let taken = sandbox.run(&format!("-debugger port={} M", debuggee.port));
    assert_ne!(taken.says("cannot listen on port").code, Some(0));
    let mut client = Client::attach(debuggee).stopped();
    for (command, arguments) in [
        ("restartFrame", json!({})),
        ("scopes", json!({ "frameId": "top" })),
        ("scopes", json!({ "frameId": 99 })),
        ("variables", json!({ "variablesReference": 0 })),
        ("source", json!({ "sourceReference": 99 })),
    ] {
        assert_eq!(client.request(command, arguments)["success"], false, "{command}");
    }
    client.end("continue").exits(0);
    sandbox.run("-debugger port=70000 M").exits(1).says("no port");
    sandbox.run("-debugger nosuspend,wait M").exits(1).says("`wait`");
}

#[cfg(unix)]
#[test]
fn a_signal_ends_a_run_that_waits_for_a_client() {
    let sandbox = Sandbox::model("VARIABLE n\nInit == n = 0\nNext == n' = n + 1", "INIT Init NEXT Next");
    let mut debuggee = Debuggee::start(sandbox.command("-debugger port=0 M"));
    debuggee.interrupt();
    debuggee.wait().says("it was interrupted");
}
