//! The fingerprints that a value has under each permutation of a symmetry group.
//!
//! A fingerprint does not depend on the order of elements, so no permuted value is ever built.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::table::{HOLDS_MODEL_VALUE, HeaderField};
use super::{EvalResult, Heap, Tag, Value, fingerprint};

/// Each state costs time and each value memory in proportion to the size of the group.
const MAX_GROUP_SIZE: usize = 1_000_000;

#[derive(Clone)]
pub(crate) struct Symmetry {
    size: usize,
    /// Rows of `size` fingerprints. An object's `Derived` field has its row; row 0 is unused.
    images: Vec<u64>,
    /// The row of each model value that the group moves, by its index; 0 for the others.
    atom_rows: Vec<u32>,
}

/// The images of one value.
#[derive(Clone, Copy)]
enum ValueImages {
    Fixed(u64),
    /// Where they start in `Symmetry::images`.
    Row(usize),
}

impl Symmetry {
    /// The group that a set of permutations of model values generates.
    pub(crate) fn generate(heap: &Heap, permutations: Value) -> EvalResult<Symmetry> {
        let mut moved: IndexSet<Value> = IndexSet::new();
        let mut maps: Vec<FxHashMap<usize, usize>> = Vec::new();
        for &permutation in heap.elements(permutations)? {
            let pairs: Vec<(Value, Value)> = heap.pairs(permutation)?.collect();
            let range: IndexSet<Value> = pairs.iter().map(|pair| pair.1).collect();
            if !pairs.iter().all(|(from, _)| from.is(Tag::ModelValue) && range.contains(from)) {
                return Err(heap.expected("a permutation of model values", permutation));
            }
            maps.push(pairs.iter().map(|&(a, b)| (moved.insert_full(a).0, moved.insert_full(b).0)).collect());
        }
        let as_table = |map: &FxHashMap<usize, usize>| -> Vec<usize> {
            (0..moved.len()).map(|point| *map.get(&point).unwrap_or(&point)).collect()
        };
        let group = closure(moved.len(), maps.iter().map(as_table)).ok_or_else(|| {
            heap.fail(format!("The symmetry group has more than {MAX_GROUP_SIZE} permutations."))
        })?;

        let mut symmetry =
            Symmetry { size: group.len(), images: vec![0; group.len()], atom_rows: Vec::new() };
        for (point, atom) in moved.iter().enumerate() {
            symmetry.atom_rows.resize(symmetry.atom_rows.len().max(atom.index() + 1), 0);
            symmetry.atom_rows[atom.index()] = point as u32 + 1;
            symmetry
                .images
                .extend(group.iter().map(|permutation| heap.atom_fingerprint(moved[permutation[point]])));
        }
        Ok(symmetry)
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// Identifies the group, whatever its generators and their order.
    pub(crate) fn fingerprint(&self) -> u64 {
        let rows = || self.atom_rows.iter().filter(|&&row| row != 0).map(|&row| row as usize * self.size);
        // The first permutation is the identity.
        let permutation = |lane: usize| {
            let moves = rows().map(|row| (self.images[row], self.images[row + lane]));
            let terms = moves.filter(|(from, to)| from != to).map(|(from, to)| fingerprint::pair(from, to));
            fingerprint::mix(terms.fold(0, u64::wrapping_add))
        };
        (0..self.size).map(permutation).fold(0, u64::wrapping_add)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.images[..])
    }

    /// Calls `each` with every lane of `lanes` and the image of `value` under that permutation.
    #[inline]
    pub(crate) fn zip(
        &mut self,
        heap: &mut Heap,
        value: Value,
        lanes: &mut [u64],
        each: impl Fn(&mut u64, u64),
    ) {
        match self.images(heap, value) {
            ValueImages::Fixed(image) => lanes.iter_mut().for_each(|lane| each(lane, image)),
            ValueImages::Row(start) => {
                lanes.iter_mut().zip(&self.images[start..]).for_each(|(l, &image)| each(l, image))
            }
        }
    }

    #[inline]
    fn images(&mut self, heap: &mut Heap, value: Value) -> ValueImages {
        let row = if heap.table.traits(value) & HOLDS_MODEL_VALUE == 0 {
            0
        } else if !value.is_object() {
            self.atom_rows.get(value.index()).copied().unwrap_or(0)
        } else {
            match heap.table.get(value, HeaderField::Derived) {
                0 => self.add_row(heap, value),
                row => row,
            }
        };
        if row == 0 {
            ValueImages::Fixed(heap.fingerprint(value))
        } else {
            ValueImages::Row(row as usize * self.size)
        }
    }

    fn add_row(&mut self, heap: &mut Heap, object: Value) -> u32 {
        let start = self.images.len();
        self.images.resize(start + self.size, 0);
        for index in 0..heap.len(object) {
            let part = self.images(heap, heap.part(object, index));
            let key =
                object.is(Tag::Function).then(|| self.images(heap, heap.part(heap.domain(object), index)));
            for lane in 0..self.size {
                let image = |images| match images {
                    ValueImages::Fixed(image) => image,
                    ValueImages::Row(row) => self.images[row + lane],
                };
                let term = key.map_or(image(part), |key| fingerprint::pair(image(key), image(part)));
                self.images[start + lane] = self.images[start + lane].wrapping_add(term);
            }
        }
        for sum in &mut self.images[start..start + self.size] {
            *sum = fingerprint::seal(object, *sum);
        }
        let row = (start / self.size) as u32;
        heap.table.set(object, HeaderField::Derived, row);
        row
    }
}

/// All products of the generators, or nothing if they are too many.
fn closure(points: usize, candidates: impl Iterator<Item = Vec<usize>>) -> Option<IndexSet<Vec<usize>>> {
    let mut group: IndexSet<Vec<usize>> = IndexSet::from([(0..points).collect()]);
    let mut generators: Vec<Vec<usize>> = Vec::new();
    for candidate in candidates {
        // `Permutations(S)` is a whole group, of which a few members generate the rest.
        if group.contains(&candidate) {
            continue;
        }
        generators.push(candidate);
        let mut next = 0;
        while next < group.len() {
            for generator in &generators {
                let product = group[next].iter().map(|&point| generator[point]).collect();
                group.insert(product);
            }
            if group.len() > MAX_GROUP_SIZE {
                return None;
            }
            next += 1;
        }
    }
    Some(group)
}
