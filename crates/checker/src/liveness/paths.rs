//! Shortest paths in a product, and the loop that they add up to.

use bytemuck::{Pod, Zeroable};

use super::bits;
use super::components::Component;
use super::conditions::Guard;
use super::error::{GraphError, Result};
use super::product::{Cursor, Node, Product};
use super::stack::Stack;
use super::view::Step;
use crate::store::Scratch;

const NO_PARENT: u64 = u64::MAX;

/// A node in the queue of a breadth-first search, and how it was reached.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct QueuedNode {
    node: Node,
    /// A place in the queue.
    parent: u64,
    step: u64,
}

pub(super) struct ProductPath {
    pub(super) steps: Vec<Step>,
    pub(super) end: Node,
}

pub(super) struct PathFinder<'a> {
    product: &'a Product<'a>,
    queued: Scratch<u64>,
    queue: Stack<QueuedNode>,
}

impl<'a> PathFinder<'a> {
    pub(super) fn new(product: &'a Product<'a>) -> Result<PathFinder<'a>> {
        Ok(PathFinder { product, queued: product.empty_set()?, queue: Stack::new(product.graph.storage)? })
    }

    /// A shortest path from an initial node into the set `goals`.
    pub(super) fn prefix(&mut self, goals: &[u64]) -> Result<ProductPath> {
        let product = self.product;
        let is_goal = |node: Node| bits::contains(goals, product.index(node));
        match product.initial_nodes().find(|&node| is_goal(node)) {
            Some(end) => Ok(ProductPath { steps: Vec::new(), end }),
            None => {
                self.shortest(product.initial_nodes(), &Guard::default(), |_| true, |_, _, to| is_goal(to))
            }
        }
    }

    /// A loop through `entry` that satisfies the branch. It goes each time to the nearest edge
    /// that has something that the loop still lacks.
    pub(super) fn accepting_loop(&mut self, component: &Component, entry: Node) -> Result<Vec<Step>> {
        let (product, branch) = (self.product, self.product.branch);
        let mut seen = vec![0; product.graph.plan.conditions.words()];
        let mut pending = product.phase(entry).pending;
        let mut whole = ProductPath { steps: Vec::new(), end: entry };
        loop {
            let triggered = branch.pairs.iter().filter(|pair| bits::contains(&seen, pair.trigger));
            let needed = branch.recurrent.iter().copied().chain(triggered.map(|pair| pair.response));
            let lacking = bits::set_of(seen.len(), needed.filter(|&it| !bits::contains(&seen, it)));
            let lacks_nothing = pending == 0 && lacking.iter().all(|&word| word == 0);
            if lacks_nothing && whole.end == entry && !whole.steps.is_empty() {
                return Ok(whole.steps);
            }
            let helps = |from: Node, step: usize, to: Node| {
                lacks_nothing && to == entry
                    || pending & !product.phase(to).pending != 0
                    || bits::intersects(&lacking, product.state_conditions(from))
                    || bits::intersects(&lacking, product.step_conditions(step))
            };
            let inside = |node| component.contains(node);
            let leg = self.shortest([whole.end].into_iter(), component.allowed, inside, helps)?;
            for step in &leg.steps {
                bits::insert_all(&mut seen, product.graph.state_labels.conditions(step.state));
                bits::insert_all(&mut seen, product.step_conditions(step.number));
            }
            pending &= product.phase(leg.end).pending;
            whole.steps.extend(leg.steps);
            whole.end = leg.end;
        }
    }

    /// A shortest path from a source whose last edge is a goal. There must be one.
    fn shortest(
        &mut self,
        sources: impl Iterator<Item = Node>,
        allowed: &Guard,
        inside: impl Fn(Node) -> bool,
        is_goal: impl Fn(Node, usize, Node) -> bool,
    ) -> Result<ProductPath> {
        let product = self.product;
        while let Some(visit) = self.queue.pop() {
            self.queued[product.index(visit.node) / 64] = 0;
        }
        for node in sources {
            self.enqueue(QueuedNode { node, parent: NO_PARENT, step: 0 })?;
        }
        let mut place = 0;
        while let Some(&QueuedNode { node, .. }) = self.queue.get(place) {
            let ends_here = |step, target| inside(target) && is_goal(node, step, target);
            if let Some(edge) = product.find_edge(node, Cursor::default(), allowed, ends_here) {
                return Ok(self.path_to(QueuedNode {
                    node: edge.target,
                    parent: place as u64,
                    step: edge.step as u64,
                }));
            }
            product.each_edge(node, Cursor::default(), allowed, |step, target| match inside(target) {
                true => self.enqueue(QueuedNode { node: target, parent: place as u64, step: step as u64 }),
                false => Ok(()),
            })?;
            place += 1;
        }
        Err(GraphError::Internal("a state of a counterexample cannot be reached"))
    }

    #[inline]
    fn enqueue(&mut self, visit: QueuedNode) -> Result<()> {
        let index = self.product.index(visit.node);
        if bits::contains(&self.queued, index) {
            return Ok(());
        }
        bits::insert(&mut self.queued, index);
        self.queue.push(visit)
    }

    fn path_to(&self, last: QueuedNode) -> ProductPath {
        let (mut steps, mut visit) = (Vec::new(), last);
        while visit.parent != NO_PARENT {
            let parent = self.queue[visit.parent as usize];
            steps.push(Step { state: parent.node.state as usize, number: visit.step as usize });
            visit = parent;
        }
        steps.reverse();
        ProductPath { steps, end: last.node }
    }
}
