//! The initial states that behaviors start from.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tlacheck_eval::{BehaviorPoint, Changes, Check, EvalError, Machine, Segment, Successors, Value};

use super::report::{WalkReport, Witness};
use crate::checks::StateChecks;
use crate::event::{Event, Phase, Problem};
use crate::observer::Task;
use crate::run::Run;
use crate::trace::BehaviorState;

/// With more initial states than this, each behavior draws its own instead.
const MAX_LISTED: u64 = 1 << 23;

/// Past this size the list is thinned to a sample. It is fixed, so that a seed means the same on
/// every machine.
const MAX_BYTES: usize = 16 << 20;

/// A segment is decoded whole to start one behavior.
const STATES_IN_SEGMENT: usize = 16;

/// How many parts of the initial predicate, and how many states, are generated at a time.
const CHUNK: usize = 256;

pub(super) enum Starts {
    /// Checked already, and within the constraints.
    Listed(Sample),
    Drawn,
}

/// All of the states that it is offered, or each with the same probability.
pub(super) struct Sample {
    /// All but the last are full.
    segments: Vec<Segment>,
    bytes: usize,
    /// One state in two to this power is kept.
    halvings: u32,
    random: Xoshiro256PlusPlus,
    /// The states that wait to fill a segment: their number, and their variables.
    waiting: usize,
    cells: Vec<Value>,
}

impl Starts {
    /// Generates and checks the initial states. It stops at a problem, which goes to `report`.
    pub(super) fn find(run: &Run<'_>, machine: &mut Machine, report: &mut WalkReport) -> Starts {
        let random = Xoshiro256PlusPlus::seed_from_u64(run.program.settings.seed);
        let sample =
            Sample { segments: Vec::new(), bytes: 0, halvings: 0, random, waiting: 0, cells: Vec::new() };
        run.show_start(Task::Init, machine);
        let mut listing = StartEnumeration { run, report, sample, has_warned: false };
        let is_whole = run.program.initial_parts() <= MAX_LISTED && listing.list(machine);
        listing.sample.seal(machine);
        let StartEnumeration { report, sample, .. } = listing;
        report.collect(machine);
        if is_whole {
            let counts = report.tally.initial;
            run.send(Event::InitialStates { generated: counts.generated, distinct: counts.distinct });
            return Starts::Listed(sample);
        }
        if report.witnesses.is_empty() && !report.exit_requested && !run.is_cancelled() {
            run.warn("There are too many initial states to list, so each behavior draws its own.");
        }
        Starts::Drawn
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Starts::Listed(sample) if sample.segments.is_empty())
    }

    /// A random initial state, though a draw may find none. `states` is scratch space.
    pub(super) fn pick(
        &self,
        machine: &mut Machine,
        random: &mut impl Rng,
        states: &mut Successors,
    ) -> Result<Option<Vec<Value>>, EvalError> {
        let width = machine.program().variables.len();
        states.clear();
        match self {
            Starts::Listed(Sample { segments, .. }) => {
                let last = segments.last().map_or(0, |segment| segment.states as usize);
                let index = random.random_range(0..(segments.len() - 1) * STATES_IN_SEGMENT + last);
                let mut cells = Vec::new();
                machine.decode(&segments[index / STATES_IN_SEGMENT], &mut cells)?;
                Ok(Some(cells[index % STATES_IN_SEGMENT * width..][..width].to_vec()))
            }
            Starts::Drawn => {
                let part = random.random_range(0..machine.program().initial_parts());
                let draws = std::mem::replace(&mut machine.host.draws, true);
                let outcome = machine.initial_states(part..part + 1, 1, states, &mut |_, _| false);
                machine.host.draws = draws;
                outcome.map(|()| (!states.is_empty()).then(|| states.state(0, width).to_vec()))
            }
        }
    }
}

impl Sample {
    fn offer(&mut self, machine: &mut Machine, state: &[Value]) {
        if self.random.random::<u64>().trailing_zeros() < self.halvings {
            return;
        }
        self.cells.extend_from_slice(state);
        self.waiting += 1;
        if self.waiting == STATES_IN_SEGMENT {
            self.seal(machine);
        }
    }

    /// Lets the machine drop its values, apart from those of the states that wait.
    fn trim(&mut self, machine: &mut Machine) -> Result<(), EvalError> {
        let waiting = machine.encode(self.waiting, &self.cells);
        self.cells.clear();
        machine.trim();
        machine.decode(&waiting, &mut self.cells)
    }

    /// Makes a segment of the states that wait.
    fn seal(&mut self, machine: &mut Machine) {
        if self.waiting == 0 {
            return;
        }
        if self.bytes > MAX_BYTES {
            self.halvings += 1;
            self.segments.retain(|_| self.random.random());
            self.bytes = self.segments.iter().map(size).sum();
        }
        let segment = machine.encode(std::mem::take(&mut self.waiting), &self.cells);
        self.cells.clear();
        self.bytes += size(&segment);
        self.segments.push(segment);
    }
}

pub(super) fn size(segment: &Segment) -> usize {
    size_of::<Segment>() + size_of_val(&segment.words[..])
}

struct StartEnumeration<'a> {
    run: &'a Run<'a>,
    report: &'a mut WalkReport,
    sample: Sample,
    has_warned: bool,
}

impl StartEnumeration<'_> {
    /// Says whether it got through all initial states.
    fn list(&mut self, machine: &mut Machine) -> bool {
        let (parts, mut states) = (self.run.program.initial_parts(), Successors::default());
        (0..parts).step_by(CHUNK).all(|first| {
            let mut goes_on = true;
            let range = first..parts.min(first + CHUNK as u64);
            let outcome = machine.initial_states(range, CHUNK, &mut states, &mut |machine, states| {
                goes_on = self.take(machine, states);
                goes_on
            });
            goes_on = goes_on && self.take(machine, &mut states);
            if goes_on && let Err(error) = outcome.and_then(|()| self.sample.trim(machine)) {
                let problem = Problem::Evaluation { during: Phase::Init, error };
                self.report.witnesses.push(Witness::finite(problem, Vec::new()));
                return false;
            }
            goes_on
        })
    }

    /// As in TLC this is no error, since smoke tests start from states that no property expects.
    fn check_properties(&mut self, machine: &mut Machine) {
        if !self.has_warned
            && let Err(breach) = machine.check(Check::InitialProperty, Changes::ALL)
        {
            self.has_warned = true;
            let name = &self.run.program.predicates(Check::InitialProperty)[breach.predicate].name;
            self.run.warn(format!(
                "An initial state does not satisfy {name}, which a property asks of it. A simulation goes on."
            ));
        }
    }

    /// Checks and removes the states, and says whether to go on.
    fn take(&mut self, machine: &mut Machine, states: &mut Successors) -> bool {
        let (run, width) = (self.run, self.run.program.variables.len());
        for state in (0..states.len()).map(|index| states.state(index, width)) {
            if run.is_observed() {
                let states = (None, BehaviorPoint { state, level: 1, action: None });
                run.show_checks(&[Check::Invariant, Check::Constraint], machine, states, &mut |_| Vec::new());
            }
            let tally = &mut self.report.tally;
            match (StateChecks { machine, tally }).simulated_initial(BehaviorPoint {
                state,
                level: 1,
                action: None,
            }) {
                Ok(false) => {}
                Ok(true) => {
                    tally.initial.distinct += 1;
                    self.sample.offer(machine, state);
                    self.check_properties(machine);
                }
                Err(problem) => {
                    let visit = BehaviorState { variables: machine.bindings(state), action: None };
                    self.report.witnesses.push(Witness::finite(*problem, vec![visit]));
                    return false;
                }
            }
        }
        states.clear();
        run.flush(machine);
        self.report.tally.initial.generated <= MAX_LISTED
            && !machine.host.exit_requested
            && !run.is_cancelled()
    }
}
