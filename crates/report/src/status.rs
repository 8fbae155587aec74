//! The exit codes: TLC's, and those of the commands that it lacks.

use tlacheck_checker::event::{Ending, Finding, Phase, Problem};
use tlacheck_eval::EvalErrorKind;

/// The discriminants are the exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Status {
    Success = 0,
    Usage = 1,
    Assumption = 10,
    Deadlock = 11,
    Safety = 12,
    Liveness = 13,
    Assertion = 14,
    LogRejected = 20,
    /// `conform` or `tests` was cut short.
    Unfinished = 21,
    LogMalformed = 22,
    SpecEvaluation = 75,
    SafetyEvaluation = 76,
    LivenessEvaluation = 77,
    Interrupted = 130,
    BadModule = 150,
    BadConfiguration = 151,
    System = 153,
}

impl Status {
    pub(crate) fn of(finding: &Finding) -> Status {
        match &finding.problem {
            Problem::Assumption { .. } | Problem::Postcondition { .. } | Problem::NeverPossible { .. } => {
                Status::Assumption
            }
            Problem::Deadlock => Status::Deadlock,
            Problem::Invariant { .. } => Status::Safety,
            Problem::Temporal { .. } if finding.trace.ending == Ending::Finite => Status::Safety,
            Problem::InitialProperty { .. } | Problem::ActionProperty { .. } | Problem::Temporal { .. } => {
                Status::Liveness
            }
            Problem::Evaluation { during, error } => match during {
                Phase::Assumption | Phase::Postcondition(_) => Status::Assumption,
                Phase::Invariant(_) => Status::SafetyEvaluation,
                Phase::ActionProperty(_) => Status::Liveness,
                Phase::Temporal => Status::LivenessEvaluation,
                Phase::Next | Phase::Constraint(_) if error.kind == EvalErrorKind::Assertion => {
                    Status::Assertion
                }
                Phase::Init | Phase::Next | Phase::Constraint(_) => Status::SpecEvaluation,
            },
        }
    }
}
