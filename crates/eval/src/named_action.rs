//! The next-state relation as logs and tests see it: each action with its names and its arguments.
//!
//! The search splits the relation as TLC does, so it names only what constants decide. Here
//! `\E m \in messages : Receive(m)` is the action `Receive`, and each of its steps has its `m`.

use tlacheck_semantic::SymbolId;
use tlacheck_syntax::Span;

use crate::Program;
use crate::ir::{ActId, Effect, NodeId, Slot};

/// Asks the compiler for [`Program::named_actions`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Naming {
    /// An operator with one parameter, for [`crate::Machine::map_line`].
    pub line_map: Option<SymbolId>,
}

/// One disjunct of the next-state relation, for all the values that the `\E` around it choose.
#[derive(Clone, Debug)]
pub struct NamedAction {
    /// The definitions that lead to it, outermost first. There is at least one.
    pub calls: Vec<ActionCall>,
    pub span: Span,
    /// The index of an action of the search that has one of its names, for `TLCGet("action")`.
    pub search_action: usize,
    pub(crate) preamble: Vec<Preamble>,
    pub(crate) act: ActId,
}

#[derive(Clone, Debug)]
pub struct ActionCall {
    pub name: String,
    pub declaration: Span,
    /// Those of the definition, and then the names that `\E` binds in it.
    pub arguments: Vec<ActionArgument>,
    /// How many of them are the definition's.
    pub parameters: usize,
}

#[derive(Clone, Debug)]
pub struct ActionArgument {
    pub name: String,
    pub(crate) node: NodeId,
    /// Where it is, if it is just what an `\E` has chosen.
    pub(crate) slot: Option<Slot>,
}

/// What is evaluated before an action. It reads only the current state.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Preamble {
    /// The slot takes each element of the set.
    Choose(Slot, NodeId),
    Require(NodeId),
}

impl NamedAction {
    /// The innermost definition, after which its steps are named.
    pub fn call(&self) -> &ActionCall {
        self.calls.last().expect("an action has a name")
    }
}

impl Program {
    /// Whether an action draws random values, so that one evaluation does not give all its steps.
    pub fn has_random_steps(&self) -> bool {
        self.actions.iter().any(|action| self.ir.has_effect(&self.ir[action.act].inputs, &[Effect::Random]))
    }
}
