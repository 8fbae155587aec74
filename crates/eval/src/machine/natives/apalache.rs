//! Apalache.

use super::sequences_ext::{element, fold_left};
use super::support::fold_set;
use super::{Native, Operator};
use crate::machine::Machine;
use crate::value::{Outcome, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("ApaFoldSet", fold).symbolic(),
    Native::new("ApaFoldSeqLeft", |m, a, combine| fold_left(m, &combine[0], a[0], a[1], element)),
    Native::new("Repeat", repeat),
    Native::new("SetAsFun", function_of_pairs),
];

fn fold(machine: &mut Machine, arguments: &[Value], combine: &[Operator]) -> Outcome {
    fold_set(machine, arguments[0], arguments[1], |machine, so_far, element| {
        combine[0].apply(machine, &[so_far, element])
    })
}

fn repeat(machine: &mut Machine, arguments: &[Value], step: &[Operator]) -> Outcome {
    let one = machine.heap.integer(1)?;
    let rounds = machine.interval(one, arguments[0])?;
    fold(machine, &[arguments[1], rounds], step)
}

/// The pairs are in order, so the least value of each key comes first.
fn function_of_pairs(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let set = machine.listed(arguments[0])?;
    let pair = |&pair: &Value| Ok((machine.component(pair, 0, 2)?, machine.component(pair, 1, 2)?));
    let pairs = machine.heap.parts(set).iter().map(pair).collect::<Outcome<_>>()?;
    machine.heap.function(pairs)
}
