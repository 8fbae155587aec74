//! The texts of strings and model values.

use std::cmp::Ordering;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::fingerprint;

#[derive(Clone, Default)]
pub(super) struct Atoms {
    texts: IndexSet<Box<str>, FxBuildHasher>,
    hashes: Vec<u64>,
    types: Vec<Option<u8>>,
    /// How many come from the model's text. The others were made by evaluation.
    written: usize,
    bytes: usize,
    /// Identifies the order of the written ones, on which the order of all values rests.
    pub(super) order: u64,
}

impl Atoms {
    pub(super) fn new<'a>(written: impl IntoIterator<Item = &'a str>) -> Atoms {
        let mut atoms = Atoms::default();
        for text in written {
            atoms.intern(text);
        }
        atoms.written = atoms.texts.len();
        atoms.order = atoms.hashes.iter().fold(0, |order, &hash| fingerprint::pair(order, hash));
        atoms
    }

    pub(super) fn intern(&mut self, text: &str) -> usize {
        self.texts.get_index_of(text).unwrap_or_else(|| {
            self.hashes.push(fingerprint::text(text));
            self.types.push(if let &[letter, b'_', _, ..] = text.as_bytes() { Some(letter) } else { None });
            self.bytes += text.len() + 64;
            self.texts.insert_full(text.into()).0
        })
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

    /// Written texts come first, as met in the input. The others follow by their characters,
    /// since workers make them in different orders.
    #[inline]
    pub(super) fn compare(&self, a: usize, b: usize) -> Ordering {
        if a < self.written || b < self.written { a.cmp(&b) } else { self.text(a).cmp(self.text(b)) }
    }
}
