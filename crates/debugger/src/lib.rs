//! A server of the Debug Adapter Protocol, for one run.
//!
//! This crate is internal to tlacheck: its interface may change in any release.
//!
//! The run evaluates its ordinary program, and only announces each evaluation to an
//! [`Observer`]. The debugger repeats that evaluation on a second program, which has probes. So it
//! cannot change the run's answer, and it gets to any moment of an evaluation, also an earlier
//! one, by repeating it once more.

mod breakpoints;
mod client;
mod error;
mod files;
mod finding;
mod link;
mod options;
mod outline;
mod rerun;
mod seek;
mod session;
mod stop;
mod variables;
mod watch;

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread::{self, JoinHandle};

use crossbeam_channel::Sender;
use tlacheck_checker::observer::Observer;
use tlacheck_semantic::{Model, Specification};

pub use self::error::StartError;
use self::link::{Input, RunLink, Signals};
pub use self::options::{DebuggerOptions, OptionError};

/// The debugger's thread evaluates and compiles, as a worker does.
const STACK_BYTES: usize = 16 << 20;

pub struct Debugger {
    address: SocketAddr,
    link: Arc<RunLink>,
    inputs: Sender<Input>,
    thread: JoinHandle<()>,
}

impl Debugger {
    /// Starts to listen. `reload` loads `model` once more, with the scope in which the user's
    /// expressions are resolved. A client can set `cancel` to end the run.
    pub fn start(
        options: DebuggerOptions,
        model: &Model,
        reload: impl FnOnce() -> Option<Specification> + Send + 'static,
        cancel: Arc<AtomicBool>,
    ) -> Result<Debugger, StartError> {
        let cannot_listen = |error| StartError::Listen(options.port, error);
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, options.port)).map_err(cannot_listen)?;
        let address = listener.local_addr().map_err(cannot_listen)?;
        let signals = Arc::new(Signals::new(cancel));
        let (inputs, input_receiver) = crossbeam_channel::unbounded();
        let (link, notices) = RunLink::new(Arc::clone(&signals));
        let (loaded, is_loaded) = crossbeam_channel::bounded(1);
        let (original, shared) = (texts(model), Arc::clone(&signals));
        let serve = move || {
            if let Some(specification) = reload().filter(|again| texts(&again.model) == original) {
                let _ = loaded.send(());
                session::serve(options, specification, &notices, input_receiver, shared);
            }
        };
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(serve)?;
        is_loaded.recv().map_err(|_| StartError::FilesChanged)?;
        let requests = inputs.clone();
        thread::Builder::new().spawn(move || client::listen(&listener, &requests, &signals))?;
        Ok(Debugger { address, link: Arc::new(link), inputs, thread })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// For the options of the run.
    pub fn observer(&self) -> Arc<dyn Observer> {
        self.link.clone()
    }

    /// Shows a line in the client's console.
    pub fn print(&self, line: &str) {
        // Only a panic, which has been reported, ends the session early.
        let _ = self.inputs.send(Input::Output(line.to_owned()));
    }

    /// Tells the client that the run has ended.
    pub fn finish(self, exit_code: u8) {
        let _ = self.inputs.send(Input::Finished(exit_code));
        self.link.close();
        let _ = self.thread.join();
    }
}

fn texts(model: &Model) -> Vec<String> {
    model.sources.files().map(|(_, file)| file.text.clone()).collect()
}
