//! `--json`: a run as JSON lines. docs/output-formats.md describes them, and they are kept for good.

use std::io::{self, Write};
use std::time::Duration;

use serde_json::{Value, json};
use tlacheck_checker::event::{
    ActionCoverage, Coverage, Cutoff, Ending, Event, Failure, Finding, PredicateCoverage, Problem, Progress,
    RunName, Trace, TraceState, Verdict,
};
use tlacheck_checker::options::Mode;
use tlacheck_eval::{ActionLabel, Culprit};
use tlacheck_syntax::{Diagnostic, Severity, Sources, Span};

use crate::console::{Console, Loaded, Rejected};
use crate::coverage::{never_fired, stopping_guards};
use crate::encode::Encoding;
use crate::logs::rejection_fields;
use crate::reason;
use crate::run_info::{Conclusion, RunInfo};
use crate::wording::{culprit, formula_names, headline, verdict_sentence};

/// Goes up only if a field is removed or changes its meaning.
const VERSION: u32 = 1;

pub struct JsonLines<W> {
    out: W,
    /// The elapsed time of the last `progress` line.
    reported: Duration,
}

impl<W: Write> JsonLines<W> {
    pub fn new(out: W) -> Self {
        JsonLines { out, reported: Duration::ZERO }
    }

    pub(crate) fn line(&mut self, event: &str, fields: Value) -> io::Result<()> {
        writeln!(self.out, "{}", merged(json!({ "version": VERSION, "event": event }), fields))?;
        self.out.flush()
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic, sources: &Sources) -> io::Result<()> {
        let label = |(span, remark): &(Span, String)| json!({ "location": location(*span, sources), "remark": remark });
        let fields = json!({
            "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
            "message": diagnostic.message,
            "labels": array(&diagnostic.labels, label),
            "help": diagnostic.help,
        });
        self.line("diagnostic", fields)
    }
}

impl<W: Write> Console for JsonLines<W> {
    fn rejected(&mut self, rejected: &Rejected) -> io::Result<()> {
        rejected
            .diagnostics
            .iter()
            .try_for_each(|diagnostic| self.diagnostic(diagnostic, rejected.sources))?;
        let fields = json!({
            "verdict": "failed",
            "exit_code": rejected.status as u8,
            "message": "The run could not begin.",
            "complete": false,
        });
        self.line("result", fields)
    }

    fn loaded(&mut self, run: &RunInfo, loaded: &Loaded) -> io::Result<()> {
        loaded.warnings.iter().try_for_each(|warning| self.diagnostic(warning, run.sources))?;
        loaded.notes.iter().try_for_each(|note| self.note(note))
    }

    fn event(&mut self, run: &RunInfo, event: &Event) -> io::Result<()> {
        match event {
            Event::Started { workers, seed, memory } => {
                self.line("started", started(run, *workers, *seed, *memory))
            }
            Event::Warning(warning) | Event::Advice(warning) => self.diagnostic(warning, run.sources),
            Event::Note(note) => self.note(note),
            Event::Printed(text) => self.line("printed", json!({ "text": text })),
            Event::Progress(progress) if progress.elapsed.as_secs() > self.reported.as_secs() => {
                self.reported = progress.elapsed;
                self.line("progress", counts(progress))
            }
            Event::CheckpointWritten(name) => self.line("checkpoint", run_name(name)),
            Event::Recovered(progress) => self.line("recovered", counts(progress)),
            Event::Found(found) => self.line("finding", finding(found, run.sources)),
            Event::Growth(parts) => self.line("growth", reason::json::growth(parts)),
            Event::LogRejected(rejection) => self.line("rejection", rejection_fields(rejection, run.sources)),
            Event::Coverage(counts) => self.line("coverage", coverage(counts, run.sources)),
            _ => Ok(()),
        }
    }

    fn note(&mut self, sentence: &str) -> io::Result<()> {
        self.line("note", json!({ "message": sentence }))
    }

    fn finished(&mut self, run: &RunInfo, conclusion: &Conclusion) -> io::Result<()> {
        if let Verdict::Failed(Failure::Model(error)) = &conclusion.summary.verdict {
            self.diagnostic(error, run.sources)?;
        }
        self.line("coverage", coverage(&conclusion.summary.coverage, run.sources))?;
        self.line("result", merged(result(conclusion, run.sources), counts(&conclusion.summary.progress)))
    }
}

/// The fields of two objects.
pub(crate) fn merged(mut first: Value, second: Value) -> Value {
    if let (Value::Object(first), Value::Object(second)) = (&mut first, second) {
        first.extend(second);
    }
    first
}

pub(crate) fn array<T>(items: &[T], encode: impl Fn(&T) -> Value) -> Value {
    items.iter().map(encode).collect()
}

fn location(span: Span, sources: &Sources) -> Value {
    let span = sources.in_file(span);
    let location = sources.location(span);
    json!({
        "file": sources.file(span.file).path.to_string_lossy(),
        "line": location.first.line,
        "column": location.first.column,
        "end_line": location.last.line,
        "end_column": location.last.column,
    })
}

fn started(run: &RunInfo, workers: usize, seed: u64, memory: u64) -> Value {
    let mode = match run.options.mode {
        Mode::BreadthFirst => "breadth-first",
        Mode::DepthFirst(_) => "depth-first",
        Mode::Simulate(_) => "simulation",
    };
    // The seed is a string, since it needs all of its 64 bits.
    let seed = seed.cast_signed().to_string();
    json!({ "module": run.name, "mode": mode, "workers": workers, "seed": seed, "memory": memory })
}

fn run_name(name: &RunName) -> Value {
    json!({ "id": name.id, "folder": name.folder.to_string_lossy() })
}

fn counts(progress: &Progress) -> Value {
    let Progress { generated, distinct, queued, depth, behaviors, elapsed } = progress;
    json!({
        "generated": generated,
        "distinct": distinct,
        "queued": queued,
        "depth": depth,
        "behaviors": behaviors,
        "seconds": elapsed.as_secs_f64(),
    })
}

pub(crate) fn finding(finding: &Finding, sources: &Sources) -> Value {
    let kind = match finding.problem {
        Problem::Assumption { .. } => "assumption",
        Problem::Deadlock => "deadlock",
        Problem::Invariant { .. } => "invariant",
        Problem::InitialProperty { .. } => "initial-property",
        Problem::ActionProperty { .. } => "action-property",
        Problem::Temporal { .. } => "temporal-property",
        Problem::Postcondition { .. } => "postcondition",
        Problem::NeverPossible { .. } => "never-possible",
        Problem::Evaluation { .. } => "evaluation-error",
    };
    json!({
        "kind": kind,
        "names": formula_names(&finding.problem),
        "message": headline(finding, sources),
        "expression": culprit(&finding.problem).map(|culprit| expression(culprit, sources)),
        "reason": reason::json::reason(finding, sources),
        "trace": trace(finding, sources),
    })
}

pub(crate) fn expression(culprit: &Culprit, sources: &Sources) -> Value {
    json!({
        "text": sources.text(culprit.span),
        "location": location(culprit.span, sources),
        "bindings": Encoding::Exact.bindings(&culprit.bindings),
        "calls": array(&culprit.calls, |call| json!({ "name": call.operator, "location": location(call.span, sources) })),
    })
}

pub(crate) fn action(action: &ActionLabel, sources: &Sources) -> Value {
    let arguments = Encoding::Exact.bindings(&action.arguments);
    json!({ "name": action.name, "arguments": arguments, "location": location(action.span, sources) })
}

fn trace(finding: &Finding, sources: &Sources) -> Value {
    let Trace { states, ending } = &finding.trace;
    let with_step = |fields: Value, index: usize| merged(fields, reason::json::step(finding, index, sources));
    let state = |(index, state): (usize, &TraceState)| {
        let fields = json!({
            "action": state.action.as_ref().map(|label| action(label, sources)),
            "variables": Encoding::Exact.bindings(&state.variables),
            "alias": state.alias.as_ref().map(|alias| Encoding::Exact.bindings(alias)),
        });
        with_step(fields, index)
    };
    let closing_step = match ending {
        Ending::Finite | Ending::SameView { .. } => Value::Null,
        Ending::Stuttering => json!({ "index": states.len().saturating_sub(1), "action": null }),
        Ending::BackTo { index, action: label } => {
            with_step(json!({ "index": index, "action": action(label, sources) }), states.len())
        }
    };
    json!({ "states": Value::from_iter(states.iter().enumerate().map(state)), "loop": closing_step })
}

fn coverage(coverage: &Coverage, sources: &Sources) -> Value {
    let action = |action: &ActionCoverage| {
        let parts = array(&action.parts, |part| {
            let location = location(part.span, sources);
            json!({ "location": location, "nesting": part.nesting, "reached": part.reached, "passed": part.passed })
        });
        json!({
            "name": action.label.name,
            "location": location(action.label.span, sources),
            "distinct": action.distinct,
            "generated": action.generated,
            "parts": parts,
        })
    };
    let predicate = |predicate: &PredicateCoverage| json!({ "name": predicate.name, "checked": predicate.checked, "held": predicate.held });
    json!({
        "init": array(&coverage.init, action),
        "actions": array(&coverage.actions, action),
        "variables": array(&coverage.variables, |it| json!({ "name": it.name, "values": it.distinct_values })),
        "invariants": array(&coverage.invariants, predicate),
        "constraints": array(&coverage.constraints, predicate),
    })
}

fn result(conclusion: &Conclusion, sources: &Sources) -> Value {
    let summary = &conclusion.summary;
    let (verdict, cutoff) = match summary.verdict {
        Verdict::Passed => ("passed", None),
        Verdict::Found => ("found", None),
        Verdict::Incomplete(Cutoff::Simulated) => ("incomplete", Some("simulated")),
        Verdict::Incomplete(Cutoff::DepthLimit) => ("incomplete", Some("depth-limit")),
        Verdict::Incomplete(Cutoff::SpecRequest) => ("incomplete", Some("spec-request")),
        Verdict::Incomplete(Cutoff::Edited) => ("incomplete", Some("edited")),
        Verdict::Incomplete(Cutoff::MergedLoops) => ("incomplete", Some("merged-loops")),
        Verdict::Incomplete(Cutoff::TimeLimit) => ("incomplete", Some("time-limit")),
        Verdict::Incomplete(Cutoff::Cancelled) => ("incomplete", Some("cancelled")),
        Verdict::Failed(_) => ("failed", None),
    };
    let idle = array(&never_fired(conclusion), |action| {
        let guards = array(&stopping_guards(&action.parts), |guard| location(guard.span, sources));
        json!({ "name": action.label.name, "location": location(action.label.span, sources), "guards": guards })
    });
    json!({
        "verdict": verdict,
        "exit_code": conclusion.status as u8,
        "message": verdict_sentence(&summary.verdict),
        "complete": conclusion.complete,
        "cutoff": cutoff,
        "levels": summary.levels,
        "never_fired": idle,
        "checkpoint": summary.resumable.as_ref().map(run_name),
    })
}
