//! Source files, shaded by how often each part was evaluated.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;
use tlacheck_checker::event::Coverage;
use tlacheck_syntax::{FileId, SourceFile, Sources, Span};

use crate::numbers::grouped;

#[derive(Serialize)]
pub(super) struct Listing<'a> {
    path: String,
    lines: Vec<Line<'a>>,
}

#[derive(Serialize)]
struct Line<'a> {
    number: usize,
    /// How often the most frequent part that starts here was reached.
    count: String,
    runs: Vec<(CoverageClass, &'a str)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum CoverageClass {
    Plain,
    Unreached,
    Blocked,
    Cool,
    Warm,
    Hot,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    reached: u64,
    passed: u64,
}

impl Counts {
    fn shade(self, most: u64) -> CoverageClass {
        match self {
            Counts { reached: 0, .. } => CoverageClass::Unreached,
            Counts { passed: 0, .. } => CoverageClass::Blocked,
            Counts { reached, .. } if reached > most / 2 => CoverageClass::Hot,
            Counts { reached, .. } if reached > most / 20 => CoverageClass::Warm,
            _ => CoverageClass::Cool,
        }
    }
}

/// The files that have something to shade.
pub(super) fn listings<'a>(coverage: &Coverage, sources: &'a Sources) -> Vec<Listing<'a>> {
    // Several actions may share a part through a common operator.
    let mut files: BTreeMap<FileId, BTreeMap<Span, Counts>> = BTreeMap::new();
    let mut add = |span: Span, reached, passed| {
        let counts = files.entry(span.file).or_default().entry(span).or_default();
        counts.reached += reached;
        counts.passed += passed;
    };
    for action in coverage.init.iter().chain(&coverage.actions) {
        if action.parts.is_empty() {
            add(action.label.span, action.generated, action.generated);
        }
        action.parts.iter().for_each(|part| add(part.span, part.reached, part.passed));
    }
    for predicate in coverage.invariants.iter().chain(&coverage.constraints) {
        add(predicate.declaration, predicate.checked, predicate.held);
    }
    let most = files.values().flat_map(BTreeMap::values).map(|counts| counts.reached).max().unwrap_or(0);
    files.iter().map(|(file, parts)| listing(sources.file(*file), parts, most)).collect()
}

fn listing<'a>(file: &'a SourceFile, parts: &BTreeMap<Span, Counts>, most: u64) -> Listing<'a> {
    let mut shades = vec![CoverageClass::Plain; file.text.len()];
    let mut line_counts: BTreeMap<usize, u64> = BTreeMap::new();
    // Inner parts are painted last.
    let mut parts = Vec::from_iter(parts);
    parts.sort_by_key(|(span, _)| Reverse(span.end - span.start));
    for (span, counts) in parts {
        shades[span.start as usize..span.end as usize].fill(counts.shade(most));
        let count = line_counts.entry(file.position(span.start).line as usize).or_default();
        *count = counts.reached.max(*count);
    }
    let mut offset = 0;
    let lines = file.text.lines().zip(1..).map(|(text, number)| {
        let shades = &mut shades[offset..offset + text.len()];
        offset += text.len() + 1;
        shades[..text.len() - text.trim_start().len()].fill(CoverageClass::Plain);
        let mut rest = text;
        let runs = shades.chunk_by(CoverageClass::eq).map(|run| {
            let head;
            (head, rest) = rest.split_at(run.len());
            (run[0], head)
        });
        let count = line_counts.get(&number).copied().map(grouped).unwrap_or_default();
        Line { number, count, runs: runs.collect() }
    });
    Listing { path: file.path.display().to_string(), lines: lines.collect() }
}
