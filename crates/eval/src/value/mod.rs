//! Values: one word each, with sets and functions held once in a worker's [`Heap`].

mod atoms;
mod compact;
mod convert;
mod draft;
mod extension;
pub(crate) mod fingerprint;
mod foreign;
mod function;
mod heap;
mod logged;
mod order;
mod segment;
mod selector;
mod set;
mod symbolic;
mod symmetry;
mod table;
#[cfg(test)]
mod tests;
mod view;
mod word;

pub(crate) use draft::PendingValues;
pub(crate) use heap::{EvalFault, EvalResult, FaultReport, Heap, SymbolicShape};
pub use logged::LoggedFlaw;
pub use segment::Segment;
pub(crate) use selector::{DOMAIN, KeySelector};
pub use symmetry::Permutation;
pub(crate) use symmetry::{OrbitHasher, Symmetry};
pub(crate) use table::MAX_DEPTH;
pub use word::Value;
pub(crate) use word::{Tag, ValueKind};
