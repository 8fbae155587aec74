//! The record as it is stored. See `docs/checkpoint-format.md`.
//!
//! These types are the same in formats 1 and 2: no field or variant may be added, removed or moved.

use crate::store::codec::{Decode, Encode};

/// What a checkpoint says about the model and the counts. A search's metadata starts with it.
#[derive(Clone, Debug, Encode, Decode)]
pub(crate) struct Record {
    /// The version of tlacheck that wrote it.
    pub(super) release: String,
    pub(super) seed: u64,
    pub(super) outline: ModelOutline,
    pub(super) history: RunHistory,
    pub(super) counts: SavedCounts,
    pub(super) levels: Vec<u64>,
    /// The keys and values of each worker.
    pub(super) registers: Vec<Vec<(Value, Value)>>,
}

/// Enough of a model to tell whether another means the same.
#[derive(Clone, Debug, Encode, Decode)]
pub(super) struct ModelOutline {
    /// In the order of a segment's rows.
    pub(super) variables: Vec<String>,
    pub(super) symmetry: Option<u64>,
    pub(super) view: Option<u64>,
    /// The `SPECIFICATION`, or `INIT` and `NEXT`.
    pub(super) behavior: u64,
    /// Those of states, then those of actions.
    pub(super) constraints: u64,
    pub(super) checks_deadlock: bool,
    pub(super) invariants: Vec<Digest>,
    pub(super) properties: Vec<Digest>,
    pub(super) possible: Vec<Digest>,
    /// The properties that need the graph of states.
    pub(super) temporal: Option<u64>,
    /// The strings and model values that all these use, in their order.
    pub(super) words: Vec<String>,
    /// The definitions and constants that they use, each by its own text. They only explain a change.
    pub(super) definitions: Vec<Digest>,
}

#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub(super) struct Digest {
    pub(super) name: String,
    pub(super) digest: u64,
}

/// What earlier parts of a run mean for its verdict.
#[derive(Clone, Debug, Default, Encode, Decode)]
pub(super) struct RunHistory {
    /// Sentences on what the result does not cover, because of edits.
    pub(super) gaps: Vec<String>,
    /// The graph of states has been stored from the start.
    pub(super) has_graph: bool,
    /// Coverage has been counted from the start.
    pub(super) has_coverage: bool,
    /// How many violations the run has continued past, and the first for each predicate.
    pub(super) violation_count: u64,
    pub(super) violations: Vec<SavedViolation>,
}

#[derive(Clone, Debug, Encode, Decode)]
pub(super) struct SavedViolation {
    pub(super) name: String,
    /// It is of an action property, and not of an invariant.
    pub(super) is_of_step: bool,
    pub(super) states: Vec<State>,
}

#[derive(Clone, Debug, Encode, Decode)]
pub(super) struct State {
    /// The name and the arguments of the action that led here.
    pub(super) action: Option<String>,
    pub(super) variables: Vec<(String, Value)>,
}

#[derive(Clone, Debug, Encode, Decode)]
pub(super) enum Value {
    Boolean(bool),
    Integer(i64),
    String(String),
    Model(String),
    Set(Vec<Value>),
    Tuple(Vec<Value>),
    Record(Vec<(String, Value)>),
    Function(Vec<(Value, Value)>),
    Symbolic(String),
}

/// Lists go by names, so that they survive an edit.
#[derive(Clone, Debug, Encode, Decode)]
pub(super) struct SavedCounts {
    pub(super) generated: u64,
    pub(super) distinct: u64,
    pub(super) initial: ActionCounts,
    pub(super) actions: Vec<(String, ActionCounts)>,
    pub(super) outdegrees: Vec<u64>,
    pub(super) examined: u64,
    pub(super) invariant_failures: Vec<(String, u64)>,
    pub(super) exclusions: Vec<(String, u64)>,
    pub(super) possible: Vec<(String, u64)>,
    /// The smallest fingerprints of each variable's values.
    pub(super) values: Vec<Vec<u64>>,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub(super) struct ActionCounts {
    pub(super) generated: u64,
    pub(super) distinct: u64,
    /// How often each conjunct or branch was reached and passed.
    pub(super) parts: Vec<(u64, u64)>,
}
