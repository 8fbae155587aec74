//! The code of quantifiers, comprehensions and function constructors for a block.

use std::cell::OnceCell;
use std::rc::Rc;

use super::BlockGenerator;
use super::code::{BlockTest, BlockValueCode, single_values};
use super::rounds::{BlockDomain, BlockRounds, loop_listing};
use super::single::one_by_one;
use super::slot::SlotColumn;
use super::value::LaneCounts;
use crate::Value;
use crate::ir::{Loop, NodeId, Shortcut, Slot};
use crate::machine::Machine;
use crate::machine::lanes::{LaneColumn, Lanes, ScratchColumn};
use crate::machine::shortcut::ShortcutCode;
use crate::value::EvalResult;

/// A larger value is made lane by lane, since all lanes' parts are held at once.
const MAX_GATHERED: usize = 1024;

/// The parts of a value for each lane, gathered on the heap's stack.
struct GatheredParts {
    base: usize,
    starts: [usize; Lanes::COUNT],
    ends: [usize; Lanes::COUNT],
}

impl GatheredParts {
    #[inline]
    fn new(machine: &mut Machine, rounds: &BlockRounds) -> GatheredParts {
        let base = machine.heap.stack.len();
        let (mut starts, mut end) = ([0; Lanes::COUNT], base);
        rounds.admitted.for_each(|lane| {
            starts[lane] = end;
            end += rounds.lengths[lane] as usize;
        });
        machine.heap.stack.resize(end, Value::UNSET);
        GatheredParts { base, starts, ends: starts }
    }

    #[inline]
    fn push(&mut self, machine: &mut Machine, lanes: Lanes, parts: &LaneColumn) {
        lanes.for_each(|lane| {
            machine.heap.stack[self.ends[lane]] = parts.get(lane);
            self.ends[lane] += 1;
        });
    }

    /// Copies the lane's parts to the top of the stack, and returns where they start.
    #[inline]
    fn raise(&self, machine: &mut Machine, lane: usize) -> usize {
        let base = machine.heap.stack.len();
        machine.heap.stack.extend_from_within(self.starts[lane]..self.ends[lane]);
        base
    }
}

struct BlockLoop {
    id: NodeId,
    domain: BlockDomain,
    slot: Rc<SlotColumn>,
}

impl BlockLoop {
    /// The admitted lanes in which the truth of `body` is `wanted` for some element. `note` gets
    /// them in the round of their first such element.
    #[inline]
    fn find(
        &self,
        machine: &mut Machine,
        rounds: &mut BlockRounds,
        (body, wanted): (&BlockTest, bool),
        note: impl Fn(Lanes),
    ) -> EvalResult<Lanes> {
        let mut open = rounds.admitted;
        while let Some(lanes) = rounds.next(machine, open, &self.slot)? {
            let holding = body.passing(machine, lanes)?;
            let found = if wanted { holding } else { lanes - holding };
            note(found);
            open -= found;
        }
        Ok(rounds.admitted - open)
    }

    /// `round` gathers parts for the current elements. `finish` gets a lane's domain, and makes the
    /// value of its parts, which are on the stack above the base that it gets.
    fn gathering(
        self,
        listing: fn(&mut Machine, Value) -> EvalResult<Option<Value>>,
        round: impl Fn(&mut Machine, Lanes, &LaneColumn, &mut GatheredParts) -> EvalResult<()> + 'static,
        finish: impl Fn(&mut Machine, Value, usize) -> EvalResult + 'static,
    ) -> BlockValueCode {
        BlockValueCode::new(move |machine, lanes, out| {
            let mut rounds = BlockRounds::new();
            rounds.start(
                machine,
                lanes,
                &self.domain,
                MAX_GATHERED.min(machine.heap.max_set_size) as u32,
                listing,
            )?;
            let mut gathered = GatheredParts::new(machine, &rounds);
            while let Some(lanes) = rounds.next(machine, lanes, &self.slot)? {
                round(machine, lanes, &self.slot.column, &mut gathered)?;
            }
            out.try_fill(rounds.admitted, |lane| {
                let base = gathered.raise(machine, lane);
                finish(machine, rounds.sets.get(lane), base)
            })?;
            machine.heap.stack.truncate(gathered.base);
            one_by_one(machine, self.id, lanes - rounds.admitted, out)
        })
    }

    fn counting<const IS_SUM: bool>(self, body: BlockValueCode) -> BlockValueCode {
        BlockValueCode::new(move |machine, lanes, out| {
            let (mut rounds, mut counts, mut open) = (BlockRounds::new(), LaneCounts::<IS_SUM>::new(), lanes);
            rounds.start(machine, lanes, &self.domain, u32::MAX, loop_listing)?;
            while let Some(lanes) = rounds.next(machine, open, &self.slot)? {
                open = counts.include(machine, lanes, &body)?;
            }
            counts.write(machine, rounds.admitted, out)?;
            one_by_one(machine, self.id, lanes - rounds.admitted, out)
        })
    }

    fn choosing(self, body: BlockTest) -> BlockValueCode {
        BlockValueCode::new(move |machine, lanes, out| {
            let mut rounds = BlockRounds::new();
            rounds.start(machine, lanes, &self.domain, u32::MAX, loop_listing)?;
            let take = |found: Lanes| out.copy_lanes(found, &self.slot.column);
            let chosen = self.find(machine, &mut rounds, (&body, true), take)?;
            one_by_one(machine, self.id, lanes - chosen, out)
        })
    }
}

fn values_of(
    body: BlockValueCode,
) -> impl Fn(&mut Machine, Lanes, &LaneColumn, &mut GatheredParts) -> EvalResult<()> {
    move |machine, lanes, _, gathered| {
        let scratch = ScratchColumn::new();
        body.get(machine, lanes, &scratch).map(|values| gathered.push(machine, lanes, values))
    }
}

impl BlockGenerator<'_> {
    pub(super) fn quantifier_test(&mut self, id: NodeId, kind: Loop, slot: Slot) -> BlockTest {
        let Some(Shortcut { finds_witness, keeps_order }) = self.program.shortcut(id) else {
            return self.written_quantifier(id, kind, slot);
        };
        let (shortcut, written) = (ShortcutCode::new(self.test(finds_witness, Some(id))), OnceCell::new());
        BlockTest::new(move |machine, lanes| {
            let (witnessed, undecided) =
                match shortcut.attempt(machine, |machine, test| test.passing(machine, lanes))? {
                    Some(found) if keeps_order => (found, Lanes::NONE),
                    found => (Lanes::NONE, found.unwrap_or(lanes)),
                };
            let holding = if kind == Loop::Exists { witnessed } else { lanes - witnessed - undecided };
            if undecided.is_empty() {
                return Ok(holding);
            }
            let written =
                written.get_or_init(|| machine.block_generator().written_quantifier(id, kind, slot));
            Ok(holding | written.passing(machine, undecided)?)
        })
    }

    fn written_quantifier(&mut self, id: NodeId, kind: Loop, slot: Slot) -> BlockTest {
        let (set, body) = (self.program.ir[id].operands[0], self.program.ir[id].operands[1]);
        let binder = BlockLoop { id, domain: self.domain_values(set), slot: self.slot_column(slot) };
        let filter = self.index_filter((slot, set), (body, kind == Loop::Exists));
        let (body, wanted, single) =
            (self.test(body, None), kind == Loop::Exists, single_values(id).into_test(true));
        BlockTest::new(move |machine, lanes| {
            let mut rounds = BlockRounds::new();
            rounds.start(machine, lanes, &binder.domain, u32::MAX, loop_listing)?;
            let filtered =
                filter.as_ref().map(|it| it.find(machine, (&rounds, &binder.slot), (&body, wanted)));
            let found = match filtered.transpose()?.flatten() {
                Some(found) => found,
                None => binder.find(machine, &mut rounds, (&body, wanted), |_| {})?,
            };
            let holding = if wanted { found } else { rounds.admitted - found };
            Ok(holding | single.passing(machine, lanes - rounds.admitted)?)
        })
    }

    pub(super) fn loop_values(&mut self, id: NodeId, kind: Loop, slot: Slot) -> BlockValueCode {
        let (set, body) = (self.program.ir[id].operands[0], self.program.ir[id].operands[1]);
        let domain = match kind {
            Loop::Filter | Loop::Choose => BlockDomain::Set(self.values(set, Some(id))),
            Loop::Function => BlockDomain::Set(self.normal_values(set, Some(id))),
            _ => self.domain_values(set),
        };
        let binder = BlockLoop { id, domain, slot: self.slot_column(slot) };
        // A filter of a symbolic set, and a function on one, may stay symbolic.
        let unlisted = |_: &mut Machine, _: Value| Ok(None);
        match kind {
            Loop::Forall | Loop::Exists => self.plain_test(id).into_values(),
            Loop::Sum => binder.counting::<true>(self.normal_values(body, None)),
            Loop::Times => binder.counting::<false>(self.normal_values(body, None)),
            Loop::Choose => binder.choosing(self.test(body, None)),
            Loop::Map => {
                let round = values_of(self.normal_values(body, None));
                binder.gathering(loop_listing, round, |machine, _, base| machine.heap.pop_set(base))
            }
            Loop::Function => {
                let round = values_of(self.normal_values(body, None));
                binder.gathering(unlisted, round, |machine, domain, base| {
                    machine.heap.pop_function(domain, base)
                })
            }
            Loop::Filter => {
                let body = self.test(body, None);
                let round = move |machine: &mut Machine,
                                  lanes,
                                  elements: &LaneColumn,
                                  gathered: &mut GatheredParts| {
                    body.passing(machine, lanes).map(|kept| gathered.push(machine, kept, elements))
                };
                binder.gathering(unlisted, round, |machine, _, base| machine.heap.pop_sorted_set(base))
            }
        }
    }
}
