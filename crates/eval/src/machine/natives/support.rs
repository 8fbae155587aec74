//! What the operators of several modules share.

use crate::Datum;
use crate::machine::Machine;
use crate::value::{Heap, Outcome, Tag, Value};

/// Accounts for a result with so many parts, or refuses it. `None` is more than can be counted.
pub(super) fn reserve(machine: &mut Machine, count: Option<usize>) -> Outcome<()> {
    let count = count.filter(|&count| count <= machine.heap.max_set_size);
    machine.burn(count.ok_or_else(|| machine.heap.too_large())? as u64)
}

pub(super) fn natural(heap: &Heap, value: Value) -> Outcome<usize> {
    usize::try_from(heap.number(value)?).map_err(|_| heap.expected("a natural number", value))
}

/// Fails unless `function` is a function that can be listed.
#[inline]
pub(super) fn listed_function(machine: &mut Machine, function: Value) -> Outcome {
    if function.is(Tag::Function) {
        return Ok(function);
    }
    let domain = machine.listed(machine.domain(function)?)?;
    let base = machine.heap.stack.len();
    for index in 0..machine.heap.len(domain) {
        let value = machine.apply(function, machine.heap.part(domain, index))?;
        machine.heap.stack.push(value);
    }
    machine.heap.pop_function(domain, base)
}

pub(super) fn field(machine: &mut Machine, record: Value, name: &str) -> Outcome {
    let key = machine.heap.string(name);
    machine.apply(record, key)
}

pub(super) fn record<const N: usize>(heap: &mut Heap, fields: [(&str, Value); N]) -> Outcome {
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

pub(super) fn strings(heap: &Heap, sequence: Value) -> Outcome<Vec<String>> {
    heap.sequence(sequence)?.iter().map(|&string| heap.text(string).map(str::to_owned)).collect()
}

/// `combine(so far, element)` over a set, from its least element up. The operands may be symbolic.
#[inline]
pub(super) fn fold_set(
    machine: &mut Machine,
    start: Value,
    set: Value,
    combine: impl Fn(&mut Machine, Value, Value) -> Outcome,
) -> Outcome {
    let (mut result, mut elements) = ([machine.normal(start)?], machine.elements(set)?);
    while let Some(element) = elements.next_keeping(machine, &mut result)? {
        result = [combine(machine, result[0], element)?];
    }
    Ok(result[0])
}
