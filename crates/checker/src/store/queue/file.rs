//! A stretch of the queue in a file of its own. See `docs/checkpoint-format.md`.

use std::collections::VecDeque;
use std::path::PathBuf;

use tlacheck_eval::Segment;

use crate::store::data_file::{DataFile, read_checked};
use crate::store::error::{At, Result, StoreError};
use crate::store::layout::RunFile;
use crate::store::manifest::{Extent, SavedChunk};
use crate::store::storage::Storage;

/// A segment's numbers of states, of words and of compressed bytes.
type RecordHeader = [u32; 3];

#[derive(Clone)]
pub(super) struct ChunkFile {
    path: PathBuf,
    saved: SavedChunk,
    /// A checkpoint names it, and so decides when it is removed.
    in_checkpoint: bool,
}

impl ChunkFile {
    /// A file that is yet to be written.
    pub(super) fn new(storage: &Storage, number: u64) -> Result<ChunkFile> {
        let saved = SavedChunk { number, extent: Extent::default() };
        Ok(ChunkFile { in_checkpoint: false, ..ChunkFile::recovered(storage, saved)? })
    }

    pub(super) fn recovered(storage: &Storage, saved: SavedChunk) -> Result<ChunkFile> {
        let path = RunFile::Queue(saved.number).path(storage.folder()?.path());
        Ok(ChunkFile { path, saved, in_checkpoint: true })
    }

    pub(super) fn write(mut self, segments: &VecDeque<Segment>) -> Result<ChunkFile> {
        const BUFFER_BYTES: usize = 64 << 10;
        let mut file = DataFile::open(self.path.clone(), Extent::default())?;
        let mut buffer = Vec::new();
        for segment in segments {
            let packed = lz4_flex::block::compress(bytemuck::cast_slice(&segment.words));
            let size = |size: usize| u32::try_from(size).map_err(std::io::Error::other).writing(&self.path);
            let header: RecordHeader = [segment.states, size(segment.words.len())?, size(packed.len())?];
            buffer.extend_from_slice(bytemuck::bytes_of(&header));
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

    pub(super) fn read(&self) -> Result<VecDeque<Segment>> {
        let mut bytes = Vec::with_capacity(self.saved.extent.bytes as usize);
        read_checked(&self.path, self.saved.extent, |piece| bytes.extend_from_slice(piece))?;
        let mut rest = bytes.as_slice();
        let mut segments = VecDeque::new();
        while !rest.is_empty() {
            let malformed = || StoreError::damaged(&self.path, "a segment is malformed");
            segments.push_back(take_segment(&mut rest).ok_or_else(malformed)?);
        }
        Ok(segments)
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

fn take_segment(bytes: &mut &[u8]) -> Option<Segment> {
    let header = bytes.split_off(..size_of::<RecordHeader>())?;
    let [states, words, packed]: RecordHeader = bytemuck::pod_read_unaligned(header);
    let packed = bytes.split_off(..packed as usize)?;
    let mut words = vec![0u32; words as usize];
    let size = lz4_flex::block::decompress_into(packed, bytemuck::cast_slice_mut(&mut words)).ok()?;
    (size == size_of_val(words.as_slice())).then_some(Segment { states, words })
}
