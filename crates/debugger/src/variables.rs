//! Values as the trees that a client unfolds. The numbers of their nodes last until the run goes on.

use itertools::Itertools;
use serde::Serialize;
use tlacheck_checker::observer::Choice;
use tlacheck_eval::{Bindings, Datum};

/// One line of a tree.
#[derive(Clone)]
pub(crate) struct Entry {
    name: String,
    content: Content,
}

#[derive(Clone)]
enum Content {
    Value(Datum),
    /// With what it means for a simulation to go there.
    State(Datum, Choice),
    /// What stands in the place of a missing value.
    Remark(String),
}

impl Entry {
    pub(crate) fn value(name: impl Into<String>, value: Datum) -> Entry {
        Entry { name: name.into(), content: Content::Value(value) }
    }

    pub(crate) fn state(name: String, variables: &Bindings, choice: Choice) -> Entry {
        Entry { name, content: Content::State(Datum::Record(variables.clone()), choice) }
    }

    pub(crate) fn remark(name: impl Into<String>, remark: impl Into<String>) -> Entry {
        Entry { name: name.into(), content: Content::Remark(remark.into()) }
    }

    /// A variable that has no value yet shows a question mark.
    pub(crate) fn optional(name: String, value: Option<Datum>) -> Entry {
        Entry { name, content: value.map_or_else(|| Content::Remark("?".to_owned()), Content::Value) }
    }
}

/// The groups of values that a frame has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Context,
    State,
    Result,
    Listing,
    Trace,
    Constants,
}

pub(crate) enum Node {
    /// With the id of its frame. Its entries are worked out when they are asked for.
    Group(Group, u64),
    Value(Datum),
    State(Datum, Choice),
}

#[derive(Serialize)]
pub(crate) struct Variable {
    #[serde(flatten)]
    pub(crate) standard: dapts::Variable,
    /// VS Code offers "Go to State" for a state.
    #[serde(rename = "__vscodeVariableMenuContext", skip_serializing_if = "Option::is_none")]
    menu: Option<&'static str>,
}

#[derive(Default)]
pub(crate) struct Variables(Vec<Node>);

impl Variables {
    pub(crate) fn add(&mut self, node: Node) -> u32 {
        self.0.push(node);
        self.0.len() as u32
    }

    pub(crate) fn get(&self, reference: u32) -> Option<&Node> {
        self.0.get((reference as usize).checked_sub(1)?)
    }

    pub(crate) fn describe(&mut self, entry: Entry) -> Variable {
        let menu = matches!(entry.content, Content::State(..)).then_some("state");
        let (value, kind, indexed_variables) = match &entry.content {
            Content::Value(value) => (value.to_string(), Some(kind(value)), element_count(value)),
            Content::State(value, _) => (value.to_string(), Some("state"), None),
            Content::Remark(remark) => (remark.clone(), None, None),
        };
        let variables_reference = match entry.content {
            Content::State(value, choice) => self.add(Node::State(value, choice)),
            Content::Value(value) if parts(&value).next().is_some() => self.add(Node::Value(value)),
            Content::Value(_) | Content::Remark(_) => 0,
        };
        let standard = dapts::Variable {
            name: entry.name,
            value,
            ty: kind.map(str::to_owned),
            variables_reference,
            indexed_variables,
            named_variables: None,
            evaluate_name: None,
            presentation_hint: None,
            memory_reference: None,
            declaration_location_reference: None,
            value_location_reference: None,
        };
        Variable { standard, menu }
    }
}

/// The elements of a set or a sequence, or the pairs of a function.
pub(crate) fn parts(value: &Datum) -> Box<dyn Iterator<Item = Entry> + '_> {
    match value {
        Datum::Set(elements) | Datum::Tuple(elements) => Box::new(
            elements
                .iter()
                .zip(1..)
                .map(|(element, number): (_, u64)| Entry::value(number.to_string(), element.clone())),
        ),
        Datum::Record(fields) => {
            Box::new(fields.iter().map(|(name, value)| Entry::value(name, value.clone())))
        }
        Datum::Function(pairs) => {
            Box::new(pairs.iter().map(|(key, value)| Entry::value(key.to_string(), value.clone())))
        }
        _ => Box::new(std::iter::empty()),
    }
}

/// A client that knows it asks for the elements a page at a time.
pub(crate) fn element_count(value: &Datum) -> Option<u32> {
    match value {
        Datum::Set(elements) | Datum::Tuple(elements) => Some(elements.len() as u32),
        _ => None,
    }
}

fn kind(value: &Datum) -> &'static str {
    match value {
        Datum::Boolean(_) => "Boolean",
        Datum::Integer(_) => "integer",
        Datum::String(_) => "string",
        Datum::ModelValue(_) => "model value",
        Datum::Set(_) => "set",
        Datum::Tuple(_) => "sequence",
        Datum::Record(_) => "record",
        Datum::Function(_) => "function",
        Datum::Symbolic(_) => "unlisted value",
    }
}

/// A piece of source text as a name: on one line, and not too long.
pub(crate) fn abridged(text: &str) -> String {
    const MAX_CHARACTERS: usize = 60;
    let line = text.split_whitespace().join(" ");
    match line.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{} ...", &line[..end]),
        None => line,
    }
}
