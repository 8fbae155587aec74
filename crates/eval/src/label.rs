//! The names of actions.

use std::fmt;

use bincode::{Decode, Encode};
use itertools::Itertools;
use tlacheck_syntax::{Sources, Span};

use crate::{Bindings, Datum};

/// One disjunct of the next-state relation, with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct ActionLabel {
    pub name: String,
    pub arguments: Bindings,
    /// The action's expression.
    pub span: Span,
    /// The name in the definition that holds it.
    pub declaration: Span,
}

impl ActionLabel {
    /// The record that stands for the action in `TLCGet("action")` and in `CounterExample`.
    pub fn record(&self, sources: &Sources) -> Datum {
        let mut fields = vec![
            ("name", Datum::String(self.name.clone())),
            ("location", location_record(sources, self.span)),
        ];
        if !self.arguments.is_empty() {
            let names = self.arguments.iter().map(|(name, _)| Datum::String(name.clone()));
            fields.push(("context", Datum::Record(self.arguments.clone())));
            fields.push(("parameters", Datum::Tuple(names.collect())));
        }
        Datum::record(fields)
    }
}

pub(crate) fn location_record(sources: &Sources, span: Span) -> Datum {
    let location = sources.location(span);
    let number = |number: u32| Datum::Integer(number.into());
    Datum::record([
        ("beginLine", number(location.first.line)),
        ("beginColumn", number(location.first.column)),
        ("endLine", number(location.last.line)),
        ("endColumn", number(location.last.column)),
        ("module", Datum::String(location.module)),
    ])
}

/// The name and the arguments, such as `JugToJug(1, 2)`.
impl fmt::Display for ActionLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        if self.arguments.is_empty() {
            return Ok(());
        }
        write!(f, "({})", self.arguments.iter().map(|(_, value)| value).format(", "))
    }
}
