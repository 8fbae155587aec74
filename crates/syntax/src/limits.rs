//! How large and how deep an input may be.

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// How deep brackets, lists, other expressions, proofs, modules and configuration values may nest.
pub const MAX_NESTING: usize = 1_000;

/// How many operators one expression may chain without brackets, as in `a + b + c`.
pub const MAX_CHAIN: usize = 100_000;

/// How many errors are reported for one text.
pub const MAX_ERRORS: usize = 20;

/// Runs `work`, on a new stack if little of this one is left.
#[inline]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}

/// Runs `work` on a stack with room for any recursion that [`MAX_NESTING`] bounds, such as copying or
/// dropping nested modules. Deeper recursion needs [`with_stack`] at each level.
pub fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(3 << 20, 8 << 20, work)
}

pub(crate) fn too_large() -> String {
    format!("larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)
}
