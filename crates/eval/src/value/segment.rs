//! States in a form that any worker or process can read. `docs/fingerprints.md` gives the format.

use bincode::{Decode, Encode};
use rustc_hash::FxHashMap;

use super::table::HeaderField;
use super::{EvalResult, Heap, PendingValues, Tag, Value};

/// A run of states with a dictionary of their values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Segment {
    pub states: u32,
    /// Stored and sent in little-endian order.
    pub words: Vec<u32>,
}

/// The two halves of the writer's order of strings, and the number of cells.
const HEADER: usize = 3;

impl Segment {
    /// A variable of one of its states, if that is a small integer. It takes no heap to read.
    pub(crate) fn small_integer(&self, state: usize, variable: usize) -> Option<i64> {
        let width = (self.words[HEADER - 1] / self.states) as usize;
        Value(self.words[HEADER + state * width + variable]).as_small()
    }
}

const MAX_DRAFTS: usize = 32;

/// Cells and parts are small integers and Booleans as in memory, or the number of an entry
/// under the tag of its value.
struct SegmentWriter<'a> {
    heap: &'a mut Heap,
    words: Vec<u32>,
    first_mark: u32,
    atoms: FxHashMap<Value, u32>,
}

impl SegmentWriter<'_> {
    #[inline(always)]
    fn refer(&mut self, value: Value) -> u32 {
        let mark = if value.is_object() {
            match self.heap.table.get(value, HeaderField::Mark) {
                mark if mark >= self.first_mark => mark,
                _ => self.add_object(value),
            }
        } else if value.is(Tag::String) || value.is(Tag::ModelValue) {
            self.atoms.get(&value).copied().unwrap_or_else(|| self.add_atom(value))
        } else {
            return value.0;
        };
        (mark - self.first_mark) << 4 | value.0 & 15
    }

    #[inline(never)]
    fn add_object(&mut self, object: Value) -> u32 {
        let base = self.heap.stack.len();
        if object.is(Tag::Function) {
            let domain = self.refer(self.heap.domain(object));
            self.heap.stack.push(Value(domain));
        }
        for index in 0..self.heap.len(object) {
            let part = self.heap.part(object, index);
            let word = if object.is(Tag::LargeInteger) { part.0 } else { self.refer(part) };
            self.heap.stack.push(Value(word));
        }
        self.words.push(Value::tagged(object.tag(), self.heap.stack.len() - base).0);
        self.words.extend(self.heap.stack.drain(base..).map(Value::bits));
        let mark = self.take_mark();
        self.heap.table.set(object, HeaderField::Mark, mark);
        mark
    }

    #[inline(never)]
    fn add_atom(&mut self, atom: Value) -> u32 {
        let bytes = self.heap.atoms.text(atom.index()).as_bytes();
        self.words.push(Value::tagged(atom.tag(), bytes.len()).0);
        self.words
            .extend(bytes.chunks(4).map(|chunk| chunk.iter().rfold(0, |word, &b| word << 8 | u32::from(b))));
        let mark = self.take_mark();
        self.atoms.insert(atom, mark);
        mark
    }

    fn take_mark(&mut self) -> u32 {
        self.heap.next_mark += 1;
        self.heap.next_mark - 1
    }
}

impl Heap {
    /// Writes `states` states whose variables, one state after another, are `cells`.
    pub(crate) fn encode(&mut self, states: usize, cells: &[Value]) -> Segment {
        let mut words = Vec::with_capacity(HEADER + cells.len() + cells.len() / 2);
        words.extend([self.atoms.order as u32, (self.atoms.order >> 32) as u32, cells.len() as u32]);
        words.resize(HEADER + cells.len(), 0);
        let mut writer =
            SegmentWriter { first_mark: self.next_mark, heap: self, words, atoms: FxHashMap::default() };
        for (index, &cell) in cells.iter().enumerate() {
            writer.words[HEADER + index] = writer.refer(cell);
        }
        writer.words.shrink_to_fit();
        Segment { states: states as u32, words: writer.words }
    }

    /// Appends the cells of a segment that [`Heap::encode`] wrote, here or elsewhere.
    pub(crate) fn decode(&mut self, segment: &Segment, cells: &mut Vec<Value>) -> EvalResult<()> {
        let (header, body) = segment.words.split_at(HEADER);
        let (references, mut dictionary) = body.split_at(header[2] as usize);
        let same_order = u64::from(header[0]) | u64::from(header[1]) << 32 == self.atoms.order;
        let mut entries: Vec<Value> = Vec::new();
        // The elements of each set as the writer ordered them, if our order is another.
        let mut written_order: FxHashMap<usize, Vec<Value>> = FxHashMap::default();
        let mut drafts = PendingValues::new(self);
        while let Some((&head, rest)) = dictionary.split_first() {
            let (tag, length) = (Value(head).tag(), Value(head).index());
            let is_text = matches!(tag, Tag::String | Tag::ModelValue);
            let (words, rest) = rest.split_at(if is_text { length.div_ceil(4) } else { length });
            dictionary = rest;
            let is_draft = same_order && matches!(tag, Tag::Set | Tag::Function);
            let is_ready = |&word: &u32| is_literal(word) | (Value(word).index() < entries.len());
            if !is_draft
                || drafts.len() == MAX_DRAFTS
                || !words.iter().fold(true, |all, word| all & is_ready(word))
            {
                drafts.finish(self, |entry| entries.push(entry))?;
            }
            let mut parts = words.iter().map(|&word| resolve(word, &entries));
            let entry = match tag {
                _ if is_draft => {
                    let domain = if tag == Tag::Function { parts.next() } else { None };
                    self.stack.extend(parts);
                    match domain {
                        Some(domain) => drafts.add_function(self, domain),
                        None => drafts.add_set(self),
                    }
                    continue;
                }
                _ if is_text => {
                    let bytes: Vec<u8> =
                        words.iter().flat_map(|word| word.to_le_bytes()).take(length).collect();
                    Value::tagged(tag, self.atoms.intern(&String::from_utf8_lossy(&bytes)))
                }
                Tag::LargeInteger => self.intern(tag, Value(0), &[Value(words[0]), Value(words[1])])?,
                Tag::Set => {
                    written_order.insert(entries.len(), parts.clone().collect());
                    self.set(parts)?
                }
                _ => {
                    let keys = written_order[&Value(words[0]).index()].iter().copied();
                    self.function(keys.zip(parts.skip(1)).collect())?
                }
            };
            entries.push(entry);
        }
        drafts.finish(self, |entry| entries.push(entry))?;
        cells.extend(references.iter().map(|&word| resolve(word, &entries)));
        Ok(())
    }
}

/// Whether the word is a value itself, and not the number of an entry.
#[inline]
fn is_literal(word: u32) -> bool {
    (word & 1 == 1) | Value(word).is(Tag::Boolean)
}

#[inline]
fn resolve(word: u32, entries: &[Value]) -> Value {
    if is_literal(word) { Value(word) } else { entries[Value(word).index()] }
}
