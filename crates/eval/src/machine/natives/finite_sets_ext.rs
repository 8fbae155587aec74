//! FiniteSetsExt.

use super::support::fold_set;
use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, SymbolicShape, Tag, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("FoldSet", |m, a, combine| {
        fold_set(m, a[0], a[1], |m, so_far, element| combine[0].apply(m, &[element, so_far]))
    })
    .symbolic(),
    Native::new("SumSet", |m, a, _| accumulate(m, a[0], 0, i64::checked_add)).symbolic(),
    Native::new("ProductSet", |m, a, _| accumulate(m, a[0], 1, i64::checked_mul)).symbolic(),
    Native::new("Min", |m, a, _| Ok(extremes(m, a[0])?.0)).symbolic(),
    Native::new("Max", |m, a, _| Ok(extremes(m, a[0])?.1)).symbolic(),
    Native::new("Quantify", count).symbolic(),
    Native::new("kSubset", |m, a, _| subsets_of_size(&mut m.heap, a)).symbolic(),
];

#[inline]
fn accumulate(
    machine: &mut Machine,
    set: Value,
    unit: i64,
    combine: fn(i64, i64) -> Option<i64>,
) -> EvalResult {
    let (mut elements, mut total) = (machine.elements(set)?, Some(unit));
    while let (Some(so_far), Some(element)) = (total, elements.next(machine)?) {
        total = combine(so_far, machine.heap.number(element)?);
    }
    machine.heap.checked(total)
}

fn extremes(machine: &mut Machine, set: Value) -> EvalResult<(Value, Value)> {
    let is_interval = set.is(Tag::Symbolic) && machine.heap.shape(set) == SymbolicShape::Interval;
    let set = if is_interval { set } else { machine.listed(set)? };
    let heap = &machine.heap;
    // Integers are next to each other in the order of values, so the ends vouch for the rest.
    let is_integer = |value: &&Value| heap.as_integer(**value).is_some();
    match (heap.parts(set).first().filter(is_integer), heap.parts(set).last().filter(is_integer)) {
        (Some(&least), Some(&greatest)) => Ok((least, greatest)),
        _ => Err(heap.expected("a set of integers that is not empty", set)),
    }
}

fn count(machine: &mut Machine, arguments: &[Value], test: &[OperatorArgument]) -> EvalResult {
    let (mut elements, mut count) = (machine.elements(arguments[0])?, 0);
    while let Some(element) = elements.next(machine)? {
        count += i64::from(test[0].test(machine, &[element])?);
    }
    machine.heap.integer(count)
}

fn subsets_of_size(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let (size, set) = (arguments[0], heap.as_set(arguments[1])?);
    match heap.number(size)? {
        ..0 => heap.set([]),
        0 => heap.set([]).and_then(|empty| heap.set([empty])),
        _ => heap.symbolic(SymbolicShape::SubsetsOfSize, &[set, size]),
    }
}
