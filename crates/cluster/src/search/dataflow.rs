//! The operators, and the streams between them.
//!
//! Only one timestamp is at work at a time. So an operator that holds something back needs no
//! capability for it: the message that it waits for brings one.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::{Duration, Instant};

use scoped_tls_hkt::scoped_thread_local;
use timely::WorkerConfig;
use timely::communication::Allocator;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact::{DistributorPact, Pipeline};
use timely::dataflow::channels::pushers::Output;
use timely::dataflow::operators::core::input::Handle as InputHandle;
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::dataflow::operators::{Capability, Concat, ConnectLoop, Feedback, InputCapability};
use timely::scheduling::Activator;
use tlacheck_checker::event::Failure;
use tlacheck_checker::search::Job;
use tlacheck_checker::store::QueueEntry;

use super::message::{Command, LEADER, Query, Reply, ShardAnswer};
use super::packet::{Packet, ToWorker};
use super::worker::{JobStatus, WorkerParts};

/// A failure on another thread wakes nobody, so a worker sleeps no longer than this.
const LONGEST_SLEEP: Duration = Duration::from_millis(50);

type Stream<'scope, T> = timely::dataflow::Stream<'scope, u64, Packet<T>>;

pub(super) struct Dataflow {
    /// Only the leader's stays open.
    commands: Option<InputHandle<u64, CapacityContainerBuilder<Packet<Command>>>>,
    timely: timely::worker::Worker,
    inbox: Rc<RefCell<LeaderInbox>>,
    wakers: Wakers,
}

#[derive(Default)]
struct LeaderInbox {
    replies: Vec<Reply>,
    /// No reply with an earlier timestamp is still to come.
    complete_before: u64,
}

/// Schedules the two operators that go on when the worker has room for another batch.
#[derive(Clone, Default)]
struct Wakers(Rc<RefCell<Vec<Activator>>>);

impl Wakers {
    fn builder<'scope>(
        &self,
        name: &str,
        scope: timely::dataflow::Scope<'scope, u64>,
    ) -> OperatorBuilder<'scope, u64> {
        let builder = OperatorBuilder::new(name.to_owned(), scope);
        self.0.borrow_mut().push(scope.activator_for(builder.operator_info().address));
        builder
    }

    fn wake(&self) {
        self.0.borrow().iter().for_each(Activator::activate);
    }
}

impl Dataflow {
    pub(super) fn new(allocator: Allocator) -> Dataflow {
        // Without a clock, a worker that waits would never sleep.
        let mut timely =
            timely::worker::Worker::new(WorkerConfig::default(), allocator, Some(Instant::now()));
        let (mut commands, inbox, wakers) = (InputHandle::new(), Rc::default(), Wakers::default());
        timely.dataflow(|scope| {
            let (feedback, next_entries) = scope.feedback(1);
            let (jobs, restored, command_replies) =
                frontier(commands.to_stream(scope), next_entries, &wakers);
            let answers = deduplicate(expand(jobs, &wakers).concat(restored));
            let (entries, reports) = check(answers, &wakers);
            entries.connect_loop(feedback);
            receive(reports.concat(command_replies), Rc::clone(&inbox));
        });
        Dataflow { commands: (timely.index() == LEADER).then_some(commands), timely, inbox, wakers }
    }

    /// This worker's number among those of all members, and their count.
    pub(super) fn place(&self) -> (usize, usize) {
        (self.timely.index(), self.timely.peers())
    }

    /// Sends a command to every worker, with a timestamp of its own.
    pub(super) fn command(&mut self, command: &Command) {
        let commands = self.commands.as_mut().expect("only the leader gives commands");
        (0..self.timely.peers()).for_each(|to| commands.send_batch(&mut Packet::new(to, command.clone())));
        commands.advance_to(commands.time() + 1);
    }

    /// Whether all commands have been carried out, and all their replies have arrived.
    pub(super) fn is_done(&self) -> bool {
        self.commands.as_ref().is_some_and(|commands| self.inbox.borrow().complete_before >= *commands.time())
    }

    /// For when the worker has done something outside the operators.
    pub(super) fn wake(&self) {
        self.wakers.wake();
    }

    /// Runs the operators that have something to do, or waits a little. Returns the leader's replies.
    pub(super) fn step(&mut self, worker: WorkerParts<'_, '_>) -> Result<Vec<Reply>, Failure> {
        let mut borrowed = BorrowedWorker { worker, failure: None };
        BORROWED_WORKER.set(&mut borrowed, || self.timely.step_or_park(Some(LONGEST_SLEEP)));
        borrowed.failure.map_or_else(|| Ok(std::mem::take(&mut self.inbox.borrow_mut().replies)), Err)
    }
}

/// Carries out commands, keeps the frontier, and takes jobs from it.
fn frontier<'scope>(
    commands: Stream<'scope, Command>,
    entries: Stream<'scope, QueueEntry>,
    wakers: &Wakers,
) -> (Stream<'scope, Job>, Stream<'scope, Query>, Stream<'scope, Reply>) {
    let mut builder = wakers.builder("Frontier", commands.scope());
    let mut commands = builder.new_input(commands, DistributorPact(|_| ToWorker));
    let mut entries = builder.new_input(entries, DistributorPact(|_| ToWorker));
    let ((mut jobs, job_stream), (mut queries, query_stream)) = (builder.new_output(), builder.new_output());
    let (mut replies, reply_stream) = builder.new_output();
    let (mut waiting, mut epoch) = (VecDeque::new(), None::<Capability<u64>>);
    builder.build(move |_| {
        move |open_times| {
            with_worker(&mut |worker| {
                entries.for_each(|time, packet| {
                    if let Some((&time, entry)) = time.least().zip(packet.take()) {
                        worker.state.receive_entry(time, entry);
                    }
                });
                worker.state.enqueue()?;
                commands.for_each(|time, packet| {
                    // One for each output, in the order in which they were made.
                    let capabilities = [0, 1, 2].map(|output| capability(&time, output));
                    waiting.extend(packet.take().map(|command| (capabilities, command)));
                });
                worker.state.is_halted |= waiting.iter().any(|(_, command)| matches!(command, Command::Halt));
                // Timely knows which timestamps can still come round the feedback edge, the second
                // input. A command waits until its own cannot: all earlier states have arrived then.
                let have_arrived = |time: &u64| !open_times[1].less_equal(time);
                while let Some(([for_jobs, for_queries, for_replies], command)) =
                    waiting.pop_front_if(|([time, ..], _)| have_arrived(time))
                {
                    let time = *for_jobs.time();
                    epoch = matches!(command, Command::Expand(_)).then_some(for_jobs);
                    worker.execute(time, command)?;
                    send(&mut queries, &for_queries, &mut worker.state.outbox.queries);
                    send(&mut replies, &for_replies, &mut worker.state.outbox.replies);
                }
                epoch.take_if(|_| worker.state.is_halted);
                if let Some(time) = epoch.as_ref().filter(|_| worker.wants_job()) {
                    match worker.take_job()? {
                        Some(job) => send(&mut jobs, time, &mut vec![Packet::new(0, job)]),
                        None => epoch = None,
                    }
                }
                Ok(())
            });
        }
    });
    (job_stream, query_stream, reply_stream)
}

/// Expands a job one batch at a time, so that other workers get their answers in between, and routes each.
fn expand<'scope>(jobs: Stream<'scope, Job>, wakers: &Wakers) -> Stream<'scope, Query> {
    let (mut builder, wakers) = (wakers.builder("Expand", jobs.scope()), wakers.clone());
    let mut jobs = builder.new_input(jobs, Pipeline);
    let ((mut queries, stream), mut job_time) = (builder.new_output(), None);
    builder.build(move |_| {
        move |_| {
            with_worker(&mut |worker| {
                let started = Instant::now();
                jobs.for_each(|time, packet| {
                    job_time = Some(capability(&time, 0));
                    packet.take().into_iter().for_each(|job| worker.begin(job));
                });
                worker.expand(started)?;
                if let Some(time) = &job_time {
                    let (has_sent, is_done) = (
                        !worker.state.outbox.queries.is_empty(),
                        matches!(worker.state.job, JobStatus::None),
                    );
                    send(&mut queries, time, &mut worker.state.outbox.queries);
                    job_time.take_if(|_| is_done);
                    if has_sent || is_done {
                        wakers.wake();
                    }
                }
                Ok(())
            });
        }
    });
    stream
}

fn deduplicate(queries: Stream<'_, Query>) -> Stream<'_, ShardAnswer> {
    let mut builder = OperatorBuilder::new("Deduplicate".to_owned(), queries.scope());
    let mut queries = builder.new_input(queries, DistributorPact(|_| ToWorker));
    let (mut answers, stream) = builder.new_output();
    builder.build(move |_| {
        move |_| {
            queries.for_each(|time, packet| {
                with_worker(&mut |worker| {
                    packet.take().map_or(Ok(()), |query| worker.state.deduplicate(query))?;
                    send(&mut answers, &capability(&time, 0), &mut worker.state.outbox.answers);
                    Ok(())
                });
            });
        }
    });
    stream
}

/// Checks and logs the new states. They go on to the frontiers, and the report to the leader.
fn check<'scope>(
    answers: Stream<'scope, ShardAnswer>,
    wakers: &Wakers,
) -> (Stream<'scope, QueueEntry>, Stream<'scope, Reply>) {
    let (mut builder, wakers) = (OperatorBuilder::new("Check".to_owned(), answers.scope()), wakers.clone());
    let mut answers = builder.new_input(answers, DistributorPact(|_| ToWorker));
    let ((mut entries, entry_stream), (mut reports, report_stream)) =
        (builder.new_output(), builder.new_output());
    builder.build(move |_| {
        move |_| {
            answers.for_each(|time, packet| {
                with_worker(&mut |worker| {
                    packet.take().map_or(Ok(()), |answer| worker.check(answer))?;
                    send(&mut entries, &capability(&time, 0), &mut worker.state.outbox.entries);
                    send(&mut reports, &capability(&time, 1), &mut worker.state.outbox.replies);
                    Ok(())
                });
                wakers.wake();
            });
        }
    });
    (entry_stream, report_stream)
}

fn receive(replies: Stream<'_, Reply>, inbox: Rc<RefCell<LeaderInbox>>) {
    let mut builder = OperatorBuilder::new("Leader".to_owned(), replies.scope());
    let mut replies = builder.new_input(replies, DistributorPact(|_| ToWorker));
    builder.build(move |_| {
        move |open_times| {
            let inbox = &mut *inbox.borrow_mut();
            replies.for_each(|_, packet| inbox.replies.extend(packet.take()));
            inbox.complete_before =
                open_times[0].frontier().first().copied().unwrap_or(inbox.complete_before);
        }
    });
}

/// The right to send on one output with the timestamp of a message.
fn capability(time: &InputCapability<u64>, output: usize) -> Capability<u64> {
    time.retain_least(output).expect("every message has a timestamp")
}

fn send<T: 'static>(
    output: &mut Output<u64, Packet<T>>,
    time: &Capability<u64>,
    packets: &mut Vec<Packet<T>>,
) {
    if !packets.is_empty() {
        let mut output = output.activate();
        packets.drain(..).for_each(|mut packet| output.give(time, &mut packet));
    }
}

type Operation<'a> = &'a mut dyn FnMut(&mut WorkerParts<'_, '_>) -> Result<(), Failure>;

/// The worker, for the length of one step. Timely's operators must be `'static`, so they cannot borrow it.
struct BorrowedWorker<'a, 'r> {
    worker: WorkerParts<'a, 'r>,
    failure: Option<Failure>,
}

/// Hides the lifetimes of a [`BorrowedWorker`].
trait Operate {
    fn operate(&mut self, operation: Operation<'_>);
}

impl Operate for BorrowedWorker<'_, '_> {
    fn operate(&mut self, operation: Operation<'_>) {
        if self.failure.is_none() {
            self.failure = operation(&mut self.worker).err();
        }
    }
}

scoped_thread_local!(static mut BORROWED_WORKER: for<'a> &'a mut (dyn Operate + 'a));

fn with_worker(operation: Operation<'_>) {
    BORROWED_WORKER.with(|borrowed| borrowed.operate(operation));
}
