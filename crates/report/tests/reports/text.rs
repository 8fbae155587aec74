//! Transcripts and exit codes.

use std::time::Duration;

use insta::assert_snapshot;
use tlacheck_checker::event::{
    Cutoff, Ending, Event, Failure, GrowingPart, Phase, Problem, Progress, Verdict,
};
use tlacheck_eval::{Datum, EvalError, EvalErrorKind, Quantity};
use tlacheck_report::{JsonLines, TextStyle, Transcript};

use crate::story::{Story, culprit, found, lasso, trace, violation};

fn transcript(style: TextStyle, events: &[Event], verdict: Verdict) -> String {
    let mut bytes = Vec::new();
    Story::new().tell(&mut Transcript::new(&mut bytes, style), events, verdict);
    String::from_utf8(bytes).unwrap()
}

/// Without the four opening lines and those that tell the time.
fn timeless(style: TextStyle, events: &[Event], verdict: Verdict) -> String {
    let text = transcript(style, events, verdict);
    let timed = |line: &&str| line.starts_with("Finished ") || line.starts_with("The coverage statistics at");
    text.lines().skip(4).filter(|line| !timed(line)).collect::<Vec<_>>().join("\n")
}

fn evaluation(during: Phase, kind: EvalErrorKind) -> Event {
    let message = "`>` needs integers, not \"one\".".to_owned();
    let mut culprit = culprit(Datum::String("one".to_owned()));
    culprit.calls = vec![culprit.calls[0].clone(); 500];
    found(
        Problem::Evaluation { during, error: EvalError { kind, message, culprit: Some(culprit) } },
        trace("ok", Ending::Finite),
    )
}

fn temporal(names: &[&str]) -> Event {
    found(Problem::Temporal { names: names.iter().map(ToString::to_string).collect() }, lasso("ok"))
}

#[test]
fn a_violation_has_its_trace_and_its_false_conjunct() {
    assert_snapshot!(timeless(TextStyle::default(), &[violation()], Verdict::Found));
}

#[test]
fn an_evaluation_error_tells_a_recursion_once() {
    let error = evaluation(Phase::Invariant("Safe".to_owned()), EvalErrorKind::Undefined);
    assert_snapshot!(timeless(TextStyle::default(), &[error], Verdict::Found));
}

#[test]
fn a_lasso_with_only_the_differences() {
    let style = TextStyle { differences_only: true, ..TextStyle::default() };
    assert_snapshot!(timeless(style, &[temporal(&["A", "B", "C"])], Verdict::Found));
}

#[test]
fn coverage_names_the_guard_that_never_held() {
    assert_snapshot!(timeless(TextStyle { coverage: true, ..TextStyle::default() }, &[], Verdict::Passed));
}

#[test]
fn only_a_complete_search_says_that_there_is_no_error() {
    let cutoffs = [Cutoff::Simulated, Cutoff::DepthLimit, Cutoff::SpecRequest, Cutoff::Cancelled];
    let others = [Verdict::Found, Verdict::Failed(Failure::System("The disk is full.".to_owned()))];
    for verdict in cutoffs.map(Verdict::Incomplete).into_iter().chain(others) {
        assert!(!transcript(TextStyle::default(), &[], verdict).contains("No error"));
    }
}

#[test]
fn a_terminal_gets_marks_and_a_live_line_and_a_pipe_gets_neither() {
    let at =
        |seconds| Event::Progress(Progress { elapsed: Duration::from_secs(seconds), ..Progress::default() });
    let events = [at(1), at(4), at(5), at(70), violation()];
    let piped = transcript(TextStyle::default(), &events, Verdict::Found);
    assert_eq!((piped.matches("\nProgress(").count(), piped.contains(['\x1b', '\r'])), (2, false));

    let plain = transcript(TextStyle { terminal: true, ..TextStyle::default() }, &events, Verdict::Found);
    assert!(plain.contains("[05s] level 0") && plain.contains("\r\x1b[KError: Invariant"), "{plain:?}");
    assert!(plain.contains("/\\ lit = TRUE  \\* was FALSE\n/\\ note = \"ok\"\n"), "{plain:?}");

    let colored = transcript(TextStyle { color: true, ..TextStyle::default() }, &events, Verdict::Found);
    assert!(colored.contains("\x1b[33mTRUE\x1b[0m") && colored.contains("= FALSE\n"), "{colored:?}");
}

#[test]
fn a_growing_search_names_the_part_without_a_bound() {
    let quantity = Quantity { variable: "log".to_owned(), part: "log[_]".to_owned(), is_size: true };
    let growth = Event::Growth(vec![GrowingPart { quantity, peaks: [(10, 2), (19, 5), (30, 9)] }]);
    let (events, mut json) = ([growth], Vec::new());
    assert_snapshot!(timeless(TextStyle::default(), &events, Verdict::Incomplete(Cutoff::Cancelled)));

    Story::new().tell(&mut JsonLines::new(&mut json), &events, Verdict::Incomplete(Cutoff::Cancelled));
    let fields =
        r#""growth","parts":[{"variable":"log","part":"log[_]","size":true,"peaks":[{"level":10,"value":2}"#;
    assert!(String::from_utf8(json).unwrap().contains(fields));
}

#[test]
fn tool_codes_come_in_tlcs_order() {
    let codes = |events: &[Event]| {
        let text = transcript(TextStyle { tool: true, ..TextStyle::default() }, events, Verdict::Found);
        let frames = text.lines().filter_map(|line| line.strip_prefix("@!@!@STARTMSG ")?.split(':').next());
        frames.collect::<Vec<_>>().join(" ")
    };
    let opening = "2262 2187 2220 2219 2185 2189 2190";
    assert_eq!(codes(&[violation()]), format!("{opening} 2110 2121 2217 2217 2200 2199 2194 2186"));
    assert_eq!(codes(&[temporal(&["A"])]), format!("{opening} 2116 2264 2217 2217 2122 2200 2199 2194 2186"));
    let error = evaluation(Phase::Invariant("Safe".to_owned()), EvalErrorKind::Undefined);
    assert_eq!(codes(&[error]), format!("{opening} 2111 2121 2217 2217 2200 2199 2194 2268 2186"));
}

#[test]
fn exit_codes_are_tlcs() {
    let code = |event: Event| Story::new().conclude(&[event], Verdict::Found).status as u8;
    let finite = |problem| found(problem, trace("ok", Ending::Finite));
    assert_eq!(code(finite(Problem::Deadlock)), 11);
    assert_eq!(code(violation()), 12);
    assert_eq!(code(temporal(&["A"])), 13);
    assert_eq!(code(finite(Problem::Temporal { names: Vec::new() })), 12);
    assert_eq!(code(finite(Problem::ActionProperty { name: "A".to_owned(), culprit: None })), 13);
    assert_eq!(code(evaluation(Phase::Assumption, EvalErrorKind::Assertion)), 10);
    assert_eq!(code(evaluation(Phase::Next, EvalErrorKind::Assertion)), 14);
    assert_eq!(code(evaluation(Phase::Next, EvalErrorKind::Unassigned)), 75);
    assert_eq!(code(evaluation(Phase::Invariant("A".to_owned()), EvalErrorKind::Undefined)), 76);
    assert_eq!(code(evaluation(Phase::Temporal, EvalErrorKind::Undefined)), 77);
}

#[test]
fn a_run_that_continues_exits_with_12_unless_an_error_ends_it() {
    let mut story = Story::new();
    story.options.continue_after_violation = true;
    let ending = |events: &[Event]| {
        let conclusion = story.conclude(events, Verdict::Found);
        (conclusion.status as u8, conclusion.complete)
    };
    assert_eq!(ending(&[temporal(&["A"]), violation()]), (12, true));
    assert_eq!(ending(&[violation(), evaluation(Phase::Next, EvalErrorKind::Undefined)]), (75, false));
}
