//! A counterexample in the Informal Trace Format.

use serde_json::{Map, Value, json};
use tlacheck_checker::event::Trace;

use super::closing_step;
use super::itf_type::Type;

/// The variables themselves, not an alias: other tools replay these states.
pub(crate) fn document(module: &str, trace: &Trace) -> Value {
    let names = Vec::from_iter(trace.states[0].variables.iter().map(|(name, _)| name));
    let column = |name: &String| {
        let variables = trace.states.iter().flat_map(|state| &state.variables);
        Type::of(variables.filter(|(other, _)| other == name).map(|(_, value)| value))
    };
    let types = Vec::from_iter(names.iter().map(|&name| (name, column(name))));
    let states = trace.states.iter().enumerate().map(|(index, state)| {
        let mut about = json!({ "index": index });
        if let Some(action) = &state.action {
            about["action"] = action.to_string().into();
        }
        let mut encoded = Map::from_iter([("#meta".to_owned(), about)]);
        encoded.extend(types.iter().filter_map(|(name, column)| {
            Some(((*name).clone(), column.encode(crate::layout::lookup(&state.variables, name)?)))
        }));
        encoded
    });
    let typed = types.iter().filter(|(_, column)| column.is_uniform());
    let mut encoded = json!({
        "#meta": {
            "format": "ITF",
            "source": format!("{module}.tla"),
            "description": "Written by tlacheck",
            "varTypes": Map::from_iter(typed.map(|(name, column)| ((*name).clone(), column.to_string().into()))),
        },
        "params": [],
        "vars": names,
        "states": Value::from_iter(states),
    });
    if let Some((index, _)) = closing_step(trace) {
        encoded["loop"] = index.into();
    }
    encoded
}
