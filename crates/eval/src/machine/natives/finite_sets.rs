//! FiniteSets.

use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::value::{EvalResult, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("IsFiniteSet", |m, a, _| m.sets().is_finite(a[0]).map(Value::boolean)).symbolic(),
    Native::new("Cardinality", cardinality).symbolic().cheap(),
];

fn cardinality(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let size = machine.cardinality(arguments[0])?;
    machine.heap.checked(size.try_into().ok())
}
