//! The code of predicates for a block.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::BlockGenerator;
use super::code::{BlockTest, BlockValueCode};
use super::value::BlockOperands;
use crate::Value;
use crate::ir::{Binary, Loop, NodeId, Op, Slot};
use crate::machine::Machine;
use crate::machine::lanes::{LaneColumn, Lanes, ScratchColumn};
use crate::value::{EvalResult, Tag};

fn relation(
    [left, right]: [BlockValueCode; 2],
    decide: impl Fn(&mut Machine, Lanes, &LaneColumn, &LaneColumn) -> EvalResult<Lanes> + 'static,
) -> BlockTest {
    BlockTest::new(move |machine, lanes| {
        let scratch = [ScratchColumn::new(), ScratchColumn::new()];
        let (left, right) = (left.get(machine, lanes, &scratch[0])?, right.get(machine, lanes, &scratch[1])?);
        decide(machine, lanes, left, right)
    })
}

#[inline(always)]
fn each_holds(
    machine: &mut Machine,
    op: Binary,
    lanes: Lanes,
    left: &LaneColumn,
    right: &LaneColumn,
) -> EvalResult<Lanes> {
    lanes.try_filter(|lane| Ok(machine.binary(op, left.get(lane), right.get(lane))? == Value::TRUE))
}

/// `holds` decides for all lanes at once, and is right where `is_plain` is. Both see words alone.
fn comparison(
    op: Binary,
    operands: [BlockValueCode; 2],
    is_plain: impl Fn(Value, Value) -> bool + 'static,
    holds: impl Fn(Value, Value) -> bool + 'static,
) -> BlockTest {
    relation(operands, move |machine, lanes, left, right| {
        let plain = lanes & left.pairs_where(right, &is_plain);
        let holding = plain & left.pairs_where(right, &holds);
        Ok(holding | each_holds(machine, op, lanes - plain, left, right)?)
    })
}

fn ordering(
    op: Binary,
    operands: [BlockValueCode; 2],
    holds: impl Fn(i32, i32) -> bool + 'static,
) -> BlockTest {
    let by_words = move |a: Value, b: Value| holds(a.bits().cast_signed(), b.bits().cast_signed());
    comparison(op, operands, Value::are_small, by_words)
}

impl BlockGenerator<'_> {
    pub(super) fn generate_test(&mut self, id: NodeId) -> BlockTest {
        let program = self.program;
        let (ir, parent) = (&program.ir, Some(id));
        let operands = &ir[id].operands[..];
        match ir[id].op {
            Op::Not => {
                let operand = self.test(operands[0], parent);
                BlockTest::new(move |machine, lanes| Ok(lanes - operand.passing(machine, lanes)?))
            }
            Op::And => {
                let parts: Vec<BlockTest> =
                    operands.iter().map(|&part| self.optional_test(part, parent)).collect();
                BlockTest::new(move |machine, lanes| {
                    parts.iter().try_fold(lanes, |open, part| part.passing(machine, open))
                })
            }
            Op::Or => self.disjunction_test(id),
            Op::If => {
                let [condition, then, otherwise] =
                    [0, 1, 2].map(|index| self.optional_test(operands[index], parent));
                BlockTest::new(move |machine, lanes| {
                    let holding = condition.passing(machine, lanes)?;
                    Ok(then.passing(machine, holding)? | otherwise.passing(machine, lanes - holding)?)
                })
            }
            Op::Let(ref slots) => {
                let (slots, body) = (self.slot_columns(slots), self.test(operands[0], parent));
                BlockTest::new(move |machine, lanes| {
                    slots.iter().for_each(|slot| slot.unset());
                    body.passing(machine, lanes)
                })
            }
            Op::Force(slot) if !ir.is_kept(slot, operands[0]) => self.test(operands[0], None),
            Op::Unchanged(variables) => {
                let loaded = Rc::clone(&self.blocks.loaded);
                BlockTest::new(move |_, lanes| Ok(lanes - loaded.changing(variables)))
            }
            Op::MayChange(slot) => {
                let (slot, old) = (self.slot_column(slot), self.normal_values(operands[0], parent));
                BlockTest::new(move |machine, lanes| {
                    let scratch = ScratchColumn::new();
                    let same =
                        slot.column.pairs_where(old.get(machine, lanes, &scratch)?, |new, old| new == old);
                    Ok(lanes - (same & slot.known.get()))
                })
            }
            Op::Enabled(act, ref slots) => self.enabled_test(id, act, slots),
            Op::Binary(op) if op.is_predicate() => self.binary_test(id, op),
            Op::Loop(kind @ (Loop::Forall | Loop::Exists), slot) => self.quantifier_test(id, kind, slot),
            _ => self.plain_values(id).into_test(ir.is_boolean(id)),
        }
    }

    /// The conjunction of tests that have been taken out of the `LET`s with these slots.
    pub(super) fn after_unsetting(
        &mut self,
        lazy_slots: &[Slot],
        tests: impl IntoIterator<Item = NodeId>,
    ) -> BlockTest {
        let slots = self.slot_columns(lazy_slots);
        let tests: Vec<BlockTest> = tests.into_iter().map(|test| self.test(test, None)).collect();
        BlockTest::new(move |machine, lanes| {
            slots.iter().for_each(|slot| slot.unset());
            tests.iter().try_fold(lanes, |open, test| test.passing(machine, open))
        })
    }

    /// A predicate on steps is not tried where a variable that it keeps has changed.
    fn disjunction_test(&mut self, id: NodeId) -> BlockTest {
        let operands = self.program.ir[id].operands.clone();
        let part = |part: NodeId| (self.optional_test(part, Some(id)), self.program.ir[part].keeps);
        let parts: Vec<(BlockTest, u64)> = operands.into_iter().map(part).collect();
        let loaded = Rc::clone(&self.blocks.loaded);
        BlockTest::new(move |machine, lanes| {
            let mut open = lanes;
            for (test, keeps) in &parts {
                open -= test.passing(machine, open - loaded.changing(*keeps))?;
                if open.is_empty() {
                    break;
                }
            }
            Ok(lanes - open)
        })
    }

    fn binary_test(&mut self, id: NodeId, op: Binary) -> BlockTest {
        match op {
            Binary::Equal | Binary::Same => self.equality_test::<true>(id, op),
            Binary::NotEqual => self.equality_test::<false>(id, op),
            Binary::Less => ordering(op, self.operand_values(id), |a, b| a < b),
            Binary::AtMost => ordering(op, self.operand_values(id), |a, b| a <= b),
            Binary::Greater => ordering(op, self.operand_values(id), |a, b| a > b),
            Binary::AtLeast => ordering(op, self.operand_values(id), |a, b| a >= b),
            Binary::In => self.membership_test(id),
            _ => relation(self.operand_values(id), move |machine, lanes, left, right| {
                each_holds(machine, op, lanes, left, right)
            }),
        }
    }

    fn equality_test<const EQUAL: bool>(&mut self, id: NodeId, op: Binary) -> BlockTest {
        let (ir, holds) = (&self.program.ir, |a: Value, b: Value| (a == b) == EQUAL);
        let is_untyped = |&operand: &NodeId| ir.constant(operand).is_some_and(|it| self.heap.is_untyped(it));
        if ir[id].operands.iter().any(is_untyped)
            && ir[id].operands.iter().all(|&operand| ir.is_normal(operand))
        {
            return relation(self.operand_values(id), move |_, lanes, left, right| {
                Ok(lanes & left.pairs_where(right, holds))
            });
        }
        let (constant, operands) = (ir.constant(ir[id].operands[1]), self.operand_values(id));
        let is_empty = constant.is_some_and(|it| it.is_object() && self.heap.len(it) == 0);
        match constant.map(Value::tag) {
            Some(tag @ (Tag::Set | Tag::Function)) if is_empty => {
                comparison(op, operands, move |a, _| a.is(tag), holds)
            }
            Some(Tag::String) => comparison(op, operands, |a, _| a.is(Tag::String), holds),
            Some(Tag::SmallInteger) => comparison(op, operands, |a, _| a.as_small().is_some(), holds),
            _ => comparison(op, operands, Value::words_decide, holds),
        }
    }

    /// `x \in S`, where some forms of `S` need not be built.
    fn membership_test(&mut self, id: NodeId) -> BlockTest {
        let ir = &self.program.ir;
        let (element, set) = (ir[id].operands[0], ir[id].operands[1]);
        let (op, parts) = (ir[set].op.clone(), ir[set].operands.clone());
        let element = self.normal_values(element, Some(id));
        match op {
            Op::Constant(set) if self.heap.is_few_atoms(set) => among_atoms(element, set),
            Op::Constant(set) => among_constants(element, set),
            Op::Binary(Binary::Interval) => {
                let operands = std::iter::once(element).chain(self.operand_values::<2>(set)).collect();
                each_row(operands, |machine, row| machine.heap.is_between(row[0], row[1], row[2]))
            }
            Op::Set => {
                let candidates = parts.into_iter().map(|part| self.normal_values(part, Some(set)));
                each_row(std::iter::once(element).chain(candidates).collect(), |machine, row| {
                    machine.heap.is_among(row[0], &row[1..])
                })
            }
            Op::Loop(Loop::Filter, slot) => {
                let (slot, body) = (self.slot_column(slot), self.test(parts[1], None));
                relation([element, self.values(parts[0], None)], move |machine, lanes, elements, domains| {
                    let members =
                        lanes.try_filter(|lane| machine.contains(domains.get(lane), elements.get(lane)))?;
                    slot.bind(members).copy_all(elements);
                    body.passing(machine, members)
                })
            }
            _ => relation([element, self.values(set, Some(id))], |machine, lanes, elements, sets| {
                lanes.try_filter(|lane| machine.contains(sets.get(lane), elements.get(lane)))
            }),
        }
    }
}

/// `x \in S` for a set of which [`crate::value::Heap::is_few_atoms`] holds.
fn among_atoms(elements: BlockValueCode, set: Value) -> BlockTest {
    BlockTest::new(move |machine, lanes| {
        let scratch = ScratchColumn::new();
        let elements = elements.get(machine, lanes, &scratch)?;
        let atoms = machine.heap.parts(set);
        let found =
            atoms.iter().fold(Lanes::NONE, |found, &atom| found | elements.lanes_where(|it| it == atom));
        let uncertain = match atoms[0].tag() {
            Tag::String => lanes - elements.lanes_where(|it| it.is(Tag::String)),
            Tag::SmallInteger => lanes - elements.lanes_where(|it| it.as_small().is_some()),
            _ => Lanes::NONE,
        };
        Ok((lanes & found) | uncertain.try_filter(|lane| machine.contains(set, elements.get(lane)))?)
    })
}

/// `x \in S` for a constant set. The same few elements come up again and again, so the latest answers are
/// kept.
fn among_constants(elements: BlockValueCode, set: Value) -> BlockTest {
    const BITS: u32 = 7;
    // Each is an element, with the heap's generation and the answer in the lowest bit.
    let answers: OnceCell<Box<[Cell<u64>; 1 << BITS]>> = OnceCell::new();
    BlockTest::new(move |machine, lanes| {
        let scratch = ScratchColumn::new();
        let elements = elements.get(machine, lanes, &scratch)?;
        let answers = answers.get_or_init(|| Box::new(std::array::from_fn(|_| Cell::new(0))));
        let entry = |lane: usize, generation: u32| {
            let word = elements.get(lane).bits();
            (
                &answers[(word.wrapping_mul(0x9e37_79b9) >> (32 - BITS)) as usize],
                u64::from(word) << 32 | u64::from(generation << 1),
            )
        };
        let (mut holding, generation) = (Lanes::NONE, machine.heap.generation());
        let unknown = lanes.filter(|lane| {
            let (answer, question) = entry(lane, generation);
            holding.add_if(answer.get() == question | 1, lane);
            answer.get() & !1 != question
        });
        let decide = |lane: usize| {
            let holds = machine.contains(set, elements.get(lane))?;
            let (answer, question) = entry(lane, machine.heap.generation());
            answer.set(question | u64::from(holds));
            Ok(holds)
        };
        Ok(holding | unknown.try_filter(decide)?)
    })
}

fn each_row(
    operands: BlockOperands,
    holds: impl Fn(&Machine, &[Value]) -> EvalResult<bool> + 'static,
) -> BlockTest {
    BlockTest::new(move |machine, lanes| {
        let mut holding = Lanes::NONE;
        operands.each_lane(machine, lanes, |machine, lane, row| {
            holds(machine, row).map(|holds| holding.add_if(holds, lane))
        })?;
        Ok(holding)
    })
}
