//! The product of the graph and a branch's tableau. It is never stored.

use bytemuck::{Pod, Zeroable};

use super::bits;
use super::conditions::{Guard, Passing};
use super::error::Result;
use super::plan::Branch;
use super::tableau::TableauState;
use super::targets::UNEXPANDED;
use super::view::View;
use crate::store::Scratch;

#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Node {
    pub(super) state: u32,
    /// The state of the tableau.
    pub(super) phase: u32,
}

/// A place among the edges from a node. The default is the start.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Cursor {
    transition: u32,
    steps_passed: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) step: usize,
    pub(super) target: Node,
    /// Where the edges after this one start.
    pub(super) rest: Cursor,
}

#[derive(Clone, Copy)]
pub(super) struct Product<'a> {
    pub(super) graph: View<'a>,
    pub(super) branch: &'a Branch,
}

impl<'a> Product<'a> {
    /// The length of an array with an item for each node.
    pub(super) fn nodes(&self) -> usize {
        self.graph.states() * self.branch.tableau.states.len()
    }

    #[inline]
    pub(super) fn index(&self, node: Node) -> usize {
        node.phase as usize * self.graph.states() + node.state as usize
    }

    pub(super) fn empty_set(&self) -> Result<Scratch<u64>> {
        Ok(Scratch::zeroed(self.graph.storage, bits::words_for(self.nodes()))?)
    }

    pub(super) fn initial_nodes(&self) -> impl Iterator<Item = Node> + use<'a> {
        let listed = self.graph.listed_initial.iter().map(|&state| Node { state, phase: 0 });
        nodes_of_phase(0, self.graph.initial_states).chain(listed)
    }

    /// The nodes whose phase allows them on an accepting loop.
    pub(super) fn recurring_nodes(&self) -> impl Iterator<Item = Node> + use<'a> {
        let (phases, states) = ((0..).zip(&self.branch.tableau.states), self.graph.states());
        phases.filter(|(_, phase)| phase.can_recur).flat_map(move |(phase, _)| nodes_of_phase(phase, states))
    }

    #[inline]
    pub(super) fn phase(&self, node: Node) -> &'a TableauState {
        &self.branch.tableau.states[node.phase as usize]
    }

    #[inline]
    pub(super) fn state_conditions(&self, node: Node) -> &'a [u64] {
        self.graph.state_labels.conditions(node.state as usize)
    }

    #[inline]
    pub(super) fn step_conditions(&self, step: usize) -> &'a [u64] {
        self.graph.step_labels.conditions(step)
    }

    /// The first edge at or after `from` that passes `allowed` and that `wanted` accepts.
    #[inline]
    pub(super) fn find_edge(
        &self,
        node: Node,
        from: Cursor,
        allowed: &Guard,
        mut wanted: impl FnMut(usize, Node) -> bool,
    ) -> Option<Edge> {
        let (state, step_dependent) = (self.state_conditions(node), &self.graph.plan.step_dependent);
        let allowed_here = allowed.at_state(state, step_dependent);
        let steps = self.graph.steps(node.state as usize);
        let mut first = steps.start + from.steps_passed as usize;
        for (number, transition) in
            self.phase(node).transitions.iter().enumerate().skip(from.transition as usize)
        {
            let passing = allowed_here.min(transition.guard.at_state(state, step_dependent));
            let end = if passing == Passing::None { first } else { steps.end };
            for (step, &target) in (first..).zip(&self.graph.targets[first..end]) {
                let passes = passing == Passing::All || {
                    let conditions = self.step_conditions(step);
                    allowed.passes(state, conditions) && transition.guard.passes(state, conditions)
                };
                let target = Node { state: target, phase: transition.target };
                if passes && target.state != UNEXPANDED && wanted(step, target) {
                    let rest =
                        Cursor { transition: number as u32, steps_passed: (step + 1 - steps.start) as u32 };
                    return Some(Edge { step, target, rest });
                }
            }
            first = steps.start;
        }
        None
    }

    /// Calls `visit` on each edge that passes `allowed`, until it fails.
    #[inline]
    pub(super) fn each_edge(
        &self,
        node: Node,
        from: Cursor,
        allowed: &Guard,
        mut visit: impl FnMut(usize, Node) -> Result<()>,
    ) -> Result<()> {
        let mut outcome = Ok(());
        self.find_edge(node, from, allowed, |step, target| {
            visit(step, target).map_err(|error| outcome = Err(error)).is_err()
        });
        outcome
    }

    /// The place after the edges by which a run waits in its first phase, if it always can.
    pub(super) fn after_waiting(&self) -> Option<Cursor> {
        self.branch.tableau.can_wait().then_some(Cursor { transition: 1, steps_passed: 0 })
    }
}

pub(super) fn nodes_of_phase(phase: u32, states: usize) -> impl Iterator<Item = Node> {
    (0..states as u32).map(move |state| Node { state, phase })
}
