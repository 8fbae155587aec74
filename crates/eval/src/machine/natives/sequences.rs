//! Sequences. Strings count as sequences where the result needs no single character.

use std::ops::Range;

use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, SymbolicShape, Tag, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("Seq", |m, a, _| sequences(&mut m.heap, a)).symbolic(),
    Native::new("Len", |m, a, _| m.heap.integer(length(&m.heap, a[0])? as i64)).cheap().of_domain(),
    Native::new("Head", |m, a, _| head(&m.heap, a)).cheap(),
    Native::new("Tail", |m, a, _| tail(&mut m.heap, a)),
    Native::new("Append", append),
    Native::new("\\o", |m, a, _| concatenation(&mut m.heap, a)),
    Native::new("SubSeq", |m, a, _| subsequence(&mut m.heap, a)),
    Native::new("SelectSeq", selection),
];

fn sequences(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let set = heap.as_set(arguments[0])?;
    if set.is(Tag::Set) && heap.len(set) == 0 {
        let empty = heap.tuple([])?;
        return heap.set([empty]);
    }
    heap.symbolic(SymbolicShape::Sequences, &[set])
}

#[inline]
fn length(heap: &Heap, sequence: Value) -> EvalResult<usize> {
    if sequence.is(Tag::String) {
        Ok(heap.text(sequence)?.chars().count())
    } else {
        Ok(heap.sequence(sequence)?.len())
    }
}

fn slice(heap: &mut Heap, sequence: Value, range: Range<usize>) -> EvalResult {
    if sequence.is(Tag::String) {
        let text: String = heap.text(sequence)?.chars().take(range.end).skip(range.start).collect();
        return Ok(heap.string(&text));
    }
    let base = heap.stack.len();
    heap.push_parts(sequence, range);
    heap.pop_tuple(base)
}

fn head(heap: &Heap, arguments: &[Value]) -> EvalResult {
    heap.sequence(arguments[0])?.first().copied().ok_or_else(|| heap.fail("The empty sequence has no Head."))
}

fn tail(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    match length(heap, arguments[0])? {
        0 => Err(heap.fail("The empty sequence has no Tail.")),
        length => slice(heap, arguments[0], 1..length),
    }
}

fn append(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let heap = &mut machine.heap;
    if arguments[0].is(Tag::String) && heap.text(arguments[1])?.chars().count() == 1 {
        return concatenation(heap, arguments);
    }
    if heap.sequence(arguments[0])?.len() >= heap.max_set_size {
        return Err(heap.too_large());
    }
    heap.appended(arguments[0], arguments[1])
}

fn concatenation(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    if arguments[0].is(Tag::String) {
        let text = [heap.text(arguments[0])?, heap.text(arguments[1])?].concat();
        let limit = heap.max_set_size.saturating_mul(64);
        return if text.len() > limit {
            Err(heap.outgrown(format!(
                "The string has more than {limit} bytes. Raise the limit with -maxSetSize."
            )))
        } else {
            Ok(heap.string(&text))
        };
    }
    let base = heap.stack.len();
    for &sequence in arguments {
        heap.push_parts(sequence, 0..heap.sequence(sequence)?.len());
    }
    if heap.stack.len() - base > heap.max_set_size { Err(heap.too_large()) } else { heap.pop_tuple(base) }
}

fn subsequence(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let (length, first, last) =
        (length(heap, arguments[0])?, heap.number(arguments[1])?, heap.number(arguments[2])?);
    match (first, last) {
        _ if first > last => slice(heap, arguments[0], 0..0),
        (1.., _) if last <= length as i64 => slice(heap, arguments[0], first as usize - 1..last as usize),
        _ => Err(heap
            .fail(format!("{first}..{last} is not within the domain of {}.", heap.describe(arguments[0])))),
    }
}

fn selection(machine: &mut Machine, arguments: &[Value], test: &[OperatorArgument]) -> EvalResult {
    let base = machine.heap.stack.len();
    for index in 0..machine.heap.sequence(arguments[0])?.len() {
        let element = machine.heap.part(arguments[0], index);
        if test[0].test(machine, &[element])? {
            machine.heap.stack.push(element);
        }
    }
    machine.heap.pop_tuple(base)
}
