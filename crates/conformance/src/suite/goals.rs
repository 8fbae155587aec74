//! What the tests have yet to reach, and steps that are sure to reach it all.

use tlacheck_checker::store::{Result, Scratch, Storage};

use super::Cover;
use super::graph::Graph;

pub(super) struct Goals<'a> {
    graph: Graph<'a>,
    cover: Cover,
    /// For each step, state or action.
    is_met: Scratch<u8>,
    /// For each initial state, whether a test has been in it.
    is_visited: Scratch<u8>,
}

impl<'a> Goals<'a> {
    pub(super) fn new(graph: Graph<'a>, storage: &Storage, cover: Cover) -> Result<Goals<'a>> {
        let count = match cover {
            Cover::Steps => graph.steps.len(),
            Cover::States => graph.states.len(),
            Cover::Actions => graph.steps.iter().map(|step| step.action as usize + 1).max().unwrap_or(0),
        };
        let is_visited = Scratch::zeroed(storage, graph.initial_states)?;
        Ok(Goals { graph, cover, is_met: Scratch::zeroed(storage, count)?, is_visited })
    }

    #[inline]
    fn goal(&self, step: usize) -> usize {
        match self.cover {
            Cover::Steps => step,
            Cover::States => self.graph.target(step),
            Cover::Actions => self.graph.steps[step].action as usize,
        }
    }

    /// Whether a step reaches something that no test has reached.
    #[inline]
    pub(super) fn is_needed(&self, step: usize) -> bool {
        self.is_met[self.goal(step)] == 0
    }

    #[inline]
    pub(super) fn take(&mut self, step: usize) {
        let goal = self.goal(step);
        self.is_met[goal] = 1;
        self.is_visited.get_mut(self.graph.target(step)).into_iter().for_each(|is_visited| *is_visited = 1);
    }

    pub(super) fn start_in(&mut self, state: usize) {
        self.is_visited[state] = 1;
        if self.cover == Cover::States {
            self.is_met[state] = 1;
        }
    }

    /// Whether an initial state needs a test that has no steps.
    pub(super) fn lacks(&self, state: usize) -> bool {
        self.cover != Cover::Actions && self.is_visited[state] == 0
    }

    /// 1 for each step that the walks must take. Such steps lead to each of them from an initial state.
    pub(super) fn required_steps(&self, storage: &Storage) -> Result<Scratch<u32>> {
        let (graph, mut required) = (self.graph, Scratch::zeroed(storage, self.graph.steps.len())?);
        match self.cover {
            Cover::Steps => required.fill(1),
            Cover::States => require_depth_first_tree(graph, storage, &mut required)?,
            Cover::Actions => {
                for first in graph.actions().into_values() {
                    graph.path_back(graph.source(first)).chain([first]).for_each(|step| required[step] = 1);
                }
            }
        }
        Ok(required)
    }
}

/// Such a tree has long branches and few ends, so few steps are needed to join them.
fn require_depth_first_tree(graph: Graph<'_>, storage: &Storage, required: &mut [u32]) -> Result<()> {
    let mut is_reached = Scratch::<u8>::zeroed(storage, graph.states.len())?;
    is_reached[..graph.initial_states].fill(1);
    let (mut path, mut length) = (Scratch::<u32>::zeroed(storage, graph.states.len())?, 0);
    for root in 0..graph.initial_states {
        let mut rest = graph.steps_from(root);
        loop {
            if let Some(step) = rest.find(|&step| is_reached[graph.target(step)] == 0) {
                (required[step], is_reached[graph.target(step)]) = (1, 1);
                (path[length], length) = (step as u32, length + 1);
                rest = graph.steps_from(graph.target(step));
            } else if length > 0 {
                length -= 1;
                let step = path[length] as usize;
                rest = step + 1..graph.steps_from(graph.source(step)).end;
            } else {
                break;
            }
        }
    }
    Ok(())
}
