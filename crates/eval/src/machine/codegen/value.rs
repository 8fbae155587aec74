//! The code of expressions.

use smallvec::SmallVec;

use super::CodeGenerator;
use crate::Value;
use crate::ir::{Binary, Effect, NodeId, Op, Slot, SlotKind};
use crate::machine::Machine;
use crate::machine::natives::{self, OperatorArgument};
use crate::machine::value_code::ValueCode;
use crate::value::{EvalResult, SymbolicShape, Tag};

impl CodeGenerator<'_> {
    pub(super) fn generate(&mut self, id: NodeId) -> ValueCode {
        let program = self.program;
        let operands = &program.ir[id].operands[..];
        match program.ir[id].op {
            Op::Constant(value) => ValueCode::Constant(value),
            Op::Read(slot) => self.read_code(id, slot),
            Op::Given(slot) => ValueCode::Slot(slot),
            Op::Unchanged(variables) => {
                ValueCode::new(move |machine| Ok(Value::boolean(machine.state.changed & variables == 0)))
            }
            Op::Fail(ref message) => {
                let message = message.clone();
                ValueCode::new(move |machine| machine.at(id, Err(machine.heap.fail(message.as_str()))))
            }
            Op::Let(ref slots) => {
                let (slots, body) = (slots.clone(), self.operand_code(operands[0], id));
                ValueCode::new(move |machine| {
                    slots.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
                    body.run(machine)
                })
            }
            Op::Force(slot) => self.force_code(slot, operands[0]),
            Op::Use(_) => {
                let body = self.cached_code(operands[0]);
                ValueCode::new(move |machine| {
                    body.run(machine).map_err(|fault| machine.leave(id.into(), fault))
                })
            }
            Op::Call(routine) => {
                let arguments = self.arguments(operands, Some(id));
                ValueCode::new(move |machine| {
                    machine.call(routine, &arguments).map_err(|fault| machine.leave(id.into(), fault))
                })
            }
            Op::Not => {
                let (node, operand) = (operands[0], self.operand_code(operands[0], id));
                ValueCode::new(move |machine| Ok(Value::boolean(!operand.test(machine, node)?)))
            }
            Op::And => self.junction_code::<false>(id),
            Op::Or if operands.iter().any(|&operand| program.ir[operand].keeps != 0) => {
                self.step_choice_code(id)
            }
            Op::Or => self.junction_code::<true>(id),
            Op::If => {
                let (condition, node) = (self.operand_code(operands[0], id), operands[0]);
                let [then, otherwise] = [1, 2].map(|index| self.optional_code(operands[index], Some(id)));
                ValueCode::new(move |machine| {
                    if condition.test(machine, node)? { then.run(machine) } else { otherwise.run(machine) }
                })
            }
            Op::Binary(Binary::Index) => {
                let whole = self.binary_code(id, Binary::Index);
                self.selection_code(id, whole)
            }
            Op::Binary(op) => self.binary_code(id, op),
            Op::Domain => {
                let whole = self.unary_code(id, |machine, function| machine.heap.function_domain(function));
                self.selection_code(id, whole)
            }
            Op::IsComplete => ValueCode::new(|machine| Ok(Value::boolean(machine.state.is_complete()))),
            Op::Component { index, count } => {
                self.unary_code(id, move |machine, tuple| machine.heap.component(tuple, index, count))
            }
            Op::Set => self.collection_code(id, |machine, base| machine.heap.pop_set(base)),
            Op::Function(domain) => {
                self.collection_code(id, move |machine, base| machine.heap.pop_function(domain, base))
            }
            Op::Product(domain) => self.product_code(id, domain),
            Op::Loop(kind, slot) => self.loop_code(id, kind, slot),
            Op::Apply(slot) => self.apply_code(id, slot),
            Op::Except(_) => self.except_code(id),
            Op::Enabled(act, ref slots) => self.enabled_code(act, slots.clone()),
            Op::MayChange(slot) => {
                self.unary_code(id, move |machine, old| Ok(Value::boolean(machine.slot(slot) != old)))
            }
            Op::Native(native, ref parameters) => self.native_code(id, native, parameters),
            Op::Count => {
                self.unary_code(id, |machine, truth| machine.heap.integer(machine.heap.truth(truth)?.into()))
            }
            Op::Sum => self.count_code::<true>(id),
            Op::Times => self.count_code::<false>(id),
        }
    }

    pub(super) fn operand_codes(&mut self, id: NodeId) -> Vec<ValueCode> {
        self.program.ir[id]
            .operands
            .clone()
            .into_iter()
            .map(|operand| self.operand_code(operand, id))
            .collect()
    }

    /// For an operator that may not get past its first operand.
    fn optional_operands(&mut self, id: NodeId) -> Vec<ValueCode> {
        let program = self.program;
        let code = |(place, &operand): (usize, &NodeId)| match place {
            0 => self.operand_code(operand, id),
            _ => self.optional_code(operand, Some(id)),
        };
        program.ir[id].operands.iter().enumerate().map(code).collect()
    }

    pub(super) fn fixed_operands<const N: usize>(&mut self, id: NodeId) -> [ValueCode; N] {
        std::array::from_fn(|index| self.operand_code(self.program.ir[id].operands[index], id))
    }

    fn read_code(&mut self, id: NodeId, slot: Slot) -> ValueCode {
        match &self.program.ir[slot] {
            SlotKind::Assignable(name) => {
                let message = format!(
                    "{name} is read before it has been given a value. Conjuncts are evaluated from left to right."
                );
                ValueCode::new(move |machine| match machine.slot(slot) {
                    Value::UNSET => machine.at(id, Err(machine.heap.fail(message.as_str()))),
                    value => Ok(value),
                })
            }
            SlotKind::Parameter => ValueCode::new(move |machine| match machine.slot(slot) {
                delayed if delayed.is(Tag::Marker) => machine.lazy().force_slot(slot),
                value => Ok(value),
            }),
            _ => ValueCode::Slot(slot),
        }
    }

    fn force_code(&mut self, slot: Slot, node: NodeId) -> ValueCode {
        let value = self.cached_code(node);
        if !self.program.ir.is_kept(slot, node) || matches!(value, ValueCode::Once(..)) {
            return value;
        }
        let may_be_delayed = self.program.ir.has_effect(&self.program.ir[node].inputs, &Effect::ORDERED);
        ValueCode::new(move |machine| match machine.slot(slot) {
            Value::UNSET => value.run(machine).inspect(|&value| machine.set_slot(slot, value)),
            delayed if may_be_delayed && delayed.is(Tag::Marker) => machine.lazy().force_slot(slot),
            known => Ok(known),
        })
    }

    /// Evaluates operands until one is `DECISIVE`.
    fn junction_code<const DECISIVE: bool>(&mut self, id: NodeId) -> ValueCode {
        let parts: Vec<(ValueCode, NodeId)> =
            self.optional_operands(id).into_iter().zip(self.program.ir[id].operands.clone()).collect();
        ValueCode::new(move |machine| {
            for (code, node) in &parts {
                if code.test(machine, *node)? == DECISIVE {
                    return Ok(Value::boolean(DECISIVE));
                }
            }
            Ok(Value::boolean(!DECISIVE))
        })
    }

    /// A disjunction of predicates on steps. Most of them are skipped, because the step changes a
    /// variable that they keep.
    fn step_choice_code(&mut self, id: NodeId) -> ValueCode {
        let codes = self.optional_operands(id);
        let ir = &self.program.ir;
        let parts: Vec<_> = codes
            .into_iter()
            .zip(&ir[id].operands)
            .map(|(code, &node)| (code, node, ir[node].keeps))
            .collect();
        ValueCode::new(move |machine| {
            for (code, node, keeps) in &parts {
                if keeps & machine.state.changed == 0 && code.test(machine, *node)? {
                    return Ok(Value::TRUE);
                }
            }
            Ok(Value::FALSE)
        })
    }

    fn count_code<const IS_SUM: bool>(&mut self, id: NodeId) -> ValueCode {
        let operands = self.program.ir[id].operands.clone();
        // A guard that counts once or not at all is tested in place.
        let part = |operand: NodeId| {
            let guard = matches!(self.program.ir[operand].op, Op::Count)
                .then(|| self.program.ir[operand].operands[0]);
            (self.operand_code(guard.unwrap_or(operand), id), guard)
        };
        let parts: Vec<(ValueCode, Option<NodeId>)> = operands.into_iter().map(part).collect();
        ValueCode::new(move |machine| {
            let mut parts = parts.iter();
            let count = combine_counts::<IS_SUM>(machine, |machine| match parts.next() {
                Some((code, Some(guard))) => Ok(Value::small(code.test(machine, *guard)?.into())),
                Some((code, None)) => code.run(machine).map(Some),
                None => Ok(None),
            });
            machine.at(id, count)
        })
    }

    fn unary_code(
        &mut self,
        id: NodeId,
        apply: impl Fn(&mut Machine, Value) -> EvalResult + 'static,
    ) -> ValueCode {
        let [operand] = self.fixed_operands(id);
        ValueCode::new(move |machine| {
            let value = operand.normal(machine).and_then(|value| apply(machine, value));
            machine.at(id, value)
        })
    }

    /// `finish` makes the value from the operands, which are on the stack above its argument.
    fn collection_code(
        &mut self,
        id: NodeId,
        finish: impl Fn(&mut Machine, usize) -> EvalResult + 'static,
    ) -> ValueCode {
        let parts = self.operand_codes(id);
        ValueCode::new(move |machine| {
            let base = machine.heap.stack.len();
            let pushed = parts
                .iter()
                .try_for_each(|part| part.normal(machine).map(|value| machine.heap.stack.push(value)));
            let value = pushed.and_then(|()| finish(machine, base));
            machine.at(id, value)
        })
    }

    fn product_code(&mut self, id: NodeId, domain: Value) -> ValueCode {
        let factors = self.operand_codes(id);
        ValueCode::new(move |machine| {
            let sets =
                factors.iter().map(|factor| factor.run(machine).and_then(|set| machine.heap.as_set(set)));
            let parts: EvalResult<SmallVec<[Value; 8]>> = std::iter::once(Ok(domain)).chain(sets).collect();
            let product = parts.and_then(|parts| machine.heap.symbolic(SymbolicShape::Product, &parts));
            machine.at(id, product)
        })
    }

    fn apply_code(&mut self, id: NodeId, slot: Slot) -> ValueCode {
        let operands = self.program.ir[id].operands.clone();
        let (argument, domain) = (self.operand_code(operands[0], id), self.operand_code(operands[1], id));
        let body = self.cached_code(operands[2]);
        let admit = move |machine: &mut Machine| {
            let (argument, domain) = (argument.normal(machine)?, domain.run(machine)?);
            machine.admit(argument, domain)
        };
        ValueCode::new(move |machine| {
            let argument = admit(machine);
            let argument = machine.at(id, argument)?;
            machine.set_slot(slot, argument);
            body.run(machine)
        })
    }

    fn native_code(&mut self, id: NodeId, native: usize, parameters: &[Vec<Slot>]) -> ValueCode {
        let native = natives::get(native);
        let operands = self.program.ir[id].operands.clone();
        let (values, bodies) = operands.split_at(operands.len() - parameters.len());
        let values: Vec<ValueCode> = values.iter().map(|&value| self.operand_code(value, id)).collect();
        let operator = |(slots, &body): (&Vec<Slot>, &NodeId)| {
            OperatorArgument::new(slots.clone(), self.cached_code(body), body)
        };
        let operators: Vec<OperatorArgument> = parameters.iter().zip(bodies).map(operator).collect();
        if let ([_], [], false) = (&values[..], &operators[..], native.takes_symbolic) {
            return self.unary_code(id, move |machine, argument| (native.run)(machine, &[argument], &[]));
        }
        let run = move |machine: &mut Machine| {
            let mut arguments: SmallVec<[Value; 4]> = SmallVec::new();
            for value in &values {
                arguments.push(if native.takes_symbolic {
                    value.run(machine)?
                } else {
                    value.normal(machine)?
                });
            }
            (native.run)(machine, &arguments, &operators)
        };
        ValueCode::new(move |machine| {
            let value = run(machine);
            machine.at(id, value)
        })
    }
}

/// The sum or the product of the counts that `next` gives.
#[inline]
pub(super) fn combine_counts<const IS_SUM: bool>(
    machine: &mut Machine,
    mut next: impl FnMut(&mut Machine) -> EvalResult<Option<Value>>,
) -> EvalResult {
    let mut total = i64::from(!IS_SUM);
    while (IS_SUM || total != 0)
        && let Some(count) = next(machine)?
    {
        let count = machine.heap.number(count)?;
        total = if IS_SUM { total.saturating_add(count) } else { total.saturating_mul(count) };
    }
    machine.heap.integer(total)
}
