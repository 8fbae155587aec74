//! A growable array that may be larger than memory.

use std::ops::{Deref, DerefMut};

use super::error::Result;
use crate::store::{Pod, Scratch, Storage};

const FIRST_CAPACITY: usize = 64;

pub(super) struct Stack<T: Pod> {
    items: Scratch<T>,
    len: usize,
    storage: Storage,
}

impl<T: Pod> Stack<T> {
    pub(super) fn new(storage: &Storage) -> Result<Stack<T>> {
        Ok(Stack { items: Scratch::zeroed(storage, 0)?, len: 0, storage: storage.clone() })
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) -> Result<()> {
        if self.len == self.items.len() {
            self.grow((2 * self.len).max(FIRST_CAPACITY))?;
        }
        self.items[self.len] = item;
        self.len += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        Some(self.items[self.len])
    }

    /// Items that come into range have no particular value.
    #[inline]
    pub(super) fn resize(&mut self, len: usize) -> Result<()> {
        if len > self.items.len() {
            self.grow(len.max(self.len + self.len / 2))?;
        }
        self.len = len;
        Ok(())
    }

    #[cold]
    fn grow(&mut self, capacity: usize) -> Result<()> {
        let mut larger = Scratch::zeroed(&self.storage, capacity)?;
        larger[..self.len].copy_from_slice(self);
        self.items = larger;
        Ok(())
    }
}

impl<T: Pod> Deref for Stack<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T: Pod> DerefMut for Stack<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[..self.len]
    }
}
