//! Expressions that are ready to run for a block: as a column of values, or as a set of lanes.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::BlockGenerator;
use super::limits::{abandon_block, check_stack};
use super::single::one_by_one;
use super::slot::{InputColumn, SlotColumn};
use crate::Value;
use crate::ir::{NodeId, Op, SlotKind};
use crate::machine::Machine;
use crate::machine::lanes::{LaneColumn, Lanes, ScratchColumn};
use crate::machine::stack::with_stack;
use crate::plan::DEFERRED_COST;
use crate::value::{EvalResult, Tag};

/// Writes the values of the lanes into the column, and leaves its other lanes alone.
type BlockValueFn = Rc<dyn Fn(&mut Machine, Lanes, &LaneColumn) -> EvalResult<()>>;

#[derive(Clone)]
pub(super) enum BlockValueCode {
    /// A constant, or a slot that always has a value.
    Slot(Rc<SlotColumn>),
    /// The node, which merely reads the source.
    Input(InputColumn, NodeId),
    /// It runs once for each lane, until a slot that it reads changes.
    Once(Rc<KeptColumn>, BlockValueFn),
    /// It runs once for each lane until the slot is unset.
    Lazy(Rc<SlotColumn>, BlockValueFn),
    Run(BlockValueFn),
}

/// Tells when the slots that an expression reads have got other values.
pub(super) struct Freshness {
    /// Those that are not of the current state.
    slots: Vec<Rc<SlotColumn>>,
    stamp: Cell<u64>,
}

impl Freshness {
    /// Whether nothing has changed since the last call.
    #[inline(always)]
    fn renew(&self, machine: &Machine) -> bool {
        // The versions only grow, so their sum changes whenever one does.
        let stamp = self.slots.iter().fold(machine.blocks.epoch, |stamp, slot| stamp + slot.version());
        self.stamp.replace(stamp) == stamp
    }
}

pub(super) struct KeptColumn {
    freshness: Freshness,
    values: SlotColumn,
}

impl BlockValueCode {
    pub(super) fn new(
        run: impl Fn(&mut Machine, Lanes, &LaneColumn) -> EvalResult<()> + 'static,
    ) -> BlockValueCode {
        BlockValueCode::Run(Rc::new(run))
    }

    /// The values of `lanes`, which may be symbolic. They are put in `scratch` unless a column has them
    /// already.
    #[inline(always)]
    pub(super) fn get<'a>(
        &'a self,
        machine: &mut Machine,
        lanes: Lanes,
        scratch: &'a ScratchColumn,
    ) -> EvalResult<&'a LaneColumn> {
        self.get_with(machine, lanes, || scratch.get_or_init(LaneColumn::default))
    }

    /// As [`BlockValueCode::get`], with a column that the caller already has.
    #[inline(always)]
    pub(super) fn get_in<'a>(
        &'a self,
        machine: &mut Machine,
        lanes: Lanes,
        spare: &'a LaneColumn,
    ) -> EvalResult<&'a LaneColumn> {
        self.get_with(machine, lanes, || spare)
    }

    #[inline(always)]
    fn get_with<'a>(
        &'a self,
        machine: &mut Machine,
        lanes: Lanes,
        spare: impl FnOnce() -> &'a LaneColumn,
    ) -> EvalResult<&'a LaneColumn> {
        let stored = match self {
            BlockValueCode::Slot(slot) => return Ok(&slot.column),
            BlockValueCode::Run(_) => None,
            _ => self.stored(machine, lanes)?,
        };
        stored.map_or_else(
            || {
                let out = spare();
                self.write(machine, lanes, out).map(|()| out)
            },
            Ok,
        )
    }

    /// The column of its own that has the values of `lanes`, if there is one.
    fn stored(&self, machine: &mut Machine, lanes: Lanes) -> EvalResult<Option<&LaneColumn>> {
        let (slot, run) = match self {
            BlockValueCode::Slot(slot) => return Ok(Some(&slot.column)),
            BlockValueCode::Input(source, _) => {
                let (column, present) = source.read(&machine.heap, lanes);
                return Ok((present == lanes).then_some(column));
            }
            BlockValueCode::Run(_) => return Ok(None),
            BlockValueCode::Lazy(slot, run) => (&**slot, run),
            BlockValueCode::Once(kept, run) => {
                if !kept.freshness.renew(machine) {
                    kept.values.unset();
                }
                (&kept.values, run)
            }
        };
        let unknown = lanes - slot.known.get();
        if !unknown.is_empty() {
            check_stack(machine)?;
            run(machine, unknown, &slot.column)?;
            slot.known.update(|known| known | unknown);
        }
        Ok(Some(&slot.column))
    }

    pub(super) fn write(&self, machine: &mut Machine, lanes: Lanes, out: &LaneColumn) -> EvalResult<()> {
        match self {
            _ if lanes.is_empty() => Ok(()),
            BlockValueCode::Run(run) => check_stack(machine).and_then(|()| run(machine, lanes, out)),
            BlockValueCode::Input(source, node) => {
                let (column, present) = source.read(&machine.heap, lanes);
                out.copy_lanes(present, column);
                one_by_one(machine, *node, lanes - present, out)
            }
            _ => self
                .stored(machine, lanes)
                .map(|column| column.into_iter().for_each(|column| out.copy_lanes(lanes, column))),
        }
    }

    pub(super) fn into_run(self) -> BlockValueFn {
        match self {
            BlockValueCode::Run(run) => run,
            other => Rc::new(move |machine, lanes, out| other.write(machine, lanes, out)),
        }
    }

    /// Unless the values are sure to be Booleans, any other is a fault.
    pub(super) fn into_test(self, is_boolean: bool) -> BlockTest {
        BlockTest::new(move |machine, lanes| {
            let scratch = ScratchColumn::new();
            let column = self.get(machine, lanes, &scratch)?;
            let holding = lanes & column.lanes_where(|value| value == Value::TRUE);
            if is_boolean || (lanes - holding - column.lanes_where(|value| value == Value::FALSE)).is_empty()
            {
                Ok(holding)
            } else {
                Err(abandon_block(machine))
            }
        })
    }
}

/// Gives those of the lanes for which a predicate holds.
type BlockTestFn = Rc<dyn Fn(&mut Machine, Lanes) -> EvalResult<Lanes>>;

#[derive(Clone)]
pub(super) struct BlockTest {
    decide: BlockTestFn,
    /// If it runs once for each lane, until a slot that it reads changes.
    kept: Option<Rc<KeptTruth>>,
}

pub(super) struct KeptTruth {
    freshness: Freshness,
    known: Cell<Lanes>,
    holding: Cell<Lanes>,
}

impl BlockTest {
    pub(super) fn new(decide: impl Fn(&mut Machine, Lanes) -> EvalResult<Lanes> + 'static) -> BlockTest {
        BlockTest { decide: Rc::new(decide), kept: None }
    }

    /// Those of `lanes` for which it holds.
    #[inline]
    pub(super) fn passing(&self, machine: &mut Machine, lanes: Lanes) -> EvalResult<Lanes> {
        let Some(kept) = &self.kept else { return self.decide(machine, lanes) };
        if !kept.freshness.renew(machine) {
            kept.known.take();
            kept.holding.take();
        }
        let holding = self.decide(machine, lanes - kept.known.get())?;
        kept.known.update(|known| known | lanes);
        kept.holding.update(|earlier| earlier | holding);
        Ok(lanes & kept.holding.get())
    }

    #[inline(always)]
    fn decide(&self, machine: &mut Machine, lanes: Lanes) -> EvalResult<Lanes> {
        if lanes.is_empty() {
            return Ok(lanes);
        }
        check_stack(machine)?;
        (self.decide)(machine, lanes)
    }

    pub(super) fn into_values(self) -> BlockValueCode {
        BlockValueCode::new(move |machine, lanes, out| {
            let holding = self.passing(machine, lanes)?;
            out.set_truths(lanes, holding);
            Ok(())
        })
    }
}

impl BlockGenerator<'_> {
    pub(super) fn values(&mut self, node: NodeId, parent: Option<NodeId>) -> BlockValueCode {
        if let Op::Use(_) = self.program.ir[node].op {
            return with_stack(|| self.values(self.program.ir[node].operands[0], None));
        }
        let values = self.cached_values(node, parent).unwrap_or_else(|| self.plain_values(node));
        match (values, self.program.repeats.class(node)) {
            (BlockValueCode::Run(run), Some(class)) => {
                let kept = self.blocks.kept.get(&class).cloned().unwrap_or_else(|| {
                    Rc::new(KeptColumn { freshness: self.freshness(node), values: SlotColumn::default() })
                });
                BlockValueCode::Once(Rc::clone(self.blocks.kept.entry(class).or_insert(kept)), run)
            }
            (values, _) => values,
        }
    }

    /// As [`Self::values`], in normal form.
    pub(super) fn normal_values(&mut self, node: NodeId, parent: Option<NodeId>) -> BlockValueCode {
        let values = self.values(node, parent);
        if self.program.ir.is_normal(node) {
            return values;
        }
        BlockValueCode::new(move |machine, lanes, out| {
            values.write(machine, lanes, out)?;
            let symbolic = lanes & out.lanes_where(|value| value.is(Tag::Symbolic));
            out.try_fill(symbolic, |lane| machine.normal(out.get(lane)))
        })
    }

    pub(super) fn test(&mut self, node: NodeId, parent: Option<NodeId>) -> BlockTest {
        if let Op::Use(_) = self.program.ir[node].op {
            return with_stack(|| self.test(self.program.ir[node].operands[0], None));
        }
        let test = self.cached_test(node, parent).unwrap_or_else(|| self.plain_test(node));
        let Some(class) = self.program.repeats.class(node) else { return test };
        let kept = self.blocks.kept_truths.get(&class).cloned().unwrap_or_else(|| {
            let (known, holding) = Default::default();
            Rc::new(KeptTruth { freshness: self.freshness(node), known, holding })
        });
        BlockTest { kept: Some(Rc::clone(self.blocks.kept_truths.entry(class).or_insert(kept))), ..test }
    }

    fn freshness(&mut self, node: NodeId) -> Freshness {
        let ir = &self.program.ir;
        let slots = ir.slots_read(&ir[node].inputs).into_iter().filter(|&slot| ir[slot] != SlotKind::Current);
        Freshness { slots: slots.map(|slot| self.slot_column(slot)).collect(), stamp: Cell::new(0) }
    }

    /// As [`Self::test`], for an operand that may never be evaluated.
    pub(super) fn optional_test(&mut self, node: NodeId, parent: Option<NodeId>) -> BlockTest {
        if self.program.ir[node].cost < DEFERRED_COST {
            return self.test(node, parent);
        }
        let code = OnceCell::new();
        BlockTest::new(move |machine, lanes| {
            code.get_or_init(|| machine.block_generator().test(node, parent)).passing(machine, lanes)
        })
    }

    /// As [`Self::values`], for an operand that may never be evaluated.
    pub(super) fn optional_values(&mut self, node: NodeId, parent: Option<NodeId>) -> BlockValueCode {
        if self.program.ir[node].cost < DEFERRED_COST {
            return self.values(node, parent);
        }
        let code = OnceCell::new();
        BlockValueCode::new(move |machine, lanes, out| {
            code.get_or_init(|| machine.block_generator().values(node, parent)).write(machine, lanes, out)
        })
    }

    pub(super) fn plain_values(&mut self, node: NodeId) -> BlockValueCode {
        if let Some(known) = self.blocks.values.get(&node) {
            return known.clone();
        }
        let values = with_stack(|| self.generate_values(node));
        self.blocks.values.insert(node, values.clone());
        values
    }

    pub(super) fn plain_test(&mut self, node: NodeId) -> BlockTest {
        if let Some(known) = self.blocks.tests.get(&node) {
            return known.clone();
        }
        let test = with_stack(|| self.generate_test(node));
        self.blocks.tests.insert(node, test.clone());
        test
    }
}

pub(super) fn single_values(node: NodeId) -> BlockValueCode {
    BlockValueCode::new(move |machine, lanes, out| one_by_one(machine, node, lanes, out))
}
