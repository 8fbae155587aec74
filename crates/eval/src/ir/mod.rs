//! The compiled form of a model: first-order, with operators inlined and names resolved to slots.

mod action;
mod inputs;
mod node;
mod points;
mod repeats;
mod walk;

use std::ops::{Index, IndexMut};

pub(crate) use action::{Act, ActKind, Guard, SlotSet};
use indexmap::IndexSet;
pub(crate) use inputs::{InputPath, Inputs};
pub(crate) use node::{Binary, Loop, NATIVE_COST, Node, Op};
pub(crate) use points::Construction;
pub(crate) use repeats::{RepeatClass, Repeats};
use rustc_hash::{FxBuildHasher, FxHashMap};
use tlacheck_syntax::Span;

/// What evaluation can do or see besides the states. Nothing that has one is cached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// Printing, files and other programs.
    Output,
    /// Random numbers and the clock.
    Random,
    Registers,
    /// The counts of the run so far.
    Statistics,
    /// The behavior that led to the current state.
    History,
    /// Facts about the run that are unknown when the model is compiled.
    Setting,
}

impl Effect {
    /// Those for which it matters when, and how often, an expression is evaluated.
    pub(crate) const ORDERED: [Effect; 4] =
        [Effect::Output, Effect::Random, Effect::Registers, Effect::Statistics];

    pub(crate) const ALL: [Effect; 6] = [
        Effect::Output,
        Effect::Random,
        Effect::Registers,
        Effect::Statistics,
        Effect::History,
        Effect::Setting,
    ];
}

/// What a slot holds. The last two kinds hold nothing: they only stand among a node's inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum SlotKind {
    /// A variable of the state that is being expanded or checked.
    Current,
    /// A variable that an action assigns, with its name as written there. It may be unset.
    Assignable(String),
    Bound,
    /// A routine's argument, which may be symbolic or delayed.
    Parameter,
    /// The value of an argument or `LET` definition, unset until it is first needed.
    Lazy,
    /// A lazy slot during whose life no action assigns what its value depends on.
    Steady,
    /// A lazy slot that is needed at most once, so the value is not kept.
    Unused,
    Effect(Effect),
    /// All that a routine reads, which is unknown while its body is being lowered.
    Captures(RoutineId),
}

/// An operator that is called, not inlined.
#[derive(Clone, Debug)]
pub(crate) struct Routine {
    pub(crate) name: String,
    pub(crate) parameters: Vec<Slot>,
    /// None until it has been lowered.
    pub(crate) body: Option<NodeOrAct>,
    /// It is lowered when it is first called, and `captures` is all that it may turn out to read.
    pub(crate) is_postponed: bool,
    /// What the body reads besides the parameters.
    pub(crate) captures: Inputs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeOrAct {
    Value(NodeId),
    Action(ActId),
}

/// A faster way to tell that a quantifier has no witness: no value for which the body of an `\E` holds,
/// or that of an `\A` does not. It counts only if it meets no fault. See `lower/shortcut.rs`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcut {
    pub(crate) finds_witness: NodeId,
    /// It tries the values in the written order, so it can also tell that there is a witness.
    pub(crate) keeps_order: bool,
}

/// One link of the chain that tells an error message how evaluation got to a node.
#[derive(Clone, Debug)]
pub(crate) struct ScopeLink {
    pub(crate) parent: Option<ScopeId>,
    pub(crate) name: SymbolNumber,
    pub(crate) kind: ScopeKind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ScopeKind {
    Call(Span),
    /// A bound name with its value, unless that is never used.
    Binding(Option<NodeId>),
}

/// A symbol's number in the model.
pub(crate) type SymbolNumber = u32;

#[derive(Clone, Default)]
pub(crate) struct Ir {
    nodes: Vec<Node>,
    acts: Vec<Act>,
    slots: Vec<SlotKind>,
    routines: Vec<Routine>,
    scopes: Vec<ScopeLink>,
    inputs: IndexSet<InputPath, FxBuildHasher>,
    /// For each input, whether it stands for all that a routine reads.
    is_of_routine: Vec<bool>,
    pub(crate) shortcuts: FxHashMap<NodeOrAct, Shortcut>,
    pub(crate) names: Vec<String>,
}

/// Declares an id, and the methods that add and find what it stands for.
macro_rules! arena {
    ($id:ident, $item:ty, $field:ident, $add:ident) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $id(pub(crate) u32);

        impl Ir {
            pub(crate) fn $add(&mut self, item: $item) -> $id {
                self.$field.push(item);
                $id(self.$field.len() as u32 - 1)
            }
        }

        impl Index<$id> for Ir {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Ir {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    };
}

arena!(NodeId, Node, nodes, add_node);
arena!(ActId, Act, acts, add_act);
arena!(Slot, SlotKind, slots, add_slot);
arena!(RoutineId, Routine, routines, add_routine);
arena!(ScopeId, ScopeLink, scopes, add_scope);

impl Ir {
    /// The first slots are the two states, each as its variables, its level and its action.
    pub(crate) fn new(variables: &[&str], names: Vec<String>) -> Ir {
        let row = || variables.iter().copied().chain(["TLCGet(\"level\")", "TLCGet(\"action\")"]);
        let current = row().map(|_| SlotKind::Current);
        let next = row().map(|name| SlotKind::Assignable(name.to_owned()));
        let slots = current.chain(next).chain(Effect::ALL.map(SlotKind::Effect)).collect();
        Ir { slots, names, ..Ir::default() }
    }

    pub(crate) fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.acts.len()
    }

    /// The ids that the next node and the next routine get.
    pub(crate) fn next_ids(&self) -> (NodeId, RoutineId) {
        (NodeId(self.nodes.len() as u32), RoutineId(self.routines.len() as u32))
    }

    /// The greatest [`Node::height`] or [`Act::height`].
    pub(crate) fn greatest_height(&self) -> u32 {
        let heights = self.nodes.iter().map(|node| node.height).chain(self.acts.iter().map(|act| act.height));
        heights.max().unwrap_or(0)
    }

    pub(crate) fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub(crate) fn routine_count(&self) -> usize {
        self.routines.len()
    }
}

/// Where the two states lie among the slots.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SlotLayout {
    pub(crate) variables: usize,
}

impl SlotLayout {
    /// The position of the level in a state's row. The action follows it.
    pub(crate) fn level(self) -> usize {
        self.variables
    }

    pub(crate) fn action(self) -> usize {
        self.variables + 1
    }

    /// The first slot of the next state.
    pub(crate) fn next(self) -> usize {
        self.variables + 2
    }

    pub(crate) fn next_slots(self) -> impl Iterator<Item = Slot> {
        (self.next()..self.next() + self.variables).map(|index| Slot(index as u32))
    }

    pub(crate) fn effect(self, effect: Effect) -> Slot {
        Slot((2 * self.next() + effect as usize) as u32)
    }
}

impl From<NodeId> for NodeOrAct {
    fn from(node: NodeId) -> NodeOrAct {
        NodeOrAct::Value(node)
    }
}

impl From<ActId> for NodeOrAct {
    fn from(act: ActId) -> NodeOrAct {
        NodeOrAct::Action(act)
    }
}
