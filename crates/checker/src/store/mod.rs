//! What grows with the state space: in memory within a budget, on disk past it.
//!
//! The stores know nothing of TLA+. Each is opened from the run's [`Storage`], and starts empty in
//! a new run or with what it had saved in a recovered one.
//!
//! - To write a checkpoint, begin a [`Checkpoint`], `save` each store into it, and commit it.
//! - To recover, [`find_run`], read its [`SavedCheckpoint`], open that, and resume. Then open the
//!   stores, and fill the seen set from the [`TraceLog`].
//! - When the run has finished, drop the stores and call [`Storage::discard`].
//!
//! After an error from any store the run must end. Its last checkpoint still recovers.

mod budget;
mod checkpoint;
pub mod codec;
mod column;
mod data_file;
mod error;
mod folder;
mod layout;
mod manifest;
mod mapping;
mod queue;
mod recovery;
mod runs;
mod scratch;
mod seen;
mod storage;
#[cfg(test)]
mod tests;
mod trace_log;

pub(crate) use bytemuck::Pod;

pub use self::budget::Budget;
pub use self::checkpoint::Checkpoint;
pub use self::column::Column;
pub use self::error::{Result, StoreError};
pub use self::manifest::{FORMAT, Header};
pub use self::queue::{Queue, QueueEntry};
pub use self::recovery::{Recovery, SavedCheckpoint};
pub use self::runs::{Cleanup, ListedRun, clean_up, find_run, list_runs, run_folders};
pub use self::scratch::Scratch;
pub use self::seen::{SeenSet, Shard, ones, shard_of};
pub use self::storage::Storage;
pub use self::trace_log::{LogEntry, NO_PARENT, TraceLog};
