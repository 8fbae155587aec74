//! The fingerprint and the parent of every state, by the state's id.

use super::checkpoint::Checkpoint;
use super::column::Column;
use super::error::Result;
use super::storage::Storage;

/// The parent to log for an initial state.
pub const NO_PARENT: u64 = u64::MAX;

/// The number of parents in a block, which can be decoded by itself.
const BLOCK: usize = 64;

/// Ids count from 0 in the order of pushing. A parent may be any number, but takes only a byte if
/// it is near the one before.
pub struct TraceLog {
    fingerprints: Column<u64>,
    /// Each parent's difference from the one before it in its block, as a zigzag varint.
    parents: Column<u8>,
    /// Where each block starts in `parents`.
    blocks: Column<u64>,
    last_parent: u64,
}

impl TraceLog {
    /// The log of the recovered checkpoint, or else an empty one.
    pub fn open(storage: &Storage) -> Result<TraceLog> {
        let mut log = TraceLog {
            fingerprints: Column::open(storage, "trace-fingerprints")?,
            parents: Column::open(storage, "trace-parents")?,
            blocks: Column::open(storage, "trace-blocks")?,
            last_parent: 0,
        };
        if let Some(last) = log.len().checked_sub(1) {
            log.last_parent = log.get(last)?.1;
        }
        Ok(log)
    }

    #[inline]
    pub fn len(&self) -> u64 {
        self.fingerprints.len() as u64
    }

    pub fn is_empty(&self) -> bool {
        self.fingerprints.is_empty()
    }

    #[inline]
    pub fn push(&mut self, fingerprint: u64, parent: u64) -> Result<()> {
        if self.fingerprints.len().is_multiple_of(BLOCK) {
            self.blocks.push(self.parents.len() as u64)?;
            self.last_parent = 0;
        }
        let difference = parent.wrapping_sub(self.last_parent) as i64;
        let mut code = (difference << 1 ^ difference >> 63) as u64;
        while code >= 0x80 {
            self.parents.push(code as u8 | 0x80)?;
            code >>= 7;
        }
        self.parents.push(code as u8)?;
        self.last_parent = parent;
        self.fingerprints.push(fingerprint)
    }

    /// The fingerprint and the parent of state `id`, which must be in the log.
    pub fn get(&mut self, id: u64) -> Result<(u64, u64)> {
        let id = id as usize;
        let fingerprint = self.fingerprints.as_slice()?[id];
        let start = self.blocks.as_slice()?[id / BLOCK] as usize;
        let codes = self.parents.as_slice()?[start..].split_inclusive(|&byte| byte < 0x80);
        let parent = codes.take(id % BLOCK + 1).fold(0u64, |parent, bytes| {
            let code = bytes.iter().rev().fold(0, |code, &byte| code << 7 | u64::from(byte & 0x7f));
            parent.wrapping_add(code >> 1 ^ (code & 1).wrapping_neg())
        });
        Ok((fingerprint, parent))
    }

    /// All fingerprints, by id.
    pub fn fingerprints(&mut self) -> Result<&[u64]> {
        self.fingerprints.as_slice()
    }

    pub fn save(&mut self, checkpoint: &mut Checkpoint) -> Result<()> {
        self.fingerprints.save(checkpoint)?;
        self.parents.save(checkpoint)?;
        self.blocks.save(checkpoint)
    }
}
