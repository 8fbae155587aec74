//! Finding the parts of the variables that can influence the course or the verdict of a search.
//!
//! The search still evaluates everything, on whole states. So it is enough that two states which
//! agree under the variables' demands get the same answers, the same errors, and successors that agree.

use rustc_hash::{FxHashMap, FxHashSet};
use tlacheck_syntax::Span;

use super::demand::Demand;
use super::inference::{Inference, in_current_state};
use super::order::stopping_domain;
use super::roots::{Role, Root, native_name};
use super::shape::kind;
use super::totality::{is_total, never_fails};
use crate::Program;
use crate::ir::{
    ActId, ActKind, Binary, Ir, Loop, NodeId, NodeOrAct, Op, RoutineId, Slot, SlotLayout, SlotSet,
};
use crate::machine::with_stack;
use crate::value::{Tag, Value};

/// Why a value matters.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// The root with this index reads it.
    Root(usize),
    /// It goes into the next value of this variable.
    Variable(usize),
    /// An expression may have an error for one value, and not for another.
    Failure,
}

#[derive(Clone, Copy)]
pub(super) struct Reason {
    pub(super) purpose: Purpose,
    pub(super) span: Span,
}

pub(super) struct Influence {
    /// For each variable, each demand that it had on the way to its last.
    pub(super) growth: Vec<Vec<(Demand, Reason)>>,
    /// What the next-state relation alone needs.
    pub(super) of_guards: Vec<Demand>,
    pub(super) demands: Vec<Demand>,
}

struct Propagation<'a, 'p> {
    ir: &'p Ir,
    layout: SlotLayout,
    inference: &'a mut Inference<'p>,
    slots: Vec<Demand>,
    growth: Vec<Vec<(Demand, Reason)>>,
    /// Whether errors count yet. They come last, so that a reader's reason goes before theirs.
    minds_failures: bool,
    /// What this pass has required so far.
    nodes: FxHashMap<NodeId, Demand>,
    routines: FxHashSet<RoutineId>,
    has_grown: bool,
}

impl Influence {
    /// Every initial state is generated in any case, and a view is no part of the model's meaning.
    pub(super) fn new<'p>(
        program: &'p Program,
        inference: &mut Inference<'p>,
        roots: &[Root<'_>],
    ) -> Influence {
        let variables = program.layout.variables;
        let mut propagation = Propagation {
            ir: &program.ir,
            layout: program.layout,
            inference,
            slots: vec![Demand::Nothing; program.ir.slot_count()],
            growth: vec![Vec::new(); variables],
            minds_failures: false,
            nodes: FxHashMap::default(),
            routines: FxHashSet::default(),
            has_grown: false,
        };
        propagation.settle(roots, |role| role == Role::Next);
        let of_guards = propagation.slots[..variables].to_vec();
        for minds_failures in [false, true] {
            propagation.minds_failures = minds_failures;
            propagation.settle(roots, |role| matches!(role, Role::Next | Role::Check(_)));
        }
        Influence { of_guards, demands: propagation.slots[..variables].to_vec(), growth: propagation.growth }
    }
}

impl Propagation<'_, '_> {
    fn settle(&mut self, roots: &[Root<'_>], is_wanted: impl Fn(Role) -> bool) {
        loop {
            self.nodes.clear();
            self.routines.clear();
            for (index, root) in roots.iter().enumerate().filter(|(_, root)| is_wanted(root.role)) {
                let purpose = Purpose::Root(index);
                match root.body {
                    NodeOrAct::Value(node) => self.whole(node, Reason { purpose, span: self.ir[node].span }),
                    NodeOrAct::Action(act) => self.act(act, &SlotSet::new(), purpose),
                }
            }
            if !std::mem::take(&mut self.has_grown) {
                return;
            }
        }
    }

    fn of_slot(&self, slot: Slot) -> Demand {
        self.slots[in_current_state(self.layout, slot)].clone()
    }

    fn read(&mut self, slot: Slot, demand: &Demand, reason: Reason) {
        let index = in_current_state(self.layout, slot);
        let joined = self.slots[index].join(demand);
        if joined != self.slots[index] {
            self.growth.get_mut(index).into_iter().for_each(|growth| growth.push((joined.clone(), reason)));
            (self.slots[index], self.has_grown) = (joined, true);
        }
    }

    /// `assigned` may have values already, so that an assignment to one of them is a test.
    fn act(&mut self, id: ActId, assigned: &SlotSet, purpose: Purpose) {
        with_stack(|| self.act_by_kind(id, assigned, Reason { purpose, span: self.ir[id].span }));
    }

    fn act_by_kind(&mut self, id: ActId, assigned: &SlotSet, reason: Reason) {
        let (ir, purpose) = (self.ir, reason.purpose);
        match ir[id].kind {
            ActKind::Test(node) | ActKind::Prune(node) => self.whole(node, reason),
            ActKind::Assign(slot, value) => {
                let (demand, reason) = self.assignment(slot, assigned, reason);
                self.require(value, &demand, reason);
            }
            ActKind::AssignIn(slot, set) => {
                let demand = self.assignment(slot, assigned, reason).0;
                self.require(set, &Demand::elements_with(demand), reason);
            }
            ActKind::Keep(ref pairs) => {
                for &(new, old) in pairs {
                    let (demand, reason) = self.assignment(new, assigned, reason);
                    self.read(old, &demand, reason);
                }
            }
            ActKind::All(ref parts) => {
                let mut assigned = assigned.clone();
                for &part in parts {
                    self.act(part, &assigned, purpose);
                    assigned.extend(&ir[part].may);
                }
            }
            ActKind::Any(ref parts) => parts.iter().for_each(|&part| self.act(part, assigned, purpose)),
            ActKind::Exists(slot, set, body) => {
                self.act(body, assigned, purpose);
                self.range_over(id.into(), set, self.of_slot(slot), reason);
            }
            ActKind::Forall(slot, set, body) => {
                self.act(body, &(assigned | &ir[body].may), purpose);
                self.range_over(id.into(), set, self.of_slot(slot), reason);
            }
            ActKind::If(condition, then, otherwise) => {
                self.whole(condition, reason);
                [then, otherwise].into_iter().for_each(|branch| self.act(branch, assigned, purpose));
            }
            ActKind::Let(_, body) => self.act(body, assigned, purpose),
            ActKind::Call(routine, ref arguments, ref assignable) => {
                if let (Some(NodeOrAct::Action(body)), true) =
                    (ir[routine].body, self.routines.insert(routine))
                {
                    self.act(body, &(assignable | &ir[body].may), purpose);
                }
                self.pass(routine, arguments, reason);
            }
            ActKind::Middle => {}
        }
    }

    /// What matters of the value that a slot is given, and why.
    fn assignment(&mut self, slot: Slot, assigned: &SlotSet, reason: Reason) -> (Demand, Reason) {
        if assigned.contains(&slot) {
            self.read(slot, &Demand::All, reason);
            return (Demand::All, reason);
        }
        let variable =
            Some(in_current_state(self.layout, slot)).filter(|&index| index < self.layout.variables);
        (self.of_slot(slot), Reason { purpose: variable.map_or(reason.purpose, Purpose::Variable), ..reason })
    }

    fn range_over(&mut self, quantifier: NodeOrAct, set: NodeId, element: Demand, reason: Reason) {
        let is_ordered = element != Demand::All && stopping_domain(self.ir, quantifier).is_some();
        self.require(set, &if is_ordered { Demand::All } else { Demand::elements_with(element) }, reason);
    }

    fn pass(&mut self, routine: RoutineId, arguments: &[NodeId], reason: Reason) {
        for (&parameter, &argument) in self.ir[routine].parameters.iter().zip(arguments) {
            self.require(argument, &self.of_slot(parameter), reason);
        }
    }

    fn whole(&mut self, node: NodeId, reason: Reason) {
        self.require(node, &Demand::All, reason);
    }

    fn each(&mut self, nodes: &[NodeId], demand: &Demand, reason: Reason) {
        nodes.iter().for_each(|&node| self.require(node, demand, reason));
    }

    /// Sees to it that `id` fails in both of two states that agree, or has values that agree under `demand`.
    fn require(&mut self, id: NodeId, demand: &Demand, reason: Reason) {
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
