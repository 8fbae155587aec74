//! `tlacheck runs`: the runs that can be resumed, as a table.

use chrono::{DateTime, Local};
use tlacheck_checker::store::ListedRun;

use crate::numbers::{TIME_FORMAT, grouped};

const HEADINGS: [&str; 8] = ["Run", "Spec", "Checkpoint", "Level", "Distinct", "Queued", "Disk", ""];
/// These are aligned to the right.
const NUMBER_COLUMNS: std::ops::Range<usize> = 3..7;

pub fn run_list(runs: &[ListedRun]) -> String {
    let rows: Vec<[String; 8]> =
        [HEADINGS.map(str::to_owned)].into_iter().chain(runs.iter().map(row)).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let align = |(column, cell): (usize, &String)| match NUMBER_COLUMNS.contains(&column) {
        true => format!("{cell:>0$}  ", width(column)),
        false => format!("{cell:0$}  ", width(column)),
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(align).collect::<String>().trim_end().to_owned() + "\n")
        .collect()
}

fn row(run: &ListedRun) -> [String; 8] {
    let time = DateTime::<Local>::from(run.time).format(TIME_FORMAT).to_string();
    let disk = format!("{}MB", grouped(run.bytes.div_ceil(1 << 20)));
    let ([spec, depth, distinct, queued], remark) = match &run.header {
        Ok(header) => (
            [header.spec.clone(), grouped(header.depth), grouped(header.distinct), grouped(header.queued)],
            if run.in_use { "in use" } else { "" }.to_owned(),
        ),
        Err(error) => (["?"; 4].map(str::to_owned), error.to_string()),
    };
    [run.name.id.clone(), spec, time, depth, distinct, queued, disk, remark]
}
