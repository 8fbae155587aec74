//! Temporal properties on a graph that has one state for each orbit of a symmetry.
//!
//! A predicate such as "process 1 can take a step" is true of some states of an orbit and false of
//! others. So each state and each step has a *frame* besides its predicates: the permutation that turns
//! the state, or the end of the step, into the representative of its orbit. The frames of a step and of
//! its target say which process is which after the step.
//!
//! - A branch is followed through those permutations. Its *images* are what it can turn into.
//! - The demands that all images share, such as fairness for each process, need no images. Within a
//!   component, a condition counts as seen if one is seen that a loop can turn it into.
//!
//! See Emerson and Sistla, "Utilizing symmetry when model-checking under fairness assumptions" (1997).

mod components;
mod frames;
mod images;
mod paths;
mod product;

use self::components::Accepting;
pub(crate) use self::frames::Frames;
pub(super) use self::images::{Orbits, one_of_each_orbit};
use self::product::SymmetricProduct;
use super::decide::Violation;
use super::error::Result;
use super::view::View;
use crate::parallel;

/// The lasso returns to the same orbit, and need not return to the same state. Its violation is that of
/// the behavior which follows its frames, so it has no names yet.
pub(super) fn find_violation(graph: &View, orbits: &Orbits, threads: usize) -> Result<Option<Violation>> {
    let search = |images| {
        let product = SymmetricProduct::new(*graph, orbits, images);
        Accepting::find(&product)?.map(|accepting| paths::lasso(&product, &accepting)).transpose()
    };
    let lasso = parallel::find_first(threads, orbits.violations.iter(), |images| search(images).transpose());
    Ok(lasso.transpose()?.map(|lasso| Violation { lasso, names: Vec::new() }))
}

pub(super) fn has_fair_behavior(graph: &View, orbits: &Orbits) -> Result<bool> {
    for images in &orbits.fair {
        if Accepting::find(&SymmetricProduct::new(*graph, orbits, images))?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
