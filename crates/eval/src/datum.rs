//! Values as owned trees, for traces and reports. They outlive any table of values.

use std::fmt::{self, Write};

use bincode::{Decode, Encode};

/// Names with their values: the variables of a state, or the bound variables at some place.
pub type Bindings = Vec<(String, Datum)>;

/// A value in normal form. Elements, fields and keys are in the order of values.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Encode, Decode)]
pub enum Datum {
    Boolean(bool),
    Integer(i64),
    String(String),
    ModelValue(String),
    Set(Vec<Datum>),
    /// A function on `1..n`, the empty function included.
    Tuple(Vec<Datum>),
    /// A function on strings.
    Record(Bindings),
    Function(Vec<(Datum, Datum)>),
    /// A set or function that cannot be listed, as TLA+ text, such as `Seq(Nat)`.
    Symbolic(String),
}

impl Datum {
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Datum)>) -> Datum {
        Datum::Record(fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
    }
}

/// TLA+ text on one line, which evaluates to the value again.
impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use itertools::Itertools;
        match self {
            Datum::Boolean(truth) => f.write_str(if *truth { "TRUE" } else { "FALSE" }),
            Datum::Integer(number) => write!(f, "{number}"),
            Datum::String(text) => write_quoted(f, text),
            Datum::ModelValue(text) | Datum::Symbolic(text) => f.write_str(text),
            Datum::Set(elements) => write!(f, "{{{}}}", elements.iter().format(", ")),
            Datum::Tuple(elements) => write!(f, "<<{}>>", elements.iter().format(", ")),
            Datum::Record(fields) if fields.iter().all(|(name, _)| is_field_name(name)) => {
                let fields = fields.iter().format_with(", ", |(k, v), put| put(&format_args!("{k} |-> {v}")));
                write!(f, "[{fields}]")
            }
            Datum::Record(fields) => {
                let pairs = fields.iter().map(|(name, value)| (Datum::String(name.clone()), value.clone()));
                Datum::Function(pairs.collect()).fmt(f)
            }
            Datum::Function(pairs) => {
                let pairs = pairs.iter().format_with(" @@ ", |(k, v), put| put(&format_args!("{k} :> {v}")));
                write!(f, "({pairs})")
            }
        }
    }
}

pub fn is_field_name(name: &str) -> bool {
    name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.chars().any(|c| c.is_ascii_alphabetic())
}

fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' => f.write_str("\\\"")?,
            '\\' => f.write_str("\\\\")?,
            '\n' => f.write_str("\\n")?,
            '\r' => f.write_str("\\r")?,
            '\t' => f.write_str("\\t")?,
            '\x0c' => f.write_str("\\f")?,
            other => f.write_char(other)?,
        }
    }
    f.write_char('"')
}
