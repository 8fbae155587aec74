//! Why temporal properties could not be decided.

use crate::store::StoreError;

pub(super) type Result<T> = std::result::Result<T, GraphError>;

/// A formula is too large. The message names it and the limit that it passes.
#[derive(Debug, thiserror::Error)]
#[error("{subject} is too complex to check: {limit}")]
pub(crate) struct PlanError {
    /// The property at fault, or none if it is the fairness of the specification.
    pub(crate) property: Option<String>,
    subject: String,
    limit: Limit,
}

impl PlanError {
    pub(super) fn in_fairness(limit: Limit) -> PlanError {
        PlanError { property: None, subject: "the fairness of the specification".into(), limit }
    }

    pub(super) fn in_property(name: &str, limit: Limit) -> PlanError {
        PlanError { property: Some(name.into()), subject: format!("the property {name}"), limit }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Limit {
    #[error("its disjunctions multiply out to more than {0} cases")]
    Branches(usize),
    #[error("its tableau has more than {0} eventualities")]
    Eventualities(usize),
    #[error("its tableau has more than {0} transitions")]
    Transitions(usize),
    #[error("a state of its tableau has more than {0} transitions")]
    TransitionsOfAState(usize),
    #[error("the symmetry makes more than {0} images of it")]
    Images(usize),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum GraphError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("temporal properties cannot be checked on more than 4 billion {0}")]
    TooLarge(&'static str),
    #[error("the checkpoint's state graph was built for other temporal properties or by another release")]
    OtherPlan,
    #[error("internal error in the check of temporal properties: {0}")]
    Internal(&'static str),
}

/// A count as a 32-bit number, with room above it for a few special values.
pub(super) fn narrow(count: usize, of: &'static str) -> Result<u32> {
    u32::try_from(count).ok().filter(|&count| count < u32::MAX - 8).ok_or(GraphError::TooLarge(of))
}

impl From<GraphError> for crate::event::Failure {
    fn from(error: GraphError) -> Self {
        Self::System(error.to_string())
    }
}
