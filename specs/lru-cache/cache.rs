//! The program that `LruCache.tla` specifies.

use std::collections::{BTreeMap, VecDeque};

/// A mistake to build in, so that there is something to catch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bug {
    /// To read a value that has been written makes it look as if it were on the disk.
    ReadClearsDirty,
}

pub(crate) struct Slot {
    pub(crate) key: String,
    pub(crate) value: i64,
    pub(crate) is_dirty: bool,
}

pub(crate) struct Cache {
    /// From the least recently used on.
    pub(crate) slots: VecDeque<Slot>,
    disk: BTreeMap<String, i64>,
    capacity: usize,
    bug: Option<Bug>,
}

impl Cache {
    pub(crate) fn new(capacity: usize, bug: Option<Bug>) -> Cache {
        Cache { slots: VecDeque::new(), disk: BTreeMap::new(), capacity, bug }
    }

    pub(crate) fn get(&mut self, key: &str) -> i64 {
        let forgets = self.bug == Some(Bug::ReadClearsDirty);
        let slot = self.touch(key);
        slot.is_dirty &= !forgets;
        slot.value
    }

    pub(crate) fn put(&mut self, key: &str, value: i64) {
        let slot = self.touch(key);
        (slot.value, slot.is_dirty) = (value, true);
    }

    pub(crate) fn flush(&mut self, key: &str) {
        if let Some(slot) = self.slots.iter_mut().find(|slot| slot.key == key && slot.is_dirty) {
            self.disk.insert(slot.key.clone(), slot.value);
            slot.is_dirty = false;
        }
    }

    pub(crate) fn on_disk(&self, key: &str) -> i64 {
        self.disk.get(key).copied().unwrap_or(0)
    }

    /// Makes the key the most recently used one, and loads it if it is not cached.
    fn touch(&mut self, key: &str) -> &mut Slot {
        let found = self.slots.iter().position(|slot| slot.key == key).and_then(|at| self.slots.remove(at));
        let slot =
            found.unwrap_or_else(|| Slot { key: key.to_owned(), value: self.on_disk(key), is_dirty: false });
        if self.slots.len() == self.capacity {
            let oldest = self.slots.pop_front().filter(|oldest| oldest.is_dirty);
            self.disk.extend(oldest.map(|oldest| (oldest.key, oldest.value)));
        }
        self.slots.push_back(slot);
        self.slots.back_mut().expect("a slot was just added")
    }
}
