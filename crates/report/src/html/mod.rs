//! `--report`: one page that needs no network.
//!
//! The modules here make plain data, and the templates escape every string that they show. A trace goes
//! into the page as JSON, from which the files in `script/` build the explorer.

mod arrows;
mod behavior;
mod finding;
mod graph;
mod lanes;
mod source;
mod steps;
mod values;

use std::io;

use minijinja::value::Serde;
use serde_json::{Value, json};
use tlacheck_checker::event::{ActionCoverage, Event, Finding, GraphPart, Verdict};
use tlacheck_syntax::Diagnostic;

use crate::coverage::{never_fired, stopping_guards};
use crate::explain::{Excerpt, place};
use crate::numbers::{collision_chance, duration, grouped, now, probability};
use crate::run_info::{Conclusion, RunInfo};
use crate::wording::{headline, verdict_sentence};

const MAX_FINDINGS: usize = 10;
const MAX_BARS: usize = 120;

const TEMPLATE: &str =
    concat!(include_str!("excerpt.html"), include_str!("finding.html"), include_str!("page.html"));

const STYLE: &str = concat!(include_str!("page.css"), include_str!("explorer.css"));

/// The files share one scope. The last starts the explorer.
const SCRIPT: &str = concat!(
    include_str!("script/dom.js"),
    include_str!("script/values.js"),
    include_str!("script/behavior.js"),
    include_str!("script/view.js"),
    include_str!("script/marks.js"),
    include_str!("script/inline-value.js"),
    include_str!("script/state-tree.js"),
    include_str!("script/lanes.js"),
    include_str!("script/step-list.js"),
    include_str!("script/step-detail.js"),
    include_str!("script/explorer.js"),
);

/// Gathers what the page shows while the run goes on.
#[derive(Debug, Default)]
pub struct Page {
    findings: Vec<Finding>,
    findings_left_out: u64,
    advice: Vec<Diagnostic>,
    graph: GraphPart,
}

impl Page {
    /// The most states that the page draws.
    pub const GRAPH_LIMIT: u64 = 100;

    pub fn observe(&mut self, event: &Event) {
        match event {
            Event::Found(finding) if self.findings.len() < MAX_FINDINGS => {
                self.findings.push(*finding.clone())
            }
            Event::Found(_) => self.findings_left_out += 1,
            Event::Advice(advice) => self.advice.push(advice.clone()),
            Event::Graph(part) if self.graph_is_small() => {
                self.graph.states.extend(part.states.iter().filter(|state| !state.excluded).cloned());
                self.graph.steps.extend(part.steps.iter().filter(|step| !step.excluded).cloned());
            }
            _ => {}
        }
    }

    fn graph_is_small(&self) -> bool {
        self.graph.states.len() as u64 <= Page::GRAPH_LIMIT
    }

    pub fn render(&self, run: &RunInfo, conclusion: &Conclusion) -> io::Result<String> {
        let summary = &conclusion.summary;
        let drawn = self.graph_is_small() && summary.progress.distinct <= Page::GRAPH_LIMIT;
        let path = self.findings.first().map(|finding| &finding.trace);
        let content = json!({
            "name": run.name,
            "version": env!("CARGO_PKG_VERSION"),
            "date": now(),
            "verdict": self.verdict(run, conclusion),
            "figures": figures(run, conclusion),
            "findings": Value::from_iter(self.findings.iter().map(|it| finding::section(it, run.sources))),
            "advice": Value::from_iter(self.advice.iter().map(|it| finding::advice(it, run.sources))),
            "findings_left_out": self.findings_left_out,
            "levels": levels(&summary.levels),
            "actions": actions(run, conclusion),
            "graph": drawn.then(|| graph::drawing(&self.graph, path)),
            "complete": conclusion.complete,
            "files": source::listings(&summary.coverage, run.sources),
        });
        let has_trace = self.findings.iter().any(|finding| !finding.trace.states.is_empty());
        let context = minijinja::context!(page => Serde(&content), style => STYLE, script => has_trace.then_some(SCRIPT));
        // The name turns escaping on.
        minijinja::Environment::new()
            .render_named_str("page.html", TEMPLATE, context)
            .map_err(io::Error::other)
    }

    fn verdict(&self, run: &RunInfo, conclusion: &Conclusion) -> Value {
        let Conclusion { summary, status, .. } = conclusion;
        let (tone, word) = match summary.verdict {
            Verdict::Passed => ("good", "Passed"),
            Verdict::Found => ("bad", "Error found"),
            Verdict::Incomplete(_) => ("open", "Incomplete"),
            Verdict::Failed(_) => ("bad", "Not checked"),
        };
        let sentence = match self.findings.first().filter(|_| summary.verdict == Verdict::Found) {
            Some(finding) => headline(finding, run.sources),
            None => verdict_sentence(&summary.verdict).to_owned(),
        };
        let chance = (summary.verdict == Verdict::Passed).then(|| probability(collision_chance(summary)));
        json!({ "tone": tone, "word": word, "sentence": sentence, "exit_code": *status as u8, "collision": chance })
    }
}

fn figures(run: &RunInfo, conclusion: &Conclusion) -> Vec<(&'static str, String)> {
    let progress = &conclusion.summary.progress;
    let counts = match run.is_simulation() {
        true => vec![
            ("behaviors", progress.behaviors),
            ("states", progress.generated),
            ("longest", progress.depth),
        ],
        false => vec![
            ("distinct states", progress.distinct),
            ("generated", progress.generated),
            ("left on queue", progress.queued),
            ("depth", progress.depth),
        ],
    };
    let time = match progress.elapsed.as_secs() {
        0..60 => format!("{:.2}s", progress.elapsed.as_secs_f64()),
        _ => duration(progress.elapsed),
    };
    counts.into_iter().map(|(name, count)| (name, grouped(count))).chain([("time", time)]).collect()
}

fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}", 100.0 * part as f64 / whole.max(1) as f64)
}

/// The bars of the chart. In a deep search one bar stands for the widest of several levels.
fn levels(levels: &[u64]) -> Option<Value> {
    let widest = *levels.iter().max()?;
    let step = levels.len().div_ceil(MAX_BARS);
    let bars = levels.chunks(step).enumerate().map(|(index, chunk)| {
        let (first, most) = (index * step + 1, chunk.iter().copied().max().unwrap_or(0));
        let title = match chunk.len() {
            1 => format!("Level {first}: {}", grouped(most)),
            count => format!("Levels {first} to {}: at most {}", first + count - 1, grouped(most)),
        };
        json!({ "height": percent(most, widest), "title": title })
    });
    Some(
        json!({ "bars": Value::from_iter(bars), "widest": grouped(widest), "count": grouped(levels.len() as u64) }),
    )
}

fn actions(run: &RunInfo, conclusion: &Conclusion) -> Vec<Value> {
    let actions = &conclusion.summary.coverage.actions;
    let most = actions.iter().map(|action| action.generated).max().unwrap_or(0);
    let conclusive = !never_fired(conclusion).is_empty();
    let row = |action: &ActionCoverage| {
        let idle = conclusive && action.generated == 0;
        let guards = if idle { stopping_guards(&action.parts) } else { Vec::new() };
        json!({
            "name": action.label.name,
            "place": place(action.label.span, run.sources),
            "distinct": grouped(action.distinct),
            "generated": grouped(action.generated),
            "distinct_width": percent(action.distinct, most),
            "generated_width": percent(action.generated, most),
            "never_fired": idle,
            "guards": Vec::from_iter(guards.iter().map(|guard| Excerpt::of(guard.span, run.sources))),
        })
    };
    actions.iter().map(row).collect()
}
