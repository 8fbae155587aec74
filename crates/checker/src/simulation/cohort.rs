//! Many behaviors at once, so that their steps are evaluated in blocks.
//!
//! Each behavior draws the same random numbers as it would alone. It waits in the queue of the action
//! that it tries next, until that action runs for all who wait. A cohort can only say that all is well.
//! At any problem it is given up, and its behaviors are made one by one.

use std::ops::Range;

use rand::Rng;
use rand_xoshiro::Xoshiro256PlusPlus;
use tlacheck_eval::{BehaviorPoint, Changes, Check, Lanes, Machine, Successors, Value};

use super::SimulationState;
use super::report::{Lengths, WalkReport};
use crate::tally::entry;

/// Fewer behaviors than this are faster one by one.
pub(super) const MIN_BEHAVIORS: u64 = 32;

/// So many behaviors for each action fill most blocks. More would not fit in the processor's cache.
const BEHAVIORS_PER_ACTION: usize = 32;
const MAX_BEHAVIORS: usize = 2048;

/// Successors are checked once they are this many.
const WAITING_SUCCESSORS: usize = 4 * Lanes::COUNT;

struct Walk {
    random: Xoshiro256PlusPlus,
    /// The number of its states so far.
    level: u64,
    /// How many actions it has tried in its last state.
    tried: usize,
    has_successors: bool,
}

/// The successors of one behavior by one action.
struct Attempt {
    walk: usize,
    action: usize,
    successors: Range<usize>,
}

pub(super) struct Cohort<'a, 'r> {
    shared: &'r SimulationState<'r>,
    machine: &'a mut Machine,
    /// The behaviors that have not begun.
    numbers: Range<u64>,
    walks: Vec<Walk>,
    width: usize,
    /// For each walk: its last state; all actions, those that it has tried first; and a bit for each
    /// action that may be enabled.
    cells: Vec<Value>,
    orders: Vec<u16>,
    possible: Vec<u64>,
    /// The walks that have just come to a state, and those that wait for each action.
    arrived: Vec<usize>,
    queues: Vec<Vec<usize>>,
    attempts: Vec<Attempt>,
    successors: Successors,
    report: WalkReport,
}

impl<'a, 'r> Cohort<'a, 'r> {
    pub(super) fn new(
        shared: &'r SimulationState<'r>,
        machine: &'a mut Machine,
        numbers: Range<u64>,
    ) -> Self {
        let program = &shared.run.program;
        Cohort {
            shared,
            machine,
            numbers,
            walks: Vec::new(),
            width: program.variables.len(),
            cells: Vec::new(),
            orders: Vec::new(),
            possible: Vec::new(),
            arrived: Vec::new(),
            queues: vec![Vec::new(); program.actions.len()],
            attempts: Vec::new(),
            successors: Successors::default(),
            report: WalkReport::default(),
        }
    }

    /// The report on all its behaviors, unless one has a problem or the run is ending.
    pub(super) fn walk(mut self) -> Option<WalkReport> {
        let (first, actions) = (self.numbers.start, self.queues.len());
        let room = self.shared.run.budget.seen / self.shared.run.workers / (4 * (actions + self.width) + 64);
        let size = (BEHAVIORS_PER_ACTION * actions).clamp(4 * Lanes::COUNT, MAX_BEHAVIORS).min(room.max(1));
        for walk in 0..size {
            self.begin(walk)?;
        }
        while !self.arrived.is_empty() || self.queues.iter().any(|queue| !queue.is_empty()) {
            self.shared.is_needed(first).then_some(())?;
            self.trim()?;
            self.depart()?;
            for action in 0..actions {
                self.try_action(action)?;
            }
            self.advance()?;
        }
        Some(self.report)
    }

    /// Starts the next behavior in the place of `walk`, if one is left.
    fn begin(&mut self, walk: usize) -> Option<()> {
        let Some(number) = self.numbers.next() else { return Some(()) };
        let mut random = self.shared.random_numbers(number).0;
        let state = self.shared.starts.pick(self.machine, &mut random, &mut Successors::default()).ok()??;
        let (begun, actions) =
            (Walk { random, level: 1, tried: 0, has_successors: false }, self.queues.len());
        if walk == self.walks.len() {
            self.walks.push(begun);
            self.cells.extend(state);
            self.orders.extend(0..actions as u16);
            self.possible.resize(self.walks.len() * actions.div_ceil(64), 0);
        } else {
            self.walks[walk] = begun;
            self.cells[walk * self.width..][..self.width].copy_from_slice(&state);
            self.orders[walk * actions..][..actions].iter_mut().zip(0..).for_each(|(place, it)| *place = it);
        }
        self.arrived.push(walk);
        Some(())
    }

    fn end(&mut self, walk: usize) -> Option<()> {
        self.report.lengths.add(Lengths::of(self.walks[walk].level));
        self.begin(walk)
    }

    fn trim(&mut self) -> Option<()> {
        if self.machine.is_full() {
            let states = self.machine.encode(self.walks.len(), &self.cells);
            self.machine.trim();
            self.cells.clear();
            self.machine.decode(&states, &mut self.cells).ok()?;
        }
        Some(())
    }

    /// Finds the actions that may be enabled where walks have arrived, and lets each choose one.
    fn depart(&mut self) -> Option<()> {
        let words = self.queues.len().div_ceil(64);
        for block in std::mem::take(&mut self.arrived).chunks(Lanes::COUNT) {
            let Cohort { machine, cells, walks, possible, width, .. } = self;
            machine.load_points(block.len(), |lane| last_point(cells, walks, *width, block[lane]));
            block.iter().for_each(|&walk| possible[walk * words..][..words].fill(0));
            let decided = machine.possible_actions(Lanes::leading(block.len()), |action, lanes| {
                lanes.for_each(|lane| possible[block[lane] * words + action / 64] |= 1 << (action % 64));
            });
            if decided.is_none() {
                block.iter().for_each(|&walk| possible[walk * words..][..words].fill(u64::MAX));
            }
            for &walk in block {
                if self.walks[walk].level > self.shared.how.depth {
                    self.end(walk)
                } else {
                    self.choose(walk)
                }?;
            }
        }
        Some(())
    }

    /// Puts a walk into the queue of a random action that it has not tried in its state.
    fn choose(&mut self, walk: usize) -> Option<()> {
        let (Walk { random, tried, has_successors, .. }, actions) =
            (&mut self.walks[walk], self.queues.len());
        let (order, possible) =
            (&mut self.orders[walk * actions..][..actions], &self.possible[walk * actions.div_ceil(64)..]);
        let (mut numbers, end) = (random.clone(), actions as u32);
        // A range of `usize` is drawn from in the same way, but more slowly.
        let mut untried = (*tried as u32..end).map(|place| {
            order.swap(place as usize, numbers.random_range(place..end) as usize);
            (place, usize::from(order[place as usize]))
        });
        if let Some((place, action)) = untried.find(|&(_, it)| possible[it / 64] >> (it % 64) & 1 == 1) {
            (*random, *tried) = (numbers, place as usize + 1);
            self.queues[action].push(walk);
            return Some(());
        }
        (*has_successors || !self.shared.run.checks_deadlock()).then_some(())?;
        self.end(walk)
    }

    fn try_action(&mut self, action: usize) -> Option<()> {
        // Meanwhile others may join the queue, whose successors by an earlier action were all excluded.
        let queue = std::mem::take(&mut self.queues[action]);
        for block in queue.chunks(Lanes::COUNT) {
            let mut start = self.successors.len();
            for (&walk, end) in block.iter().zip(self.expand(action, block)?) {
                match std::mem::replace(&mut start, end)..end {
                    successors if successors.is_empty() => self.choose(walk)?,
                    successors => self.attempts.push(Attempt { walk, action, successors }),
                }
            }
            if self.successors.len() >= WAITING_SUCCESSORS {
                self.advance()?;
            }
        }
        Some(())
    }

    /// Returns where the successors of each walk end.
    fn expand(&mut self, action: usize, block: &[usize]) -> Option<[usize; Lanes::COUNT]> {
        let Cohort { machine, cells, walks, successors, width, .. } = self;
        let point = |lane: usize| last_point(cells, walks, *width, block[lane]);
        machine.expand_block_by(action, (block.len(), point), successors).or_else(|| {
            let mut ends = [0; Lanes::COUNT];
            for (lane, end) in ends[..block.len()].iter_mut().enumerate() {
                machine.expand_by(action..action + 1, point(lane), successors).ok()?;
                *end = successors.len();
            }
            Some(ends)
        })
    }

    /// Checks the successors so far, and lets each of their walks take one, or try another action.
    fn advance(&mut self) -> Option<()> {
        let mut attempts = std::mem::take(&mut self.attempts);
        let origins: Vec<usize> =
            attempts.iter().flat_map(|it| it.successors.clone().map(|_| it.walk)).collect();
        let blocks = origins.chunks(Lanes::COUNT).enumerate();
        let allowed: Vec<Lanes> =
            blocks.map(|(block, walks)| self.check(block * Lanes::COUNT, walks)).collect::<Option<_>>()?;
        self.report.tally.total.generated += origins.len() as u64;
        self.report.tally.examined += origins.len() as u64;
        for Attempt { walk, action, successors } in attempts.drain(..) {
            let counts = entry(&mut self.report.tally.places, self.shared.run.program.actions[action].place);
            counts.generated += successors.len() as u64;
            let mut choices =
                successors.filter(|index| allowed[index / Lanes::COUNT].contains(index % Lanes::COUNT));
            let (count, Walk { random, level, tried, has_successors }) =
                (choices.clone().count(), &mut self.walks[walk]);
            *has_successors = count == 0;
            if count == 0 {
                self.choose(walk)?;
                continue;
            }
            let chosen = self.successors.state(choices.nth(random.random_range(0..count))?, self.width);
            self.cells[walk * self.width..][..self.width].copy_from_slice(chosen);
            (*level, *tried, counts.distinct) = (*level + 1, 0, counts.distinct + 1);
            self.arrived.push(walk);
        }
        self.attempts = attempts;
        self.successors.clear();
        Some(())
    }

    /// Checks the successors from `first` on, which are those of `origins`. Returns the ones within the
    /// constraints.
    fn check(&mut self, first: usize, origins: &[usize]) -> Option<Lanes> {
        let Cohort { shared, machine, cells, walks, successors, width, report, .. } = self;
        let (lanes, count) =
            (Lanes::leading(origins.len()), |check: Check| shared.run.program.predicates(check).len());
        let from = |lane: usize| last_point(cells, walks, *width, origins[lane]);
        let to = |lane: usize| successors.state(first + lane, *width);
        let mut changes = [Changes::NONE; Lanes::COUNT];
        lanes.for_each(|lane| changes[lane] = successors.changes(first + lane));
        let mut exclude = |constraint: usize, lanes: Lanes| {
            *entry(&mut report.tally.exclusions, constraint) += lanes.len() as u64
        };
        machine.load_points(origins.len(), |lane| BehaviorPoint {
            state: to(lane),
            level: from(lane).level + 1,
            action: None,
        });
        (machine.check_block(Check::Invariant, lanes, Some(&changes), &mut |_, _| {})? == lanes)
            .then_some(())?;
        let allowed = machine.check_block(Check::Constraint, lanes, Some(&changes), &mut exclude)?;
        if count(Check::ActionProperty) + count(Check::ActionConstraint) == 0 {
            return Some(allowed);
        }
        machine.load_points(origins.len(), from);
        machine.load_next_block(origins.len(), to);
        (machine.check_block(Check::ActionProperty, lanes, None, &mut |_, _| {})? == lanes).then_some(())?;
        let mut exclude =
            |constraint: usize, lanes: Lanes| exclude(count(Check::Constraint) + constraint, lanes);
        machine.check_block(Check::ActionConstraint, allowed, None, &mut exclude)
    }
}

#[inline]
fn last_point<'c>(cells: &'c [Value], walks: &[Walk], width: usize, walk: usize) -> BehaviorPoint<'c> {
    BehaviorPoint { state: &cells[walk * width..][..width], level: walks[walk].level, action: None }
}
