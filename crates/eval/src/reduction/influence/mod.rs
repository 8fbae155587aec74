//! Finding the parts of the variables that can influence the course or the verdict of a search.
//!
//! The search still evaluates everything, on whole states. So it is enough that two states which
//! agree under the variables' demands get the same answers, the same errors, and successors that agree.

mod expressions;

use rustc_hash::{FxHashMap, FxHashSet};
use tlacheck_syntax::Span;

use super::demand::Demand;
use super::inference::{Inference, in_current_state};
use super::order::stopping_domain;
use super::roots::{Role, Root};
use crate::Program;
use crate::ir::{ActId, ActKind, Ir, NodeId, NodeOrAct, RoutineId, Slot, SlotLayout, SlotSet};
use crate::machine::with_stack;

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
}
