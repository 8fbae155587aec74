//! Walks that take each step as often as the flow says.
//!
//! Each state keeps one way out for last, and those ways all lead to a state where a walk ends. Then
//! no cycle is left behind, whatever else the walks choose (van Aardenne-Ehrenfest and de Bruijn). So
//! the walks can be written as they are made.

use tlacheck_checker::store::{Scratch, Storage};

use super::Stop;
use super::cutter::Cutter;
use super::flow::Uses;
use super::graph::{Arrivals, Graph};

/// In place of a state's last step: walks end in the state, or that is not yet known.
const END: u32 = u32::MAX;
const UNKNOWN: u32 = u32::MAX - 1;

struct Walks<'a> {
    graph: Graph<'a>,
    arrivals: &'a Arrivals,
    uses: Scratch<u32>,
    /// For each state. One use of that step is set aside.
    last_steps: Scratch<u32>,
    /// For each state, how many of its first steps are used up.
    spent_steps: Scratch<u32>,
    queue: Scratch<u32>,
}

pub(super) fn follow(
    graph: Graph<'_>,
    arrivals: &Arrivals,
    storage: &Storage,
    uses: Uses,
    cutter: &mut Cutter<'_, '_>,
) -> Result<(), Stop> {
    let (Uses { of_steps, surplus }, zeroed) = (uses, || Scratch::zeroed(storage, graph.states.len()));
    let mut walks = Walks {
        graph,
        arrivals,
        uses: of_steps,
        last_steps: zeroed()?,
        spent_steps: zeroed()?,
        queue: zeroed()?,
    };
    walks.last_steps.fill(UNKNOWN);
    walks.lead_to((0..graph.states.len()).filter(|&state| surplus[state] > 0));
    // The starts take turns, which spreads the steps more evenly over the walks.
    let mut starts = Vec::from_iter((0..graph.initial_states).filter(|&state| surplus[state] < 0));
    let mut round = 0;
    while !starts.is_empty() {
        starts.iter().try_for_each(|&state| walks.walk(state, cutter))?;
        round += 1;
        starts.retain(|&state| -surplus[state] > round);
    }
    // What is left are closed walks.
    for state in 0..graph.initial_states {
        if walks.last_steps[state] == UNKNOWN {
            walks.lead_to([state].into_iter());
            walks.walk(state, cutter)?;
        }
    }
    Ok(())
}

impl Walks<'_> {
    /// Gives a last step to each state that has none, and from which the walks get to one of `ends`.
    fn lead_to(&mut self, ends: impl Iterator<Item = usize>) {
        let (mut done, mut length) = (0, 0);
        for end in ends {
            (self.last_steps[end], self.queue[length]) = (END, end as u32);
            length += 1;
        }
        while done < length {
            for &step in &self.arrivals.steps[self.arrivals.at(self.queue[done] as usize)] {
                let source = self.graph.source(step as usize);
                if self.last_steps[source] == UNKNOWN && self.uses[step as usize] > 0 {
                    self.uses[step as usize] -= 1;
                    (self.last_steps[source], self.queue[length]) = (step, source as u32);
                    length += 1;
                }
            }
            done += 1;
        }
    }

    fn walk(&mut self, mut state: usize, cutter: &mut Cutter<'_, '_>) -> Result<(), Stop> {
        while let Some(step) = self.leave(state) {
            cutter.step(step)?;
            state = self.graph.target(step);
        }
        cutter.end_test()
    }

    #[inline]
    fn leave(&mut self, state: usize) -> Option<usize> {
        let steps = self.graph.steps_from(state);
        let free = steps.clone().skip(self.spent_steps[state] as usize).find(|&step| self.uses[step] > 0);
        self.spent_steps[state] = (free.unwrap_or(steps.end) - steps.start) as u32;
        free.inspect(|&step| self.uses[step] -= 1).or_else(|| {
            Some(std::mem::replace(&mut self.last_steps[state], END))
                .filter(|&it| it != END)
                .map(|it| it as usize)
        })
    }
}
