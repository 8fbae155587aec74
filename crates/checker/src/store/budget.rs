//! How the memory of the process is divided.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::platform;

const MIB: u64 = 1 << 20;
/// For the binary, the parsed model, the main stack, file buffers and the allocator's slack.
const RESERVE: u64 = 24 * MIB;
const ASSUMED_MACHINE: u64 = 4096 * MIB;

/// Shares of memory, in bytes. Every store works with any share, down to zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub total: u64,
    pub seen: usize,
    pub queue: usize,
    /// For all columns and scratch arrays together, the trace log among them.
    pub columns: usize,
    /// For one worker's value tables, caches and batches. The search enforces it.
    pub worker: usize,
    pub workers: usize,
}

impl Budget {
    /// The bytes of a worker's stack. Deep recursion grows it on demand, so this need not be large.
    pub(crate) const STACK: usize = 4 << 20;

    /// How many workers' stacks fit in a quarter of the memory. A limit on data counts them whole.
    pub(crate) fn most_workers(memory: Option<u64>) -> usize {
        (memory.unwrap_or_else(default_memory) / 4 / Budget::STACK as u64).max(1) as usize
    }

    /// How large a compiled model may grow. A part takes about 256 bytes while it is lowered.
    pub(crate) fn most_parts(memory: Option<u64>) -> usize {
        (memory.unwrap_or_else(default_memory) / 256).clamp(2_000_000, 6_000_000) as usize
    }

    /// Without `memory`, takes half of the machine, or less if the process has a limit.
    pub fn new(memory: Option<u64>, workers: usize) -> Budget {
        let total = memory.unwrap_or_else(default_memory);
        let stacks = (workers as u64).saturating_mul(Budget::STACK as u64);
        let usable = total - RESERVE.min(total / 4) - stacks.min(total / 4) - total / 32;
        let share = |percent: u64| usize::try_from(usable / 100 * percent).unwrap_or(usize::MAX);
        Budget {
            total,
            seen: share(42),
            queue: share(8),
            columns: share(10),
            worker: share(40) / workers.max(1),
            workers,
        }
    }
}

fn default_memory() -> u64 {
    let machine = platform::physical_memory().unwrap_or(ASSUMED_MACHINE) / 2;
    let memory = platform::memory_limit().map(|limit| limit / 4 * 3);
    // Mapped files and the program's code take address space too.
    let address_space = platform::address_space_limit().map(|limit| limit / 2);
    memory.into_iter().chain(address_space).fold(machine, u64::min)
}

/// Bytes that several arrays draw on, first come first served.
#[derive(Clone, Debug)]
pub(super) struct Pool(Arc<AtomicUsize>);

impl Pool {
    pub(super) fn new(bytes: usize) -> Pool {
        Pool(Arc::new(AtomicUsize::new(bytes)))
    }

    pub(super) fn lease(&self) -> Lease {
        Lease { pool: self.clone(), bytes: 0 }
    }
}

/// Bytes taken from a pool, which go back when it is dropped.
#[derive(Debug)]
pub(super) struct Lease {
    pool: Pool,
    bytes: usize,
}

impl Lease {
    /// Holds at least `bytes` in all, unless the pool has too few.
    pub(super) fn grow_to(&mut self, bytes: usize) -> bool {
        let more = bytes.saturating_sub(self.bytes);
        let granted = self.pool.0.fetch_update(Relaxed, Relaxed, |free| free.checked_sub(more)).is_ok();
        if granted {
            self.bytes += more;
        }
        granted
    }

    pub(super) fn release(&mut self) {
        self.pool.0.fetch_add(std::mem::take(&mut self.bytes), Relaxed);
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.release();
    }
}
