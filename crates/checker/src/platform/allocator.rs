//! The command's allocator. A search jumps between many tables, so it gains much from huge pages.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::LazyLock;

use libmimalloc_sys::{mi_free, mi_malloc, mi_malloc_aligned, mi_realloc_aligned, mi_zalloc_aligned};

use super::{HUGE_PAGE, system};

/// For each larger size, mimalloc would set aside so much that a small run took twice the memory.
const MAX_PACKED: usize = 8 << 10;

/// Under `ulimit -v` or `ulimit -d`, the space that mimalloc reserves would be missing for the search.
static IS_LIMITED: LazyLock<bool> =
    LazyLock::new(|| system::address_space_limit().or_else(system::data_limit).is_some());

/// Small blocks come from mimalloc, which packs them into huge pages. Large ones come from the system's
/// allocator, which grows them without a copy and returns them at once.
pub struct HugePageAllocator;

impl HugePageAllocator {
    /// Has the system's allocator map only large blocks, and reuse the others. Each return of memory
    /// interrupts the other workers, and each page that is taken again costs a fault.
    pub fn keep_small_blocks() {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        for (setting, amount) in [
            (libc::M_MMAP_THRESHOLD, HUGE_PAGE),
            (libc::M_TRIM_THRESHOLD, 2 * HUGE_PAGE),
            (libc::M_TOP_PAD, HUGE_PAGE / 4),
        ] {
            // SAFETY: these settings change only when memory is taken and returned.
            unsafe { libc::mallopt(setting, amount as libc::c_int) };
        }
        // Each thread's own arena would reserve 64 MiB of address space.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        if system::address_space_limit().is_some() {
            // SAFETY: this setting changes only where blocks come from.
            unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
        }
    }
}

#[inline(always)]
fn is_packed(size: usize) -> bool {
    size <= MAX_PACKED && !*IS_LIMITED
}

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if size >= HUGE_PAGE && !block.is_null() {
        let offset = block.addr() % 4096;
        // SAFETY: the advice changes no contents, and the pages hold part of the block.
        unsafe { libc::madvise(block.wrapping_sub(offset).cast(), size + offset, libc::MADV_HUGEPAGE) };
    }
    let _ = size;
    block
}

// SAFETY: a block's size decides which allocator has it, in the same way for as long as the process lives.
unsafe impl GlobalAlloc for HugePageAllocator {
    // Inlined, it would be compiled with the command, which is optimized less.
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is the one that both need. Every block of mimalloc is aligned for a word.
        unsafe {
            match is_packed(layout.size()) {
                true if layout.align() <= size_of::<usize>() => mi_malloc(layout.size()).cast(),
                true => mi_malloc_aligned(layout.size(), layout.align()).cast(),
                false => advised(System.alloc(layout), layout.size()),
            }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        unsafe {
            match is_packed(layout.size()) {
                true => mi_zalloc_aligned(layout.size(), layout.align()).cast(),
                false => advised(System.alloc_zeroed(layout), layout.size()),
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above. A block that changes its allocator is copied, as far as both sizes reach.
        unsafe {
            match (is_packed(layout.size()), is_packed(size)) {
                (true, true) => mi_realloc_aligned(block.cast(), size, layout.align()).cast(),
                (false, false) => advised(System.realloc(block, layout, size), size),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, layout.size().min(size));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe {
            if is_packed(layout.size()) { mi_free(block.cast()) } else { System.dealloc(block, layout) }
        }
    }
}
