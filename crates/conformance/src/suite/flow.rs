//! How often each step is taken, so that as few walks as possible take all required steps.
//!
//! A state that the required steps enter more often than they leave it has a *surplus*: walks end there.
//! One with a *deficit* needs walks to start for it. Repeating the steps of a path from a surplus to a
//! deficit saves one walk. So the fewest walks come from a maximum flow, and this is Dinic's method for
//! it. The short paths are used first, which keeps the repetitions few.

use tlacheck_checker::store::{Result, Scratch, Storage};

use super::graph::{Arrivals, Graph};
use super::{Stop, Watch};

/// Each phase may read the whole graph. To stop early only leaves more walks than are needed.
const MAX_PHASES: u32 = 100;

const UNREACHED: u32 = u32::MAX;

/// How often the walks take each step, and how many more of them end in each state than start there.
pub(super) struct Uses {
    pub(super) of_steps: Scratch<u32>,
    pub(super) surplus: Scratch<i64>,
}

pub(super) struct Flow<'a> {
    graph: Graph<'a>,
    arrivals: &'a Arrivals,
    required: Scratch<u32>,
    /// How often each step is repeated, by its place among the arrivals.
    repeats: Scratch<u32>,
    /// That place, for each step.
    places: Scratch<u32>,
    /// Negative for a deficit.
    surplus: Scratch<i64>,
    /// How many arcs each state is away from a surplus.
    levels: Scratch<u32>,
    /// For each state, how many of its arcs lead nowhere in this phase.
    spent_arcs: Scratch<u32>,
    /// The queue of a breadth-first search, or the states of a path.
    states: Scratch<u32>,
}

/// A way in which flow can leave a state.
#[derive(Clone, Copy)]
enum Arc {
    /// Fewer repetitions of the step that arrives at this place.
    Back(usize),
    /// More repetitions of this step.
    Along(usize),
}

impl<'a> Flow<'a> {
    pub(super) fn new(
        graph: Graph<'a>,
        arrivals: &'a Arrivals,
        storage: &Storage,
        required: Scratch<u32>,
    ) -> Result<Flow<'a>> {
        let (states, steps) = (graph.states.len(), graph.steps.len());
        let mut surplus = Scratch::<i64>::zeroed(storage, states)?;
        for (step, &count) in graph.steps.iter().zip(required.iter()) {
            surplus[step.source as usize] -= i64::from(count);
            surplus[step.target as usize] += i64::from(count);
        }
        let mut places = Scratch::zeroed(storage, steps)?;
        (0..).zip(arrivals.steps.iter()).for_each(|(place, &step)| places[step as usize] = place);
        Ok(Flow {
            graph,
            arrivals,
            required,
            repeats: Scratch::zeroed(storage, steps)?,
            places,
            surplus,
            levels: Scratch::zeroed(storage, states)?,
            spent_arcs: Scratch::zeroed(storage, states)?,
            states: Scratch::zeroed(storage, states)?,
        })
    }

    pub(super) fn connect(&mut self, watch: Watch<'_>) -> std::result::Result<(), Stop> {
        let mut reach = 1;
        for phase in 0..MAX_PHASES {
            watch()?;
            let (deficits, is_whole) = self.find_levels(reach);
            tracing::debug!(phase, reach, deficits, "connecting walks");
            if deficits > 0 {
                self.spent_arcs.fill(0);
                (0..self.graph.states.len()).for_each(|state| self.drain(state));
            } else if is_whole {
                return Ok(());
            }
            reach = reach.saturating_add(1 + reach / 4);
        }
        self.find_levels(u32::MAX);
        Ok(())
    }

    /// Whether no surplus can get to a state. No step leads from another kind of state to such a one.
    pub(super) fn is_out_of_reach(&self, state: usize) -> bool {
        self.levels[state] == UNREACHED
    }

    /// Whether walks still end in a state.
    pub(super) fn has_surplus(&self, state: usize) -> bool {
        self.surplus[state] > 0
    }

    /// Finds the levels up to `reach`. Says how many have a deficit, and whether there are no further ones.
    fn find_levels(&mut self, reach: u32) -> (usize, bool) {
        let Flow { graph, arrivals, repeats, surplus, levels, states: queue, .. } = self;
        let (repeats, levels, queue) = (&repeats[..], &mut levels[..], &mut queue[..]);
        let (mut done, mut length) = (0, 0);
        for (state, &surplus) in surplus.iter().enumerate() {
            levels[state] = if surplus > 0 { 0 } else { UNREACHED };
            queue[length] = state as u32;
            length += usize::from(surplus > 0);
        }
        while done < length && levels[queue[done] as usize] < reach {
            let state = queue[done] as usize;
            let level = levels[state] + 1;
            let back = arrivals.at(state).filter(|&place| repeats[place] > 0);
            let back = back.map(|place| graph.source(arrivals.steps[place] as usize));
            back.chain(graph.steps_from(state).map(|step| graph.target(step))).for_each(|next| {
                if levels[next] == UNREACHED {
                    (levels[next], queue[length]) = (level, next as u32);
                    length += 1;
                }
            });
            done += 1;
        }
        (queue[..length].iter().filter(|&&state| surplus[state as usize] < 0).count(), done == length)
    }

    /// Sends a state's surplus to deficits, along arcs that each lead to the next level.
    fn drain(&mut self, source: usize) {
        let (mut state, mut length) = (source, 0);
        while self.surplus[source] > 0 {
            if self.surplus[state] < 0 {
                self.augment(length, state);
                (state, length) = (source, 0);
            } else if let Some(next) = self.next_state(state) {
                (self.states[length], length) = (state as u32, length + 1);
                state = next;
            } else if length > 0 {
                self.levels[state] = 0;
                length -= 1;
                state = self.states[length] as usize;
            } else {
                return;
            }
        }
    }

    /// The first arc of a state that is not spent. The arcs back come first, since they save steps.
    #[inline]
    fn arc(&self, state: usize) -> Option<Arc> {
        let (mut back, spent) = (self.arrivals.at(state), self.spent_arcs[state] as usize);
        match spent.checked_sub(back.len()) {
            None => back.nth(spent).map(Arc::Back),
            Some(spent) => self.graph.steps_from(state).nth(spent).map(Arc::Along),
        }
    }

    /// Spends arcs until one leads to the next level. A state that leads nowhere has got the level 0.
    #[inline]
    fn next_state(&mut self, state: usize) -> Option<usize> {
        let (graph, arrivals, repeats, levels) =
            (self.graph, self.arrivals, &self.repeats[..], &self.levels[..]);
        let (spent, back) = (self.spent_arcs[state] as usize, arrivals.at(state));
        let along = graph
            .steps_from(state)
            .skip(spent.saturating_sub(back.len()))
            .map(|step| Some(graph.target(step)));
        let back = back
            .skip(spent)
            .map(|place| (repeats[place] > 0).then(|| graph.source(arrivals.steps[place] as usize)));
        let (level, mut passed) = (levels[state] + 1, 0);
        let next = back.chain(along).find_map(|next| {
            passed += 1;
            next.filter(|&next| levels[next] == level)
        });
        self.spent_arcs[state] += passed - u32::from(next.is_some());
        next
    }

    /// Sends as much as fits along the current arcs of the path's states.
    fn augment(&mut self, length: usize, sink: usize) {
        let source = self.states[0] as usize;
        let room = |index: usize| match self.arc(self.states[index] as usize) {
            Some(Arc::Back(place)) => i64::from(self.repeats[place]),
            _ => i64::MAX,
        };
        let amount = (0..length).map(room).fold(self.surplus[source].min(-self.surplus[sink]), i64::min);
        for index in 0..length {
            match self.arc(self.states[index] as usize) {
                Some(Arc::Back(place)) => self.repeats[place] -= amount as u32,
                Some(Arc::Along(step)) => self.repeats[self.places[step] as usize] += amount as u32,
                None => unreachable!("the path leaves the state by an arc"),
            }
        }
        self.surplus[source] -= amount;
        self.surplus[sink] += amount;
    }

    /// Serves the deficits that are left from the initial states, by shortest paths.
    pub(super) fn finish(self) -> Uses {
        let Flow { graph, required: mut of_steps, repeats, places, mut surplus, .. } = self;
        of_steps.iter_mut().zip(places.iter()).for_each(|(uses, &place)| *uses += repeats[place as usize]);
        for state in (0..graph.states.len()).rev() {
            if let Some(step) = graph.parent_step(state).filter(|_| surplus[state] < 0) {
                let deficit = -std::mem::take(&mut surplus[state]);
                of_steps[step] += deficit as u32;
                surplus[graph.source(step)] -= deficit;
            }
        }
        Uses { of_steps, surplus }
    }
}
