//! The values of a trace, each written once. `script/values.js` reads them.

use indexmap::IndexMap;
use serde::Serialize;
use serde_json::{Value, json};
use tlacheck_eval::{Datum, is_field_name};

/// A value is written as an edit of an earlier one if that saves this many parts. So a log that
/// grows by one entry in each step does not make the page grow with the square of their number.
const MIN_KEPT_PARTS: usize = 8;

/// Equal values have the same id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(super) struct ValueId(u32);

#[derive(PartialEq, Eq, Hash)]
struct Node {
    kind: &'static str,
    /// Empty for a value with parts.
    text: String,
    /// The elements or items, or the keys and values in turn.
    parts: Vec<ValueId>,
}

/// A part of a value. The name of a field is a string.
#[derive(Clone, Copy, PartialEq)]
enum Part<'a> {
    Field(&'a str),
    Value(&'a Datum),
}

/// Each value, with the one that was at its place a state earlier.
#[derive(Default)]
pub(super) struct ValueTable(IndexMap<Node, Option<ValueId>>);

impl ValueTable {
    pub(super) fn add(&mut self, value: &Datum) -> ValueId {
        self.add_after(value, None)
    }

    /// As [`ValueTable::add`], but quick for the parts that `value` shares with an `earlier` one.
    pub(super) fn add_after(&mut self, value: &Datum, earlier: Option<(&Datum, ValueId)>) -> ValueId {
        if let Some((_, id)) = earlier.filter(|(old, _)| *old == value) {
            return id;
        }
        let Some(own) = parts(value) else {
            return self.insert(Node { kind: kind(value), text: value.to_string(), parts: Vec::new() }, None);
        };
        let old_parts = earlier.and_then(|(old, _)| parts(old)).unwrap_or_default();
        let old_ids = earlier.map(|(_, id)| self.node(id).parts.clone()).unwrap_or_default();
        let old = |index: usize| Some((*old_parts.get(index)?, old_ids[index]));
        let ids = own.iter().enumerate().map(|(index, &part)| {
            let from_end = (index + old_parts.len()).checked_sub(own.len()).and_then(old);
            match ([old(index), from_end].into_iter().flatten().find(|same| same.0 == part), part, old(index))
            {
                (Some((_, id)), ..) => id,
                (_, Part::Field(name), _) => self.add(&Datum::String(name.to_owned())),
                (_, Part::Value(value), Some((Part::Value(old), id))) => {
                    self.add_after(value, Some((old, id)))
                }
                (_, Part::Value(value), _) => self.add(value),
            }
        });
        let node = Node { kind: kind(value), text: String::new(), parts: ids.collect() };
        self.insert(node, earlier.map(|(_, id)| id))
    }

    /// How the script names the member that has this key, or that is this element.
    pub(super) fn segment(&mut self, key: &Datum) -> String {
        match key {
            Datum::Integer(number) => number.to_string(),
            _ => format!("#{}", self.add(key).0),
        }
    }

    fn insert(&mut self, node: Node, earlier: Option<ValueId>) -> ValueId {
        let entry = self.0.entry(node);
        let id = ValueId(entry.index() as u32);
        entry.or_insert(earlier);
        id
    }

    fn node(&self, id: ValueId) -> &Node {
        self.0.get_index(id.0 as usize).expect("an id comes from this table").0
    }

    pub(super) fn to_json(&self) -> Value {
        self.0.iter().map(|(node, earlier)| self.encode(node, *earlier)).collect()
    }

    fn encode(&self, Node { kind, text, parts }: &Node, earlier: Option<ValueId>) -> Value {
        if !text.is_empty() {
            return json!({ "kind": kind, "text": text });
        }
        let old = earlier.map_or(&[][..], |id| &self.node(id).parts);
        let start = old.iter().zip(parts).take_while(|(a, b)| a == b).count();
        let end =
            old[start..].iter().rev().zip(parts[start..].iter().rev()).take_while(|(a, b)| a == b).count();
        if start + end < MIN_KEPT_PARTS {
            return json!({ "kind": kind, "parts": parts });
        }
        let edit = json!({ "base": earlier, "keptStart": start, "keptEnd": end });
        json!({ "kind": kind, "parts": parts[start..parts.len() - end], "edit": edit })
    }
}

fn kind(value: &Datum) -> &'static str {
    match value {
        Datum::Boolean(_) => "boolean",
        Datum::Integer(_) => "integer",
        Datum::String(_) => "string",
        Datum::ModelValue(_) => "model-value",
        Datum::Symbolic(_) => "symbolic",
        Datum::Set(_) => "set",
        Datum::Tuple(_) => "tuple",
        Datum::Record(fields) if fields.iter().all(|(name, _)| is_field_name(name)) => "record",
        Datum::Record(_) | Datum::Function(_) => "function",
    }
}

fn parts(value: &Datum) -> Option<Vec<Part<'_>>> {
    Some(match value {
        Datum::Set(members) | Datum::Tuple(members) => members.iter().map(Part::Value).collect(),
        Datum::Record(fields) => {
            fields.iter().flat_map(|(name, value)| [Part::Field(name), Part::Value(value)]).collect()
        }
        Datum::Function(pairs) => {
            pairs.iter().flat_map(|(key, value)| [key, value]).map(Part::Value).collect()
        }
        _ => return None,
    })
}
