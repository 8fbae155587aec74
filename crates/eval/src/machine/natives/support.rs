//! What the operators of several modules share.

use crate::Datum;
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, Tag, Value};

/// Accounts for a result with so many parts, or refuses it. `None` is more than can be counted.
pub(super) fn reserve(machine: &mut Machine, count: Option<usize>) -> EvalResult<()> {
    let count = count.filter(|&count| count <= machine.heap.max_set_size);
    machine.spend_fuel(count.ok_or_else(|| machine.heap.too_large())? as u64)
}

pub(super) fn natural(heap: &Heap, value: Value) -> EvalResult<usize> {
    usize::try_from(heap.number(value)?).map_err(|_| heap.expected("a natural number", value))
}

/// Fails unless `function` is a function that can be listed.
#[inline]
pub(super) fn listed_function(machine: &mut Machine, function: Value) -> EvalResult {
    if function.is(Tag::Function) {
        return Ok(function);
    }
    let domain = machine.listed(machine.heap.function_domain(function)?)?;
    let base = machine.heap.stack.len();
    for index in 0..machine.heap.len(domain) {
        let value = machine.apply(function, machine.heap.part(domain, index))?;
        machine.heap.stack.push(value);
    }
    machine.heap.pop_function(domain, base)
}

pub(super) fn field(machine: &mut Machine, record: Value, name: &str) -> EvalResult {
    let key = machine.heap.string(name);
    machine.apply(record, key)
}

pub(super) fn record<const N: usize>(heap: &mut Heap, fields: [(&str, Value); N]) -> EvalResult {
    let pairs = fields.into_iter().map(|(name, value)| (heap.string(name), value)).collect();
    heap.function(pairs)
}

/// The characters of a string, or the TLA+ text of any other value.
pub(super) fn unquoted(heap: &Heap, value: Value) -> String {
    match heap.datum(value) {
        Datum::String(text) => text,
        other => other.to_string(),
    }
}

pub(super) fn strings(heap: &Heap, sequence: Value) -> EvalResult<Vec<String>> {
    heap.sequence(sequence)?.iter().map(|&string| heap.text(string).map(str::to_owned)).collect()
}

/// `combine(so far, element)` over a set, from its least element up. The operands may be symbolic.
#[inline]
pub(super) fn fold_set(
    machine: &mut Machine,
    start: Value,
    set: Value,
    combine: impl Fn(&mut Machine, Value, Value) -> EvalResult,
) -> EvalResult {
    let (mut result, mut elements) = ([machine.normal(start)?], machine.elements(set)?);
    while let Some(element) = elements.next_keeping(machine, &mut result)? {
        result = [combine(machine, result[0], element)?];
    }
    Ok(result[0])
}
