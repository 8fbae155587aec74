//! Memory mappings behind a safe face.
//!
//! A mapped file must not be changed by anything else. Every file mapped here is either nameless
//! or in a locked run folder, and is only appended to while it is mapped.

use std::fs::File;
use std::path::Path;
use std::sync::atomic::AtomicU64;

use memmap2::{Mmap, MmapMut, MmapOptions};

use super::error::{At, Result, StoreError};
use crate::platform;

/// Maps the first `bytes` of a file, which must have been written.
pub(super) fn map(file: &File, bytes: u64, path: &Path) -> Result<Mmap> {
    let bytes = usize::try_from(bytes).map_err(std::io::Error::other).reading(path)?;
    // SAFETY: see the top of the module.
    unsafe { MmapOptions::new().len(bytes).map(file) }.reading(path)
}

/// Maps a whole nameless file for writing.
pub(super) fn map_mut(file: &File, path: &Path) -> Result<MmapMut> {
    // SAFETY: see the top of the module.
    unsafe { MmapMut::map_mut(file) }.writing(path)
}

/// Zeroed memory that goes straight back to the system when it is dropped.
pub(super) fn zeroed(bytes: usize) -> Result<MmapMut> {
    let memory = MmapMut::map_anon(bytes).map_err(|_| StoreError::OutOfMemory { bytes })?;
    platform::advise_huge_pages(&memory);
    Ok(memory)
}

/// Words that start as zero, aligned to a page.
pub(super) struct AtomicWords(memmap2::MmapRaw);

impl AtomicWords {
    pub(super) fn new(words: usize) -> Result<AtomicWords> {
        Ok(AtomicWords(zeroed(words * size_of::<u64>())?.into()))
    }

    pub(super) fn clear(&mut self) {
        // SAFETY: the whole mapping is writable, and `&mut self` rules out any other access.
        unsafe { self.0.as_mut_ptr().write_bytes(0, self.0.len()) }
    }

    #[inline]
    pub(super) fn get(&self) -> &[AtomicU64] {
        // SAFETY: the mapping is aligned, initialized and writable, lives as long as `self`, and
        // is shared only through these atomics.
        unsafe { std::slice::from_raw_parts(self.0.as_mut_ptr().cast(), self.0.len() / size_of::<u64>()) }
    }
}
