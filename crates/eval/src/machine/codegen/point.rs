//! Evaluating one point of a function without building the rest of it.
//!
//! `e[a][b]` is the part of `e` at the *path* `a, b`. The path is carried into `e`, through `IF`,
//! `LET`, records, `EXCEPT` and calls, until it meets the expression that gives that part.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::argument::STEPS_OF_FUNCTION;
use super::credit::Credit;
use super::{Argument, Code};
use crate::ir::{Binary, Construction, Effect, Loop, NodeId, Op, RoutineId, Slot, SlotKind};
use crate::machine::{Machine, with_stack};
use crate::value::{Outcome, Tag, Value};

/// As the last key of a path, this asks for the domain.
const DOMAIN: Value = Value::UNSET;

/// Building a function may take this many times the steps of the points that it replaces, since a
/// step for a point takes longer.
const POINT_WEIGHT: u64 = 4;

type Path = SmallVec<[Value; 4]>;

/// What is known of the nodes that paths have met.
#[derive(Default)]
pub(super) struct Points {
    has_points: FxHashMap<NodeId, bool>,
    codes: FxHashMap<NodeId, Code>,
    arguments: FxHashMap<NodeId, Rc<[Argument]>>,
    /// The steps of a point are being counted, those of the points inside it included.
    is_counting: bool,
}

impl Machine {
    /// The code of `f[a]` or `DOMAIN f`, given the code that evaluates all of `f`.
    pub(super) fn selection_code(&mut self, id: NodeId, whole: Code) -> Code {
        let ir = &self.program.ir;
        let function = ir[id].operands[0];
        let construction = ir.construction(function);
        if construction == Construction::None {
            return whole;
        }
        if ir.has_effect(&ir[function].inputs, &Effect::ORDERED) {
            return Code::new(move |machine| machine.select_point(id));
        }
        let mut parameters = Vec::from_iter(ir.slots_read(&ir[function].inputs));
        parameters.retain(|&slot| ir[slot] == SlotKind::Parameter);
        if construction == Construction::Argument {
            return Code::new(move |machine| {
                match parameters.iter().any(|&it| machine.slot(it).is(Tag::Marker)) {
                    true => machine.select_point(id),
                    false => whole.run(machine),
                }
            });
        }
        let (function, credit) = (self.operand_code(function, id), Credit::default());
        let key = self.program.ir[id].operands.get(1).copied().map(|key| self.operand_code(key, id));
        Code::new(move |machine| {
            credit.earn(STEPS_OF_FUNCTION);
            if !parameters.iter().any(|&slot| machine.delays_effect(machine.slot(slot)))
                && let Some(function) = credit.try_whole(machine, &function)?
            {
                let key = key.as_ref().map_or(Ok(DOMAIN), |key| key.normal(machine))?;
                let value = machine.follow(function, &[key]);
                return machine.at(id, value);
            }
            let fuel = machine.fuel;
            let was_counting = std::mem::replace(&mut machine.generated.points.is_counting, true);
            let value = machine.select_point(id);
            machine.generated.points.is_counting = was_counting;
            if !was_counting {
                credit.earn((fuel - machine.fuel).saturating_mul(POINT_WEIGHT));
            }
            value
        })
    }

    fn select_point(&mut self, id: NodeId) -> Outcome {
        let operands = self.program.ir[id].operands.clone();
        let key = operands.get(1).map_or(Ok(DOMAIN), |&key| self.normal_value(key))?;
        let value = self.point(operands[0], &[key]);
        let value = if key == DOMAIN { value } else { value.and_then(|value| self.normal(value)) };
        self.at(id, value)
    }

    /// The part of a value at `path`.
    pub(in crate::machine) fn follow(&mut self, value: Value, path: &[Value]) -> Outcome {
        path.iter().try_fold(value, |function, &key| match key {
            DOMAIN => self.domain(function),
            key => self.apply(function, key),
        })
    }

    /// Whether a part of the node's value may be found without the rest.
    pub(in crate::machine) fn has_points(&mut self, node: NodeId) -> bool {
        let known = self.generated.points.has_points.entry(node);
        *known.or_insert_with(|| self.program.ir.construction(node) != Construction::None)
    }

    fn whole_value(&mut self, node: NodeId) -> Outcome {
        let code = self.generated.points.codes.get(&node).cloned().unwrap_or_else(|| {
            let code = self.cached_code(node);
            self.generated.points.codes.insert(node, code.clone());
            code
        });
        code.run(self)
    }

    fn normal_value(&mut self, node: NodeId) -> Outcome {
        self.whole_value(node).and_then(|value| self.normal(value))
    }

    /// The part of the node's value at `path`.
    pub(in crate::machine) fn point(&mut self, node: NodeId, path: &[Value]) -> Outcome {
        if path.is_empty() || !self.has_points(node) {
            return self.whole_value(node).and_then(|value| self.follow(value, path));
        }
        self.burn(2)?;
        with_stack(|| self.point_within(node, path))
    }

    fn point_within(&mut self, node: NodeId, path: &[Value]) -> Outcome {
        let (op, operands) = (self.program.ir[node].op.clone(), self.program.ir[node].operands.clone());
        match op {
            Op::Force(slot) if !self.slot(slot).is(Tag::Marker) => self.follow(self.slot(slot), path),
            Op::Use(_) | Op::Force(_) => self.point(operands[0], path),
            Op::Let(slots) => {
                slots.into_iter().for_each(|slot| self.set_slot(slot, Value::UNSET));
                self.point(operands[0], path)
            }
            Op::If => {
                let holds = Code::Constant(self.whole_value(operands[0])?).test(self, operands[0])?;
                self.point(operands[if holds { 1 } else { 2 }], path)
            }
            Op::Read(slot) if self.slot(slot).is(Tag::Marker) => self.delayed_at(self.slot(slot), path),
            Op::Loop(Loop::Function, _) if path[0] == DOMAIN => {
                self.whole_value(operands[0]).and_then(|domain| self.as_set(domain))
            }
            Op::Loop(Loop::Function, slot) => {
                self.bind_point(slot, path[0], operands[0])?;
                self.point(operands[1], &path[1..])
            }
            Op::Apply(slot) => {
                let bound =
                    self.normal_value(operands[0]).and_then(|key| self.bind_point(slot, key, operands[1]));
                self.at(node, bound)?;
                self.point(operands[2], path)
            }
            Op::Function(domain) if path[0] == DOMAIN => Ok(domain),
            Op::Function(domain)
                if let Some(at) = self.heap.parts(domain).iter().position(|&it| it == path[0]) =>
            {
                self.point(operands[at], &path[1..])
            }
            Op::Binary(Binary::Index) => {
                let longer: Path = [self.normal_value(operands[1])?].iter().chain(path).copied().collect();
                self.point(operands[0], &longer)
            }
            Op::Except(slot) => self.point_of_except(node, slot, path),
            Op::Call(routine) => {
                self.point_of_call(node, routine, path).map_err(|fault| self.leave(node.into(), fault))
            }
            _ => self.whole_value(node).and_then(|value| self.follow(value, path)),
        }
    }

    fn bind_point(&mut self, slot: Slot, key: Value, domain: NodeId) -> Outcome<()> {
        let domain = self.whole_value(domain)?;
        self.admit(key, domain).map(|key| self.set_slot(slot, key))
    }

    /// `slot` holds `@`.
    fn point_of_except(&mut self, node: NodeId, slot: Slot, path: &[Value]) -> Outcome {
        let operands = self.program.ir[node].operands.clone();
        let &[function, ref keys @ .., new] = &operands[..] else {
            unreachable!("an EXCEPT has a new value")
        };
        for (&key, &wanted) in keys.iter().zip(path) {
            let key = self.normal_value(key)?;
            if wanted == DOMAIN || !self.heap.equal(key, wanted)? {
                return self.point(function, path);
            }
        }
        let Some((updated, rest)) = path.split_at_checked(keys.len()) else {
            let old = self.point(function, path).and_then(|old| self.normal(old))?;
            return self
                .update_code(node, node)
                .map_or(Ok(old), |update| update.apply(self, old, path.len()));
        };
        let (mut to_domain, last) = (Path::from_slice(updated), updated.len() - 1);
        to_domain[last] = DOMAIN;
        let domain = self.point(function, &to_domain)?;
        self.admit(updated[last], domain)?;
        if self.program.ir.slots_read(&self.program.ir[new].inputs).contains(&slot) {
            let old = self.point(function, updated).and_then(|old| self.normal(old))?;
            self.set_slot(slot, old);
        }
        self.point(new, rest)
    }

    /// The body is delayed, so that a recursion evaluates each point once.
    fn point_of_call(&mut self, node: NodeId, routine: RoutineId, path: &[Value]) -> Outcome {
        let arguments = self.generated.points.arguments.get(&node).cloned().unwrap_or_else(|| {
            let arguments: Rc<[Argument]> =
                self.arguments(&self.program.ir[node].operands.clone(), None).into();
            self.generated.points.arguments.insert(node, Rc::clone(&arguments));
            arguments
        });
        let callable = self.routine(routine)?;
        self.with_arguments(routine, &arguments, |this, base| {
            let body = this.invoke(&callable, base, |this| this.delay(callable.node))?;
            this.delayed_at(body, path)
        })
    }
}
