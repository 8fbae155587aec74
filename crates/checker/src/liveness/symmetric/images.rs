//! What a symmetry makes of the conditions and the branches of a plan.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tlacheck_eval::{Formula, Permutation, PredicateSymmetry};

use super::frames::Frames;
use crate::liveness::conditions::Conditions;
use crate::liveness::error::Limit;
use crate::liveness::plan::{Branch, StreettPair};
use crate::liveness::tableau::{Tableau, TableauState, Transition};

/// A search takes time and space for each image. With more, the symmetry would hardly help.
const MAX_IMAGES: usize = 1000;
const MAX_CONDITIONS: usize = 50_000;
/// In the images of all branches together, which stay in memory.
const MAX_TRANSITIONS: usize = 200_000;

/// For each condition, the number of its image.
pub(super) type ConditionMap = Vec<u32>;

type Key = SmallVec<[u32; 8]>;

#[derive(Debug)]
pub(in crate::liveness) struct Orbits {
    pub(in crate::liveness) frames: Frames,
    /// By the first point that each moves, and the image of that. The permutation is the inverse.
    transversal: FxHashMap<(usize, usize), (Permutation, ConditionMap)>,
    pub(super) conditions: usize,
    pub(super) violations: Vec<Images>,
    pub(super) fair: Vec<Images>,
}

/// All that the symmetry makes of one branch. Their tableaux differ only in their conditions.
#[derive(Debug)]
pub(super) struct Images {
    pub(super) branches: Vec<Branch>,
    /// For each, the conditions that it does not share with all.
    keys: Vec<Key>,
    numbers: FxHashMap<Key, usize>,
}

/// A behavior that satisfies an image of a formula has an image that satisfies the formula.
pub(in crate::liveness) fn one_of_each_orbit(
    formulas: &[Formula],
    symmetry: &PredicateSymmetry,
) -> Vec<Formula> {
    let mut waiting: FxHashSet<Formula> = formulas.iter().map(|it| symmetry.identity.apply(it)).collect();
    let mut is_first = |formula: &&Formula| {
        let mut pending = Vec::from_iter(waiting.take(&symmetry.identity.apply(formula)));
        let is_first = !pending.is_empty();
        while let Some(formula) = pending.pop().filter(|_| !waiting.is_empty()) {
            pending.extend(
                symmetry.transversal.iter().filter_map(|(_, map)| waiting.take(&map.apply(&formula))),
            );
        }
        is_first
    };
    formulas.iter().filter(&mut is_first).cloned().collect()
}

impl Orbits {
    /// Adds the images of all conditions to `conditions`.
    pub(in crate::liveness) fn new(
        symmetry: &PredicateSymmetry,
        conditions: &mut Conditions,
        [violations, fair]: [&[Branch]; 2],
    ) -> Result<Orbits, Limit> {
        let points = symmetry.transversal.first().map_or(0, |member| member.0.len());
        let mut maps = vec![ConditionMap::new(); symmetry.transversal.len()];
        let mut done = 0;
        while let Some(condition) = conditions.get(done).cloned() {
            for (map, (_, predicates)) in maps.iter_mut().zip(&symmetry.transversal) {
                map.push(conditions.number(&predicates.apply(&condition)) as u32);
            }
            done += 1;
            if done > MAX_CONDITIONS || points > Frames::MAX_POINTS {
                return Err(Limit::Images(MAX_IMAGES));
            }
        }
        let mut room = MAX_TRANSITIONS;
        let mut images =
            |branches: &[Branch]| branches.iter().map(|it| Images::new(it, &maps, &mut room)).try_collect();
        let (violations, fair) = (images(violations)?, images(fair)?);
        let entry = |((permutation, _), map): (&(Permutation, _), ConditionMap)| {
            let mut inverse = permutation.clone();
            permutation.iter().enumerate().for_each(|(point, &image)| inverse[image] = point);
            Some((permutation.iter().copied().enumerate().find(|it| it.0 != it.1)?, (inverse, map)))
        };
        let transversal = symmetry.transversal.iter().zip(maps).filter_map(entry).collect();
        Ok(Orbits { frames: Frames { points }, transversal, conditions: done, violations, fair })
    }

    /// Takes the permutation apart into members of the transversal, from the last that it applies.
    pub(super) fn condition_map(&self, permutation: &[u8]) -> ConditionMap {
        let mut rest: Permutation = permutation.iter().map(|&image| image.into()).collect();
        let mut map: ConditionMap = (0..self.conditions as u32).collect();
        for point in 0..rest.len() {
            if rest[point] != point {
                let (inverse, factor) = &self.transversal[&(point, rest[point])];
                rest.iter_mut().for_each(|image| *image = inverse[*image]);
                map = factor.iter().map(|&image| map[image as usize]).collect();
            }
        }
        map
    }
}

impl Images {
    /// Takes their transitions from `room`.
    fn new(branch: &Branch, maps: &[ConditionMap], room: &mut usize) -> Result<Images, Limit> {
        let transitions: usize = branch.tableau.states.iter().map(|state| state.transitions.len()).sum();
        let key = own_conditions(branch, maps);
        let unchanged = branch.renumbered(&|condition| condition);
        let numbers = FxHashMap::from_iter([(key.clone(), 0)]);
        let (mut images, mut done) = (Images { branches: vec![unchanged], keys: vec![key], numbers }, 0);
        while done < images.keys.len() {
            for map in maps {
                let key = mapped(&images.keys[done], map);
                if !images.numbers.contains_key(&key) {
                    images.numbers.insert(key.clone(), images.keys.len());
                    images.keys.push(key);
                    images.branches.push(images.branches[done].renumbered(&|it| map[it] as usize));
                }
            }
            done += 1;
            if images.keys.len() > MAX_IMAGES || images.keys.len() * transitions > *room {
                return Err(Limit::Images(MAX_IMAGES));
            }
        }
        *room -= images.keys.len() * transitions;
        Ok(images)
    }

    /// The image that a permutation makes of another.
    #[inline]
    pub(super) fn after(&self, image: usize, map: &ConditionMap) -> usize {
        if self.keys.len() == 1 { 0 } else { self.numbers[&mapped(&self.keys[image], map)] }
    }
}

fn mapped(key: &Key, map: &ConditionMap) -> Key {
    key.iter().map(|&condition| map[condition as usize]).collect()
}

/// The conditions of the tableau, and of each demand on a loop of which the branch lacks some image.
fn own_conditions(branch: &Branch, maps: &[ConditionMap]) -> Key {
    let demands = [
        branch.persistent.demands().map(|(condition, _)| [condition; 2]).collect_vec(),
        branch.recurrent.iter().map(|&condition| [condition; 2]).collect(),
        branch.pairs.iter().map(|pair| [pair.trigger, pair.response]).collect(),
    ];
    let unshared = demands.into_iter().flat_map(|all| {
        let mut shared: FxHashSet<[usize; 2]> = all.iter().copied().collect();
        let leaves = |shared: &FxHashSet<[usize; 2]>, demand: &[usize; 2]| {
            shared.contains(demand)
                && maps.iter().any(|map| !shared.contains(&demand.map(|it| map[it] as usize)))
        };
        while let Some(demand) = all.iter().find(|demand| leaves(&shared, demand)) {
            shared.remove(demand);
        }
        all.into_iter().filter(move |demand| !shared.contains(demand)).flatten()
    });
    let transitions = branch.tableau.states.iter().flat_map(|state| &state.transitions);
    let of_tableau = transitions.flat_map(|transition| transition.guard.demands()).map(|demand| demand.0);
    of_tableau.chain(unshared).unique().map(|condition| condition as u32).collect()
}

impl Branch {
    fn renumbered(&self, image: &dyn Fn(usize) -> usize) -> Branch {
        let transition =
            |it: &Transition| Transition { guard: it.guard.renumbered(image), target: it.target };
        let state = |it: &TableauState| TableauState {
            transitions: it.transitions.iter().map(transition).collect(),
            ..*it
        };
        let pair =
            |it: &StreettPair| StreettPair { trigger: image(it.trigger), response: image(it.response) };
        Branch {
            tableau: Tableau { states: self.tableau.states.iter().map(state).collect() },
            persistent: self.persistent.renumbered(image),
            recurrent: self.recurrent.iter().map(|&condition| image(condition)).collect(),
            pairs: self.pairs.iter().map(pair).collect(),
        }
    }
}
