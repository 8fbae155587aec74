//! The guards that an action starts with.

use crate::ir::{ActId, ActKind, Ir, NodeId, Slot};

/// What an action or a predicate starts with.
#[derive(Clone, Default)]
pub(crate) struct LeadingGuards {
    pub(crate) lazy_slots: Vec<Slot>,
    pub(crate) guards: Vec<NodeId>,
}

/// An action as a list of conjuncts, and the guards that it starts with. Those end after the first
/// guard that can hold in several ways.
pub(crate) fn action_conjuncts(ir: &Ir, root: ActId) -> (Vec<ActId>, LeadingGuards) {
    let (mut conjuncts, mut leading_guards, mut pending) = (Vec::new(), LeadingGuards::default(), vec![root]);
    while let Some(id) = pending.pop() {
        match &ir[id].kind {
            ActKind::All(parts) => pending.extend(parts.iter().rev()),
            ActKind::Let(slots, body) => {
                leading_guards.lazy_slots.extend(slots);
                pending.push(*body);
            }
            _ => conjuncts.push(id),
        }
    }
    for guard in conjuncts.iter().map_while(|&conjunct| ir[conjunct].guard) {
        leading_guards.guards.push(guard.holds);
        if guard.ways.is_some() {
            break;
        }
    }
    (conjuncts, leading_guards)
}
