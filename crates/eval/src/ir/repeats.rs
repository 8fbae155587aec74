//! Finding the expressions that are evaluated more than once while the slots that they read stay the same.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{ActKind, Binary, Ir, NodeId, NodeOrAct, Op, Slot, SlotKind};
use crate::Value;

/// Nodes of one class have the same value while the slots stay the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RepeatClass(NodeId);

/// For each node, its class if its value is worth keeping.
#[derive(Clone, Default)]
pub(crate) struct Repeats(Vec<Option<RepeatClass>>);

impl Repeats {
    pub(crate) fn class(&self, node: NodeId) -> Option<RepeatClass> {
        *self.0.get(node.0 as usize)?
    }
}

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
    /// Each root comes with whether it runs several times in one state.
    pub(crate) fn repeats(&self, roots: Vec<(NodeOrAct, bool)>) -> Repeats {
        let classes = self.classes();
        let mut uses = vec![0u8; classes.len()];
        let in_loops = |(root, is_repeated)| (root, Loops::from_iter(Some(None).filter(|_| is_repeated)));
        let (mut pending, mut seen): (Vec<_>, _) =
            (roots.into_iter().map(in_loops).collect(), FxHashSet::default());
        while let Some((body, mut loops)) = pending.pop() {
            let is_new = match body {
                NodeOrAct::Value(node) if self[node].cost == 0 => false,
                NodeOrAct::Value(node) if self.can_be_kept(node) => {
                    let is_read =
                        |slot: &Option<Slot>| slot.is_some_and(|it| self.reads_slot(&self[node].inputs, it));
                    let needed = loops.iter().rposition(is_read).map_or(0, |innermost| innermost + 1);
                    let uses = &mut uses[classes[node.0 as usize].0.0 as usize];
                    let is_new = *uses == 0;
                    *uses = uses.saturating_add(1 + u8::from(needed < loops.len()));
                    loops.truncate(needed);
                    is_new
                }
                _ => seen.insert(body),
            };
            if is_new {
                self.for_each_part(body, |part, inner| {
                    pending.push((part, loops.iter().copied().chain(inner).collect()))
                });
            }
        }
        Repeats(classes.into_iter().map(|class| Some(class).filter(|it| uses[it.0.0 as usize] > 1)).collect())
    }

    fn can_be_kept(&self, node: NodeId) -> bool {
        let is_other =
            |kind: &SlotKind| !matches!(kind, SlotKind::Current | SlotKind::Bound | SlotKind::Assignable(_));
        !self[node].inputs.is_empty() && !self.reads(&self[node].inputs, is_other)
    }

    pub(crate) fn is_of_current_state(&self, node: NodeId) -> bool {
        !self.reads(&self[node].inputs, |kind| *kind != SlotKind::Current)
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

    /// Gives `each` the parts that evaluating `body` evaluates, with the loop that `body` has around each.
    fn for_each_part(&self, body: NodeOrAct, mut each: impl FnMut(NodeOrAct, Option<Option<Slot>>)) {
        match body {
            NodeOrAct::Value(id) => {
                let node = &self[self.unwrapped(id)];
                let inner = match &node.op {
                    Op::Loop(..) if let Some(shortcut) = self.shortcuts.get(&self.unwrapped(id).into()) => {
                        return each(shortcut.finds_witness.into(), None);
                    }
                    Op::Loop(_, slot) => Some(Some(*slot)),
                    Op::Native(_, operators) if !operators.is_empty() => Some(None),
                    _ => None,
                };
                for (place, &operand) in node.operands.iter().enumerate() {
                    each(operand.into(), inner.filter(|_| place > 0));
                }
                match node.op {
                    Op::Enabled(act, _) => each(act.into(), None),
                    Op::Call(routine) => {
                        self[routine].body.into_iter().for_each(|body| each(body, Some(None)))
                    }
                    _ => {}
                }
            }
            NodeOrAct::Action(act) => {
                let act = &self[act];
                if let Some(guard) = act.guard {
                    return each(guard.ways.unwrap_or(guard.holds).into(), None);
                }
                let inner = match act.kind {
                    ActKind::Exists(slot, ..) | ActKind::Forall(slot, ..) => Some(Some(slot)),
                    _ => None,
                };
                act.kind.nodes().into_iter().for_each(|node| each(node.into(), None));
                act.kind.children().into_iter().for_each(|child| each(child.into(), inner));
            }
        }
    }
}

/// The loops around an expression, outermost first, each with its variable if it has one.
type Loops = SmallVec<[Option<Slot>; 4]>;
