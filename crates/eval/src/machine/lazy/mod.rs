//! Evaluating only what is needed, for expressions that may fail, take long or have an effect.

mod delayed;
mod point;

pub(super) use self::point::PointTables;
use super::Machine;

/// Evaluates delayed arguments and single points of functions.
pub(super) struct LazyEvaluator<'m> {
    machine: &'m mut Machine,
}

impl<'m> LazyEvaluator<'m> {
    #[inline]
    pub(super) fn new(machine: &'m mut Machine) -> LazyEvaluator<'m> {
        LazyEvaluator { machine }
    }
}
