//! Both methods against brute force, on random states.

use std::collections::HashMap;

use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::orbit::seal_sums;
use super::vector::{HashVector, vectors};
use super::{OrbitHasher, Symmetry};
use crate::value::{Heap, Tag, Value, fingerprint};

const KEYS: [(usize, u64); 2] = [(0, 11), (1, 12)];

/// A heap with a group of classes of these sizes.
fn group(sizes: &[usize], must_list: bool) -> (Heap, Symmetry) {
    let (mut heap, mut generators) = (Heap::new([], 1_000_000), Vec::new());
    for (class, &size) in sizes.iter().enumerate() {
        let members = (0..size).map(|member| heap.model_value(&format!("c{class}m{member}"))).collect_vec();
        let set = heap.set(members).unwrap();
        generators.extend(heap.swaps(set).unwrap());
    }
    let group = Symmetry::generate(&heap, &generators, must_list).unwrap().unwrap();
    (heap, group)
}

fn permuted(heap: &mut Heap, group: &Symmetry, permutation: &[usize], value: Value) -> Value {
    if let Some(point) = group.points.iter().position(|&point| point == value) {
        return group.points[permutation[point]];
    }
    let all = |heap: &mut Heap, object: Value| {
        heap.parts(object).to_vec().into_iter().map(|it| permuted(heap, group, permutation, it)).collect_vec()
    };
    match value.tag() {
        Tag::Set => {
            let elements = all(heap, value);
            heap.set(elements).unwrap()
        }
        Tag::Function => {
            let pairs = all(heap, heap.domain(value)).into_iter().zip(all(heap, value)).collect();
            heap.function(pairs).unwrap()
        }
        _ => value,
    }
}

fn plain_fingerprint(heap: &mut Heap, state: [Value; 2]) -> u64 {
    let terms = KEYS.map(|(index, key)| fingerprint::pair(key, heap.fingerprint(state[index])));
    fingerprint::seal_state(terms[0].wrapping_add(terms[1]))
}

fn edges(heap: &mut Heap, pairs: impl IntoIterator<Item = [Value; 2]>) -> Value {
    let edges = pairs.into_iter().map(|pair| heap.tuple(pair).unwrap()).collect_vec();
    heap.set(edges).unwrap()
}

/// A set of edges and a function. Permutations make regular graphs, in which signatures tell nothing.
fn random_state(heap: &mut Heap, points: &[Value], random: &mut impl Rng) -> [Value; 2] {
    let mut targets = points.to_vec();
    targets.shuffle(random);
    let kept = if random.random() { 1.0 } else { 0.4 };
    let pairs =
        points.iter().zip(targets).filter(|_| random.random_bool(kept)).map(|(&a, b)| [a, b]).collect_vec();
    let marked = if random.random() { 0.0 } else { 0.3 };
    let marks = points.iter().map(|&point| (point, Value::boolean(random.random_bool(marked)))).collect();
    [edges(heap, pairs), heap.function(marks).unwrap()]
}

#[test]
fn states_have_one_fingerprint_just_if_they_are_in_one_orbit() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for sizes in [&[3][..], &[2, 3], &[4], &[5], &[4, 2], &[3, 3]] {
        let ((mut heap, chosen), all) = (group(sizes, false), group(sizes, true).1.members.unwrap());
        let mut hasher = OrbitHasher::new(&heap, &chosen, &KEYS, false);
        let (mut orbits, mut fingerprints) = (HashMap::new(), HashMap::new());
        for _ in 0..150 {
            let state = random_state(&mut heap, &chosen.points, &mut random);
            let mut image = |member: &[usize]| {
                let image = state.map(|value| permuted(&mut heap, &chosen, member, value));
                plain_fingerprint(&mut heap, image)
            };
            let orbit = all.iter().map(|member| image(member)).min().unwrap();
            let found = hasher.fingerprint(&mut heap, &state);
            let permutation = hasher.latest_permutation(&mut heap);
            assert!(all.contains(&permutation));
            let representative = state.map(|value| permuted(&mut heap, &chosen, &permutation, value));
            assert_eq!(*orbits.entry(orbit).or_insert((found, representative)), (found, representative));
            assert_eq!(*fingerprints.entry(found).or_insert(orbit), orbit, "{sizes:?}");
        }
        assert!((5..150).contains(&orbits.len()), "{} orbits for {sizes:?}", orbits.len());
    }
}

#[test]
fn rings_of_thirty_points_are_told_apart_by_their_lengths() {
    let (mut heap, group) = group(&[30], false);
    let (mut hasher, mut random) =
        (OrbitHasher::new(&heap, &group, &KEYS, false), Xoshiro256PlusPlus::seed_from_u64(2));
    let mut rings = |length: usize| {
        let mut points = group.points.clone();
        points.shuffle(&mut random);
        let steps = points.chunks(length).flat_map(|ring| ring.iter().copied().circular_tuple_windows());
        let state = [edges(&mut heap, steps.map(|(a, b)| [a, b])), Value::TRUE];
        hasher.fingerprint(&mut heap, &state)
    };
    let first = [2, 3, 7, 15, 30].map(&mut rings);
    assert!(first.iter().all_unique());
    assert_eq!([2, 3, 7, 15, 30].map(rings), first);
}

#[test]
fn a_rotation_generates_only_rotations() {
    let (mut heap, whole) = group(&[5], false);
    let rotation = heap.function(whole.points.iter().copied().circular_tuple_windows().collect()).unwrap();
    let rotations = Symmetry::generate(&heap, &[rotation], false).unwrap().unwrap();
    assert_eq!((whole.size(), rotations.size(), rotations.classes), (120.0, 5.0, None));
}

fn sealed(sums: &[u64], is_format_1: bool) -> u64 {
    let bits = |index: usize| if index < sums.len() { u64::MAX } else { 0 };
    let mask = (0..sums.len()).step_by(8).map(|start| HashVector(std::array::from_fn(|it| bits(start + it))));
    seal_sums(&vectors(sums.len(), |index| sums[index]).collect_vec(), &mask.collect_vec(), is_format_1)
}

/// The pairs among 2^13 orbits that have one fingerprint, if sums had only 18 bits.
fn collisions(size: u64, is_format_1: bool) -> usize {
    let orbit = |orbit: u64| (0..size).map(|image| fingerprint::pair(orbit, image) >> 46).collect_vec();
    let fingerprints = (0..1 << 13).map(|number| sealed(&orbit(number), is_format_1) >> 46).counts();
    fingerprints.values().map(|equal| equal * (equal - 1) / 2).sum()
}

#[test]
fn the_fingerprints_of_orbits_collide_as_seldom_as_uniform_ones() {
    // Of 2^13 uniform numbers with 18 bits, 128 pairs are expected to be equal, give or take 12.
    for (size, most) in [(2, 310), (24, 176), (120, 176)] {
        let found = collisions(size, false);
        assert!((80..=most).contains(&found), "{found} collisions in a group of {size}");
    }
    assert!(collisions(120, true) > 50 * 128);
}

#[test]
fn the_fingerprint_of_an_orbit_is_the_documented_one() {
    assert_eq!(sealed(&[1, 2, 3], false), sealed(&[3, 1, 2], false));
    assert_eq!(sealed(&[1, 2, 3], false), 0x047c_94ef_8b01_74c1);
}
