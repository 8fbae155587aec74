//! How two members prove to each other that they know the secret and run the same search.
//!
//! Each sends a greeting with a fresh nonce. Then each sends its card with an HMAC over its role,
//! both nonces and the card. The caller goes first, so a stranger who calls learns only a nonce.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use hmac::{Hmac, KeyInit, Mac};
use sha2::{Digest, Sha256};

use crate::roster::Roster;

const GREETING: &[u8; 16] = b"tlacheck member\n";
const TIME_LIMIT: Duration = Duration::from_secs(5);

type Hash = [u8; 32];

/// What two members must have in common, in the order of [`TERM_NAMES`].
pub(crate) type Terms = [Hash; TERM_NAMES.len()];

const TERM_NAMES: [&str; 5] = [
    "another version of tlacheck",
    "another list of hosts",
    "another model",
    "another number of workers (pass the same -workers to all)",
    "other options",
];

const CARD_BYTES: usize = size_of::<u64>() + size_of::<Terms>();

/// A card and its HMAC.
type Proof = [u8; CARD_BYTES + size_of::<Hash>()];

/// The answer to a caller whose proof is wrong.
const REFUSAL: Proof = [0; _];

pub(crate) fn digest<T: AsRef<[u8]>>(parts: impl IntoIterator<Item = T>) -> Hash {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.as_ref().len() as u64).to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize().into()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Caller,
    Callee,
}

pub(super) enum Rejection {
    /// The connection broke, or the other end does not speak this protocol.
    Broken(io::Error),
    Secret,
    /// The other end knows the secret. This is its index, and what it has that we don't.
    Differs(u64, &'static str),
}

impl From<io::Error> for Rejection {
    fn from(error: io::Error) -> Rejection {
        Rejection::Broken(error)
    }
}

/// Returns the index of the member at the other end.
pub(super) fn shake(
    mut socket: &TcpStream,
    role: Role,
    roster: &Roster,
    terms: &Terms,
) -> Result<u64, Rejection> {
    let deadline = Instant::now() + TIME_LIMIT;
    let mut our_nonce = Hash::default();
    getrandom::fill(&mut our_nonce).map_err(|error| io::Error::other(error.to_string()))?;
    socket.set_nodelay(true)?;
    socket.write_all(&[&GREETING[..], &our_nonce].concat())?;
    if receive(socket, deadline)? != *GREETING {
        return Err(io::Error::other("what answers there is not tlacheck").into());
    }
    let their_nonce: Hash = receive(socket, deadline)?;
    let mac = |role: Role, nonces: [&Hash; 2], card: &[u8]| {
        let mac = Hmac::<Sha256>::new_from_slice(&roster.secret).expect("HMAC takes a key of any length");
        mac.chain_update([role as u8]).chain_update(nonces[0]).chain_update(nonces[1]).chain_update(card)
    };

    let mut ours = [&(roster.index as u64).to_le_bytes(), terms.as_flattened()].concat();
    ours.extend(mac(role, [&our_nonce, &their_nonce], &ours).finalize().into_bytes());
    if role == Role::Caller {
        socket.write_all(&ours)?;
    }
    let theirs: Proof = receive(socket, deadline)?;
    let (card, tag) = theirs.split_at(CARD_BYTES);
    let their_role = if role == Role::Caller { Role::Callee } else { Role::Caller };
    // `verify_slice` compares in constant time.
    let is_genuine = mac(their_role, [&their_nonce, &our_nonce], card).verify_slice(tag).is_ok();
    if role == Role::Callee {
        socket.write_all(if is_genuine { &ours } else { &REFUSAL })?;
    }
    if is_genuine { compare(card, terms) } else { Err(Rejection::Secret) }
}

fn compare(card: &[u8], terms: &Terms) -> Result<u64, Rejection> {
    let (index, theirs) = card.split_first_chunk().expect("a card starts with an index");
    let index = u64::from_le_bytes(*index);
    match theirs.chunks(size_of::<Hash>()).zip(terms).position(|(theirs, ours)| theirs != ours) {
        Some(term) => Err(Rejection::Differs(index, TERM_NAMES[term])),
        None => Ok(index),
    }
}

/// Unlike a timeout on each read, the deadline also ends a peer that sends a byte now and then.
fn receive<const N: usize>(mut socket: &TcpStream, deadline: Instant) -> io::Result<[u8; N]> {
    let (mut bytes, mut filled) = ([0; N], 0);
    while filled < N {
        let left = deadline.checked_duration_since(Instant::now()).ok_or(ErrorKind::TimedOut)?;
        socket.set_read_timeout(Some(left))?;
        match socket.read(&mut bytes[filled..]) {
            Ok(0) => return Err(io::Error::other("the connection was closed")),
            Ok(count) => filled += count,
            Err(error) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(bytes)
}
