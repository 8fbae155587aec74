//! Bags and BagsExt.

use itertools::Itertools;
use smallvec::SmallVec;

use super::support::reserve;
use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, Tag, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("IsABag", |m, a, _| Ok(Value::boolean(is_bag(&m.heap, a[0])))),
    Native::new("SetToBag", from_set),
    Native::new("BagIn", |m, a, _| Ok(Value::boolean(copies(&m.heap, a[1], a[0])? > 0))),
    Native::new("CopiesIn", |m, a, _| m.heap.integer(copies(&m.heap, a[1], a[0])?)),
    Native::new("BagCardinality", |m, a, _| cardinality(&mut m.heap, a)),
    Native::new("\\oplus", |m, a, _| sum(&mut m.heap, a[0], a[1])),
    Native::new("\\ominus", |m, a, _| difference(&mut m.heap, a)),
    Native::new("\\sqsubseteq", |m, a, _| is_subbag(&m.heap, a)),
    Native::new("BagUnion", sum_of_all),
    Native::new("SubBag", subbags),
    Native::new("BagOfAll", image),
];

pub(super) const EXTENSIONS: &[Native] = &[
    Native::new("BagAdd", |m, a, _| adjust(&mut m.heap, a[0], a[1], 1)),
    Native::new("BagRemove", |m, a, _| adjust(&mut m.heap, a[0], a[1], -1)),
    Native::new("FoldBag", fold),
];

/// Elements with their numbers of copies.
type BagEntries = SmallVec<[(Value, i64); 16]>;

fn is_bag(heap: &Heap, value: Value) -> bool {
    value.is(Tag::Function) && heap.parts(value).iter().all(|&count| heap.as_integer(count) > Some(0))
}

fn as_bag(heap: &Heap, value: Value) -> EvalResult {
    if is_bag(heap, value) { Ok(value) } else { Err(heap.expected("a bag", value)) }
}

fn entries(heap: &Heap, bag: Value) -> EvalResult<BagEntries> {
    heap.pairs(bag)?.map(|(element, count)| Ok((element, heap.number(count)?))).collect()
}

/// The bag of those entries that have copies. They are in the order of their elements.
fn from_entries(heap: &mut Heap, entries: &[(Value, i64)]) -> EvalResult {
    let present = || entries.iter().filter(|entry| entry.1 > 0);
    let base = heap.stack.len();
    heap.stack.extend(present().map(|entry| entry.0));
    let domain = heap.pop_sorted_set(base)?;
    for entry in present() {
        let count = heap.integer(entry.1)?;
        heap.stack.push(count);
    }
    heap.pop_function(domain, base)
}

#[inline]
fn position(heap: &Heap, bag: Value, element: Value) -> EvalResult<Option<usize>> {
    if bag.is(Tag::Function) { heap.position(bag, element) } else { Err(heap.expected("a bag", bag)) }
}

#[inline]
fn copies(heap: &Heap, bag: Value, element: Value) -> EvalResult<i64> {
    position(heap, bag, element)?.map_or(Ok(0), |index| heap.number(heap.part(bag, index)))
}

fn from_set(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let set = machine.listed(arguments[0])?;
    let heap = &mut machine.heap;
    let (base, one) = (heap.stack.len(), heap.integer(1)?);
    heap.stack.resize(base + heap.len(set), one);
    heap.pop_function(set, base)
}

fn cardinality(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let counts = heap.parts(as_bag(heap, arguments[0])?);
    heap.checked(counts.iter().try_fold(0, |total: i64, &count| total.checked_add(heap.as_integer(count)?)))
}

fn sum(heap: &mut Heap, left: Value, right: Value) -> EvalResult {
    let (left, right) = (as_bag(heap, left)?, as_bag(heap, right)?);
    if let &[count] = heap.parts(right) {
        return adjust(heap, left, heap.part(heap.domain(right), 0), heap.number(count)?);
    }
    let domain = heap.union(heap.domain(left), heap.domain(right))?;
    let base = heap.stack.len();
    // Each domain is a subsequence of the union, so one pass over each finds all the counts.
    let mut cursors = [(left, 0), (right, 0)];
    for index in 0..heap.len(domain) {
        let element = heap.part(domain, index);
        let mut counts = [0; 2];
        for ((bag, next), count) in cursors.iter_mut().zip(&mut counts) {
            if heap.parts(heap.domain(*bag)).get(*next) == Some(&element) {
                *count = heap.number(heap.part(*bag, *next))?;
                *next += 1;
            }
        }
        let count = heap.checked(counts[0].checked_add(counts[1]))?;
        heap.stack.push(count);
    }
    heap.pop_function(domain, base)
}

fn difference(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    if is_bag(heap, arguments[0])
        && is_bag(heap, arguments[1])
        && heap.parts(arguments[1]) == [Value::ZERO.plus(1)]
    {
        return adjust(heap, arguments[0], heap.part(heap.domain(arguments[1]), 0), -1);
    }
    let mut entries = entries(heap, arguments[0])?;
    for (element, count) in &mut entries {
        *count = count.saturating_sub(copies(heap, arguments[1], *element)?);
    }
    from_entries(heap, &entries)
}

fn is_subbag(heap: &Heap, arguments: &[Value]) -> EvalResult {
    for (element, count) in heap.pairs(arguments[0])? {
        if heap.number(count)? > copies(heap, arguments[1], element)? {
            return Ok(Value::FALSE);
        }
    }
    Ok(Value::TRUE)
}

fn sum_of_all(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let bags = machine.listed(arguments[0])?;
    let heap = &mut machine.heap;
    (0..heap.len(bags)).try_fold(heap.tuple([])?, |total, index| sum(heap, total, heap.part(bags, index)))
}

fn subbags(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let entries = entries(&machine.heap, as_bag(&machine.heap, arguments[0])?)?;
    let ways = entries.iter().try_fold(1, |ways: usize, entry| ways.checked_mul(entry.1 as usize + 1));
    reserve(machine, ways)?;
    let choices = entries.iter().map(|&(element, most)| (0..=most).map(move |count| (element, count)));
    let bags = choices.multi_cartesian_product().map(|entries| from_entries(&mut machine.heap, &entries));
    let bags: Vec<Value> = bags.try_collect()?;
    machine.heap.set(bags)
}

fn image(machine: &mut Machine, arguments: &[Value], map: &[OperatorArgument]) -> EvalResult {
    let mut result = machine.heap.tuple([])?;
    for (element, count) in entries(&machine.heap, arguments[0])? {
        let image = map[0].apply(machine, &[element])?;
        result = adjust(&mut machine.heap, result, image, count)?;
    }
    Ok(result)
}

/// The bag with more or fewer copies of one element.
fn adjust(heap: &mut Heap, bag: Value, element: Value, change: i64) -> EvalResult {
    let base = heap.stack.len();
    let domain =
        if bag.is(Tag::Function) { heap.domain(bag) } else { return Err(heap.expected("a bag", bag)) };
    match heap.search(domain, element)? {
        Err(_) if change < 0 => Ok(bag),
        Err(index) => heap.integer(change).and_then(|count| heap.with_pair(bag, index, (element, count))),
        Ok(index) => match heap.number(heap.part(bag, index))?.checked_add(change) {
            Some(0) if change < 0 => {
                heap.push_parts(heap.domain(bag), 0..heap.len(bag));
                heap.stack.remove(base + index);
                let domain = heap.pop_sorted_set(base)?;
                heap.push_parts(bag, 0..heap.len(bag));
                heap.stack.remove(base + index);
                heap.pop_function(domain, base)
            }
            count => heap.checked(count).and_then(|count| heap.replace(bag, index, count)),
        },
    }
}

fn fold(machine: &mut Machine, arguments: &[Value], combine: &[OperatorArgument]) -> EvalResult {
    let mut result = arguments[0];
    for (element, count) in entries(&machine.heap, as_bag(&machine.heap, arguments[1])?)? {
        for _ in 0..count {
            result = combine[0].apply(machine, &[result, element])?;
        }
    }
    Ok(result)
}
