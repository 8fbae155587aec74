//! The code of expressions for a block.

use smallvec::SmallVec;

use super::BlockGenerator;
use super::code::{BlockTest, BlockValueCode, single_values};
use super::make::make;
use super::slot::select_all;
use crate::Value;
use crate::ir::{Binary, Construction, Loop, NodeId, Op, Slot, SlotKind};
use crate::machine::lanes::{LaneColumn, Lanes, ScratchColumn};
use crate::machine::natives::Native;
use crate::machine::{Machine, natives};
use crate::value::{EvalResult, KeySelector, Tag};

/// Any number of operands, each with a column for its values.
pub(super) struct BlockOperands(Vec<(BlockValueCode, ScratchColumn)>);

impl BlockOperands {
    /// Calls `each` with every lane and its operands.
    #[inline(always)]
    pub(super) fn each_lane(
        &self,
        machine: &mut Machine,
        lanes: Lanes,
        mut each: impl FnMut(&mut Machine, usize, &[Value]) -> EvalResult<()>,
    ) -> EvalResult<()> {
        let columns = self.columns(machine, lanes)?;
        let mut row: SmallVec<[Value; 8]> = SmallVec::from_elem(Value::UNSET, columns.len());
        let (row, columns) = (&mut row[..], &columns[..]);
        lanes.try_for_each(|lane| {
            row.iter_mut().zip(columns).for_each(|(value, column)| *value = column.get(lane));
            each(machine, lane, row)
        })
    }

    #[inline]
    fn columns(&self, machine: &mut Machine, lanes: Lanes) -> EvalResult<SmallVec<[&LaneColumn; 8]>> {
        self.0.iter().map(|(values, scratch)| values.get(machine, lanes, scratch)).collect()
    }

    /// The function on `domain` that has the operands as its values.
    fn into_function(self, domain: Value) -> BlockValueCode {
        BlockValueCode::new(move |machine, lanes, out| {
            let columns = self.columns(machine, lanes)?;
            make(&mut machine.heap, lanes, out, |heap, lane, drafts| {
                heap.stack.extend(columns.iter().map(|column| column.get(lane)));
                drafts.add_function(heap, domain);
            })
        })
    }

    fn apply(self, apply: impl Fn(&mut Machine, &[Value]) -> EvalResult + 'static) -> BlockValueCode {
        BlockValueCode::new(move |machine, lanes, out| {
            self.each_lane(machine, lanes, |machine, lane, row| {
                apply(machine, row).map(|value| out.set(lane, value))
            })
        })
    }
}

impl FromIterator<BlockValueCode> for BlockOperands {
    fn from_iter<I: IntoIterator<Item = BlockValueCode>>(all: I) -> BlockOperands {
        BlockOperands(all.into_iter().map(|values| (values, ScratchColumn::new())).collect())
    }
}

fn unary(
    operand: BlockValueCode,
    apply: impl Fn(&mut Machine, Value) -> EvalResult + 'static,
) -> BlockValueCode {
    BlockValueCode::new(move |machine, lanes, out| {
        let column = operand.get_in(machine, lanes, out)?;
        out.try_fill(lanes, |lane| apply(machine, column.get(lane)))
    })
}

fn binary(
    [left, right]: [BlockValueCode; 2],
    apply: impl Fn(&mut Machine, Value, Value) -> EvalResult + 'static,
) -> BlockValueCode {
    BlockValueCode::new(move |machine, lanes, out| {
        let scratch = ScratchColumn::new();
        let (left, right) = (left.get_in(machine, lanes, out)?, right.get(machine, lanes, &scratch)?);
        out.try_fill(lanes, |lane| apply(machine, left.get(lane), right.get(lane)))
    })
}

/// `apply` is `op` on integers of 31 bits.
fn arithmetic(
    operands: [BlockValueCode; 2],
    op: Binary,
    apply: impl Fn(i64, i64) -> i64 + 'static,
) -> BlockValueCode {
    binary(operands, move |machine, a, b| {
        let small = a.as_small().zip(b.as_small()).and_then(|(a, b)| Value::small(apply(a, b)));
        small.map_or_else(|| other_arithmetic(machine, op, a, b), Ok)
    })
}

#[cold]
fn other_arithmetic(machine: &mut Machine, op: Binary, a: Value, b: Value) -> EvalResult {
    machine.binary(op, a, b)
}

fn application([functions, keys]: [BlockValueCode; 2]) -> BlockValueCode {
    BlockValueCode::new(move |machine, lanes, out| {
        let scratch = ScratchColumn::new();
        let (functions, keys) = (functions.get_in(machine, lanes, out)?, keys.get(machine, lanes, &scratch)?);
        let view = machine.heap.view();
        let others = lanes.filter(|lane| {
            view.apply(functions.get(lane), keys.get(lane)).map(|it| out.set(lane, it)).is_none()
        });
        out.try_fill(others, |lane| machine.binary(Binary::Index, functions.get(lane), keys.get(lane)))
    })
}

/// `Append`. Short sequences are made together, so that their waits for memory overlap.
fn appending([sequences, elements]: [BlockValueCode; 2], native: &'static Native) -> BlockValueCode {
    const MAX_SHORT: usize = 32;
    BlockValueCode::new(move |machine, lanes, out| {
        let (scratch, domains) = (ScratchColumn::new(), LaneColumn::default());
        let (sequences, elements) =
            (sequences.get_in(machine, lanes, out)?, elements.get(machine, lanes, &scratch)?);
        let heap = &mut machine.heap;
        let longest = MAX_SHORT.min(heap.max_set_size);
        let short = lanes
            .filter(|lane| heap.is_sequence(sequences.get(lane)) && heap.len(sequences.get(lane)) < longest);
        domains.try_fill(short, |lane| heap.range(heap.len(sequences.get(lane)) + 1))?;
        make(heap, short, out, |heap, lane, drafts| {
            heap.push_all_parts(sequences.get(lane));
            heap.stack.push(elements.get(lane));
            drafts.add_function(heap, domains.get(lane));
        })?;
        out.try_fill(lanes - short, |lane| {
            (native.run)(machine, &[sequences.get(lane), elements.get(lane)], &[])
        })
    })
}

/// `Len`.
fn lengths(sequences: BlockValueCode, native: &'static Native) -> BlockValueCode {
    unary(sequences, move |machine, sequence| match machine.heap.is_sequence(sequence) {
        true => Ok(Value::ZERO.plus(machine.heap.len(sequence) as u32)),
        false => (native.run)(machine, &[sequence], &[]),
    })
}

/// The sums or the products of the counts that each lane has got so far.
pub(super) struct LaneCounts<const IS_SUM: bool>([i64; Lanes::COUNT]);

impl<const IS_SUM: bool> LaneCounts<IS_SUM> {
    pub(super) fn new() -> Self {
        LaneCounts([i64::from(!IS_SUM); Lanes::COUNT])
    }

    /// Returns the lanes that go on. A product stops at zero.
    pub(super) fn include(
        &mut self,
        machine: &mut Machine,
        lanes: Lanes,
        counts: &BlockValueCode,
    ) -> EvalResult<Lanes> {
        let scratch = ScratchColumn::new();
        let counts = counts.get(machine, lanes, &scratch)?;
        lanes.try_filter(|lane| {
            let (total, count) = (&mut self.0[lane], machine.heap.number(counts.get(lane))?);
            *total = if IS_SUM { total.saturating_add(count) } else { total.saturating_mul(count) };
            Ok(IS_SUM || *total != 0)
        })
    }

    /// As [`LaneCounts::include`], for a guard that holds once or not at all.
    fn include_guard(&mut self, machine: &mut Machine, lanes: Lanes, guard: &BlockTest) -> EvalResult<Lanes> {
        let holding = guard.passing(machine, lanes)?;
        if IS_SUM {
            holding.for_each(|lane| self.0[lane] = self.0[lane].saturating_add(1));
            return Ok(lanes);
        }
        (lanes - holding).for_each(|lane| self.0[lane] = 0);
        Ok(holding)
    }

    pub(super) fn write(&self, machine: &mut Machine, lanes: Lanes, out: &LaneColumn) -> EvalResult<()> {
        out.try_fill(lanes, |lane| machine.heap.integer(self.0[lane]))
    }
}

impl BlockGenerator<'_> {
    pub(super) fn generate_values(&mut self, id: NodeId) -> BlockValueCode {
        let program = self.program;
        let (ir, parent) = (&program.ir, Some(id));
        let operands = &ir[id].operands[..];
        if let Some(input) = ir.input_of(&ir[id]) {
            let is_always_set =
                input.path.is_empty() && matches!(ir[input.slot], SlotKind::Current | SlotKind::Bound);
            return if is_always_set {
                BlockValueCode::Slot(self.slot_column(input.slot))
            } else {
                BlockValueCode::Input(self.source_of(input), id)
            };
        }
        match ir[id].op {
            Op::Constant(value) => BlockValueCode::Slot(self.constant_column(value)),
            Op::Use(_) => self.values(operands[0], None),
            Op::Let(ref slots) => {
                let (slots, body) = (self.slot_columns(slots), self.values(operands[0], parent));
                BlockValueCode::new(move |machine, lanes, out| {
                    slots.iter().for_each(|slot| slot.unset());
                    body.write(machine, lanes, out)
                })
            }
            Op::Force(slot) => match self.values(operands[0], None) {
                values @ (BlockValueCode::Run(_) | BlockValueCode::Lazy(..))
                    if ir.is_kept(slot, operands[0]) =>
                {
                    BlockValueCode::Lazy(self.slot_column(slot), values.into_run())
                }
                values => values,
            },
            Op::If => {
                let condition = self.test(operands[0], parent);
                let [then, otherwise] = [1, 2].map(|index| self.optional_values(operands[index], parent));
                BlockValueCode::new(move |machine, lanes, out| {
                    let holding = condition.passing(machine, lanes)?;
                    then.write(machine, holding, out)?;
                    otherwise.write(machine, lanes - holding, out)
                })
            }
            Op::Binary(Binary::Index) | Op::Domain if ir.construction(operands[0]) == Construction::Large => {
                single_values(id)
            }
            Op::Binary(op) if !op.is_predicate() => self.binary_values(id, op),
            Op::Not
            | Op::And
            | Op::Or
            | Op::Binary(_)
            | Op::Unchanged(_)
            | Op::MayChange(_)
            | Op::Enabled(..)
            | Op::Loop(Loop::Forall | Loop::Exists, _) => self.plain_test(id).into_values(),
            Op::Domain => unary(self.normal_values(operands[0], parent), |machine, function| {
                machine.heap.function_domain(function)
            }),
            Op::Component { index, count } => {
                unary(self.normal_values(operands[0], parent), move |machine, tuple| {
                    machine.heap.component(tuple, index, count)
                })
            }
            Op::Set => {
                self.normal_operands(id).apply(|machine, elements| machine.heap.set(elements.iter().copied()))
            }
            Op::Function(domain) => self.normal_operands(id).into_function(domain),
            Op::Loop(kind, slot) => self.loop_values(id, kind, slot),
            Op::Apply(slot) => self.apply_values(id, slot),
            Op::Except(_) => self.except_values(id),
            Op::Native(native, ref operators) if operators.is_empty() => self.native_values(id, native),
            Op::Count => unary(self.values(operands[0], parent), |machine, truth| {
                machine.heap.integer(machine.heap.truth(truth)?.into())
            }),
            Op::Sum => self.count_values::<true>(id),
            Op::Times => self.count_values::<false>(id),
            Op::Read(_)
            | Op::Given(_)
            | Op::IsComplete
            | Op::Fail(_)
            | Op::Call(_)
            | Op::Product(_)
            | Op::Native(..) => single_values(id),
        }
    }

    pub(super) fn operand_values<const N: usize>(&mut self, id: NodeId) -> [BlockValueCode; N] {
        std::array::from_fn(|index| self.values(self.program.ir[id].operands[index], Some(id)))
    }

    fn normal_operands(&mut self, id: NodeId) -> BlockOperands {
        let operands = self.program.ir[id].operands.clone();
        operands.into_iter().map(|operand| self.normal_values(operand, Some(id))).collect()
    }

    fn binary_values(&mut self, id: NodeId, op: Binary) -> BlockValueCode {
        let operands = self.operand_values(id);
        let constant = self.program.ir.constant(self.program.ir[id].operands[1]);
        match (op, constant.filter(|key| !key.is(Tag::Symbolic))) {
            (Binary::Index, Some(key)) => {
                let ([function, _], selector) = (operands, KeySelector::new(key));
                BlockValueCode::new(move |machine, lanes, out| {
                    let scratch = ScratchColumn::new();
                    let functions = function.get(machine, lanes, &scratch)?;
                    let others = select_all(&machine.heap, &selector, lanes, functions, out);
                    out.try_fill(others, |lane| machine.apply(functions.get(lane), key))
                })
            }
            (Binary::Index, _) => application(operands),
            (Binary::Add, _) => arithmetic(operands, Binary::Add, |a, b| a + b),
            (Binary::Subtract, _) => arithmetic(operands, Binary::Subtract, |a, b| a - b),
            _ => binary(operands, move |machine, a, b| machine.binary(op, a, b)),
        }
    }

    fn apply_values(&mut self, id: NodeId, slot: Slot) -> BlockValueCode {
        let operands = self.program.ir[id].operands.clone();
        let admitted = [self.normal_values(operands[0], Some(id)), self.values(operands[1], Some(id))];
        let argument = binary(admitted, Machine::admit);
        let (slot, body) = (self.slot_column(slot), self.values(operands[2], None));
        BlockValueCode::new(move |machine, lanes, out| {
            // The argument may apply the same function, which binds the same slot.
            argument.write(machine, lanes, out)?;
            slot.bind(lanes).copy_all(out);
            body.write(machine, lanes, out)
        })
    }

    fn native_values(&mut self, id: NodeId, number: usize) -> BlockValueCode {
        let is = |name: &str| natives::find("Sequences", name) == Some(number);
        let (native, operands) = (natives::get(number), self.program.ir[id].operands.clone());
        let code = if native.takes_symbolic { Self::values } else { Self::normal_values };
        let operands: Vec<BlockValueCode> =
            operands.into_iter().map(|operand| code(self, operand, Some(id))).collect();
        match &operands[..] {
            [sequence] if is("Len") => lengths(sequence.clone(), native),
            [sequence, element] if is("Append") => appending([sequence.clone(), element.clone()], native),
            [only] => unary(only.clone(), move |machine, argument| (native.run)(machine, &[argument], &[])),
            [left, right] => binary([left.clone(), right.clone()], move |machine, a, b| {
                (native.run)(machine, &[a, b], &[])
            }),
            _ => BlockOperands::from_iter(operands)
                .apply(move |machine, arguments| (native.run)(machine, arguments, &[])),
        }
    }

    fn count_values<const IS_SUM: bool>(&mut self, id: NodeId) -> BlockValueCode {
        let program = self.program;
        let part = |&operand: &NodeId| match program.ir[operand].op {
            Op::Count => Ok(self.optional_test(program.ir[operand].operands[0], Some(id))),
            _ => Err(self.optional_values(operand, Some(id))),
        };
        let parts: Vec<Result<BlockTest, BlockValueCode>> =
            program.ir[id].operands.iter().map(part).collect();
        BlockValueCode::new(move |machine, lanes, out| {
            let mut counts = LaneCounts::<IS_SUM>::new();
            parts.iter().try_fold(lanes, |open, part| match part {
                Ok(guard) => counts.include_guard(machine, open, guard),
                Err(values) => counts.include(machine, open, values),
            })?;
            counts.write(machine, lanes, out)
        })
    }
}
