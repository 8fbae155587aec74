//! From what matters of an expression to what matters of its operands.

use super::{Propagation, Purpose, Reason};
use crate::ir::{Binary, Loop, NodeId, NodeOrAct, Op, Slot, SlotSet};
use crate::machine::with_stack;
use crate::reduction::demand::Demand;
use crate::reduction::roots::native_name;
use crate::reduction::shape::kind;
use crate::reduction::totality::{is_total, never_fails};
use crate::value::{Tag, Value};

impl Propagation<'_, '_> {
    pub(super) fn whole(&mut self, node: NodeId, reason: Reason) {
        self.require(node, &Demand::All, reason);
    }

    fn each(&mut self, nodes: &[NodeId], demand: &Demand, reason: Reason) {
        nodes.iter().for_each(|&node| self.require(node, demand, reason));
    }

    /// Sees to it that `id` fails in both of two states that agree, or has values that agree under `demand`.
    pub(super) fn require(&mut self, id: NodeId, demand: &Demand, reason: Reason) {
        let known = self.nodes.get(&id);
        let demand = known.map_or_else(|| demand.clone(), |known| known.join(demand));
        if known == Some(&demand) || (demand == Demand::Nothing && !self.minds_failures) {
            return;
        }
        self.nodes.insert(id, demand.clone());
        let (ir, span) = (self.ir, self.ir[id].span);
        let is_reading = matches!(ir[id].op, Op::Read(_) | Op::Given(_));
        let reason = match demand {
            Demand::Nothing => Reason { purpose: Purpose::Failure, span },
            _ if !is_reading && ir.is_boolean(id) => Reason { span, ..reason },
            _ => reason,
        };
        with_stack(|| match demand == Demand::Nothing && is_total(ir, self.inference, id) {
            true => self.unneeded(id, reason),
            false => self.needed(id, &demand, reason),
        });
    }

    /// For an operator whose value does not matter, and which has one whenever its operands have.
    fn unneeded(&mut self, id: NodeId, reason: Reason) {
        let (ir, operands) = (self.ir, &self.ir[id].operands[..]);
        match ir[id].op {
            // The first operand decides whether the others are evaluated.
            Op::If | Op::And | Op::Or
                if !operands[1..].iter().all(|&it| never_fails(ir, self.inference, it)) =>
            {
                self.needed(id, &Demand::Nothing, reason);
            }
            // A sum of two free values could double at each step, and soon overflow.
            Op::Binary(Binary::Add | Binary::Subtract) if self.is_free(operands[0]) => {
                self.require(operands[0], &Demand::Nothing, reason);
                self.whole(operands[1], reason);
            }
            _ => self.each(operands, &Demand::Nothing, reason),
        }
    }

    fn is_free(&self, node: NodeId) -> bool {
        self.ir.slots_read(&self.ir[node].inputs).into_iter().any(|slot| self.of_slot(slot) != Demand::All)
    }

    /// What matters of each element of the set that `id` builds. Sorting compares them whole.
    fn element(&mut self, id: NodeId, demand: &Demand) -> Demand {
        let inference = &mut *self.inference;
        let elements = inference.shapes.elements(inference.of_node(id));
        match demand.element() {
            element if element != Demand::All && inference.shapes.is_comparable(inference.heap, elements) => {
                element
            }
            _ => Demand::All,
        }
    }

    fn needed(&mut self, id: NodeId, demand: &Demand, reason: Reason) {
        let (ir, heap, operands) = (self.ir, self.inference.heap, &self.ir[id].operands[..]);
        let empty = |tag: Tag| ir.constant(operands[1]).is_some_and(|it| it.is(tag) && heap.len(it) == 0);
        match ir[id].op {
            Op::Read(slot) | Op::Given(slot) => self.read(slot, demand, reason),
            Op::Let(_) | Op::Force(_) | Op::Use(_) => self.require(operands[0], demand, reason),
            Op::Unchanged(_) | Op::MayChange(_) => {
                ir.slots_read(&ir[id].inputs)
                    .into_iter()
                    .for_each(|slot| self.read(slot, &Demand::All, reason));
            }
            Op::Call(routine) => {
                if let Some(NodeOrAct::Value(body)) = ir[routine].body {
                    self.require(body, demand, reason);
                }
                self.pass(routine, operands, reason);
            }
            Op::Enabled(act, _) => self.act(act, &SlotSet::new(), reason.purpose),
            Op::If => {
                self.whole(operands[0], reason);
                self.each(&operands[1..], demand, reason);
            }
            Op::Binary(Binary::Index) => {
                self.require(
                    operands[0],
                    &Demand::values_with(ir.constant(operands[1]), demand.clone()),
                    reason,
                );
                self.whole(operands[1], reason);
            }
            Op::Binary(Binary::Equal | Binary::NotEqual) if empty(Tag::Set) => {
                self.require(operands[0], &Demand::elements_with(Demand::Nothing), reason);
            }
            Op::Binary(Binary::Equal | Binary::NotEqual) if empty(Tag::Function) => {
                self.require(operands[0], &Demand::domain(), reason);
            }
            Op::Binary(Binary::Union) => {
                let element = self.element(id, demand);
                self.each(operands, &Demand::elements_with(element), reason);
            }
            Op::Domain => self.require(operands[0], &Demand::domain(), reason),
            Op::Component { index, .. } => {
                let key = Value::small(index as i64 + 1);
                self.require(operands[0], &Demand::values_with(key, demand.clone()), reason);
            }
            Op::Set => {
                let element = self.element(id, demand);
                self.each(operands, &element, reason);
            }
            Op::Function(domain) => {
                for (&key, &value) in heap.parts(domain).iter().zip(operands) {
                    self.require(value, &demand.at(Some(key)), reason);
                }
            }
            Op::Loop(kind, slot) => self.looping(id, kind, slot, demand, reason),
            Op::Apply(_) => {
                self.each(&operands[..2], &Demand::All, reason);
                self.require(operands[2], demand, reason);
            }
            Op::Except(old) => self.except(operands, old, demand, reason),
            Op::Native(..) => self.native(id, demand, reason),
            _ => self.each(operands, &Demand::All, reason),
        }
    }

    fn looping(&mut self, id: NodeId, kind: Loop, slot: Slot, demand: &Demand, reason: Reason) {
        let (set, body) = (self.ir[id].operands[0], self.ir[id].operands[1]);
        let of_body = match kind {
            Loop::Function => demand.at(None),
            Loop::Map => self.element(id, demand),
            _ => Demand::All,
        };
        self.require(body, &of_body, reason);
        let element = match kind {
            Loop::Forall | Loop::Exists | Loop::Map => self.of_slot(slot),
            Loop::Filter => self.of_slot(slot).join(&demand.element()),
            Loop::Function | Loop::Choose | Loop::Sum | Loop::Times => Demand::All,
        };
        self.range_over(id.into(), set, element, reason);
    }

    /// The domains along the path matter, since they decide whether the new value is evaluated.
    fn except(&mut self, operands: &[NodeId], old: Slot, demand: &Demand, reason: Reason) {
        let &[function, ref path @ .., new] = operands else { return };
        let keys = || path.iter().map(|&key| self.ir.constant(key));
        let (of_new, keys) =
            (keys().fold(demand.clone(), |demand, key| demand.at(key)), Vec::from_iter(keys()));
        self.require(new, &of_new, reason);
        self.each(path, &Demand::All, reason);
        let along = keys.into_iter().rfold(self.of_slot(old), |inner, key| Demand::values_with(key, inner));
        self.require(function, &along.join(demand), reason);
    }

    fn native(&mut self, id: NodeId, demand: &Demand, reason: Reason) {
        let (operands, inference) = (&self.ir[id].operands[..], &*self.inference);
        let may_be_string =
            inference.shapes[inference.of_node(id)].kinds & (kind::STRING | kind::UNKNOWN) != 0;
        let item = if may_be_string { Demand::All } else { demand.at(None) };
        let items = Demand::values_with(None, item.clone());
        let of_operands = match native_name(&self.ir[id].op).unwrap_or_default() {
            "Len" => [Demand::domain(), Demand::All],
            "Head" => [Demand::values_with(None, demand.clone()), Demand::All],
            "Tail" | "SubSeq" => [items, Demand::All],
            "Append" => [items, item],
            "\\o" | "@@" => [items.clone(), items],
            ":>" => [Demand::All, item],
            _ => [Demand::All, Demand::All],
        };
        for (index, &operand) in operands.iter().enumerate() {
            self.require(operand, of_operands.get(index).unwrap_or(&Demand::All), reason);
        }
    }
}
