//! States in a form that any worker or process can read.

/// A run of states with a dictionary of their values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Segment {
    pub states: u32,
    /// Stored and sent in little-endian order.
    pub words: Vec<u32>,
}
