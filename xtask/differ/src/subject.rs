//! What is put to the test: which specs are drawn, and which ways of checking them must agree.

use std::str::FromStr;

use crate::answer::{Answer, Aspect};
use crate::compare::Way;
use crate::spec::Spec;
use crate::{Error, generate, processes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// Caches, blocks, workers and spilling.
    Evaluation,
    /// `--reduce`.
    Reduction,
    /// Temporal properties under `SYMMETRY`.
    Fairness,
}

impl FromStr for Subject {
    type Err = Error;

    fn from_str(name: &str) -> Result<Subject, Error> {
        match name {
            "evaluation" => Ok(Subject::Evaluation),
            "reduction" => Ok(Subject::Reduction),
            "fairness" => Ok(Subject::Fairness),
            _ => Err(Error::UnknownSubject),
        }
    }
}

impl Subject {
    pub(crate) fn spec(self, seed: u64) -> Spec {
        match self {
            Subject::Evaluation => generate::generate(seed),
            // Those of the other generator have the whole language, but few reductions.
            Subject::Reduction if seed.is_multiple_of(4) => generate::generate(seed),
            Subject::Reduction => processes::with_traps(seed),
            Subject::Fairness => processes::with_fairness(seed),
        }
    }

    /// Every other way is compared with this one.
    pub(crate) fn plain_way(self) -> Way {
        Way::Tlacheck(match self {
            Subject::Evaluation => "-workers 1 --no-cache",
            Subject::Reduction => "-workers 1",
            Subject::Fairness => "-workers 1 -Dtlc2.tool.impl.ModelConfig.nosymmetry=true",
        })
    }

    pub(crate) fn other_ways(self) -> &'static [Way] {
        match self {
            Subject::Evaluation => &[
                Way::Tlacheck("-workers 1 --no-blocks"),
                Way::Tlacheck("-workers 1"),
                Way::Tlacheck("-workers 3 --oversubscribe"),
                Way::Tlacheck("-workers 2 --memory 1M"),
            ],
            Subject::Reduction => &[Way::Tlacheck("-workers 1 --reduce")],
            Subject::Fairness => &[Way::Tlacheck("-workers 1")],
        }
    }

    /// A reduction changes the counts, and may find another lasso. A finite trace stays the very same.
    pub(crate) fn compares(self, aspect: Aspect, plain: &Answer, other: &Answer) -> bool {
        let is_lasso = plain.findings.iter().any(|finding| finding["kind"] == "temporal-property");
        match aspect {
            _ if self == Subject::Evaluation => true,
            Aspect::ExitCode => true,
            Aspect::ViolatedName | Aspect::TraceLength | Aspect::Findings => !is_lasso,
            Aspect::Distinct => other.distinct > plain.distinct,
            Aspect::Generated | Aspect::Depth => false,
        }
    }
}
