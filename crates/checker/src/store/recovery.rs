//! Opening a checkpoint, and resuming from it.

use std::collections::BTreeSet;
use std::path::Path;

use super::budget::Budget;
use super::codec::{self, Decode};
use super::data_file::read_checked;
use super::error::{Result, StoreError};
use super::folder::RunFolder;
use super::layout::{RunFile, checkpoint_numbers};
use super::manifest::{Header, Manifest};
use super::storage::Storage;
use crate::event::RunName;

/// A checkpoint whose folder is locked and whose files have been verified.
///
/// Nothing in the folder changes before [`Recovery::resume`], so dropping this is a refusal.
#[derive(Debug)]
pub struct Recovery {
    folder: RunFolder,
    manifest: Manifest,
}

impl Recovery {
    /// Opens the newest checkpoint in a run's folder.
    pub fn open(folder: &Path) -> Result<Recovery> {
        let folder = RunFolder::open(folder)?;
        let number = newest(folder.path())?;
        Recovery::verify(folder, number)
    }

    /// The metadata of the newest checkpoint, without locking the folder or reading its data.
    pub fn peek<T: Decode<()>>(folder: &Path) -> Result<T> {
        metadata(folder, &Manifest::read(folder, newest(folder)?)?)
    }

    /// Opens one of [`Recovery::numbers`].
    pub fn open_numbered(folder: &Path, number: u64) -> Result<Recovery> {
        Recovery::verify(RunFolder::open(folder)?, number)
    }

    /// The numbers of the checkpoints in a run's folder, oldest first.
    pub fn numbers(folder: &Path) -> Result<Vec<u64>> {
        checkpoint_numbers(folder)
    }

    fn verify(folder: RunFolder, number: u64) -> Result<Recovery> {
        let manifest = Manifest::read(folder.path(), number)?;
        for (file, extent) in manifest.files() {
            read_checked(&file.path(folder.path()), extent, |_| {})?;
        }
        Ok(Recovery { folder, manifest })
    }

    pub fn name(&self) -> &RunName {
        &self.folder.name
    }

    pub fn header(&self) -> &Header {
        &self.manifest.header
    }

    /// The value that the checkpoint was committed with.
    pub fn metadata<T: Decode<()>>(&self) -> Result<T> {
        metadata(self.folder.path(), &self.manifest)
    }

    /// Removes all that the checkpoint does not need, other checkpoints included. Stores that are
    /// opened from the result hold what they had saved.
    pub fn resume(self, budget: Budget) -> Result<Storage> {
        let Recovery { folder, manifest } = self;
        let mut needed: BTreeSet<RunFile> = manifest.files().map(|(file, _)| file).collect();
        needed.insert(RunFile::Checkpoint(manifest.number));
        // A run that was killed may not have made the checkpoint's name durable.
        folder.sync()?;
        for file in RunFile::list(folder.path())?.iter().filter(|file| !needed.contains(file)) {
            file.remove(folder.path())?;
            if let RunFile::Checkpoint(_) = file {
                // It must be gone for good before its data is.
                folder.sync()?;
            }
        }
        Ok(Storage::resume(folder, manifest, budget))
    }
}

fn newest(folder: &Path) -> Result<u64> {
    checkpoint_numbers(folder)?.pop().ok_or_else(|| StoreError::NoCheckpoint { folder: folder.to_owned() })
}

fn metadata<T: Decode<()>>(folder: &Path, manifest: &Manifest) -> Result<T> {
    codec::decode(&manifest.metadata).map_err(|cause| {
        let path = RunFile::Checkpoint(manifest.number).path(folder);
        StoreError::damaged(&path, format!("its metadata is not that of this kind of search ({cause})"))
    })
}
