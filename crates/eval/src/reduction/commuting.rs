//! Folds and recursions over a set whose result is the same in every order of its elements.

use rustc_hash::FxHashSet;

use super::roots::{bare, is_assertion, native_name};
use crate::ir::{Binary, Ir, Loop, NodeId, NodeOrAct, Op, RoutineId, Slot};
use crate::machine::with_stack;
use crate::value::{Heap, Tag, Value};

/// A way to take an item into the result so far. Two steps of the same way commute.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    /// It commutes with every other.
    Keep,
    Add,
    Multiply,
    AddToBag,
    Unite,
    Restrict,
    And,
    Or,
    Maximum,
    Minimum,
}

/// Tells the result so far from all that does not depend on it.
trait Accumulator {
    fn is(&self, node: NodeId) -> bool;
    fn is_absent_from(&self, node: NodeId) -> bool;
}

fn step(ir: &Ir, node: NodeId, so_far: &dyn Accumulator) -> Option<Step> {
    let id = bare(ir, node);
    if so_far.is(id) {
        return Some(Step::Keep);
    }
    let (op, operands) = (&ir[id].op, &ir[id].operands[..]);
    let both =
        |a: Step, b: Step| if a == Step::Keep { Some(b) } else { (b == Step::Keep || a == b).then_some(a) };
    let own = match (op, operands) {
        (Op::If, &[condition, then, otherwise]) if so_far.is_absent_from(condition) => {
            return with_stack(|| both(step(ir, then, so_far)?, step(ir, otherwise, so_far)?));
        }
        (Op::If, &[condition, then, otherwise]) => return extreme(ir, condition, [then, otherwise], so_far),
        (Op::Binary(Binary::Add), _) => Step::Add,
        (Op::Binary(Binary::Subtract), &[_, right]) if so_far.is_absent_from(right) => Step::Add,
        (Op::Binary(Binary::Union), _) => Step::Unite,
        (Op::Binary(Binary::Intersection), _) => Step::Restrict,
        (Op::Binary(Binary::Difference), &[_, right]) if so_far.is_absent_from(right) => Step::Restrict,
        (Op::And | Op::Or, _) if ir.has_operator(id.into(), is_assertion) => return None,
        (Op::And, _) => Step::And,
        (Op::Or, _) => Step::Or,
        (_, &[_, item]) if native_name(op) == Some("BagAdd") && so_far.is_absent_from(item) => Step::AddToBag,
        _ if native_name(op) == Some("\\oplus") => Step::AddToBag,
        _ if native_name(op) == Some("*") => Step::Multiply,
        _ => return None,
    };
    match operands.iter().filter(|&&operand| !so_far.is_absent_from(operand)).collect::<Vec<_>>()[..] {
        [&only] => both(own, with_stack(|| step(ir, only, so_far))?),
        _ => None,
    }
}

/// `IF a > b THEN a ELSE b` and its kin, where one of the two is the result so far.
fn extreme(ir: &Ir, condition: NodeId, branches: [NodeId; 2], so_far: &dyn Accumulator) -> Option<Step> {
    let condition = &ir[bare(ir, condition)];
    let (greater, less) = match (&condition.op, &condition.operands[..]) {
        (Op::Binary(Binary::Greater | Binary::AtLeast), &[a, b]) => (a, b),
        (Op::Binary(Binary::Less | Binary::AtMost), &[a, b]) => (b, a),
        _ => return None,
    };
    let takes_item = |a: NodeId, b: NodeId| so_far.is(bare(ir, a)) && so_far.is_absent_from(b);
    (takes_item(greater, less) || takes_item(less, greater)).then_some(())?;
    let are = |a: NodeId, b: NodeId| is_same(ir, branches[0], a) && is_same(ir, branches[1], b);
    are(greater, less).then_some(Step::Maximum).or(are(less, greater).then_some(Step::Minimum))
}

fn is_same(ir: &Ir, a: NodeId, b: NodeId) -> bool {
    let (a, b) = (bare(ir, a), bare(ir, b));
    a == b
        || match (&ir[a].op, &ir[b].op) {
            (Op::Constant(a), Op::Constant(b)) => a == b,
            (Op::Read(a), Op::Read(b)) => a == b,
            (Op::Binary(Binary::Index), Op::Binary(Binary::Index)) => {
                ir[a].operands.iter().zip(&ir[b].operands).all(|(&a, &b)| is_same(ir, a, b))
            }
            _ => false,
        }
}

fn reads(ir: &Ir, node: NodeId, slot: Slot) -> bool {
    matches!(ir[bare(ir, node)].op, Op::Read(read) if read == slot)
}

/// `CHOOSE x \in S : \A y \in S : x >= y` and its kin, which can only choose a number.
pub(super) fn chooses_extreme(ir: &Ir, choice: NodeId) -> bool {
    let (&Op::Loop(_, chosen), &[set, condition]) = (&ir[choice].op, &ir[choice].operands[..]) else {
        return false;
    };
    let condition = &ir[bare(ir, condition)];
    let (Op::Loop(Loop::Forall, _), &[others, comparison]) = (&condition.op, &condition.operands[..]) else {
        return false;
    };
    let comparison = &ir[bare(ir, comparison)];
    is_same(ir, set, others)
        && matches!(comparison.op, Op::Binary(Binary::AtMost | Binary::AtLeast))
        && comparison.operands.iter().any(|&operand| reads(ir, operand, chosen))
}

/// The parameter of a fold's operator.
struct Parameter<'p>(&'p Ir, Slot);

impl Accumulator for Parameter<'_> {
    fn is(&self, node: NodeId) -> bool {
        reads(self.0, node, self.1)
    }

    fn is_absent_from(&self, node: NodeId) -> bool {
        !self.0.slots_read(&self.0[node].inputs).contains(&self.1)
    }
}

pub(super) fn is_commuting_fold(ir: &Ir, fold: NodeId) -> bool {
    let (Op::Native(_, parameters), Some(&body)) = (&ir[fold].op, ir[fold].operands.last()) else {
        return false;
    };
    let so_far = match native_name(&ir[fold].op) {
        Some("FoldSet" | "FoldFunction" | "FoldSeq" | "FoldFunctionOnSet") => parameters[0][1],
        Some("ApaFoldSet" | "FoldBag") => parameters[0][0],
        _ => return false,
    };
    step(ir, body, &Parameter(ir, so_far)).is_some()
}

/// `F(S) == IF S = {} THEN ... ELSE LET x == CHOOSE x \in S : TRUE IN ... F(S \ {x}) ...`
struct Recursion<'p> {
    ir: &'p Ir,
    routine: RoutineId,
    set: Slot,
    choice: NodeId,
}

impl Recursion<'_> {
    fn is_rest_of_set(&self, node: NodeId) -> bool {
        let ir = self.ir;
        let node = &ir[bare(ir, node)];
        let (Op::Binary(Binary::Difference), &[set, taken]) = (&node.op, &node.operands[..]) else {
            return false;
        };
        let taken = &ir[bare(ir, taken)];
        reads(ir, set, self.set)
            && matches!((&taken.op, &taken.operands[..]), (Op::Set, &[only]) if bare(ir, only) == self.choice)
    }
}

impl Accumulator for Recursion<'_> {
    fn is(&self, node: NodeId) -> bool {
        let ir = self.ir;
        let is_call = |node: NodeId| matches!(ir[bare(ir, node)].op, Op::Call(it) if it == self.routine);
        match (&ir[node].op, &ir[node].operands[..]) {
            (&Op::Apply(slot), &[argument, _, call]) => {
                is_call(call)
                    && matches!(ir[bare(ir, call)].operands[..], [only] if reads(ir, only, slot))
                    && self.is_rest_of_set(argument)
            }
            (_, arguments) => {
                let is_passed = |(&slot, &argument): (&Slot, &NodeId)| match slot == self.set {
                    true => self.is_rest_of_set(argument),
                    false => reads(ir, argument, slot),
                };
                is_call(node) && ir[self.routine].parameters.iter().zip(arguments).all(is_passed)
            }
        }
    }

    /// It may use the chosen element, but nothing else of the set.
    fn is_absent_from(&self, node: NodeId) -> bool {
        let (ir, mut pending, mut seen) = (self.ir, vec![node], FxHashSet::default());
        while let Some(node) = pending.pop() {
            match ir[node].op {
                _ if node == self.choice || !seen.insert(node) => {}
                Op::Read(slot) if slot == self.set => return false,
                Op::Call(routine) if ir.slots_read(&ir[routine].captures).contains(&self.set) => {
                    return false;
                }
                Op::Enabled(..) => return false,
                _ => pending.extend(&ir[node].operands),
            }
        }
        !ir.has_operator(node.into(), |op| matches!(*op, Op::Call(it) if it == self.routine))
    }
}

/// The `CHOOSE` by which a routine goes through a set, if its result does not depend on that.
pub(super) fn harmless_choice(ir: &Ir, heap: &Heap, routine: RoutineId) -> Option<NodeId> {
    let NodeOrAct::Value(body) = ir[routine].body? else { return None };
    let body = &ir[bare(ir, body)];
    let (Op::If, &[condition, then, otherwise]) = (&body.op, &body.operands[..]) else { return None };
    let condition = &ir[bare(ir, condition)];
    let is_empty = |node: NodeId| ir.constant(node).is_some_and(|set| set.is(Tag::Set) && heap.len(set) == 0);
    let (tested, rest) = match (&condition.op, &condition.operands[..]) {
        (Op::Binary(Binary::Equal), &[set, other]) if is_empty(other) => (set, otherwise),
        (Op::Binary(Binary::NotEqual), &[set, other]) if is_empty(other) => (set, then),
        _ => return None,
    };
    let set = *ir[routine].parameters.iter().find(|&&slot| reads(ir, tested, slot))?;
    let mut choices = Vec::new();
    ir.walk(rest.into(), false, |part| match part {
        NodeOrAct::Value(node) if matches!(ir[node].op, Op::Loop(Loop::Choose, _)) => choices.push(node),
        _ => {}
    });
    let takes_any = |&choice: &NodeId| {
        reads(ir, ir[choice].operands[0], set) && ir.constant(ir[choice].operands[1]) == Some(Value::TRUE)
    };
    let choice = choices.into_iter().find(takes_any)?;
    step(ir, rest, &Recursion { ir, routine, set, choice }).map(|_| choice)
}
