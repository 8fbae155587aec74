//! Naturals, Integers and Reals. The commonest operators are in the compiler.

use super::Native;
use crate::value::{EvalResult, Heap, SymbolicShape, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("Nat", |m, _, _| m.heap.symbolic(SymbolicShape::Naturals, &[])),
    Native::new("Int", |m, _, _| m.heap.symbolic(SymbolicShape::Integers, &[])),
    Native::new("Real", |m, _, _| m.heap.symbolic(SymbolicShape::Reals, &[])),
    Native::new("-.", |m, a, _| m.heap.checked(m.heap.number(a[0])?.checked_neg())).cheap(),
    Native::new("*", |m, a, _| m.heap.checked(m.heap.number(a[0])?.checked_mul(m.heap.number(a[1])?)))
        .cheap(),
    Native::new("\\div", |m, a, _| quotient(&mut m.heap, a)).cheap(),
    Native::new("%", |m, a, _| remainder(&mut m.heap, a)).cheap(),
    Native::new("^", |m, a, _| power(&mut m.heap, a)),
];

/// Rounds down.
fn quotient(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    match (heap.number(arguments[0])?, heap.number(arguments[1])?) {
        (dividend, 0) => Err(heap.fail(format!("{dividend} cannot be divided by 0."))),
        (dividend, divisor) => {
            let is_short = || dividend % divisor != 0 && (dividend < 0) != (divisor < 0);
            heap.checked(dividend.checked_div(divisor).map(|quotient| quotient - i64::from(is_short())))
        }
    }
}

fn remainder(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    match (heap.number(arguments[0])?, heap.number(arguments[1])?) {
        (dividend, divisor @ 1..) => heap.integer(dividend.rem_euclid(divisor)),
        _ => Err(heap.expected("a positive divisor", arguments[1])),
    }
}

fn power(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    match (heap.number(arguments[0])?, heap.number(arguments[1])?) {
        (0, 0) => Err(heap.fail("0^0 is undefined.")),
        (_, ..0) => Err(heap.expected("an exponent that is not negative", arguments[1])),
        // Past 64, only the parity of the exponent matters to the bases that do not overflow.
        (base, exponent) => heap.checked(base.checked_pow(exponent.min(64 + exponent % 2) as u32)),
    }
}
