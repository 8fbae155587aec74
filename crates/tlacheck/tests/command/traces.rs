//! Counterexamples that are written to a file, and come back from it.

use serde_json::{Value, json};

use crate::support::{Output, Sandbox, module};

/// It takes the long way round only if `Fast` is turned off.
const RING: &str = r#"
CONSTANTS P, Fast
VARIABLES n, last
Init == n = 0 /\ last = {}
Step(p) == n' = (n + 1) % 4 /\ last' = {[by |-> p, from |-> (n :> "größe")]}
Jump == Fast /\ n = 0 /\ n' = 3 /\ last' = "jumped"
Next == Jump \/ \E p \in P : Step(p)
Spec == Init /\ [][Next]_<<n, last>> /\ WF_n(Next)
Small == n < 3
Settles == <>[](n = 0)
"#;

fn ring(checks: &str) -> Sandbox {
    let config = |fast| format!("CONSTANTS P = {{b, a}} Fast = {fast} {checks}");
    Sandbox::model(RING, &config("FALSE")).with("Fast.cfg", config("TRUE"))
}

/// The values of `n`, and how the trace ends.
fn shape(output: &Output) -> Vec<&str> {
    let lines = output.text.lines().filter_map(|line| match line.split_once(": ") {
        Some((_, "Stuttering")) => Some("Stuttering"),
        Some((head, _)) if head.starts_with("Back to") => Some(head),
        _ => line.strip_prefix("/\\ n = "),
    });
    lines.collect()
}

const FAILURES: [(&str, i32); 3] = [
    ("SPECIFICATION Spec INVARIANT Small", 12),
    ("SPECIFICATION Spec PROPERTY Settles", 13),
    ("INIT Init NEXT Next PROPERTY Settles", 13),
];

#[test]
fn a_loaded_trace_is_followed_although_there_are_shorter_ones() {
    for (checks, code) in &FAILURES[1..] {
        let sandbox = ring(checks);
        let first = sandbox.run("M -dumpTrace tlc t.tlc -dumpTrace json t.json");
        for file in ["tlc t.tlc", "json t.json"] {
            let again = sandbox.run(&format!("M -config Fast -loadTrace {file}"));
            assert_eq!(shape(again.exits(*code)), shape(first.exits(*code)), "{}", again.text);
            assert!(!again.text.contains("merge states"), "{}", again.text);
        }
    }
}

#[test]
fn tool_output_announces_a_trace_file_to_editors_and_to_scripts() {
    let output = ring(FAILURES[0].0).run("M -tool -dumpTrace tlc t.tlc");
    output.says("\n\"CounterExample written: t.tlc\"\n").says("\nWrote the counterexample to t.tlc\n");
}

#[test]
fn a_loaded_trace_may_repeat_a_state() {
    let body = "VARIABLES n, m\nInit == n = 0 /\\ m = 0\nNext == n' \\in 0..1 /\\ m' = m";
    let states = [0, 1, 0, 1].iter().zip(1..).map(|(n, number)| json!([number, { "n": n, "gone": 1 }]));
    let trace = json!({ "counterexample": { "state": Value::from_iter(states), "action": [] } });
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next").with("t.json", trace.to_string());
    assert_eq!(
        shape(sandbox.run("M -loadTrace json t.json -invlevel 5").exits(12))[..4],
        ["0", "1", "0", "1"]
    );
}

#[test]
fn a_trace_that_does_not_fit_is_reported() {
    let sandbox = ring(FAILURES[0].0);
    sandbox.run("M -config Fast -dumpTrace tlc t.tlc").exits(12);
    sandbox.run("M -loadTrace tlc t.tlc").exits(0).says("allows only 1 of the 2 states");
    sandbox.run("M -loadTrace tlc absent").exits(153).says("Cannot load the trace in absent");
    sandbox.run("M -loadTrace tlc M.cfg").exits(153).says("not in TLC's binary format");
    sandbox.run("M -loadTrace json t.tlc").exits(153).says("not valid JSON");
    sandbox.run("M -loadTrace itf t.tlc").exits(1);
    let sandbox = sandbox
        .with("M.tla", module("VARIABLE k\nSpec == k = 0 /\\ [][FALSE]_k"))
        .with("M.cfg", "SPECIFICATION Spec");
    sandbox.run("M -loadTrace tlc t.tlc").exits(153).says("none of the model's variables");
}

#[test]
fn an_exploration_spec_shows_the_trace_again() {
    for (checks, code) in FAILURES {
        let sandbox = ring(checks);
        let first = sandbox.run("M -generateSpecTE nomonolith -teSpecOutDir Again.tla");
        first.exits(code).says("Trace exploration spec path: Again.tla");
        assert_eq!(shape(sandbox.run("-config Again.tla Again").exits(code)), shape(&first));
        assert_eq!(shape(sandbox.run("M -loadTrace tlc Again.bin").exits(code)), shape(&first));
    }
    let sandbox = ring(FAILURES[0].0);
    sandbox.run("M -noTE -teSpecOutDir out").exits(12);
    sandbox.run("M -noTEBin -teSpecOutDir out").exits(12).says("M_TTrace_");
    assert_eq!(sandbox.path("out").read_dir().unwrap().count(), 1);
}

#[test]
fn each_kind_of_module_can_be_used() {
    let sandbox = ring(FAILURES[0].0);
    let dumps = "-dumpTrace tla A.tla -dumpTrace tlcplain B.tla -dumpTrace tlcTESpec C.tla -dumpTrace tlcaction D.tla";
    sandbox.run(&format!("M {dumps} -dumpTrace dot t.dot")).exits(12);
    assert!(sandbox.read("t.dot").contains("3 -> 4 [label=\"Step(b)\"]"));
    let constants = "CONSTANTS P = {b, a} Fast = TRUE b = b";
    let sandbox = sandbox.with("A.cfg", "CONSTANT b = b").with("B.cfg", "CONSTANT b = b");
    let sandbox = sandbox.with("C.cfg", format!("{constants} SPECIFICATION _spec"));
    let sandbox =
        sandbox.with("D.cfg", format!("{constants} SPECIFICATION Spec ACTION_CONSTRAINT _actionConstraint"));
    let third = "<<3, Trace[3]>> \\in CounterExample.state /\\ {e[2].name : e \\in CounterExample.action} = {\"Step\"}";
    assert_eq!(sandbox.run(&format!("eval '{third}' A")).exits(0).text, "TRUE\n");
    assert_eq!(sandbox.run("eval 'Trace[4].n' B").exits(0).text, "3\n");
    sandbox.run("C").exits(0).says(" 4 distinct states");
    sandbox.run("D").exits(0).says(" 4 distinct states");
}

#[test]
fn itf_has_one_type_and_one_encoding_for_each_variable() {
    let body = r#"
VARIABLES table, names, queue, pair, messages, odd
Init == table = <<>> /\ names = <<>> /\ queue = <<>> /\ pair = <<1, "a">> /\ messages = {} /\ odd = 1
Next == /\ table' = (IF table = <<>> THEN 1 ELSE 5) :> TRUE
        /\ names' = [k |-> {}] /\ queue' = Append(queue, "m") /\ pair' = pair /\ odd' = "one"
        /\ messages' = {[kind |-> "a"], [kind |-> "b", size |-> 1]}
"#;
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next");
    sandbox.run("M -invlevel 3 -dumpTrace itf t.json").exits(12);
    let itf: Value = sandbox.read("t.json").parse().unwrap();
    let types = json!({
        "table": "(Int -> Bool)",
        "names": "(Str -> Set(a))",
        "queue": "Seq(Str)",
        "pair": "<<Int, Str>>",
        "messages": "Set({ kind: Str, size: Int })",
    });
    assert_eq!(itf["#meta"]["varTypes"], types);
    let (first, second, one) = (&itf["states"][0], &itf["states"][1], json!({ "#bigint": "1" }));
    assert_eq!(
        [&first["table"], &first["names"], &first["queue"]],
        [&json!({"#map": []}), &json!({"#map": []}), &json!([])]
    );
    assert_eq!(
        [&second["table"], &second["pair"]],
        [&json!({"#map": [[one, true]]}), &json!({"#tup": [one, "a"]})]
    );
}

#[test]
fn a_value_that_the_first_release_stored_is_read() {
    let stored = r#"{"keys":["a","b"],"values":[[1,4294967296],{"model":"m"}]}"#;
    let body =
        "INSTANCE IOUtils\nCONSTANT m\nASSUME IODeserialize(\"old\", TRUE) = [a |-> {1, 2^32}, b |-> m]";
    Sandbox::model(body, "CONSTANT m = m").with("old", stored).run("M").exits(0);
}
