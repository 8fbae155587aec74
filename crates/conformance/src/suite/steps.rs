//! The steps of a state, each once.

use itertools::Itertools;
use tlacheck_eval::{BehaviorPoint, EvalError, Machine, NamedAction, NamedSteps, Program, StepQuery};

use super::graph::Graph;

/// For each named action, the first that has the same names. The disjuncts of a definition are one action.
fn actions(program: &Program) -> Vec<u32> {
    let all = &program.named_actions;
    let is_alike = |a: &NamedAction, b: &NamedAction| {
        a.calls.iter().map(|it| &it.name).eq(b.calls.iter().map(|it| &it.name))
    };
    all.iter().map(|action| all.iter().take_while(|other| !is_alike(action, other)).count() as u32).collect()
}

/// The names of the actions that have no step in the graph.
pub(super) fn never_enabled(program: &Program, graph: Graph<'_>) -> Vec<String> {
    let enabled = graph.actions();
    let names = |is_enabled: bool| {
        let named = program.named_actions.iter().zip(actions(program));
        let named = named.filter(|(_, action)| enabled.contains_key(action) == is_enabled);
        Vec::from_iter(named.map(|(named, _)| &named.call().name).unique())
    };
    let enabled_names = names(true);
    names(false).into_iter().filter(|name| !enabled_names.contains(name)).cloned().collect()
}

pub(super) struct DistinctSteps {
    actions: Vec<u32>,
    every_query: Vec<StepQuery>,
    /// For each action.
    queries: Vec<Vec<StepQuery>>,
    pub(super) named: NamedSteps,
    /// The indexes in `named` of the steps that are no repetitions.
    pub(super) indexes: Vec<usize>,
}

impl DistinctSteps {
    pub(super) fn new(program: &Program) -> DistinctSteps {
        let actions = actions(program);
        let every_query = Vec::from_iter((0..actions.len()).map(StepQuery::all_of));
        // The random values that an action draws depend on those drawn before it.
        let is_needed =
            |action: u32, query: &StepQuery| actions[query.action] == action || program.has_random_steps();
        let of_action =
            |action: u32| every_query.iter().filter(|query| is_needed(action, query)).cloned().collect();
        let queries = (0..actions.len() as u32).map(of_action).collect();
        DistinctSteps { actions, every_query, queries, named: NamedSteps::default(), indexes: Vec::new() }
    }

    /// Makes the steps of at least one action, or of all.
    pub(super) fn make(
        &mut self,
        machine: &mut Machine,
        from: BehaviorPoint<'_>,
        action: Option<u32>,
    ) -> Result<(), EvalError> {
        let queries = action.map_or(&self.every_query, |action| &self.queries[action as usize]);
        machine.named_steps(from, queries, &mut self.named)?;
        let mut indexes = std::mem::take(&mut self.indexes);
        indexes.clear();
        indexes.extend(0..self.named.len());
        // Mostly the fingerprints alone show that the steps differ.
        indexes.sort_unstable_by_key(|&index| (self.end(index), index));
        let runs = indexes.chunk_by(|&a, &b| self.end(a) == self.end(b));
        if runs.clone().any(|run| run.len() > 1) {
            let distinct =
                runs.flat_map(|run| run.iter().copied().unique_by(|&index| self.named.arguments(index)));
            indexes = distinct.collect();
        }
        indexes.sort_unstable();
        self.indexes = indexes;
        Ok(())
    }

    /// The action of a step, and the fingerprint of the state that it leads to.
    #[inline]
    pub(super) fn end(&self, index: usize) -> (u32, u64) {
        (self.actions[self.named.action(index)], self.named.successors.fingerprints[index])
    }
}
