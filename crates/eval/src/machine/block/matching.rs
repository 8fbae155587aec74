//! Skipping the indexes at which a quantifier's first test fails, as in `\E i \in a..b : h[i].kind = "x" /\ ...`.
//!
//! Specs search one history again and again, in nested loops and in several invariants. Each state keeps
//! a bit for each index at which the test holds, and all quantifiers that start with that test share those.

use std::cell::Cell;
use std::rc::Rc;

use super::BlockGenerator;
use super::code::BlockTest;
use super::rounds::BlockRounds;
use super::slot::SlotColumn;
use crate::Value;
use crate::ir::{NodeId, Slot};
use crate::machine::Machine;
use crate::machine::lanes::Lanes;
use crate::machine::shortcut::ShortcutCode;
use crate::plan::IndexTest;
use crate::value::EvalResult;

/// For each lane, a set of indexes below 64.
type IndexSets = [u64; Lanes::COUNT];

/// After so many indexes have been asked for, the bits must have spared a third of the tests.
const TRIAL_INDEXES: u64 = 1 << 15;

/// What is known of one test in the current states.
pub(super) struct MatchingIndexes {
    epoch: Cell<u64>,
    known: [Cell<u64>; Lanes::COUNT],
    holding: [Cell<u64>; Lanes::COUNT],
    /// How many indexes the loops have had, and at how many of them the test has been evaluated.
    asked: Cell<u64>,
    evaluated: Cell<u64>,
}

pub(super) struct IndexFilter {
    indexes: Rc<MatchingIndexes>,
    /// It is also evaluated after the index at which the loop would have ended.
    test: ShortcutCode<BlockTest>,
    /// The truth that a witness gives the test, and whether that makes it one.
    truth: bool,
    is_whole_body: bool,
}

impl IndexFilter {
    /// The admitted lanes in which the truth of `body` is `wanted` for some index, unless the loop has to
    /// go through all its elements.
    #[inline]
    pub(super) fn find(
        &self,
        machine: &mut Machine,
        (rounds, slot): (&BlockRounds, &SlotColumn),
        (body, wanted): (&BlockTest, bool),
    ) -> EvalResult<Option<Lanes>> {
        let MatchingIndexes { asked, evaluated, holding, .. } = &*self.indexes;
        if asked.get() > TRIAL_INDEXES && 3 * evaluated.get() > 2 * asked.get() {
            return Ok(None);
        }
        let (mut indexes, lanes) = ([0; Lanes::COUNT], rounds.admitted);
        let others =
            lanes.filter(|lane| rounds.indexes(&machine.heap, lane).map(|it| indexes[lane] = it).is_none());
        if !others.is_empty() {
            return Ok(None);
        }
        if self
            .test
            .attempt(machine, |machine, test| self.indexes.learn(machine, lanes, &indexes, (slot, test)))?
            .is_none()
        {
            return Ok(None);
        }
        let flip = if self.truth { 0 } else { u64::MAX };
        let open = lanes.filter(|lane| {
            indexes[lane] &= holding[lane].get() ^ flip;
            indexes[lane] != 0
        });
        if self.is_whole_body {
            return Ok(Some(open));
        }
        let witnessed = each_index(machine, open, &mut indexes, slot, |machine, lanes| {
            body.passing(machine, lanes).map(|holding| if wanted { holding } else { lanes - holding })
        });
        witnessed.map(Some)
    }
}

impl MatchingIndexes {
    /// Evaluates the test at those of the indexes at which it is not known.
    #[inline]
    fn learn(
        &self,
        machine: &mut Machine,
        lanes: Lanes,
        indexes: &IndexSets,
        (slot, test): (&SlotColumn, &BlockTest),
    ) -> EvalResult<()> {
        if self.epoch.replace(machine.blocks.epoch) != machine.blocks.epoch {
            self.known.iter().chain(&self.holding).for_each(|bits| bits.set(0));
        }
        if self.asked.get() <= TRIAL_INDEXES {
            lanes.for_each(|lane| {
                self.asked.update(|count| count + u64::from(indexes[lane].count_ones()));
                self.evaluated.update(|count| {
                    count + u64::from((indexes[lane] & !self.known[lane].get()).count_ones())
                });
            });
        }
        let open = lanes.filter(|lane| indexes[lane] & !self.known[lane].get() != 0);
        if open.is_empty() {
            return Ok(());
        }
        let mut unknown = std::array::from_fn(|lane| indexes[lane] & !self.known[lane].get());
        each_index(machine, open, &mut unknown, slot, |machine, lanes| {
            let index = |lane: usize| slot.column.get(lane).as_small().unwrap_or(0);
            test.passing(machine, lanes)?
                .for_each(|lane| self.holding[lane].update(|bits| bits | 1 << index(lane)));
            Ok(Lanes::NONE)
        })?;
        open.for_each(|lane| self.known[lane].update(|bits| bits | indexes[lane]));
        Ok(())
    }
}

/// Binds `slot` to each lane's indexes in order, until `round` returns that lane. Each of `open` has an
/// index. Returns the lanes that have been stopped.
#[inline]
fn each_index(
    machine: &mut Machine,
    mut open: Lanes,
    indexes: &mut IndexSets,
    slot: &SlotColumn,
    mut round: impl FnMut(&mut Machine, Lanes) -> EvalResult<Lanes>,
) -> EvalResult<Lanes> {
    let mut stopped = Lanes::NONE;
    while !open.is_empty() {
        machine.spend_fuel(1)?;
        let column = slot.bind(open);
        let unfinished = open.filter(|lane| {
            column.set(lane, Value::ZERO.plus(indexes[lane].trailing_zeros()));
            indexes[lane] &= indexes[lane] - 1;
            indexes[lane] != 0
        });
        stopped |= round(machine, open)?;
        open = unfinished - stopped;
    }
    Ok(stopped)
}

impl BlockGenerator<'_> {
    /// For a loop over `domain` that looks for an element at which the truth of `body` is `wanted`.
    pub(super) fn index_filter(
        &mut self,
        (slot, domain): (Slot, NodeId),
        (body, wanted): (NodeId, bool),
    ) -> Option<IndexFilter> {
        let IndexTest { node, truth, is_whole_body, lazy_slots, identity } =
            IndexTest::of(&self.program.ir, (slot, domain), (body, wanted))?;
        let unknown = || {
            let [known, holding] = [(); 2].map(|()| std::array::from_fn(|_| Cell::new(0)));
            Rc::new(MatchingIndexes {
                epoch: Cell::new(0),
                known,
                holding,
                asked: Cell::new(0),
                evaluated: Cell::new(0),
            })
        };
        let indexes = Rc::clone(self.blocks.matching.entry(identity).or_insert_with(unknown));
        let test = self.after_unsetting(&lazy_slots, [node]);
        Some(IndexFilter { indexes, test: ShortcutCode::new(test), truth, is_whole_body })
    }
}
