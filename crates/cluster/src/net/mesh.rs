//! A member's links to all others, and the workers that run on them.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use bincode::{Decode, Encode};
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::allocator::TcpBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{Allocator, Hooks};
use tlacheck_checker::event::Failure;
use tlacheck_checker::run;

use super::handshake::Terms;
use super::join::join;
use super::link::{Alarm, Link};
use super::post::Post;
use crate::roster::Roster;

/// How long a member that has failed tries to tell the others why.
const LAST_WORDS: Duration = Duration::from_secs(1);

pub(crate) struct Mesh {
    index: usize,
    /// By member. There is none to this one.
    links: Vec<Option<Link>>,
    alarm: Alarm,
}

impl Mesh {
    pub(crate) fn join(
        roster: &Roster,
        terms: &Terms,
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<Mesh, String> {
        let alarm = Alarm::default();
        let link = |member, socket| {
            Link::new(socket, roster.name(member), roster.patience.silence, Arc::clone(&alarm))
                .map_err(|error| format!("cannot use the connection to {}: {error}", roster.name(member)))
        };
        let sockets = join(roster, terms, is_cancelled)?.into_iter().enumerate();
        let links = sockets.map(|(member, socket)| socket.map(|socket| link(member, socket)).transpose());
        Ok(Mesh { index: roster.index, links: links.collect::<Result<_, _>>()?, alarm })
    }

    /// Runs `work` on this member's workers, and returns the result of the first. When one fails,
    /// all workers of all members get an error from their [`Post`].
    pub(crate) fn run<M: Encode + Decode<()>, T: Send>(
        &self,
        workers: usize,
        work: impl Fn(&mut Post<M>) -> Result<T, String> + Sync,
    ) -> Result<T, Failure> {
        let hooks = Hooks::default();
        let local = ProcessBuilder::new_typed_vector(workers, hooks.refill.clone(), None);
        let (builders, network) =
            initialize_networking_from_sockets(local, self.links.clone(), self.index, workers, hooks)
                .map_err(|error| Failure::System(format!("cannot start a thread: {error}")))?;
        let results: Result<Vec<T>, Failure> = thread::scope(|scope| {
            let start = |builder: TcpBuilder| {
                run::spawn(scope, || {
                    let mut post =
                        Post::open(Allocator::Tcp(builder.build()), workers, Arc::clone(&self.alarm));
                    work(&mut post).map_err(|cause| Failure::System(post.fail(cause)))
                })
            };
            let threads = builders.into_iter().map(start).collect::<Result<Vec<_>, _>>()?;
            threads.into_iter().map(run::join).collect()
        });
        if results.is_err() {
            self.sever();
        }
        drop(network);
        tracing::debug!(bytes_sent = self.peers().map(Link::bytes_sent).sum::<u64>(), "left the search");
        results.map(|mut results| results.swap_remove(0))
    }

    fn peers(&self) -> impl Iterator<Item = &Link> {
        self.links.iter().flatten()
    }

    /// Leaves without waiting for the others to do so.
    fn sever(&self) {
        let started = Instant::now();
        while !self.peers().all(Link::has_sent_all) && started.elapsed() < LAST_WORDS {
            thread::sleep(Duration::from_millis(1));
        }
        self.peers().for_each(Link::sever);
    }

    /// The first member's `byte`. For use after a [`Mesh::run`] that has succeeded.
    pub(crate) fn agree(self, byte: u8) -> Result<u8, String> {
        if let Some(first) = &self.links[0] {
            return first.receive_byte().inspect(|&byte| first.send_byte(byte));
        }
        self.peers().for_each(|link| link.send_byte(byte));
        // Closing before the echo could reset the connection, and lose the byte.
        self.peers().for_each(|link| drop(link.receive_byte()));
        Ok(byte)
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;
    use std::path::Path;

    use super::*;
    use crate::roster::Patience;

    const PATIENCE: Patience =
        Patience { joining: Duration::from_secs(60), silence: Duration::from_millis(300) };

    fn rosters(patience: Patience) -> [Roster; 2] {
        let ports = [0, 1].map(|_| TcpListener::bind("127.0.0.1:0").unwrap());
        let hosts = ports.each_ref().map(|port| port.local_addr().unwrap().to_string()).join("\n");
        [0, 1].map(|index| Roster {
            patience,
            ..Roster::parse(Path::new("hosts"), &hosts, index, b"key").unwrap()
        })
    }

    /// What process 0 says while it waits for a message from a peer that does `mischief` to its socket.
    fn failure_after(mischief: fn(&std::net::TcpStream)) -> String {
        let ([first, second], terms) = (rosters(PATIENCE), Terms::default());
        thread::scope(|scope| {
            let peer = scope.spawn(|| {
                let sockets = join(&second, &terms, &|| false).unwrap();
                sockets.iter().flatten().for_each(mischief);
                sockets
            });
            let mesh = Mesh::join(&first, &terms, &|| false).unwrap();
            let outcome = mesh.run(2, |post: &mut Post<u8>| post.await_message(|_| Some(())));
            drop(peer.join());
            let Err(Failure::System(cause)) = outcome else { panic!("it has not failed") };
            cause.replace(&first.name(1), "PEER")
        })
    }

    #[test]
    fn a_silent_peer_is_given_up() {
        assert_eq!(failure_after(|_| {}), "PEER has been silent for 300ms");
    }

    #[test]
    fn a_peer_may_vanish_in_the_middle_of_a_message() {
        let cause = failure_after(|mut socket| {
            std::io::Write::write_all(&mut socket, &[3, 0, 0, 0, 1, 2, 3]).unwrap();
            socket.shutdown(std::net::Shutdown::Write).unwrap();
        });
        assert_eq!(cause, "lost the connection to PEER");
    }

    #[test]
    fn a_member_that_never_comes_is_named() {
        let [first, _] = rosters(Patience { joining: Duration::from_millis(20), ..PATIENCE });
        let cause = Mesh::join(&first, &Terms::default(), &|| false).err();
        assert_eq!(cause, Some(format!("{} has not joined within 20ms", first.name(1))));
    }
}
