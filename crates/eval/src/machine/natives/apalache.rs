//! Apalache.

use super::sequences_ext::{element, fold_left};
use super::support::fold_set;
use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::value::{EvalResult, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("ApaFoldSet", fold).symbolic(),
    Native::new("ApaFoldSeqLeft", |m, a, combine| fold_left(m, &combine[0], a[0], a[1], element)),
    Native::new("Repeat", repeat),
    Native::new("SetAsFun", function_of_pairs),
];

fn fold(machine: &mut Machine, arguments: &[Value], combine: &[OperatorArgument]) -> EvalResult {
    fold_set(machine, arguments[0], arguments[1], |machine, so_far, element| {
        combine[0].apply(machine, &[so_far, element])
    })
}

fn repeat(machine: &mut Machine, arguments: &[Value], step: &[OperatorArgument]) -> EvalResult {
    let one = machine.heap.integer(1)?;
    let rounds = machine.heap.interval_between(one, arguments[0])?;
    fold(machine, &[arguments[1], rounds], step)
}

/// The pairs are in order, so the least value of each key comes first.
fn function_of_pairs(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let set = machine.listed(arguments[0])?;
    let pair = |&pair: &Value| Ok((machine.heap.component(pair, 0, 2)?, machine.heap.component(pair, 1, 2)?));
    let pairs = machine.heap.parts(set).iter().map(pair).collect::<EvalResult<_>>()?;
    machine.heap.function(pairs)
}
