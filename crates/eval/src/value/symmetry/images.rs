//! The fingerprints that a value has under each of a fixed list of renamings of the group's points.

use smallvec::SmallVec;

use super::vector::{HashVector, vectors, with_widest_vectors};
use crate::value::table::{HOLDS_MODEL_VALUE, HeaderField};
use crate::value::{Heap, Tag, Value, fingerprint};

/// In an object's `Derived` field: it holds none of the points.
const NO_ROW: u32 = u32::MAX;

/// Which points a value holds: four bits for each, as [`super::coloring::Coloring`] packs them. With
/// too many points for that, all bits stand for any point.
pub(super) type Support = u64;

pub(super) const MAX_PACKED_POINTS: usize = 15;

pub(super) struct Images {
    /// The vectors in a row.
    width: usize,
    /// Rows with a fingerprint for each renaming. Row 0 is unused, those of the points follow, and an
    /// object's `Derived` field has its own.
    rows: Vec<HashVector>,
    /// That of each row, or none if no one asks.
    supports: Vec<Support>,
    /// The row of each point, by its index as an atom; 0 for other atoms.
    atom_rows: Vec<u32>,
}

/// The images of one value.
#[derive(Clone, Copy)]
pub(super) enum ValueImages {
    Fixed(u64),
    Row(u32),
}

impl Images {
    /// `renamed` gives the fingerprint of a point under a renaming, both by their numbers.
    pub(super) fn new(points: &[Value], renamings: usize, renamed: impl Fn(usize, usize) -> u64) -> Images {
        let width = renamings.div_ceil(HashVector::LENGTH);
        let mut images = Images {
            width,
            rows: vec![HashVector::default(); width],
            supports: vec![0],
            atom_rows: Vec::new(),
        };
        for (point, atom) in points.iter().enumerate() {
            images.atom_rows.resize(images.atom_rows.len().max(atom.index() + 1), 0);
            images.atom_rows[atom.index()] = point as u32 + 1;
            images.rows.extend(vectors(renamings, |renaming| renamed(point, renaming)));
            images.supports.push(if points.len() <= MAX_PACKED_POINTS {
                15 << (4 * point)
            } else {
                u64::MAX
            });
        }
        images
    }

    /// Takes each value that holds a point as holding all.
    pub(super) fn without_supports(self) -> Images {
        Images { supports: Vec::new(), ..self }
    }

    #[inline(always)]
    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.supports[..])
    }

    #[inline(always)]
    pub(super) fn support(&self, row: u32) -> Support {
        self.supports.get(row as usize).copied().unwrap_or(Support::MAX)
    }

    /// They are kept, for a value that is a part of another.
    #[inline(always)]
    pub(super) fn of(&mut self, heap: &mut Heap, value: Value) -> ValueImages {
        let row = if value.is(Tag::ModelValue) {
            self.atom_rows.get(value.index()).copied().filter(|&row| row != 0).unwrap_or(NO_ROW)
        } else if heap.table.traits(value) & HOLDS_MODEL_VALUE == 0 {
            NO_ROW
        } else {
            match heap.table.get(value, HeaderField::Derived) {
                0 => self.add_row(heap, value),
                row => row,
            }
        };
        if row == NO_ROW { ValueImages::Fixed(heap.fingerprint(value)) } else { ValueImages::Row(row) }
    }

    #[inline(never)]
    fn add_row(&mut self, heap: &mut Heap, object: Value) -> u32 {
        let row = with_widest_vectors(
            #[inline(always)]
            || {
                let terms = self.terms_of(heap, object);
                if terms.support == 0 {
                    return NO_ROW;
                }
                for column in 0..self.width {
                    self.rows.push(self.sealed(object, &terms, column));
                }
                if !self.supports.is_empty() {
                    self.supports.push(terms.support);
                }
                (self.rows.len() / self.width) as u32 - 1
            },
        );
        heap.table.set(object, HeaderField::Derived, row);
        row
    }

    /// Fills `row` with the images of the value of a variable. Most such values are in few states, so
    /// their rows are not kept.
    #[inline(always)]
    pub(super) fn write(&mut self, heap: &mut Heap, value: Value, row: &mut [HashVector]) -> Support {
        if !value.is_object() || heap.table.traits(value) & HOLDS_MODEL_VALUE == 0 {
            let images = self.of(heap, value);
            for (column, vector) in row.iter_mut().enumerate() {
                *vector = self.vector(images, column);
            }
            return self.support_of(images);
        }
        let terms = self.terms_of(heap, value);
        for (column, vector) in row.iter_mut().enumerate() {
            *vector = self.sealed(value, &terms, column);
        }
        terms.support
    }

    #[inline(always)]
    fn support_of(&self, images: ValueImages) -> Support {
        if let ValueImages::Row(row) = images { self.support(row) } else { 0 }
    }

    #[inline(always)]
    fn vector(&self, images: ValueImages, column: usize) -> HashVector {
        match images {
            ValueImages::Fixed(image) => HashVector::filled(image),
            ValueImages::Row(row) => self.rows[row as usize * self.width + column],
        }
    }

    #[inline(always)]
    fn terms_of(&mut self, heap: &mut Heap, object: Value) -> ObjectTerms {
        let mut terms = ObjectTerms { fixed: 0, moving: SmallVec::new(), support: 0 };
        let domain = object.is(Tag::Function).then(|| heap.domain(object));
        for index in 0..heap.len(object) {
            let part = self.of(heap, heap.part(object, index));
            let key = match domain {
                Some(domain) => self.of(heap, heap.part(domain, index)),
                None => ValueImages::Fixed(0),
            };
            if let (ValueImages::Fixed(key), ValueImages::Fixed(part)) = (key, part) {
                let term = if domain.is_some() { fingerprint::pair(key, part) } else { part };
                terms.fixed = terms.fixed.wrapping_add(term);
            } else {
                terms.support |= self.support_of(key) | self.support_of(part);
                terms.moving.push((key, part));
            }
        }
        terms
    }

    #[inline(always)]
    fn sealed(&self, object: Value, terms: &ObjectTerms, column: usize) -> HashVector {
        let mut sum = HashVector::filled(terms.fixed);
        for &(key, part) in &terms.moving {
            let mut term = self.vector(part, column);
            if object.is(Tag::Function) {
                term = self.vector(key, column).zip(term, fingerprint::pair);
            }
            sum = sum.zip(term, u64::wrapping_add);
        }
        sum.map(|sum| fingerprint::seal(object, sum))
    }
}

/// What the fingerprints of a set or function are made of.
struct ObjectTerms {
    /// The sum of the terms that no renaming changes.
    fixed: u64,
    /// The key and the part of each other term. The keys of a set are unused.
    moving: SmallVec<[(ValueImages, ValueImages); 8]>,
    support: Support,
}
