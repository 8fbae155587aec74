//! Symmetry: one fingerprint for all states that differ only by a permutation of model values.
//!
//! A fingerprint does not depend on the order of elements, so no permuted value is ever built.
//! `docs/fingerprints.md` describes the two methods.

mod coloring;
mod group;
mod images;
mod orbit;
mod refinement;
#[cfg(test)]
mod tests;
mod vector;

pub use group::Permutation;
pub(crate) use group::Symmetry;
pub(crate) use orbit::OrbitHasher;
