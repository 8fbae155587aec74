//! What lies within a body, such as the slots that a re-entrant call must save.

use rustc_hash::FxHashSet;

use super::{ActKind, Body, Ir, Op, RoutineId, SlotSet};

impl Ir {
    /// The slots that `body` binds. The routines that it calls save their own.
    pub(crate) fn bound_within(&self, body: Body) -> SlotSet {
        let mut slots = SlotSet::new();
        self.walk(body, false, |part| match part {
            Body::Value(node) => slots.extend(self[node].op.bound_slots()),
            Body::Action(act) => slots.extend(self[act].kind.bound_slots()),
        });
        slots
    }

    /// The lazy slots that `body` may fill, also through the routines that it calls.
    pub(crate) fn forced_within(&self, body: Body) -> SlotSet {
        let mut slots = SlotSet::new();
        self.walk(body, true, |part| {
            if let Body::Value(node) = part
                && let Op::Force(slot) = self[node].op
            {
                slots.insert(slot);
            }
        });
        slots
    }

    /// Whether `body` may evaluate such an operator, also through the routines that it calls.
    pub(crate) fn has_operator(&self, body: Body, is_wanted: impl Fn(&Op) -> bool) -> bool {
        let mut found = false;
        self.walk(body, true, |part| found |= matches!(part, Body::Value(node) if is_wanted(&self[node].op)));
        found
    }

    fn walk(&self, root: Body, into_calls: bool, mut visit: impl FnMut(Body)) {
        let mut seen: FxHashSet<Body> = FxHashSet::default();
        let mut pending = vec![root];
        let callee = |routine: RoutineId| self[routine].body.filter(|_| into_calls);
        while let Some(part) = pending.pop() {
            if !seen.insert(part) {
                continue;
            }
            visit(part);
            match part {
                Body::Value(node) => {
                    pending.extend(self[node].operands.iter().copied().map(Body::Value));
                    match self[node].op {
                        Op::Enabled(act, _) => pending.push(Body::Action(act)),
                        Op::Call(routine) => pending.extend(callee(routine)),
                        _ => {}
                    }
                }
                Body::Action(act) => {
                    let kind = &self[act].kind;
                    pending.extend(kind.nodes().into_iter().map(Body::Value));
                    pending.extend(kind.children().into_iter().map(Body::Action));
                    if let ActKind::Call(routine, ..) = kind {
                        pending.extend(callee(*routine));
                    }
                }
            }
        }
    }
}
