//! SequencesExt.

use std::ops::Range;

use itertools::Itertools;

use super::support::reserve;
use super::{Native, OperatorArgument, functions, subsequences};
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("ToSet", functions::range),
    Native::new("SetToSeq", from_set),
    Native::new("SetToSeqs", orderings),
    Native::new("Reverse", |m, a, _| reverse(&mut m.heap, a)),
    Native::new("Contains", |m, a, _| Ok(Value::boolean(position(&m.heap, a[0], a[1])?.is_some()))),
    Native::new("SelectInSeq", select_first),
    Native::new("SelectInSubSeq", select_first),
    Native::new("SelectLastInSeq", select_last),
    Native::new("SelectLastInSubSeq", select_last),
    Native::new("RemoveFirst", |m, a, _| remove_first(&mut m.heap, a)),
    Native::new("RemoveFirstMatch", remove_first_match),
    Native::new("FoldSeq", functions::fold),
    Native::new("FoldLeft", |m, a, combine| fold_left(m, &combine[0], a[0], a[1], element)),
    Native::new("FoldLeftDomain", |m, a, combine| fold_left(m, &combine[0], a[0], a[1], place)),
    Native::new("FoldRight", |m, a, combine| fold_right(m, &combine[0], a[1], a[0], element)),
    Native::new("FoldRightDomain", |m, a, combine| fold_right(m, &combine[0], a[1], a[0], place)),
    Native::new("IsPrefix", |m, a, _| subsequences::is_prefix(&m.heap, a)),
    Native::new("IsSuffix", |m, a, _| subsequences::is_suffix(&m.heap, a)),
    Native::new("Suffixes", subsequences::suffixes),
    Native::new("LongestCommonPrefix", |m, a, _| subsequences::longest_common_prefix(&mut m.heap, a)),
    Native::new("AllSubSeqs", subsequences::all),
    Native::new("IndexFirstSubSeq", |m, a, _| subsequences::index_of_first(&mut m.heap, a)),
    Native::new("ReplaceFirstSubSeq", |m, a, _| subsequences::replace_first(&mut m.heap, a)),
    Native::new("ReplaceAllSubSeqs", |m, a, _| subsequences::replace_all(&mut m.heap, a)),
];

fn from_set(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let set = machine.listed(arguments[0])?;
    let heap = &mut machine.heap;
    let base = heap.stack.len();
    heap.push_parts(set, 0..heap.len(set));
    heap.pop_tuple(base)
}

fn orderings(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let elements = machine.heap.elements(arguments[0])?.to_vec();
    let length = elements.len();
    reserve(machine, (1..=length).try_fold(1, usize::checked_mul))?;
    let tuples = elements.into_iter().permutations(length).map(|ordering| machine.heap.tuple(ordering));
    let tuples: Vec<Value> = tuples.try_collect()?;
    machine.heap.set(tuples)
}

fn reverse(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let base = heap.stack.len();
    heap.push_parts(arguments[0], 0..heap.sequence(arguments[0])?.len());
    heap.stack[base..].reverse();
    heap.pop_tuple(base)
}

fn position(heap: &Heap, sequence: Value, wanted: Value) -> EvalResult<Option<usize>> {
    for (index, &element) in heap.sequence(sequence)?.iter().enumerate() {
        if heap.equal(element, wanted)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// The indexes to search, given a sequence and perhaps the first and the last place.
fn searched(heap: &Heap, arguments: &[Value]) -> EvalResult<Range<usize>> {
    let length = heap.sequence(arguments[0])?.len();
    let &[sequence, first, last] = arguments else { return Ok(0..length) };
    match (heap.number(first)?, heap.number(last)?) {
        (first, last) if first > last => Ok(0..0),
        (first @ 1.., last) if last <= length as i64 => Ok(first as usize - 1..last as usize),
        (first, last) => {
            Err(heap
                .fail(format!("{first}..{last} is not within the domain of {}.", heap.describe(sequence))))
        }
    }
}

fn find(
    machine: &mut Machine,
    sequence: Value,
    indexes: impl Iterator<Item = usize>,
    test: &OperatorArgument,
) -> EvalResult<Option<usize>> {
    for index in indexes {
        if test.test(machine, &[machine.heap.part(sequence, index)])? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

fn select_first(machine: &mut Machine, arguments: &[Value], test: &[OperatorArgument]) -> EvalResult {
    let found = find(machine, arguments[0], searched(&machine.heap, arguments)?, &test[0])?;
    machine.heap.integer(found.map_or(0, |index| index as i64 + 1))
}

fn select_last(machine: &mut Machine, arguments: &[Value], test: &[OperatorArgument]) -> EvalResult {
    let found = find(machine, arguments[0], searched(&machine.heap, arguments)?.rev(), &test[0])?;
    machine.heap.integer(found.map_or(0, |index| index as i64 + 1))
}

fn without(heap: &mut Heap, sequence: Value, index: Option<usize>) -> EvalResult {
    let Some(index) = index else { return Ok(sequence) };
    let base = heap.stack.len();
    heap.push_parts(sequence, 0..index);
    heap.push_parts(sequence, index + 1..heap.len(sequence));
    heap.pop_tuple(base)
}

fn remove_first(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let found = position(heap, arguments[0], arguments[1])?;
    without(heap, arguments[0], found)
}

fn remove_first_match(machine: &mut Machine, arguments: &[Value], test: &[OperatorArgument]) -> EvalResult {
    let found = find(machine, arguments[0], searched(&machine.heap, arguments)?, &test[0])?;
    without(&mut machine.heap, arguments[0], found)
}

/// What a fold takes from a sequence at an index.
pub(super) type FoldOperand = fn(&Heap, Value, usize) -> Value;

pub(super) fn element(heap: &Heap, sequence: Value, index: usize) -> Value {
    heap.part(sequence, index)
}

fn place(heap: &Heap, sequence: Value, index: usize) -> Value {
    heap.part(heap.domain(sequence), index)
}

#[inline]
pub(super) fn fold_left(
    machine: &mut Machine,
    combine: &OperatorArgument,
    start: Value,
    sequence: Value,
    at: FoldOperand,
) -> EvalResult {
    (0..machine.heap.sequence(sequence)?.len()).try_fold(start, |result, index| {
        combine.apply(machine, &[result, at(&machine.heap, sequence, index)])
    })
}

#[inline]
fn fold_right(
    machine: &mut Machine,
    combine: &OperatorArgument,
    start: Value,
    sequence: Value,
    at: FoldOperand,
) -> EvalResult {
    (0..machine.heap.sequence(sequence)?.len()).try_rfold(start, |result, index| {
        combine.apply(machine, &[at(&machine.heap, sequence, index), result])
    })
}
