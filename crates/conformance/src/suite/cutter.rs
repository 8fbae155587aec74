//! From walks to tests. A test starts by the shortest way to its first new step, and ends with its last.

use super::goals::Goals;
use super::graph::Graph;
use super::{Stop, SuiteSize, Watch};

/// After this many steps, the cutter asks whether the run must end.
const WATCHED_STEPS: u64 = 1 << 12;

/// Takes the tests as states and steps of the graph.
pub(super) trait TestWriter {
    fn begin(&mut self, initial_state: usize) -> Result<(), Stop>;
    fn step(&mut self, step: usize) -> Result<(), Stop>;
    fn end(&mut self) -> Result<(), Stop>;
}

pub(super) struct Cutter<'a, 'w> {
    graph: Graph<'a>,
    goals: Goals<'a>,
    max_length: u64,
    writer: Option<&'w mut dyn TestWriter>,
    watch: Watch<'a>,
    /// The number of steps in the test that has begun, if one has.
    length: Option<u64>,
    /// The steps of the walk since the last one that reached something new.
    waiting: Vec<u32>,
    size: SuiteSize,
    longest: u64,
}

impl<'a, 'w> Cutter<'a, 'w> {
    pub(super) fn new(
        graph: Graph<'a>,
        goals: Goals<'a>,
        max_length: u64,
        writer: Option<&'w mut dyn TestWriter>,
        watch: Watch<'a>,
    ) -> Self {
        let size = SuiteSize::default();
        Cutter {
            graph,
            goals,
            max_length,
            writer,
            watch,
            length: None,
            waiting: Vec::new(),
            size,
            longest: 0,
        }
    }

    /// Takes the next step of a walk.
    pub(super) fn step(&mut self, step: usize) -> Result<(), Stop> {
        if !self.goals.is_needed(step) {
            self.waiting.extend(self.length.map(|_| step as u32));
            return Ok(());
        }
        let source = self.graph.source(step);
        if self.length.is_some_and(|length| self.is_too_long(length + self.waiting.len() as u64, source)) {
            self.end_test()?;
        }
        let mut waiting = std::mem::take(&mut self.waiting);
        if self.length.is_none() {
            waiting.extend(self.graph.path_back(source).map(|step| step as u32));
            waiting.reverse();
            self.begin_test(waiting.first().map_or(source, |&first| self.graph.source(first as usize)))?;
        }
        waiting.drain(..).try_for_each(|step| self.write(step as usize))?;
        self.waiting = waiting;
        self.write(step)
    }

    /// Whether a test that gets to a state in `length` steps should not take another one.
    fn is_too_long(&self, length: u64, state: usize) -> bool {
        let depth = u64::from(self.graph.states[state].depth);
        // Past the limit, a new test for each step would take quadratic time.
        length >= if depth < self.max_length { self.max_length } else { 2 * depth }
    }

    fn begin_test(&mut self, state: usize) -> Result<(), Stop> {
        self.goals.start_in(state);
        (self.length, self.size.tests) = (Some(0), self.size.tests + 1);
        self.writer.as_mut().map_or(Ok(()), |writer| writer.begin(state))
    }

    #[inline]
    fn write(&mut self, step: usize) -> Result<(), Stop> {
        self.goals.take(step);
        (self.length, self.size.steps) = (self.length.map(|length| length + 1), self.size.steps + 1);
        if self.size.steps.is_multiple_of(WATCHED_STEPS) {
            (self.watch)()?;
        }
        self.writer.as_mut().map_or(Ok(()), |writer| writer.step(step))
    }

    pub(super) fn end_test(&mut self) -> Result<(), Stop> {
        self.waiting.clear();
        let Some(length) = self.length.take() else { return Ok(()) };
        self.longest = self.longest.max(length);
        self.writer.as_mut().map_or(Ok(()), |writer| writer.end())
    }

    /// Returns the size of all tests, and the length of the longest.
    pub(super) fn finish(mut self) -> Result<(SuiteSize, u64), Stop> {
        for state in 0..self.graph.initial_states {
            if self.goals.lacks(state) {
                self.begin_test(state)?;
                self.end_test()?;
            }
        }
        Ok((self.size, self.longest))
    }
}
