//! What a checkpoint says about the model and the counts.
//!
//! - A search keeps a [`Journal`], tells it each finding, and lets it [`Journal::conclude`].
//! - For a checkpoint, [`Journal::record`] gives the [`Record`] that its metadata starts with.
//! - To recover, call [`Record::resume`], which may refuse, before the folder is changed.

mod counts;
mod format;
mod meaning;
mod outline;
mod values;

use tlacheck_eval::Registers;
use tlacheck_syntax::Diagnostic;

pub(crate) use self::format::Record;
use self::format::{ModelOutline, RunHistory, SavedCounts, SavedViolation};
use crate::event::{Cutoff, Event, Failure, Finding, Problem, RunName, Verdict};
use crate::run::Run;
use crate::tally::Tally;

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// What a run must remember across checkpoints to give an honest verdict.
pub(crate) struct Journal(RunHistory);

/// Where a recovered search goes on from.
pub(crate) struct Resumed {
    pub(crate) journal: Journal,
    pub(crate) tally: Tally,
    pub(crate) levels: Vec<u64>,
    /// Those of each worker that the run had, if the model uses registers.
    pub(crate) registers: Vec<Registers>,
    /// The parts of the initial predicate may be numbered differently now. If they were not all
    /// enumerated, that must start again.
    pub(crate) renumbers_initial_parts: bool,
}

impl Journal {
    /// For a run that starts from nothing.
    pub(crate) fn new(run: &Run<'_>) -> Journal {
        let (has_graph, has_coverage) = (run.plan.is_some(), run.program.settings.coverage);
        Journal(RunHistory { has_graph, has_coverage, ..RunHistory::default() })
    }

    /// Whether the graph of states is to be kept and checked. If not, a stored one must not be opened.
    pub(crate) fn has_graph(&self) -> bool {
        self.0.has_graph
    }

    /// Whether every stored state is known to satisfy today's invariants and constraints.
    pub(crate) fn trusts_parents(&self) -> bool {
        self.0.gaps.is_empty() && self.0.violations.is_empty()
    }

    /// Remembers a violation that the run may continue past.
    pub(crate) fn note(&mut self, finding: &Finding) {
        let (name, is_of_step) = match &finding.problem {
            Problem::Invariant { name, .. } => (name, false),
            Problem::ActionProperty { name, .. } => (name, true),
            _ => return,
        };
        self.0.violation_count += 1;
        if self.0.violations.iter().all(|known| known.name != *name) {
            self.0.violations.push(SavedViolation::new(name, is_of_step, &finding.trace.states));
        }
    }

    pub(crate) fn record(
        &self,
        run: &Run<'_>,
        tally: &Tally,
        levels: &[u64],
        registers: &[Registers],
    ) -> Record {
        Record {
            release: RELEASE.to_owned(),
            seed: run.program.settings.seed,
            outline: ModelOutline::of(run),
            history: self.0.clone(),
            counts: SavedCounts::of(&run.program, tally),
            levels: levels.to_vec(),
            registers: registers.iter().map(|registers| values::pairs(registers)).collect(),
        }
    }

    /// Says what a recovered run must know of its past. Returns the findings to report again.
    pub(crate) fn recall(&self, run: &Run<'_>) -> Vec<Finding> {
        self.warn_of_gaps(run);
        if run.reduction.lacks_frames {
            run.warn(
                "The checkpoint's graph does not say which symmetric value is which after a step. So this run can \
                 find a violation of a temporal property, but only a run without -recover can rule one out.",
            );
        }
        if run.program.settings.coverage && !self.0.has_coverage {
            run.warn("Coverage was off before the checkpoint, so its details count only what follows.");
        }
        if run.options.graph_limit.is_some() {
            run.warn("The state graph is written only from the checkpoint on.");
        }
        if !self.0.violations.is_empty() {
            run.warn(format!(
                "Violations reported before the checkpoint: {}. The first of each predicate follows again.",
                self.0.violation_count
            ));
        }
        self.0.violations.iter().map(|violation| violation.finding(run)).collect()
    }

    /// The verdict of the whole run, given that of its last part. Repeats what it does not cover.
    pub(crate) fn conclude(&self, run: &Run<'_>, verdict: Verdict) -> Verdict {
        self.warn_of_gaps(run);
        match verdict {
            Verdict::Passed if !self.0.violations.is_empty() => Verdict::Found,
            Verdict::Passed if !self.0.gaps.is_empty() => Verdict::Incomplete(Cutoff::Edited),
            Verdict::Passed if run.reduction.lacks_frames => Verdict::Incomplete(Cutoff::MergedLoops),
            verdict => verdict,
        }
    }

    fn warn_of_gaps(&self, run: &Run<'_>) {
        if !self.0.gaps.is_empty() {
            let gaps = self.0.gaps.join("\n- ");
            let warning = Diagnostic::warning(format!("The model was edited during this run.\n- {gaps}"));
            run.send(Event::Warning(
                warning.help("Only a run without -recover can prove the model correct."),
            ));
        }
    }
}

impl Record {
    pub(crate) fn seed(&self) -> u64 {
        self.seed
    }

    /// In the order of a segment's rows.
    pub(crate) fn variables(&self) -> &[String] {
        &self.outline.variables
    }

    /// Fits the record to the model of `run`, or refuses the checkpoint `name`.
    pub(crate) fn resume(self, run: &Run<'_>, name: &RunName) -> Result<Resumed, Failure> {
        let outline = ModelOutline::of(run);
        if let Some(obstacle) = outline.obstacle(&self.outline) {
            return Err(Failure::System(format!("cannot recover the run {}: {obstacle}", name.id)));
        }
        let (edits, mut history) = (outline.edits(&self.outline, self.counts.distinct), self.history);
        history.gaps.extend(edits.gaps);
        history.has_coverage &= run.program.settings.coverage;
        history.has_graph &= !edits.void_graph;
        let unchecked = "Temporal properties are not checked at all, as they need the graph of states \
                         of this very model from its start.";
        if run.plan.is_some() && !history.has_graph && history.gaps.iter().all(|gap| gap != unchecked) {
            history.gaps.push(unchecked.to_owned());
        }
        let is_void = |violation: &mut SavedViolation| {
            edits.alter_states || !outline.still_checks(&self.outline, &violation.name)
        };
        for SavedViolation { name, is_of_step, .. } in history.violations.extract_if(.., is_void) {
            let kind = if is_of_step { "action property" } else { "invariant" };
            history.gaps.push(format!("The {kind} {name} was violated before the edit, and may still be."));
        }
        Ok(Resumed {
            journal: Journal(history),
            tally: self.counts.tally(&run.program),
            levels: self.levels,
            registers: self.registers.iter().map(|registers| values::pairs(registers)).collect(),
            renumbers_initial_parts: edits.alter_states || self.release != RELEASE,
        })
    }
}
