//! A worker's values, and the reason why the last operation on them failed.

use std::cell::{Cell, RefCell};

use bytemuck::Contiguous;

use super::atoms::Atoms;
use super::table::{self, HeaderField, InternTable, Overflow};
use super::{Tag, Value, ValueKind};
use crate::EvalErrorKind;

/// A failure whose details wait in the heap, so that an [`EvalResult`] fits in registers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EvalFault(());

pub(crate) type EvalResult<T = Value> = Result<T, EvalFault>;

#[derive(Clone, Debug)]
pub(crate) struct FaultReport {
    pub(crate) kind: EvalErrorKind,
    pub(crate) message: String,
}

/// The forms of symbolic values, with their parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Contiguous)]
#[repr(u32)]
pub(crate) enum SymbolicShape {
    Naturals,
    Integers,
    Reals,
    Strings,
    /// TLC's `Any`, which holds every value.
    Anything,
    /// The bounds.
    Interval,
    PowerSet,
    Sequences,
    /// The domain and the range.
    Functions,
    /// A listed domain and a set for each of its elements: a set of records or tuples.
    Product,
    Union,
    Intersection,
    Difference,
    /// The sets, of which one is symbolic or two overlap.
    UnionOfAll,
    /// The domain, the expression's number, and the values of its free slots.
    Filter,
    /// A function, with the same parts as a filter.
    Lambda,
    /// A symbolic function, a key, and the value that the key has instead.
    Except,
    /// A set, and a size of at least 1: `kSubset`.
    SubsetsOfSize,
    /// No value, but the key under which the choices from a set are kept.
    Choices,
}

#[derive(Clone)]
pub(crate) struct Heap {
    pub(super) table: InternTable,
    pub(super) atoms: Atoms,
    /// Where the parts of values under construction are gathered, innermost last.
    pub(crate) stack: Vec<Value>,
    /// `ranges[n]` is `1..n` once it has been needed, the domain of every tuple of that length.
    pub(super) ranges: Vec<Value>,
    /// The first two values that the current operation could not compare.
    pub(super) clash: Cell<Option<(Value, Value)>>,
    /// Objects marked with a lower number belong to earlier segments.
    pub(super) next_mark: u32,
    /// The values below this index never move.
    pub(super) pinned: usize,
    pub(super) generation: u32,
    fault: RefCell<Option<FaultReport>>,
    pub(crate) max_set_size: usize,
    /// Its machine only repeats what another does, so it writes no files and starts no programs.
    pub(crate) skips_output: bool,
}

impl Heap {
    pub(crate) fn new<'a>(words: impl IntoIterator<Item = &'a str>, max_set_size: usize) -> Heap {
        Heap {
            table: InternTable::new(),
            atoms: Atoms::new(words),
            stack: Vec::new(),
            ranges: Vec::new(),
            clash: Cell::new(None),
            next_mark: 1,
            pinned: 0,
            generation: 0,
            fault: RefCell::new(None),
            max_set_size,
            skips_output: false,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.table.bytes() + self.atoms.bytes()
    }

    /// Changes whenever handles are given to other values.
    #[inline]
    pub(crate) fn generation(&self) -> u32 {
        self.generation
    }

    /// Whether the heap must be dropped soon, whatever its budget, because its indexes are running out.
    pub(crate) fn is_crowded(&self) -> bool {
        self.table.bytes() > Value::MAX_INDEX * 2 || self.next_mark > u32::MAX / 2
    }

    #[cold]
    pub(crate) fn fail(&self, message: impl Into<String>) -> EvalFault {
        self.raise(FaultReport { kind: EvalErrorKind::Undefined, message: message.into() })
    }

    #[cold]
    pub(crate) fn outgrown(&self, message: String) -> EvalFault {
        self.raise(FaultReport { kind: EvalErrorKind::TooLarge, message })
    }

    #[cold]
    pub(crate) fn raise(&self, report: FaultReport) -> EvalFault {
        self.fault.replace(Some(report));
        EvalFault(())
    }

    /// Fails because `value` is not what `wanted` describes, such as "a set".
    #[cold]
    pub(crate) fn expected(&self, wanted: &str, value: Value) -> EvalFault {
        self.fail(format!("Expected {wanted}, but the value is {}.", self.describe(value)))
    }

    #[cold]
    pub(crate) fn too_large(&self) -> EvalFault {
        let limit = self.max_set_size;
        self.outgrown(format!("The value has more than {limit} elements. Raise the limit with -maxSetSize."))
    }

    /// For the end of a message about a value that may be too large.
    #[cold]
    pub(crate) fn size_limit(&self) -> String {
        format!("The limit is {} elements, and -maxSetSize raises it.", self.max_set_size)
    }

    pub(crate) fn take_fault(&self, _: EvalFault) -> FaultReport {
        self.fault.take().expect("a fault is made only with its report")
    }

    #[inline]
    pub(super) fn intern(&mut self, tag: Tag, head: Value, parts: &[Value]) -> EvalResult {
        self.table.intern(tag, head, parts).map_err(|overflow| self.overflowed(overflow))
    }

    /// Makes a value of the stack above `base`, and pops that.
    #[inline]
    pub(super) fn intern_stack(&mut self, tag: Tag, head: Value, base: usize) -> EvalResult {
        let value = self.table.intern(tag, head, &self.stack[base..]);
        self.stack.truncate(base);
        value.map_err(|overflow| self.overflowed(overflow))
    }

    #[cold]
    pub(super) fn overflowed(&self, overflow: Overflow) -> EvalFault {
        self.outgrown(match overflow {
            Overflow::Depth => format!("A value is nested more than {} deep.", table::MAX_DEPTH),
            Overflow::Memory => format!(
                "The values that are needed at once take {} MiB, and the system gives no more memory.",
                self.bytes() >> 20
            ),
            Overflow::Space => {
                "The values that are needed at once have more than 2^28 elements (1 GiB).".to_owned()
            }
        })
    }

    /// A set's elements, a function's values or a symbolic value's parts.
    #[inline]
    pub(crate) fn parts(&self, object: Value) -> &[Value] {
        self.table.parts(object)
    }

    #[inline]
    pub(crate) fn part(&self, object: Value, index: usize) -> Value {
        self.table.part(object, index)
    }

    #[inline]
    pub(crate) fn len(&self, object: Value) -> usize {
        self.table.get(object, HeaderField::Length) as usize
    }

    #[inline]
    pub(crate) fn holds_symbolic(&self, value: Value) -> bool {
        self.table.traits(value) & table::HOLDS_SYMBOLIC != 0
    }

    /// Whether it holds a model value, or something unlisted that may hold one.
    pub(crate) fn may_move(&self, value: Value) -> bool {
        self.table.traits(value) & (table::HOLDS_SYMBOLIC | table::HOLDS_MODEL_VALUE) != 0
    }

    pub(crate) fn kind(&self, value: Value) -> ValueKind {
        match value.tag() {
            Tag::Symbolic if matches!(self.shape(value), SymbolicShape::Lambda | SymbolicShape::Except) => {
                ValueKind::Function
            }
            Tag::Set | Tag::Symbolic => ValueKind::Set,
            Tag::Function => ValueKind::Function,
            Tag::SmallInteger | Tag::LargeInteger => ValueKind::Integer,
            Tag::String => ValueKind::String,
            Tag::ModelValue => ValueKind::ModelValue,
            Tag::Boolean | Tag::Marker => ValueKind::Boolean,
        }
    }

    #[inline]
    pub(crate) fn truth(&self, value: Value) -> EvalResult<bool> {
        if value.is(Tag::Boolean) {
            Ok(value == Value::TRUE)
        } else {
            Err(self.expected("TRUE or FALSE", value))
        }
    }

    #[inline]
    pub(crate) fn integer(&mut self, number: i64) -> EvalResult {
        match Value::small(number) {
            Some(value) => Ok(value),
            None => self.large_integer(number),
        }
    }

    #[cold]
    fn large_integer(&mut self, number: i64) -> EvalResult {
        self.intern(Tag::LargeInteger, Value(0), &[Value(number as u32), Value((number >> 32) as u32)])
    }

    /// The result of checked arithmetic.
    #[inline]
    pub(crate) fn checked(&mut self, number: Option<i64>) -> EvalResult {
        match number {
            Some(number) => self.integer(number),
            None => Err(self.fail("Overflow: the result does not fit in a 64-bit integer.")),
        }
    }

    #[inline]
    pub(crate) fn as_integer(&self, value: Value) -> Option<i64> {
        value.as_small().or_else(|| {
            let half = |index| u64::from(self.part(value, index).0);
            value.is(Tag::LargeInteger).then(|| (half(0) | half(1) << 32) as i64)
        })
    }

    #[inline]
    pub(crate) fn number(&self, value: Value) -> EvalResult<i64> {
        self.as_integer(value).ok_or_else(|| self.expected("an integer", value))
    }

    pub(crate) fn string(&mut self, text: &str) -> Value {
        Value::tagged(Tag::String, self.atoms.intern(text))
    }

    /// A string from a file or a program.
    pub(crate) fn input_string(&mut self, text: &str) -> Value {
        Value::tagged(Tag::String, self.atoms.intern_input(text))
    }

    pub(crate) fn has_input_strings(&self) -> bool {
        self.atoms.has_input()
    }

    /// Fixes the order of strings, before the heap is copied for the workers.
    pub(crate) fn end_input(&mut self) {
        self.atoms.end_input();
    }

    pub(crate) fn model_value(&mut self, name: &str) -> Value {
        Value::tagged(Tag::ModelValue, self.atoms.intern(name))
    }

    pub(crate) fn text(&self, value: Value) -> EvalResult<&str> {
        if value.is(Tag::String) {
            Ok(self.atoms.text(value.index()))
        } else {
            Err(self.expected("a string", value))
        }
    }

    /// The set `1..length`.
    #[inline]
    pub(crate) fn range(&mut self, length: usize) -> EvalResult {
        match self.ranges.get(length) {
            Some(&range) if range != Value::UNSET => Ok(range),
            _ => self.new_range(length),
        }
    }

    #[cold]
    fn new_range(&mut self, length: usize) -> EvalResult {
        let range = self.interval(1, length as i64)?;
        self.ranges.resize(self.ranges.len().max(length + 1), Value::UNSET);
        self.ranges[length] = range;
        Ok(range)
    }

    pub(crate) fn symbolic(&mut self, shape: SymbolicShape, parts: &[Value]) -> EvalResult {
        self.intern(Tag::Symbolic, Value(shape as u32), parts)
    }

    pub(crate) fn shape(&self, symbolic: Value) -> SymbolicShape {
        SymbolicShape::from_integer(self.table.get(symbolic, HeaderField::Head))
            .expect("a symbolic value has a shape")
    }

    /// What [`Heap::remember_listing`] was told of a symbolic value.
    #[inline]
    pub(crate) fn listing(&self, symbolic: Value) -> Option<Value> {
        Some(Value(self.table.get(symbolic, HeaderField::Derived))).filter(|listing| listing.0 != 0)
    }

    pub(crate) fn remember_listing(&mut self, symbolic: Value, listing: Value) {
        self.table.set(symbolic, HeaderField::Derived, listing.0);
    }
}
