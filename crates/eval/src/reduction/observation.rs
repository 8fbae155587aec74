//! The expressions through which a model sees the search itself, and so would see a reduction.

use super::Obstacle;
use super::roots::{Role, Root, native_name, nodes_of, parts_within, routines_of, span_of};
use crate::ir::{Effect, NodeId, NodeOrAct, Op, Slot, SlotKind};
use crate::machine::natives;
use crate::{Check, Program};

/// What rules out every reduction.
pub(super) fn observer(program: &Program, parts: &[NodeOrAct]) -> Option<Obstacle> {
    let ir = &program.ir;
    let at = |node: NodeId, because: &str| Obstacle { span: ir[node].span, because: because.to_owned() };
    let is_random = |&node: &NodeId| matches!(ir[node].op, Op::Native(native, _) if natives::get(native).effect == Some(Effect::Random));
    let is_visible = |&node: &NodeId| match ir[node].op {
        Op::Read(slot) | Op::Given(slot) => {
            is_field(program, slot, program.layout.action())
                || matches!(&ir[slot], SlotKind::Assignable(name) if name == "TLCGet")
        }
        Op::Native(native, _) => {
            natives::get(native).effect.is_some()
                || matches!(natives::name_of(native).1, "TLCGet" | "TLCModelValue" | "once")
        }
        _ => false,
    };
    let mut conclusion = Vec::new();
    for predicate in [Check::Postcondition, Check::Periodic].iter().flat_map(|&it| program.predicates(it)) {
        ir.walk(predicate.node.into(), true, |part| conclusion.push(part));
    }
    let counts = |&node: &NodeId| {
        native_name(&ir[node].op) == Some("TLCGet") && ir.has_effect(&ir[node].inputs, &[Effect::Statistics])
    };
    let random = ir.node_ids().find(is_random).map(|node| at(node, "the model draws random values"));
    random
        .or_else(|| nodes_of(parts).find(is_visible).map(|node| at(node, "the model can see the search")))
        .or_else(|| nodes_of(&conclusion).find(counts).map(|node| at(node, "the model reads the counts")))
        .or_else(|| endless_recursion(program, parts))
}

/// A call whose body is not known before the search.
pub(super) fn endless_recursion(program: &Program, parts: &[NodeOrAct]) -> Option<Obstacle> {
    let ir = &program.ir;
    let (_, call) = routines_of(ir, parts).into_iter().find(|call| ir[call.0].is_postponed)?;
    let because = "a recursion makes a new operator at each level".to_owned();
    Some(Obstacle { span: span_of(ir, call), because })
}

/// Two states that are merged need not have the same level, unless a symmetry merges them in a search by levels.
/// The invariant that is named `limit` does not count.
pub(super) fn level_reader(program: &Program, roots: &[Root<'_>], limit: Option<&str>) -> Option<Obstacle> {
    let ir = &program.ir;
    let is_limit = |root: &&Root<'_>| root.role == Role::Check(Check::Invariant) && Some(root.name) == limit;
    let is_level = |&node: &NodeId| matches!(ir[node].op, Op::Read(slot) | Op::Given(slot) if is_field(program, slot, program.layout.level()));
    let node = nodes_of(&parts_within(ir, roots.iter().filter(|root| !is_limit(root)))).find(is_level)?;
    Some(Obstacle { span: ir[node].span, because: "the model reads the level".to_owned() })
}

fn is_field(program: &Program, slot: Slot, field: usize) -> bool {
    super::inference::in_current_state(program.layout, slot) == field
}
