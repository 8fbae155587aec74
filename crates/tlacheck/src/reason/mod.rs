//! Why a finding is one.

mod conjunct;
mod lasso;

use std::fmt;

use tlacheck_checker::event::{self as raw, LassoReason};
use tlacheck_eval::{self as eval, differences};
use tlacheck_syntax::Sources;

pub use self::conjunct::{Conjunct, Expression, NearMiss, Reading};
pub use self::lasso::{FailedInstance, Fairness};
use crate::change::Change;

/// Why a [`Finding`](crate::Finding) is one. It displays as the command prints it.
///
/// Each list is empty unless it is about that kind of finding. An index is of a state in the trace.
#[derive(Clone, Debug, Default)]
pub struct Reason {
    text: String,
    witnesses: Vec<Conjunct>,
    near_misses: Vec<NearMiss>,
    mapped_changes: Vec<Change>,
    instances: Vec<FailedInstance>,
    fairness: Vec<Fairness>,
    neglected: Vec<String>,
}

impl Reason {
    pub(crate) fn new(finding: &raw::Finding, sources: &Sources) -> Option<Reason> {
        let text = Reason { text: tlacheck_report::reason_text(finding, sources), ..Reason::default() };
        let conjunct = |evidence: &eval::Evidence| Conjunct::new(evidence, Some(&finding.trace), sources);
        let misses =
            |all: &eval::NearMisses| all.nearest.iter().map(|it| NearMiss::new(it, sources)).collect();
        Some(match finding.reason.as_ref()? {
            raw::Reason::Witnesses { witnesses, .. } => {
                Reason { witnesses: witnesses.iter().map(conjunct).collect(), ..text }
            }
            raw::Reason::Deadlock(all) => Reason { near_misses: misses(all), ..text },
            raw::Reason::Step(step) => {
                let changes = step.mapped.iter().flat_map(|[before, after]| differences(before, after));
                Reason {
                    near_misses: misses(&step.misses),
                    mapped_changes: changes.map(Change).collect(),
                    ..text
                }
            }
            raw::Reason::Lasso(LassoReason { instances, fairness, neglected, .. }) => Reason {
                instances: instances.iter().map(|it| FailedInstance::new(it, sources)).collect(),
                fairness: fairness.iter().map(|it| Fairness::new(it, sources)).collect(),
                neglected: neglected.iter().map(ToString::to_string).collect(),
                ..text
            },
        })
    }

    /// For a false invariant: the part that decides, once for each choice of elements that makes it false.
    pub fn witnesses(&self) -> &[Conjunct] {
        &self.witnesses
    }

    /// For a deadlock, the model's actions. For an action property, its own. The nearest comes first.
    pub fn near_misses(&self) -> &[NearMiss] {
        &self.near_misses
    }

    /// For a broken refinement: what the last step does to the abstract variables.
    pub fn mapped_changes(&self) -> &[Change] {
        &self.mapped_changes
    }

    /// For a temporal property: the parts of it that the behavior violates.
    pub fn failed_instances(&self) -> &[FailedInstance] {
        &self.instances
    }

    /// For a lasso: how its loop satisfies the fairness conditions. The most relevant comes first.
    pub fn fairness(&self) -> &[Fairness] {
        &self.fairness
    }

    /// For a lasso: the actions that are enabled all through its loop, and never taken.
    pub fn neglected_actions(&self) -> &[String] {
        &self.neglected
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
