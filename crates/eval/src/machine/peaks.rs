//! The greatest numbers and sizes in some states, to see which part of a state keeps growing.
//!
//! The size of a set is not among them. It has a bound if the elements have one, and they are the cause if not.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Machine;
use crate::value::{Heap, Tag, Value};
use crate::{EvalError, Segment};

/// What is nested deeper, or is in yet another part, is not measured.
const MAX_DEPTH: usize = 6;
const MAX_PARTS: usize = 2000;

/// A number or a size, at all the places in a variable that differ only in keys and elements.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quantity {
    pub variable: String,
    /// Such as `log[_]` or `(an element of messages).term`.
    pub part: String,
    /// It is the length of a sequence or a string.
    pub is_size: bool,
}

/// For each quantity, its value that is furthest from zero.
pub type Peaks = IndexMap<Quantity, i64, FxBuildHasher>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Variable(usize),
    /// Each of these has the index of the part that holds it.
    Field(usize, Value),
    AnyValue(usize),
    AnyElement(usize),
}

struct Survey<'h> {
    heap: &'h Heap,
    /// The peak of each part as a number, and as a size.
    parts: IndexMap<Part, [i64; 2], FxBuildHasher>,
    visited: FxHashSet<(usize, Value)>,
}

impl Machine {
    /// Raises `peaks` to what the states of `segment` have.
    pub fn measure(&mut self, segment: &Segment, peaks: &mut Peaks) -> Result<(), EvalError> {
        let (mut cells, variables) = (Vec::new(), self.program.variables.len());
        self.trim();
        self.decode(segment, &mut cells)?;
        let mut survey =
            Survey { heap: &self.heap, parts: IndexMap::default(), visited: FxHashSet::default() };
        for (index, &value) in cells.iter().enumerate() {
            survey.visit(Part::Variable(index % variables), value, 0);
        }
        // A part comes after the one that holds it.
        let mut names: Vec<(&str, String)> = Vec::new();
        for (&part, values) in &survey.parts {
            let (variable, name) = match part {
                Part::Variable(index) => {
                    let name = &self.program.variables[index].name;
                    (name.as_str(), name.clone())
                }
                Part::Field(whole, field) => (
                    names[whole].0,
                    format!("{}.{}", names[whole].1, self.heap.text(field).unwrap_or_default()),
                ),
                Part::AnyValue(whole) => (names[whole].0, format!("{}[_]", names[whole].1)),
                Part::AnyElement(whole) => (names[whole].0, format!("(an element of {})", names[whole].1)),
            };
            for (is_size, value) in [(false, values[0]), (true, values[1])].into_iter().filter(|it| it.1 != 0)
            {
                let quantity = Quantity { variable: variable.to_owned(), part: name.clone(), is_size };
                raise(peaks.entry(quantity).or_default(), value);
            }
            names.push((variable, name));
        }
        Ok(())
    }
}

fn raise(peak: &mut i64, value: i64) {
    if value.unsigned_abs() > peak.unsigned_abs() {
        *peak = value;
    }
}

impl Survey<'_> {
    fn visit(&mut self, part: Part, value: Value, depth: usize) {
        let heap = self.heap;
        if depth > MAX_DEPTH || (self.parts.len() == MAX_PARTS && !self.parts.contains_key(&part)) {
            return;
        }
        let entry = self.parts.entry(part);
        let (index, [number, size]) = (entry.index(), entry.or_default());
        match value.tag() {
            Tag::SmallInteger | Tag::LargeInteger => {
                raise(number, heap.as_integer(value).unwrap_or_default())
            }
            Tag::String => raise(size, heap.text(value).map_or(0, str::len) as i64),
            Tag::Set | Tag::Function if self.visited.insert((index, value)) => {
                if value.is(Tag::Function) && heap.is_sequence(value) {
                    raise(size, heap.len(value) as i64);
                }
                self.visit_members(index, value, depth + 1);
            }
            _ => {}
        }
    }

    fn visit_members(&mut self, whole: usize, value: Value, depth: usize) {
        let heap = self.heap;
        if value.is(Tag::Set) {
            return heap.parts(value).iter().for_each(|&it| self.visit(Part::AnyElement(whole), it, depth));
        }
        for (&key, &member) in heap.parts(heap.domain(value)).iter().zip(heap.parts(value)) {
            let part = if key.is(Tag::String) { Part::Field(whole, key) } else { Part::AnyValue(whole) };
            self.visit(part, member, depth);
            // The elements of a bag are its keys.
            if !heap.is_sequence(value) {
                self.visit(Part::AnyElement(whole), key, depth);
            }
        }
    }
}
