//! The operators that can tell model values apart by their order or their names.

use rustc_hash::FxHashSet;
use tlacheck_syntax::Span;

use super::commuting::{chooses_extreme, harmless_choice, is_commuting_fold};
use super::inference::Inference;
use super::roots::{Role, Root, bare, is_assertion, nodes_of, parts_within, routines_of, span_of};
use super::shape::ShapeId;
use crate::ir::{ActKind, Ir, Loop, NodeId, NodeOrAct, Op};
use crate::machine::{natives, with_stack};
use crate::value::Value;

/// A place where the order or the names of some model values may matter.
pub(super) struct OrderUse {
    pub(super) span: Span,
    pub(super) operator: &'static str,
    pub(super) values: Vec<Value>,
}

/// The uses that can change a value.
pub(super) fn order_uses(ir: &Ir, inference: &Inference<'_>, parts: &[NodeOrAct]) -> Vec<OrderUse> {
    let routines = routines_of(ir, parts).into_iter();
    let harmless: FxHashSet<NodeId> =
        routines.filter_map(|it| harmless_choice(ir, inference.heap, it.0)).collect();
    let use_at = |id: NodeId| {
        let node = &ir[id];
        let operand = |index: usize| inference.of_node(node.operands[index]);
        let (operator, ordered): (&str, Vec<ShapeId>) = match node.op {
            Op::Loop(Loop::Choose, _) if !harmless.contains(&id) && !chooses_extreme(ir, id) => {
                ("CHOOSE", vec![operand(0)])
            }
            Op::Native(native, _) => match natives::name_of(native) {
                (module, name) if ignores_order(module, name) || is_commuting_fold(ir, id) => return None,
                (_, name @ ("FoldSet" | "ApaFoldSet")) => (name, vec![operand(1)]),
                (_, name @ "FoldFunctionOnSet") => (name, vec![operand(2)]),
                (_, name @ ("FoldFunction" | "FoldSeq" | "FoldBag")) => {
                    (name, vec![inference.shapes.keys(operand(1))])
                }
                (_, name) => (name, (0..node.operands.len()).map(operand).collect()),
            },
            _ => return None,
        };
        let values = ordered.iter().flat_map(|&shape| inference.shapes.held(shape)).copied().collect();
        Some(OrderUse { span: node.span, operator, values })
    };
    nodes_of(parts).filter_map(use_at).filter(|found| !found.values.is_empty()).collect()
}

/// Whether a native operator commutes with every permutation of model values. Any other is taken to
/// depend on the order of all that its operands hold.
fn ignores_order(module: &str, name: &str) -> bool {
    match module {
        natives::LANGUAGE => {
            matches!(name, "SUBSET" | "UNION" | "unmerged UNION" | "select" | "fail assertion")
        }
        "Naturals" | "Integers" | "Reals" | "Sequences" | "FiniteSets" | "Bags" | "Relation" => true,
        "Graphs" | "UndirectedGraphs" => true,
        "TLC" => matches!(name, ":>" | "@@" | "Permutations" | "SortSeq" | "Print" | "PrintT"),
        "BagsExt" => matches!(name, "BagAdd" | "BagRemove"),
        "FiniteSetsExt" => matches!(name, "SumSet" | "ProductSet" | "Min" | "Max" | "Quantify" | "kSubset"),
        "Functions" => matches!(name, "Range" | "IsInjective"),
        "SequencesExt" => !matches!(name, "SetToSeq" | "FoldSeq"),
        "Apalache" => matches!(name, "ApaFoldSeqLeft" | "Repeat"),
        _ => false,
    }
}

/// The quantifiers that may stop before they get to an `Assert`, in one order of their set and not in another.
pub(super) fn hidden_assertions(ir: &Ir, inference: &Inference<'_>, roots: &[Root<'_>]) -> Vec<OrderUse> {
    if !ir.node_ids().any(|node| is_assertion(&ir[node].op)) {
        return Vec::new();
    }
    let within =
        |is_wanted: &dyn Fn(Role) -> bool| parts_within(ir, roots.iter().filter(|it| is_wanted(it.role)));
    let assertions = |parts: &[NodeOrAct]| -> FxHashSet<Span> {
        nodes_of(parts).filter(|&node| is_assertion(&ir[node].op)).map(|node| ir[node].span).collect()
    };
    // Fairness repeats the text of actions, whose assertions the search evaluates in any case.
    let temporal = within(&Role::is_temporal);
    let is_repeated = assertions(&temporal).is_subset(&assertions(&within(&|role| role == Role::Next)));
    let mut parts = within(&|role| !role.is_temporal());
    parts.extend(temporal.into_iter().filter(|_| !is_repeated));
    let use_at = |part: NodeOrAct| {
        let values = inference.shapes.held(inference.of_node(stopping_domain(ir, part)?)).to_vec();
        (!values.is_empty()).then(|| OrderUse { span: span_of(ir, part), operator: "Assert", values })
    };
    parts.into_iter().filter_map(use_at).collect()
}

/// The set of a quantifier that holds an `Assert`, and may stop before the end of the set.
pub(super) fn stopping_domain(ir: &Ir, part: NodeOrAct) -> Option<NodeId> {
    let (domain, body) = match part {
        NodeOrAct::Value(node) => match (&ir[node].op, &ir[node].operands[..]) {
            (Op::Loop(Loop::Forall, _), &[_, body]) if is_never_false(ir, body) => return None,
            (Op::Loop(Loop::Forall | Loop::Exists, _), &[domain, body]) => (domain, body.into()),
            _ => return None,
        },
        NodeOrAct::Action(act) => match ir[act].kind {
            ActKind::Forall(.., body) if ir[body].guard.is_some_and(|it| is_never_false(ir, it.holds)) => {
                return None;
            }
            // The search takes every branch that assigns a variable.
            ActKind::Exists(..) if !ir[act].is_hidden && !ir[act].may.is_empty() => return None,
            ActKind::Exists(_, domain, body) | ActKind::Forall(_, domain, body) => (domain, body.into()),
            _ => return None,
        },
    };
    ir.has_operator(body, is_assertion).then_some(domain)
}

fn is_never_false(ir: &Ir, node: NodeId) -> bool {
    let node = &ir[bare(ir, node)];
    let all = |parts: &[NodeId]| parts.iter().all(|&part| with_stack(|| is_never_false(ir, part)));
    match node.op {
        Op::Constant(value) => value == Value::TRUE,
        Op::And => all(&node.operands),
        Op::If | Op::Loop(Loop::Forall, _) => all(&node.operands[1..]),
        ref op => is_assertion(op),
    }
}
