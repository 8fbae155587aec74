//! A worker's end of the dataflow: an input, an exchange between all workers, and a sink.
//!
//! Messages from one worker to another arrive in the order in which they were sent.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::Write;
use std::rc::Rc;
use std::time::{Duration, Instant};

use bincode::{Decode, Encode};
use timely::bytes::arc::Bytes;
use timely::communication::{Allocator, Push};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{ContainerBytes, Message, Stamp};
use timely::dataflow::operators::core::input::Handle;
use timely::dataflow::operators::generic::Operator;
use timely::worker::Worker;
use timely::{Accountable, WorkerConfig};
use tlacheck_checker::store::codec;

use super::link::Alarm;

/// The alarm wakes nobody, so a worker sleeps no longer than this.
const NAP: Duration = Duration::from_millis(50);

pub(crate) struct Post<M> {
    input: Handle<u64, CapacityContainerBuilder<Envelope>>,
    worker: Worker,
    workers_per_member: usize,
    arrivals: Rc<RefCell<Arrivals>>,
    /// By addressee.
    outbox: Vec<Vec<M>>,
    /// Each with its sender.
    inbox: VecDeque<(usize, M)>,
    alarm: Alarm,
}

#[derive(Default)]
struct Arrivals {
    envelopes: Vec<Envelope>,
    /// Nothing with an earlier timestamp is still to come.
    frontier: u64,
}

#[derive(Encode, Decode)]
enum Contents<M> {
    Messages(Vec<M>),
    /// Why the sender's member has failed.
    Alarm(String),
}

impl<M: Encode + Decode<()>> Post<M> {
    pub(super) fn open(allocator: Allocator, workers_per_member: usize, alarm: Alarm) -> Post<M> {
        // Without a clock, a worker that waits would never sleep.
        let mut worker = Worker::new(WorkerConfig::default(), allocator, Some(Instant::now()));
        let (mut input, arrivals) = (Handle::new(), Rc::<RefCell<Arrivals>>::default());
        let sink = Rc::clone(&arrivals);
        worker.dataflow(|scope| {
            input.to_stream(scope).sink(
                DistributorPact(|_| ToAddressee),
                "Post",
                move |(input, frontier)| {
                    let mut sink = sink.borrow_mut();
                    input.for_each(|_, envelope| sink.envelopes.push(std::mem::take(envelope)));
                    sink.frontier = frontier.frontier().first().copied().unwrap_or(sink.frontier);
                },
            );
        });
        let outbox = (0..worker.peers()).map(|_| Vec::new()).collect();
        Post { input, worker, workers_per_member, arrivals, outbox, inbox: VecDeque::new(), alarm }
    }

    /// The number of this worker among those of all members.
    pub(crate) fn index(&self) -> usize {
        self.worker.index()
    }

    pub(crate) fn workers(&self) -> usize {
        self.outbox.len()
    }

    /// The message leaves with the next [`Post::flush`].
    pub(crate) fn send(&mut self, to: usize, message: M) {
        if to == self.index() { self.inbox.push_back((to, message)) } else { self.outbox[to].push(message) }
    }

    /// Sends a message to every other worker at once.
    pub(crate) fn announce(&mut self, message: impl Fn() -> M) -> Result<(), String> {
        let index = self.index();
        (0..self.workers()).filter(|&to| to != index).for_each(|to| self.send(to, message()));
        self.flush()
    }

    pub(crate) fn flush(&mut self) -> Result<(), String> {
        for to in 0..self.workers() {
            if !self.outbox[to].is_empty() {
                let messages = std::mem::take(&mut self.outbox[to]);
                self.dispatch(to, &Contents::Messages(messages))?;
            }
        }
        Ok(())
    }

    fn dispatch(&mut self, to: usize, contents: &Contents<M>) -> Result<(), String> {
        let bytes = codec::encode(contents)?;
        self.input.send_batch(&mut Envelope { from: self.index() as u32, to: to as u32, bytes });
        Ok(())
    }

    /// Fetches what has arrived. If `may_sleep` and there is nothing, it waits a little.
    pub(crate) fn fetch(&mut self, may_sleep: bool) -> Result<(), String> {
        self.worker.step_or_park(Some(if may_sleep && self.inbox.is_empty() { NAP } else { Duration::ZERO }));
        for Envelope { from, bytes, .. } in self.arrivals.borrow_mut().envelopes.drain(..) {
            let (from, member) = (from as usize, from as usize / self.workers_per_member);
            match codec::decode(&bytes).map_err(|cause| format!("process {member} sent nonsense: {cause}"))? {
                Contents::Messages(messages) => self.inbox.extend(messages.into_iter().map(|it| (from, it))),
                Contents::Alarm(cause) => return Err(format!("process {member} has stopped: {cause}")),
            }
        }
        self.alarm.get().cloned().map_or(Ok(()), Err)
    }

    pub(crate) fn receive(&mut self) -> Option<(usize, M)> {
        self.inbox.pop_front()
    }

    /// Sends what is to be sent, and waits for a message that `pick` accepts. Others stay.
    pub(crate) fn await_message<T>(&mut self, pick: impl Fn(&M) -> Option<T>) -> Result<T, String> {
        self.flush()?;
        loop {
            if let Some((at, picked)) =
                self.inbox.iter().enumerate().find_map(|(at, it)| Some((at, pick(&it.1)?)))
            {
                self.inbox.remove(at);
                return Ok(picked);
            }
            self.fetch(true)?;
        }
    }

    /// Promises to send nothing more with the present timestamp.
    pub(crate) fn advance(&mut self) -> Result<(), String> {
        self.flush()?;
        self.input.advance_to(self.input.time() + 1);
        self.worker.step();
        Ok(())
    }

    /// Whether all workers have advanced as far as this one, and all that they sent before has
    /// been received.
    pub(crate) fn is_level_with_all(&self) -> bool {
        let arrivals = self.arrivals.borrow();
        arrivals.frontier >= *self.input.time() && arrivals.envelopes.is_empty() && self.inbox.is_empty()
    }

    /// Raises the alarm everywhere, and returns its first cause.
    pub(super) fn fail(&mut self, cause: String) -> String {
        let cause = self.alarm.get_or_init(|| cause).clone();
        let (index, members) = (self.index(), (0..self.workers()).step_by(self.workers_per_member));
        if index.is_multiple_of(self.workers_per_member) {
            for to in members.filter(|&to| to != index) {
                // Failing that, they see the connection close.
                let _ = self.dispatch(to, &Contents::Alarm(cause.clone()));
            }
        }
        cause
    }
}

impl<M> Drop for Post<M> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.alarm.set("internal error: a worker has crashed".to_owned());
        }
    }
}

#[derive(Clone, Default)]
struct Envelope {
    from: u32,
    to: u32,
    bytes: Vec<u8>,
}

impl Accountable for Envelope {
    fn record_count(&self) -> i64 {
        i64::from(!self.bytes.is_empty())
    }
}

impl ContainerBytes for Envelope {
    fn from_bytes(bytes: Bytes) -> Envelope {
        let word = |at: usize| u32::from_le_bytes(bytes.as_chunks().0[at]);
        Envelope { from: word(0), to: word(1), bytes: bytes[8..].to_vec() }
    }

    fn length_in_bytes(&self) -> usize {
        8 + self.bytes.len()
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        for part in [&self.from.to_le_bytes()[..], &self.to.to_le_bytes(), &self.bytes] {
            writer.write_all(part).expect("timely has made room for `length_in_bytes`");
        }
    }
}

struct ToAddressee;

impl Distributor<Envelope> for ToAddressee {
    fn partition<T: Clone, P: Push<Message<T, Envelope>>>(
        &mut self,
        envelope: &mut Envelope,
        stamp: &Stamp<T>,
        pushers: &mut [P],
    ) {
        let pusher = &mut pushers[envelope.to as usize];
        Message::push_at(envelope, stamp.clone(), pusher);
    }

    fn flush<T: Clone, P: Push<Message<T, Envelope>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}
