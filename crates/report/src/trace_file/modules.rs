//! A counterexample as a TLA+ module.

use std::collections::BTreeSet;
use std::path::Path;

use tlacheck_checker::event::{Trace, TraceState};
use tlacheck_eval::{ActionLabel, Bindings, Datum};
use tlacheck_semantic::Model;

use super::{closing_step, steps};
use crate::layout::{is_name, wrapped};
use crate::run_info::{RunInfo, shown};

/// What a module is written from.
pub(super) struct ModuleWriter<'a> {
    pub(super) name: String,
    run: &'a RunInfo<'a>,
    pub(super) model: &'a Model,
    pub(super) trace: &'a Trace,
}

impl<'a> ModuleWriter<'a> {
    pub(super) fn new(run: &'a RunInfo, model: &'a Model, trace: &'a Trace, path: &Path) -> Self {
        let stem = path.file_stem().and_then(|stem| stem.to_str()).filter(|stem| is_name(stem));
        let name = stem.map_or_else(|| format!("{}_Trace", run.name), str::to_owned);
        ModuleWriter { name, run, model, trace }
    }

    pub(super) fn states(&self) -> String {
        self.standing_alone(&Datum::Tuple(self.records(shown)), "")
    }

    pub(super) fn states_and_steps(&self) -> String {
        let graph = self.trace.counterexample(self.run.sources);
        let loops_to = closing_step(self.trace).map_or(0, |(index, _)| index + 1);
        let rest = format!(
            "\n\\* The number of the state that follows the last, or 0 if none does.\nLoopsTo == {loops_to}\n\
             \n\\* The numbered states and the steps between them, as in TLCExt.\nCounterExample ==\n  {}\n",
            indented(&graph)
        );
        self.standing_alone(&graph, &rest)
    }

    /// Its constants are the model values in `contents`.
    fn standing_alone(&self, contents: &Datum, rest: &str) -> String {
        let head = self.head("Integers, Sequences, TLC", &model_values(contents));
        format!("{head}\nTrace == {}\n{rest}====\n", self.sequence(shown))
    }

    pub(super) fn specification(&self) -> String {
        let (head, _) = self.extending(&Datum::Tuple(self.records(|state| &state.variables)));
        format!(
            "{head}\nTrace == {}\n\n{}\n_terminating == UNCHANGED _vars\n\n\
             _spec == _init /\\ [][_next \\/ _terminating]_(_vars)\n====\n",
            self.sequence(|state| &state.variables),
            self.behavior("Trace", None)
        )
    }

    pub(super) fn actions(&self) -> String {
        let steps = Vec::from_iter(steps(self.trace));
        let labels = steps.iter().filter_map(|(_, action, _)| *action);
        let arguments = labels.map(|action| Datum::Record(action.arguments.clone()));
        let (head, _) = self.extending(&Datum::Tuple(arguments.collect()));
        let disjuncts = steps.iter().filter_map(|&(from, action, _)| {
            Some(format!("\n  \\/ _idx = {} /\\ {}", from + 1, self.call(action?)))
        });
        let disjuncts = Some(String::from_iter(disjuncts)).filter(|text| !text.is_empty());
        format!(
            "{head}\n_length == {}\n\n_next(_idx) =={}\n\n_actionConstraint == _next(TLCGet(\"level\"))\n====\n",
            steps.len(),
            disjuncts.as_deref().unwrap_or(" FALSE")
        )
    }

    /// An action that the root module cannot name is left unconstrained.
    fn call(&self, action: &ActionLabel) -> String {
        let symbol = self.model.names.get(&action.name).map(|&symbol| &self.model[symbol]);
        match symbol.filter(|symbol| symbol.arity == action.arguments.len()) {
            Some(_) => action.to_string(),
            None => format!("TRUE \\* {action}"),
        }
    }

    /// The first lines of a module that extends the spec, and the model values that they declare.
    pub(super) fn extending(&self, contents: &Datum) -> (String, Vec<String>) {
        let mut constants = model_values(contents);
        constants.retain(|name| !self.model.names.contains_key(name));
        (self.head(&format!("{}, Integers, TLC", self.run.name), &constants), constants)
    }

    fn head(&self, extends: &str, constants: &[String]) -> String {
        let declared = (!constants.is_empty()).then(|| format!("CONSTANTS {}\n", constants.join(", ")));
        format!("---- MODULE {} ----\nEXTENDS {extends}\n{}", self.name, declared.unwrap_or_default())
    }

    /// `_init` and `_next`, which go through the states of the sequence `trace`, and then on from
    /// the state of index `loops_to`.
    pub(super) fn behavior(&self, trace: &str, loops_to: Option<usize>) -> String {
        let names = Vec::from_iter(self.trace.states[0].variables.iter().map(|(name, _)| name.as_str()));
        let conjuncts = |prime: &str, index: &str| {
            let conjunct = |name| format!("  /\\ {name}{prime} = {trace}[{index}].{name}\n");
            String::from_iter(names.iter().map(conjunct))
        };
        let count = self.trace.states.len();
        let (position, guard) = match loops_to {
            None => ("_level".to_owned(), format!("  /\\ TLCGet(\"level\") < {count}\n")),
            Some(index) => {
                let (start, period) = (index + 1, count - index);
                let position =
                    format!("IF _level < {start} THEN _level ELSE {start} + ((_level - {start}) % {period})");
                (position, String::new())
            }
        };
        format!(
            "_vars == <<{}>>\n\n\\* The number of the state at a level of the search.\n\
             _position(_level) == {position}\n\n_init ==\n{}\n_next ==\n{guard}{}",
            names.join(", "),
            conjuncts("", "1"),
            conjuncts("'", "_position(TLCGet(\"level\") + 1)")
        )
    }

    pub(super) fn records(&self, part: fn(&TraceState) -> &Bindings) -> Vec<Datum> {
        self.trace.states.iter().map(|state| Datum::Record(part(state).clone())).collect()
    }

    /// The states as a sequence of records, each under the name of its action.
    pub(super) fn sequence(&self, part: fn(&TraceState) -> &Bindings) -> String {
        let entries = self.trace.states.iter().zip(self.records(part)).enumerate();
        let entries = entries.map(|(index, (state, record))| {
            let action =
                state.action.as_ref().map_or_else(|| "Initial predicate".to_owned(), ToString::to_string);
            format!("  \\* {}: {action}\n  {}", index + 1, indented(&record))
        });
        format!("<<\n{}\n>>", Vec::from_iter(entries).join(",\n"))
    }
}

fn indented(value: &Datum) -> String {
    wrapped(value).replace('\n', "\n  ")
}

fn model_values(value: &Datum) -> Vec<String> {
    let mut names = BTreeSet::new();
    collect_model_values(value, &mut names);
    names.into_iter().map(str::to_owned).collect()
}

fn collect_model_values<'a>(value: &'a Datum, names: &mut BTreeSet<&'a str>) {
    let inside: Vec<&Datum> = match value {
        Datum::ModelValue(name) => return names.extend([name.as_str()]),
        Datum::Set(elements) | Datum::Tuple(elements) => elements.iter().collect(),
        Datum::Record(fields) => fields.iter().map(|(_, value)| value).collect(),
        Datum::Function(pairs) => pairs.iter().flat_map(|(key, value)| [key, value]).collect(),
        Datum::Boolean(_) | Datum::Integer(_) | Datum::String(_) | Datum::Symbolic(_) => return,
    };
    inside.into_iter().for_each(|value| collect_model_values(value, names));
}
