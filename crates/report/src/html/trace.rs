//! A trace as a table: a row for each state, a column for each variable.

use serde::Serialize;
use tlacheck_checker::event::{Ending, Trace};
use tlacheck_syntax::Sources;

use crate::explain::place;
use crate::layout::{Piece, lookup, pieces};
use crate::run_info::shown;

#[derive(Serialize)]
pub(super) struct Table {
    columns: Vec<String>,
    rows: Vec<Row>,
    /// How a lasso closes.
    ending: Option<String>,
}

#[derive(Serialize)]
struct Row {
    number: usize,
    action: String,
    place: String,
    /// The piece of the loop's line beside this row: none, `start` or `inside`.
    lasso: &'static str,
    cells: Vec<Cell>,
}

#[derive(Serialize)]
struct Cell {
    changed: bool,
    pieces: Vec<Piece>,
}

pub(super) fn table(trace: &Trace, sources: &Sources) -> Option<Table> {
    let last = trace.states.len().checked_sub(1)?;
    // An alias may have other fields in other states.
    let mut columns: Vec<String> = Vec::new();
    for (name, _) in trace.states.iter().flat_map(shown) {
        if !columns.contains(name) {
            columns.push(name.clone());
        }
    }
    let (loop_start, ending) = match &trace.ending {
        Ending::Finite => (usize::MAX, None),
        Ending::SameView { index } => (*index, Some(crate::text::same_view(*index, last))),
        Ending::Stuttering => (last, Some(format!("State {} repeats for ever (stuttering).", last + 1))),
        Ending::BackTo { index, action } => {
            (*index, Some(format!("{action} leads back to state {}.", index + 1)))
        }
    };
    let rows = trace.states.iter().enumerate().map(|(index, state)| {
        let before = shown(&trace.states[index.saturating_sub(1)]);
        let cell = |name: &String| {
            let (value, old) = (lookup(shown(state), name), lookup(before, name));
            Cell { changed: value != old, pieces: value.map(|value| pieces(value, old)).unwrap_or_default() }
        };
        Row {
            number: index + 1,
            action: state.action.as_ref().map_or_else(|| "initial state".to_owned(), ToString::to_string),
            place: state.action.as_ref().map(|action| place(action.span, sources)).unwrap_or_default(),
            lasso: match index.cmp(&loop_start) {
                std::cmp::Ordering::Less => "",
                std::cmp::Ordering::Equal => "start",
                std::cmp::Ordering::Greater => "inside",
            },
            cells: columns.iter().map(cell).collect(),
        }
    });
    Some(Table { rows: rows.collect(), columns, ending })
}
