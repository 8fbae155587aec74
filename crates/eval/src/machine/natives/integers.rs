//! Naturals, Integers and Reals. The commonest operators are in the compiler.

use super::{Native, Operator};
use crate::machine::Machine;
use crate::value::{Outcome, Shape, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("Nat", |m, _, _| m.heap.symbolic(Shape::Naturals, &[])),
    Native::new("Int", |m, _, _| m.heap.symbolic(Shape::Integers, &[])),
    Native::new("Real", |m, _, _| m.heap.symbolic(Shape::Reals, &[])),
    Native::new("-.", |m, a, _| m.heap.checked(m.heap.number(a[0])?.checked_neg())).cheap(),
    Native::new("*", |m, a, _| m.heap.checked(m.heap.number(a[0])?.checked_mul(m.heap.number(a[1])?)))
        .cheap(),
    Native::new("\\div", quotient).cheap(),
    Native::new("%", remainder).cheap(),
    Native::new("^", power),
];

/// Rounds down.
fn quotient(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let heap = &mut machine.heap;
    match (heap.number(arguments[0])?, heap.number(arguments[1])?) {
        (dividend, 0) => Err(heap.fail(format!("{dividend} cannot be divided by 0."))),
        (dividend, divisor) => {
            let is_short = || dividend % divisor != 0 && (dividend < 0) != (divisor < 0);
            heap.checked(dividend.checked_div(divisor).map(|quotient| quotient - i64::from(is_short())))
        }
    }
}

fn remainder(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let heap = &mut machine.heap;
    match (heap.number(arguments[0])?, heap.number(arguments[1])?) {
        (dividend, divisor @ 1..) => heap.integer(dividend.rem_euclid(divisor)),
        _ => Err(heap.expected("a positive divisor", arguments[1])),
    }
}

fn power(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let heap = &mut machine.heap;
    match (heap.number(arguments[0])?, heap.number(arguments[1])?) {
        (0, 0) => Err(heap.fail("0^0 is undefined.")),
        (_, ..0) => Err(heap.expected("an exponent that is not negative", arguments[1])),
        // Past 64, only the parity of the exponent matters to the bases that do not overflow.
        (base, exponent) => heap.checked(base.checked_pow(exponent.min(64 + exponent % 2) as u32)),
    }
}
