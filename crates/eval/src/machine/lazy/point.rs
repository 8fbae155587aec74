//! Evaluating one point of a function without building the rest of it.
//!
//! `e[a][b]` is the part of `e` at the *path* `a, b`. The path is carried into `e`, through `IF`,
//! `LET`, records, `EXCEPT` and calls, until it meets the expression that gives that part.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::LazyEvaluator;
use crate::ir::{Binary, Construction, Loop, NodeId, Op, RoutineId, Slot};
use crate::machine::argument::ArgumentCode;
use crate::machine::stack::with_stack;
use crate::machine::value_code::ValueCode;
use crate::value::DOMAIN;
use crate::value::{EvalResult, Tag, Value};

type KeyPath = SmallVec<[Value; 4]>;

/// What is known of the nodes that paths have met.
#[derive(Default)]
pub(in crate::machine) struct PointTables {
    pub(super) has_points: FxHashMap<NodeId, bool>,
    pub(super) codes: FxHashMap<NodeId, ValueCode>,
    pub(super) arguments: FxHashMap<NodeId, Rc<[ArgumentCode]>>,
    /// The steps of a point are being counted, those of the points inside it included.
    pub(in crate::machine) is_counting: bool,
}

impl LazyEvaluator<'_> {
    pub(in crate::machine) fn select_point(&mut self, id: NodeId) -> EvalResult {
        let operands = self.machine.program.ir[id].operands.clone();
        let key = operands.get(1).map_or(Ok(DOMAIN), |&key| self.normal_value(key))?;
        let value = self.point(operands[0], &[key]);
        let value = if key == DOMAIN { value } else { value.and_then(|value| self.machine.normal(value)) };
        self.machine.at(id, value)
    }

    /// Whether a part of the node's value may be found without the rest.
    pub(super) fn has_points(&mut self, node: NodeId) -> bool {
        let known = self.machine.generated.points.has_points.entry(node);
        *known.or_insert_with(|| self.machine.program.ir.construction(node) != Construction::None)
    }

    fn whole_value(&mut self, node: NodeId) -> EvalResult {
        let code = self.machine.generated.points.codes.get(&node).cloned().unwrap_or_else(|| {
            let code = self.machine.generator().cached_code(node);
            self.machine.generated.points.codes.insert(node, code.clone());
            code
        });
        code.run(self.machine)
    }

    fn normal_value(&mut self, node: NodeId) -> EvalResult {
        self.whole_value(node).and_then(|value| self.machine.normal(value))
    }

    /// The part of the node's value at `path`.
    pub(super) fn point(&mut self, node: NodeId, path: &[Value]) -> EvalResult {
        if path.is_empty() || !self.has_points(node) {
            return self.whole_value(node).and_then(|value| self.machine.follow(value, path));
        }
        self.machine.spend_fuel(2)?;
        with_stack(|| self.point_within(node, path))
    }

    fn point_within(&mut self, node: NodeId, path: &[Value]) -> EvalResult {
        let (op, operands) =
            (self.machine.program.ir[node].op.clone(), self.machine.program.ir[node].operands.clone());
        match op {
            Op::Force(slot) if !self.machine.slot(slot).is(Tag::Marker) => {
                self.machine.follow(self.machine.slot(slot), path)
            }
            Op::Use(_) | Op::Force(_) => self.point(operands[0], path),
            Op::Let(slots) => {
                slots.into_iter().for_each(|slot| self.machine.set_slot(slot, Value::UNSET));
                self.point(operands[0], path)
            }
            Op::If => {
                let holds =
                    ValueCode::Constant(self.whole_value(operands[0])?).test(self.machine, operands[0])?;
                self.point(operands[if holds { 1 } else { 2 }], path)
            }
            Op::Read(slot) if self.machine.slot(slot).is(Tag::Marker) => {
                self.delayed_at(self.machine.slot(slot), path)
            }
            Op::Loop(Loop::Function, _) if path[0] == DOMAIN => {
                self.whole_value(operands[0]).and_then(|domain| self.machine.heap.as_set(domain))
            }
            Op::Loop(Loop::Function, slot) => {
                self.bind_point(slot, path[0], operands[0])?;
                self.point(operands[1], &path[1..])
            }
            Op::Apply(slot) => {
                let bound =
                    self.normal_value(operands[0]).and_then(|key| self.bind_point(slot, key, operands[1]));
                self.machine.at(node, bound)?;
                self.point(operands[2], path)
            }
            Op::Function(domain) if path[0] == DOMAIN => Ok(domain),
            Op::Function(domain)
                if let Some(at) = self.machine.heap.parts(domain).iter().position(|&it| it == path[0]) =>
            {
                self.point(operands[at], &path[1..])
            }
            Op::Binary(Binary::Index) => {
                let longer: KeyPath = [self.normal_value(operands[1])?].iter().chain(path).copied().collect();
                self.point(operands[0], &longer)
            }
            Op::Except(slot) => self.point_of_except(node, slot, path),
            Op::Call(routine) => self
                .point_of_call(node, routine, path)
                .map_err(|fault| self.machine.leave(node.into(), fault)),
            _ => self.whole_value(node).and_then(|value| self.machine.follow(value, path)),
        }
    }

    fn bind_point(&mut self, slot: Slot, key: Value, domain: NodeId) -> EvalResult<()> {
        let domain = self.whole_value(domain)?;
        self.machine.admit(key, domain).map(|key| self.machine.set_slot(slot, key))
    }

    /// `slot` holds `@`.
    fn point_of_except(&mut self, node: NodeId, slot: Slot, path: &[Value]) -> EvalResult {
        let operands = self.machine.program.ir[node].operands.clone();
        let &[function, ref keys @ .., new] = &operands[..] else {
            unreachable!("an EXCEPT has a new value")
        };
        for (&key, &wanted) in keys.iter().zip(path) {
            let key = self.normal_value(key)?;
            if wanted == DOMAIN || !self.machine.heap.equal(key, wanted)? {
                return self.point(function, path);
            }
        }
        let Some((updated, rest)) = path.split_at_checked(keys.len()) else {
            let old = self.point(function, path).and_then(|old| self.machine.normal(old))?;
            return self
                .machine
                .generator()
                .update_code(node, node)
                .map_or(Ok(old), |update| update.apply(self.machine, old, path.len()));
        };
        let (mut to_domain, last) = (KeyPath::from_slice(updated), updated.len() - 1);
        to_domain[last] = DOMAIN;
        let domain = self.point(function, &to_domain)?;
        self.machine.admit(updated[last], domain)?;
        if self.machine.program.ir.slots_read(&self.machine.program.ir[new].inputs).contains(&slot) {
            let old = self.point(function, updated).and_then(|old| self.machine.normal(old))?;
            self.machine.set_slot(slot, old);
        }
        self.point(new, rest)
    }

    /// The body is delayed, so that a recursion evaluates each point once.
    fn point_of_call(&mut self, node: NodeId, routine: RoutineId, path: &[Value]) -> EvalResult {
        let arguments = self.machine.generated.points.arguments.get(&node).cloned().unwrap_or_else(|| {
            let operands = self.machine.program.ir[node].operands.clone();
            let arguments: Rc<[ArgumentCode]> = self.machine.generator().arguments(&operands, None).into();
            self.machine.generated.points.arguments.insert(node, Rc::clone(&arguments));
            arguments
        });
        let callable = self.machine.routine(routine)?;
        self.machine.with_arguments(routine, &arguments, |machine, base| {
            let body = machine.invoke(&callable, base, |machine| machine.lazy().delay(callable.node))?;
            machine.lazy().delayed_at(body, path)
        })
    }
}
