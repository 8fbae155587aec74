//! Running a program under a time limit.

use std::io::{self, BufRead, BufReader};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exit(i32),
    Signal,
    TimeLimit,
}

impl fmt::Display for Ending {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ending::Exit(code) => write!(out, "exit {code}"),
            Ending::Signal => write!(out, "ended by a signal"),
            Ending::TimeLimit => write!(out, "out of time"),
        }
    }
}

/// Runs a command to its end. Returns its standard output too.
pub fn run_with_limit(command: &mut Command, limit: Duration) -> Result<(Ending, String), Error> {
    let mut process = Process::start(command)?;
    let (deadline, mut output) = (Instant::now() + limit, String::new());
    loop {
        match process.next_line(deadline) {
            Ok(line) => output.extend([&line, "\n"]),
            Err(RecvTimeoutError::Timeout) => return Ok((Ending::TimeLimit, output)),
            Err(RecvTimeoutError::Disconnected) => {
                return Ok((process.child.wait()?.code().map_or(Ending::Signal, Ending::Exit), output));
            }
        }
    }
}

/// A child that is killed when this is dropped.
pub(crate) struct Process {
    child: Child,
    pub(crate) input: ChildStdin,
    lines: Receiver<String>,
}

impl Process {
    pub(crate) fn start(command: &mut Command) -> Result<Process, Error> {
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let program = command.get_program().into();
        let mut child = started.map_err(|source| Error::Start { program, source })?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are pipes");
        let (sender, lines) = mpsc::channel();
        let mut texts = BufReader::new(output).split(b'\n').map_while(io::Result::ok);
        thread::spawn(move || {
            texts.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).trim_end().to_owned()))
        });
        Ok(Process { child, input, lines })
    }

    pub(crate) fn next_line(&self, deadline: Instant) -> Result<String, RecvTimeoutError> {
        self.lines.recv_timeout(deadline.saturating_duration_since(Instant::now()))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only if it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
