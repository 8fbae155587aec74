//! Finding the expressions of the current state that are evaluated more than once in it.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{ActKind, Binary, Ir, NodeId, NodeOrAct, Op, SlotKind};
use crate::Value;

/// Nodes of one class have the same value in the same state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RepeatClass(NodeId);

#[derive(PartialEq, Eq, Hash)]
enum Head {
    Constant(Value),
    Read(u32),
    Binary(Binary),
    Function(Value),
    Native(usize),
    Plain(std::mem::Discriminant<Op>),
}

fn head(op: &Op) -> Option<Head> {
    Some(match *op {
        Op::Constant(value) => Head::Constant(value),
        Op::Read(slot) => Head::Read(slot.0),
        Op::Binary(op) => Head::Binary(op),
        Op::Function(domain) => Head::Function(domain),
        Op::Native(native, ref operators) if operators.is_empty() => Head::Native(native),
        Op::Not | Op::And | Op::Or | Op::If | Op::Domain | Op::Set => Head::Plain(std::mem::discriminant(op)),
        _ => return None,
    })
}

impl Ir {
    /// The class of each node that is worth keeping for the rest of a state. Each root comes with
    /// whether it runs several times in one state.
    pub(crate) fn repeats(&self, roots: Vec<(NodeOrAct, bool)>) -> FxHashMap<NodeId, RepeatClass> {
        let classes = self.classes();
        let mut uses: FxHashMap<RepeatClass, usize> = FxHashMap::default();
        let (mut pending, mut seen) = (roots, FxHashSet::default());
        while let Some((body, mut is_repeated)) = pending.pop() {
            let mut is_new = seen.insert(body);
            if let NodeOrAct::Value(node) = body
                && self.is_of_current_state(node)
            {
                let uses = uses.entry(classes[node.0 as usize]).or_default();
                is_new = *uses == 0;
                *uses += 1 + usize::from(std::mem::take(&mut is_repeated));
            }
            if is_new {
                pending.extend(
                    self.parts_of(body).into_iter().map(|(part, loops)| (part, is_repeated || loops)),
                );
            }
        }
        let is_repeated = |class: &RepeatClass| uses.get(class).is_some_and(|&uses| uses > 1);
        (0..).map(NodeId).zip(classes).filter(|(_, class)| is_repeated(class)).collect()
    }

    fn is_of_current_state(&self, node: NodeId) -> bool {
        let inputs = &self[node].inputs;
        self[node].cost > 0 && !inputs.is_empty() && !self.reads(inputs, |kind| *kind != SlotKind::Current)
    }

    /// Operands are made before the nodes that use them, so one pass does.
    fn classes(&self) -> Vec<RepeatClass> {
        let mut known: FxHashMap<(Head, SmallVec<[RepeatClass; 3]>), RepeatClass> = FxHashMap::default();
        let mut classes: Vec<RepeatClass> = Vec::with_capacity(self.nodes.len());
        for (id, node) in (0..).map(NodeId).zip(&self.nodes) {
            let operands =
                node.operands.iter().map(|operand| classes[operand.0 as usize]).collect::<SmallVec<_>>();
            classes.push(match head(&node.op) {
                Some(head) => *known.entry((head, operands)).or_insert(RepeatClass(id)),
                None if matches!(node.op, Op::Use(_) | Op::Force(_)) => operands[0],
                None => RepeatClass(id),
            });
        }
        classes
    }

    /// The parts that evaluating `body` evaluates, each with whether that may happen repeatedly.
    fn parts_of(&self, body: NodeOrAct) -> Vec<(NodeOrAct, bool)> {
        match body {
            NodeOrAct::Value(node) => {
                let node = &self[self.unwrapped(node)];
                let loops = matches!(node.op, Op::Loop(..))
                    || matches!(&node.op, Op::Native(_, operators) if !operators.is_empty());
                let operands = node
                    .operands
                    .iter()
                    .enumerate()
                    .map(|(place, &operand)| (operand.into(), loops && place > 0));
                let inner = match node.op {
                    Op::Enabled(act, _) => Some((act.into(), false)),
                    Op::Call(routine) => self[routine].body.map(|body| (body, true)),
                    _ => None,
                };
                operands.chain(inner).collect()
            }
            NodeOrAct::Action(act) => {
                let act = &self[act];
                if let Some(guard) = act.guard {
                    return vec![(guard.ways.unwrap_or(guard.holds).into(), false)];
                }
                let loops = matches!(act.kind, ActKind::Exists(..) | ActKind::Forall(..));
                let nodes = act.kind.nodes().into_iter().map(|node| (node.into(), false));
                nodes.chain(act.kind.children().into_iter().map(|child| (child.into(), loops))).collect()
            }
        }
    }
}
