//! Why a store could not do what was asked.

use std::io;
use std::path::{Path, PathBuf};

pub type Result<T> = std::result::Result<T, StoreError>;

/// Each message is complete: it names the place and the cause.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("the system refused {bytes} bytes of memory; try a smaller --memory")]
    OutOfMemory { bytes: usize },
    #[error("cannot start a thread: {0}")]
    Thread(io::Error),
    #[error("there is no address space left to map a file in {}; raise `ulimit -v`", path.display())]
    AddressSpace { path: PathBuf },
    /// A store has failed before, perhaps on another thread. This is what it said.
    #[error("{first_cause}")]
    AfterFailure { first_cause: String },
    #[error("{} is damaged: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error(
        "{} has checkpoint format {found}, which is newer than format {supported} of this release",
        path.display()
    )]
    NewerFormat { path: PathBuf, found: u32, supported: u32 },
    #[error("the run in {} is in use by another process", folder.display())]
    InUse { folder: PathBuf },
    #[error("there is no run `{run}` to recover in {}", runs_folder.display())]
    NoSuchRun { run: String, runs_folder: PathBuf },
    #[error("{} is not the folder of a tlacheck run", folder.display())]
    NotARun { folder: PathBuf },
    #[error("the run in {} has no checkpoint", folder.display())]
    NoCheckpoint { folder: PathBuf },
}

impl StoreError {
    pub(super) fn damaged(path: &Path, cause: impl ToString) -> Self {
        StoreError::Damaged { path: path.to_owned(), cause: cause.to_string() }
    }
}

/// Adds the place to an error of the operating system.
pub(super) trait At<T> {
    fn writing(self, path: &Path) -> Result<T>;
    fn reading(self, path: &Path) -> Result<T>;
}

impl<T> At<T> for io::Result<T> {
    fn writing(self, path: &Path) -> Result<T> {
        self.map_err(|cause| StoreError::Write { path: path.to_owned(), cause })
    }

    fn reading(self, path: &Path) -> Result<T> {
        self.map_err(|cause| StoreError::Read { path: path.to_owned(), cause })
    }
}

impl From<StoreError> for crate::event::Failure {
    fn from(error: StoreError) -> Self {
        Self::System(error.to_string())
    }
}
