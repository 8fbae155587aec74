//! The table that holds each distinct compound value once.

use std::hint::{black_box, select_unpredictable};

use super::{Tag, Value};

/// The fields of an object, as offsets from its index. Its parts follow them.
#[derive(Clone, Copy)]
pub(super) enum HeaderField {
    /// Its number in the segment that is being written.
    Mark = 0,
    /// Something derived from it and found later: an expansion, or the place of its images.
    Derived = 1,
    Traits = 2,
    FingerprintLow = 3,
    FingerprintHigh = 4,
    /// A function's domain, or a symbolic value's shape.
    Head = 5,
    Length = 6,
}

pub(super) const HEADER: usize = 7;

pub(super) const HOLDS_SYMBOLIC: u32 = 1;
pub(super) const HOLDS_MODEL_VALUE: u32 = 2;
/// It is `1..n`, or a function on that. Unlike the others, this is not inherited from parts.
pub(super) const IS_SEQUENCE: u32 = 4;
const FLAG_BITS: u32 = 3;

/// How deeply values may nest, which bounds every recursion over them.
pub(crate) const MAX_DEPTH: u32 = 2000;

pub(super) enum Overflow {
    Depth,
    Space,
    /// The system refuses more memory.
    Memory,
}

#[derive(Clone)]
pub(super) struct InternTable {
    words: Vec<Value>,
    /// Open addressing; an entry is a hash and an object.
    entries: Vec<(u32, Value)>,
    count: usize,
}

impl InternTable {
    pub(super) fn new() -> InternTable {
        // Index 0 has a header but no object, so that no value is the word 0.
        InternTable { words: vec![Value(0); HEADER], entries: vec![(0, Value(0)); 256], count: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.entries[..])
    }

    #[inline]
    pub(super) fn get(&self, object: Value, field: HeaderField) -> u32 {
        self.words[object.index() + field as usize].0
    }

    #[inline(always)]
    pub(super) fn words(&self) -> &[Value] {
        &self.words
    }

    /// All the fields of an object.
    #[inline]
    pub(super) fn header(&self, object: Value) -> &[Value] {
        &self.words[object.index()..][..HEADER]
    }

    #[inline]
    pub(super) fn set(&mut self, object: Value, field: HeaderField, bits: u32) {
        self.words[object.index() + field as usize] = Value(bits);
    }

    #[inline]
    pub(super) fn part(&self, object: Value, index: usize) -> Value {
        self.words[object.index() + HEADER + index]
    }

    #[inline]
    pub(super) fn parts(&self, object: Value) -> &[Value] {
        let start = object.index() + HEADER;
        &self.words[start..start + self.get(object, HeaderField::Length) as usize]
    }

    #[inline]
    pub(super) fn traits(&self, value: Value) -> u32 {
        match value.is_object() {
            true => self.get(value, HeaderField::Traits),
            false if value.is(Tag::ModelValue) => HOLDS_MODEL_VALUE,
            false => 0,
        }
    }

    #[inline]
    pub(super) fn intern(&mut self, tag: Tag, head: Value, parts: &[Value]) -> Result<Value, Overflow> {
        self.intern_hashed(hash_of(tag, head, parts), tag, head, parts)
    }

    /// Reads what interning values with these hashes will read. No load waits for a branch.
    #[inline]
    pub(super) fn warm(&self, hashes: impl Iterator<Item = u32> + Clone) {
        let entry = |hash: u32| self.entries[hash as usize & (self.entries.len() - 1)];
        black_box(hashes.clone().fold(0, |bits, hash| bits ^ entry(hash).0));
        let length = |hash: u32| {
            let (stored, object) = entry(hash);
            let index = select_unpredictable(stored == hash, object.index(), 0);
            self.words.get(index + HeaderField::Length as usize).map_or(0, |length| length.0)
        };
        black_box(hashes.fold(0, |bits, hash| bits ^ length(hash)));
    }

    #[inline]
    pub(super) fn intern_hashed(
        &mut self,
        hash: u32,
        tag: Tag,
        head: Value,
        parts: &[Value],
    ) -> Result<Value, Overflow> {
        self.find(hash, tag, head, parts).or_else(|place| self.insert((place, hash), tag, head, parts, parts))
    }

    /// As [`InternTable::intern`], for parts that are those of `old` and `added`.
    pub(super) fn intern_extension(
        &mut self,
        old: Value,
        added: Value,
        head: Value,
        parts: &[Value],
    ) -> Result<Value, Overflow> {
        let (tag, hash) = (old.tag(), hash_of(old.tag(), head, parts));
        self.find(hash, tag, head, parts).or_else(|place| {
            let new = self.insert((place, hash), tag, head, parts, &[added])?;
            let (own, inherited) = (self.traits(new), self.traits(old) & !IS_SEQUENCE);
            let depth = (own >> FLAG_BITS).max(inherited >> FLAG_BITS);
            self.set(
                new,
                HeaderField::Traits,
                (own | inherited) & ((1 << FLAG_BITS) - 1) | depth << FLAG_BITS,
            );
            Ok(new)
        })
    }

    /// The object, or else the free place for it.
    #[inline(always)]
    fn find(&self, hash: u32, tag: Tag, head: Value, parts: &[Value]) -> Result<Value, usize> {
        let mask = self.entries.len() - 1;
        let mut place = hash as usize & mask;
        loop {
            let (stored, object) = self.entries[place];
            if object.0 == 0 {
                return Err(place);
            }
            if stored == hash && object.is(tag) && self.holds(object, head, parts) {
                return Ok(object);
            }
            place = (place + 1) & mask;
        }
    }

    #[inline]
    fn holds(&self, object: Value, head: Value, parts: &[Value]) -> bool {
        let stored = self.parts(object);
        // Parts are few, and a loop without exits beats a call to `memcmp`.
        self.get(object, HeaderField::Head) == head.0
            && stored.len() == parts.len()
            && stored.iter().zip(parts).fold(0, |difference, (a, b)| difference | (a.0 ^ b.0)) == 0
    }

    /// The new object inherits the traits of `examined`.
    fn insert(
        &mut self,
        (place, hash): (usize, u32),
        tag: Tag,
        head: Value,
        parts: &[Value],
        examined: &[Value],
    ) -> Result<Value, Overflow> {
        let traits = self.traits_of(tag, head, parts, examined);
        if traits >> FLAG_BITS > MAX_DEPTH {
            return Err(Overflow::Depth);
        }
        if self.words.len() + parts.len() > Value::MAX_INDEX {
            return Err(Overflow::Space);
        }
        self.words.try_reserve(HEADER + parts.len()).map_err(|_| Overflow::Memory)?;
        let object = Value::tagged(tag, self.words.len());
        self.words.extend([0, 0, traits, 0, 0, head.0, parts.len() as u32].map(Value));
        self.words.extend_from_slice(parts);
        self.entries[place] = (hash, object);
        self.count += 1;
        if self.count * 2 > self.entries.len() {
            self.grow();
        }
        Ok(object)
    }

    fn traits_of(&self, tag: Tag, head: Value, parts: &[Value], examined: &[Value]) -> u32 {
        let own = match tag {
            Tag::LargeInteger => return 0,
            Tag::Function => self.traits(head),
            Tag::Symbolic => HOLDS_SYMBOLIC,
            _ => 0,
        };
        let (flags, deepest) = examined.iter().fold((own, own), |(flags, deepest), &part| {
            let traits = self.traits(part);
            (flags | traits, deepest.max(traits))
        });
        // Elements are distinct and in order, so the ends decide.
        let ends = parts.first().zip(parts.last()).map(|(first, last)| (first.as_small(), last.as_small()));
        let is_range = tag == Tag::Set && ends.is_none_or(|ends| ends == (Some(1), Some(parts.len() as i64)));
        let sequence = if is_range { IS_SEQUENCE } else { own & IS_SEQUENCE };
        flags & (HOLDS_SYMBOLIC | HOLDS_MODEL_VALUE) | sequence | ((deepest >> FLAG_BITS) + 1) << FLAG_BITS
    }

    #[cold]
    fn grow(&mut self) {
        self.entries =
            placed(self.entries.len() * 2, self.entries.iter().copied().filter(|entry| entry.1.0 != 0));
    }

    #[inline]
    pub(super) fn top(&self) -> usize {
        self.words.len()
    }

    pub(super) fn objects(&self) -> impl Iterator<Item = Value> {
        self.entries.iter().map(|entry| entry.1).filter(|object| object.0 != 0)
    }

    /// The values that an object is made of, and the listing of a symbolic one.
    pub(super) fn references(&self, object: Value) -> impl Iterator<Item = Value> {
        reference_words(object, self.parts(object).len()).map(|index| self.words[index])
    }

    /// Drops the objects from `floor` on but for `survivors`, which are in order and include all
    /// their parts from there on. Returns the function from old handles to new ones.
    pub(super) fn retain_above<'s>(
        &mut self,
        floor: usize,
        survivors: &'s [Value],
    ) -> impl Fn(Value) -> Value + use<'s> {
        let mut top = floor;
        let mut slide = |&object: &Value| {
            let (start, length) = (object.index(), HEADER + self.parts(object).len());
            self.words.copy_within(start..start + length, top);
            top += length;
            Value::tagged(object.tag(), top - length)
        };
        let targets: Vec<Value> = survivors.iter().map(&mut slide).collect();
        self.words.truncate(top);
        let moved = move |targets: &[Value], value: Value| {
            let found = survivors.binary_search_by_key(&value.index(), |object| object.index()).ok();
            let place = found.filter(|&place| survivors[place] == value.referent());
            place.map_or(value, |place| Value::tagged(value.tag(), targets[place].index()))
        };
        self.entries.retain(|entry| entry.1.0 != 0 && entry.1.index() < floor);
        for &object in &targets {
            for index in reference_words(object, self.parts(object).len()) {
                self.words[index] = moved(&targets, self.words[index]);
            }
            self.set(object, HeaderField::Mark, 0);
            let head = Value(self.get(object, HeaderField::Head));
            self.entries.push((hash_of(object.tag(), head, self.parts(object)), object));
        }
        self.count = self.entries.len();
        self.entries = placed((self.count * 2 + 256).next_power_of_two(), self.entries.iter().copied());
        move |value| moved(&targets, value)
    }
}

/// Where an object with `length` parts has handles.
fn reference_words(object: Value, length: usize) -> impl Iterator<Item = usize> {
    let (field, length) = match object.tag() {
        Tag::Function => (Some(HeaderField::Head), length),
        Tag::Symbolic => (Some(HeaderField::Derived), length),
        Tag::LargeInteger => (None, 0),
        _ => (None, length),
    };
    let offsets = field.map(|field| field as usize).into_iter().chain(HEADER..HEADER + length);
    offsets.map(move |offset| object.index() + offset)
}

/// A table with `size` places and these entries.
fn placed(size: usize, entries: impl Iterator<Item = (u32, Value)>) -> Vec<(u32, Value)> {
    let mut table = vec![(0, Value(0)); size];
    for (hash, object) in entries {
        let mut place = hash as usize & (size - 1);
        while table[place].1.0 != 0 {
            place = (place + 1) & (size - 1);
        }
        table[place] = (hash, object);
    }
    table
}

/// Hashes handles, not contents, so it is cheap and means nothing outside this table.
#[inline]
pub(super) fn hash_of(tag: Tag, head: Value, words: &[Value]) -> u32 {
    fn fold(a: u64, b: u64) -> u64 {
        let product = u128::from(a ^ 0x2d35_8dcc_aa6c_78a5) * u128::from(b ^ 0x8bb8_4b93_962e_acc9);
        product as u64 ^ (product >> 64) as u64
    }
    let pair = |a: Value, b: Value| u64::from(a.0) | u64::from(b.0) << 32;
    let mut hash = u64::from(head.0 ^ tag as u32) << 32 | words.len() as u64;
    let (chunks, rest) = words.as_chunks::<4>();
    for &[a, b, c, d] in chunks {
        hash = fold(pair(a, b) ^ hash.rotate_left(23), pair(c, d) ^ hash);
    }
    if let (Some(&first), Some(&last)) = (rest.first(), rest.last()) {
        hash = fold(pair(first, last) ^ hash.rotate_left(23), u64::from(rest[rest.len() / 2].0) ^ hash);
    }
    (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}
