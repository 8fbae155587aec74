//! What a search evaluates.

use std::fmt;

use itertools::Itertools;
use tlacheck_syntax::Span;

use crate::ir::{ActKind, Ir, NodeId, NodeOrAct, Op, RoutineId};
use crate::machine::natives;
use crate::{Check, Program};

/// What the search does with an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Init,
    Next,
    Check(Check),
    View,
}

#[derive(Clone, Copy)]
pub(super) struct Root<'p> {
    pub(super) role: Role,
    /// Empty unless the configuration names it.
    pub(super) name: &'p str,
    pub(super) body: NodeOrAct,
}

const CHECKS: [Check; 9] = [
    Check::Constraint,
    Check::ActionConstraint,
    Check::Invariant,
    Check::InitialProperty,
    Check::ActionProperty,
    Check::PossibleState,
    Check::PossibleStep,
    Check::TemporalState,
    Check::TemporalStep,
];

pub(super) fn roots(program: &Program) -> Vec<Root<'_>> {
    let unnamed = |role, body| Root { role, name: "", body };
    let init = program.init.iter().map(|init| unnamed(Role::Init, init.rest.into()));
    let next = program.actions.iter().map(|action| unnamed(Role::Next, action.act.into()));
    let checks = CHECKS.into_iter().flat_map(|check| {
        let predicates = program.predicates(check).iter();
        predicates.map(move |it| Root { role: Role::Check(check), name: &it.name, body: it.node.into() })
    });
    init.chain(next).chain(checks).chain(program.view.map(|view| unnamed(Role::View, view.into()))).collect()
}

impl Role {
    pub(super) fn is_temporal(self) -> bool {
        matches!(self, Role::Check(Check::TemporalState | Check::TemporalStep))
    }
}

/// As the subject of a sentence.
impl fmt::Display for Root<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name;
        match self.role {
            Role::Init => write!(out, "the initial predicate"),
            Role::Next => write!(out, "a guard"),
            Role::View => write!(out, "the VIEW"),
            role if role.is_temporal() => write!(out, "a temporal formula"),
            Role::Check(Check::Invariant) => write!(out, "the invariant {name}"),
            Role::Check(Check::Constraint | Check::ActionConstraint) => write!(out, "the constraint {name}"),
            Role::Check(_) => write!(out, "the property {name}"),
        }
    }
}

/// All that lies within the roots and the routines that they call, each part once.
pub(super) fn parts_within<'a, 'p: 'a>(
    ir: &Ir,
    roots: impl IntoIterator<Item = &'a Root<'p>>,
) -> Vec<NodeOrAct> {
    let (mut bodies, mut parts) = (roots.into_iter().map(|root| root.body).collect_vec(), Vec::new());
    bodies.reverse();
    ir.walk_all(bodies, true, |part| parts.push(part));
    parts
}

pub(super) fn nodes_of(parts: &[NodeOrAct]) -> impl Iterator<Item = NodeId> {
    parts.iter().filter_map(|&part| if let NodeOrAct::Value(node) = part { Some(node) } else { None })
}

/// The routines that these parts call, each once and with one of its calls.
pub(super) fn routines_of(ir: &Ir, parts: &[NodeOrAct]) -> Vec<(RoutineId, NodeOrAct)> {
    let call = |&part: &NodeOrAct| match part {
        NodeOrAct::Value(node) if let Op::Call(routine) = ir[node].op => Some((routine, part)),
        NodeOrAct::Action(act) if let ActKind::Call(routine, ..) = ir[act].kind => Some((routine, part)),
        _ => None,
    };
    parts.iter().filter_map(call).unique_by(|call| call.0).collect()
}

pub(super) fn span_of(ir: &Ir, part: NodeOrAct) -> Span {
    match part {
        NodeOrAct::Value(node) => ir[node].span,
        NodeOrAct::Action(act) => ir[act].span,
    }
}

/// Whether the operator is the failure of an `Assert`.
pub(super) fn is_assertion(op: &Op) -> bool {
    native_name(op) == Some("fail assertion")
}

pub(super) fn native_name(op: &Op) -> Option<&'static str> {
    if let Op::Native(native, _) = *op { Some(natives::name_of(native).1) } else { None }
}

/// Looks through the nodes that only name, keep or scope a value.
pub(super) fn bare(ir: &Ir, mut node: NodeId) -> NodeId {
    while matches!(ir[node].op, Op::Use(_) | Op::Force(_) | Op::Let(_)) {
        node = ir[node].operands[0];
    }
    node
}
