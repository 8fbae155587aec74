//! What lies within a body, such as the slots that a re-entrant call must save.

use rustc_hash::FxHashSet;

use super::{ActKind, Ir, NodeId, NodeOrAct, Op, RoutineId, ScopeKind, Slot, SlotKind, SlotSet};

impl Ir {
    /// The slots that `body` binds. The routines that it calls save their own.
    pub(crate) fn bound_within(&self, body: NodeOrAct) -> SlotSet {
        let mut slots = SlotSet::new();
        self.walk(body, false, |part| match part {
            NodeOrAct::Value(node) => slots.extend(self[node].op.bound_slots()),
            NodeOrAct::Action(act) => slots.extend(self[act].kind.bound_slots()),
        });
        slots
    }

    /// The slots of the parameters and bound variables that are in scope at `node`.
    pub(crate) fn slots_in_scope(&self, node: NodeId) -> SlotSet {
        let links = std::iter::successors(self[node].scope, |&link| self[link].parent);
        let read = links.flat_map(|link| match self[link].kind {
            ScopeKind::Binding(Some(value)) => self.slots_read(&self[value].inputs),
            _ => SlotSet::new(),
        });
        read.filter(|&slot| matches!(self[slot], SlotKind::Bound | SlotKind::Parameter)).collect()
    }

    /// The lazy slots that `body` may fill, also through the routines that it calls.
    pub(crate) fn forced_within(&self, body: NodeOrAct) -> SlotSet {
        let mut slots = SlotSet::new();
        self.walk(body, true, |part| {
            if let NodeOrAct::Value(node) = part
                && let Op::Force(slot) = self[node].op
            {
                slots.insert(slot);
            }
        });
        slots
    }

    /// The nodes through which `body` fills lazy slots that belong to the code around it.
    pub(crate) fn outer_forces(&self, body: NodeOrAct) -> Vec<(Slot, NodeId)> {
        let (mut forces, mut bound) = (Vec::new(), SlotSet::new());
        self.walk(body, true, |part| match part {
            NodeOrAct::Value(node) => match &self[node].op {
                Op::Force(slot) => forces.push((*slot, self[node].operands[0])),
                op => bound.extend(op.bound_slots()),
            },
            NodeOrAct::Action(act) => bound.extend(self[act].kind.bound_slots()),
        });
        forces.retain(|(slot, _)| !bound.contains(slot));
        forces
    }

    /// Whether `body` may evaluate such an operator, also through the routines that it calls.
    pub(crate) fn has_operator(&self, body: NodeOrAct, is_wanted: impl Fn(&Op) -> bool) -> bool {
        let mut found = false;
        self.walk(body, true, |part| {
            found |= match part {
                NodeOrAct::Value(node) => {
                    let op = &self[node].op;
                    is_wanted(op) || matches!(*op, Op::Call(routine) if self[routine].is_postponed)
                }
                NodeOrAct::Action(act) => {
                    matches!(self[act].kind, ActKind::Call(it, ..) if self[it].is_postponed)
                }
            }
        });
        found
    }

    /// Shows each part of `root` to `visit`, once.
    pub(crate) fn walk(&self, root: NodeOrAct, into_calls: bool, visit: impl FnMut(NodeOrAct)) {
        self.walk_all(vec![root], into_calls, visit);
    }

    /// As [`Ir::walk`], for several roots. The last comes first.
    pub(crate) fn walk_all(
        &self,
        mut pending: Vec<NodeOrAct>,
        into_calls: bool,
        mut visit: impl FnMut(NodeOrAct),
    ) {
        let mut seen: FxHashSet<NodeOrAct> = FxHashSet::default();
        let callee = |routine: RoutineId| self[routine].body.filter(|_| into_calls);
        while let Some(part) = pending.pop() {
            if !seen.insert(part) {
                continue;
            }
            visit(part);
            match part {
                NodeOrAct::Value(node) => {
                    pending.extend(self[node].operands.iter().copied().map(NodeOrAct::Value));
                    match self[node].op {
                        Op::Enabled(act, _) => pending.push(NodeOrAct::Action(act)),
                        Op::Call(routine) => pending.extend(callee(routine)),
                        _ => {}
                    }
                }
                NodeOrAct::Action(act) => {
                    let kind = &self[act].kind;
                    pending.extend(kind.nodes().into_iter().map(NodeOrAct::Value));
                    pending.extend(kind.children().into_iter().map(NodeOrAct::Action));
                    if let ActKind::Call(routine, ..) = kind {
                        pending.extend(callee(*routine));
                    }
                }
            }
        }
    }
}
