//! Values, fingerprints, and the compiler from a model to something that runs.
//!
//! This crate is internal to tlacheck: its interface may change in any release.
//!
//! [`compile`] lowers a model to a [`Program`], which is plain data that threads share. Each
//! worker then makes a [`Machine`], which turns the program into closures and owns the values.

pub mod binary;
mod datum;
mod difference;
mod error;
mod evidence;
mod formula;
mod introspection;
mod ir;
mod label;
mod log_cursor;
mod lower;
mod machine;
mod named_action;
mod plan;
mod program;
mod reduction;
mod supplied;
mod value;

pub use datum::{Bindings, Datum, is_field_name};
pub use difference::{Change, ChangeKind, Member, Path, differences};
pub use error::{CallSite, Culprit, EvalError, EvalErrorKind};
pub use evidence::{Evidence, Extent, ForbiddenStep, NearMiss, NearMisses, Outcome, Reading, StepDetail};
pub use formula::{Formula, Temporal, TemporalProperty};
pub use label::ActionLabel;
pub use log_cursor::LogCursor;
pub use lower::{DebuggingSettings, ExplainingProgram, compile};
pub use machine::{
    BehaviorPoint, Changes, FailedPredicate, Host, Lanes, Machine, Registers, Simulated, Statistics,
    Successors,
};
pub use machine::{BoundValue, Construct, Environment, Inspector, Probe, ProbeEvent, Yield};
pub use machine::{Explainer, Peaks, Quantity, StateAt, WrittenFormula};
pub use machine::{LocatedEntry, NamedSteps, StepQuery};
pub use named_action::{ActionArgument, ActionCall, NamedAction, Naming};
pub use program::{Action, ActionPart, ActionPlace, Check, Predicate, Program, Settings, Variable};
pub use reduction::{
    Analysis, AsymmetricFormula, Declined, Obstacle, PredicateMap, PredicateSymmetry, Reductions, Suspect,
    SymmetryReview,
};
pub use supplied::{LoadedTrace, Recorded, Supplied};
pub use value::{LoggedFlaw, Permutation, Segment, Value};
