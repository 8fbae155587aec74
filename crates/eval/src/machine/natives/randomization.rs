//! Randomization.

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::support::{natural, reserve};
use super::{Native, OperatorArgument};
use crate::ir::Effect;
use crate::machine::Machine;
use crate::value::{EvalResult, SymbolicShape, Tag, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("RandomSubset", subset).symbolic().with(Effect::Random),
    Native::new("RandomSetOfSubsets", subsets).with(Effect::Random),
];

fn finite_size(machine: &mut Machine, set: Value) -> EvalResult<u64> {
    machine.sets().size(set)?.ok_or_else(|| machine.heap.expected("a finite set", set))
}

fn subset(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let (set, size) = (arguments[1], finite_size(machine, arguments[1])?);
    let count = natural(&machine.heap, arguments[0])?.min(size.try_into().unwrap_or(usize::MAX));
    reserve(machine, Some(count))?;
    // Drawing until enough differ is slow only when most of the set is wanted.
    if size / 2 <= count as u64 {
        let listed = machine.listed(set)?;
        let sample = machine.heap.parts(listed).choose_multiple(&mut machine.host.random, count);
        let sample: Vec<Value> = sample.copied().collect();
        return machine.heap.set(sample);
    }
    let mut sample = FxHashSet::default();
    while sample.len() < count {
        sample.insert(draw(machine, set)?);
    }
    machine.heap.set(sample)
}

/// An element of a finite set that is not empty. Functions and subsets are drawn part by part, as
/// there may be more of them than a number can count.
fn draw(machine: &mut Machine, set: Value) -> EvalResult {
    match set.is(Tag::Symbolic).then(|| machine.heap.shape(set)) {
        Some(SymbolicShape::PowerSet) => thin_out(machine, machine.heap.part(set, 0), 0.5),
        Some(shape @ (SymbolicShape::Functions | SymbolicShape::Product)) => {
            let domain = machine.listed(machine.heap.part(set, 0))?;
            let base = machine.heap.stack.len();
            for key in 0..machine.heap.len(domain) {
                let range = machine.heap.part(set, if shape == SymbolicShape::Product { key + 1 } else { 1 });
                let value = draw(machine, range)?;
                machine.heap.stack.push(value);
            }
            machine.heap.pop_function(domain, base)
        }
        _ => {
            let size = finite_size(machine, set)?;
            let number = machine.host.random.random_range(0..size.max(1));
            machine.element_at(set, number)
        }
    }
}

/// A subset that has each element with this probability.
fn thin_out(machine: &mut Machine, set: Value, probability: f64) -> EvalResult {
    machine.select(set, |machine, _| Ok(machine.host.random.random_bool(probability)))
}

fn subsets(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let (set, size) = (arguments[2], finite_size(machine, arguments[2])?);
    let heap = &machine.heap;
    let (count, mean) = (natural(heap, arguments[0])?, natural(heap, arguments[1])? as u64);
    if size < 64 && count as u64 > 1 << size {
        return Err(heap.expected(&format!("at most the number of subsets, 2^{size}"), arguments[0]));
    }
    if mean > size {
        return Err(heap.expected(&format!("a mean size of at most {size}"), arguments[1]));
    }
    reserve(machine, Some(count))?;
    let probability = mean as f64 / size.max(1) as f64;
    let sample: Vec<Value> =
        (0..count).map(|_| thin_out(machine, set, probability)).collect::<EvalResult<_>>()?;
    machine.heap.set(sample)
}
