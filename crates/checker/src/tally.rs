//! The counts of a search, or of a part of it.

use tlacheck_eval::{ActionPlace, Check, Program};

use crate::distinct_estimator::DistinctEstimator;
use crate::event::{ActionCoverage, Coverage, Outdegree, PartCoverage, PredicateCoverage, VariableCoverage};
use crate::store::codec::{Decode, Encode};

/// States with more new successors than this share the last bucket of the histogram.
const MAX_OUTDEGREE: usize = 1 << 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Count {
    pub(crate) generated: u64,
    pub(crate) distinct: u64,
}

impl Count {
    #[inline]
    pub(crate) fn add(&mut self, other: Count) {
        self.generated += other.generated;
        self.distinct += other.distinct;
    }
}

/// A list is shorter than its index range while the rest would be zero.
#[derive(Clone, Debug, Default, Encode, Decode)]
pub(crate) struct Tally {
    pub(crate) total: Count,
    pub(crate) initial: Count,
    /// By the program's places.
    pub(crate) places: Vec<Count>,
    /// How many states had each number of new successors.
    pub(crate) outdegrees: Vec<u64>,
    /// A new state that ends the search counts as found, but as in TLC not as left on the queue.
    pub(crate) never_queued: u64,
    /// How often each `_POSSIBLE` predicate held: those of states, then those of steps.
    pub(crate) possible: Vec<u64>,
    /// The states that the invariants were checked on, and how often each was the first to fail.
    pub(crate) examined: u64,
    pub(crate) invariant_failures: Vec<u64>,
    /// How often each constraint excluded a state: the state constraints, then those of actions.
    pub(crate) exclusions: Vec<u64>,
    /// With coverage, the machines' counters and the values of each variable.
    pub(crate) counters: Vec<u64>,
    pub(crate) values: Vec<DistinctEstimator>,
}

fn merge<T: Default + Clone>(into: &mut Vec<T>, from: &[T], add: impl Fn(&mut T, &T)) {
    into.resize(into.len().max(from.len()), T::default());
    into.iter_mut().zip(from).for_each(|(sum, more)| add(sum, more));
}

/// The entry at `index`, which is made if the list is too short.
#[inline]
pub(crate) fn entry<T: Default + Clone>(list: &mut Vec<T>, index: usize) -> &mut T {
    if list.len() <= index {
        list.resize(index + 1, T::default());
    }
    &mut list[index]
}

impl Tally {
    pub(crate) fn new(program: &Program) -> Tally {
        let possible =
            program.predicates(Check::PossibleState).len() + program.predicates(Check::PossibleStep).len();
        Tally { possible: vec![0; possible], ..Tally::default() }
    }

    pub(crate) fn add(&mut self, other: &Tally) {
        self.total.add(other.total);
        self.initial.add(other.initial);
        self.examined += other.examined;
        self.never_queued += other.never_queued;
        merge(&mut self.places, &other.places, |sum, more| sum.add(*more));
        merge(&mut self.values, &other.values, DistinctEstimator::merge);
        for (sums, more) in [
            (&mut self.outdegrees, &other.outdegrees),
            (&mut self.possible, &other.possible),
            (&mut self.invariant_failures, &other.invariant_failures),
            (&mut self.exclusions, &other.exclusions),
            (&mut self.counters, &other.counters),
        ] {
            merge(sums, more, |sum, more| *sum += more);
        }
    }

    #[inline]
    pub(crate) fn note_outdegree(&mut self, new_successors: usize) {
        *entry(&mut self.outdegrees, new_successors.min(MAX_OUTDEGREE)) += 1;
    }

    /// The states that TLC would say are left on the queue.
    pub(crate) fn unexpanded(&self) -> u64 {
        self.total.distinct.saturating_sub(self.outdegrees.iter().sum::<u64>() + self.never_queued)
    }

    pub(crate) fn outdegree(&self) -> Option<Outdegree> {
        let buckets = || (0u64..).zip(self.outdegrees.iter().copied()).filter(|bucket| bucket.1 > 0);
        let states: u64 = self.outdegrees.iter().sum();
        let mut below = 0;
        let reaches_95 = |bucket: &(u64, u64)| {
            below += bucket.1;
            below * 100 >= states * 95
        };
        Some(Outdegree {
            minimum: buckets().next()?.0,
            maximum: buckets().last()?.0,
            percentile_95: buckets().find(reaches_95)?.0,
            mean: (buckets().map(|(degree, count)| degree * count).sum::<u64>() + states / 2) / states,
        })
    }

    pub(crate) fn coverage(&self, program: &Program) -> Coverage {
        let at = |list: &[u64], index: usize| list.get(index).copied().unwrap_or(0);
        let action = |place: &ActionPlace, count: Count| {
            let parts = place.parts.iter().map(|part| PartCoverage {
                span: part.span,
                nesting: part.nesting,
                reached: at(&self.counters, part.counter),
                passed: at(&self.counters, part.counter + 1),
            });
            ActionCoverage {
                label: place.label.clone(),
                distinct: count.distinct,
                generated: count.generated,
                parts: parts.collect(),
            }
        };
        let counts = self.places.iter().copied().chain(std::iter::repeat(Count::default()));
        let mut coverage = Coverage {
            init: program.init_place.iter().map(|place| action(place, self.initial)).collect(),
            actions: program.places.iter().zip(counts).map(|(place, count)| action(place, count)).collect(),
            ..Coverage::default()
        };
        if !program.settings.coverage {
            return coverage;
        }
        // Each predicate of a list is checked on the states that those before it have let through.
        let predicates = |checks: &[Check], mut checked: u64, failures: &[u64]| -> Vec<PredicateCoverage> {
            let list = checks.iter().flat_map(|&check| program.predicates(check)).enumerate();
            list.map(|(index, predicate)| {
                let held = checked.saturating_sub(at(failures, index));
                let checked = std::mem::replace(&mut checked, held);
                PredicateCoverage { name: predicate.name.clone(), declaration: predicate.span, checked, held }
            })
            .collect()
        };
        coverage.invariants = predicates(&[Check::Invariant], self.examined, &self.invariant_failures);
        coverage.constraints =
            predicates(&[Check::Constraint, Check::ActionConstraint], self.total.generated, &self.exclusions);
        coverage.variables = (program.variables.iter().enumerate())
            .map(|(index, variable)| VariableCoverage {
                name: variable.name.clone(),
                span: variable.span,
                distinct_values: self.values.get(index).map_or(0, DistinctEstimator::estimate),
            })
            .collect();
        coverage
    }
}
