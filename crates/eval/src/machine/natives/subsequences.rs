//! The operators of SequencesExt that match parts of sequences or of strings.

use std::borrow::Cow;

use itertools::Itertools;

use super::OperatorArgument;
use super::support::reserve;
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, Tag, Value};

/// The elements of `value`, which must be a string if `model` is one, and else a sequence.
/// Characters are words that only [`rebuild`] understands.
#[inline]
fn items(heap: &Heap, value: Value, model: Value) -> EvalResult<Cow<'_, [Value]>> {
    if model.is(Tag::String) {
        Ok(heap.text(value)?.chars().map(|character| Value::from_bits(character.into())).collect())
    } else {
        heap.sequence(value).map(Cow::Borrowed)
    }
}

fn rebuild(heap: &mut Heap, items: &[Value], model: Value) -> EvalResult {
    if model.is(Tag::String) {
        Ok(heap.string(&items.iter().filter_map(|item| char::from_u32(item.bits())).collect::<String>()))
    } else {
        heap.tuple(items.iter().copied())
    }
}

/// The items of the part and of the whole, which are the last two arguments.
#[inline]
fn part_and_whole<'a>(heap: &'a Heap, arguments: &[Value]) -> EvalResult<[Cow<'a, [Value]>; 2]> {
    let (part, whole) = (arguments[arguments.len() - 2], arguments[arguments.len() - 1]);
    Ok([items(heap, part, whole)?, items(heap, whole, whole)?])
}

fn first_occurrence(part: &[Value], whole: &[Value]) -> Option<usize> {
    (0..=whole.len()).find(|&start| whole[start..].starts_with(part))
}

pub(super) fn is_prefix(heap: &Heap, arguments: &[Value]) -> EvalResult {
    let [part, whole] = part_and_whole(heap, arguments)?;
    Ok(Value::boolean(whole.starts_with(&part)))
}

pub(super) fn is_suffix(heap: &Heap, arguments: &[Value]) -> EvalResult {
    let [part, whole] = part_and_whole(heap, arguments)?;
    Ok(Value::boolean(whole.ends_with(&part)))
}

pub(super) fn suffixes(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let whole = items(&machine.heap, arguments[0], arguments[0])?.into_owned();
    machine.spend_fuel((whole.len() as u64).saturating_pow(2) / 2)?;
    let heap = &mut machine.heap;
    let suffixes: Vec<Value> =
        (0..=whole.len()).rev().map(|start| rebuild(heap, &whole[start..], arguments[0])).try_collect()?;
    heap.set(suffixes)
}

pub(super) fn longest_common_prefix(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let &[first, ref others @ ..] = heap.elements(arguments[0])? else {
        return Err(heap.expected("a set of sequences that is not empty", arguments[0]));
    };
    let mut prefix = items(heap, first, first)?.into_owned();
    for &other in others {
        let other = items(heap, other, first)?;
        prefix.truncate(prefix.iter().zip(other.iter()).take_while(|(a, b)| a == b).count());
    }
    rebuild(heap, &prefix, first)
}

/// Every subsequence, with or without gaps.
pub(super) fn all(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let empty = machine.heap.tuple([])?;
    let mut found = machine.heap.set([empty])?;
    for element in machine.heap.sequence(arguments[0])?.to_vec() {
        let heap = &mut machine.heap;
        let base = heap.stack.len();
        for index in 0..heap.len(found) {
            let (shorter, start) = (heap.part(found, index), heap.stack.len());
            heap.push_parts(shorter, 0..heap.len(shorter));
            heap.stack.push(element);
            let longer = heap.pop_tuple(start)?;
            heap.stack.push(longer);
        }
        let longer = heap.pop_sorted_set(base)?;
        found = heap.union(found, longer)?;
        reserve(machine, Some(machine.heap.len(found)))?;
    }
    Ok(found)
}

pub(super) fn index_of_first(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let [part, whole] = part_and_whole(heap, arguments)?;
    match first_occurrence(&part, &whole) {
        Some(start) => heap.integer(start as i64 + 1),
        None => Err(heap.fail(format!(
            "{} does not occur in {}.",
            heap.show(arguments[0]),
            heap.show(arguments[1])
        ))),
    }
}

pub(super) fn replace_first(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let [old, whole] = part_and_whole(heap, arguments)?;
    let Some(start) = first_occurrence(&old, &whole) else { return Ok(arguments[2]) };
    let new = items(heap, arguments[0], arguments[2])?;
    let replaced = [&whole[..start], &new, &whole[start + old.len()..]].concat();
    rebuild(heap, &replaced, arguments[2])
}

pub(super) fn replace_all(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let [old, whole] = part_and_whole(heap, arguments)?;
    if old == whole {
        return Ok(arguments[0]);
    }
    let new = items(heap, arguments[0], arguments[2])?;
    let (mut replaced, mut rest) = (Vec::new(), &whole[..]);
    while let Some(&first) = rest.first() {
        let after = rest.strip_prefix(&old[..]).inspect(|_| replaced.extend_from_slice(&new));
        // An empty pattern matches before each element, which stays.
        rest = after.filter(|_| !old.is_empty()).unwrap_or_else(|| {
            replaced.push(first);
            &rest[1..]
        });
        if replaced.len() > heap.max_set_size.max(whole.len()) {
            return Err(heap.too_large());
        }
    }
    rebuild(heap, &replaced, arguments[2])
}
