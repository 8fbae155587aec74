//! Values as JSON.

use serde_json::{Map, Value, json};
use tlacheck_eval::{Bindings, Datum};

use crate::layout::is_name;

/// The largest magnitude that a reader who keeps numbers as doubles gets right.
const MAX_EXACT_INTEGER: u64 = (1 << 53) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// TLC's: sets become arrays and keys become strings, so it loses information.
    Tlc,
    /// The Informal Trace Format of Apalache and Quint.
    Itf,
    /// Ours: ITF with plain numbers where they are exact, and model values told from strings.
    Exact,
}

impl Encoding {
    pub(crate) fn bindings(self, bindings: &Bindings) -> Map<String, Value> {
        bindings.iter().map(|(name, value)| (name.clone(), self.value(value))).collect()
    }

    pub(crate) fn value(self, value: &Datum) -> Value {
        let array = |elements: &[Datum]| elements.iter().map(|element| self.value(element)).collect();
        let tagged = self != Encoding::Tlc;
        match value {
            Datum::Boolean(truth) => json!(truth),
            Datum::Integer(number) => match self {
                Encoding::Tlc => json!(number),
                Encoding::Exact if number.unsigned_abs() <= MAX_EXACT_INTEGER => json!(number),
                _ => json!({ "#bigint": number.to_string() }),
            },
            Datum::ModelValue(name) if self == Encoding::Exact => json!({ "#model": name }),
            Datum::Symbolic(text) if tagged => json!({ "#unserializable": text }),
            Datum::String(text) | Datum::ModelValue(text) | Datum::Symbolic(text) => json!(text),
            Datum::Set(elements) if tagged => json!({ "#set": Value::Array(array(elements)) }),
            Datum::Set(elements) | Datum::Tuple(elements) => Value::Array(array(elements)),
            // A field such as "#set" must not be taken for a tag.
            Datum::Record(fields) if tagged && !fields.iter().all(|(name, _)| is_name(name)) => {
                json!({ "#map": Value::from_iter(fields.iter().map(|(k, v)| json!([k, self.value(v)]))) })
            }
            Datum::Record(fields) => Value::Object(self.bindings(fields)),
            Datum::Function(pairs) if tagged => {
                json!({ "#map": Value::from_iter(pairs.iter().map(|(k, v)| json!([self.value(k), self.value(v)]))) })
            }
            Datum::Function(pairs) => {
                let key =
                    |key: &Datum| if let Datum::String(text) = key { text.clone() } else { key.to_string() };
                Value::Object(pairs.iter().map(|(k, v)| (key(k), self.value(v))).collect())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(value: Datum) -> [String; 3] {
        [Encoding::Tlc, Encoding::Itf, Encoding::Exact].map(|encoding| encoding.value(&value).to_string())
    }

    #[test]
    fn functions_sets_and_model_values() {
        let value =
            Datum::Function(vec![(Datum::ModelValue("a".into()), Datum::Set(vec![Datum::Integer(1)]))]);
        let itf = r##"{"#map":[["a",{"#set":[{"#bigint":"1"}]}]]}"##;
        assert_eq!(encoded(value), [r#"{"a":[1]}"#, itf, r##"{"#map":[[{"#model":"a"},{"#set":[1]}]]}"##]);
    }

    #[test]
    fn a_field_is_never_taken_for_a_tag() {
        let value = Datum::Record(vec![("#set".into(), Datum::Boolean(true))]);
        assert_eq!(encoded(value)[1..], [r##"{"#map":[["#set",true]]}"##; 2]);
    }

    #[test]
    fn a_large_number_keeps_its_digits() {
        assert_eq!(encoded(Datum::Integer(i64::MIN))[2], r##"{"#bigint":"-9223372036854775808"}"##);
    }
}
