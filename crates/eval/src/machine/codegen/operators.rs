//! The code of the binary operators that are too common for a native call.

use super::Code;
use crate::Value;
use crate::ir::{Binary, Loop, NodeId, Op};
use crate::machine::Machine;
use crate::value::{Outcome, Selector, Tag};

type MembershipTest = Box<dyn Fn(&mut Machine, Value) -> Outcome<bool>>;

/// Applies `apply` to the two values as they come, which may be symbolic.
fn combine(
    id: NodeId,
    [left, right]: [Code; 2],
    apply: impl Fn(&mut Machine, Value, Value) -> Outcome + 'static,
) -> Code {
    Code::new(move |machine| {
        let (left, right) = (left.run(machine)?, right.run(machine)?);
        let value = apply(machine, left, right);
        machine.at(id, value)
    })
}

impl Machine {
    pub(super) fn binary_code(&mut self, id: NodeId, op: Binary) -> Code {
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
    fn membership_code(&mut self, id: NodeId) -> Option<Code> {
        let ir = &self.program.ir;
        let (element, set) = (ir[id].operands[0], ir[id].operands[1]);
        let (op, parts) = (ir[set].op.clone(), ir[set].operands.clone());
        let test: MembershipTest = match op {
            Op::Binary(Binary::Interval) => {
                let [low, high] = self.fixed_operands(set);
                Box::new(move |machine, element| {
                    let (low, high) = (low.run(machine)?, high.run(machine)?);
                    machine.is_between(element, low, high)
                })
            }
            Op::Set => {
                let candidates = self.operand_codes(set);
                Box::new(move |machine, element| {
                    let values: smallvec::SmallVec<[Value; 8]> =
                        candidates.iter().map(|code| code.normal(machine)).collect::<Outcome<_>>()?;
                    machine.is_among(element, &values)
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
        Some(Code::new(move |machine| {
            let holds = element.normal(machine).and_then(|element| test(machine, element));
            machine.at(id, holds).map(Value::boolean)
        }))
    }
}

fn index(id: NodeId, [function, key]: [Code; 2]) -> Code {
    match key {
        Code::Constant(key) if !key.is(Tag::Symbolic) => {
            let selector = Selector::new(key);
            Code::new(move |machine| {
                let function = function.run(machine)?;
                selector
                    .select(&machine.heap, function)
                    .map_or_else(|| machine.apply_at(id, function, selector.key), Ok)
            })
        }
        key => combine(id, [function, key], |machine, function, key| {
            machine.binary(Binary::Index, function, key)
        }),
    }
}

impl Machine {
    #[inline(never)]
    fn apply_at(&mut self, id: NodeId, function: Value, key: Value) -> Outcome {
        let value = self.apply(function, key);
        self.at(id, value)
    }
}
