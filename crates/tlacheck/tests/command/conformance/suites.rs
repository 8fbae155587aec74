//! `tlacheck tests`, and `-dump json`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use super::jobs;
use crate::support::Sandbox;

#[test]
fn tests_conform_in_both_formats() {
    let sandbox = jobs("");
    sandbox.run("tests M --out all.ndjson").exits(0).says("cover every step");
    sandbox.run("tests M --format itf --out all.itf").exits(0);
    sandbox.run("conform M all.ndjson all.itf").exits(0).says("2 conform").says("Every action was taken.");
    let first = r#"{"test":1,"action":"Init","args":{},"state":{"waiting":[],"busy":{"w1":"Idle","w2":"Idle"},"done":[]}}"#;
    assert_eq!(sandbox.read("all.ndjson").lines().next(), Some(first));
    assert!(sandbox.read("all.ndjson").contains(r#""action":"Take","args":{"w":"w2","job":{"id":1}}"#));
}

#[test]
fn workers_and_memory_do_not_change_the_tests() {
    let sandbox = Sandbox::model(
        "VARIABLES x, y\nInit == x = 0 /\\ y = 0\nNext == \\E d \\in 1..3 : x' = (x + d) % 70 /\\ y' = (y + x) % 90",
        "INIT Init NEXT Next",
    );
    let plain = sandbox.run("tests M -workers 1");
    assert!(plain.exits(0).text == sandbox.run("tests M -workers 2 --memory 1M").text);
    assert!(plain.text.ends_with(&sandbox.run("tests M --count").text) && !sandbox.path("states").exists());
}

#[test]
fn a_test_under_a_symmetry_is_a_real_behavior() {
    let sandbox = jobs("SYMMETRY Symmetry");
    let states = |text: &str| {
        text.split(" states").next().unwrap().rsplit(' ').next().unwrap().parse::<u64>().unwrap()
    };
    let reduced = states(&sandbox.run("tests M --out tests").exits(0).text);
    assert!(reduced < states(&jobs("").run("tests M --count").text));
    sandbox.run("conform M tests").exits(0);
}

#[test]
fn each_test_can_have_its_own_file() {
    let sandbox = jobs("");
    sandbox
        .run("tests M --cover actions --format itf --out-dir out")
        .exits(0)
        .says("every action that has a step (3)");
    let trace: Value = serde_json::from_str(&sandbox.read("out/000001.itf.json")).unwrap();
    assert_eq!(trace["states"][1]["#meta"]["name"], "Submit");
    let count = fs::read_dir(sandbox.path("out")).unwrap().count();
    sandbox.run("tests M --out-dir out").exits(153).says("not empty");
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), count);
}

#[test]
fn tests_keep_to_the_constraints_and_name_what_they_lack() {
    let body = "VARIABLE x\nInit == x = 0\nUp == x' = x + 1\nWrap == x = 9 /\\ x' = 0\nNext == Up \\/ Wrap\nSmall == x < 4";
    let output = Sandbox::model(body, "INIT Init NEXT Next CONSTRAINT Small").run("tests M --count");
    output
        .exits(0)
        .says("4 states and 3 distinct steps")
        .says("1 test with 3 steps")
        .says("in no test: Wrap.");
}

#[test]
fn without_all_tests_the_old_file_stays() {
    let sandbox = jobs("").with("tests", "old");
    sandbox.run("tests M --out tests -inv 'done = <<>>'").exits(12).says("is violated").says("not complete");
    assert_eq!(sandbox.read("tests"), "old");
    let endless = Sandbox::model("VARIABLE x\nInit == x = 0\nNext == x' = x + 1", "INIT Init NEXT Next");
    endless.run("tests M --time-limit 0.2").exits(21);
}

#[test]
fn a_graph_that_depends_on_the_search_gives_no_tests() {
    let body = "VARIABLE x\nInit == x = 0\nNext == x' = x + 1\nShallow == TLCGet(\"diameter\") < 5";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next CONSTRAINT Shallow");
    sandbox.run("tests M").exits(151).says("no fixed state graph");
}

#[test]
fn the_graph_as_json_has_each_state_and_each_step_once() {
    let body = "VARIABLE x\nInit == x = 0\nSet(n) == (n > x \\/ n > 1) /\\ x' = n\nNext == \\E n \\in 1..3 : Set(n)\nSmall == x < 3";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next CONSTRAINT Small");
    sandbox.run("-dump json graph M").exits(0);
    let graph: Value = serde_json::from_str(&sandbox.read("graph.json")).unwrap();
    let (states, steps) = (graph["states"].as_array().unwrap(), graph["steps"].as_array().unwrap());
    let x = |id: &Value| &states.iter().find(|state| state["id"] == *id).unwrap()["variables"]["x"];
    let told = steps
        .iter()
        .map(|it| format!("{} {} {} {}", x(&it["from"]), it["action"], it["arguments"]["n"], x(&it["to"])));
    let expected = [r#"0 "Set" 1 1"#, r#"0 "Set" 2 2"#, r#"1 "Set" 2 2"#, r#"2 "Set" 2 2"#];
    assert_eq!((steps.len(), BTreeSet::from_iter(told)), (4, expected.map(str::to_owned).into()));
    assert_eq!(Vec::from_iter(states.iter().map(|state| &state["initial"])), [true, false, false]);
    // Without a further word, `json` is the name of the file.
    sandbox.run("-dump json M").exits(0).says("json.dump");
}
