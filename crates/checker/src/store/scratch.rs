//! A temporary array that may be larger than memory.

use std::io::{self, BufWriter, Read, Write};
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

use super::budget::Lease;
use super::error::{At, Result};
use super::mapping;
use super::storage::Storage;

/// Below this, the heap is quicker than a mapping.
const SMALL_BYTES: usize = 64 << 10;

/// A slice of zeros: in memory if the budget for columns has room, or else a mapped nameless file.
pub struct Scratch<T: Pod> {
    items: Items<T>,
    _lease: Lease,
}

enum Items<T> {
    Heap(Vec<T>),
    Mapped(MmapMut),
}

impl<T: Pod> Scratch<T> {
    pub fn zeroed(storage: &Storage, len: usize) -> Result<Scratch<T>> {
        let bytes = len.saturating_mul(size_of::<T>());
        let mut lease = storage.lease();
        let items = match lease.grow_to(bytes) {
            true if bytes <= SMALL_BYTES => Items::Heap(vec![T::zeroed(); len]),
            true => Items::Mapped(mapping::zeroed(bytes)?),
            false => Items::Mapped(zeroed_file(storage, bytes)?),
        };
        Ok(Scratch { items, _lease: lease })
    }
}

/// The zeros are really written: a hole that a full disk cannot fill would kill the process later.
fn zeroed_file(storage: &Storage, bytes: usize) -> Result<MmapMut> {
    let (file, folder) = storage.nameless_file()?;
    let mut out = BufWriter::with_capacity(SMALL_BYTES, &file);
    io::copy(&mut io::repeat(0).take(bytes as u64), &mut out).and_then(|_| out.flush()).writing(folder)?;
    mapping::map_mut(&file, folder)
}

impl<T: Pod> Deref for Scratch<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.items {
            Items::Heap(items) => items,
            Items::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl<T: Pod> DerefMut for Scratch<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.items {
            Items::Heap(items) => items,
            Items::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
