//! FiniteSets.

use super::{Native, Operator};
use crate::machine::Machine;
use crate::value::{Outcome, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("IsFiniteSet", |m, a, _| m.is_finite(a[0]).map(Value::boolean)).symbolic(),
    Native::new("Cardinality", cardinality).symbolic().cheap(),
];

fn cardinality(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let size = machine.cardinality(arguments[0])?;
    machine.heap.checked(size.try_into().ok())
}
