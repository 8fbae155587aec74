//! A model checker for TLA+ that takes TLC's models.
//!
//! Load a [`Model`], choose [`Options`], and check it to get an [`Outcome`]. To hear [`Event`]s on
//! the way, or to [`Cancel`] the run, use [`Model::check_with`]. Nothing is printed, and several
//! checks can run in one process. [`Model::conform`] checks a program's logs against a model, and
//! [`Model::tests`] makes tests for the program.
//!
//! ```
//! use tlacheck::{Model, Options, Verdict};
//!
//! let module = r"
//! ---- MODULE Counter ----
//! EXTENDS Naturals
//! VARIABLE n
//! Init == n = 0
//! Next == n' = (n + 2) % 5
//! NotOne == n # 1
//! ====";
//! let model = Model::builder("Counter.tla")
//!     .file("Counter.tla", module)
//!     .file("Counter.cfg", "INIT Init NEXT Next INVARIANT NotOne")
//!     .load()?;
//! let outcome = model.check(&Options::new().workers(1));
//!
//! assert_eq!(outcome.verdict(), Verdict::Found);
//! let finding = outcome.finding().expect("the invariant is false");
//! assert_eq!(finding.headline(), "Invariant NotOne is violated.");
//! let values: Vec<_> = finding.trace().iter().filter_map(|state| state.get("n")?.as_integer()).collect();
//! assert_eq!(values, [0, 2, 4, 1]);
//! # Ok::<(), tlacheck::LoadError>(())
//! ```

#![warn(missing_docs)]

mod change;
mod command;
mod event;
mod finding;
mod load;
mod logs;
mod model;
mod options;
mod outcome;
mod reason;
mod session;
mod suite;
mod value;

pub use change::{Change, Growth};
#[doc(hidden)]
pub use command::run_command;
pub use event::{Cancel, Counts, Event};
pub use finding::{Finding, FindingKind, State, Step};
pub use load::LoadError;
pub use logs::{Conformance, Log, LogOptions, LogOutcome, LogVerdict};
pub use model::{Model, ModelBuilder};
pub use options::Options;
pub use outcome::{Outcome, Verdict};
pub use reason::{Conjunct, Expression, FailedInstance, Fairness, NearMiss, Reading, Reason};
pub use session::RunError;
pub use suite::{Cover, Test, TestOptions, TestStep, TestSummary};
pub use value::Value;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/conformance.md")]
struct ConformanceManual;
