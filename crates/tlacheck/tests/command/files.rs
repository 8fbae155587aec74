//! The files that a check writes, and its output for programs.

use std::fs;

use serde_json::{Value, json};

use crate::support::Sandbox;

const RING: &str = r#"
VARIABLES n, tag
Init == n = 0 /\ tag = "</script>\"\\"
Up == n < 3 /\ n' = n + 1 /\ UNCHANGED tag
Reset == n = 3 /\ n' = 0 /\ UNCHANGED tag
Next == Up \/ Reset
Spec == Init /\ [][Next]_<<n, tag>> /\ WF_n(Next)
Settles == <>[](n = 3)
Loud == PrintT(n)
"#;

fn ring(checks: &str) -> Sandbox {
    Sandbox::model(RING, &format!("SPECIFICATION Spec {checks}"))
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}

#[test]
fn a_plain_run_leaves_no_file() {
    let sandbox = ring("");
    sandbox.run("M -cleanup -dumpTrace json t.json").exits(0);
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn dumps_have_every_state_and_step() {
    let sandbox = ring("");
    sandbox.run("-dump out/all -dump dot,actionlabels graph M").exits(0);
    assert_eq!(sandbox.read("out/all.dump").matches("State ").count(), 4);
    let graph = sandbox.read("graph.dot");
    assert_eq!(["\"Up\"", "\"Reset\"", "n = "].map(|text| graph.matches(text).count()), [3, 1, 4]);
}

#[test]
fn a_lasso_goes_to_each_trace_format() {
    let sandbox = ring("PROPERTY Settles");
    sandbox.run("M -dumpTrace json t.json -dumpTrace itf t.itf.json -dumpTrace tla Bug.tla").exits(13);
    let [tlc, itf] = ["t.json", "t.itf.json"].map(|name| sandbox.read(name).parse::<Value>().unwrap());
    assert_eq!(tlc["counterexample"]["state"][1], json!([2, { "n": 1, "tag": "</script>\"\\" }]));
    assert_eq!(itf["states"][1]["n"], json!({ "#bigint": "1" }));
    assert!(itf["loop"].is_u64());
    sandbox.run("parse Bug").exits(0);
}

#[test]
fn the_report_has_the_trace_the_graph_and_the_source() {
    let sandbox = ring("");
    let output = sandbox.run("M -inv 'n < 2' --report r.html");
    assert!(!output.exits(12).text.contains("coverage statistics"));
    let page = sandbox.read("r.html");
    assert!(
        ["Counterexample", "State graph", "Coverage by action", "Settles =="]
            .iter()
            .all(|it| page.contains(it))
    );
    assert!(page.contains("This is false in the last state"));
}

#[test]
fn simulation_statistics_draw_the_actions() {
    let sandbox = ring("");
    sandbox.run("-simulate num=3,stats=basic M").exits(0);
    // Reset follows neither Init nor itself.
    assert_eq!(sandbox.read("M_actions.dot").matches("style=dotted").count(), 2);
}

#[test]
fn printed_lines_can_go_to_a_file() {
    let sandbox = ring("INVARIANT Loud");
    assert!(!sandbox.run("-userFile said.txt M").exits(0).text.contains("\n3\n"));
    assert_eq!(sandbox.read("said.txt"), "0\n1\n2\n3\n");
}

#[test]
fn a_file_without_a_place_is_refused_before_the_search() {
    let output = ring("").run("--report M.cfg/r.html M");
    assert!(!output.exits(153).says("Cannot write M.cfg/r.html").text.contains("states generated"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_is_no_pass() {
    let output = ring("INVARIANT Loud").run("-userFile /dev/full M");
    assert!(!output.exits(153).says("Cannot write /dev/full").text.contains("No error"));
}

#[test]
fn json_ends_with_the_result() {
    let lines = json_lines(&ring("").run("--json -inv 'n < 2' M").exits(12).text);
    let events = Vec::from_iter(lines.iter().map(|line| &line["event"]).filter(|event| *event != "progress"));
    assert_eq!(events, ["started", "finding", "coverage", "result"]);
    assert_eq!(lines.last().unwrap()["exit_code"], 12);
}

#[test]
fn load_errors_reach_programs_too() {
    let sandbox = Sandbox::model("Two == One + 1", "");
    let lines = json_lines(&sandbox.run("--json M").exits(150).text);
    assert_eq!(lines[0]["labels"][0]["location"]["line"], 3);
    assert_eq!((&lines[1]["event"], &lines[1]["verdict"]), (&json!("result"), &json!("failed")));
    sandbox
        .run("-tool M")
        .exits(150)
        .says("line 3, col 8 to line 3, col 10 of module M")
        .says("STARTMSG 3002:1");
    ring("INVARIANT Missing").run("-tool M").exits(151).says("STARTMSG 5002:1");
}
