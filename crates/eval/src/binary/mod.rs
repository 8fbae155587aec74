//! TLC's binary format for one value. docs/output-formats.md describes it.
//!
//! TLC stores a model value as its position in the configuration, and one byte for each character.
//! Our files end in a footer, which TLC does not read. It names the model values, and marks the
//! strings as UTF-8.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::{BinaryError, decode};
pub use write::encode;

/// The first byte of each kind of value.
mod kind {
    pub(super) const BOOLEAN: u8 = 0;
    pub(super) const INTEGER: u8 = 1;
    pub(super) const STRING: u8 = 3;
    pub(super) const RECORD: u8 = 4;
    pub(super) const SET: u8 = 5;
    pub(super) const TUPLE: u8 = 7;
    pub(super) const FUNCTION: u8 = 9;
    pub(super) const MODEL_VALUE: u8 = 21;
    pub(super) const INTERVAL: u8 = 23;
    /// The number of an earlier string, set or function.
    pub(super) const REPEAT: u8 = 26;
    /// These two are ours, for values that TLC does not have.
    pub(super) const LONG_INTEGER: u8 = 29;
    pub(super) const SYMBOLIC: u8 = 30;
}

/// What follows the length of a function.
mod domain {
    pub(super) const INTERVAL: u8 = 0;
    pub(super) const UNSORTED: u8 = 2;
}

/// The last bytes of our files. Before them is the length of a JSON array of names, and that array.
const FOOTER_MARK: &[u8] = b"\0tlacheck\x01";
