//! The type, in Apalache's sense, of all the values that occur at one place in a trace.
//!
//! TLA+ has one kind of function, and ITF has four. The type chooses one for the whole trace.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::{Value, json};
use tlacheck_eval::Datum;

use crate::encode::Encoding;
use crate::layout::is_name;

/// Each field tells of the values of one kind. With several kinds there is no type.
#[derive(Debug, Default)]
pub(super) struct Type {
    booleans: bool,
    integers: bool,
    strings: bool,
    /// The type of the elements.
    sets: Option<Box<Type>>,
    functions: Option<Box<FunctionType>>,
}

#[derive(Debug)]
enum FunctionType {
    Sequence(Type),
    Tuple(Vec<Type>),
    /// Every field that some record has.
    Record(BTreeMap<String, Type>),
    Map(Type, Type),
}

impl Type {
    pub(super) fn of<'a>(values: impl IntoIterator<Item = &'a Datum>) -> Type {
        let (mut found, mut elements, mut functions) = (Type::default(), None, Vec::new());
        for value in values {
            match value {
                Datum::Boolean(_) => found.booleans = true,
                Datum::Integer(_) => found.integers = true,
                Datum::String(_) | Datum::ModelValue(_) => found.strings = true,
                Datum::Set(more) => elements.get_or_insert_with(Vec::new).extend(more),
                Datum::Tuple(_) | Datum::Record(_) | Datum::Function(_) => functions.push(value),
                Datum::Symbolic(_) => {}
            }
        }
        found.sets = elements.map(|elements| Box::new(Type::of(elements)));
        found.functions = (!functions.is_empty()).then(|| Box::new(FunctionType::of(&functions)));
        found
    }

    /// Whether the values have one type, at every depth.
    pub(super) fn is_uniform(&self) -> bool {
        let kinds =
            [self.booleans, self.integers, self.strings, self.sets.is_some(), self.functions.is_some()];
        kinds.into_iter().filter(|&occurs| occurs).count() <= 1
            && self.sets.as_deref().is_none_or(Type::is_uniform)
            && self.functions.as_deref().is_none_or(FunctionType::is_uniform)
    }

    /// `value` is one of those that the type was made of.
    pub(super) fn encode(&self, value: &Datum) -> Value {
        match (value, &self.sets, &self.functions) {
            (Datum::Set(elements), Some(of), _) => {
                json!({ "#set": Value::from_iter(elements.iter().map(|element| of.encode(element))) })
            }
            (Datum::Tuple(_) | Datum::Record(_) | Datum::Function(_), _, Some(of)) => of.encode(value),
            _ => Encoding::Itf.value(value),
        }
    }
}

impl FunctionType {
    fn of(functions: &[&Datum]) -> FunctionType {
        let tuples = functions.iter().filter_map(|function| match function {
            Datum::Tuple(elements) => Some(elements.as_slice()),
            _ => None,
        });
        let tuples = Vec::from_iter(tuples);
        if tuples.len() == functions.len() {
            return FunctionType::of_tuples(&tuples);
        }
        let records = functions.iter().filter_map(|function| match function {
            Datum::Record(fields) if fields.iter().all(|(name, _)| is_name(name)) => Some(fields),
            _ => None,
        });
        let records = Vec::from_iter(records);
        let empty = tuples.iter().filter(|elements| elements.is_empty()).count();
        let values = || functions.iter().flat_map(|function| values(function));
        // A function on strings that is empty at times is a table, if its values are alike.
        if records.len() + empty == functions.len() && (empty == 0 || !is_one_kind(values())) {
            let mut fields = BTreeMap::<&String, Vec<&Datum>>::new();
            records
                .into_iter()
                .flatten()
                .for_each(|(name, value)| fields.entry(name).or_default().push(value));
            let typed = fields.into_iter().map(|(name, values)| (name.clone(), Type::of(values)));
            return FunctionType::Record(typed.collect());
        }
        let keys = Vec::from_iter(functions.iter().flat_map(|function| keys(function)));
        FunctionType::Map(Type::of(&keys), Type::of(values()))
    }

    fn of_tuples(tuples: &[&[Datum]]) -> FunctionType {
        let (length, elements) = (tuples[0].len(), || tuples.iter().copied().flatten());
        let sequence = || FunctionType::Sequence(Type::of(elements()));
        if length < 2 || tuples.iter().any(|tuple| tuple.len() != length) {
            return sequence();
        }
        let column = |index: usize| Type::of(tuples.iter().map(|tuple| &tuple[index]));
        let alike = is_one_kind(elements()).then(sequence).filter(FunctionType::is_uniform);
        alike.unwrap_or_else(|| FunctionType::Tuple((0..length).map(column).collect()))
    }

    fn is_uniform(&self) -> bool {
        match self {
            FunctionType::Sequence(element) => element.is_uniform(),
            FunctionType::Tuple(parts) => parts.iter().all(Type::is_uniform),
            FunctionType::Record(fields) => fields.values().all(Type::is_uniform),
            FunctionType::Map(key, value) => key.is_uniform() && value.is_uniform(),
        }
    }

    fn encode(&self, function: &Datum) -> Value {
        let values = values(function).into_iter();
        match self {
            FunctionType::Sequence(element) => values.map(|value| element.encode(value)).collect(),
            FunctionType::Tuple(parts) => {
                json!({ "#tup": Value::from_iter(parts.iter().zip(values).map(|(of, value)| of.encode(value))) })
            }
            FunctionType::Record(types) => {
                let fields = if let Datum::Record(fields) = function { &fields[..] } else { &[] };
                let encoded = fields.iter().map(|(name, value)| (name.clone(), types[name].encode(value)));
                Value::Object(encoded.collect())
            }
            FunctionType::Map(of_key, of_value) => {
                let pair = |(key, value)| json!([of_key.encode(&key), of_value.encode(value)]);
                json!({ "#map": Value::from_iter(keys(function).into_iter().zip(values).map(pair)) })
            }
        }
    }
}

/// A quick look at the outermost level.
fn is_one_kind<'a>(values: impl Iterator<Item = &'a Datum>) -> bool {
    let mut kinds = values.map(|value| match value {
        Datum::Boolean(_) => "Bool",
        Datum::Integer(_) => "Int",
        Datum::String(_) | Datum::ModelValue(_) => "Str",
        Datum::Set(_) | Datum::Symbolic(_) => "Set",
        Datum::Tuple(_) | Datum::Record(_) | Datum::Function(_) => "->",
    });
    kinds.next().is_none_or(|first| kinds.all(|kind| kind == first))
}

fn keys(function: &Datum) -> Vec<Datum> {
    match function {
        Datum::Tuple(elements) => (1..=elements.len() as i64).map(Datum::Integer).collect(),
        Datum::Record(fields) => fields.iter().map(|(name, _)| Datum::String(name.clone())).collect(),
        Datum::Function(pairs) => pairs.iter().map(|(key, _)| key.clone()).collect(),
        _ => Vec::new(),
    }
}

fn values(function: &Datum) -> Vec<&Datum> {
    match function {
        Datum::Tuple(elements) => elements.iter().collect(),
        Datum::Record(fields) => fields.iter().map(|(_, value)| value).collect(),
        Datum::Function(pairs) => pairs.iter().map(|(_, value)| value).collect(),
        _ => Vec::new(),
    }
}

/// For a uniform type. Where no value occurs, as inside a set that is always empty, it has a variable.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type { booleans: true, .. } => f.write_str("Bool"),
            Type { integers: true, .. } => f.write_str("Int"),
            Type { strings: true, .. } => f.write_str("Str"),
            Type { sets: Some(element), .. } => write!(f, "Set({element})"),
            Type { functions: Some(function), .. } => match &**function {
                FunctionType::Sequence(element) => write!(f, "Seq({element})"),
                FunctionType::Tuple(parts) => {
                    write!(f, "<<{}>>", Vec::from_iter(parts.iter().map(Type::to_string)).join(", "))
                }
                FunctionType::Record(fields) => {
                    let fields = fields.iter().map(|(name, of)| format!("{name}: {of}"));
                    write!(f, "{{ {} }}", Vec::from_iter(fields).join(", "))
                }
                FunctionType::Map(key, value) => write!(f, "({key} -> {value})"),
            },
            _ => f.write_str("a"),
        }
    }
}
