//! The exhaustive search, which gives the answer of one thread however many take part.
//!
//! ```text
//! frontier -> expand -> route by shard -> deduplicate -> check -> log -> frontier
//! ```
//!
//! [`Stages`] has the steps, as functions over batches. [`SearchState`] adds up their reports in
//! the order of the jobs, and [`lead`] does what needs the search to stand still. A [`Driver`] only
//! moves batches between the stages: `local` on the threads of one host, `iterative_deepening` on one
//! thread, and the cluster crate on several hosts. `specs/LevelSearch.tla` specifies the order.

mod checkpoint;
mod furthest;
mod growth;
mod in_order;
mod iterative_deepening;
mod job;
mod job_size;
mod lasso;
mod leader;
mod local;
mod route;
mod stages;
mod state;
mod stores;

pub use self::checkpoint::{RecoveredSettings, Resumption, ShareLabel, Shares};
pub use self::in_order::InOrder;
pub(crate) use self::iterative_deepening::iterative_deepening;
pub use self::job::{BatchId, Job, JobContext, Work};
pub use self::job_size::{JobSizer, JobTargets};
pub use self::leader::{Driver, Start, lead};
pub use self::local::search_locally;
pub use self::route::{Answer, KnownStates, Routed};
pub use self::stages::{BatchReport, PendingBatch, Stages};
pub use self::state::SearchState;
pub use self::stores::Stores;
