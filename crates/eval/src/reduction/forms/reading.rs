//! The forms of formulas, actions and expressions.

use std::mem::discriminant;

use itertools::Itertools;
use tlacheck_syntax::Span;

use super::{Algebra, Forms, Head, OccurrenceId};
use crate::Formula;
use crate::ir::{ActId, ActKind, Binary, NodeId, NodeOrAct, Op, RoutineId, Slot};
use crate::machine::with_stack;
use crate::reduction::roots::{bare, is_assertion, native_name, span_of};
use crate::value::Value;

/// The slots of a binder, within those of the binders around it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Scope {
    outer: Option<usize>,
    depth: usize,
    slots: Vec<Slot>,
}

impl Forms<'_> {
    /// `states` and `steps` are the predicates that it numbers.
    pub(in crate::reduction) fn formula(
        &mut self,
        formula: &Formula,
        states: &[OccurrenceId],
        steps: &[OccurrenceId],
    ) -> OccurrenceId {
        let (members, algebra) = match formula {
            Formula::Constant(truth) => return self.constant(Span::default(), Value::boolean(*truth)),
            Formula::State(predicate) => return states[*predicate],
            Formula::Step(predicate) => return steps[*predicate],
            Formula::And(members) | Formula::Or(members) => (&members[..], Algebra::Junction),
            Formula::Not(body) | Formula::Always(body) | Formula::Eventually(body) => {
                (std::slice::from_ref(&**body), Algebra::Ordered)
            }
        };
        let parts = members.iter().map(|member| self.formula(member, states, steps)).collect();
        self.compound(Span::default(), Head::Temporal(discriminant(formula)), algebra, parts)
    }

    /// A routine counts as equal only to itself, so its body must be given as a root as well.
    pub(in crate::reduction) fn root(&mut self, part: NodeOrAct) -> OccurrenceId {
        self.part(part, None)
    }

    fn enclosing(&self, scope: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(scope, |&scope| self.scopes[scope].outer)
    }

    fn part(&mut self, part: NodeOrAct, scope: Option<usize>) -> OccurrenceId {
        let ir = self.ir;
        let (part, scope) = match part {
            NodeOrAct::Action(_) => (part, scope),
            // The binders that a node does not read are left out, so that its uses share one form.
            NodeOrAct::Value(node) => {
                let read = scope.map(|_| ir.slots_read(&ir[node].inputs)).unwrap_or_default();
                let is_read =
                    |&scope: &usize| self.scopes[scope].slots.iter().any(|slot| read.contains(slot));
                (bare(ir, node).into(), self.enclosing(scope).find(is_read))
            }
        };
        if let Some(&known) = self.of_parts.get(&(part, scope)) {
            return known;
        }
        let occurrence = with_stack(|| match part {
            NodeOrAct::Value(node) => self.node(node, scope),
            NodeOrAct::Action(act) => self.act(act, scope),
        });
        self.of_parts.insert((part, scope), occurrence);
        occurrence
    }

    fn slot(&mut self, span: Span, slot: Slot, scope: Option<usize>) -> OccurrenceId {
        let place =
            |scope: &Scope| Some(Head::Bound(scope.depth, scope.slots.iter().position(|&it| it == slot)?));
        let bound = self.enclosing(scope).find_map(|scope| place(&self.scopes[scope]));
        self.leaf(span, bound.unwrap_or(Head::Free(slot)))
    }

    fn bound(&mut self, slots: &[Slot], body: NodeOrAct, outer: Option<usize>) -> OccurrenceId {
        let depth = outer.map_or(0, |outer| self.scopes[outer].depth + 1);
        let scope = self.scopes.insert_full(Scope { outer, depth, slots: slots.to_vec() }).0;
        let inner = self.part(body, Some(scope));
        self.compound(span_of(self.ir, body), Head::Binder(depth), Algebra::Ordered, vec![inner])
    }

    /// The routine, and the slots through which it sees its surroundings.
    fn callee(&mut self, call: NodeOrAct, routine: RoutineId, scope: Option<usize>) -> OccurrenceId {
        let (ir, span) = (self.ir, span_of(self.ir, call));
        let captured = ir.slots_read(&ir[routine].captures);
        let slots = captured.into_iter().map(|slot| self.slot(span, slot, scope)).collect();
        let callee = self.compound(span, Head::Routine(routine), Algebra::Ordered, slots);
        self.occurrences[callee.0].asserts = ir.has_operator(call, is_assertion);
        callee
    }

    fn node(&mut self, id: NodeId, scope: Option<usize>) -> OccurrenceId {
        let (node, span) = (&self.ir[id], self.ir[id].span);
        let binders = match &node.op {
            Op::Loop(_, slot) | Op::Apply(slot) | Op::Except(slot) => vec![std::slice::from_ref(slot)],
            Op::Native(_, parameters) => parameters.iter().map(Vec::as_slice).collect(),
            _ => Vec::new(),
        };
        let (values, bodies) = node.operands.split_at(node.operands.len() - binders.len());
        let mut parts = values.iter().map(|&value| self.part(value.into(), scope)).collect_vec();
        parts.extend(binders.iter().zip(bodies).map(|(slots, &body)| self.bound(slots, body.into(), scope)));

        let operator = |number: u64| Head::Operator(discriminant(&node.op), number);
        let (head, algebra) = match node.op {
            Op::Constant(value) => return self.constant(span, value),
            Op::Read(slot) | Op::Given(slot) => return self.slot(span, slot, scope),
            Op::Let(_) | Op::Force(_) | Op::Use(_) => return parts[0],
            Op::And | Op::Or => (operator(0), self.lazy_junction(&parts)),
            Op::Sum | Op::Times => (operator(0), Algebra::Junction),
            Op::Set => (operator(0), Algebra::Commutative),
            Op::Binary(op @ (Binary::Union | Binary::Intersection | Binary::Add)) => {
                (Head::Binary(op), Algebra::Junction)
            }
            Op::Binary(op @ (Binary::Equal | Binary::NotEqual | Binary::Same | Binary::Equivalent)) => {
                (Head::Binary(op), Algebra::Commutative)
            }
            Op::Binary(op) => (Head::Binary(op), Algebra::Ordered),
            Op::Loop(kind, _) => (Head::Loop(kind), Algebra::Ordered),
            Op::Function(domain) | Op::Product(domain) => {
                parts = self.keyed(span, domain, &parts);
                (operator(0), Algebra::Commutative)
            }
            Op::Native(native, _) if native_name(&node.op) == Some("select") => {
                parts = self.keyed(span, self.ir.constant(values[0]).unwrap_or_default(), &parts[1..]);
                (operator(native as u64), Algebra::Commutative)
            }
            Op::Native(native, _) => (operator(native as u64), Algebra::Ordered),
            Op::Unchanged(variables) => (operator(variables), Algebra::Ordered),
            Op::Component { index, count } => (operator((count << 16 | index) as u64), Algebra::Ordered),
            Op::Call(routine) => {
                parts.push(self.callee(id.into(), routine, scope));
                (operator(0), Algebra::Ordered)
            }
            Op::Enabled(act, ref slots) => {
                parts.push(self.bound(slots, act.into(), scope));
                (operator(0), Algebra::Ordered)
            }
            Op::MayChange(slot) => {
                parts.push(self.slot(span, slot, scope));
                (operator(0), Algebra::Ordered)
            }
            Op::Fail(_) | Op::Not | Op::If | Op::Domain | Op::IsComplete | Op::Count => {
                (operator(0), Algebra::Ordered)
            }
            Op::Apply(_) | Op::Except(_) => (operator(0), Algebra::Ordered),
        };
        let occurrence = self.compound(span, head, algebra, parts);
        self.occurrences[occurrence.0].asserts |= is_assertion(&node.op);
        occurrence
    }

    /// Each part with its element of a listed set.
    fn keyed(&mut self, span: Span, keys: Value, parts: &[OccurrenceId]) -> Vec<OccurrenceId> {
        let heap = self.heap;
        let pair = |(&key, &part): (&Value, &OccurrenceId)| {
            let pair = vec![self.constant(span, key), part];
            self.compound(span, Head::List, Algebra::Ordered, pair)
        };
        heap.parts(keys).iter().zip(parts).map(pair).collect()
    }

    fn act(&mut self, id: ActId, scope: Option<usize>) -> OccurrenceId {
        let ir = self.ir;
        let (kind, span) = (&ir[id].kind, ir[id].span);
        let mut parts = kind.nodes().into_iter().map(|node| self.part(node.into(), scope)).collect_vec();
        // Of the slots of a `Let`, those of a middle state are assigned. The others only keep values.
        let bound = match kind {
            ActKind::Let(slots, body) => {
                slots.iter().copied().filter(|it| ir[*body].may.contains(it)).collect()
            }
            _ => kind.bound_slots().to_vec(),
        };
        for child in kind.children() {
            parts.push(match bound.is_empty() {
                true => self.part(child.into(), scope),
                false => self.bound(&bound, child.into(), scope),
            });
        }
        let mut slots = Vec::new();
        let mut algebra = Algebra::Ordered;
        match kind {
            ActKind::Let(..) => return parts[0],
            ActKind::All(_) => algebra = self.lazy_junction(&parts),
            ActKind::Any(_) => algebra = Algebra::Junction,
            ActKind::Assign(slot, _) | ActKind::AssignIn(slot, _) => slots.push(*slot),
            ActKind::Keep(pairs) => slots.extend(pairs.iter().flat_map(|&(new, old)| [new, old])),
            ActKind::Call(routine, _, assignable) => {
                parts.push(self.callee(id.into(), *routine, scope));
                slots.extend(assignable);
            }
            ActKind::Test(_) | ActKind::Prune(_) | ActKind::If(..) | ActKind::Middle => {}
            ActKind::Exists(..) | ActKind::Forall(..) => {}
        }
        parts.extend(slots.into_iter().map(|slot| self.slot(span, slot, scope)));
        self.compound(span, Head::Action(discriminant(kind)), algebra, parts)
    }
}
