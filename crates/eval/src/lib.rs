//! Values, fingerprints, and the compiler from a model to something that runs.
//!
//! This crate is internal to tlacheck: its interface may change in any release.

mod datum;
mod error;
mod formula;
mod label;
mod segment;

pub use datum::{Bindings, Datum};
pub use error::{CallSite, Culprit, EvalError, EvalErrorKind};
pub use formula::{Formula, Temporal, TemporalProperty};
pub use label::ActionLabel;
pub use segment::Segment;
