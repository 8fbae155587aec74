//! Temporal properties, decided on the graph of states.
//!
//! This module knows only numbered predicates and a graph.
//!
//! 1. A [`Plan`] cuts "fair and not the property" into branches. Conjuncts of the shapes `[]<>p`,
//!    `<>[]p` and `<>[]p \/ []<>q` become demands on a loop; what is left becomes a tableau.
//! 2. Workers describe the states that they expand in a [`GraphChunk`], and the chunks are
//!    appended to the [`Graph`]. A simulation describes one behavior as a [`BehaviorGraph`].
//! 3. [`Graph::check`] looks in the product of the graph and each tableau for a strongly connected
//!    component that meets the demands, and draws a short [`Lasso`] through it.
//!
//! Under a symmetry that permutes the predicates, [`symmetric`] takes the place of the last step.
//!
//! Predicate bits come as words: predicate `n` is bit `n % 64` of word `n / 64`.

mod arrival;
mod behavior_graph;
mod bits;
mod chunk;
mod components;
mod conditions;
mod decide;
mod error;
mod graph;
mod labels;
mod lasso;
mod normal;
mod paths;
mod plan;
mod prefix;
mod product;
mod shorten;
mod stack;
mod symmetric;
mod tableau;
mod targets;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use self::arrival::{join_bits, read_on_arrival};
pub(crate) use self::behavior_graph::BehaviorGraph;
pub(crate) use self::chunk::{GraphChunk, PackedChunk};
pub(crate) use self::decide::Violation;
pub(crate) use self::error::GraphError;
pub(crate) use self::graph::Graph;
pub(crate) use self::lasso::{Lasso, Position};
pub(crate) use self::plan::Plan;
pub(crate) use self::prefix::has_safety_property;
pub(crate) use self::symmetric::Frames;
