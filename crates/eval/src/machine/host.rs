//! What a spec can see of the run that checks it, and what the run can set for it.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use bincode::{Decode, Encode};
use indexmap::IndexMap;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Machine;
use super::probe::{Probe, Probing};
use crate::{Bindings, Datum, Value};

/// The keys and values that `TLCSet` has stored.
pub type Registers = Vec<(Datum, Datum)>;

/// The counts that `TLCGet` reports.
#[derive(Clone, Copy, Debug, Default, Encode, Decode)]
pub struct Statistics {
    pub generated: u64,
    pub distinct: u64,
    pub initial: u64,
    pub queued: u64,
    pub diameter: u64,
    /// The number of the behavior that is being simulated.
    pub behaviors: u64,
}

/// What `TLCGet("stats")` reports of a simulation besides.
#[derive(Clone, Debug, Default)]
pub struct Simulated {
    pub worker: usize,
    /// The steps of the current behavior, counted by [`crate::Program::places`].
    pub steps: Vec<u64>,
    pub mean_length: u64,
    pub length_variance: u64,
}

pub struct Host {
    /// The lines that the spec has printed. The caller takes them.
    pub printed: Vec<String>,
    /// The spec has evaluated `TLCSet("exit", TRUE)`.
    pub exit_requested: bool,
    pub statistics: Statistics,
    /// The value of `TLCGet("config")`.
    pub config: Option<Datum>,
    /// The behavior that leads to the loaded state, for `Trace`.
    pub history: Vec<Bindings>,
    pub counterexample: Option<Datum>,
    /// Every worker's registers once the search is over, for `TLCGet("all")`.
    pub all_registers: Vec<Registers>,
    /// Draw random numbers from the state that is being expanded, so that a replay repeats them.
    pub seeds_by_state: bool,
    /// Branches are tried in a random order, and an action stops at its first successor. It takes
    /// effect when the initial predicate, or the next-state relation, is first run.
    pub draws: bool,
    /// States are expanded with [`Machine::expand_interleaved`]. Set it before the first one is.
    pub interleaves: bool,
    pub simulated: Option<Simulated>,
    pub(crate) random: Xoshiro256PlusPlus,
    pub(super) registers: IndexMap<Value, Value>,
    pub(super) started: Instant,
}

impl Host {
    pub(super) fn new(seed: u64) -> Host {
        Host {
            printed: Vec::new(),
            exit_requested: false,
            statistics: Statistics::default(),
            config: None,
            history: Vec::new(),
            counterexample: None,
            all_registers: Vec::new(),
            seeds_by_state: true,
            draws: false,
            interleaves: false,
            simulated: None,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            registers: IndexMap::new(),
            started: Instant::now(),
        }
    }

    pub fn reseed(&mut self, seed: u64) {
        self.random = Xoshiro256PlusPlus::seed_from_u64(seed);
    }
}

/// All that an evaluation can read besides the states, in a form that any machine can take.
#[derive(Clone, Debug)]
pub struct Environment {
    pub history: Vec<Bindings>,
    pub draws: bool,
    registers: Registers,
    random: Xoshiro256PlusPlus,
    statistics: Statistics,
    config: Option<Datum>,
    counterexample: Option<Datum>,
    all_registers: Vec<Registers>,
    seeds_by_state: bool,
    simulated: Option<Simulated>,
}

impl Machine {
    pub fn registers(&self) -> Registers {
        self.host
            .registers
            .iter()
            .map(|(&key, &value)| (self.heap.datum(key), self.heap.datum(value)))
            .collect()
    }

    /// Replaces the registers. One that holds an unlisted value is left out.
    pub fn set_registers(&mut self, registers: &Registers) {
        self.host.registers.clear();
        for (key, value) in registers {
            match self.heap.import(key).and_then(|key| Ok((key, self.heap.import(value)?))) {
                Ok((key, value)) => drop(self.host.registers.insert(key, value)),
                Err(fault) => self.discard(fault, 0),
            }
        }
    }

    /// From now on it writes no files and starts no programs.
    pub fn skip_output(&mut self) {
        self.heap.skips_output = true;
    }

    pub fn environment(&self) -> Environment {
        let host = &self.host;
        Environment {
            history: host.history.clone(),
            draws: host.draws,
            registers: self.registers(),
            random: host.random.clone(),
            statistics: host.statistics,
            config: host.config.clone(),
            counterexample: host.counterexample.clone(),
            all_registers: host.all_registers.clone(),
            seeds_by_state: host.seeds_by_state,
            simulated: host.simulated.clone(),
        }
    }

    pub fn set_environment(&mut self, environment: Environment) {
        self.set_registers(&environment.registers);
        let host = &mut self.host;
        Environment {
            history: host.history,
            draws: host.draws,
            registers: _,
            random: host.random,
            statistics: host.statistics,
            config: host.config,
            counterexample: host.counterexample,
            all_registers: host.all_registers,
            seeds_by_state: host.seeds_by_state,
            simulated: host.simulated,
        } = environment;
    }

    pub fn set_probe(&mut self, probe: Option<Rc<RefCell<dyn Probe>>>) {
        self.probing = Probing { probe, scope: None };
    }
}
