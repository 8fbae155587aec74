//! The debugger's thread. It answers the client, and holds up the run wherever that is to stop.

mod inspection;
mod requests;
mod stepping;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use crossbeam_channel::{Receiver, select_biased};
use dapts::{ExitedEvent, OutputEventCategory, StoppedEvent, StoppedEventReason, event};
use rustc_hash::FxHashSet;
use tlacheck_checker::observer::Choice;
use tlacheck_semantic::Specification;

use crate::breakpoints::{Breakpoints, Filter};
use crate::client::Client;
use crate::link::{Caller, Input, Notice, Signals};
use crate::options::DebuggerOptions;
use crate::outline::Outline;
use crate::rerun::Rerunner;
use crate::seek::Seeker;
use crate::stop::{Stop, Visited};
use crate::variables::Variables;
use crate::watch::Watches;

/// How often a stopped run looks for a signal.
const SIGNAL_POLL: Duration = Duration::from_millis(50);

/// The protocol's one thread, with TLC's number for it.
const THREAD: u64 = 0;

/// What ends a stop.
#[derive(Clone, Debug)]
enum Command {
    Continue,
    StepIn,
    StepOver,
    StepOut,
    StepBack,
    ContinueBack,
    Go(Choice),
}

/// Where the run stops next, apart from the breakpoints.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Goal {
    None,
    /// At the next expression, for this reason.
    Expression(StoppedEventReason),
    /// At the next choice of a simulation.
    Choice,
}

/// A stop that the client is looking at.
struct Halt {
    stop: Stop,
    event: StoppedEvent,
    variables: Variables,
    offers_choice: bool,
}

/// The numbers that the client has for the first line and the first column.
#[derive(Clone, Copy)]
struct Origin {
    line: u32,
    column: u32,
}

struct Session {
    options: DebuggerOptions,
    client: Client,
    origin: Origin,
    inputs: Receiver<Input>,
    signals: Arc<Signals>,
    outline: Rc<Outline>,
    rerunner: Rerunner,
    seeker: Seeker,
    last_breakpoint_id: u64,
    /// The conditions whose errors the console has shown.
    reported: FxHashSet<String>,
    goal: Goal,
    /// The evaluations that the user has stepped through one after another, to go back to.
    history: Vec<Rc<Visited>>,
    halt: Option<Halt>,
    command: Option<Command>,
}

/// Returns when the run is over.
pub(crate) fn serve(
    options: DebuggerOptions,
    specification: Specification,
    notices: &Receiver<(Notice, Caller)>,
    inputs: Receiver<Input>,
    signals: Arc<Signals>,
) {
    let Ok((Notice::Started { model, program, is_simulation }, caller)) = notices.recv() else { return };
    let rerunner = match Rerunner::new(&model, &program, is_simulation) {
        Ok(rerunner) => rerunner,
        Err(error) => return caller.refuse(error),
    };
    let outline = Rc::new(Outline::new(*model));
    let watches = Watches::new(Rc::clone(&outline), specification, rerunner.program().settings.clone());
    let filters = Filter::ALL.into_iter().filter(|filter| options.halts && filter.is_default());
    let breakpoints =
        Breakpoints { lines: Vec::new(), filters: filters.map(|filter| (filter, None)).collect() };
    let mut session = Session {
        options,
        client: Client::default(),
        origin: Origin { line: 1, column: 1 },
        inputs,
        seeker: Seeker {
            outline: Rc::clone(&outline),
            watches: Rc::new(RefCell::new(watches)),
            breakpoints: Rc::new(breakpoints),
            signals: Arc::clone(&signals),
            counts: Default::default(),
            errors: Default::default(),
        },
        signals,
        outline,
        rerunner,
        last_breakpoint_id: 0,
        reported: FxHashSet::default(),
        goal: if options.suspends { Goal::Expression(StoppedEventReason::Entry) } else { Goal::None },
        history: Vec::new(),
        halt: None,
        command: None,
    };
    session.publish_interest();
    drop(caller);
    session.follow(notices);
}

impl Session {
    fn follow(&mut self, notices: &Receiver<(Notice, Caller)>) {
        let inputs = self.inputs.clone();
        loop {
            let notice = select_biased! {
                recv(inputs) -> input => match input {
                    Ok(input) => { self.take(input); continue }
                    Err(_) => return,
                },
                recv(notices) -> notice => notice,
            };
            match notice {
                Ok((Notice::Evaluating(evaluation), caller)) => {
                    self.before_evaluation(Rc::new(evaluation), &caller);
                    self.publish_interest();
                }
                Ok((Notice::Choosing(evaluation), caller)) => {
                    let choice = self.before_choice(Rc::new(evaluation), &caller);
                    self.publish_interest();
                    choice.into_iter().for_each(|choice| caller.choose(choice));
                }
                Ok((Notice::Found(finding, environment), _caller)) => {
                    self.after_finding(&finding, &environment);
                    self.publish_interest();
                }
                Ok((Notice::Started { .. } | Notice::Closed, _)) | Err(_) => return self.take_waiting(),
            }
        }
    }

    fn take(&mut self, input: Input) {
        match input {
            Input::Connected(stream) => self.client.connect(stream),
            Input::Request(request) => self.serve_request(&request),
            Input::Closed => {
                // A connection that never became a client leaves the run as it is.
                if self.client.is_attached() {
                    self.release();
                }
                self.client.close();
            }
            Input::Output(line) => self.client.print(OutputEventCategory::Stdout, &line),
            Input::Finished(code) => {
                self.client.event::<event::Exited>(ExitedEvent { exit_code: code.into() });
                self.client.event::<event::Terminated>(Default::default());
                self.client.close();
            }
        }
    }

    fn take_waiting(&mut self) {
        self.signals.is_urgent.store(false, SeqCst);
        while let Ok(input) = self.inputs.try_recv() {
            self.take(input);
        }
        if self.signals.is_cancelled() {
            self.release();
        }
    }

    /// Lets the run go on as if there were no debugger.
    fn release(&mut self) {
        (self.seeker.breakpoints, self.goal) = (Rc::default(), Goal::None);
        self.resume(Command::Continue);
        self.publish_interest();
    }

    fn resume(&mut self, command: Command) {
        if self.halt.is_some() {
            self.command = Some(command);
        }
    }

    fn publish_interest(&self) {
        let (breakpoints, is_simulation) = (&self.seeker.breakpoints, self.rerunner.is_simulation());
        let lists = breakpoints.filter(Filter::States).is_some();
        let evaluations = breakpoints.needs_probes() || matches!(self.goal, Goal::Expression(_));
        self.signals.wants_evaluations.store(evaluations || (lists && !is_simulation), SeqCst);
        self.signals.wants_choices.store(lists || self.goal == Goal::Choice, SeqCst);
    }

    /// Answers the client until it says how to go on.
    fn wait(&mut self, stop: Stop, event: StoppedEvent, offers_choice: bool) -> (Stop, Command) {
        let event = StoppedEvent { thread_id: Some(THREAD), all_threads_stopped: Some(true), ..event };
        (self.halt, self.goal) =
            (Some(Halt { stop, event, variables: Variables::default(), offers_choice }), Goal::None);
        self.announce();
        loop {
            if self.signals.is_cancelled() {
                self.release();
            }
            if let Some((command, halt)) = self.command.take().and_then(|it| Some((it, self.halt.take()?))) {
                return (halt.stop, command);
            }
            if let Ok(input) = self.inputs.recv_timeout(SIGNAL_POLL) {
                self.take(input);
            }
        }
    }

    fn announce(&mut self) {
        if let Some(halt) = self.halt.as_ref().filter(|_| self.client.is_attached()) {
            self.client.event::<event::Stopped>(halt.event.clone());
        }
    }

    fn report_conditions(&mut self) {
        for (condition, error) in &self.seeker.errors {
            if self.reported.insert(condition.clone()) {
                let line =
                    format!("The condition `{condition}` counts as false wherever it has no value. {error}");
                self.client.print(OutputEventCategory::Console, &line);
            }
        }
    }
}
