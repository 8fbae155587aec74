//! A small module, and events that a run of it might send.

use std::time::Duration;

use tlacheck_checker::event::{
    ActionCoverage, Coverage, Ending, Event, Finding, Outdegree, PartCoverage, Problem, Progress, Summary,
    Trace, TraceState, Verdict,
};
use tlacheck_checker::options::Options;
use tlacheck_eval::{ActionLabel, Bindings, CallSite, Culprit, Datum};
use tlacheck_report::{Conclusion, Console, Loaded, RunInfo, VerdictTracker};
use tlacheck_syntax::{FileId, Sources, Span};

/// Text that breaks a format which fails to escape it.
pub(crate) const HOSTILE: &str = r#"</script><b a='1'>"\" \N &amp; \"#;

const MODULE: &str = r#"---- MODULE Lamp ----
VARIABLES lit, note  \* </script><b a='1'> "é" \
Turn(on) == lit' = on /\ UNCHANGED note
Burn == /\ lit
        /\ note = "hot"
        /\ lit' = FALSE
Dark(k) == lit => k > 1
Safe == \A k \in {1, 2} : Dark(k)
===="#;

pub(crate) struct Story {
    sources: Sources,
    pub(crate) options: Options,
}

impl Story {
    pub(crate) fn new() -> Story {
        let mut sources = Sources::default();
        sources.add("Lamp.tla".into(), MODULE.to_owned());
        Story { sources, options: Options::default() }
    }

    pub(crate) fn run(&self) -> RunInfo<'_> {
        RunInfo { name: "Lamp", sources: &self.sources, options: &self.options }
    }

    pub(crate) fn conclude(&self, events: &[Event], verdict: Verdict) -> Conclusion {
        let mut tracker = VerdictTracker::new(&self.options);
        events.iter().for_each(|event| tracker.observe(event));
        let elapsed = Duration::from_secs(1);
        tracker.conclude(Summary {
            verdict,
            progress: Progress { generated: 5, distinct: 2, queued: 0, depth: 2, behaviors: 0, elapsed },
            levels: vec![1, 1],
            coverage: coverage(),
            outdegree: Some(Outdegree { mean: 1, minimum: 0, maximum: 1, percentile_95: 1 }),
            closest_fingerprints: None,
            collision_factor: 1.0,
            simulation: None,
            resumable: None,
        })
    }

    pub(crate) fn tell(&self, console: &mut dyn Console, events: &[Event], verdict: Verdict) {
        let run = self.run();
        console.loaded(&run, &Loaded { files: &["Lamp.tla".into()], warnings: &[], notes: &[] }).unwrap();
        let opening = [
            Event::Started { workers: 1, seed: 7, memory: 64 << 20 },
            Event::ComputingInitialStates,
            Event::InitialStates { generated: 1, distinct: 1 },
        ];
        opening.iter().chain(events).for_each(|event| console.event(&run, event).unwrap());
        console.finished(&run, &self.conclude(events, verdict)).unwrap();
    }
}

/// The first place that has `text`.
pub(crate) fn span(text: &str) -> Span {
    let start = MODULE.find(text).expect("the module has it") as u32;
    Span { file: FileId(0), start, end: start + text.len() as u32 }
}

pub(crate) fn turn(argument: Datum) -> ActionLabel {
    let span_of_body = span(r"lit' = on /\ UNCHANGED note");
    let arguments = vec![("on".to_owned(), argument)];
    ActionLabel { name: "Turn".to_owned(), arguments, span: span_of_body, declaration: span("Turn") }
}

pub(crate) fn state(lit: bool, note: &str) -> Bindings {
    vec![("lit".to_owned(), Datum::Boolean(lit)), ("note".to_owned(), Datum::String(note.to_owned()))]
}

pub(crate) fn trace(note: &str, ending: Ending) -> Trace {
    let states = [(None, false), (Some(turn(Datum::Boolean(true))), true)];
    let states = states.map(|(action, lit)| TraceState { action, variables: state(lit, note), alias: None });
    Trace { states: states.into(), ending }
}

pub(crate) fn found(problem: Problem, trace: Trace) -> Event {
    Event::Found(Box::new(Finding::new(problem, trace)))
}

pub(crate) fn culprit(k: Datum) -> Culprit {
    let body = span(r"\A k \in {1, 2} : Dark(k)");
    let call = CallSite { operator: "Dark".to_owned(), span: Span { start: body.end - 7, ..body } };
    Culprit { span: span("k > 1"), bindings: vec![("k".to_owned(), k)], calls: vec![call] }
}

pub(crate) fn violation() -> Event {
    let problem = Problem::Invariant { name: "Safe".to_owned(), culprit: Some(culprit(Datum::Integer(1))) };
    found(problem, trace("ok", Ending::Finite))
}

pub(crate) fn lasso(note: &str) -> Trace {
    trace(note, Ending::BackTo { index: 0, action: turn(Datum::String(note.to_owned())) })
}

fn coverage() -> Coverage {
    let part = |span, reached, passed| PartCoverage { span, nesting: 0, reached, passed };
    let label = ActionLabel { arguments: Vec::new(), ..turn(Datum::Boolean(true)) };
    let turn = ActionCoverage { parts: vec![part(label.span, 4, 4)], label, distinct: 1, generated: 4 };
    let (first, guard, last) = (span("/\\ lit\n"), span(r#"note = "hot""#), span("lit' = FALSE"));
    let label = ActionLabel {
        name: "Burn".to_owned(),
        arguments: Vec::new(),
        span: first.to(last),
        declaration: span("Burn"),
    };
    let burn =
        ActionCoverage { label, distinct: 0, generated: 0, parts: vec![part(guard, 1, 0), part(last, 0, 0)] };
    Coverage { actions: vec![turn, burn], ..Coverage::default() }
}
