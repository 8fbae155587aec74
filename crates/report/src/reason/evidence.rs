//! Values, changes and pieces of source, as parts of a reason.

use tlacheck_eval::{Bindings, Change, ChangeKind, Datum, Extent, Member, Reading};
use tlacheck_syntax::{Sources, Span};

use crate::layout::{Filled, LINE_WIDTH};

/// How many lines one value may take.
const MAX_VALUE_LINES: usize = 8;

const MAX_SNIPPET_LENGTH: usize = 100;

/// The source at `span`, on one line.
pub(super) fn snippet(span: Span, sources: &Sources) -> String {
    let lines = sources.text(span).lines().map(|line| line.split("\\*").next().unwrap_or(line));
    let text = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(MAX_SNIPPET_LENGTH) {
        Some((end, _)) => format!("{} ...", text[..end].trim_end()),
        None => text,
    }
}

pub(super) fn line() -> Filled {
    Filled::new(LINE_WIDTH + 20, MAX_VALUE_LINES)
}

pub(super) fn assignment(name: &str, value: &Datum) -> String {
    line().text(name).text(" = ").value(value).finish()
}

pub(super) fn assignments(bindings: &Bindings) -> String {
    bindings.iter().map(|(name, value)| assignment(name, value)).collect::<Vec<_>>().join(", ")
}

pub(super) fn reading(Reading { path, is_next, value, extent }: &Reading) -> String {
    let mut path = path.clone();
    path.variable.extend(is_next.then_some('\''));
    let subject = match extent {
        Extent::Whole => format!("{path} = "),
        Extent::Element => format!("{path} has "),
        Extent::Key => format!("DOMAIN {path} has "),
    };
    line().text(&subject).value(value).finish()
}

pub(super) fn change(change: &Change) -> String {
    line().change(change, &|_| None).finish()
}

/// The change is from the value that an action asks for to the actual one.
pub(super) fn mismatch(Change { path, kind }: &Change) -> String {
    let subject = line().text(&path.to_string());
    let member = |line: Filled, member: &Member| match member {
        Member::Element(value) | Member::Item { value, .. } => line.value(value),
        Member::Entry { key, value } => line.value(key).text(" :> ").value(value),
    };
    match kind {
        ChangeKind::Replaced { old, new } => {
            subject.text(" is ").value(new).text(", and should be ").value(old)
        }
        ChangeKind::Added(extra) => member(subject.text(" should not have "), extra),
        ChangeKind::Removed(missing) => member(subject.text(" lacks "), missing),
    }
    .finish()
}
