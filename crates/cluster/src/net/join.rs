//! Making a connection between every two members. Each calls those before it in the list.

use std::collections::VecDeque;
use std::io;
use std::net::{Shutdown, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::handshake::{Rejection, Role, Terms, shake};
use crate::roster::Roster;

const POLL: Duration = Duration::from_millis(1);
const LONGEST_REDIAL_PAUSE: Duration = Duration::from_millis(200);
const DIAL_LIMIT: Duration = Duration::from_secs(3);

/// How many more callers than members may be in their handshake. The oldest makes room.
const MAX_STRANGERS: usize = 64;

enum News {
    Joined(u64, TcpStream),
    /// Why a member has not joined yet, in case it never does.
    Delay(String),
    Refused(String),
}

struct Lobby<'a> {
    roster: &'a Roster,
    terms: &'a Terms,
    news: Sender<News>,
}

/// A socket for each other member, by index. It gives up when `is_cancelled` says so.
pub(super) fn join(
    roster: &Roster,
    terms: &Terms,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Vec<Option<TcpStream>>, String> {
    let address = &roster.hosts[roster.index];
    let cannot_listen = |error: io::Error| format!("cannot listen on {address}: {error}");
    let listener = TcpListener::bind(address).map_err(cannot_listen)?;
    listener.set_nonblocking(true).map_err(cannot_listen)?;
    let (news, inbox) = mpsc::channel();
    let lobby = &Lobby { roster, terms, news };
    thread::scope(|scope| {
        // Dropping these two ends the threads.
        let (inbox, mut callers) = (inbox, Callers::default());
        let dialer = thread::Builder::new().spawn_scoped(scope, || lobby.call_all());
        dialer.map_err(|error| format!("cannot start a thread: {error}"))?;
        let mut sockets: Vec<Option<TcpStream>> = roster.hosts.iter().map(|_| None).collect();
        let (started, mut delay) = (Instant::now(), String::new());
        while let Some(absent) = (0..sockets.len()).find(|&it| it != roster.index && sockets[it].is_none()) {
            if is_cancelled() || started.elapsed() > roster.patience.joining {
                let (name, limit) = (roster.name(absent), roster.patience.joining);
                return Err(format!("{name} has not joined within {limit:?}{delay}"));
            }
            listener.incoming().take(MAX_STRANGERS).map_while(Result::ok).for_each(|socket| {
                callers.admit(scope, lobby, socket);
            });
            match inbox.recv_timeout(POLL) {
                Ok(News::Joined(member, socket)) => match sockets.get_mut(member as usize) {
                    Some(place @ None) if member != roster.index as u64 => *place = Some(socket),
                    _ => return Err(format!("two members were started as process {member}")),
                },
                Ok(News::Delay(cause)) => delay = format!("; {cause}"),
                Ok(News::Refused(cause)) => return Err(cause),
                Err(_) => {}
            }
        }
        Ok(sockets)
    })
}

impl Lobby<'_> {
    /// Says whether anyone still listens.
    fn tell(&self, news: News) -> bool {
        self.news.send(news).is_ok()
    }

    fn call_all(&self) {
        let (mut member, mut pause) = (0, POLL);
        while member < self.roster.index {
            let (name, outcome) = (self.roster.name(member), self.call(member));
            let news = match outcome {
                Ok((index, socket)) if index == member as u64 => {
                    member += 1;
                    News::Joined(index, socket)
                }
                Ok((index, _)) => News::Refused(format!("process {index} answers in place of {name}")),
                Err(Rejection::Secret) => News::Refused(format!("{name} has another TLACHECK_SECRET")),
                Err(Rejection::Differs(_, what)) => News::Refused(format!("{name} has {what}")),
                Err(Rejection::Broken(error)) => {
                    thread::sleep(pause);
                    pause = LONGEST_REDIAL_PAUSE.min(pause + pause / 4);
                    News::Delay(format!("the last call to {name} failed: {error}"))
                }
            };
            let is_refused = matches!(news, News::Refused(_));
            if !self.tell(news) || is_refused {
                return;
            }
        }
    }

    fn call(&self, member: usize) -> Result<(u64, TcpStream), Rejection> {
        let mut socket = Err(io::Error::other("the name has no address"));
        for address in self.roster.hosts[member].to_socket_addrs()? {
            socket = socket.or_else(|_| TcpStream::connect_timeout(&address, DIAL_LIMIT));
        }
        let socket = socket?;
        // A call to a free port of our own host can be given that very port, and hear itself.
        if socket.local_addr()? == socket.peer_addr()? {
            return Err(io::Error::from(io::ErrorKind::ConnectionRefused).into());
        }
        Ok((shake(&socket, Role::Caller, self.roster, self.terms)?, socket))
    }

    /// The news that a caller brings, if any. One without the secret cannot end the run.
    fn answer(&self, socket: &TcpStream) -> Option<News> {
        socket.set_nonblocking(false).ok()?;
        let caller = socket.peer_addr().ok()?.ip();
        match shake(socket, Role::Callee, self.roster, self.terms) {
            Ok(member) => Some(News::Joined(member, socket.try_clone().ok()?)),
            Err(Rejection::Differs(member, what)) => {
                Some(News::Refused(format!("process {member} has {what}")))
            }
            Err(Rejection::Secret) => {
                Some(News::Delay(format!("a caller from {caller} had another TLACHECK_SECRET")))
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
        lobby: &'scope Lobby<'_>,
        socket: TcpStream,
    ) {
        self.0.retain(|socket| socket.strong_count() > 0);
        if self.0.len() >= MAX_STRANGERS + lobby.roster.hosts.len() {
            self.hang_up_oldest();
        }
        let socket = Arc::new(socket);
        self.0.push_back(Arc::downgrade(&socket));
        // Without a thread the connection is dropped, and a member calls again.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let news = lobby.answer(&socket);
            // From here on nobody hangs up on it.
            drop(socket);
            news.map(|news| lobby.tell(news))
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
