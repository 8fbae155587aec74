//! What the command line supplies for a spec to read.

use serde_json::Value as Json;

use crate::Datum;

#[derive(Clone, Debug, Default)]
pub struct Supplied {
    /// The `-D` properties, for `TLCGet`. The last of a name counts.
    pub properties: Vec<(String, String)>,
    /// The behavior of `-loadTrace`, for the module `_LoadedTrace`.
    pub trace: LoadedTrace,
}

#[derive(Clone, Debug, Default)]
pub struct LoadedTrace {
    /// For each state, the variables that the file has, each by its index in the model.
    pub states: Vec<Vec<(usize, Recorded)>>,
    /// The index of the state that follows the last.
    pub loops_to: Option<usize>,
}

/// A value as a trace file has it.
#[derive(Clone, Debug)]
pub enum Recorded {
    Exact(Datum),
    /// It does not tell a set from a sequence, or a model value from a string.
    Json(Json),
}

impl Supplied {
    pub(crate) fn property(&self, name: &str) -> Option<&str> {
        self.properties.iter().rfind(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }
}

impl LoadedTrace {
    /// The index of the state that a behavior has after this many steps. None follows a finite trace.
    pub(crate) fn index_after(&self, steps: usize) -> Option<usize> {
        let Some(beyond) = steps.checked_sub(self.states.len()) else { return Some(steps) };
        self.loops_to.map(|start| start + beyond % (self.states.len() - start))
    }
}
