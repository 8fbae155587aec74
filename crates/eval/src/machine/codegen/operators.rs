//! The code of the binary operators that are too common for a native call.

use super::Code;
use super::memo::Selector;
use crate::Value;
use crate::ir::{Binary, Loop, NodeId, Op};
use crate::machine::Machine;
use crate::value::{Outcome, Shape, Tag};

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

fn arithmetic(id: NodeId, operands: [Code; 2], apply: impl Fn(i64, i64) -> Option<i64> + 'static) -> Code {
    combine(id, operands, move |machine, a, b| {
        machine.heap.checked(apply(machine.heap.number(a)?, machine.heap.number(b)?))
    })
}

fn comparison(id: NodeId, operands: [Code; 2], holds: impl Fn(i64, i64) -> bool + 'static) -> Code {
    combine(id, operands, move |machine, a, b| {
        Ok(Value::boolean(holds(machine.heap.number(a)?, machine.heap.number(b)?)))
    })
}

fn equality<const EQUAL: bool>(id: NodeId, operands: [Code; 2]) -> Code {
    combine(id, operands, |machine, a, b| {
        let (a, b) = (machine.normal(a)?, machine.normal(b)?);
        Ok(Value::boolean(machine.heap.equal(a, b)? == EQUAL))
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
        match op {
            Binary::Equal => equality::<true>(id, operands),
            Binary::NotEqual => equality::<false>(id, operands),
            Binary::Same => combine(id, operands, |machine, a, b| {
                let (a, b) = (machine.normal(a)?, machine.normal(b)?);
                let is_unlisted =
                    a != b && (machine.heap.holds_symbolic(a) || machine.heap.holds_symbolic(b));
                Ok(Value::boolean(if is_unlisted { machine.heap.equal(a, b)? } else { a == b }))
            }),
            Binary::Equivalent => combine(id, operands, |machine, a, b| {
                Ok(Value::boolean(machine.heap.truth(a)? == machine.heap.truth(b)?))
            }),
            Binary::In => combine(id, operands, |machine, element, set| {
                let element = machine.normal(element)?;
                machine.contains(set, element).map(Value::boolean)
            }),
            Binary::SubsetEq => {
                combine(id, operands, |machine, a, b| machine.is_subset(a, b).map(Value::boolean))
            }
            Binary::Union => combine(id, operands, Machine::union),
            Binary::Intersection => combine(id, operands, Machine::intersection),
            Binary::Difference => combine(id, operands, Machine::difference),
            Binary::Functions => combine(id, operands, |machine, domain, range| {
                machine.heap.symbolic(Shape::Functions, &[machine.as_set(domain)?, machine.as_set(range)?])
            }),
            Binary::Index => index(id, operands),
            Binary::Interval => combine(id, operands, Machine::interval),
            Binary::Add => arithmetic(id, operands, i64::checked_add),
            Binary::Subtract => arithmetic(id, operands, i64::checked_sub),
            Binary::Less => comparison(id, operands, |a, b| a < b),
            Binary::AtMost => comparison(id, operands, |a, b| a <= b),
            Binary::Greater => comparison(id, operands, |a, b| a > b),
            Binary::AtLeast => comparison(id, operands, |a, b| a >= b),
        }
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
                    let range = machine.heap.number(low)?..=machine.heap.number(high)?;
                    Ok(!range.is_empty()
                        && !machine.heap.is_untyped(element)
                        && range.contains(&machine.heap.number(element)?))
                })
            }
            // TLC compares in the written order, so the elements need not be comparable with each other.
            Op::Set => {
                let candidates = self.operand_codes(set);
                Box::new(move |machine, element| {
                    let values: smallvec::SmallVec<[Value; 8]> =
                        candidates.iter().map(|code| code.normal(machine)).collect::<Outcome<_>>()?;
                    Ok(values.contains(&element)
                        || values.iter().try_fold(false, |_, &other| machine.heap.equal(element, other))?)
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
            let key = machine.normal(key)?;
            machine.apply(function, key)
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
