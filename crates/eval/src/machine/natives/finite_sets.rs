//! FiniteSets.

use super::{Native, Operator};
use crate::machine::Machine;
use crate::value::{Outcome, Tag, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("IsFiniteSet", |m, a, _| m.is_finite(a[0]).map(Value::boolean)).symbolic(),
    Native::new("Cardinality", cardinality).symbolic().cheap(),
];

fn cardinality(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let set = arguments[0];
    match machine.size(set)? {
        Some(size) if size < 2 || !set.is(Tag::Set) || !machine.heap.holds_symbolic(set) => {
            machine.heap.checked(size.try_into().ok())
        }
        _ => Err(machine.heap.expected("a set that can be counted", set)),
    }
}
