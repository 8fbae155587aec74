//! Bitwise, Combinatorics and DyadicRationals.

use super::support::{field, natural, record};
use super::{Native, Operator};
use crate::machine::Machine;
use crate::machine::combinations::binomial;
use crate::value::{Outcome, Value};

pub(super) const BITWISE: &[Native] = &[
    Native::new("&", |m, a, _| m.heap.integer(m.heap.number(a[0])? & m.heap.number(a[1])?)),
    Native::new("|", |m, a, _| m.heap.integer(m.heap.number(a[0])? | m.heap.number(a[1])?)),
    Native::new("^^", |m, a, _| m.heap.integer(m.heap.number(a[0])? ^ m.heap.number(a[1])?)),
    Native::new("Not", complement),
    Native::new("shiftR", shift_right),
];

pub(super) const COMBINATORICS: &[Native] = &[Native::new("choose", choose)];

pub(super) const DYADIC_RATIONALS: &[Native] = &[Native::new("Reduce", lowest_terms)];

/// Flips the bits from the highest one that is set. A negative number gives 0, as in TLC.
fn complement(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let number = machine.heap.number(arguments[0])?;
    machine.heap.integer(if number > 0 { number ^ (i64::MAX >> (number.leading_zeros() - 1)) } else { 0 })
}

fn shift_right(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let heap = &mut machine.heap;
    let (number, places) = (heap.number(arguments[0])?, natural(heap, arguments[1])?.min(63));
    // TLC shifts zeros into the 32 bits of a negative number.
    let bits =
        i32::try_from(number).ok().filter(|_| places > 0).map_or(number, |bits| i64::from(bits as u32));
    heap.integer(bits >> places)
}

fn choose(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
    let heap = &mut machine.heap;
    let ways = binomial(natural(heap, arguments[0])? as u64, natural(heap, arguments[1])? as u64);
    heap.checked(ways.and_then(|ways| ways.try_into().ok()))
}

fn lowest_terms(machine: &mut Machine, arguments: &[Value], _: &[Operator]) -> Outcome {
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
