//! Making a connection between every two members. Each calls those before it in the list.

use std::collections::VecDeque;
use std::io;
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::error::NetError;
use super::frames::Keys;
use super::handshake::{Rejection, Role, Terms, shake};
use super::listen::listen;
use crate::roster::Roster;

const POLL: Duration = Duration::from_millis(1);
const LONGEST_REDIAL_PAUSE: Duration = Duration::from_millis(200);
const DIAL_LIMIT: Duration = Duration::from_secs(3);

/// How many more callers than members may be in their handshake. The oldest makes room.
const MAX_STRANGERS: usize = 64;

pub(super) type Connection = (TcpStream, Keys);

enum JoinEvent {
    Joined(u64, Connection),
    /// Why a member has not joined yet, in case it never does.
    Delay(String),
    Refused(NetError),
}

struct Joining<'a> {
    roster: &'a Roster,
    terms: &'a Terms,
    events: Sender<JoinEvent>,
}

/// A connection to each other member, by index. It gives up when `cancel` is set.
pub(super) fn join(
    roster: &Roster,
    terms: &Terms,
    cancel: &AtomicBool,
) -> Result<Vec<Option<Connection>>, NetError> {
    let address = &roster.hosts[roster.index];
    let listeners = listen(address)
        .map_err(|error| NetError::Listen { address: address.clone(), cause: error.to_string() })?;
    let (events, inbox) = mpsc::channel();
    let joining = &Joining { roster, terms, events };
    thread::scope(|scope| {
        // Dropping these two ends the threads.
        let (inbox, mut callers) = (inbox, Callers::default());
        let dialer = thread::Builder::new().spawn_scoped(scope, || joining.call_all());
        dialer.map_err(NetError::thread)?;
        let mut sockets: Vec<Option<Connection>> = roster.hosts.iter().map(|_| None).collect();
        let (started, mut delay) = (Instant::now(), String::new());
        while let Some(absent) = (0..sockets.len()).find(|&it| it != roster.index && sockets[it].is_none()) {
            if cancel.load(Relaxed) || started.elapsed() > roster.timeouts.joining {
                let (member, limit) = (roster.name(absent), roster.timeouts.joining);
                return Err(NetError::NotJoined { member, limit, last_news: delay });
            }
            for listener in &listeners {
                let sockets = listener.incoming().take(MAX_STRANGERS).map_while(Result::ok);
                sockets.for_each(|socket| callers.admit(scope, joining, socket));
            }
            match inbox.recv_timeout(POLL) {
                Ok(JoinEvent::Joined(member, socket)) => match sockets.get_mut(member as usize) {
                    Some(place @ None) if member != roster.index as u64 => *place = Some(socket),
                    _ => return Err(NetError::SameIndex { index: member }),
                },
                Ok(JoinEvent::Delay(cause)) => delay = format!("; {cause}"),
                Ok(JoinEvent::Refused(cause)) => return Err(cause),
                Err(_) => {}
            }
        }
        Ok(sockets)
    })
}

impl Joining<'_> {
    /// Says whether anyone still listens.
    fn tell(&self, event: JoinEvent) -> bool {
        self.events.send(event).is_ok()
    }

    fn call_all(&self) {
        let (mut member, mut pause) = (0, POLL);
        while member < self.roster.index {
            let (name, outcome) = (self.roster.name(member), self.call(member));
            let event = match outcome {
                Ok((index, socket)) if index == member as u64 => {
                    member += 1;
                    JoinEvent::Joined(index, socket)
                }
                Ok((index, _)) => JoinEvent::Refused(NetError::WrongIndex { index, member: name }),
                Err(Rejection::Secret) => {
                    JoinEvent::Refused(NetError::Differs { member: name, what: "another TLACHECK_SECRET" })
                }
                Err(Rejection::Differs(_, what)) => {
                    JoinEvent::Refused(NetError::Differs { member: name, what })
                }
                Err(Rejection::Broken(error)) => {
                    thread::sleep(pause);
                    pause = LONGEST_REDIAL_PAUSE.min(pause + pause / 4);
                    JoinEvent::Delay(format!("the last call to {name} failed: {error}"))
                }
            };
            let is_refused = matches!(event, JoinEvent::Refused(_));
            if !self.tell(event) || is_refused {
                return;
            }
        }
    }

    fn call(&self, member: usize) -> Result<(u64, Connection), Rejection> {
        let mut socket = Err(io::Error::other("the name has no address"));
        for address in self.roster.hosts[member].to_socket_addrs()? {
            socket = socket.or_else(|_| TcpStream::connect_timeout(&address, DIAL_LIMIT));
        }
        let socket = socket?;
        // A call to a free port of our own host can be given that very port, and hear itself.
        if socket.local_addr()? == socket.peer_addr()? {
            return Err(io::Error::from(io::ErrorKind::ConnectionRefused).into());
        }
        let (index, keys) = shake(&socket, Role::Caller, self.roster, self.terms)?;
        Ok((index, (socket, keys)))
    }

    /// What a call means for the joining, if anything. One without the secret cannot end the run.
    fn answer(&self, socket: &TcpStream) -> Option<JoinEvent> {
        socket.set_nonblocking(false).ok()?;
        let caller = socket.peer_addr().ok()?.ip();
        match shake(socket, Role::Callee, self.roster, self.terms) {
            Ok((member, keys)) => Some(JoinEvent::Joined(member, (socket.try_clone().ok()?, keys))),
            Err(Rejection::Differs(member, what)) => {
                Some(JoinEvent::Refused(NetError::Differs { member: format!("process {member}"), what }))
            }
            Err(Rejection::Secret) => {
                Some(JoinEvent::Delay(format!("a caller from {caller} had another TLACHECK_SECRET")))
            }
            Err(Rejection::Broken(error)) => {
                tracing::debug!(%caller, %error, "dropped a connection");
                None
            }
        }
    }
}

/// The connections that are in their handshake, oldest first. Each has a thread, so that a silent
/// one holds up nobody.
#[derive(Default)]
struct Callers(VecDeque<std::sync::Weak<TcpStream>>);

impl Callers {
    fn admit<'scope>(
        &mut self,
        scope: &'scope Scope<'scope, '_>,
        joining: &'scope Joining<'_>,
        socket: TcpStream,
    ) {
        self.0.retain(|socket| socket.strong_count() > 0);
        if self.0.len() >= MAX_STRANGERS + joining.roster.hosts.len() {
            self.hang_up_oldest();
        }
        let socket = Arc::new(socket);
        self.0.push_back(Arc::downgrade(&socket));
        // Without a thread the connection is dropped, and a member calls again.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let event = joining.answer(&socket);
            // From here on nobody hangs up on it.
            drop(socket);
            event.map(|event| joining.tell(event))
        });
    }

    fn hang_up_oldest(&mut self) {
        if let Some(socket) = self.0.pop_front().and_then(|socket| socket.upgrade()) {
            let _ = socket.shutdown(Shutdown::Both);
        }
    }
}

impl Drop for Callers {
    fn drop(&mut self) {
        while !self.0.is_empty() {
            self.hang_up_oldest();
        }
    }
}
