//! A trace as the changes that its steps make, between its first and its last state.

use tlacheck_checker::event::{Ending, Finding};
use tlacheck_eval::{Bindings, Change, ChangeKind, Datum, Extent, Path, Reading, differences};
use tlacheck_syntax::Sources;

use super::finding::same_view;
use super::style::{FAINT, HEADING, NOTABLE, TextStyle};
use crate::explain::place;
use crate::layout::Filled;
use crate::reason::{marks, overlap};
use crate::run_info::shown;
use crate::step::{StepName, is_long};

/// Where lines wrap if the width of the terminal is unknown.
const DEFAULT_WIDTH: usize = 120;

const INDENT: &str = "  ";
const MAX_CHANGES: usize = 60;
const MAX_CHANGE_LINES: usize = 12;

struct ChangeWriter<'a> {
    finding: &'a Finding,
    sources: &'a Sources,
    style: &'a TextStyle,
    marks: Vec<(usize, &'a Reading)>,
    lines: Vec<String>,
}

/// The trace must have a state.
pub(super) fn trace(finding: &Finding, sources: &Sources, style: &TextStyle) -> String {
    let marks = if style.terse { Vec::new() } else { marks(finding) };
    let mut writer = ChangeWriter { finding, sources, style, marks, lines: Vec::new() };
    let (states, count) = (&finding.trace.states, finding.trace.states.len());
    let origin = if states[0].action.is_none() { "initial" } else { "" };
    writer.heading("State 1:", origin, "");
    writer.state(shown(&states[0]));
    (1..count).for_each(|index| writer.step(&format!("State {}:", index + 1), index));
    if count > 1 {
        writer.heading(&format!("State {count} in full:"), "", "");
        writer.state(shown(&states[count - 1]));
    }
    match finding.trace.ending {
        Ending::Finite => {}
        Ending::Stuttering => writer.heading(&format!("State {}:", count + 1), "Stuttering", ""),
        Ending::SameView { index } => writer.lines.push(same_view(index, count - 1)),
        Ending::BackTo { index, .. } => writer.step(&format!("Back to state {}:", index + 1), count),
    }
    writer.lines.join("\n") + "\n"
}

impl ChangeWriter<'_> {
    fn width(&self) -> usize {
        self.style.line_width.or(self.style.columns).unwrap_or(DEFAULT_WIDTH).saturating_sub(INDENT.len())
    }

    fn heading(&mut self, title: &str, action: &str, remark: &str) {
        let mut line = self.style.paint(HEADING, format!("{title} {action}").trim_end());
        if !remark.is_empty() {
            line += &format!("  {}", self.style.paint(FAINT, remark));
        }
        self.lines.push(line);
    }

    fn indented(&mut self, text: &str) {
        self.lines.extend(text.lines().map(|line| format!("{INDENT}{line}")));
    }

    fn state(&mut self, state: &Bindings) {
        for (name, value) in state {
            self.parts(&[Path::whole(name)], value);
        }
    }

    /// Writes the value that all of `paths` have. A long function gets a line for each of its values.
    fn parts(&mut self, paths: &[Path], value: &Datum) {
        let subject: String = paths.iter().map(|path| format!("{path} = ")).collect();
        let whole = Filled::new(self.width(), usize::MAX).text(&subject).value(value).finish();
        let entries = value.entries().filter(|entries| {
            let is_table =
                entries.iter().all(|(key, _)| !is_long(key)) && entries.iter().any(|it| is_long(it.1));
            let is_inner_record = matches!(value, Datum::Record(_)) && !paths[0].keys.is_empty();
            whole.contains('\n') && paths.len() == 1 && is_table && !is_inner_record
        });
        let Some(entries) = entries else { return self.indented(&whole) };
        let most = (self.width() / 2 / (subject.len() + 4)).max(1);
        for equal in entries.chunk_by(|a, b| a.1 == b.1).flat_map(|equal| equal.chunks(most)) {
            let paths: Vec<Path> = equal.iter().map(|(key, _)| paths[0].child(key.clone())).collect();
            self.parts(&paths, equal[0].1);
        }
    }

    fn step(&mut self, title: &str, index: usize) {
        let trace = &self.finding.trace;
        let Some((label, to)) = trace.step(index) else { return };
        let name = StepName::in_trace(self.finding, index);
        let name = name.unwrap_or(StepName { call: String::new(), values: Bindings::new() });
        let (long, short): (Vec<_>, Vec<_>) = name.values.iter().partition(|(_, value)| is_long(value));
        let short: Vec<String> = short.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let with = if short.is_empty() { String::new() } else { format!(" with {}", short.join(", ")) };

        let inner = self.finding.step(index).filter(|step| step.actions.len() > 1).map(|step| step.action());
        let mut remarks = Vec::new();
        if let Some((_, outer)) = inner.zip(label).filter(|(inner, outer)| inner.name != outer.name) {
            remarks.push(format!("in {}", outer.name));
        }
        remarks.extend(inner.or(label).map(|action| place(action.span, self.sources)));
        if matches!(trace.ending, Ending::BackTo { index: start, .. } if start == index) {
            remarks.push("the loop starts in this state".to_owned());
        }
        self.heading(title, &format!("{}{with}", name.call), &remarks.join(", "));
        for (name, value) in long {
            self.indented(&self.line().text(&format!("with {name} = ")).value(value).finish());
        }
        self.changes(index, &differences(shown(&trace.states[index - 1]), shown(to)), &name);
    }

    fn line(&self) -> Filled {
        Filled::new(self.width(), MAX_CHANGE_LINES)
    }

    fn changes(&mut self, index: usize, changes: &[Change], step: &StepName) {
        for (position, change) in changes.iter().enumerate().take(MAX_CHANGES) {
            // A message that moves from one variable to another is written once.
            let earlier = |value: &Datum| {
                let moved = |it: &&Change| is_long(value) && content(it) == Some(value);
                let source = changes[..position].iter().find(moved)?;
                let verb = if matches!(source.kind, ChangeKind::Added(_)) { "gained" } else { "lost" };
                let is_only = changes.iter().filter(|it| it.path == source.path).count() == 1;
                is_only.then(|| format!("(what {} {verb})", source.path))
            };
            let name = |value: &Datum| step.name_of(value).map(str::to_owned).or_else(|| earlier(value));
            let mut text = self.line().change(change, &name).finish();
            if self.marks.iter().any(|&(written, reading)| written == index && writes(change, reading)) {
                text += &format!("  {}", self.style.paint(NOTABLE, "<- read by the invariant"));
            }
            self.indented(&text);
        }
        match changes.len() {
            0 => self.indented("(no change)"),
            count if count > MAX_CHANGES => self.indented(&format!("... and {} more", count - MAX_CHANGES)),
            _ => {}
        }
    }
}

fn content(change: &Change) -> Option<&Datum> {
    match &change.kind {
        ChangeKind::Added(member) | ChangeKind::Removed(member) => Some(member.content()),
        ChangeKind::Replaced { .. } => None,
    }
}

fn writes(change: &Change, reading: &Reading) -> bool {
    let is_other_member = reading.extent != Extent::Whole
        && change.path.is_within(&reading.path)
        && content(change).is_some_and(|content| *content != reading.value);
    overlap(&change.path, &reading.path) && !is_other_member
}
