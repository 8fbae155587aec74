//! Between a heap's values and owned trees or text.

use itertools::Itertools;

use super::{Heap, Kind, Outcome, Shape, Tag, Value};
use crate::Datum;

/// How many characters of a value a message shows.
const SHOWN_LENGTH: usize = 400;

impl Heap {
    pub(crate) fn datum(&self, value: Value) -> Datum {
        let parts = || self.parts(value).iter().map(|&part| self.datum(part));
        match value.tag() {
            Tag::Boolean => Datum::Boolean(value == Value::TRUE),
            Tag::SmallInteger | Tag::LargeInteger => {
                Datum::Integer(self.as_integer(value).unwrap_or_default())
            }
            Tag::String => Datum::String(self.atoms.text(value.index()).to_owned()),
            Tag::ModelValue => Datum::ModelValue(self.atoms.text(value.index()).to_owned()),
            Tag::Set => Datum::Set(parts().collect()),
            Tag::Function if self.is_sequence(value) => Datum::Tuple(parts().collect()),
            Tag::Function => match self.parts(self.domain(value)) {
                keys if keys.iter().all(|key| key.is(Tag::String)) => Datum::Record(
                    keys.iter().map(|key| self.atoms.text(key.index()).to_owned()).zip(parts()).collect(),
                ),
                keys => Datum::Function(keys.iter().map(|&key| self.datum(key)).zip(parts()).collect()),
            },
            Tag::Symbolic => Datum::Symbolic(self.symbolic_text(value)),
            Tag::Marker => Datum::Symbolic("null".to_owned()),
        }
    }

    pub(crate) fn import(&mut self, datum: &Datum) -> Outcome {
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
                let pairs = pairs.collect::<Outcome<_>>()?;
                self.function(pairs)
            }
            Datum::Function(pairs) => {
                let pairs = pairs.iter().map(|(key, value)| Ok((self.import(key)?, self.import(value)?)));
                let pairs = pairs.collect::<Outcome<_>>()?;
                self.function(pairs)
            }
            Datum::Symbolic(text) => Err(self.fail(format!("{text} cannot be listed."))),
        }
    }

    /// The value's text, shortened for a message.
    pub(crate) fn show(&self, value: Value) -> String {
        let text = self.datum(value).to_string();
        match text.char_indices().nth(SHOWN_LENGTH) {
            Some((end, _)) => format!("{} ...", &text[..end]),
            None => text,
        }
    }

    /// The value's kind and text, such as `the string "a"`.
    pub(crate) fn describe(&self, value: Value) -> String {
        let kind = match self.kind(value) {
            Kind::ModelValue => "model value",
            Kind::Boolean => "Boolean",
            Kind::Integer => "integer",
            Kind::String => "string",
            Kind::Set if value.is(Tag::Symbolic) => "unlisted set",
            Kind::Set => "set",
            Kind::Function if self.is_sequence(value) => "sequence",
            Kind::Function if matches!(self.datum(value), Datum::Record(_)) => "record",
            Kind::Function => "function",
        };
        format!("the {kind} {}", self.show(value))
    }

    fn symbolic_text(&self, value: Value) -> String {
        let part = |index| self.datum(self.part(value, index));
        let rest = || (1..self.len(value)).map(part);
        match self.shape(value) {
            Shape::Naturals => "Nat".to_owned(),
            Shape::Integers => "Int".to_owned(),
            Shape::Reals => "Real".to_owned(),
            Shape::Strings => "STRING".to_owned(),
            Shape::Anything => "Any".to_owned(),
            Shape::Interval => format!("{}..{}", part(0), part(1)),
            Shape::PowerSet => format!("SUBSET ({})", part(0)),
            Shape::Sequences => format!("Seq({})", part(0)),
            Shape::Functions => format!("[{} -> {}]", part(0), part(1)),
            Shape::Product => match self.parts(self.part(value, 0)) {
                keys if keys.iter().all(|key| key.is(Tag::String)) => {
                    let fields = keys.iter().map(|key| self.atoms.text(key.index())).zip(rest());
                    format!("[{}]", fields.map(|(name, set)| format!("{name} : {set}")).join(", "))
                }
                _ => format!("({})", rest().join(" \\X ")),
            },
            Shape::Union => format!("({} \\cup {})", part(0), part(1)),
            Shape::Intersection => format!("({} \\cap {})", part(0), part(1)),
            Shape::Difference => format!("({} \\ {})", part(0), part(1)),
            Shape::UnionOfAll => format!("UNION {{{}}}", (0..self.len(value)).map(part).join(", ")),
            Shape::Filter => format!("{{x \\in {} : ...}}", part(0)),
            Shape::Lambda => format!("[x \\in {} |-> ...]", part(0)),
            Shape::Except => format!("[{} EXCEPT ![{}] = {}]", part(0), part(1), part(2)),
        }
    }
}
