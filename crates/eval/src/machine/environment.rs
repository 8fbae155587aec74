//! Letting one machine repeat what another is about to evaluate.

use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Machine, Registers, Simulated, Statistics};
use crate::{Bindings, Datum};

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
}
