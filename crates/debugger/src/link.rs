//! How the run's threads and the client's connection reach the debugger's thread.

use std::net::TcpStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use crossbeam_channel::{Receiver, Sender, bounded};
use tlacheck_checker::event::{Finding, TraceState};
use tlacheck_checker::observer::{Choice, Evaluation, Observer};
use tlacheck_eval::{Environment, Program};
use tlacheck_semantic::Model;
use tlacheck_syntax::Diagnostic;

/// What the debugger attends to even while the run is stopped.
pub(crate) enum Input {
    Connected(TcpStream),
    Request(dapts::Request),
    Closed,
    Output(String),
    /// With the exit code.
    Finished(u8),
}

/// A message from the run, which waits until its [`Caller`] is dropped.
pub(crate) enum Notice {
    Started {
        model: Box<Model>,
        program: Arc<Program>,
        is_simulation: bool,
    },
    Evaluating(Evaluation),
    Choosing(Evaluation),
    Found(Box<Finding>, Environment),
    /// No run has started, or it is over.
    Closed,
}

enum Reply {
    SendTrace(Sender<Vec<TraceState>>),
    Chosen(Choice),
    /// The model cannot be debugged.
    Refused(Diagnostic),
}

/// The thread of the run that has sent a notice.
pub(crate) struct Caller(Sender<Reply>);

impl Caller {
    /// The behavior that ends in the current state. It may be slow to rebuild.
    pub(crate) fn trace(&self) -> Vec<TraceState> {
        let (sender, receiver) = bounded(1);
        let _ = self.0.send(Reply::SendTrace(sender));
        receiver.recv().unwrap_or_default()
    }

    pub(crate) fn choose(&self, choice: Choice) {
        let _ = self.0.send(Reply::Chosen(choice));
    }

    pub(crate) fn refuse(&self, reason: Diagnostic) {
        let _ = self.0.send(Reply::Refused(reason));
    }
}

/// What other threads read without waiting for the debugger's.
#[derive(Debug)]
pub(crate) struct Signals {
    pub(crate) wants_evaluations: AtomicBool,
    pub(crate) wants_choices: AtomicBool,
    /// A request has come that must not wait for the end of an evaluation.
    pub(crate) is_urgent: AtomicBool,
    pub(crate) cancel: Arc<AtomicBool>,
}

impl Signals {
    pub(crate) fn new(cancel: Arc<AtomicBool>) -> Signals {
        let (wants_evaluations, wants_choices, is_urgent) = Default::default();
        Signals { wants_evaluations, wants_choices, is_urgent, cancel }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(SeqCst)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.is_urgent.load(SeqCst) || self.is_cancelled()
    }
}

#[derive(Debug)]
pub(crate) struct RunLink {
    notices: Sender<(Notice, Caller)>,
    signals: Arc<Signals>,
}

impl RunLink {
    pub(crate) fn new(signals: Arc<Signals>) -> (RunLink, Receiver<(Notice, Caller)>) {
        let (notices, receiver) = bounded(0);
        (RunLink { notices, signals }, receiver)
    }

    pub(crate) fn close(&self) {
        self.call(Notice::Closed, &mut Vec::new);
    }

    /// Returns the last reply, if there is one, and at once if the debugger's thread has ended.
    fn call(&self, notice: Notice, trace: &mut dyn FnMut() -> Vec<TraceState>) -> Option<Reply> {
        let (caller, replies) = bounded(1);
        self.notices.send((notice, Caller(caller))).ok()?;
        loop {
            match replies.recv().ok()? {
                Reply::SendTrace(sender) => sender.send(trace()).ok()?,
                last => return Some(last),
            }
        }
    }
}

impl Observer for RunLink {
    fn started(&self, model: &Model, program: &Arc<Program>, is_simulation: bool) -> Result<(), Diagnostic> {
        let (model, program) = (Box::new(model.clone()), Arc::clone(program));
        match self.call(Notice::Started { model, program, is_simulation }, &mut Vec::new) {
            Some(Reply::Refused(reason)) => Err(reason),
            _ => Ok(()),
        }
    }

    fn wants_evaluations(&self) -> bool {
        self.signals.wants_evaluations.load(SeqCst)
    }

    fn evaluating(&self, evaluation: Evaluation, trace: &mut dyn FnMut() -> Vec<TraceState>) {
        self.call(Notice::Evaluating(evaluation), trace);
    }

    fn wants_choices(&self) -> bool {
        self.signals.wants_choices.load(SeqCst)
    }

    fn choose(&self, evaluation: Evaluation, trace: &mut dyn FnMut() -> Vec<TraceState>) -> Option<Choice> {
        match self.call(Notice::Choosing(evaluation), trace)? {
            Reply::Chosen(choice) => Some(choice),
            _ => None,
        }
    }

    fn found(&self, finding: &Finding, environment: Environment) {
        self.call(Notice::Found(Box::new(finding.clone()), environment), &mut Vec::new);
    }
}
