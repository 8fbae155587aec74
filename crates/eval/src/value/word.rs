//! The one-word representation of a value.

/// A value. Equal words are equal values, and the reverse holds for all that can be listed.
///
/// An odd word is a 31-bit integer. Otherwise the low four bits are a tag, and the rest is an
/// index into the heap that made the value. No value is the word 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Tag {
    Set = 0,
    Function = 2,
    /// A set or function that is described, not listed.
    Symbolic = 4,
    /// An integer that needs more than 31 bits.
    LargeInteger = 6,
    String = 8,
    ModelValue = 10,
    Boolean = 12,
    /// Not a value: stands in a slot that has none.
    Marker = 14,
    SmallInteger = 1,
}

/// What TLA+ sees. Values of different kinds are ordered as listed here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ValueKind {
    ModelValue,
    Boolean,
    Integer,
    String,
    Set,
    Function,
}

impl Value {
    pub(crate) const FALSE: Value = Value::tagged(Tag::Boolean, 0);
    pub(crate) const TRUE: Value = Value::tagged(Tag::Boolean, 1);
    pub(crate) const ZERO: Value = Value(1);
    pub(crate) const UNSET: Value = Value::tagged(Tag::Marker, 0);
    /// The words of objects that were made one after another differ by about 2 to this power.
    pub(crate) const OBJECT_SPACING_BITS: u32 = 7;
    pub(super) const MAX_INDEX: usize = (1 << 28) - 1;

    pub(crate) const fn tagged(tag: Tag, index: usize) -> Value {
        Value((index as u32) << 4 | tag as u32)
    }

    /// A word that is no value, for tables that keep numbers among their values.
    pub(crate) const fn from_bits(bits: u32) -> Value {
        Value(bits)
    }

    pub(crate) const fn bits(self) -> u32 {
        self.0
    }

    #[inline]
    pub(crate) const fn boolean(truth: bool) -> Value {
        Value::tagged(Tag::Boolean, truth as usize)
    }

    #[inline]
    pub(crate) fn small(number: i64) -> Option<Value> {
        (-(1 << 30)..1 << 30).contains(&number).then_some(Value((number as u32) << 1 | 1))
    }

    #[inline]
    pub(crate) fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(i64::from(self.0 as i32 >> 1))
    }

    /// The sum with a small integer, which must be small as well.
    #[inline]
    pub(crate) fn plus(self, number: u32) -> Value {
        Value(self.0.wrapping_add(number << 1))
    }

    /// Whether both are small integers, whose words are ordered as they are.
    #[inline]
    pub(crate) fn are_small(self, other: Value) -> bool {
        self.0 & other.0 & 1 == 1
    }

    /// Whether the two are comparable and in normal form, so that they are equal just if their
    /// words are. It has no branches.
    #[inline]
    pub(crate) fn words_decide(self, other: Value) -> bool {
        let both = |tag: Tag| self.is(tag) & other.is(tag);
        ((self == other) & !self.is(Tag::Symbolic))
            | self.are_small(other)
            | both(Tag::String)
            | both(Tag::Boolean)
    }

    #[inline]
    pub(crate) fn tag(self) -> Tag {
        match self.0 & 15 {
            0 => Tag::Set,
            2 => Tag::Function,
            4 => Tag::Symbolic,
            6 => Tag::LargeInteger,
            8 => Tag::String,
            10 => Tag::ModelValue,
            12 => Tag::Boolean,
            14 => Tag::Marker,
            _ => Tag::SmallInteger,
        }
    }

    /// Not for [`Tag::SmallInteger`].
    #[inline]
    pub(crate) fn is(self, tag: Tag) -> bool {
        self.0 & 15 == tag as u32
    }

    /// Whether both are small integers or both are strings.
    #[inline]
    pub(super) fn is_like(self, other: Value) -> bool {
        self.are_small(other) || (self.is(Tag::String) && other.is(Tag::String))
    }

    /// The word itself, or the symbolic value that a marker names by its index.
    pub(super) fn referent(self) -> Value {
        if self.is(Tag::Marker) { Value::tagged(Tag::Symbolic, self.index()) } else { self }
    }

    /// Whether it has an entry in the heap's table.
    #[inline]
    pub(crate) fn is_object(self) -> bool {
        self.0 & 9 == 0
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        (self.0 >> 4) as usize
    }
}
