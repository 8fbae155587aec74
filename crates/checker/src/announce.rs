//! What every exhaustive search tells of itself, on one thread, on many, or on several hosts.

use tlacheck_eval::Statistics;

use crate::batch::Discovery;
use crate::event::{Event, Finding, Progress, Summary, Trace, Verdict};
use crate::replay::Replay;
use crate::run::Run;
use crate::tally::{Count, Tally};

/// Reports a search's findings, each with its trace.
pub struct Findings<'r> {
    run: &'r Run<'r>,
    /// Made on first use, since it takes a machine.
    replay: Option<Replay<'r>>,
    counterexample: Option<Trace>,
}

impl<'r> Findings<'r> {
    pub fn new(run: &'r Run<'r>) -> Findings<'r> {
        Findings { run, replay: None, counterexample: None }
    }

    /// `path` has the fingerprints of the states up to the discovery's parent, if it has one.
    pub fn trace_back(&mut self, discovery: Discovery, path: Option<Vec<u64>>) -> Finding {
        self.replay().finding(discovery, &path.unwrap_or_default())
    }

    pub fn report(&mut self, finding: Finding) {
        self.counterexample = Some(finding.trace.clone());
        self.run.send(Event::Found(Box::new(finding)));
    }

    /// The trace of the last finding.
    pub fn counterexample(&self) -> Option<&Trace> {
        self.counterexample.as_ref()
    }

    pub(crate) fn replay(&mut self) -> &mut Replay<'r> {
        self.replay.get_or_insert_with(|| Replay::new(self.run))
    }
}

/// In these, `levels` has the number of states in each level.
impl Run<'_> {
    pub fn announce_initial_states(&self, Count { generated, distinct }: Count) {
        self.send(Event::InitialStates { generated, distinct });
        if distinct == 0 {
            self.warn("There is no initial state within the constraints, so every property holds vacuously.");
        }
    }

    /// Whether the state graph is wanted, and still small enough.
    pub fn records_graph(&self, tally: &Tally) -> bool {
        self.options.graph_limit.is_some_and(|limit| tally.total.distinct <= limit)
    }

    pub fn progress(&self, tally: &Tally, levels: &[u64]) -> Progress {
        let Statistics { generated, distinct, queued, diameter, behaviors, .. } = tally.statistics(levels);
        Progress { generated, distinct, queued, depth: diameter, behaviors, elapsed: self.elapsed() }
    }

    pub fn summary(&self, verdict: Verdict, tally: &Tally, levels: &[u64]) -> Summary {
        Summary {
            progress: self.progress(tally, levels),
            levels: levels.to_vec(),
            coverage: tally.coverage(&self.program),
            outdegree: tally.outdegree(),
            ..Summary::of(verdict)
        }
    }
}
