//! Why a finding is one. Each index is of a state in the finding's trace.

use tlacheck_eval::{ActionLabel, Bindings, Culprit, Evidence, ForbiddenStep, NearMisses};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// An invariant, or a property of the initial state, is false in the last state.
    Witnesses {
        /// One for each choice of elements that makes it false. It is never empty.
        witnesses: Vec<Evidence>,
        has_more: bool,
    },
    /// What stops each action in the last state.
    Deadlock(NearMisses),
    /// An action property, such as a refinement, does not allow the last step.
    Step(ForbiddenStep),
    Lasso(LassoReason),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LassoReason {
    /// It is never empty.
    pub instances: Vec<FailedInstance>,
    pub has_more: bool,
    /// Those that are about the first instance come first.
    pub fairness: Vec<FairnessInLoop>,
    pub fairness_left_out: usize,
    /// The actions that could change each state of the loop, and are never taken in it.
    pub neglected: Vec<ActionLabel>,
}

/// A part of a property that the behavior violates, with the values of the quantifiers around it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailedInstance {
    pub name: String,
    pub culprit: Culprit,
    /// If it must hold from every state on: the first state from which it does not.
    pub from: Option<usize>,
    pub facts: Vec<Fact>,
}

/// Where one predicate of a temporal formula is true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    pub text: String,
    /// It is about the steps that leave those states.
    pub is_step: bool,
    pub true_in: Vec<usize>,
    /// The values of its own quantifiers that make it false in every state of the loop.
    pub false_for: Vec<Bindings>,
}

/// How the loop satisfies `WF_v(A)` or `SF_v(A)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FairnessInLoop {
    pub culprit: Culprit,
    pub is_strong: bool,
    /// The states that the loop leaves by `<<A>>_v`.
    pub taken: Vec<usize>,
    /// The states of the loop in which that is not enabled.
    pub disabled: Vec<usize>,
    /// If it is never taken: what stops it in the first of those.
    pub guard: Option<Evidence>,
}
