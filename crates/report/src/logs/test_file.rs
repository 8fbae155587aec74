//! Tests as ndJSON or ITF. Both are also logs that `conform` reads.

use std::io::{self, Write};

use serde_json::Value;
use tlacheck_checker::event::{Trace, TraceState};
use tlacheck_conformance::suite::TestStep;

use crate::encode::Encoding;
use crate::trace_file::itf;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TestFormat {
    /// A line for each step, in plain JSON.
    #[default]
    Lines,
    /// A line for each test, which is a trace in the Informal Trace Format.
    Itf,
}

pub struct TestEncoder {
    format: TestFormat,
    module: String,
    /// The number of the current test, from 1.
    test: u64,
    /// The text of each variable in the last state. A step changes only a few.
    members: Vec<Vec<u8>>,
    /// The current test. In ITF, the form of a value depends on the whole trace.
    trace: Trace,
}

impl TestEncoder {
    pub fn new(format: TestFormat, module: &str, first_test: u64) -> TestEncoder {
        TestEncoder {
            format,
            module: module.to_owned(),
            test: first_test,
            members: Vec::new(),
            trace: Trace::default(),
        }
    }

    pub fn test(&self) -> u64 {
        self.test
    }

    pub fn step(
        &mut self,
        TestStep { action, variables, changes }: TestStep<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.format == TestFormat::Itf {
            let action = (!self.trace.states.is_empty()).then(|| action.clone());
            self.trace.states.push(TraceState { action, variables: variables.clone(), alias: None });
            return Ok(());
        }
        write!(out, "{{\"test\":{},\"action\":", self.test)?;
        serde_json::to_writer(&mut *out, &action.name)?;
        out.write_all(b",\"args\":")?;
        serde_json::to_writer(&mut *out, &Encoding::Tlc.bindings(&action.arguments))?;
        out.write_all(b",\"state\":{")?;
        self.members.resize(variables.len(), Vec::new());
        for (index, ((name, value), member)) in variables.iter().zip(&mut self.members).enumerate() {
            if changes.includes(index) {
                member.clear();
                member.extend((index > 0).then_some(b','));
                serde_json::to_writer(&mut *member, name)?;
                member.push(b':');
                serde_json::to_writer(&mut *member, &Encoding::Tlc.value(value))?;
            }
            out.write_all(member)?;
        }
        out.write_all(b"}}\n")
    }

    pub fn end_test(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.test += 1;
        if self.format == TestFormat::Lines {
            return Ok(());
        }
        let trace = std::mem::take(&mut self.trace);
        let mut document = itf::document(&self.module, &trace);
        for (index, action) in
            trace.states.iter().enumerate().filter_map(|(at, it)| Some((at, it.action.as_ref()?)))
        {
            let about = &mut document["states"][index]["#meta"];
            about["name"] = action.name.as_str().into();
            about["args"] = Value::Object(Encoding::Itf.bindings(&action.arguments));
        }
        serde_json::to_writer(&mut *out, &document)?;
        out.write_all(b"\n")
    }
}
