//! Primitives that the compiler itself emits.

use super::projection::project;
use super::{Native, OperatorArgument};
use crate::ir::Effect;
use crate::machine::Machine;
use crate::value::{EvalResult, FaultReport, Heap, SymbolicShape, Tag, Value};
use crate::{Datum, EvalErrorKind};

pub(super) const NATIVES: &[Native] = &[
    Native::new("SUBSET", |m, a, _| m.heap.symbolic(SymbolicShape::PowerSet, &[m.heap.as_set(a[0])?]))
        .symbolic(),
    Native::new("UNION", union),
    Native::new("unmerged UNION", unmerged_union),
    Native::new("select", |m, a, _| select(&mut m.heap, a)),
    Native::new("has element", has_element).symbolic().cheap(),
    Native::new("number between", |m, a, _| number_between(&mut m.heap, a)),
    Native::new("fail assertion", |m, a, _| fail_assertion(&mut m.heap, a)),
    Native::new("expect error", expect_error),
    Native::new("once", once),
    Native::new("project", |m, a, _| project(&mut m.heap, a[0], a[1])),
    Native::new("trace", trace).with(Effect::History),
];

fn union(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let sets = machine.listed(arguments[0])?;
    let sets = machine.heap.parts(sets).to_vec();
    machine.union_of_all(&sets)
}

/// Keeps sets that overlap apart, for an assignment to take their common elements more than once.
fn unmerged_union(machine: &mut Machine, arguments: &[Value], operators: &[OperatorArgument]) -> EvalResult {
    let merged = union(machine, arguments, operators)?;
    let heap = &mut machine.heap;
    let sets = heap.elements(arguments[0])?.to_vec();
    if !merged.is(Tag::Set) || sets.iter().map(|&set| heap.len(set)).sum::<usize>() == heap.len(merged) {
        return Ok(merged);
    }
    heap.symbolic(SymbolicShape::UnionOfAll, &sets)
        .inspect(|&unmerged| heap.remember_listing(unmerged, merged))
}

/// An unrolled filter: the arguments are a listed set, and whether to keep each element.
fn select(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let base = heap.stack.len();
    for (index, &keep) in arguments[1..].iter().enumerate() {
        if heap.truth(keep)? {
            heap.stack.push(heap.part(arguments[0], index));
        }
    }
    heap.pop_sorted_set(base)
}

/// It fails unless all the elements are known.
fn has_element(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let set = machine.heap.as_set(arguments[0])?;
    let listing = if set.is(Tag::Set) { set } else { machine.sets().small_listing(set)?.unwrap_or(set) };
    Ok(Value::boolean(!machine.heap.elements(listing)?.is_empty()))
}

/// The set of the third argument alone if that lies between the others, or else the empty set.
fn number_between(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let range = heap.number(arguments[0])?..=heap.number(arguments[1])?;
    heap.set(range.contains(&heap.number(arguments[2])?).then_some(arguments[2]))
}

fn fail_assertion(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let message = format!(
        "The first argument of Assert evaluated to FALSE; the second argument was:\n{}",
        heap.datum(arguments[0])
    );
    Err(heap.raise(FaultReport { kind: EvalErrorKind::Assertion, message }))
}

/// `AssertError`. Our messages are not TLC's, so any error will do.
fn expect_error(machine: &mut Machine, _: &[Value], expression: &[OperatorArgument]) -> EvalResult {
    let base = machine.heap.stack.len();
    match expression[0].apply(machine, &[]) {
        Err(fault) if machine.fuel == 0 => Err(fault),
        outcome => Ok(Value::boolean(outcome.map_err(|fault| machine.discard(fault, base)).is_err())),
    }
}

/// Keeps the expression's first value in a register, whose key is a tuple that no spec can name.
fn once(machine: &mut Machine, key: &[Value], expression: &[OperatorArgument]) -> EvalResult {
    if let Some(&known) = machine.host.registers.get(&key[0]) {
        return Ok(known);
    }
    let value = expression[0].apply(machine, &[])?;
    machine.host.registers.insert(key[0], value);
    Ok(value)
}

/// The arguments are the level, and the current state if there is one.
fn trace(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let earlier = match arguments {
        [level, _] => (machine.heap.number(*level)? - 1).max(0) as usize,
        _ => usize::MAX,
    };
    let history: Vec<Datum> = machine.host.history.iter().take(earlier).cloned().map(Datum::Record).collect();
    let states: Vec<Value> =
        history.iter().map(|state| machine.heap.import(state)).collect::<EvalResult<_>>()?;
    machine.heap.tuple(states.into_iter().chain(arguments.get(1).copied()))
}
