//! Remembering what an expression or an action gave for the values that it read.
//!
//! Each place in the code has its own cache, which times some of its uses. It grows while that saves
//! time. It is bypassed for a while if a lookup costs more than it saves. None of this can change a result.

mod adaptive;
mod late;
mod statistics;
mod table;

use std::rc::Rc;

pub(super) use self::adaptive::Cache;
use self::adaptive::CacheBudget;
pub(super) use self::late::LateCache;
use crate::Value;

/// The memory budget of a machine's caches, and the data that they share. Each [`Cache`] itself
/// belongs to the closure that uses it. All hold handles, so they are dropped with the heap.
pub(super) struct Caches {
    pub(super) budget: CacheBudget,
    /// Whether values are in symbolic sets.
    pub(super) membership: Rc<Cache<2>>,
    /// The recorded steps of actions. The results of their caches are indexes into this.
    pub(super) recorded: Vec<Value>,
    /// The outputs of the steps that are being recorded, innermost action last.
    pub(super) recording: Vec<Value>,
    /// For the guard indexes: masks of the members that fail, and of those whose truth is unknown.
    pub(super) guard_masks: Vec<(u64, u64)>,
}

impl Caches {
    /// The tables of all caches together may take this many bytes.
    pub(super) fn new(bytes: usize) -> Caches {
        let budget = CacheBudget::new(bytes);
        Caches {
            membership: Cache::new(&budget, 0),
            recorded: Vec::new(),
            recording: Vec::new(),
            guard_masks: Vec::new(),
            budget,
        }
    }

    /// The bytes of what the results of caches point into.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.recorded[..]) + size_of_val(&self.guard_masks[..])
    }
}
