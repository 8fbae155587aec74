//! What differs between two states, part by part.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::datum::is_field_name;
use crate::{Bindings, Datum};

/// A variable, or a part of one. It displays as TLA+, such as `log[n1][2].term`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub variable: String,
    pub keys: Vec<Datum>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub path: Path,
    pub kind: ChangeKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    Replaced { old: Datum, new: Datum },
    Added(Member),
    Removed(Member),
}

/// What a set, a sequence or a function has gained or lost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Member {
    Element(Datum),
    /// The index counts from 1, in the sequence that has the item.
    Item {
        index: usize,
        value: Datum,
    },
    Entry {
        key: Datum,
        value: Datum,
    },
}

impl Member {
    /// What a set, a queue or a bag holds.
    pub fn content(&self) -> &Datum {
        match self {
            Member::Element(content)
            | Member::Item { value: content, .. }
            | Member::Entry { key: content, .. } => content,
        }
    }
}

impl Path {
    pub fn whole(variable: &str) -> Path {
        Path { variable: variable.to_owned(), keys: Vec::new() }
    }

    pub fn child(&self, key: Datum) -> Path {
        Path { variable: self.variable.clone(), keys: self.keys.iter().cloned().chain([key]).collect() }
    }

    /// Whether it is `other` or a part of that.
    pub fn is_within(&self, other: &Path) -> bool {
        self.variable == other.variable && self.keys.starts_with(&other.keys)
    }

    pub fn value_in<'a>(&self, state: &'a Bindings) -> Option<&'a Datum> {
        let (_, whole) = state.iter().find(|(name, _)| *name == self.variable)?;
        self.keys.iter().try_fold(whole, Datum::at)
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.variable)?;
        self.keys.iter().try_for_each(|key| match key {
            Datum::String(field) if is_field_name(field) => write!(f, ".{field}"),
            key => write!(f, "[{key}]"),
        })
    }
}

impl Datum {
    /// `self[key]`
    pub fn at(&self, key: &Datum) -> Option<&Datum> {
        match (self, key) {
            (Datum::Tuple(items), Datum::Integer(index)) => {
                items.get(usize::try_from(*index).ok()?.checked_sub(1)?)
            }
            (Datum::Record(fields), Datum::String(name)) => {
                fields.iter().find(|field| field.0 == *name).map(|field| &field.1)
            }
            (Datum::Function(pairs), _) => pairs.iter().find(|pair| pair.0 == *key).map(|pair| &pair.1),
            _ => None,
        }
    }

    /// The keys and values of any kind of function.
    pub fn entries(&self) -> Option<Vec<(Datum, &Datum)>> {
        Some(match self {
            Datum::Tuple(items) => (1..).map(Datum::Integer).zip(items).collect(),
            Datum::Record(fields) => {
                fields.iter().map(|(name, value)| (Datum::String(name.clone()), value)).collect()
            }
            Datum::Function(pairs) => pairs.iter().map(|(key, value)| (key.clone(), value)).collect(),
            _ => return None,
        })
    }
}

/// The smallest parts in which `after` differs from `before`, in the order of the variables. A name
/// that only one of them has, as may happen with an `ALIAS`, is left out.
pub fn differences(before: &Bindings, after: &Bindings) -> Vec<Change> {
    let mut changes = Vec::new();
    for (name, new) in after {
        let path = Path::whole(name);
        if let Some(old) = path.value_in(before) {
            compare(&path, old, new, &mut changes);
        }
    }
    changes
}

/// Appends the changes from `old` to `new`, which are values at `path`.
pub(crate) fn compare(path: &Path, old: &Datum, new: &Datum, changes: &mut Vec<Change>) {
    let change = |kind: ChangeKind| Change { path: path.clone(), kind };
    match (old, new) {
        _ if old == new => {}
        (Datum::Set(old), Datum::Set(new)) => {
            changes.extend(elements_outside(old, new).map(ChangeKind::Removed).map(change));
            changes.extend(elements_outside(new, old).map(ChangeKind::Added).map(change));
        }
        (Datum::Tuple(old), Datum::Tuple(new)) if old.len() != new.len() => {
            changes.extend(sequence_edits(old, new).map(change));
        }
        (Datum::Tuple(old), Datum::Tuple(new)) if has_moved_up(old, new) => {
            let last = Member::Item { index: new.len(), value: new[new.len() - 1].clone() };
            changes.push(change(ChangeKind::Removed(Member::Item { index: 1, value: old[0].clone() })));
            changes.push(change(ChangeKind::Added(last)));
        }
        _ => match old.entries().zip(new.entries()).filter(|_| !are_unlike_records(old, new)) {
            Some((old, new)) => compare_entries(path, &old, &new, changes),
            None => changes.push(change(ChangeKind::Replaced { old: old.clone(), new: new.clone() })),
        },
    }
}

fn elements_outside<'a>(set: &'a [Datum], other: &'a [Datum]) -> impl Iterator<Item = Member> {
    let other: FxHashSet<&Datum> = other.iter().collect();
    set.iter().filter(move |element| !other.contains(element)).cloned().map(Member::Element)
}

/// Each has a field that the other lacks, so one has taken the other's place.
fn are_unlike_records(a: &Datum, b: &Datum) -> bool {
    let (Datum::Record(a), Datum::Record(b)) = (a, b) else { return false };
    let has_more = |a: &Bindings, b: &Bindings| {
        let names: FxHashSet<&String> = b.iter().map(|field| &field.0).collect();
        a.iter().any(|field| !names.contains(&field.0))
    };
    has_more(a, b) && has_more(b, a)
}

/// Whether a queue has lost its head and gained an item. Two atoms that change may as well belong to
/// two processes, in a function on `1..n`.
fn has_moved_up(old: &[Datum], new: &[Datum]) -> bool {
    let changed = old.iter().zip(new).filter(|(a, b)| a != b).count();
    let least = if matches!(old.first(), Some(Datum::Record(_) | Datum::Tuple(_))) { 2 } else { 3 };
    changed >= least && old[1..] == new[..new.len() - 1]
}

/// What lies between the start and the end that two sequences share.
fn sequence_edits<'a>(old: &'a [Datum], new: &'a [Datum]) -> impl Iterator<Item = ChangeKind> {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let middle = move |items: &'a [Datum]| {
        (start..items.len() - end).map(move |at| Member::Item { index: at + 1, value: items[at].clone() })
    };
    middle(old).map(ChangeKind::Removed).chain(middle(new).map(ChangeKind::Added))
}

fn compare_entries(path: &Path, old: &[(Datum, &Datum)], new: &[(Datum, &Datum)], changes: &mut Vec<Change>) {
    let entry = |key: &Datum, value: &Datum| Member::Entry { key: key.clone(), value: value.clone() };
    let new_keys: FxHashSet<&Datum> = new.iter().map(|(key, _)| key).collect();
    for (key, value) in old.iter().filter(|(key, _)| !new_keys.contains(key)) {
        changes.push(Change { path: path.clone(), kind: ChangeKind::Removed(entry(key, value)) });
    }
    let old: FxHashMap<&Datum, &Datum> = old.iter().map(|(key, value)| (key, *value)).collect();
    for (key, value) in new {
        match old.get(key) {
            Some(before) if before == value => {}
            Some(before) => compare(&path.child(key.clone()), before, value, changes),
            None => changes.push(Change { path: path.clone(), kind: ChangeKind::Added(entry(key, value)) }),
        }
    }
}

/// On one line, such as `count[2]: 0 -> 1` or `queue: + "a"`.
impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, member) = match &self.kind {
            ChangeKind::Replaced { old, new } => return write!(f, "{}: {old} -> {new}", self.path),
            ChangeKind::Added(member) => ('+', member),
            ChangeKind::Removed(member) => ('-', member),
        };
        match member {
            Member::Element(value) | Member::Item { value, .. } => write!(f, "{}: {sign} {value}", self.path),
            Member::Entry { key, value } => write!(f, "{}: {sign} {key} :> {value}", self.path),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(numbers: &[i64]) -> Vec<Datum> {
        numbers.iter().copied().map(Datum::Integer).collect()
    }

    fn told(old: Datum, new: Datum) -> Vec<String> {
        let [old, new] = [old, new].map(|value| vec![("x".to_owned(), value)]);
        differences(&old, &new).iter().map(Change::to_string).collect()
    }

    #[test]
    fn a_change_is_told_at_the_innermost_path() {
        let value = |term: i64| {
            let entry = Datum::record([("term", Datum::Integer(term)), ("ok", Datum::Boolean(true))]);
            Datum::Function(vec![(Datum::ModelValue("n1".into()), Datum::Tuple(vec![entry]))])
        };
        assert_eq!(told(value(1), value(2)), ["x[n1][1].term: 1 -> 2"]);
        assert!(told(value(1), value(1)).is_empty());
    }

    #[test]
    fn sets_and_queues_gain_and_lose_members() {
        assert_eq!(told(Datum::Set(numbers(&[1, 2])), Datum::Set(numbers(&[2, 3]))), ["x: - 1", "x: + 3"]);
        let queue = |items: &[i64]| Datum::Tuple(numbers(items));
        assert_eq!(told(queue(&[7, 8, 9]), queue(&[8, 9])), ["x: - 7"]);
        assert_eq!(told(queue(&[7]), queue(&[7, 7])), ["x: + 7"]);
        assert_eq!(told(queue(&[6, 7, 8]), queue(&[7, 8, 9])), ["x: - 6", "x: + 9"]);
        assert_eq!(told(queue(&[7, 8]), queue(&[8, 7])), ["x[1]: 7 -> 8", "x[2]: 8 -> 7"]);
        assert_eq!(told(queue(&[7, 8]), queue(&[7, 9])), ["x[2]: 8 -> 9"]);
    }

    #[test]
    fn an_empty_bag_is_a_function_too() {
        let bag = Datum::Function(vec![(Datum::Boolean(true), Datum::Integer(1))]);
        assert_eq!(told(Datum::Tuple(Vec::new()), bag), ["x: + TRUE :> 1"]);
    }

    #[test]
    fn a_record_of_another_kind_replaces_the_old_one() {
        let record = |field: &str| Datum::record([(field, Datum::Integer(0))]);
        assert_eq!(told(record("a"), record("b")), ["x: [a |-> 0] -> [b |-> 0]"]);
    }
}
