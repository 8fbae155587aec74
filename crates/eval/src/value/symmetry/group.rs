//! A group of permutations of model values.

use std::ops::Range;

use indexmap::IndexSet;
use itertools::Itertools;

use crate::value::{EvalResult, Heap, Tag, Value, fingerprint};

/// A listed group costs each state time, and each value memory, in proportion to its size.
const MAX_LISTED: usize = 1_000_000;

/// Up to this size, to try all permutations at once is faster than to search for the right one.
const MAX_SMALL_GROUP: f64 = 24.0;

/// For each point of a group, by its number, the number of its image.
pub type Permutation = Vec<usize>;

#[derive(Clone)]
pub(crate) struct Symmetry {
    /// The model values that it moves. Those of a class stand together.
    pub(crate) points: Vec<Value>,
    /// The sets whose members it exchanges freely, if it does no more than that.
    pub(crate) classes: Option<Vec<Range<usize>>>,
    /// Every member is a product of these.
    pub(crate) generators: Vec<Permutation>,
    /// All its members with the identity first, unless it has classes and is large.
    pub(crate) members: Option<Vec<Permutation>>,
    /// Identifies the group, whatever its generators and their order.
    pub(crate) fingerprint: u64,
}

/// The model values that a permutation moves, each with its image.
type Moves = Vec<(Value, Value)>;

impl Symmetry {
    /// The group that some permutations of model values generate, unless they all move nothing.
    pub(crate) fn generate(
        heap: &Heap,
        generators: &[Value],
        must_list: bool,
    ) -> EvalResult<Option<Symmetry>> {
        let moves = generators.iter().map(|&generator| moves_of(heap, generator)).try_collect()?;
        Symmetry::of_moves(heap, moves, must_list)
    }

    fn of_moves(heap: &Heap, generators: Vec<Moves>, must_list: bool) -> EvalResult<Option<Symmetry>> {
        let classes = swappable_classes(heap, &generators);
        let points: IndexSet<Value> = classes.iter().flatten().copied().collect();
        let number = |point: &Value| points.get_index_of(point).expect("each point has a class");
        let as_table = |moves: &Moves| {
            let mut table: Permutation = (0..points.len()).collect();
            moves.iter().for_each(|(from, to)| table[number(from)] = number(to));
            table
        };
        let generators = generators.iter().filter(|moves| !moves.is_empty()).map(as_table).collect_vec();
        let classes =
            classes.iter().map(|class| number(&class[0])..number(&class[0]) + class.len()).collect_vec();
        let keeps_classes = |generator: &Permutation| {
            classes.iter().all(|class| generator[class.clone()].iter().all(|image| class.contains(image)))
        };
        let classes = generators.iter().all(keeps_classes).then_some(classes);
        let mut group = Symmetry {
            points: points.into_iter().collect(),
            classes,
            generators,
            members: None,
            fingerprint: 0,
        };
        if must_list || group.classes.is_none() || group.size() <= MAX_SMALL_GROUP {
            let too_large = || {
                heap.fail(format!(
                    "The group has more than {MAX_LISTED} permutations. \
                     Only unions of Permutations(S) can be that large."
                ))
            };
            group.members = Some(closure(group.points.len(), &group.generators).ok_or_else(too_large)?);
        }
        group.fingerprint = group.identify(heap);
        Ok(Some(group).filter(|group| !group.points.is_empty()))
    }

    /// How many permutations it has.
    pub(crate) fn size(&self) -> f64 {
        let factors = self.classes.iter().flatten().flat_map(|class| 1..=class.len());
        self.members.as_ref().map_or_else(|| factors.map(|it| it as f64).product(), |all| all.len() as f64)
    }

    fn identify(&self, heap: &Heap) -> u64 {
        let hash = |point: usize| heap.atom_fingerprint(self.points[point]);
        let of_member = |member: &Permutation| {
            let moves = member.iter().enumerate().filter(|&(from, &to)| from != to);
            mixed_sum(moves.map(|(from, &to)| fingerprint::pair(hash(from), hash(to))))
        };
        let of_class = |class: &Range<usize>| mixed_sum(class.clone().map(hash));
        match &self.members {
            Some(members) => members.iter().map(of_member).fold(0, u64::wrapping_add),
            None => mixed_sum(self.classes.iter().flatten().map(of_class)),
        }
    }
}

fn mixed_sum(terms: impl Iterator<Item = u64>) -> u64 {
    fingerprint::mix(terms.fold(0, u64::wrapping_add))
}

fn moves_of(heap: &Heap, permutation: Value) -> EvalResult<Moves> {
    let pairs: Moves = heap.pairs(permutation)?.collect();
    let range: IndexSet<Value> = pairs.iter().map(|pair| pair.1).collect();
    if !pairs.iter().all(|(from, _)| from.is(Tag::ModelValue) && range.contains(from)) {
        return Err(heap.expected("a permutation of model values", permutation));
    }
    Ok(pairs.into_iter().filter(|(from, to)| from != to).collect())
}

/// The moved values, in classes that are connected by generators which swap just two. Such swaps
/// generate all permutations of a class. The order depends on the names alone.
fn swappable_classes(heap: &Heap, generators: &[Moves]) -> Vec<Vec<Value>> {
    let moved = generators.iter().flatten().map(|pair| pair.0).unique();
    let mut classes = moved.map(|point| vec![point]).collect_vec();
    for swap in generators.iter().filter(|moves| moves.len() == 2) {
        let is_swapped = |class: &mut Vec<Value>| swap.iter().any(|pair| class.contains(&pair.0));
        let merged = classes.extract_if(.., is_swapped).flatten().collect();
        classes.push(merged);
    }
    classes.iter_mut().for_each(|class| class.sort_by_key(|&point| heap.atom_fingerprint(point)));
    classes.sort_by_key(|class| heap.atom_fingerprint(class[0]));
    classes
}

/// All products of the candidates, or nothing if they are too many.
fn closure(points: usize, candidates: &[Permutation]) -> Option<Vec<Permutation>> {
    let mut group: IndexSet<Permutation> = IndexSet::from([(0..points).collect()]);
    let mut generators: Vec<&Permutation> = Vec::new();
    for candidate in candidates {
        // The candidates may be a whole group, of which a few members generate the rest.
        if group.contains(candidate) {
            continue;
        }
        generators.push(candidate);
        let mut next = 0;
        while next < group.len() {
            for generator in &generators {
                let product = group[next].iter().map(|&point| generator[point]).collect();
                group.insert(product);
            }
            if group.len() > MAX_LISTED {
                return None;
            }
            next += 1;
        }
    }
    Some(group.into_iter().collect())
}

impl Heap {
    /// Permutations that generate all those of a listed set: each swaps an element with the first.
    pub(crate) fn swaps(&mut self, set: Value) -> EvalResult<Vec<Value>> {
        let elements = self.elements(set)?.to_vec();
        let swap = |&other: &Value| self.function(vec![(elements[0], other), (other, elements[0])]);
        elements.iter().map(swap).collect()
    }
}
