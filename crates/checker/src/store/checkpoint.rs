//! Writing a checkpoint.

use std::collections::BTreeSet;
use std::io;
use std::time::SystemTime;

use super::codec::{self, Encode};
use super::data_file::DataFile;
use super::error::{At, Result};
use super::layout::RunFile;
use super::manifest::{Extent, FORMAT, Header, Manifest};
use super::storage::Storage;

/// A checkpoint in the making: let each store `save` itself into it, then commit it.
///
/// Until then, and after any failure, the last checkpoint still recovers.
pub struct Checkpoint {
    storage: Storage,
    pub(super) manifest: Manifest,
}

impl Checkpoint {
    pub fn begin(storage: &Storage) -> Checkpoint {
        Checkpoint { storage: storage.clone(), manifest: Manifest::default() }
    }

    /// Adds this checkpoint beside the older ones, whose numbers must be smaller.
    ///
    /// Hosts that share a search each do this, and call [`Checkpoint::drop_older`] once all have.
    pub fn commit(self, number: u64, header: Header, metadata: &impl Encode) -> Result<()> {
        let Checkpoint { storage, mut manifest } = self;
        storage.check()?;
        let folder = storage.folder()?;
        let mut checkpoints = storage.checkpoints();
        let (draft, path) =
            (RunFile::Draft.path(folder.path()), RunFile::Checkpoint(number).path(folder.path()));
        (manifest.format, manifest.number) = (FORMAT, number);
        manifest.unix_milliseconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64;
        manifest.header = header;
        manifest.metadata = codec::encode(metadata).map_err(io::Error::other).writing(&draft)?;

        let mut file = DataFile::open(draft.clone(), Extent::default())?;
        file.append(&manifest.to_bytes().map_err(io::Error::other).writing(&draft)?)?;
        file.sync()?;
        drop(file);
        // The names of the data files must be on disk before the name of the checkpoint is.
        folder.sync()?;
        std::fs::rename(&draft, &path).writing(&path)?;
        checkpoints.push(manifest);
        folder.sync()
    }

    /// Removes every checkpoint but the newest, and the queue files that only they needed.
    pub fn drop_older(storage: &Storage) -> Result<()> {
        let mut checkpoints = storage.checkpoints();
        while let [oldest, next, ..] = checkpoints.as_slice() {
            let folder = storage.folder()?;
            RunFile::Checkpoint(oldest.number).remove(folder.path())?;
            let needed: BTreeSet<u64> = next.queue.chunks.iter().map(|chunk| chunk.number).collect();
            let oldest = checkpoints.remove(0);
            for chunk in oldest.queue.chunks.iter().filter(|chunk| !needed.contains(&chunk.number)) {
                RunFile::Queue(chunk.number).remove(folder.path())?;
            }
        }
        Ok(())
    }
}
