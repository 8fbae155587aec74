//! Between a [`Tally`], which goes by a program's indexes, and stored counts, which go by names.

use tlacheck_eval::{ActionPart, ActionPlace, Check, Program};

use super::format::{ActionCounts, SavedCounts};
use crate::distinct_estimator::DistinctEstimator;
use crate::tally::{Count, Tally, entry};

const INVARIANTS: &[Check] = &[Check::Invariant];
const CONSTRAINTS: &[Check] = &[Check::Constraint, Check::ActionConstraint];
const POSSIBLE: &[Check] = &[Check::PossibleState, Check::PossibleStep];

impl SavedCounts {
    pub(super) fn of(program: &Program, tally: &Tally) -> SavedCounts {
        let action = |parts: &[ActionPart], Count { generated, distinct }: Count| {
            let part = |part: &ActionPart| {
                (at(&tally.counters, part.counter), at(&tally.counters, part.counter + 1))
            };
            ActionCounts { generated, distinct, parts: parts.iter().map(part).collect() }
        };
        let place = |(index, place): (usize, &ActionPlace)| {
            (place.label.name.clone(), action(&place.parts, at(&tally.places, index)))
        };
        let named = |checks: &[Check], counts: &[u64]| {
            let names = names(program, checks).into_iter().enumerate();
            names.map(|(index, name)| (name.to_owned(), at(counts, index))).collect()
        };
        SavedCounts {
            generated: tally.total.generated,
            distinct: tally.total.distinct,
            initial: action(initial_parts(program), tally.initial),
            actions: program.places.iter().enumerate().map(place).collect(),
            outdegrees: tally.outdegrees.clone(),
            examined: tally.examined,
            invariant_failures: named(INVARIANTS, &tally.invariant_failures),
            exclusions: named(CONSTRAINTS, &tally.exclusions),
            possible: named(POSSIBLE, &tally.possible),
            values: tally.values.iter().map(|estimator| estimator.hashes().to_vec()).collect(),
        }
    }

    pub(super) fn tally(&self, program: &Program) -> Tally {
        let mut counters = Vec::new();
        let mut restore = |parts: &[ActionPart], saved: &ActionCounts| {
            if parts.len() == saved.parts.len() {
                for (part, &(reached, passed)) in parts.iter().zip(&saved.parts) {
                    *entry(&mut counters, part.counter) = reached;
                    *entry(&mut counters, part.counter + 1) = passed;
                }
            }
            Count { generated: saved.generated, distinct: saved.distinct }
        };
        let actions: Vec<&str> = program.places.iter().map(|place| &*place.label.name).collect();
        let places = program.places.iter().zip(align(&actions, &self.actions));
        Tally {
            total: Count { generated: self.generated, distinct: self.distinct },
            initial: restore(initial_parts(program), &self.initial),
            places: places.map(|(place, saved)| restore(&place.parts, &saved)).collect(),
            outdegrees: self.outdegrees.clone(),
            never_queued: 0,
            possible: align(&names(program, POSSIBLE), &self.possible),
            examined: self.examined,
            invariant_failures: align(&names(program, INVARIANTS), &self.invariant_failures),
            exclusions: align(&names(program, CONSTRAINTS), &self.exclusions),
            values: self.values.iter().map(|hashes| DistinctEstimator::of(hashes)).collect(),
            counters,
        }
    }
}

fn at<T: Copy + Default>(list: &[T], index: usize) -> T {
    list.get(index).copied().unwrap_or_default()
}

fn initial_parts(program: &Program) -> &[ActionPart] {
    program.init_place.as_ref().map_or(&[], |place| &place.parts)
}

fn names<'p>(program: &'p Program, checks: &[Check]) -> Vec<&'p str> {
    checks.iter().flat_map(|&check| program.predicates(check)).map(|predicate| &*predicate.name).collect()
}

/// What was saved for each of `names`. Equal names are paired in order, and a name that has taken
/// the place of one that is gone inherits from it.
fn align<T: Clone + Default>(names: &[&str], saved: &[(String, T)]) -> Vec<T> {
    let mut unused: Vec<Option<&(String, T)>> = saved.iter().map(Some).collect();
    let by_name =
        |name: &&str| unused.iter_mut().find(|saved| saved.is_some_and(|saved| saved.0 == *name))?.take();
    let found: Vec<_> = names.iter().map(by_name).collect();
    let or_renamed = |(index, found): (usize, Option<&(String, T)>)| {
        found.or(at(&unused, index)).map(|saved| saved.1.clone()).unwrap_or_default()
    };
    found.into_iter().enumerate().map(or_renamed).collect()
}
