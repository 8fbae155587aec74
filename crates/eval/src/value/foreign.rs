//! Stand-ins for what a JSON file can hold and TLA+ cannot: `null`, and integers past 64 bits.
//!
//! A stand-in is a model value with a type of its own. It can be carried around and compared with
//! its like, and any other use is an error.

use super::{Heap, Tag, Value};

/// No identifier starts with this.
pub(super) const PREFIX: &str = "json:";

impl Heap {
    pub(crate) fn foreign(&mut self, json: &str) -> Value {
        self.model_value(&[PREFIX, json].concat())
    }

    /// The JSON text of a stand-in.
    pub(crate) fn foreign_text(&self, value: Value) -> Option<&str> {
        value.is(Tag::ModelValue).then(|| self.atoms.text(value.index()).strip_prefix(PREFIX))?
    }

    /// Where a stand-in was first read.
    pub(crate) fn origin(&self, value: Value) -> Option<&str> {
        self.atoms.origins.get(&value.index()).map(String::as_str)
    }

    pub(crate) fn set_origin(&mut self, value: Value, place: String) {
        self.atoms.origins.insert(value.index(), place);
    }

    pub(super) fn describe_foreign(&self, value: Value) -> Option<String> {
        let what = match self.foreign_text(value)? {
            "null" => "JSON's null, which has no value in TLA+".to_owned(),
            digits if digits.contains('.') => format!("the number {digits:.60}, which is no integer"),
            digits => format!("the number {digits:.60}, which does not fit in 64 bits"),
        };
        Some(self.origin(value).map_or(what.clone(), |place| format!("{what} (first read in {place})")))
    }
}
