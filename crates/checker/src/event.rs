//! What a run tells its caller. The checker prints nothing itself.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tlacheck_eval::{ActionLabel, Bindings, Culprit, EvalError, Quantity, StepDetail};
use tlacheck_syntax::{Diagnostic, Span};

pub use crate::reason::{Fact, FailedInstance, FairnessInLoop, LassoReason, Reason};
use crate::rejection::Rejection;
use crate::store::codec::{Decode, Encode};

/// Events reach the caller one at a time, in order, on the thread that started the run.
#[derive(Clone, Debug)]
pub enum Event {
    Started {
        workers: usize,
        seed: u64,
        memory: u64,
    },
    Warning(Diagnostic),
    /// A likely mistake in the spec. It shows as a warning, but no setting makes an error of it.
    Advice(Diagnostic),
    /// Text for the user about how the run goes, such as the reductions that it uses.
    Note(String),
    /// A line from `Print` or `PrintT`.
    Printed(String),
    /// Temporal properties will be checked, as this many separate searches.
    TemporalBranches(usize),
    ComputingInitialStates,
    InitialStates {
        generated: u64,
        distinct: u64,
    },
    /// Sent several times a second during a long run. The receiver decides how often to show it.
    Progress(Progress),
    CheckingTemporal {
        complete: bool,
        branches: usize,
        states: u64,
    },
    CheckedTemporal {
        elapsed: Duration,
    },
    CheckpointStarted(RunName),
    CheckpointWritten(RunName),
    Recovering(RunName),
    Recovered(Progress),
    /// More than one is sent only when the run continues past violations.
    Found(Box<Finding>),
    /// These seem to have no bound. Sent when one is first noticed, and when the search is stopped.
    Growth(Vec<GrowingPart>),
    /// The search of a trace specification has failed, and no behavior gets past this entry of its log.
    LogRejected(Box<Rejection>),
    /// Sent periodically if coverage is on. The last counts are in [`Summary::coverage`].
    Coverage(Box<Coverage>),
    /// More of the state graph, if it was asked for. A state comes before any step from it.
    Graph(GraphPart),
    /// Always the last event.
    Finished(Box<Summary>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RunName {
    pub id: String,
    pub folder: PathBuf,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub generated: u64,
    /// Zero in a simulation.
    pub distinct: u64,
    pub queued: u64,
    /// The number of levels, or the length of the longest simulated behavior.
    pub depth: u64,
    /// The behaviors simulated so far.
    pub behaviors: u64,
    pub elapsed: Duration,
}

/// Something wrong with the model, and the behavior that shows it.
#[derive(Clone, Debug)]
pub struct Finding {
    pub problem: Problem,
    /// Empty if no state is involved.
    pub trace: Trace,
    /// See [`Finding::step`].
    pub steps: Vec<Option<StepDetail>>,
    pub reason: Option<Reason>,
}

impl Finding {
    /// The run adds the rest when it sends the finding.
    pub fn new(problem: Problem, trace: Trace) -> Finding {
        Finding { problem, trace, steps: Vec::new(), reason: None }
    }

    /// How [`Trace::step`] was taken, if that is known.
    pub fn step(&self, index: usize) -> Option<&StepDetail> {
        self.steps.get(index)?.as_ref()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrowingPart {
    pub quantity: Quantity,
    /// Three levels, each with the furthest value from zero that was seen up to there.
    pub peaks: [(u64, i64); 3],
}

/// Each `culprit` is the conjunct that is false.
#[derive(Clone, Debug, Encode, Decode)]
pub enum Problem {
    Assumption {
        name: String,
        span: Span,
        culprit: Option<Culprit>,
    },
    Deadlock,
    /// An `INVARIANT`, or a property's conjunct of the form `[]P`.
    Invariant {
        name: String,
        culprit: Option<Culprit>,
    },
    /// A property's conjunct that is a predicate on the initial state.
    InitialProperty {
        name: String,
        culprit: Option<Culprit>,
    },
    /// A property's conjunct of the form `[][A]_v`.
    ActionProperty {
        name: String,
        culprit: Option<Culprit>,
    },
    /// The trace is a lasso that violates each of these.
    Temporal {
        names: Vec<String>,
    },
    Postcondition {
        name: String,
        span: Span,
        culprit: Option<Culprit>,
    },
    /// No state or step satisfies a `_POSSIBLE` predicate.
    NeverPossible {
        name: String,
        span: Span,
    },
    Evaluation {
        during: Phase,
        error: EvalError,
    },
}

/// What was being evaluated. The strings are names from the configuration.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Phase {
    Assumption,
    Init,
    Next,
    Constraint(String),
    Invariant(String),
    ActionProperty(String),
    Temporal,
    Postcondition(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    pub states: Vec<TraceState>,
    pub ending: Ending,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceState {
    /// The action that led here; none for an initial state.
    pub action: Option<ActionLabel>,
    pub variables: Bindings,
    /// What to show instead of the variables: the fields of the `ALIAS`, or the `VIEW` if asked for.
    pub alias: Option<Bindings>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub enum Ending {
    #[default]
    Finite,
    Stuttering,
    /// The last state has the same `VIEW` as `states[index]`. The steps between them can repeat
    /// for ever, though through ever new states.
    SameView {
        index: usize,
    },
    /// The last state steps back to `states[index]`.
    BackTo {
        index: usize,
        action: ActionLabel,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    pub init: Vec<ActionCoverage>,
    /// One entry for each place in the text, summed over its arguments.
    pub actions: Vec<ActionCoverage>,
    /// The rest is empty unless coverage is on.
    pub variables: Vec<VariableCoverage>,
    pub invariants: Vec<PredicateCoverage>,
    pub constraints: Vec<PredicateCoverage>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActionCoverage {
    /// Without arguments.
    pub label: ActionLabel,
    pub distinct: u64,
    pub generated: u64,
    /// Its conjuncts and branches in the order of the text. Empty unless coverage is on.
    pub parts: Vec<PartCoverage>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartCoverage {
    pub span: Span,
    /// How many other parts enclose it.
    pub nesting: usize,
    pub reached: u64,
    /// How often evaluation went on past it.
    pub passed: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariableCoverage {
    pub name: String,
    pub span: Span,
    /// An estimate once there are many.
    pub distinct_values: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PredicateCoverage {
    pub name: String,
    pub declaration: Span,
    pub checked: u64,
    pub held: u64,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub struct GraphPart {
    pub states: Vec<GraphState>,
    pub steps: Vec<GraphStep>,
}

#[derive(Clone, Debug, Encode, Decode)]
pub struct GraphState {
    pub fingerprint: u64,
    pub initial: bool,
    /// It is outside a constraint, so it is no state of the model. It may be sent more than once.
    pub excluded: bool,
    pub variables: Bindings,
}

#[derive(Clone, Debug, Encode, Decode)]
pub struct GraphStep {
    pub from: u64,
    pub to: u64,
    pub action: Arc<ActionLabel>,
    /// A constraint rules the step out.
    pub excluded: bool,
}

#[derive(Clone, Debug)]
pub struct Summary {
    pub verdict: Verdict,
    pub progress: Progress,
    /// The number of distinct states in each level.
    pub levels: Vec<u64>,
    pub coverage: Coverage,
    pub outdegree: Option<Outdegree>,
    /// The smallest distance between two fingerprints, if it was measured.
    pub closest_fingerprints: Option<u64>,
    /// How many times more often fingerprints collide than uniform ones would.
    pub collision_factor: f64,
    pub simulation: Option<SimulationSummary>,
    /// The run has left a checkpoint from which it can go on.
    pub resumable: Option<RunName>,
}

impl Summary {
    /// The summary of a run that has counted nothing.
    pub fn of(verdict: Verdict) -> Summary {
        Summary {
            verdict,
            progress: Progress::default(),
            levels: Vec::new(),
            coverage: Coverage::default(),
            outdegree: None,
            closest_fingerprints: None,
            collision_factor: 1.0,
            simulation: None,
            resumable: None,
        }
    }

    pub fn failed(failure: Failure) -> Summary {
        Summary::of(Verdict::Failed(failure))
    }
}

/// The numbers of new states that states led to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outdegree {
    pub mean: u64,
    pub minimum: u64,
    pub maximum: u64,
    pub percentile_95: u64,
}

#[derive(Clone, Debug, Default)]
pub struct SimulationSummary {
    pub mean_length: f64,
    pub length_variance: f64,
    /// The actions, and how often `pairs[a][b]` had `b` right after `a`. Empty unless asked for.
    pub actions: Vec<ActionLabel>,
    pub pairs: Vec<Vec<u64>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every reachable state was checked, and nothing is wrong.
    Passed,
    /// At least one [`Event::Found`] was sent.
    Found,
    /// Nothing was found, but not every state was checked.
    Incomplete(Cutoff),
    /// The run could not start or go on.
    Failed(Failure),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Cutoff {
    /// A simulation has made the behaviors that were asked for.
    Simulated,
    /// A depth-first search has reached its depth limit.
    DepthLimit,
    /// The spec asked for it, with `TLCSet("exit", TRUE)` or `_PERIODIC`.
    SpecRequest,
    /// The run went on from a checkpoint of another version of the model. Warnings say what it missed.
    Edited,
    /// The run has lasted as long as it may.
    TimeLimit,
    Cancelled,
    /// The run went on from a checkpoint whose graph cannot prove a temporal property under its symmetry.
    MergedLoops,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The configuration asks for something that cannot be checked.
    Model(Diagnostic),
    /// A disk, a checkpoint or the network failed.
    System(String),
}

impl Failure {
    pub fn message(&self) -> &str {
        match self {
            Failure::Model(diagnostic) => &diagnostic.message,
            Failure::System(message) => message,
        }
    }

    /// A fault of tlacheck itself.
    pub fn internal(what: &str) -> Failure {
        Failure::System(format!("internal error: {what}"))
    }
}
