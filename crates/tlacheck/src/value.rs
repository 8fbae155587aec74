//! The values of variables.

use std::fmt;

use tlacheck_eval::{Bindings, Datum};

/// A TLA+ value in a [`State`](crate::State). It displays as TLA+ text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value<'a>(&'a Datum);

impl<'a> Value<'a> {
    pub(crate) fn new(datum: &'a Datum) -> Self {
        Value(datum)
    }

    /// The truth of a Boolean.
    pub fn as_bool(self) -> Option<bool> {
        if let Datum::Boolean(truth) = self.0 { Some(*truth) } else { None }
    }

    /// The number of an integer.
    pub fn as_integer(self) -> Option<i64> {
        if let Datum::Integer(number) = self.0 { Some(*number) } else { None }
    }

    /// The text of a string, or the name of a model value.
    pub fn as_str(self) -> Option<&'a str> {
        if let Datum::String(text) | Datum::ModelValue(text) = self.0 { Some(text) } else { None }
    }

    /// The elements of a finite set or of a sequence.
    pub fn elements(self) -> Option<impl Iterator<Item = Value<'a>>> {
        if let Datum::Set(all) | Datum::Tuple(all) = self.0 { Some(all.iter().map(Value)) } else { None }
    }

    /// The fields of a record, which is any function on strings.
    pub fn fields(self) -> Option<impl Iterator<Item = (&'a str, Value<'a>)>> {
        let Datum::Record(fields) = self.0 else { return None };
        Some(fields.iter().map(|(name, value)| (name.as_str(), Value(value))))
    }

    /// The arguments and results of a finite function that is neither a sequence nor a record.
    pub fn pairs(self) -> Option<impl Iterator<Item = (Value<'a>, Value<'a>)>> {
        let Datum::Function(pairs) = self.0 else { return None };
        Some(pairs.iter().map(|(key, value)| (Value(key), Value(value))))
    }
}

pub(crate) fn named_values(bindings: &Bindings) -> impl Iterator<Item = (&str, Value<'_>)> {
    bindings.iter().map(|(name, value)| (name.as_str(), Value(value)))
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
