//! CSV. Values are written as TLA+ text, in which a string cannot end its line.

use itertools::Itertools;

use super::support::unquoted;
use super::{Native, files, template};
use crate::ir::Effect;
use crate::value::{EvalResult, Heap, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("CSVWrite", |m, a, _| write_line(&m.heap, a)).with(Effect::Output),
    Native::new("CSVWriteRecord", |m, a, _| write_record(&m.heap, a)).with(Effect::Output),
    Native::new("CSVRead", |m, a, _| read(&mut m.heap, a)).with(Effect::Output),
    Native::new("CSVRecords", |m, a, _| count_lines(&mut m.heap, a)).with(Effect::Output),
];

fn texts(heap: &Heap, values: &[Value]) -> Vec<String> {
    values.iter().map(|&value| heap.datum(value).to_string()).collect()
}

fn write_line(heap: &Heap, arguments: &[Value]) -> EvalResult {
    let line = template::fill(heap, heap.text(arguments[0])?, &texts(heap, heap.sequence(arguments[1])?))?;
    files::append(heap, arguments[2], &(line + "\n"))
}

fn write_record(heap: &Heap, arguments: &[Value]) -> EvalResult {
    let (record, delimiter) = (arguments[0], heap.text(arguments[1])?);
    let names: Vec<&str> = heap.pairs(record)?.map(|(name, _)| heap.text(name)).try_collect()?;
    let header = if heap.truth(arguments[2])? { names.join(delimiter) + "\n" } else { String::new() };
    files::append(
        heap,
        arguments[3],
        &format!("{header}{}\n", texts(heap, heap.parts(record)).join(delimiter)),
    )
}

fn read(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let columns = heap.sequence(arguments[0])?.to_vec();
    // TLC takes a regular expression, so specs escape a delimiter such as `|`.
    let delimiter = match heap.text(arguments[1])? {
        "\\t" => "\t",
        text => text.strip_prefix('\\').filter(|escaped| escaped.len() == 1).unwrap_or(text),
    }
    .to_owned();
    let mut records = Vec::new();
    for (line, number) in files::read_if_present(heap, arguments[2])?.lines().zip(1..) {
        if columns.len() > 1 && line.trim().is_empty() && !line.contains(&delimiter) {
            continue;
        }
        let cells: Vec<Value> = line.split(&delimiter).map(|cell| heap.input_string(cell)).collect();
        if let Some(&missing) = columns.get(cells.len()) {
            let (file, field) = (heap.text(arguments[2])?, unquoted(heap, missing));
            return Err(heap.fail(format!(
                "Cannot read the CSV in {file}, line {number}, field {field}. The line has {} of {} columns, \
                 when it is split at {delimiter:?}.",
                cells.len(),
                columns.len()
            )));
        }
        let pairs = columns.iter().copied().zip(cells).collect();
        records.push(heap.function(pairs)?);
    }
    heap.tuple(records)
}

fn count_lines(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let count = files::read_if_present(heap, arguments[0])?.lines().count();
    heap.integer(count as i64)
}
