//! Memory mappings behind a safe face.
//!
//! A mapped file must not be changed by anything else. Every file mapped here is either nameless
//! or in a locked run folder, and is only appended to while it is mapped.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::atomic::AtomicU64;

use memmap2::{Mmap, MmapMut, MmapOptions};

use super::error::{At, Result, StoreError};
use crate::platform::{self, HUGE_PAGE};

/// Maps the first `bytes` of a file, which must have been written.
pub(super) fn map(file: &File, bytes: u64, path: &Path) -> Result<Mmap> {
    let bytes = usize::try_from(bytes).map_err(io::Error::other).reading(path)?;
    // SAFETY: see the top of the module.
    unsafe { MmapOptions::new().len(bytes).map(file) }.map_err(|cause| refusal(cause, path))
}

/// Maps a whole nameless file for writing.
pub(super) fn map_mut(file: &File, path: &Path) -> Result<MmapMut> {
    // SAFETY: see the top of the module.
    unsafe { MmapMut::map_mut(file) }.map_err(|cause| refusal(cause, path))
}

fn refusal(cause: io::Error, path: &Path) -> StoreError {
    match cause.kind() {
        io::ErrorKind::OutOfMemory => StoreError::AddressSpace { path: path.to_owned() },
        _ => StoreError::Read { path: path.to_owned(), cause },
    }
}

/// Zeroed memory that goes straight back to the system when it is dropped.
pub(super) fn zeroed(bytes: usize) -> Result<MmapMut> {
    let memory = MmapMut::map_anon(bytes).map_err(|_| StoreError::OutOfMemory { bytes })?;
    platform::advise_huge_pages(&memory);
    Ok(memory)
}

/// The most bytes of [`AtomicWords`] that fit in `budget` bytes after they are rounded up.
pub(super) fn usable_bytes(budget: usize) -> usize {
    if budget < HUGE_PAGE { budget.min(HUGE_PAGE / 2 - 8) } else { budget / HUGE_PAGE * HUGE_PAGE }
}

/// Words that start as zero, aligned to a page, for a table that is read and written all over.
pub(super) struct AtomicWords {
    memory: memmap2::MmapRaw,
    len: usize,
}

impl AtomicWords {
    pub(super) fn new(len: usize) -> Result<AtomicWords> {
        // Only whole huge pages are sure to be aligned as such.
        let bytes = len * size_of::<u64>();
        let memory = zeroed(if bytes < HUGE_PAGE / 2 { bytes } else { bytes.next_multiple_of(HUGE_PAGE) })?;
        Ok(AtomicWords { memory: memory.into(), len })
    }

    pub(super) fn clear(&mut self) {
        // SAFETY: the whole mapping is writable, and `&mut self` rules out any other access.
        unsafe { self.memory.as_mut_ptr().write_bytes(0, self.memory.len()) }
    }

    #[inline]
    pub(super) fn get(&self) -> &[AtomicU64] {
        // SAFETY: the mapping is aligned, long enough, initialized and writable, lives as long as `self`, and
        // is shared only through these atomics.
        unsafe { std::slice::from_raw_parts(self.memory.as_mut_ptr().cast(), self.len) }
    }
}
