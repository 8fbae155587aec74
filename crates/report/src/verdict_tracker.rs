//! Which exit code a run has earned.

use tlacheck_checker::event::{Cutoff, Event, Failure, Finding, Phase, Problem, Summary, Verdict};
use tlacheck_checker::options::Options;

use crate::run_info::Conclusion;
use crate::status::Status;

/// Follows a run's events to its [`Conclusion`], in constant space.
#[derive(Debug)]
pub struct VerdictTracker {
    continuing: bool,
    status: Option<Status>,
    /// Something was found that ends the search.
    cut_short: bool,
    /// Something happened that only follows the last state.
    reached_end: bool,
}

impl VerdictTracker {
    pub fn new(options: &Options) -> VerdictTracker {
        let continuing = options.continue_after_violation;
        VerdictTracker { continuing, status: None, cut_short: false, reached_end: false }
    }

    pub fn observe(&mut self, event: &Event) {
        match event {
            Event::CheckingTemporal { complete: true, .. } => self.reached_end = true,
            Event::Found(finding) => self.count(finding),
            _ => {}
        }
    }

    fn count(&mut self, finding: &Finding) {
        let status = Status::of(finding);
        match finding.problem {
            Problem::Postcondition { .. }
            | Problem::NeverPossible { .. }
            | Problem::Evaluation { during: Phase::Postcondition(_), .. } => {
                self.status.get_or_insert(status);
            }
            // It outranks earlier violations, since it says why the search is not complete.
            Problem::Evaluation { .. } => (self.status, self.cut_short) = (Some(status), true),
            _ if self.continuing && matches!(status, Status::Safety | Status::Liveness) => {
                self.status = Some(Status::Safety);
            }
            _ => {
                self.status.get_or_insert(status);
                self.cut_short = true;
            }
        }
    }

    pub fn conclude(&self, summary: Summary) -> Conclusion {
        let status = match &summary.verdict {
            Verdict::Failed(Failure::Model(_)) => Status::BadConfiguration,
            Verdict::Failed(Failure::System(_)) => Status::System,
            Verdict::Found => self.status.unwrap_or(Status::Safety),
            Verdict::Incomplete(Cutoff::Cancelled) => Status::Interrupted,
            Verdict::Passed | Verdict::Incomplete(_) => Status::Success,
        };
        let exhausted = summary.progress.queued == 0 && summary.simulation.is_none();
        let complete = match summary.verdict {
            Verdict::Passed => true,
            Verdict::Found => exhausted && (self.reached_end || !self.cut_short),
            Verdict::Incomplete(_) | Verdict::Failed(_) => false,
        };
        Conclusion { summary, status, complete, resume_command: None }
    }
}
