//! Expressions that have a value.

use smallvec::SmallVec;
use tlacheck_syntax::Span;

use super::inputs::InputId;
use super::{ActId, Inputs, Ir, NodeId, RoutineId, ScopeId, Slot, SlotKind, SymbolNumber};
use crate::value::{Tag, Value};

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) op: Op,
    pub(crate) operands: SmallVec<[NodeId; 3]>,
    pub(crate) span: Span,
    pub(crate) scope: Option<ScopeId>,
    /// All that its value depends on.
    pub(crate) inputs: Inputs,
    /// The input that it merely reads, if it does no more.
    pub(crate) as_input: Option<InputId>,
    /// A rough time to evaluate it, in nanoseconds.
    pub(crate) cost: u32,
    /// How deeply its code nests, apart from calls.
    pub(crate) height: u32,
    /// For a predicate on a given step: it is false if one of these variables changes.
    pub(crate) keeps: u64,
    /// A constant part of it took too long to evaluate while compiling.
    pub(crate) slow: bool,
}

/// Each comment names the operands.
#[derive(Clone, Debug)]
pub(crate) enum Op {
    Constant(Value),
    Read(Slot),
    /// A variable of the next state, where that state is given whole.
    Given(Slot),
    /// Whether the given step leaves the variables with these bits as they are.
    Unchanged(u64),
    Fail(String),
    /// The body, evaluated after these lazy slots are unset.
    Let(Vec<Slot>),
    /// The value, which is evaluated once and kept in the slot.
    Force(Slot),
    /// The body of a definition or substitution, which all its uses share.
    Use(SymbolNumber),
    /// The arguments.
    Call(RoutineId),
    Not,
    And,
    Or,
    If,
    Binary(Binary),
    Domain,
    /// A tuple that must have `count` components.
    Component {
        index: usize,
        count: usize,
    },
    /// The elements.
    Set,
    /// A value for each element of this domain: a tuple or a record.
    Function(Value),
    /// A set for each element of this domain: a product or a set of records.
    Product(Value),
    /// The domain, and the body in which the slot holds an element.
    Loop(Loop, Slot),
    /// The argument, domain and body of `[slot \in domain |-> body][argument]`.
    Apply(Slot),
    /// The function, the keys of the path, and the new value, in which the slot holds `@`.
    Except(Slot),
    /// Whether the action has a step. The slots are the next state that it assigns.
    Enabled(ActId, Vec<Slot>),
    /// The old value. Whether the slot holds another, or is still free to.
    MayChange(Slot),
    /// Whether every variable of the next state has a value.
    IsComplete,
    /// The arguments, then the bodies of the operator arguments, whose parameters are given.
    Native(usize, Vec<Vec<Slot>>),
    /// A guard. This and the next two count the ways in which a guard holds.
    Count,
    Sum,
    /// Stops at the first zero.
    Times,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Equal,
    NotEqual,
    /// `UNCHANGED`, which is false for values that cannot be compared.
    Same,
    Equivalent,
    In,
    SubsetEq,
    Union,
    Intersection,
    Difference,
    Functions,
    Index,
    Interval,
    Add,
    Subtract,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Binary {
    pub(crate) fn is_predicate(self) -> bool {
        use Binary::*;
        matches!(
            self,
            Equal | NotEqual | Same | Equivalent | In | SubsetEq | Less | AtMost | Greater | AtLeast
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Loop {
    Forall,
    Exists,
    Choose,
    Filter,
    Map,
    Function,
    Sum,
    Times,
}

/// How often a loop is taken to run when estimating costs.
const LOOP_ROUNDS: u32 = 6;

pub(crate) const NATIVE_COST: u32 = 30;

impl Op {
    /// The slots that it gives values to.
    pub(crate) fn bound_slots(&self) -> SmallVec<[Slot; 4]> {
        match self {
            Op::Loop(_, slot) | Op::Apply(slot) | Op::Except(slot) => SmallVec::from_slice(&[*slot]),
            Op::Let(slots) | Op::Enabled(_, slots) => SmallVec::from_slice(slots),
            Op::Native(_, parameters) => parameters.iter().flatten().copied().collect(),
            _ => SmallVec::new(),
        }
    }

    /// The cost of a node whose operands cost `operands` together.
    pub(crate) fn cost(&self, operands: u32) -> u32 {
        use Binary::*;
        let (own, rounds) = match self {
            Op::Constant(_)
            | Op::Read(_)
            | Op::Given(_)
            | Op::Unchanged(_)
            | Op::Fail(_)
            | Op::Use(_)
            | Op::IsComplete
            | Op::Count => (0, 1),
            Op::Let(_) | Op::Force(_) | Op::Not | Op::And | Op::Or | Op::If | Op::Sum | Op::Times => (2, 1),
            Op::Domain | Op::Component { .. } | Op::MayChange(_) | Op::Binary(Index) => (3, 1),
            Op::Binary(Equivalent | Add | Subtract | Less | AtMost | Greater | AtLeast) => (2, 1),
            Op::Binary(Equal | NotEqual | Same) => (4, 1),
            Op::Binary(In) | Op::Apply(_) => (12, 1),
            Op::Binary(_) | Op::Set | Op::Function(_) | Op::Product(_) | Op::Except(_) => (40, 1),
            Op::Loop(Loop::Filter | Loop::Map | Loop::Function, _) => (60, LOOP_ROUNDS),
            Op::Loop(..) => (25, LOOP_ROUNDS),
            Op::Native(_, operators) if operators.is_empty() => (NATIVE_COST, 1),
            Op::Native(..) => (80, LOOP_ROUNDS),
            Op::Call(_) | Op::Enabled(..) => (200, 1),
        };
        operands.saturating_mul(rounds).saturating_add(own)
    }
}

impl Ir {
    /// Looks through the nodes that only name or keep a value.
    pub(crate) fn unwrapped(&self, mut id: NodeId) -> NodeId {
        while matches!(self[id].op, Op::Use(_) | Op::Force(_)) {
            id = self[id].operands[0];
        }
        id
    }

    pub(crate) fn constant(&self, id: NodeId) -> Option<Value> {
        if let Op::Constant(value) = self[id].op { Some(value) } else { None }
    }

    /// See [`Node::height`].
    pub(crate) fn height(&self, op: &Op, operands: &[NodeId]) -> u32 {
        let inner = match *op {
            Op::Enabled(act, _) => Some(self[act].height),
            _ => operands.iter().map(|&operand| self[operand].height).max(),
        };
        inner.map_or(0, |height| height.saturating_add(1))
    }

    /// See [`Node::keeps`].
    pub(crate) fn keeps(&self, op: &Op, operands: &[NodeId]) -> u64 {
        let all =
            |parts: &[NodeId]| parts.iter().map(|&part| self[part].keeps).reduce(|a, b| a & b).unwrap_or(0);
        match op {
            Op::Unchanged(variables) => *variables,
            Op::And | Op::Use(_) | Op::Force(_) => {
                operands.iter().fold(0, |keeps, &part| keeps | self[part].keeps)
            }
            Op::Or => all(operands),
            Op::If | Op::Loop(Loop::Exists, _) => all(&operands[1..]),
            _ => 0,
        }
    }

    /// Whether its value, if it has one, is TRUE or FALSE.
    pub(crate) fn is_boolean(&self, id: NodeId) -> bool {
        let node = &self[self.unwrapped(id)];
        match node.op {
            Op::Constant(value) => value.is(Tag::Boolean),
            Op::Not
            | Op::And
            | Op::Or
            | Op::Enabled(..)
            | Op::MayChange(_)
            | Op::Unchanged(_)
            | Op::Fail(_) => true,
            Op::Loop(kind, _) => matches!(kind, Loop::Forall | Loop::Exists),
            Op::Binary(op) => op.is_predicate(),
            _ => false,
        }
    }

    /// Whether its value, if it has one, is sure to be in normal form.
    pub(crate) fn is_normal(&self, id: NodeId) -> bool {
        let node = &self[self.unwrapped(id)];
        match node.op {
            Op::Constant(value) => !value.is(Tag::Symbolic),
            Op::Read(slot) => self[slot] != SlotKind::Parameter,
            Op::Given(_) | Op::Set | Op::Function(_) | Op::Except(_) | Op::Component { .. } => true,
            Op::Binary(Binary::Index | Binary::Add | Binary::Subtract) => true,
            Op::Loop(Loop::Choose | Loop::Map, _) => true,
            _ => self.is_boolean(id),
        }
    }

    /// Whether the lazy slot keeps the value of `node`. What an action assigns changes as it
    /// backtracks, so nothing that reads it is kept for longer than one expression.
    pub(crate) fn is_kept(&self, slot: Slot, node: NodeId) -> bool {
        match self[slot] {
            SlotKind::Unused => false,
            SlotKind::Steady => true,
            _ => !self.reads(&self[node].inputs, |kind| matches!(kind, SlotKind::Assignable(_))),
        }
    }
}
