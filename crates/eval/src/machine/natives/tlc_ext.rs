//! TLCExt. The operators that control evaluation are in the compiler.

use super::support::{field, record};
use super::{Native, Operator};
use crate::ir::Effect;
use crate::machine::Machine;
use crate::value::{Outcome, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("TLCGetOrDefault", |m, a, _| Ok(*m.host.registers.get(&a[0]).unwrap_or(&a[1])))
        .with(Effect::Registers),
    Native::new("CounterExample", counterexample).with(Effect::Setting),
    Native::new("ToTrace", states_in_order),
    Native::new("TLCModelValue", model_value),
    Native::new("TLCFP", short_fingerprint),
];

fn counterexample(machine: &mut Machine, _: &[Value], _: &[Operator]) -> Outcome {
    if let Some(counterexample) = &machine.host.counterexample {
        return machine.heap.import(counterexample);
    }
    let empty = machine.heap.set([])?;
    record(&mut machine.heap, [("state", empty), ("action", empty)])
}

fn states_in_order(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let numbered = field(machine, arguments[0], "state")?;
    let heap = &mut machine.heap;
    let pairs = heap.elements(numbered)?.iter().map(|&pair| match *heap.sequence(pair)? {
        [position, state] => Ok((position, state)),
        _ => Err(heap.expected("a pair of a position and a state", pair)),
    });
    heap.function(pairs.collect::<Outcome<_>>()?)
}

fn model_value(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let name = machine.heap.text(arguments[0])?.to_owned();
    Ok(machine.heap.model_value(&name))
}

fn short_fingerprint(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let fingerprint = machine.heap.fingerprint(arguments[0]);
    machine.heap.integer((fingerprint as i32).into())
}
