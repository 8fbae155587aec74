//! Expressions that are ready to run for a block: as a column of values, or as a set of lanes.

use std::cell::Cell;
use std::rc::Rc;

use super::slot::{SlotColumn, Source};
use crate::Value;
use crate::ir::{NodeId, Op};
use crate::machine::Machine;
use crate::machine::call::with_stack;
use crate::machine::lanes::{Column, Lanes, Scratch};
use crate::value::Outcome;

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
        scratch: &'a Scratch,
    ) -> Outcome<&'a Column> {
        self.get_with(machine, lanes, || scratch.get_or_init(Column::default))
    }

    /// As [`Values::get`], with room that the caller has anyway.
    #[inline(always)]
    pub(super) fn get_in<'a>(
        &'a self,
        machine: &mut Machine,
        lanes: Lanes,
        room: &'a Column,
    ) -> Outcome<&'a Column> {
        self.get_with(machine, lanes, || room)
    }

    #[inline(always)]
    fn get_with<'a>(
        &'a self,
        machine: &mut Machine,
        lanes: Lanes,
        room: impl FnOnce() -> &'a Column,
    ) -> Outcome<&'a Column> {
        let standing = match self {
            Values::Slot(slot) => return Ok(&slot.column),
            Values::Run(_) => None,
            _ => self.standing(machine, lanes)?,
        };
        standing.map_or_else(
            || {
                let out = room();
                self.write(machine, lanes, out).map(|()| out)
            },
            Ok,
        )
    }

    /// The column of its own that has the values of `lanes`, if there is one.
    fn standing(&self, machine: &mut Machine, lanes: Lanes) -> Outcome<Option<&Column>> {
        let (slot, run) = match self {
            Values::Slot(slot) => return Ok(Some(&slot.column)),
            Values::Input(source, _) => {
                let (column, present) = source.read(&machine.heap, lanes);
                return Ok((present == lanes).then_some(column));
            }
            Values::Run(_) => return Ok(None),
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
        Ok(Some(&slot.column))
    }

    pub(super) fn write(&self, machine: &mut Machine, lanes: Lanes, out: &Column) -> Outcome<()> {
        match self {
            _ if lanes.is_empty() => Ok(()),
            Values::Run(run) => machine.mind_stack().and_then(|()| run(machine, lanes, out)),
            Values::Input(source, node) => {
                let (column, present) = source.read(&machine.heap, lanes);
                out.copy_lanes(present, column);
                machine.one_by_one(*node, lanes - present, out)
            }
            _ => self
                .standing(machine, lanes)
                .map(|column| column.into_iter().for_each(|column| out.copy_lanes(lanes, column))),
        }
    }

    pub(super) fn into_run(self) -> Run {
        match self {
            Values::Run(run) => run,
            other => Rc::new(move |machine, lanes, out| other.write(machine, lanes, out)),
        }
    }

    /// Unless the values are sure to be Booleans, any other is a fault.
    pub(super) fn into_test(self, is_boolean: bool) -> Test {
        Test::new(move |machine, lanes| {
            let scratch = Scratch::new();
            let column = self.get(machine, lanes, &scratch)?;
            let holding = lanes & column.lanes_where(|value| value == Value::TRUE);
            if is_boolean || (lanes - holding - column.lanes_where(|value| value == Value::FALSE)).is_empty()
            {
                Ok(holding)
            } else {
                Err(machine.give_up())
            }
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
            let column = values.get_in(machine, lanes, out)?;
            out.try_fill(lanes, |lane| machine.normal(column.get(lane)))
        })
    }

    pub(super) fn test(&mut self, node: NodeId, parent: Option<NodeId>) -> Test {
        if let Op::Use(_) = self.program.ir[node].op {
            return with_stack(|| self.test(self.program.ir[node].operands[0], None));
        }
        let test = match self.cached_values(node, parent) {
            Some(cached) => cached.into_test(self.program.ir.is_boolean(node)),
            None => self.plain_test(node),
        };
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
