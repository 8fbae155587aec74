//! Bitwise, Combinatorics and DyadicRationals.

use super::support::{field, natural, record};
use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::machine::sets::binomial;
use crate::value::{EvalResult, Heap, Value};

pub(super) const BITWISE: &[Native] = &[
    Native::new("&", |m, a, _| m.heap.integer(m.heap.number(a[0])? & m.heap.number(a[1])?)),
    Native::new("|", |m, a, _| m.heap.integer(m.heap.number(a[0])? | m.heap.number(a[1])?)),
    Native::new("^^", |m, a, _| m.heap.integer(m.heap.number(a[0])? ^ m.heap.number(a[1])?)),
    Native::new("Not", |m, a, _| complement(&mut m.heap, a)),
    Native::new("shiftR", |m, a, _| shift_right(&mut m.heap, a)),
];

pub(super) const COMBINATORICS: &[Native] = &[Native::new("choose", |m, a, _| choose(&mut m.heap, a))];

pub(super) const DYADIC_RATIONALS: &[Native] = &[Native::new("Reduce", lowest_terms)];

/// Flips the bits from the highest one that is set. A negative number gives 0, as in TLC.
fn complement(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let number = heap.number(arguments[0])?;
    heap.integer(if number > 0 { number ^ (i64::MAX >> (number.leading_zeros() - 1)) } else { 0 })
}

fn shift_right(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let (number, places) = (heap.number(arguments[0])?, natural(heap, arguments[1])?.min(63));
    // TLC shifts zeros into the 32 bits of a negative number.
    let bits =
        i32::try_from(number).ok().filter(|_| places > 0).map_or(number, |bits| i64::from(bits as u32));
    heap.integer(bits >> places)
}

fn choose(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let ways = binomial(natural(heap, arguments[0])? as u64, natural(heap, arguments[1])? as u64);
    heap.checked(ways.and_then(|ways| ways.try_into().ok()))
}

fn lowest_terms(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let (numerator, denominator) =
        (field(machine, arguments[0], "num")?, field(machine, arguments[0], "den")?);
    let heap = &mut machine.heap;
    let (numerator, denominator) = (heap.number(numerator)?, heap.number(denominator)?);
    if denominator <= 0 {
        return Err(heap.expected("a fraction with a positive denominator", arguments[0]));
    }
    let (mut divisor, mut rest) = (denominator, numerator.rem_euclid(denominator));
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    let fields = [("num", heap.integer(numerator / divisor)?), ("den", heap.integer(denominator / divisor)?)];
    record(heap, fields)
}
