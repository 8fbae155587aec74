//! Functions.

use super::support::{fold_set, listed_function};
use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::value::{EvalResult, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("Range", range),
    Native::new("IsInjective", is_injective),
    Native::new("AntiFunction", inverse),
    Native::new("FoldFunction", fold),
    Native::new("FoldFunctionOnSet", fold_on_set).symbolic(),
];

pub(super) fn range(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let function = listed_function(machine, arguments[0])?;
    let heap = &mut machine.heap;
    let base = heap.stack.len();
    heap.push_parts(function, 0..heap.len(function));
    heap.pop_set(base)
}

fn is_injective(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let function = listed_function(machine, arguments[0])?;
    let heap = &mut machine.heap;
    let base = heap.stack.len();
    heap.push_parts(function, 0..heap.len(function));
    heap.stack[base..].sort_unstable_by_key(|value| value.bits());
    let is_distinct = heap.stack[base..].windows(2).all(|pair| pair[0] != pair[1]);
    heap.stack.truncate(base);
    Ok(Value::boolean(is_distinct))
}

fn inverse(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let function = listed_function(machine, arguments[0])?;
    let pairs = machine.heap.pairs(function)?.map(|(key, value)| (value, key)).collect();
    machine.heap.function(pairs)
}

pub(super) fn fold(machine: &mut Machine, arguments: &[Value], combine: &[OperatorArgument]) -> EvalResult {
    let function = listed_function(machine, arguments[1])?;
    (0..machine.heap.len(function)).try_fold(arguments[0], |result, index| {
        combine[0].apply(machine, &[machine.heap.part(function, index), result])
    })
}

fn fold_on_set(machine: &mut Machine, arguments: &[Value], combine: &[OperatorArgument]) -> EvalResult {
    let (start, function, keys) = (arguments[0], arguments[1], arguments[2]);
    // What is no function is refused even if there are no keys.
    machine.heap.function_domain(function)?;
    fold_set(machine, start, keys, |machine, so_far, key| {
        let value = machine.apply(function, key)?;
        combine[0].apply(machine, &[value, so_far])
    })
}
