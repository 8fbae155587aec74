//! What a step changes, and what keeps growing.

use std::fmt;

use tlacheck_checker::event::GrowingPart;
use tlacheck_eval::{ChangeKind, Datum};

use crate::value::Value;

/// A change to one part of a variable. It displays as `count[2]: 0 -> 1` or `queue: + "a"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change(pub(crate) tlacheck_eval::Change);

impl Change {
    /// The variable.
    pub fn variable(&self) -> &str {
        &self.0.path.variable
    }

    /// The part of it, such as `log[n1][2].term`.
    pub fn path(&self) -> String {
        self.0.path.to_string()
    }

    /// The old and the new value, if one has replaced the other.
    pub fn replaced(&self) -> Option<(Value<'_>, Value<'_>)> {
        let ChangeKind::Replaced { old, new } = &self.0.kind else { return None };
        Some((Value::new(old), Value::new(new)))
    }

    /// The element that a set or a sequence has gained, or the key that a function has.
    pub fn added(&self) -> Option<Value<'_>> {
        self.member(|kind| matches!(kind, ChangeKind::Added(_))).map(Value::new)
    }

    /// The element or the key that it has lost.
    pub fn removed(&self) -> Option<Value<'_>> {
        self.member(|kind| matches!(kind, ChangeKind::Removed(_))).map(Value::new)
    }

    fn member(&self, is_wanted: fn(&ChangeKind) -> bool) -> Option<&Datum> {
        match &self.0.kind {
            kind @ (ChangeKind::Added(member) | ChangeKind::Removed(member)) if is_wanted(kind) => {
                Some(member.content())
            }
            _ => None,
        }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A part of the state that seems to have no bound. It displays as the command tells of it.
#[derive(Clone, Debug)]
pub struct Growth(pub(crate) GrowingPart);

impl Growth {
    /// The variable.
    pub fn variable(&self) -> &str {
        &self.0.quantity.variable
    }

    /// The part of it, such as `log[_]` or `(an element of messages).term`.
    pub fn part(&self) -> &str {
        &self.0.quantity.part
    }

    /// Whether that part is a sequence or a string whose length grows. Otherwise the part is a number.
    pub fn is_size(&self) -> bool {
        self.0.quantity.is_size
    }

    /// Some levels of the search, each with the furthest value from zero that was seen up to there.
    pub fn peaks(&self) -> &[(u64, i64)] {
        &self.0.peaks
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&tlacheck_report::growth_sentence(&self.0))
    }
}
