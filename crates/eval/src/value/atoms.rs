//! The texts of strings and model values.

use std::cmp::Ordering;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{fingerprint, foreign};

#[derive(Clone, Default)]
pub(super) struct Atoms {
    texts: IndexSet<Box<str>, FxBuildHasher>,
    hashes: Vec<u64>,
    types: Vec<Option<u8>>,
    /// How many come from the model's text. The others were made by evaluation.
    written: usize,
    /// Which of the others the compiler first met in a data file.
    is_input: Vec<bool>,
    pub(super) takes_input: bool,
    /// The JSON files that the compiler has read.
    pub(super) json_files: IndexSet<String>,
    /// Where each stand-in for a JSON value was first read.
    pub(super) origins: FxHashMap<usize, String>,
    bytes: usize,
    /// Identifies the order of the written ones and the input, on which the order of all values rests.
    pub(super) order: u64,
}

impl Atoms {
    pub(super) fn new<'a>(written: impl IntoIterator<Item = &'a str>) -> Atoms {
        let mut atoms = Atoms::default();
        for text in written {
            atoms.intern(text);
        }
        (atoms.written, atoms.takes_input) = (atoms.texts.len(), true);
        atoms.order = atoms.hashes.iter().fold(0, |order, &hash| fingerprint::pair(order, hash));
        atoms
    }

    pub(super) fn intern(&mut self, text: &str) -> usize {
        self.texts.get_index_of(text).unwrap_or_else(|| {
            self.hashes.push(fingerprint::text(text));
            self.types.push(match text.as_bytes() {
                &[letter, b'_', _, ..] => Some(letter),
                _ => text.starts_with(foreign::PREFIX).then_some(b':'),
            });
            self.bytes += text.len() + 64;
            self.texts.insert_full(text.into()).0
        })
    }

    /// As [`Atoms::intern`]. Until the input ends, a new text also gets the next place in the order.
    pub(super) fn intern_input(&mut self, text: &str) -> usize {
        let (count, index) = (self.texts.len(), self.intern(text));
        if index == count && self.takes_input {
            self.is_input.resize(index, false);
            self.is_input.push(true);
            self.order = fingerprint::pair(self.order, self.hashes[index]);
        }
        index
    }

    pub(super) fn has_input(&self) -> bool {
        !self.is_input.is_empty()
    }

    pub(super) fn end_input(&mut self) {
        self.takes_input = false;
    }

    pub(super) fn text(&self, index: usize) -> &str {
        &self.texts[index]
    }

    #[inline]
    pub(super) fn hash(&self, index: usize) -> u64 {
        self.hashes[index]
    }

    #[inline]
    pub(super) fn model_type(&self, index: usize) -> Option<u8> {
        self.types[index]
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Written texts come first, and then those of data files, each as first met. The others follow
    /// by their characters, since workers make them in different orders.
    #[inline]
    pub(super) fn compare(&self, a: usize, b: usize) -> Ordering {
        if a < self.written || b < self.written { a.cmp(&b) } else { self.compare_unwritten(a, b) }
    }

    fn compare_unwritten(&self, a: usize, b: usize) -> Ordering {
        match [a, b].map(|index| self.is_input.get(index) == Some(&true)) {
            [true, true] => a.cmp(&b),
            [false, false] => self.text(a).cmp(self.text(b)),
            [left, right] => right.cmp(&left),
        }
    }
}
