//! Opening a checkpoint, and resuming from it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::budget::Budget;
use super::codec::{self, Decode};
use super::data_file::read_checked;
use super::error::{Result, StoreError};
use super::folder::{RunFolder, is_run, name_of};
use super::layout::{RunFile, checkpoint_numbers};
use super::manifest::{Header, Manifest};
use super::storage::Storage;
use super::trace_log::saved_partitions;
use crate::event::RunName;

/// What a checkpoint says of itself. Reading this neither locks the folder nor verifies its data.
#[derive(Debug)]
pub struct SavedCheckpoint {
    folder: PathBuf,
    manifest: Manifest,
}

impl SavedCheckpoint {
    /// The newest checkpoint in a run's folder.
    pub fn newest(folder: &Path) -> Result<SavedCheckpoint> {
        if !is_run(folder) {
            return Err(StoreError::NotARun { folder: folder.to_owned() });
        }
        let newest = checkpoint_numbers(folder)?.pop();
        SavedCheckpoint::numbered(folder, newest.ok_or(StoreError::NoCheckpoint { folder: folder.into() })?)
    }

    pub fn numbered(folder: &Path, number: u64) -> Result<SavedCheckpoint> {
        Ok(SavedCheckpoint { folder: folder.to_owned(), manifest: Manifest::read(folder, number)? })
    }

    pub fn name(&self) -> RunName {
        name_of(&self.folder)
    }

    pub fn format(&self) -> u32 {
        self.manifest.format
    }

    pub fn number(&self) -> u64 {
        self.manifest.number
    }

    pub fn header(&self) -> &Header {
        &self.manifest.header
    }

    /// Whether this folder has all the states that the header counts, so that no other is needed.
    pub fn has_all_states(&self) -> bool {
        let Manifest { header, queue, .. } = &self.manifest;
        let logged: u64 = saved_partitions(&self.manifest).map(|(_, states)| states).sum();
        (logged, queue.states) == (header.distinct, header.queued)
    }

    /// The value that the checkpoint was committed with.
    pub fn metadata<T: Decode<()>>(&self) -> Result<T> {
        codec::decode(&self.manifest.metadata).map_err(|cause| {
            let path = RunFile::Checkpoint(self.manifest.number).path(&self.folder);
            StoreError::damaged(&path, format!("its metadata is not that of this kind of search ({cause})"))
        })
    }

    /// Locks the folder and verifies its files.
    pub fn open(&self) -> Result<Recovery> {
        let folder = RunFolder::open(&self.folder)?;
        // Until it was locked, another process could replace the checkpoint.
        let manifest = Manifest::read(folder.path(), self.manifest.number)?;
        for (file, extent) in manifest.files() {
            read_checked(&file.path(folder.path()), extent, |_| {})?;
        }
        // A run that was killed may not have made the checkpoint's name durable. That must come
        // before any host removes an older one.
        folder.sync()?;
        Ok(Recovery { folder, manifest })
    }
}

/// A checkpoint whose folder is locked and whose files have been verified.
///
/// Nothing in the folder changes before [`Recovery::resume`], so dropping this is a refusal.
#[derive(Debug)]
pub struct Recovery {
    folder: RunFolder,
    manifest: Manifest,
}

impl Recovery {
    /// Removes all that the checkpoint does not need, other checkpoints included. Stores that are
    /// opened from the result hold what they had saved.
    pub fn resume(self, budget: Budget) -> Result<Storage> {
        let Recovery { folder, manifest } = self;
        let mut needed: BTreeSet<RunFile> = manifest.files().map(|(file, _)| file).collect();
        needed.insert(RunFile::Checkpoint(manifest.number));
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
