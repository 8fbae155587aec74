//! The file that says what a checkpoint consists of. See `docs/checkpoint-format.md`.

use std::path::Path;
use std::time::{Duration, SystemTime};

use super::codec::{self, CodecError, Decode, Encode};
use super::error::{At, Result, StoreError};
use super::layout::{RunFile, is_column_name};

/// The format that this release writes, and the newest that it reads.
pub const FORMAT: u32 = 2;
const MAGIC: &[u8; 8] = b"TLACHECK";

/// What a listing shows of a checkpoint.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Header {
    /// The name of the root module.
    pub spec: String,
    pub generated: u64,
    pub distinct: u64,
    pub queued: u64,
    pub depth: u64,
}

/// The part of a file that counts, from its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub(super) struct Extent {
    pub(super) bytes: u64,
    checksum: u32,
}

impl Extent {
    pub(super) fn extend(&mut self, bytes: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.checksum);
        hasher.update(bytes);
        *self = Extent { bytes: self.bytes + bytes.len() as u64, checksum: hasher.finalize() };
    }
}

#[derive(Clone, Debug, Encode, Decode)]
pub(super) struct SavedColumn {
    pub(super) name: String,
    pub(super) item_bytes: u64,
    pub(super) extent: Extent,
}

#[derive(Clone, Copy, Debug, Encode, Decode)]
pub(super) struct SavedChunk {
    pub(super) number: u64,
    pub(super) extent: Extent,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub(super) struct SavedQueue {
    pub(super) states: u64,
    /// How many segments of the first chunk had already left the queue.
    pub(super) taken: u64,
    pub(super) chunks: Vec<SavedChunk>,
}

#[derive(Clone, Debug, Default, Encode, Decode)]
pub(super) struct Manifest {
    /// It comes first in every format.
    pub(super) format: u32,
    pub(super) number: u64,
    pub(super) unix_milliseconds: u64,
    pub(super) header: Header,
    pub(super) columns: Vec<SavedColumn>,
    pub(super) queue: SavedQueue,
    pub(super) metadata: Vec<u8>,
}

impl Manifest {
    pub(super) fn time(&self) -> SystemTime {
        let since_epoch = Duration::from_millis(self.unix_milliseconds);
        SystemTime::UNIX_EPOCH.checked_add(since_epoch).unwrap_or(SystemTime::UNIX_EPOCH)
    }

    /// The data files that the checkpoint needs.
    pub(super) fn files(&self) -> impl Iterator<Item = (RunFile, Extent)> {
        let columns = self.columns.iter().map(|column| (RunFile::Column(column.name.clone()), column.extent));
        columns.chain(self.queue.chunks.iter().map(|chunk| (RunFile::Queue(chunk.number), chunk.extent)))
    }

    pub(super) fn to_bytes(&self) -> std::result::Result<Vec<u8>, CodecError> {
        let mut bytes = [MAGIC.as_slice(), &codec::encode(self)?].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Ok(bytes)
    }

    pub(super) fn read(folder: &Path, number: u64) -> Result<Manifest> {
        let path = RunFile::Checkpoint(number).path(folder);
        let bytes = std::fs::read(&path).reading(&path)?;
        let damaged = |cause: &str| StoreError::damaged(&path, cause);
        let cut_short = || damaged("it is cut short");
        let (magic, rest) = bytes.split_first_chunk().ok_or_else(cut_short)?;
        if magic != MAGIC {
            return Err(damaged("it does not start like a checkpoint"));
        }
        let found = u32::from_le_bytes(*rest.first_chunk().ok_or_else(cut_short)?);
        if found > FORMAT {
            return Err(StoreError::NewerFormat { path, found, supported: FORMAT });
        }
        let (body, checksum) = rest.split_last_chunk().ok_or_else(cut_short)?;
        if crc32fast::hash(&bytes[..bytes.len() - checksum.len()]) != u32::from_le_bytes(*checksum) {
            return Err(damaged("its checksum is wrong"));
        }
        let manifest: Manifest = codec::decode(body).map_err(|cause| damaged(&cause.to_string()))?;
        if manifest.number != number {
            return Err(damaged(&format!("it holds checkpoint {}", manifest.number)));
        }
        if !manifest.columns.iter().all(|column| is_column_name(&column.name)) {
            return Err(damaged("a column has an impossible name"));
        }
        Ok(manifest)
    }
}
