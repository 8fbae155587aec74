//! The module TLC.

use std::time::{SystemTime, UNIX_EPOCH};

use itertools::Itertools;
use rand::Rng;

use super::{Native, OperatorArgument, tlc_get};
use crate::ir::Effect;
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, SymbolicShape, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("Print", print).with(Effect::Output),
    Native::new("PrintT", print).with(Effect::Output),
    Native::new("JavaTime", |m, _, _| time(&mut m.heap)).with(Effect::Random),
    Native::new("TLCGet", tlc_get::get),
    Native::new("TLCSet", tlc_get::set).with(Effect::Registers),
    Native::new(":>", |m, a, _| single_pair(&mut m.heap, a)),
    Native::new("@@", |m, a, _| merge(&mut m.heap, a)),
    Native::new("Permutations", permutations),
    Native::new("SortSeq", sort),
    Native::new("RandomElement", random_element).symbolic().with(Effect::Random),
    Native::new("Any", |m, _, _| m.heap.symbolic(SymbolicShape::Anything, &[])),
    Native::new("ToString", |m, a, _| Ok(m.heap.string(&m.heap.datum(a[0]).to_string()))),
];

fn print(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let line = arguments.iter().map(|&value| machine.heap.datum(value)).join("  ");
    machine.host.printed.push(line);
    Ok(arguments.get(1).copied().unwrap_or(Value::TRUE))
}

fn time(heap: &mut Heap) -> EvalResult {
    let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    heap.integer(seconds as i64)
}

fn single_pair(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let (domain, base) = (heap.set([arguments[0]])?, heap.stack.len());
    heap.stack.push(arguments[1]);
    heap.pop_function(domain, base)
}

fn merge(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    arguments.iter().try_for_each(|&function| heap.pairs(function).map(drop))?;
    heap.merged(arguments[0], arguments[1])
}

fn permutations(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let elements = machine.heap.elements(arguments[0])?.to_vec();
    let count = (1..=elements.len())
        .try_fold(1, usize::checked_mul)
        .filter(|&count| count <= machine.heap.max_set_size);
    machine.spend_fuel(count.ok_or_else(|| machine.heap.too_large())? as u64)?;
    let base = machine.heap.stack.len();
    for images in elements.iter().copied().permutations(elements.len()) {
        let start = machine.heap.stack.len();
        machine.heap.stack.extend(images);
        let permutation = machine.heap.pop_function(arguments[0], start)?;
        machine.heap.stack.push(permutation);
    }
    machine.heap.pop_sorted_set(base)
}

/// By insertion from the right, which decides where ties go when the operator is not a strict order.
fn sort(machine: &mut Machine, arguments: &[Value], precedes: &[OperatorArgument]) -> EvalResult {
    let mut elements = machine.heap.sequence(arguments[0])?.to_vec();
    for next in 1..elements.len() {
        let mut place = next;
        while place > 0 && precedes[0].test(machine, &[elements[place], elements[place - 1]])? {
            elements.swap(place, place - 1);
            place -= 1;
        }
    }
    machine.heap.tuple(elements)
}

fn random_element(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    match machine.sets().size(arguments[0])? {
        Some(size @ 1..) => {
            let number = machine.host.random.random_range(0..size);
            machine.element_at(arguments[0], number)
        }
        _ => Err(machine.heap.expected("a finite set that is not empty", arguments[0])),
    }
}
