//! FiniteSets.

use super::{Native, Operator};
use crate::machine::Machine;
use crate::value::{Outcome, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("IsFiniteSet", |m, a, _| m.is_finite(a[0]).map(Value::boolean)).symbolic(),
    Native::new("Cardinality", cardinality).symbolic(),
];

fn cardinality(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    match machine.size(arguments[0])? {
        Some(size) => machine.heap.checked(size.try_into().ok()),
        None => Err(machine.heap.expected("a set that can be counted", arguments[0])),
    }
}
