//! The product of the graph, a tableau and the images of its branch. It is never stored.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::images::{ConditionMap, Images, Orbits};
use crate::liveness::bits;
use crate::liveness::conditions::Guard;
use crate::liveness::plan::Branch;
use crate::liveness::product::{Cursor, Node, Product};
use crate::liveness::tableau::TableauState;
use crate::liveness::view::{Step, View};

/// How many numbers the known maps of conditions may hold. Past that they are dropped.
const CACHE_NUMBERS: usize = 1 << 21;

type Move = SmallVec<[u8; 32]>;

/// Nodes are numbered by image, then by phase, then by state.
pub(super) struct SymmetricProduct<'a> {
    pub(super) graph: View<'a>,
    pub(super) orbits: &'a Orbits,
    images: &'a Images,
    /// How many nodes each image has.
    stride: usize,
    maps: RefCell<FxHashMap<Move, Rc<ConditionMap>>>,
}

#[derive(Clone)]
pub(super) struct Edge {
    pub(super) step: Step,
    pub(super) target: usize,
    /// What each condition is called at the target.
    pub(super) map: Rc<ConditionMap>,
    pub(super) rest: Cursor,
}

/// Which edges a search may take.
#[derive(Clone, Copy)]
pub(super) enum Allowed<'a> {
    All,
    /// Those on which the persistent conditions hold, and none of the node's banned ones.
    OnLoop {
        banned: &'a [u64],
    },
}

impl<'a> SymmetricProduct<'a> {
    pub(super) fn new(graph: View<'a>, orbits: &'a Orbits, images: &'a Images) -> SymmetricProduct<'a> {
        let stride = Product { graph, branch: &images.branches[0] }.nodes();
        SymmetricProduct { graph, orbits, images, stride, maps: RefCell::default() }
    }

    pub(super) fn nodes(&self) -> usize {
        self.stride * self.images.branches.len()
    }

    /// The branch as it reads in the state that the graph has for the node.
    pub(super) fn branch(&self, node: usize) -> &'a Branch {
        &self.images.branches[node / self.stride]
    }

    fn plain(&self, node: usize) -> (Product<'a>, Node) {
        let (states, within) = (self.graph.states(), node % self.stride);
        let plain = Node { state: (within % states) as u32, phase: (within / states) as u32 };
        (Product { graph: self.graph, branch: self.branch(node) }, plain)
    }

    pub(super) fn phase(&self, node: usize) -> &'a TableauState {
        let (product, node) = self.plain(node);
        product.phase(node)
    }

    pub(super) fn initial_nodes(&self) -> impl Iterator<Item = usize> {
        let plain = Product { graph: self.graph, branch: &self.images.branches[0] };
        let firsts = (0..self.images.branches.len()).map(|image| image * self.stride);
        firsts.flat_map(move |first| plain.initial_nodes().map(move |node| first + plain.index(node)))
    }

    /// The length of a node's set of banned conditions.
    pub(super) fn banned_words(&self) -> usize {
        if self.images.branches[0].pairs.is_empty() { 0 } else { self.graph.plan.conditions.words() }
    }

    pub(super) fn holds(&self, condition: usize, step: Step) -> bool {
        bits::contains(self.graph.state_labels.conditions(step.state), condition)
            || bits::contains(self.graph.step_labels.conditions(step.number), condition)
    }

    /// The first allowed edge at or after `from`.
    pub(super) fn next_edge(&self, node: usize, from: Cursor, allowed: Allowed<'_>) -> Option<Edge> {
        let ((product, plain), any_step, words) = (self.plain(node), Guard::default(), self.banned_words());
        let (guard, banned) = match allowed {
            Allowed::All => (&any_step, &[][..]),
            Allowed::OnLoop { banned } => (&product.branch.persistent, &banned[node * words..][..words]),
        };
        (!bits::intersects(banned, product.state_conditions(plain))).then_some(())?;
        let is_allowed = |step: usize, _| !bits::intersects(banned, product.step_conditions(step));
        let edge = product.find_edge(plain, from, guard, is_allowed)?;
        let map = self.map(edge.step, edge.target.state as usize);
        let target = self.images.after(node / self.stride, &map) * self.stride + product.index(edge.target);
        Some(Edge {
            step: Step { state: plain.state as usize, number: edge.step },
            target,
            map,
            rest: edge.rest,
        })
    }

    pub(super) fn edges(&self, node: usize, allowed: Allowed<'_>) -> impl Iterator<Item = Edge> {
        let first = self.next_edge(node, Cursor::default(), allowed);
        std::iter::successors(first, move |edge| self.next_edge(node, edge.rest, allowed))
    }

    /// For the permutation from the end of a step, through the representative, to the graph's state.
    pub(super) fn map(&self, step: usize, target: usize) -> Rc<ConditionMap> {
        let frames = self.orbits.frames;
        let mut inverse: Move = smallvec![0; frames.points];
        for (point, image) in frames.images(self.graph.state_labels.bits(target)).enumerate() {
            inverse[usize::from(image)] = point as u8;
        }
        let step_bits = &self.graph.step_labels.bits(step)[..self.graph.plan.step_words()];
        let permutation: Move = frames.images(step_bits).map(|image| inverse[usize::from(image)]).collect();
        let mut maps = self.maps.borrow_mut();
        if maps.len() * (self.orbits.conditions + frames.points) > CACHE_NUMBERS {
            maps.clear();
        }
        Rc::clone(maps.entry(permutation).or_insert_with_key(|it| self.orbits.condition_map(it).into()))
    }
}
