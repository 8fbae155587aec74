//! A member's links to all others, and what they do together on them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::allocator::TcpBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{Allocator, Hooks};
use tlacheck_checker::event::Failure;
use tlacheck_checker::run;
use tlacheck_checker::store::codec::{Decode, Encode};

use super::error::NetError;
use super::handshake::Terms;
use super::join::join;
use super::link::{Link, Signals};
use crate::roster::Roster;

/// How often a member looks whether it has been asked to stop.
const CANCEL_POLL: Duration = Duration::from_millis(10);

pub(crate) struct Mesh {
    pub(crate) index: usize,
    /// By member. There is none to this one.
    links: Vec<Option<Link>>,
    signals: Arc<Signals>,
}

impl Mesh {
    /// It gives up when `cancel` is set.
    pub(crate) fn join(roster: &Roster, terms: &Terms, cancel: &AtomicBool) -> Result<Mesh, NetError> {
        let signals = Arc::<Signals>::default();
        let link =
            |member, it| Link::new(it, roster.name(member), roster.timeouts.silence, Arc::clone(&signals));
        let connections = join(roster, terms, cancel)?.into_iter().enumerate();
        let links = connections.map(|(member, connection)| connection.map(|it| link(member, it)).transpose());
        Ok(Mesh { index: roster.index, links: links.collect::<Result<_, _>>()?, signals })
    }

    pub(crate) fn members(&self) -> usize {
        self.links.len()
    }

    /// The link to process 0, unless this is that process.
    pub(crate) fn first(&self) -> Option<&Link> {
        self.links[0].as_ref()
    }

    pub(crate) fn peers(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().flatten()
    }

    /// The value of each member, once all have called this. Values must be small.
    pub(crate) fn exchange<T: Encode + Decode<()> + Clone>(&self, own: T) -> Result<Vec<T>, NetError> {
        self.peers().for_each(|link| link.send(&own));
        self.links.iter().map(|link| link.as_ref().map_or_else(|| Ok(own.clone()), Link::receive)).collect()
    }

    /// The value that process 0 makes.
    pub(crate) fn broadcast<T: Encode + Decode<()>>(&self, make: impl FnOnce() -> T) -> Result<T, NetError> {
        if let Some(first) = self.first() {
            return first.receive();
        }
        let value = make();
        self.peers().for_each(|link| link.send(&value));
        Ok(value)
    }

    /// Refuses a member whose value is not this one's.
    pub(crate) fn require_same(&self, own: u64, what: &'static str) -> Result<(), NetError> {
        let all = self.exchange(own)?;
        match self.links.iter().zip(all).find(|(_, value)| *value != own) {
            Some((Some(link), _)) => Err(NetError::Differs { member: link.member().to_owned(), what }),
            _ => Ok(()),
        }
    }

    /// Does `work` with a flag that is set on every member once `cancel` is set on any.
    pub(crate) fn sharing_cancel<T>(
        &self,
        cancel: &AtomicBool,
        work: impl FnOnce(&AtomicBool) -> T,
    ) -> Result<T, NetError> {
        thread::scope(|scope| {
            let (_working, done) = crossbeam_channel::bounded::<()>(0);
            let watch = move || {
                while done.recv_timeout(CANCEL_POLL) == Err(RecvTimeoutError::Timeout) {
                    if cancel.load(Relaxed) {
                        // The others hear of it before they can see any effect.
                        self.peers().for_each(Link::send_cancel);
                        return self.signals.is_cancelled.store(true, Relaxed);
                    }
                }
            };
            thread::Builder::new().spawn_scoped(scope, watch).map_err(NetError::thread)?;
            Ok(work(&self.signals.is_cancelled))
        })
    }

    /// Fails if this member or another has.
    pub(crate) fn check(&self) -> Result<(), NetError> {
        self.signals.alarm.get().cloned().map_or(Ok(()), Err)
    }

    /// Ends the work of all members, and returns the first cause that this one knows of.
    pub(crate) fn fail(&self, failure: Failure) -> Failure {
        let is_first = self.signals.alarm.set(NetError::Own { cause: failure.message().to_owned() }).is_ok();
        let first = self.check().expect_err("the alarm has just been raised");
        self.peers().for_each(|link| link.abandon(&first.to_string()));
        if is_first { failure } else { first.into() }
    }

    /// Gives the links to timely, and runs `work` on a thread for each of this member's workers. It
    /// gets the worker's number on this member. Returns the result of the first.
    pub(crate) fn run_workers<T: Send>(
        &self,
        workers: usize,
        work: impl Fn(usize, Allocator) -> Result<T, Failure> + Sync,
    ) -> Result<T, Failure> {
        let (hooks, work) = (Hooks::default(), &work);
        let local = ProcessBuilder::new_typed_vector(workers, hooks.refill.clone(), None);
        let (builders, network) =
            initialize_networking_from_sockets(local, self.links.clone(), self.index, workers, hooks)
                .map_err(NetError::thread)?;
        let results: Result<Vec<T>, Failure> = thread::scope(|scope| {
            let start = |(number, builder): (usize, TcpBuilder)| {
                let thread = run::spawn(scope, move || {
                    let _alarm = AlarmOnPanic(self);
                    work(number, Allocator::Tcp(builder.build())).map_err(|failure| self.fail(failure))
                });
                thread.map_err(|failure| self.fail(failure))
            };
            let threads = builders.into_iter().enumerate().map(start).collect::<Result<Vec<_>, _>>()?;
            threads.into_iter().map(run::join).collect()
        });
        drop(network);
        tracing::debug!(bytes_sent = self.peers().map(Link::bytes_sent).sum::<u64>(), "left the search");
        results.map(|mut results| results.swap_remove(0))
    }
}

struct AlarmOnPanic<'a>(&'a Mesh);

impl Drop for AlarmOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.fail(Failure::internal("a worker has crashed"));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::net::{Shutdown, TcpListener, TcpStream};
    use std::path::Path;

    use super::super::frames::Keys;
    use super::*;
    use crate::roster::Timeouts;

    const TIMEOUTS: Timeouts =
        Timeouts { joining: Duration::from_secs(60), silence: Duration::from_millis(300) };

    fn rosters(timeouts: Timeouts) -> [Roster; 2] {
        let ports = [0, 1].map(|_| TcpListener::bind("127.0.0.1:0").unwrap());
        let hosts = ports.each_ref().map(|port| port.local_addr().unwrap().to_string()).join("\n");
        [0, 1].map(|index| Roster {
            timeouts,
            ..Roster::parse(Path::new("hosts"), &hosts, index, b"key").unwrap()
        })
    }

    /// What process 0 says while timely reads from a peer that does `mischief` to its connection.
    fn failure_after(mischief: fn(&TcpStream, &mut Keys)) -> String {
        let ([first, second], terms, cancel) = (rosters(TIMEOUTS), Terms::default(), AtomicBool::new(false));
        thread::scope(|scope| {
            let peer = scope.spawn(|| {
                let mut connections = join(&second, &terms, &cancel).unwrap();
                connections.iter_mut().flatten().for_each(|(socket, keys)| mischief(socket, keys));
                connections
            });
            let mesh = Mesh::join(&first, &terms, &cancel).unwrap();
            let outcome = mesh.run_workers(2, |_, _allocator| -> Result<(), Failure> {
                loop {
                    mesh.check()?;
                    thread::sleep(Duration::from_millis(1));
                }
            });
            drop(peer.join());
            outcome.unwrap_err().message().replace(&first.name(1), "PEER")
        })
    }

    fn sealed(keys: &mut Keys, payload: &[u8]) -> Vec<u8> {
        let mut frame = Vec::new();
        keys.sealer.write(&mut frame, payload).unwrap();
        frame
    }

    #[test]
    fn a_silent_peer_is_given_up() {
        assert_eq!(failure_after(|_, _| {}), "PEER has been silent for 300ms");
    }

    #[test]
    fn a_peer_may_vanish_in_the_middle_of_a_message() {
        let cause = failure_after(|mut socket, keys| {
            socket.write_all(&sealed(keys, &[1, 2, 3, 0])).unwrap();
            socket.shutdown(Shutdown::Write).unwrap();
        });
        assert_eq!(cause, "lost the connection to PEER");
    }

    #[test]
    fn frames_hide_their_contents_and_cannot_be_altered_or_repeated() {
        let altered = failure_after(|mut socket, keys| {
            let mut frame = sealed(keys, b"a state of the model\0");
            assert!(!frame.windows(5).any(|part| part == b"state"));
            frame[5] ^= 1;
            socket.write_all(&frame).unwrap();
        });
        let repeated =
            failure_after(|mut socket, keys| socket.write_all(&sealed(keys, &[0]).repeat(2)).unwrap());
        assert_eq!([altered, repeated], ["lost the connection to PEER: a message was altered on its way"; 2]);
    }

    #[test]
    fn a_member_that_never_comes_is_named() {
        let [first, _] = rosters(Timeouts { joining: Duration::from_millis(20), ..TIMEOUTS });
        let cause = Mesh::join(&first, &Terms::default(), &AtomicBool::new(false)).err().unwrap();
        assert_eq!(cause.to_string(), format!("{} has not joined within 20ms", first.name(1)));
    }
}
