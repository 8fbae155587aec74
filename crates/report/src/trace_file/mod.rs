//! `-dumpTrace` and `-generateSpecTE`: a counterexample as a file.

mod exploration;
pub(crate) mod itf;
mod itf_type;
mod json;
mod modules;

use std::path::Path;

use tlacheck_checker::event::{Ending, Trace};
use tlacheck_eval::{ActionLabel, Datum, binary};
use tlacheck_semantic::Model;

use self::modules::ModuleWriter;
use crate::dot::trace_graph;
use crate::run_info::{RunInfo, shown};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceFormat {
    /// TLC's JSON.
    Json,
    /// TLC's binary format.
    Binary,
    /// The Informal Trace Format of Apalache and Quint.
    Itf,
    Dot,
    /// A module with the states and with the steps.
    Tla,
    /// A module with the states alone.
    States,
    /// A module with a specification whose one behavior is the trace.
    Specification,
    /// A module with an action constraint that allows only the trace's actions.
    Actions,
    /// As `Specification`, with a configuration under which it fails, to show the trace again.
    Exploration,
}

impl TraceFormat {
    /// The contents for the file at `path`. The trace has at least one state.
    pub fn render(self, run: &RunInfo, model: &Model, trace: &Trace, path: &Path) -> Vec<u8> {
        let module = ModuleWriter::new(run, model, trace, path);
        let text = match self {
            TraceFormat::Binary => return binary::encode(&dump(run, trace), &model.model_values(), true),
            TraceFormat::Json => format!("{}\n", json::document(run, trace)),
            TraceFormat::Itf => format!("{:#}\n", itf::document(run.name, trace)),
            TraceFormat::Dot => trace_graph(trace),
            TraceFormat::Tla => module.states_and_steps(),
            TraceFormat::States => module.states(),
            TraceFormat::Specification => module.specification(),
            TraceFormat::Actions => module.actions(),
            TraceFormat::Exploration => module.exploration(),
        };
        text.into_bytes()
    }
}

/// The value that `-loadTrace tlc` reads.
fn dump(run: &RunInfo, trace: &Trace) -> Datum {
    let names = shown(&trace.states[0]).iter().map(|(name, _)| Datum::String(name.clone()));
    Datum::record([
        ("counterexample", trace.counterexample(run.sources)),
        ("vars", Datum::Set(names.collect())),
    ])
}

/// The index of the state that follows the last, and the action unless the step stutters.
pub(crate) fn closing_step(trace: &Trace) -> Option<(usize, Option<&ActionLabel>)> {
    match &trace.ending {
        Ending::Finite | Ending::SameView { .. } => None,
        Ending::Stuttering => Some((trace.states.len() - 1, None)),
        Ending::BackTo { index, action } => Some((*index, Some(action))),
    }
}

/// Each step with the indexes of its two states, including the one that closes a loop.
pub(crate) fn steps(trace: &Trace) -> impl Iterator<Item = (usize, Option<&ActionLabel>, usize)> {
    let count = trace.states.len();
    let forward = (1..count).map(|to| (to - 1, trace.states[to].action.as_ref(), to));
    forward.chain(closing_step(trace).map(|(to, action)| (count - 1, action, to)))
}
