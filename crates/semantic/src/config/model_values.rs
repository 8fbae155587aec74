//! The order of model values, by which TLC's binary files number them.

use indexmap::IndexSet;
use tlacheck_syntax::ast::{Assigned, ConfigValue, ConfigValueKind};

use crate::Model;

impl Model {
    /// The model values of the configuration, each where it first occurs.
    pub fn model_values(&self) -> Vec<String> {
        let mut names = IndexSet::new();
        for assignment in &self.assignments {
            if let Assigned::Value { arguments, value } = &assignment.assigned {
                arguments.iter().chain([value]).for_each(|value| collect(value, &mut names));
            }
        }
        names.into_iter().map(str::to_owned).collect()
    }
}

fn collect<'a>(value: &'a ConfigValue, names: &mut IndexSet<&'a str>) {
    match &value.kind {
        ConfigValueKind::ModelValue(name) => drop(names.insert(name)),
        ConfigValueKind::Set(parts) | ConfigValueKind::Tuple(parts) => {
            parts.iter().for_each(|part| collect(part, names));
        }
        ConfigValueKind::Record(fields) => fields.iter().for_each(|(_, part)| collect(part, names)),
        ConfigValueKind::Boolean(_) | ConfigValueKind::Integer(_) | ConfigValueKind::String(_) => {}
    }
}
