//! JSON, DOT, trace files and the page, each with text that tries to break out.

use std::path::Path;
use std::sync::Arc;

use insta::assert_snapshot;
use serde_json::{Value, json};
use tlacheck_checker::event::{Event, GraphPart, GraphState, GraphStep, Problem, SimulationSummary, Verdict};
use tlacheck_eval::Datum;
use tlacheck_report::{
    DotDump, DotStyle, GraphWriter, JsonLines, Page, StateDump, TraceFormat, action_graph,
};
use tlacheck_semantic::Model;

use crate::story::{HOSTILE, Story, culprit, found, lasso, state, turn};

fn hostile() -> Datum {
    Datum::String(HOSTILE.to_owned())
}

fn hostile_finding() -> Event {
    found(Problem::Invariant { name: HOSTILE.to_owned(), culprit: Some(culprit(hostile())) }, lasso(HOSTILE))
}

/// Two states, and a step to a third that a constraint rules out.
fn graph() -> GraphPart {
    let node = |fingerprint, variables| GraphState {
        fingerprint,
        initial: fingerprint == 1,
        excluded: fingerprint == 3,
        variables,
    };
    let step =
        |from, to, argument| GraphStep { from, to, action: Arc::new(turn(argument)), excluded: to == 3 };
    GraphPart {
        states: vec![
            node(1, state(false, HOSTILE)),
            node(u64::MAX, state(true, HOSTILE)),
            node(3, state(true, "out")),
        ],
        steps: vec![
            step(1, u64::MAX, hostile()),
            step(1, 1, Datum::Integer(0)),
            step(1, 3, Datum::Integer(1)),
        ],
    }
}

fn write_graph(mut writer: impl GraphWriter) {
    writer.add(&graph()).and_then(|()| writer.finish()).unwrap();
}

fn dot(style: DotStyle) -> String {
    let mut bytes = Vec::new();
    write_graph(DotDump::new(&mut bytes, style).unwrap());
    String::from_utf8(bytes).unwrap()
}

fn trace_file(format: TraceFormat) -> String {
    let bytes =
        format.render(&Story::new().run(), &Model::default(), &lasso(HOSTILE), Path::new("out/Bug.tla"));
    String::from_utf8(bytes).unwrap()
}

#[test]
fn json_lines_keep_text_as_text() {
    let mut bytes = Vec::new();
    let events = [Event::Printed(format!("{HOSTILE}\n")), hostile_finding()];
    Story::new().tell(&mut JsonLines::new(&mut bytes), &events, Verdict::Found);
    let text = String::from_utf8(bytes).unwrap();
    let lines: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(lines[1], json!({ "version": 1, "event": "printed", "text": format!("{HOSTILE}\n") }));
    assert_eq!(lines[2]["trace"]["states"][1]["variables"], json!({ "lit": true, "note": HOSTILE }));
    assert_snapshot!(text);
}

#[test]
fn dot_escapes_quotes_backslashes_and_entities() {
    assert_snapshot!(dot(DotStyle { colorize: true, action_labels: true, constrained: true }));
}

#[test]
fn dumps_leave_out_what_a_constraint_rules_out() {
    let mut bytes = Vec::new();
    write_graph(StateDump::new(&mut bytes));
    let dump = String::from_utf8(bytes).unwrap();
    assert!(
        dump.starts_with("State 1:\n/\\ lit = FALSE\n")
            && dump.contains("\n\nState 2:")
            && !dump.contains("out")
    );
    let plain = dot(DotStyle::default());
    assert!(plain.contains("1 -> -1 [label=\"\"];") && !plain.contains("-> 3") && !plain.contains("out"));
}

#[test]
fn unseen_pairs_of_actions_are_dotted() {
    let (actions, pairs) = (vec![turn(hostile()), turn(Datum::Integer(0))], vec![vec![0, 1000], vec![1, 0]]);
    assert_snapshot!(action_graph(&SimulationSummary { actions, pairs, ..SimulationSummary::default() }));
}

#[test]
fn a_json_trace_closes_its_loop() {
    let trace: Value = serde_json::from_str(&trace_file(TraceFormat::Json)).unwrap();
    let closing = &trace["counterexample"]["action"][1];
    assert_eq!((&closing[0][0], &closing[2]), (&json!(2), &json!([1, { "lit": false, "note": HOSTILE }])));
    assert_eq!((&closing[1]["name"], &closing[1]["location"]["beginLine"]), (&json!("Turn"), &json!(3)));
}

#[test]
fn an_itf_trace_closes_its_loop() {
    let trace: Value = serde_json::from_str(&trace_file(TraceFormat::Itf)).unwrap();
    assert_eq!((&trace["vars"], &trace["loop"]), (&json!(["lit", "note"]), &json!(0)));
    assert_eq!(trace["states"][0], json!({ "#meta": { "index": 0 }, "lit": false, "note": HOSTILE }));
}

#[test]
fn a_trace_module_is_named_after_its_file() {
    assert_snapshot!(trace_file(TraceFormat::Tla));
}

#[test]
fn the_page_has_no_markup_from_the_spec() {
    let (story, mut page) = (Story::new(), Page::default());
    let events = [Event::Graph(graph()), hostile_finding()];
    events.iter().for_each(|event| page.observe(event));
    let html = page.render(&story.run(), &story.conclude(&events, Verdict::Passed)).unwrap();
    // One has the trace, and one the explorer.
    assert_eq!([html.matches("<script").count(), html.matches("</script").count()], [2, 2]);
    for markup in ["<b a=", "<!--", "http:", "https:", "src="] {
        assert!(!html.contains(markup), "the page has {markup}");
    }
    let sections =
        ["Counterexample", "\"loopStart\":0", "States by level", "never fired", "edge traced", "\"blocked\""];
    for text in sections.into_iter().chain(["&lt;&#x2f;script&gt;", "&amp;amp;", "é"]) {
        assert!(html.contains(text), "the page lacks {text}");
    }
}
