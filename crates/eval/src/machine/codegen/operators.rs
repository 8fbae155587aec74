//! The code of the binary operators that are too common for a native call.

use super::CodeGenerator;
use crate::Value;
use crate::ir::{Binary, Loop, NodeId, Op};
use crate::machine::Machine;
use crate::machine::value_code::ValueCode;
use crate::value::{EvalResult, KeySelector, Tag};

type MembershipTest = Box<dyn Fn(&mut Machine, Value) -> EvalResult<bool>>;

/// Applies `apply` to the two values, which may be symbolic.
fn combine(
    id: NodeId,
    [left, right]: [ValueCode; 2],
    apply: impl Fn(&mut Machine, Value, Value) -> EvalResult + 'static,
) -> ValueCode {
    ValueCode::new(move |machine| {
        let (left, right) = (left.run(machine)?, right.run(machine)?);
        let value = apply(machine, left, right);
        machine.at(id, value)
    })
}

impl CodeGenerator<'_> {
    pub(super) fn binary_code(&mut self, id: NodeId, op: Binary) -> ValueCode {
        if op == Binary::In
            && let Some(code) = self.membership_code(id)
        {
            return code;
        }
        let operands = self.fixed_operands(id);
        macro_rules! own_code_for {
            ($($op:ident)*) => {
                match op {
                    Binary::Index => index(id, operands),
                    $(Binary::$op => combine(id, operands, |machine, a, b| machine.binary(Binary::$op, a, b)),)*
                    _ => combine(id, operands, move |machine, a, b| machine.binary(op, a, b)),
                }
            };
        }
        own_code_for!(Equal NotEqual Same In Add Subtract Less AtMost Greater AtLeast)
    }

    /// `x \in S` for the forms of `S` that need not be built.
    fn membership_code(&mut self, id: NodeId) -> Option<ValueCode> {
        let ir = &self.program.ir;
        let (element, set) = (ir[id].operands[0], ir[id].operands[1]);
        let (op, parts) = (ir[set].op.clone(), ir[set].operands.clone());
        let test: MembershipTest = match op {
            Op::Binary(Binary::Interval) => {
                let [low, high] = self.fixed_operands(set);
                Box::new(move |machine, element| {
                    let (low, high) = (low.run(machine)?, high.run(machine)?);
                    machine.heap.is_between(element, low, high)
                })
            }
            Op::Set => {
                let candidates = self.operand_codes(set);
                Box::new(move |machine, element| {
                    let values: smallvec::SmallVec<[Value; 8]> =
                        candidates.iter().map(|code| code.normal(machine)).collect::<EvalResult<_>>()?;
                    machine.heap.is_among(element, &values)
                })
            }
            Op::Loop(Loop::Filter, slot) => {
                let (domain, body) = (self.cached_code(parts[0]), self.cached_code(parts[1]));
                Box::new(move |machine, element| {
                    let domain = domain.run(machine)?;
                    machine.set_slot(slot, element);
                    Ok(machine.contains(domain, element)? && body.test(machine, parts[1])?)
                })
            }
            _ => return None,
        };
        let element = self.operand_code(element, id);
        Some(ValueCode::new(move |machine| {
            let holds = element.normal(machine).and_then(|element| test(machine, element));
            machine.at(id, holds).map(Value::boolean)
        }))
    }
}

#[inline(never)]
fn apply_at(machine: &mut Machine, id: NodeId, function: Value, key: Value) -> EvalResult {
    let value = machine.apply(function, key);
    machine.at(id, value)
}

fn index(id: NodeId, [function, key]: [ValueCode; 2]) -> ValueCode {
    match key {
        ValueCode::Constant(key) if !key.is(Tag::Symbolic) => {
            let selector = KeySelector::new(key);
            ValueCode::new(move |machine| {
                let function = function.run(machine)?;
                selector
                    .select(&machine.heap, function)
                    .map_or_else(|| apply_at(machine, id, function, selector.key), Ok)
            })
        }
        key => combine(id, [function, key], |machine, function, key| {
            machine.binary(Binary::Index, function, key)
        }),
    }
}
