//! `-dump FILE`: every state as text.

use std::io::{self, Write};

use tlacheck_checker::event::GraphPart;

use crate::layout::conjunction;

/// Writes the state graph as it arrives.
pub trait GraphWriter {
    fn add(&mut self, part: &GraphPart) -> io::Result<()>;
    fn finish(&mut self) -> io::Result<()>;
}

pub struct StateDump<W> {
    out: W,
    count: u64,
}

impl<W: Write> StateDump<W> {
    pub fn new(out: W) -> Self {
        StateDump { out, count: 0 }
    }
}

impl<W: Write> GraphWriter for StateDump<W> {
    fn add(&mut self, part: &GraphPart) -> io::Result<()> {
        for state in part.states.iter().filter(|state| !state.excluded) {
            self.count += 1;
            writeln!(self.out, "State {}:\n{}\n", self.count, conjunction(&state.variables))?;
        }
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
