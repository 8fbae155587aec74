//! Between a heap's values and owned trees or text.

use std::cell::Cell;

use itertools::Itertools;

use super::{EvalResult, Heap, SymbolicShape, Tag, Value, ValueKind};
use crate::Datum;

/// How many characters of a value a message shows.
const SHOWN_LENGTH: usize = 400;

/// An abridged value leaves out what is nested deeper than this.
const SHOWN_LEVELS: usize = 12;

impl Heap {
    pub(crate) fn datum(&self, value: Value) -> Datum {
        self.datum_within(value, &Cell::new(usize::MAX), usize::MAX)
    }

    /// The start of a value. The rest is left out once `room` parts have been converted.
    pub(crate) fn abridged(&self, value: Value, room: usize) -> Datum {
        self.datum_within(value, &Cell::new(room), SHOWN_LEVELS)
    }

    fn datum_within(&self, value: Value, room: &Cell<usize>, levels: usize) -> Datum {
        if room.replace(room.get().saturating_sub(1)) == 0 || levels == 0 {
            return Datum::Symbolic("...".to_owned());
        }
        let text = |atom: Value| self.atoms.text(atom.index()).to_owned();
        let parts = || {
            let convert = |&part: &Value| (room.get() > 0, self.datum_within(part, room, levels - 1));
            self.parts(value).iter().map(convert).take_while_inclusive(|part| part.0).map(|part| part.1)
        };
        match value.tag() {
            Tag::Boolean => Datum::Boolean(value == Value::TRUE),
            Tag::SmallInteger | Tag::LargeInteger => {
                Datum::Integer(self.as_integer(value).unwrap_or_default())
            }
            Tag::String => Datum::String(text(value)),
            Tag::ModelValue => Datum::ModelValue(text(value)),
            Tag::Set => Datum::Set(parts().collect()),
            Tag::Function if self.is_sequence(value) => Datum::Tuple(parts().collect()),
            Tag::Function if self.is_record(value) => Datum::Record(
                self.parts(self.domain(value)).iter().map(|&key| text(key)).zip(parts()).collect(),
            ),
            Tag::Function => {
                let keys = self.parts(self.domain(value)).iter();
                Datum::Function(
                    keys.map(|&key| self.datum_within(key, room, levels - 1)).zip(parts()).collect(),
                )
            }
            Tag::Symbolic => Datum::Symbolic(self.symbolic_text(value, room, levels - 1)),
            Tag::Marker => Datum::Symbolic("null".to_owned()),
        }
    }

    pub(crate) fn import(&mut self, datum: &Datum) -> EvalResult {
        match datum {
            Datum::Boolean(truth) => Ok(Value::boolean(*truth)),
            Datum::Integer(number) => self.integer(*number),
            Datum::String(text) => Ok(self.string(text)),
            Datum::ModelValue(name) => Ok(self.model_value(name)),
            Datum::Set(elements) | Datum::Tuple(elements) => {
                let elements: Vec<Value> =
                    elements.iter().map(|element| self.import(element)).try_collect()?;
                if matches!(datum, Datum::Set(_)) { self.set(elements) } else { self.tuple(elements) }
            }
            Datum::Record(fields) => {
                let pairs = fields.iter().map(|(name, value)| Ok((self.string(name), self.import(value)?)));
                let pairs = pairs.collect::<EvalResult<_>>()?;
                self.function(pairs)
            }
            Datum::Function(pairs) => {
                let pairs = pairs.iter().map(|(key, value)| Ok((self.import(key)?, self.import(value)?)));
                let pairs = pairs.collect::<EvalResult<_>>()?;
                self.function(pairs)
            }
            Datum::Symbolic(text) => Err(self.fail(format!("{text} cannot be listed."))),
        }
    }

    /// The value's text, shortened for a message.
    pub(crate) fn show(&self, value: Value) -> String {
        let text = self.abridged(value, SHOWN_LENGTH).to_string();
        match text.char_indices().nth(SHOWN_LENGTH) {
            Some((end, _)) => format!("{} ...", &text[..end]),
            None => text,
        }
    }

    /// The value's kind and text, such as `the string "a"`.
    pub(crate) fn describe(&self, value: Value) -> String {
        if let Some(description) = self.describe_foreign(value) {
            return description;
        }
        let kind = match self.kind(value) {
            ValueKind::ModelValue => "model value",
            ValueKind::Boolean => "Boolean",
            ValueKind::Integer => "integer",
            ValueKind::String => "string",
            ValueKind::Set if value.is(Tag::Symbolic) => "unlisted set",
            ValueKind::Set => "set",
            ValueKind::Function if self.is_sequence(value) => "sequence",
            ValueKind::Function if self.is_record(value) => "record",
            ValueKind::Function => "function",
        };
        format!("the {kind} {}", self.show(value))
    }

    fn symbolic_text(&self, value: Value, room: &Cell<usize>, levels: usize) -> String {
        let part = |index| self.datum_within(self.part(value, index), room, levels);
        let rest = || (1..self.len(value)).map(part);
        match self.shape(value) {
            SymbolicShape::Naturals => "Nat".to_owned(),
            SymbolicShape::Integers => "Int".to_owned(),
            SymbolicShape::Reals => "Real".to_owned(),
            SymbolicShape::Strings => "STRING".to_owned(),
            SymbolicShape::Anything => "Any".to_owned(),
            SymbolicShape::Interval => format!("{}..{}", part(0), part(1)),
            SymbolicShape::PowerSet => format!("SUBSET ({})", part(0)),
            SymbolicShape::SubsetsOfSize => format!("kSubset({}, {})", part(1), part(0)),
            SymbolicShape::Choices => part(0).to_string(),
            SymbolicShape::Sequences => format!("Seq({})", part(0)),
            SymbolicShape::Functions => format!("[{} -> {}]", part(0), part(1)),
            SymbolicShape::Product => match self.parts(self.part(value, 0)) {
                keys if keys.iter().all(|key| key.is(Tag::String)) => {
                    let fields = keys.iter().map(|key| self.atoms.text(key.index())).zip(rest());
                    format!("[{}]", fields.map(|(name, set)| format!("{name} : {set}")).join(", "))
                }
                _ => format!("({})", rest().join(" \\X ")),
            },
            SymbolicShape::Union => format!("({} \\cup {})", part(0), part(1)),
            SymbolicShape::Intersection => format!("({} \\cap {})", part(0), part(1)),
            SymbolicShape::Difference => format!("({} \\ {})", part(0), part(1)),
            SymbolicShape::UnionOfAll => format!("UNION {{{}}}", (0..self.len(value)).map(part).join(", ")),
            SymbolicShape::Filter => format!("{{x \\in {} : ...}}", part(0)),
            SymbolicShape::Lambda => format!("[x \\in {} |-> ...]", part(0)),
            SymbolicShape::Except => format!("[{} EXCEPT ![{}] = {}]", part(0), part(1), part(2)),
        }
    }
}
