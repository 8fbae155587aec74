//! The questions that are asked of a graph, answered branch by branch.

use std::ops::ControlFlow;

use super::bits;
use super::components::{any_accepting, visit_accepting};
use super::error::{GraphError, Result};
use super::lasso::Lasso;
use super::paths::PathFinder;
use super::product::Product;
use super::shorten::{GraphLasso, shorten};
use super::symmetric;
use super::view::View;
use crate::parallel;
use crate::store::Scratch;

/// A fair behavior that violates some properties.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Violation {
    pub(crate) lasso: Lasso,
    /// All the properties that it violates, each once and in their order.
    pub(crate) names: Vec<String>,
}

pub(super) fn find_violation(graph: &View, threads: usize) -> Result<Option<Violation>> {
    let plan = graph.plan;
    if let Some(orbits) = &plan.orbits {
        return symmetric::find_violation(graph, orbits, threads);
    }
    // Often few states lie on a fair loop. Finding them once spares every branch the others.
    let mut on_fair_loops = None;
    if plan.violations.len() > 1 && !plan.temporal.fairness.is_empty() {
        on_fair_loops = accepting_nodes(&Product { graph: *graph, branch: &plan.fair_loops }, None)?;
        if on_fair_loops.is_none() {
            return Ok(None);
        }
    }
    let within = on_fair_loops.as_deref();
    let search = |product: &Product| match is_quickly_ruled_out(product, within)? {
        true => Ok(None),
        false => accepting_nodes(product, within),
    };
    let products = plan.violations.iter().map(|branch| Product { graph: *graph, branch });
    let found =
        parallel::find_first(threads, products, |product| Some((product, search(&product).transpose()?)));
    let Some((product, accepting)) = found else { return Ok(None) };
    let lasso = shorten(graph, nearest_route(&product, within, &accepting?)?);
    let names = lasso.violated(&plan.temporal);
    if names.is_empty() {
        return Err(GraphError::Internal("a counterexample does not violate its property"));
    }
    Ok(Some(Violation { lasso, names }))
}

pub(super) fn has_fair_behavior(graph: &View) -> Result<bool> {
    if let Some(orbits) = &graph.plan.orbits {
        return symmetric::has_fair_behavior(graph, orbits);
    }
    for branch in &graph.plan.fair {
        if visit_accepting(&Product { graph: *graph, branch }, None, &mut |_| Ok(ControlFlow::Break(())))? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Looking at the loops of a few states is cheaper than finding out which nodes are reachable.
fn is_quickly_ruled_out(product: &Product, within: Option<&[u64]>) -> Result<bool> {
    let phases = product.branch.tableau.states.len();
    match within {
        Some(states) if phases > 1 && bits::count(states) * phases <= product.graph.states() => {
            Ok(!any_accepting(product, states)?)
        }
        _ => Ok(false),
    }
}

/// The set of the nodes in accepting components, unless it is empty.
fn accepting_nodes(product: &Product, within: Option<&[u64]>) -> Result<Option<Scratch<u64>>> {
    let (mut nodes, mut found) = (product.empty_set()?, false);
    visit_accepting(product, within, &mut |component| {
        component.members.iter().for_each(|&node| bits::insert(&mut nodes, product.index(node)));
        found = true;
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(found.then_some(nodes))
}

/// A lasso into the accepting component that is nearest to an initial state.
fn nearest_route(product: &Product, within: Option<&[u64]>, accepting: &[u64]) -> Result<GraphLasso> {
    let mut paths = PathFinder::new(product)?;
    let prefix = paths.prefix(accepting)?;
    let mut route = GraphLasso { loop_start: prefix.steps.len(), steps: prefix.steps };
    // Components are not kept, so the search runs again up to the one that the prefix enters.
    let found = visit_accepting(product, within, &mut |component| {
        if !component.contains(prefix.end) {
            return Ok(ControlFlow::Continue(()));
        }
        route.steps.extend(paths.accepting_loop(component, prefix.end)?);
        Ok(ControlFlow::Break(()))
    })?;
    found.then_some(route).ok_or(GraphError::Internal("the loop of a counterexample was lost"))
}
