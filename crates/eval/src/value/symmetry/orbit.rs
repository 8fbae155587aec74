//! The fingerprint of the orbit of a state.

use std::ops::Range;

use smallvec::SmallVec;

use super::coloring::{ColoredHasher, Coloring, Colors};
use super::group::{Permutation, Symmetry};
use super::images::{Images, Support};
use super::refinement::{Labeling, MovingPart, Refinement, split};
use super::vector::{HashVector, hash_at, with_widest_vectors};
use crate::value::{Heap, Value, fingerprint};

/// About this many vectors are kept for values of variables that come up again.
const KEPT_VECTORS: usize = 1 << 11;

/// Stands for the one point that a renaming marks.
const MARK: u64 = 0x3f84_d5b5_b547_0917;

/// Has a state's sum of terms under each of some renamings. A state is much like the one before it,
/// so only the terms of the variables that differ are replaced.
pub(crate) struct OrbitHasher {
    method: OrbitMethod,
    images: Images,
    /// The variables that count, each with the hash of its name and its latest value.
    variables: Vec<HashedVariable>,
    /// A row for each of those.
    terms: Vec<HashVector>,
    sums: Vec<HashVector>,
    /// The variable, the value and the support of each row of `kept_terms`.
    owners: Vec<(u32, Value, Support)>,
    kept_terms: Vec<HashVector>,
}

struct HashedVariable {
    index: usize,
    key: u64,
    value: Value,
    support: Support,
}

enum OrbitMethod {
    /// The renamings are the permutations of the group.
    Listed {
        members: Vec<Permutation>,
        /// All bits for each permutation, and none for what fills up the last vector.
        mask: Vec<HashVector>,
        is_format_1: bool,
    },
    /// Each renaming marks one point, and hides the differences among the other members of each class.
    /// So the sums are signatures of the points.
    Refined { class_colors: Colors, identity: Coloring, hasher: ColoredHasher },
}

impl OrbitMethod {
    fn listed(heap: &Heap, points: &[Value], members: &[Permutation], is_format_1: bool) -> (Self, Images) {
        let renamed = |point: usize, member: usize| heap.atom_fingerprint(points[members[member][point]]);
        let bits = |index: usize| if index < members.len() { u64::MAX } else { 0 };
        let starts = (0..members.len()).step_by(HashVector::LENGTH);
        let mask = starts.map(|start| HashVector(std::array::from_fn(|index| bits(start + index)))).collect();
        let method = OrbitMethod::Listed { members: members.to_vec(), mask, is_format_1 };
        (method, Images::new(points, members.len(), renamed).without_supports())
    }

    fn refined(heap: &Heap, points: &[Value], classes: &[Range<usize>]) -> (Self, Images) {
        let hashes: Vec<u64> =
            points.iter().map(|&point| heap.atom_fingerprint(point)).chain([MARK]).collect();
        let class_colors: Colors =
            classes.iter().flat_map(|class| class.clone().map(|_| class.start as u32)).collect();
        let renamed = |point: usize, marked: usize| match point == marked {
            true => MARK,
            false => hashes[class_colors[point] as usize],
        };
        let images = Images::new(points, points.len(), renamed);
        let identity = Coloring::new((0..points.len() as u32).collect());
        (OrbitMethod::Refined { class_colors, identity, hasher: ColoredHasher::new(hashes) }, images)
    }
}

impl OrbitHasher {
    /// `keys` has the index and the hash of the name of each variable that counts.
    pub(crate) fn new(
        heap: &Heap,
        group: &Symmetry,
        keys: &[(usize, u64)],
        is_format_1: bool,
    ) -> OrbitHasher {
        let (method, images) = match &group.members {
            Some(members) => OrbitMethod::listed(heap, &group.points, members, is_format_1),
            None => OrbitMethod::refined(heap, &group.points, group.classes.as_deref().unwrap_or_default()),
        };
        let (width, kept) = (images.width(), (KEPT_VECTORS / images.width()).next_power_of_two());
        let unset =
            |&(index, key): &(usize, u64)| HashedVariable { index, key, value: Value::default(), support: 0 };
        OrbitHasher {
            method,
            images,
            variables: keys.iter().map(unset).collect(),
            terms: vec![HashVector::default(); keys.len() * width],
            sums: vec![HashVector::default(); width],
            owners: vec![Default::default(); kept],
            kept_terms: vec![HashVector::default(); kept * width],
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.images.bytes()
    }

    /// For a state that holds nothing symbolic.
    pub(crate) fn fingerprint(&mut self, heap: &mut Heap, state: &[Value]) -> u64 {
        with_widest_vectors(
            #[inline(always)]
            || {
                self.load(heap, state);
                match &self.method {
                    OrbitMethod::Listed { mask, is_format_1, .. } => {
                        seal_sums(&self.sums, mask, *is_format_1)
                    }
                    OrbitMethod::Refined { .. } => fingerprint::seal_state(self.labeling(heap).sum),
                }
            },
        )
    }

    /// The fingerprint of a view, which takes the place of the state's only variable. Under a listed
    /// group, the view's images are the sums.
    pub(crate) fn view_fingerprint(&mut self, heap: &mut Heap, view: Value) -> u64 {
        let OrbitMethod::Listed { mask, is_format_1, .. } = &self.method else {
            return self.fingerprint(heap, &[view]);
        };
        with_widest_vectors(
            #[inline(always)]
            || {
                self.images.write(heap, view, &mut self.sums);
                seal_sums(&self.sums, mask, *is_format_1)
            },
        )
    }

    /// A permutation that turns the state of the latest fingerprint into the representative of its orbit.
    pub(crate) fn latest_permutation(&mut self, heap: &mut Heap) -> Permutation {
        let OrbitMethod::Listed { members, .. } = &self.method else {
            return self.labeling(heap).colors.iter().map(|&color| color as usize).collect();
        };
        members[(0..members.len()).min_by_key(|&member| hash_at(&self.sums, member)).unwrap_or(0)].clone()
    }

    #[inline(always)]
    fn load(&mut self, heap: &mut Heap, state: &[Value]) {
        let width = self.images.width();
        for (number, variable) in self.variables.iter_mut().enumerate() {
            let value = state[variable.index];
            if value == variable.value {
                continue;
            }
            let hash = u64::from(value.bits()).wrapping_mul(fingerprint::GOLDEN).wrapping_add(variable.key);
            let place = (hash >> 40) as usize & (self.owners.len() - 1);
            let (owner, new) = (&mut self.owners[place], &mut self.kept_terms[place * width..][..width]);
            if (owner.0, owner.1) != (number as u32, value) {
                *owner = (number as u32, value, self.images.write(heap, value, new));
                for vector in new.iter_mut() {
                    *vector = vector.map(|image| fingerprint::pair(variable.key, image));
                }
            }
            (variable.value, variable.support) = (value, owner.2);
            let old = &mut self.terms[number * width..][..width];
            for ((sum, old), &new) in self.sums.iter_mut().zip(old).zip(&*new) {
                (*sum, *old) = (sum.zip(*old, u64::wrapping_sub).zip(new, u64::wrapping_add), new);
            }
        }
    }

    /// The representative of the loaded state, with the sum of all its terms.
    #[inline(never)]
    fn labeling(&mut self, heap: &mut Heap) -> Labeling {
        let OrbitHasher { method, images, variables, terms, sums, .. } = self;
        let OrbitMethod::Refined { class_colors, identity, hasher } = method else {
            unreachable!("a listed group needs no labeling")
        };
        let (mut parts, mut fixed) = (SmallVec::<[MovingPart; 16]>::new(), 0u64);
        for (&HashedVariable { key, value, support, .. }, row) in
            variables.iter().zip(terms.chunks(sums.len()))
        {
            match support {
                0 => fixed = fixed.wrapping_add(hash_at(row, 0)),
                _ => parts.push(MovingPart { key, value, support }),
            }
        }
        let signatures: SmallVec<[u64; 16]> =
            (0..class_colors.len()).map(|point| hash_at(sums, point)).collect();
        let mut refinement = Refinement { heap, images, hasher, identity, parts: &parts };
        let mut labeling = refinement.representative(split(class_colors, &signatures));
        labeling.sum = labeling.sum.wrapping_add(fixed);
        labeling
    }
}

/// All states of an orbit have these sums, in some order.
///
/// The least sum chooses the representative, but the least of many numbers is nearly always small,
/// so alone it would collide far too often. A second hash, which does not depend on that choice,
/// makes the result uniform.
#[inline(always)]
pub(super) fn seal_sums(sums: &[HashVector], mask: &[HashVector], is_format_1: bool) -> u64 {
    let (mut least, mut mixed) = (HashVector::filled(u64::MAX), HashVector::default());
    for (&sum, &mask) in sums.iter().zip(mask) {
        least = least.zip(sum, u64::min);
        mixed = mixed.zip(sum.zip(mask, |sum, mask| fingerprint::mix(sum) & mask), u64::wrapping_add);
    }
    let least = least.0.into_iter().fold(u64::MAX, u64::min);
    fingerprint::seal_state(if is_format_1 {
        least
    } else {
        mixed.0.into_iter().fold(least, u64::wrapping_add)
    })
}
