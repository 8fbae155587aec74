//! What every way of exploring a model starts from.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{Scope, ScopedJoinHandle};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use crossbeam_channel::Sender;
use tlacheck_eval::{Check, Datum, Machine, Program, Registers, Settings};
use tlacheck_semantic::Model;
use tlacheck_syntax::Diagnostic;

use crate::event::{Cutoff, Event, Failure};
use crate::explain::Explanations;
use crate::liveness::{self, Plan};
use crate::options::{Mode, Options, Order};
use crate::reduction::Reduction;
use crate::store::Budget;

/// More room for one worker's values and caches would only add misses of the processor's caches.
const MAX_MACHINE_BYTES: usize = 384 << 20;

pub struct Run<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub program: Arc<Program>,
    /// How the temporal properties are checked, if there are any.
    pub(crate) plan: Option<Arc<Plan>>,
    /// Their state predicates are read when TLC reads them. See `liveness/arrival.rs`.
    pub(crate) reads_on_arrival: bool,
    pub(crate) reduction: Reduction,
    /// The threads that work, and how many the user is told and the spec sees.
    pub workers: usize,
    announced_workers: usize,
    pub(crate) cores: usize,
    pub budget: Budget,
    /// What the assumptions have left in the registers.
    pub(crate) registers: Registers,
    pub(crate) explanations: Explanations,
    cancel: &'a AtomicBool,
    events: Sender<Event>,
    started: Instant,
}

impl<'a> Run<'a> {
    pub(crate) fn start(
        model: &'a Model,
        options: &'a Options,
        cancel: &'a AtomicBool,
        events: Sender<Event>,
    ) -> Result<Run<'a>, Failure> {
        let started = Instant::now();
        let settings = Settings {
            max_set_size: options.max_set_size,
            naming: options.naming,
            max_parts: Budget::most_parts(options.memory),
            seed: options.seed.unwrap_or_else(seed_from_clock),
            caches: options.caches,
            blocks: options.blocks,
            coverage: options.coverage.is_some(),
            allow_exec: options.allow_exec,
            format_1_fingerprints: options.first_format == 1,
            expressions: Vec::new(),
            debugging: None,
            supplied: Arc::clone(&options.supplied),
        };
        let mut program = tlacheck_eval::compile(model, settings).map_err(Failure::Model)?;
        let reduction = Reduction::decide(model, options, &mut program);
        tracing::debug!(elapsed = ?started.elapsed(), actions = program.actions.len(), "compiled");
        let is_simulation = matches!(options.mode, Mode::Simulate(_));
        // A graph from format 1 has no bits for that.
        let reads_on_arrival =
            program.changes_with_time(Check::TemporalState) && !is_simulation && options.first_format > 1;
        let plan = (!program.temporal.properties.is_empty() && reduction.plan.is_none()).then(|| {
            match reads_on_arrival {
                true => Plan::new(&liveness::read_on_arrival(&program.temporal)),
                false => Plan::new(&program.temporal),
            }
        });
        let plan = plan
            .transpose()
            .map_err(|error| Failure::Model(Diagnostic::error(error.to_string())))?
            .map(Arc::new)
            .or(reduction.plan.clone());
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let announced = match (&options.mode, options.order, options.workers) {
            _ if options.observer.is_some() => 1,
            (Mode::DepthFirst(_), ..) | (Mode::BreadthFirst, Order::NewestFirst, _) => 1,
            (.., Some(workers)) => workers.get(),
            _ if program.is_order_sensitive() || program.expects_one_worker() => 1,
            _ => cores.min(Budget::most_workers(options.memory)),
        };
        // Each worker makes its own values and caches, so those without a core would only repeat work.
        let spec_sees_workers =
            program.is_order_sensitive() || !program.predicates(Check::Postcondition).is_empty();
        let workers =
            if options.oversubscribes || spec_sees_workers { announced } else { announced.min(cores) };
        tracing::debug!(threads = workers, cores, "starting");
        let budget = Budget::new(options.memory, workers);
        let run = Run {
            model,
            options,
            program,
            plan,
            reads_on_arrival,
            reduction,
            workers,
            announced_workers: announced,
            cores,
            budget,
            registers: Registers::new(),
            explanations: Explanations::default(),
            cancel,
            events,
            started,
        };
        run.send(Event::Started {
            workers: announced,
            seed: run.program.settings.seed,
            memory: budget.total,
        });
        run.program.warnings.iter().for_each(|warning| run.send(Event::Warning(warning.clone())));
        run.reduction.events.iter().for_each(|event| run.send(event.clone()));
        if workers > 1 && !is_simulation && run.program.reads_counts() && run.program.expects_one_worker() {
            run.send(Event::Warning(Diagnostic::warning(
                "The model reads the counts of the search, which are only estimates with several workers. \
                 Use -workers 1 if the verdict depends on them.",
            )));
        }
        run.program.printed.iter().for_each(|line| run.send(Event::Printed(line.clone())));
        if let Some(observer) = &options.observer {
            observer.started(model, &run.program, is_simulation).map_err(Failure::Model)?;
        }
        Ok(run)
    }

    pub fn send(&self, mut event: Event) {
        if let Event::Found(finding) = &mut event {
            crate::advice::add_to(finding, self.model);
            self.explain(finding);
        }
        let observed = match (&event, &self.options.observer) {
            (Event::Found(finding), Some(observer)) => Some((finding.clone(), observer)),
            _ => None,
        };
        // The receiver lives until the run has ended.
        let _ = self.events.send(event);
        if let Some((finding, observer)) = observed {
            observer.found(&finding, self.machine().environment());
        }
    }

    pub fn warn(&self, message: impl Into<String>) {
        self.send(Event::Warning(Diagnostic::warning(message)));
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    /// Why the run must end now, if it must.
    pub fn cutoff(&self) -> Option<Cutoff> {
        let is_late = || self.options.time_limit.is_some_and(|limit| self.elapsed() >= limit);
        self.is_cancelled().then_some(Cutoff::Cancelled).or_else(|| is_late().then_some(Cutoff::TimeLimit))
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn checks_deadlock(&self) -> bool {
        self.options.check_deadlock && self.model.checks.deadlock != Some(false)
    }

    /// A violation that a prefix shows is looked for early in any case, as TLC does.
    pub(crate) fn checks_temporal_only_at_end(&self) -> bool {
        self.options.temporal_only_at_end && !liveness::has_safety_property(&self.program.temporal)
    }

    /// A machine for the calling thread.
    pub fn machine(&self) -> Machine {
        // The rest of a worker's share is for its batch.
        let mut machine = Machine::new(&self.program, (self.budget.worker / 4 * 3).min(MAX_MACHINE_BYTES));
        machine.host.config = Some(self.config());
        // TLC counts one level even before the first state.
        machine.host.statistics.diameter = u64::from(!matches!(self.options.mode, Mode::Simulate(_)));
        machine.set_registers(&self.registers);
        machine
    }

    /// A machine for a worker of a search, with what its registers held at the checkpoint.
    pub fn worker_machine(&self, recovered: Option<&Registers>) -> Machine {
        let mut machine = self.machine();
        machine.host.interleaves = self.is_stepwise();
        if let Some(recovered) = recovered {
            machine.set_registers(&[&self.registers[..], recovered].concat());
        }
        machine
    }

    /// Whether the spec or an observer can see the order of evaluation. It is then TLC's: one
    /// successor at a time.
    pub fn is_stepwise(&self) -> bool {
        self.workers == 1 && (self.program.is_order_sensitive() || self.is_observed())
    }

    /// Drops what the run is done with, unless the end of the process will do that faster.
    pub(crate) fn discard<T>(&self, memory: T) {
        if self.options.ends_process {
            std::mem::forget(memory);
        }
    }

    /// Sends what the spec has printed on `machine`.
    pub fn flush(&self, machine: &mut Machine) {
        machine.host.printed.drain(..).for_each(|line| self.send(Event::Printed(line)));
    }

    /// The value of `TLCGet("config")`.
    fn config(&self) -> Datum {
        let text = |text: &str| Datum::String(text.to_owned());
        let mut fields = vec![
            ("deadlock", Datum::Boolean(self.checks_deadlock())),
            ("worker", Datum::Integer(self.announced_workers as i64)),
            ("seed", text(&self.program.settings.seed.cast_signed().to_string())),
            ("install", text("")),
        ];
        match &self.options.mode {
            Mode::BreadthFirst => fields.extend([("mode", text("bfs")), ("fingerprint", text("0"))]),
            Mode::DepthFirst(_) => fields.extend([("mode", text("dfs")), ("fingerprint", text("0"))]),
            Mode::Simulate(simulation) => fields.extend([
                ("mode", text(if simulation.generate { "generate" } else { "simulate" })),
                ("depth", Datum::Integer(simulation.depth.cast_signed())),
                ("traces", Datum::Integer(simulation.behaviors.map_or(-1, u64::cast_signed))),
                ("aril", text(&simulation.aril.to_string())),
                ("sched", text("random")),
            ]),
        }
        Datum::record(fields)
    }
}

pub fn seed_from_clock() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos() as u64 >> 1
}

/// Starts a thread that may run a machine.
pub fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>, Failure> {
    let thread = std::thread::Builder::new().stack_size(Budget::STACK).spawn_scoped(scope, work);
    thread.map_err(|error| Failure::System(format!("cannot start a thread: {error}")))
}

pub fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
