//! `-loadTrace`: from a file of `-dumpTrace` to the states that a search is to follow.

use std::{fs, io};

use serde_json::Value as Json;
use tlacheck_checker::event::Verdict;
use tlacheck_eval::binary::{self, BinaryError};
use tlacheck_eval::{Datum, LoadedTrace, Recorded};
use tlacheck_report::{Conclusion, TraceFormat};
use tlacheck_semantic::Model;
use tlacheck_syntax::Diagnostic;

use super::values::TraceFile;

/// Each message completes the sentence "Cannot load the trace in FILE: ...".
#[derive(Debug, thiserror::Error)]
pub(super) enum TraceError {
    #[error(transparent)]
    File(#[from] io::Error),
    #[error(transparent)]
    Binary(#[from] BinaryError),
    #[error("it is not valid JSON ({0})")]
    Json(#[from] serde_json::Error),
    #[error("it holds no `counterexample` with states that are numbered from 1")]
    NoTrace,
    #[error("it has none of the model's variables")]
    NoVariable,
}

pub(super) fn read(file: &TraceFile, model: &Model) -> Result<LoadedTrace, TraceError> {
    let bytes = fs::read(&file.path)?;
    let trace = match file.format {
        TraceFormat::Json => trace(&serde_json::from_slice::<Json>(&bytes)?, model),
        _ => trace(&binary::decode(&bytes, &model.model_values())?, model),
    };
    let trace = trace.ok_or(TraceError::NoTrace)?;
    if trace.states.iter().all(Vec::is_empty) { Err(TraceError::NoVariable) } else { Ok(trace) }
}

/// A warning if nothing was found because the model cannot follow the trace to its end.
pub(super) fn shortfall(trace: &LoadedTrace, conclusion: &Conclusion) -> Option<Diagnostic> {
    let (reached, length) = (conclusion.summary.progress.depth, trace.states.len() as u64);
    (conclusion.summary.verdict == Verdict::Passed && reached < length).then(|| {
        Diagnostic::warning(format!(
            "The model allows only {reached} of the {length} states of the loaded trace."
        ))
    })
}

/// A value in either format.
trait Tree: Sized {
    fn field(&self, name: &str) -> Option<&Self>;
    fn items(&self) -> Option<&[Self]>;
    fn number(&self) -> Option<i64>;
    fn recorded(&self) -> Recorded;

    /// For a pair of a number and a state.
    fn numbered(&self) -> Option<(usize, &Self)> {
        let [number, state] = self.items()? else { return None };
        Some((usize::try_from(number.number()?).ok()?.checked_sub(1)?, state))
    }
}

fn trace(file: &impl Tree, model: &Model) -> Option<LoadedTrace> {
    let graph = file.field("counterexample")?;
    let mut states = graph.field("state")?.items()?.iter().map(Tree::numbered).collect::<Option<Vec<_>>>()?;
    states.sort_by_key(|&(index, _)| index);
    let count = states.len();
    if count == 0 || !states.iter().map(|&(index, _)| index).eq(0..count) {
        return None;
    }
    let loops_to = graph.field("action")?.items()?.iter().find_map(|step| {
        let [from, _, to] = step.items()? else { return None };
        let (from, to) = (from.numbered()?.0, to.numbered()?.0);
        (from + 1 == count && to <= from).then_some(to)
    });
    let states = states.into_iter().map(|(_, state)| {
        let variables = model.variables.iter().enumerate();
        variables
            .filter_map(|(index, &symbol)| Some((index, state.field(&model[symbol].name)?.recorded())))
            .collect()
    });
    Some(LoadedTrace { states: states.collect(), loops_to })
}

impl Tree for Json {
    fn field(&self, name: &str) -> Option<&Json> {
        self.get(name)
    }

    fn items(&self) -> Option<&[Json]> {
        self.as_array().map(Vec::as_slice)
    }

    fn number(&self) -> Option<i64> {
        self.as_i64()
    }

    fn recorded(&self) -> Recorded {
        Recorded::Json(self.clone())
    }
}

impl Tree for Datum {
    fn field(&self, name: &str) -> Option<&Datum> {
        let Datum::Record(fields) = self else { return None };
        fields.iter().find(|(other, _)| other == name).map(|(_, value)| value)
    }

    fn items(&self) -> Option<&[Datum]> {
        if let Datum::Set(items) | Datum::Tuple(items) = self { Some(items) } else { None }
    }

    fn number(&self) -> Option<i64> {
        if let Datum::Integer(number) = self { Some(*number) } else { None }
    }

    fn recorded(&self) -> Recorded {
        Recorded::Exact(self.clone())
    }
}
