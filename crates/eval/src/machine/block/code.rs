//! Expressions that are ready to run for a block: as a column of values, or as a set of lanes.

use std::cell::Cell;
use std::rc::Rc;

use super::slot::{SlotColumn, Source};
use crate::Value;
use crate::ir::{NodeId, Op};
use crate::machine::Machine;
use crate::machine::call::with_stack;
use crate::machine::lanes::{Column, Lanes};
use crate::value::{Outcome, Tag};

/// Writes the values of the lanes into the column, and leaves its other lanes alone.
type Run = Rc<dyn Fn(&mut Machine, Lanes, &Column) -> Outcome<()>>;

#[derive(Clone)]
pub(super) enum Values {
    /// A constant, or a slot that always has a value.
    Slot(Rc<SlotColumn>),
    /// The node, which merely reads the source.
    Input(Source, NodeId),
    /// It runs once for each current state.
    Once(Rc<Kept>, Run),
    /// It runs once for each lane until the slot is unset.
    Lazy(Rc<SlotColumn>, Run),
    Run(Run),
}

#[derive(Default)]
pub(super) struct Kept {
    epoch: Cell<u64>,
    values: SlotColumn,
}

impl Values {
    pub(super) fn new(run: impl Fn(&mut Machine, Lanes, &Column) -> Outcome<()> + 'static) -> Values {
        Values::Run(Rc::new(run))
    }

    /// The values of `lanes`, in `scratch` unless they stand elsewhere. They may be symbolic.
    #[inline(always)]
    pub(super) fn get<'a>(
        &'a self,
        machine: &mut Machine,
        lanes: Lanes,
        scratch: &'a Column,
    ) -> Outcome<&'a Column> {
        match self {
            Values::Slot(slot) => Ok(&slot.column),
            _ => self.evaluate(machine, lanes, scratch),
        }
    }

    fn evaluate<'a>(
        &'a self,
        machine: &mut Machine,
        lanes: Lanes,
        scratch: &'a Column,
    ) -> Outcome<&'a Column> {
        let (slot, run) = match self {
            Values::Slot(slot) => return Ok(&slot.column),
            Values::Input(source, node) => {
                let (column, present) = source.read(&machine.heap, lanes);
                if present == lanes {
                    return Ok(column);
                }
                scratch.copy_lanes(present, column);
                return machine.one_by_one(*node, lanes - present, scratch).map(|()| scratch);
            }
            Values::Run(_) if lanes.is_empty() => return Ok(scratch),
            Values::Run(run) => {
                return machine.mind_stack().and_then(|()| run(machine, lanes, scratch)).map(|()| scratch);
            }
            Values::Lazy(slot, run) => (&**slot, run),
            Values::Once(kept, run) => {
                if kept.epoch.replace(machine.blocks.epoch) != machine.blocks.epoch {
                    kept.values.unset();
                }
                (&kept.values, run)
            }
        };
        let unknown = lanes - slot.known.get();
        if !unknown.is_empty() {
            machine.mind_stack()?;
            run(machine, unknown, &slot.column)?;
            slot.known.update(|known| known | unknown);
        }
        Ok(&slot.column)
    }

    #[inline]
    pub(super) fn write(&self, machine: &mut Machine, lanes: Lanes, out: &Column) -> Outcome<()> {
        self.get(machine, lanes, out).map(|column| out.copy_lanes(lanes, column))
    }

    pub(super) fn into_run(self) -> Run {
        match self {
            Values::Run(run) => run,
            other => Rc::new(move |machine, lanes, out| other.write(machine, lanes, out)),
        }
    }

    /// For values that may be no Booleans, which is a fault.
    pub(super) fn into_test(self) -> Test {
        Test::new(move |machine, lanes| {
            let scratch = Column::default();
            let column = self.get(machine, lanes, &scratch)?;
            let holding = lanes & column.lanes_where(|value| value == Value::TRUE);
            let is_boolean =
                holding == lanes || (lanes - column.lanes_where(|value| value.is(Tag::Boolean))).is_empty();
            if is_boolean { Ok(holding) } else { Err(machine.give_up()) }
        })
    }
}

/// Gives those of the lanes for which a predicate holds.
type Decide = Rc<dyn Fn(&mut Machine, Lanes) -> Outcome<Lanes>>;

#[derive(Clone)]
pub(super) struct Test {
    decide: Decide,
    /// If it runs once for each current state.
    kept: Option<Rc<KeptTruth>>,
}

#[derive(Default)]
pub(super) struct KeptTruth {
    epoch: Cell<u64>,
    known: Cell<Lanes>,
    holding: Cell<Lanes>,
}

impl Test {
    pub(super) fn new(decide: impl Fn(&mut Machine, Lanes) -> Outcome<Lanes> + 'static) -> Test {
        Test { decide: Rc::new(decide), kept: None }
    }

    /// Those of `lanes` for which it holds.
    #[inline]
    pub(super) fn passing(&self, machine: &mut Machine, lanes: Lanes) -> Outcome<Lanes> {
        let Some(kept) = &self.kept else { return self.decide(machine, lanes) };
        if kept.epoch.replace(machine.blocks.epoch) != machine.blocks.epoch {
            kept.known.take();
            kept.holding.take();
        }
        let holding = self.decide(machine, lanes - kept.known.get())?;
        kept.known.update(|known| known | lanes);
        kept.holding.update(|earlier| earlier | holding);
        Ok(lanes & kept.holding.get())
    }

    #[inline(always)]
    fn decide(&self, machine: &mut Machine, lanes: Lanes) -> Outcome<Lanes> {
        if lanes.is_empty() {
            return Ok(lanes);
        }
        machine.mind_stack()?;
        (self.decide)(machine, lanes)
    }

    pub(super) fn into_values(self) -> Values {
        Values::new(move |machine, lanes, out| {
            let holding = self.passing(machine, lanes)?;
            lanes.for_each(|lane| out.set(lane, Value::boolean(holding.contains(lane))));
            Ok(())
        })
    }
}

/// In each of these, the node is evaluated at most once for each evaluation of `parent`.
impl Machine {
    pub(super) fn values(&mut self, node: NodeId, parent: Option<NodeId>) -> Values {
        if let Op::Use(_) = self.program.ir[node].op {
            return with_stack(|| self.values(self.program.ir[node].operands[0], None));
        }
        let values = self.cached_values(node, parent).unwrap_or_else(|| self.plain_values(node));
        match (values, self.program.repeats.get(&node)) {
            (Values::Run(run), Some(&class)) => {
                Values::Once(Rc::clone(self.blocks.kept.entry(class).or_default()), run)
            }
            (values, _) => values,
        }
    }

    /// As [`Machine::values`], in normal form.
    pub(super) fn normal_values(&mut self, node: NodeId, parent: Option<NodeId>) -> Values {
        let values = self.values(node, parent);
        if self.program.ir.is_normal(node) {
            return values;
        }
        Values::new(move |machine, lanes, out| {
            let column = values.get(machine, lanes, out)?;
            out.try_fill(lanes, |lane| machine.normal(column.get(lane)))
        })
    }

    pub(super) fn test(&mut self, node: NodeId, parent: Option<NodeId>) -> Test {
        if let Op::Use(_) = self.program.ir[node].op {
            return with_stack(|| self.test(self.program.ir[node].operands[0], None));
        }
        let test = self.cached_values(node, parent).map_or_else(|| self.plain_test(node), Values::into_test);
        match self.program.repeats.get(&node) {
            Some(&class) => {
                Test { kept: Some(Rc::clone(self.blocks.kept_truths.entry(class).or_default())), ..test }
            }
            None => test,
        }
    }

    pub(super) fn plain_values(&mut self, node: NodeId) -> Values {
        if let Some(known) = self.blocks.values.get(&node) {
            return known.clone();
        }
        let values = with_stack(|| self.generate_values(node));
        self.blocks.values.insert(node, values.clone());
        values
    }

    pub(super) fn plain_test(&mut self, node: NodeId) -> Test {
        if let Some(known) = self.blocks.tests.get(&node) {
            return known.clone();
        }
        let test = with_stack(|| self.generate_test(node));
        self.blocks.tests.insert(node, test.clone());
        test
    }
}
