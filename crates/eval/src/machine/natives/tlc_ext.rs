//! TLCExt. The operators that control evaluation are in the compiler.

use super::support::{field, record};
use super::{Native, OperatorArgument};
use crate::ir::Effect;
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("TLCGetOrDefault", |m, a, _| Ok(*m.host.registers.get(&a[0]).unwrap_or(&a[1])))
        .with(Effect::Registers),
    Native::new("CounterExample", counterexample).with(Effect::Setting),
    Native::new("ToTrace", states_in_order),
    Native::new("TLCModelValue", |m, a, _| model_value(&mut m.heap, a)),
    Native::new("TLCFP", |m, a, _| short_fingerprint(&mut m.heap, a)),
];

fn counterexample(machine: &mut Machine, _: &[Value], _: &[OperatorArgument]) -> EvalResult {
    if let Some(counterexample) = &machine.host.counterexample {
        return machine.heap.import(counterexample);
    }
    let empty = machine.heap.set([])?;
    record(&mut machine.heap, [("state", empty), ("action", empty)])
}

fn states_in_order(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let numbered = field(machine, arguments[0], "state")?;
    let heap = &mut machine.heap;
    let pairs = heap.elements(numbered)?.iter().map(|&pair| match *heap.sequence(pair)? {
        [position, state] => Ok((position, state)),
        _ => Err(heap.expected("a pair of a position and a state", pair)),
    });
    heap.function(pairs.collect::<EvalResult<_>>()?)
}

fn model_value(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let name = heap.text(arguments[0])?.to_owned();
    Ok(heap.model_value(&name))
}

fn short_fingerprint(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let fingerprint = heap.fingerprint(arguments[0]);
    heap.integer((fingerprint as i32).into())
}
