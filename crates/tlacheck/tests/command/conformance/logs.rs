//! `tlacheck conform`

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use super::jobs;
use crate::support::{Output, Sandbox};

const SUBMIT: &str = r#"{"action": "Submit", "args": [1]}"#;

fn conform(sandbox: Sandbox, flags: &str, lines: &[&str]) -> Output {
    sandbox.with("log", lines.join("\n")).run(&format!("conform M log {flags}"))
}

fn counter(body: &str, config: &str) -> Sandbox {
    Sandbox::model(&format!("VARIABLES x, y\n{body}"), &format!("INIT Init NEXT Next {config}"))
}

#[test]
fn a_line_gives_any_of_the_action_its_arguments_and_parts_of_the_state() {
    let lines = [
        r#"{"action": "Init", "state": {"waiting": [], "busy": {"w2": "Idle", "w1": "Idle"}}}"#,
        r#"{"action": "Submit"}"#,
        "",
        r#"{"state": {"waiting": [{"id": 2}, {"id": 1}]}}"#,
        r#"{"action": "Take", "args": {"job": {"id": 2}}}"#,
        r##"{"state": {"busy[w2].id": {"#bigint": "2"}, "waiting": {"#set": [{"id": 1}]}}}"##,
        r#"{"action": "Take", "args": ["w1", {"id": 1}], "time": 0.5}"#,
    ];
    conform(jobs(""), "--ignore time", &lines)
        .exits(0)
        .says("log conforms: 6 entries.\nNever taken: Finish.");
}

#[test]
fn a_rejection_has_the_logged_and_the_expected_value() {
    let wrong =
        r#"{"action": "Take", "args": {"w": "w1"}, "state": {"busy": {"w1": {"id": 2}, "w2": "Idle"}}}"#;
    insta::assert_snapshot!(conform(jobs(""), "", &[SUBMIT, wrong, "not read"]).exits(20).text);
}

#[test]
fn a_rejection_has_the_guard_that_is_false() {
    let (take, again) =
        (r#"{"action": "Take", "args": {"w": "w1"}}"#, r#"{"action": "Submit", "args": [2]}"#);
    insta::assert_snapshot!(conform(jobs(""), "", &[SUBMIT, take, again, take]).exits(20).text);
}

#[test]
fn values_that_are_only_alike_are_rejected() {
    let states = [
        r#""waiting": []"#,
        r#""waiting": [{"id": 1}, {"id": 2}]"#,
        r#""waiting": [{"id": "1"}]"#,
        r#""waiting": [{"id": 1, "more": 1}]"#,
        r##""waiting": {"#tup": [{"id": 1}]}"##,
        r##""done": {"#set": []}"##,
        r#""busy": {"w1": "Idle"}"#,
        r#""busy": ["Idle", "Idle"]"#,
        r##""busy": {"#map": [["w1", "Idle"], ["w1", "Idle"]]}"##,
        r#""busy[w3]": "Idle""#,
        r#""done[1]": 1"#,
    ];
    let line = |state: &str| format!(r#"{{"action": "Submit", "args": [1], "state": {{{state}}}}}"#);
    let sandbox = states
        .iter()
        .enumerate()
        .fold(jobs(""), |it, (index, state)| it.with(&index.to_string(), line(state)));
    sandbox.run("conform M 0 1 2 3 4 5 6 7 8 9 10").exits(20).says("11 logs: 11 rejected.");
    conform(jobs(""), "", &[r#"{"action": "Init", "state": {"done": [1]}}"#])
        .exits(20)
        .says("done: logged with 1");
    conform(jobs(""), "", &[r#"{"action": "Submit", "args": [3]}"#]).exits(20).says("Submit(2)");
}

#[test]
fn a_malformed_line_gets_its_number_and_the_cause() {
    let causes: [(&[u8], &str); 16] = [
        (br#"{"action": "Submit", "args": [1"#, "Expected `,` or `]`, but the line ends."),
        (br#"{"action": "Submit"} {}"#, "Expected the end of the line"),
        (b"{\"action\": \"\xff\"}", "not UTF-8"),
        (br#"{"state": {"done": [1], "done": []}}"#, "the same key twice"),
        (b"[]", "An entry must be an object"),
        (br#"{"acton": "Submit"}"#, "Did you mean \"action\"?"),
        (br#"{"done": []}"#, "go inside \"state\""),
        (br#"{"action": 3}"#, "\"action\" must be a string, but it is 3."),
        (br#"{"action": "Cancel"}"#, "Its actions are Submit, Finish, Take."),
        (br#"{"action": "Take", "args": ["w1"]}"#, "do not fit the action Take(w, job)"),
        (br#"{"action": "Submit", "args": [1.5]}"#, "The number 1.5 is no integer"),
        (br#"{"args": [1]}"#, "needs the name of an action"),
        (br#"{"state": {"bsy": 1}}"#, "Did you mean \"busy\"?"),
        (br#"{"state": {"busy[w1": 1}}"#, "no path"),
        (br#"{"state": {"busy[w1]": null}}"#, "null has no value"),
        (br##"{"state": {"busy": {"#map": [1]}}}"##, "needs an array of pairs"),
    ];
    let log = |line: &[u8]| [SUBMIT.as_bytes(), b"\n\n", line].concat();
    let sandbox = causes
        .iter()
        .enumerate()
        .fold(jobs(""), |it, (index, case)| it.with(&index.to_string(), log(case.0)));
    let output = sandbox.run("conform M 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15");
    for (index, (line, (_, cause))) in output.exits(22).text.lines().zip(causes).enumerate() {
        assert!(
            line.starts_with(&format!("Error: {index} is malformed in line 3. ")) && line.contains(cause),
            "{line}"
        );
    }
    output.says("16 logs: 16 malformed.");
}

#[test]
fn nothing_to_check_is_no_pass() {
    conform(jobs(""), "", &["", " "]).exits(22).says("no entries");
    jobs("").run("conform M").exits(22).says("standard input");
    jobs("").run("conform M missing").exits(153).says("missing could not be checked");
    conform(jobs(""), "--silent Tak", &[SUBMIT]).exits(151).says("Did you mean \"Take\"?");
    conform(jobs(""), "--map Take", &[SUBMIT]).exits(151).says("Take cannot map lines");
    conform(Sandbox::model("ASSUME TRUE", ""), "", &["{}"]).exits(151);
    conform(counter("ASSUME FALSE\nInit == x = 0 /\\ y = 0\nNext == UNCHANGED <<x, y>>", ""), "", &["{}"])
        .exits(10);
}

#[test]
fn silent_actions_fill_the_gaps() {
    let lines = [r#"{"action": "Finish", "args": ["w2"], "state": {"done": [2]}}"#];
    conform(jobs(""), "--silent Take", &lines).exits(20);
    conform(jobs(""), "--silent Submit,Take", &lines).exits(0).says("Every action was taken.");
    conform(jobs(""), "--silent Take", &[SUBMIT])
        .says("Never taken: Finish.\nSilent, and never needed: Take.");
}

#[test]
fn a_search_that_is_cut_short_rejects_nothing() {
    let ticks = || {
        counter(
            "Init == x = 0 /\\ y = 0\nTick == x' = x + 1 /\\ y' = y\nRead == y' = x /\\ x' = x\nNext == Tick \\/ Read",
            "",
        )
    };
    let lines = [r#"{"action": "Read", "state": {"y": 150}}"#];
    conform(ticks(), "--silent Tick", &lines).exits(21).says("more than 100 silent steps");
    conform(ticks(), "--silent Tick --max-silent 150", &lines).exits(0);
    let never = [r#"{"action": "Read", "state": {"y": -1}}"#];
    conform(ticks(), "--silent Tick --max-silent 4000000000 --time-limit 0.3", &never)
        .exits(21)
        .says("time was up");
    let random = counter("Init == x = 0 /\\ y = 0\nNext == x' = RandomElement(1..1000) /\\ y' = y", "");
    conform(random, "", &[r#"{"state": {"x": 5}}"#, r#"{"state": {"x": 6}}"#])
        .exits(21)
        .says("random values");
}

#[test]
fn an_action_without_a_value_is_no_rejection() {
    let sandbox = counter("Init == x = 0 /\\ y = 0\nNext == x' = 1 \\div y /\\ y' = y", "");
    conform(sandbox, "", &[r#"{"action": "Next"}"#]).exits(75).says("cannot be followed at line 1");
}

#[test]
fn an_operator_maps_lines_of_another_shape() {
    let lines =
        [r#"{"kind": "new", "id": 2, "at": 1.5}"#, r#"{"kind": "noise"}"#, r#"{"kind": "ran", "by": "w2"}"#];
    conform(jobs(""), "--map FromEvent", &lines).exits(0).says("3 entries");
    conform(jobs(""), "--map FromEvent", &[lines[0], lines[2], lines[1], lines[2]])
        .exits(20)
        .says("line 4 of log");
    conform(jobs(""), "--map FromEvent", &[lines[0], r#"{"kind": "new"}"#])
        .exits(22)
        .says("malformed in line 2");
}

#[test]
fn a_violation_counts_once_the_log_leaves_no_other_way() {
    let guess = || {
        counter(
            "Init == x = 0 /\\ y = 0\nNext == x' = x + 1 /\\ y' \\in {y, y + 1}\nLow == y = 0\nSlow == [][x' < 3]_x",
            "INVARIANT Low PROPERTY Slow",
        )
    };
    let step = r#"{"action": "Next"}"#;
    conform(guess(), "", &[step, r#"{"state": {"x": 2, "y": 0}}"#]).exits(0).says("another behavior");
    conform(guess(), "", &[step, r#"{"state": {"x": 2, "y": 2}}"#])
        .exits(12)
        .says("at line 1. Invariant Low is violated.");
    conform(guess(), "", &[step, step, r#"{"state": {"x": 3, "y": 0}}"#])
        .exits(13)
        .says("at line 3. Action property Slow");
    conform(guess(), "-inv 'x > 0'", &[step]).exits(12).says("by the initial state");
}

#[test]
fn the_bounds_of_a_model_do_not_bound_a_log() {
    let body = "Init == x = 0 /\\ y = 0\nAdd(n) == x' = x + n /\\ y' = y\nNext == \\E n \\in Nat : Add(n)\nSmall == x < 2\nView == y";
    let lines = [
        r#"{"action": "Add", "args": [5000000000]}"#,
        r#"{"action": "Add", "args": [1], "state": {"x": 5000000001}}"#,
    ];
    conform(counter(body, "CONSTRAINT Small VIEW View"), "", &lines).exits(0);
    conform(counter(body, ""), "", &[r#"{"action": "Add", "args": [-1]}"#]).exits(20);
}

#[test]
fn every_definition_around_a_step_names_it() {
    let body = r#"
Init == x = 0 /\ y = 0
Set(n) == x' = n
Up(n) == n > x /\ Set(n)
Move(n) == LET low == n < x IN Up(n) \/ (low /\ \E m \in {n, 9} : Set(m))
Next == y < 5 /\ (\E n \in 0..3 : Move(n)) /\ y' = y + 1"#;
    let lines = [
        r#"{"action": "Up", "args": [2]}"#,
        r#"{"action": "Move", "args": {"n": 1, "m": 9}}"#,
        r#"{"action": "Next", "args": {"n": 0}, "state": {"x": 0, "y": 3}}"#,
    ];
    conform(counter(body, ""), "", &lines).exits(0);
    conform(counter(body, ""), "", &[lines[0], lines[0]]).exits(20).says("needs n > x");
}

#[test]
fn the_actions_of_an_instance_have_its_name() {
    let cell = "---- MODULE Cell ----\nVARIABLE v\nSet(n) == v' = n\nClear == v' = 0\nStep == Set(7) \\/ Clear\n====";
    let body = r"
X == INSTANCE Cell WITH v <- x
Init == x = 0 /\ y = 0
Set(n) == y' = n /\ x' = x
Next == Set(1) \/ (X!Step /\ y' = y)";
    let cells = || counter(body, "").with("Cell.tla", cell);
    let lines = [r#"{"action": "X!Set", "args": [7]}"#, r#"{"action": "Clear"}"#, r#"{"action": "X!Step"}"#];
    conform(cells(), "", &lines).exits(0).says("Never taken: Set.");
    conform(cells(), "", &[r#"{"action": "Set", "args": [7]}"#]).exits(20);
}

/// Each line doubles the states, and only the last line says which were right.
#[test]
fn states_that_are_too_many_are_put_off_and_not_lost() {
    let bits = || {
        counter(
            "Init == x = 0 /\\ y = 0\nNext == y' = y + 1 /\\ \\E bit \\in 0..1 : x' = IF y < 60 THEN 2 * x + bit ELSE x",
            "",
        )
    };
    let steps = |count: usize| vec![r#"{"action": "Next"}"#; count];
    conform(bits(), "", &steps(200)).exits(0);
    let ending = |x: u32| [steps(17).join("\n"), format!(r#"{{"state": {{"x": {x}, "y": 17}}}}"#)].join("\n");
    let sandbox = bits().with("last", ending((1 << 17) - 1)).with("beyond", ending(1 << 17));
    sandbox
        .run("conform M last beyond --memory 4M")
        .exits(20)
        .says("last conforms")
        .says("line 18 of beyond");
    assert!(!sandbox.path("states").exists());
}

#[test]
fn a_counterexample_in_itf_conforms() {
    let sandbox = jobs("");
    sandbox.run("M -inv 'Len(done) < 2' -dumpTrace itf trace.json").exits(12);
    sandbox.run("conform M trace.json").exits(0);
    let mut trace: Value = serde_json::from_str(&sandbox.read("trace.json")).unwrap();
    trace["loop"] = 0.into();
    let cut = trace.to_string()[..400].to_owned();
    let sandbox = sandbox.with("loop.json", format!("{trace:#}")).with("cut.json", cut);
    sandbox.run("conform M loop.json").exits(20).says("entries before it match");
    sandbox.run("conform M cut.json").exits(22);
}

#[test]
fn standard_input_is_judged_before_it_ends() {
    let sandbox = jobs("");
    for (flags, text, code) in [("", "{\"action\": \"Finish\"}\n", 20), ("--time-limit 0.3", "{}\n", 21)] {
        let mut command = sandbox.command(&format!("conform M - {flags}"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(text.as_bytes()).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(code));
    }
}

#[test]
fn json_has_an_event_for_each_log_in_order() {
    let sandbox =
        jobs("").with("good", SUBMIT).with("bad", r#"{"action": "Submit", "state": {"done": [7]}}"#);
    let output = sandbox.run("conform M good bad good --json -workers 2");
    let events = Vec::from_iter(
        output.exits(20).text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()),
    );
    assert_eq!(
        Vec::from_iter(events[..3].iter().map(|event| &event["verdict"])),
        ["conforms", "rejected", "conforms"]
    );
    let mismatch = json!([{ "path": "done", "logged": 7, "expected": null, "element": true }]);
    assert_eq!(events[1]["rejection"]["step"]["mismatches"], mismatch);
    assert_eq!(events[3]["never_taken"], json!(["Finish", "Take"]));
}
