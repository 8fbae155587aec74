//! A chunk of the queue in a file of its own. See `docs/checkpoint-format.md`.

use std::collections::VecDeque;
use std::path::PathBuf;

use tlacheck_eval::Segment;

use super::QueueEntry;
use crate::store::data_file::{DataFile, read_checked};
use crate::store::error::{At, Result, StoreError};
use crate::store::layout::RunFile;
use crate::store::manifest::{Extent, SavedChunk};
use crate::store::storage::Storage;

/// A segment's numbers of states, of words and of compressed bytes.
type Sizes = [u32; 3];

/// The id and the level of its first state. They follow the sizes, except in format 1.
type Numbers = [u64; 2];

#[derive(Clone)]
pub(super) struct ChunkFile {
    path: PathBuf,
    saved: SavedChunk,
    /// A checkpoint names it, and so decides when it is removed.
    in_checkpoint: bool,
    has_numbers: bool,
}

impl ChunkFile {
    /// A file that is yet to be written.
    pub(super) fn new(storage: &Storage, number: u64) -> Result<ChunkFile> {
        let saved = SavedChunk { number, extent: Extent::default() };
        Ok(ChunkFile { in_checkpoint: false, has_numbers: true, ..ChunkFile::recovered(storage, saved)? })
    }

    pub(super) fn recovered(storage: &Storage, saved: SavedChunk) -> Result<ChunkFile> {
        let path = RunFile::Queue(saved.number).path(storage.folder()?.path());
        Ok(ChunkFile { path, saved, in_checkpoint: true, has_numbers: storage.recovered().format > 1 })
    }

    pub(super) fn write(mut self, entries: &VecDeque<QueueEntry>) -> Result<ChunkFile> {
        const BUFFER_BYTES: usize = 64 << 10;
        let mut file = DataFile::open(self.path.clone(), Extent::default())?;
        let mut buffer = Vec::new();
        for QueueEntry { first_id, level, segment } in entries {
            let packed = lz4_flex::block::compress(bytemuck::cast_slice(&segment.words));
            let size = |size: usize| u32::try_from(size).map_err(std::io::Error::other).writing(&self.path);
            let sizes: Sizes = [segment.states, size(segment.words.len())?, size(packed.len())?];
            buffer.extend_from_slice(bytemuck::bytes_of(&sizes));
            buffer.extend_from_slice(bytemuck::bytes_of::<Numbers>(&[*first_id, *level]));
            buffer.extend_from_slice(&packed);
            if buffer.len() >= BUFFER_BYTES {
                file.append(&buffer)?;
                buffer.clear();
            }
        }
        file.append(&buffer)?;
        self.saved.extent = file.extent();
        Ok(self)
    }

    pub(super) fn read(&self) -> Result<VecDeque<QueueEntry>> {
        let mut bytes = Vec::with_capacity(self.saved.extent.bytes as usize);
        read_checked(&self.path, self.saved.extent, |piece| bytes.extend_from_slice(piece))?;
        let mut rest = bytes.as_slice();
        let mut entries = VecDeque::new();
        while !rest.is_empty() {
            let malformed = || StoreError::damaged(&self.path, "a segment is malformed");
            entries.push_back(take_entry(&mut rest, self.has_numbers).ok_or_else(malformed)?);
        }
        Ok(entries)
    }

    /// Makes the file durable, and hands it to the checkpoints.
    pub(super) fn save(&mut self) -> Result<SavedChunk> {
        if !self.in_checkpoint {
            DataFile::open(self.path.clone(), self.saved.extent)?.sync()?;
            self.in_checkpoint = true;
        }
        Ok(self.saved)
    }

    /// All its segments have left the queue.
    pub(super) fn release(self) {
        if !self.in_checkpoint {
            // If it stays, it goes with the folder.
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

fn take_entry(bytes: &mut &[u8], has_numbers: bool) -> Option<QueueEntry> {
    let [states, words, packed]: Sizes = bytemuck::pod_read_unaligned(bytes.split_off(..size_of::<Sizes>())?);
    let [first_id, level]: Numbers = match has_numbers {
        true => bytemuck::pod_read_unaligned(bytes.split_off(..size_of::<Numbers>())?),
        false => [0, 0],
    };
    let packed = bytes.split_off(..packed as usize)?;
    let mut words = vec![0u32; words as usize];
    let size = lz4_flex::block::decompress_into(packed, bytemuck::cast_slice_mut(&mut words)).ok()?;
    (size == size_of_val(words.as_slice())).then_some(QueueEntry {
        first_id,
        level,
        segment: Segment { states, words },
    })
}
