//! What grows with the state space: in memory within a budget, on disk past it.
//!
//! The stores know nothing of TLA+. Each is opened from the run's [`Storage`], and starts empty in
//! a new run or with what it had saved in a recovered one.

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
mod scratch;
mod storage;

pub use bytemuck::{Pod, Zeroable};

pub use self::budget::Budget;
pub use self::checkpoint::Checkpoint;
pub use self::column::Column;
pub use self::error::{Result, StoreError};
pub use self::manifest::{FORMAT, Header};
pub use self::scratch::Scratch;
pub use self::storage::Storage;
