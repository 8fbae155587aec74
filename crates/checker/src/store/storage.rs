//! What the stores of one run share: its budget, its folder and its checkpoints.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use parking_lot::{Mutex, MutexGuard};

use super::budget::{Budget, Lease, Pool};
use super::error::{At, Result, StoreError};
use super::folder::RunFolder;
use super::manifest::Manifest;
use crate::event::RunName;

/// A handle that is cheap to clone. Every store is made from one.
///
/// The run's folder is made when something first goes to disk. When the last handle and store are
/// dropped it is removed, unless it holds a checkpoint and [`Storage::discard`] was not called.
#[derive(Clone)]
pub struct Storage(Arc<StorageState>);

struct StorageState {
    runs_folder: PathBuf,
    budget: Budget,
    pool: Pool,
    folder: OnceLock<RunFolder>,
    /// Held while the folder is made.
    making: Mutex<()>,
    /// What the stores start with. It is empty in a new run.
    recovered: Manifest,
    /// The checkpoints in the folder, oldest first.
    checkpoints: Mutex<Vec<Manifest>>,
    /// Why a store has failed. It may have lost data, so no checkpoint may replace the last good one.
    first_failure: OnceLock<String>,
}

impl Storage {
    /// For a new run. Touches no disk.
    pub fn new(runs_folder: &Path, budget: Budget) -> Storage {
        Storage(Arc::new(StorageState::new(runs_folder, budget)))
    }

    pub(super) fn resume(folder: RunFolder, manifest: Manifest, budget: Budget) -> Storage {
        let mut shared = StorageState::new(folder.path(), budget);
        shared.folder = OnceLock::from(folder);
        shared.checkpoints = Mutex::new(vec![manifest.clone()]);
        shared.recovered = manifest;
        Storage(Arc::new(shared))
    }

    pub fn budget(&self) -> Budget {
        self.0.budget
    }

    /// The run's id and folder. Makes the folder if there is none yet.
    pub fn name(&self) -> Result<RunName> {
        Ok(self.folder()?.name.clone())
    }

    /// The run's name, if it has a checkpoint.
    pub fn resumable(&self) -> Option<RunName> {
        self.0.folder.get().filter(|_| !self.checkpoints().is_empty()).map(|folder| folder.name.clone())
    }

    /// Removes the folder of a finished run, checkpoints included. Stores must not be written after.
    pub fn discard(&self) {
        self.checkpoints().clear();
        if let Some(folder) = self.0.folder.get() {
            // Where mapped files cannot be removed, dropping the last handle tries again.
            let _ = folder.remove();
        }
    }

    pub(super) fn folder(&self) -> Result<&RunFolder> {
        let _making = self.0.making.lock();
        if let Some(folder) = self.0.folder.get() {
            return Ok(folder);
        }
        let folder = RunFolder::create(&self.0.runs_folder)?;
        Ok(self.0.folder.get_or_init(|| folder))
    }

    /// A file that vanishes when it is closed, even by a kill, and the folder that it is in.
    pub(super) fn nameless_file(&self) -> Result<(File, &Path)> {
        let folder = self.folder()?.path();
        Ok((tempfile::tempfile_in(folder).writing(folder)?, folder))
    }

    /// Remembers a failure.
    pub(super) fn watch<T>(&self, result: Result<T>) -> Result<T> {
        result.inspect_err(|error| drop(self.0.first_failure.set(error.to_string())))
    }

    #[inline]
    pub(super) fn has_failed(&self) -> bool {
        self.0.first_failure.get().is_some()
    }

    pub(super) fn check(&self) -> Result<()> {
        match self.0.first_failure.get() {
            Some(cause) => Err(StoreError::AfterFailure { first_cause: cause.clone() }),
            None => Ok(()),
        }
    }

    pub(super) fn lease(&self) -> Lease {
        self.0.pool.lease()
    }

    pub(super) fn recovered(&self) -> &Manifest {
        &self.0.recovered
    }

    pub(super) fn checkpoints(&self) -> MutexGuard<'_, Vec<Manifest>> {
        self.0.checkpoints.lock()
    }
}

impl StorageState {
    fn new(runs_folder: &Path, budget: Budget) -> StorageState {
        StorageState {
            runs_folder: runs_folder.to_owned(),
            budget,
            pool: Pool::new(budget.columns),
            folder: OnceLock::new(),
            making: Mutex::new(()),
            recovered: Manifest::default(),
            checkpoints: Mutex::default(),
            first_failure: OnceLock::new(),
        }
    }
}

impl Drop for StorageState {
    fn drop(&mut self) {
        if let Some(folder) = self.folder.get().filter(|_| self.checkpoints.get_mut().is_empty()) {
            // What is left behind holds no result, and `-cleanup` removes it.
            let _ = folder.remove();
        }
    }
}
