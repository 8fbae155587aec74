//! Actions: expressions that enumerate assignments. `Init`, `Next` and `ENABLED` all use them.

use std::collections::BTreeSet;

use tlacheck_syntax::Span;

use super::{ActId, Inputs, Ir, NodeId, RoutineId, ScopeId, Slot};

pub(crate) type SlotSet = BTreeSet<Slot>;

#[derive(Clone, Debug)]
pub(crate) struct Act {
    pub(crate) kind: ActKind,
    pub(crate) span: Span,
    pub(crate) scope: Option<ScopeId>,
    /// The same as expressions, if it assigns nothing.
    pub(crate) guard: Option<Guard>,
    /// What it reads, apart from the variables that it only keeps.
    pub(crate) inputs: Inputs,
    /// The slots that some of its steps give a value to, and those that all of them do.
    pub(crate) may: SlotSet,
    pub(crate) must: SlotSet,
    /// The slots that may get another value than their variable's old one.
    pub(crate) written: SlotSet,
    /// The slots that may be kept, each with the slot of the old value.
    pub(crate) kept: BTreeSet<(Slot, Slot)>,
    pub(crate) cost: u32,
    /// How deeply its code nests, apart from calls. Each conjunct runs inside the one before it.
    pub(crate) height: u32,
    /// It assigns the state that an `ENABLED` or a `\cdot` looks for.
    pub(crate) is_hidden: bool,
    /// Its counter of coverage.
    pub(crate) part: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Guard {
    pub(crate) holds: NodeId,
    /// In how many ways it holds, if that can be more than one. TLC counts a successor for each.
    pub(crate) ways: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub(crate) enum ActKind {
    Test(NodeId),
    /// A later guard, tried early. It passes unless the guard evaluates to FALSE.
    Prune(NodeId),
    /// `x' = e`: assigns if the slot is unset, and tests otherwise, as do the next two.
    Assign(Slot, NodeId),
    /// `x' \in S`
    AssignIn(Slot, NodeId),
    /// `UNCHANGED`: pairs of a slot and the slot of its old value.
    Keep(Vec<(Slot, Slot)>),
    All(Vec<ActId>),
    Any(Vec<ActId>),
    Exists(Slot, NodeId, ActId),
    Forall(Slot, NodeId, ActId),
    If(NodeId, ActId, ActId),
    /// The body, run after these slots are unset.
    Let(Vec<Slot>, ActId),
    /// A recursive action, its arguments, and the slots that it may assign.
    Call(RoutineId, Vec<NodeId>, SlotSet),
    /// The middle state of `A \cdot B` has been reached. TLC counts it as generated.
    Middle,
}

impl ActKind {
    pub(crate) fn nodes(&self) -> Vec<NodeId> {
        match self {
            Self::Test(node) | Self::Assign(_, node) | Self::AssignIn(_, node) | Self::If(node, ..) => {
                vec![*node]
            }
            Self::Exists(_, node, _) | Self::Forall(_, node, _) | Self::Prune(node) => vec![*node],
            Self::Call(_, arguments, _) => arguments.clone(),
            Self::Keep(_) | Self::All(_) | Self::Any(_) | Self::Let(..) | Self::Middle => Vec::new(),
        }
    }

    pub(crate) fn children(&self) -> Vec<ActId> {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.clone(),
            Self::Exists(.., body) | Self::Forall(.., body) | Self::Let(_, body) => vec![*body],
            Self::If(_, then, otherwise) => vec![*then, *otherwise],
            _ => Vec::new(),
        }
    }

    pub(crate) fn bound_slots(&self) -> &[Slot] {
        match self {
            Self::Exists(slot, ..) | Self::Forall(slot, ..) => std::slice::from_ref(slot),
            Self::Let(slots, _) => slots,
            _ => &[],
        }
    }
}

impl Act {
    /// The slots that each of its steps keeps, and whose old values it has no other use for.
    pub(crate) fn only_kept(&self, ir: &Ir) -> Vec<(Slot, Slot)> {
        let read = ir.slots_read(&self.inputs);
        let untouched =
            |slot: &Slot| self.must.contains(slot) && !self.written.contains(slot) && !read.contains(slot);
        self.kept.iter().copied().filter(|(slot, _)| untouched(slot)).collect()
    }
}

impl Ir {
    /// Works out what an action reads and assigns from its parts. `extra` is read besides.
    pub(crate) fn summarize(
        &mut self,
        kind: ActKind,
        span: Span,
        scope: Option<ScopeId>,
        extra: Inputs,
    ) -> Act {
        let (nodes, children) = (kind.nodes(), kind.children());
        let parts = || children.iter().map(|&child| &self[child]);
        let read = nodes.iter().map(|&node| &self[node].inputs).chain(parts().map(|part| &part.inputs));
        let inputs = Inputs::union(read.chain([&extra]));
        let costs = nodes.iter().map(|&node| self[node].cost).chain(parts().map(|part| part.cost));
        let cost = costs.fold(4, u32::saturating_add);
        let heights = parts().map(|part| part.height);
        let inner = match &kind {
            ActKind::All(_) => heights.fold(0, u32::saturating_add),
            ActKind::Keep(pairs) => pairs.len() as u32,
            _ => heights.chain(nodes.iter().map(|&node| self[node].height)).max().unwrap_or(0),
        };
        let mut act = Act {
            height: inner.saturating_add(1),
            may: parts().flat_map(|part| &part.may).copied().collect(),
            written: parts().flat_map(|part| &part.written).copied().collect(),
            kept: parts().flat_map(|part| &part.kept).copied().collect(),
            must: SlotSet::new(),
            inputs: Inputs::default(),
            guard: None,
            is_hidden: false,
            part: None,
            cost,
            span,
            scope,
            kind,
        };
        match &act.kind {
            ActKind::Assign(slot, _) | ActKind::AssignIn(slot, _) => {
                act.must.insert(*slot);
                act.written.insert(*slot);
            }
            ActKind::Keep(pairs) => {
                act.must.extend(pairs.iter().map(|pair| pair.0));
                act.kept.extend(pairs);
            }
            ActKind::All(_) | ActKind::Exists(..) | ActKind::Let(..) => {
                act.must.extend(parts().flat_map(|part| &part.must));
            }
            ActKind::Any(_) | ActKind::If(..) => {
                let possible = children.iter().filter(|&&child| !self.is_impossible(child));
                act.must = possible
                    .map(|&child| self[child].must.clone())
                    .reduce(|a, b| &a & &b)
                    .unwrap_or_default();
            }
            ActKind::Call(.., assignable) => {
                act.may.extend(assignable);
                act.written.extend(assignable);
                act.cost = act.cost.saturating_add(200);
            }
            ActKind::Test(_) | ActKind::Prune(_) | ActKind::Forall(..) | ActKind::Middle => {}
        }
        if matches!(act.kind, ActKind::Exists(..) | ActKind::Forall(..) | ActKind::AssignIn(..)) {
            act.cost = act.cost.saturating_mul(6);
        }
        act.may.extend(&act.must);
        act.inputs = self.settle(inputs, act.kind.bound_slots());
        act
    }

    /// Whether its guard is constantly false, or always fails.
    pub(crate) fn is_impossible(&self, act: ActId) -> bool {
        self[act].guard.is_some_and(|guard| {
            matches!(self[guard.holds].op, super::Op::Fail(_) | super::Op::Constant(crate::Value::FALSE))
        })
    }

    /// What an action reads, with the variables that it keeps.
    pub(crate) fn all_inputs(&mut self, act: ActId) -> Inputs {
        let kept: Inputs = self[act].kept.clone().into_iter().map(|(_, old)| self.whole(old)).collect();
        Inputs::union([&self[act].inputs, &kept])
    }
}
