//! `-dump`: every state as text, or the state graph as JSON.

use std::collections::HashSet;
use std::io::{self, BufWriter, Read, Seek, Write};

use serde_json::json;
use tlacheck_checker::event::GraphPart;

use crate::encode::Encoding;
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

/// One object with all `states` and then all `steps`, each on a line of its own.
pub struct JsonDump<W, S: Write> {
    out: W,
    has_states: bool,
    /// The steps wait here until the last state has come.
    steps: BufWriter<S>,
    has_steps: bool,
    /// The steps from the last state that has any. The search sends one for each way to take it.
    recent: (u64, HashSet<String>),
}

impl<W: Write, S: Read + Write + Seek> JsonDump<W, S> {
    /// `spool` is an empty file.
    pub fn new(mut out: W, spool: S) -> io::Result<Self> {
        write!(out, "{{\"states\":[")?;
        Ok(JsonDump {
            out,
            has_states: false,
            steps: BufWriter::new(spool),
            has_steps: false,
            recent: Default::default(),
        })
    }
}

impl<W: Write, S: Read + Write + Seek> GraphWriter for JsonDump<W, S> {
    fn add(&mut self, part: &GraphPart) -> io::Result<()> {
        // As in DOT. It is a string, since it needs all of its 64 bits.
        let id = |fingerprint: u64| fingerprint.cast_signed().to_string();
        let comma = |has_any: &mut bool| if std::mem::replace(has_any, true) { "," } else { "" };
        for state in part.states.iter().filter(|state| !state.excluded) {
            let variables = Encoding::Exact.bindings(&state.variables);
            let state =
                json!({ "id": id(state.fingerprint), "initial": state.initial, "variables": variables });
            write!(self.out, "{}\n{state}", comma(&mut self.has_states))?;
        }
        for step in part.steps.iter().filter(|step| !step.excluded) {
            let (name, arguments) = (&step.action.name, Encoding::Exact.bindings(&step.action.arguments));
            let text =
                json!({ "from": id(step.from), "to": id(step.to), "action": name, "arguments": arguments })
                    .to_string();
            if self.recent.0 != step.from {
                self.recent = (step.from, HashSet::new());
            }
            if self.recent.1.insert(text.clone()) {
                write!(self.steps, "{}\n{text}", comma(&mut self.has_steps))?;
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> io::Result<()> {
        write!(self.out, "\n],\"steps\":[")?;
        self.steps.rewind()?;
        io::copy(self.steps.get_mut(), &mut self.out)?;
        writeln!(self.out, "\n]}}")?;
        self.out.flush()
    }
}
