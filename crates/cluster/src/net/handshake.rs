//! How two members agree on keys, and prove that they know the secret and run the same search.
//!
//! After a greeting they do a Noise handshake, with a hash of the secret as its pre-shared key. Each
//! then sends its index and its terms. The caller goes first, so a stranger who calls learns nothing.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use sha2::{Digest, Sha256};

use super::frames::Keys;
use crate::roster::Roster;

const GREETING: &[u8; 16] = b"tlacheck noise1\n";
const PROTOCOL: &str = "Noise_NNpsk0_25519_AESGCM_SHA256";
const TIME_LIMIT: Duration = Duration::from_secs(5);

type Hash = [u8; 32];

/// What two members must have in common, in the order of [`TERM_NAMES`].
pub(crate) type Terms = [Hash; TERM_NAMES.len()];

const TERM_NAMES: [&str; 4] =
    ["another version of tlacheck", "another list of hosts", "another model", "other options"];

/// A public key and a tag.
type HandshakeMessage = [u8; 48];

/// The answer to a caller that does not know the secret.
const REFUSAL: HandshakeMessage = [0; _];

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

impl From<snow::Error> for Rejection {
    fn from(error: snow::Error) -> Rejection {
        Rejection::Broken(io::Error::other(error))
    }
}

/// Returns the index of the member at the other end, and the keys of the connection.
pub(super) fn shake(
    mut socket: &TcpStream,
    role: Role,
    roster: &Roster,
    terms: &Terms,
) -> Result<(u64, Keys), Rejection> {
    let mut reader = ReadBefore { socket, deadline: Instant::now() + TIME_LIMIT };
    socket.set_nodelay(true)?;
    socket.write_all(GREETING)?;
    if reader.array()? != *GREETING {
        return Err(io::Error::other("what answers there is not this version of tlacheck").into());
    }
    let mut keys = agree_on_keys(&mut reader, role, &roster.secret)?;
    let (ours, mut theirs) =
        ([&(roster.index as u64).to_le_bytes(), terms.as_flattened()].concat(), Vec::new());
    if role == Role::Caller {
        keys.sealer.write(socket, &ours)?;
    }
    // The caller's first message could be a recording. This one cannot.
    keys.opener.read(&mut reader, &mut theirs)?;
    if role == Role::Callee {
        keys.sealer.write(socket, &ours)?;
    }
    let (index, theirs) = theirs.split_first_chunk().ok_or(io::Error::from(ErrorKind::InvalidData))?;
    let (index, theirs) = (u64::from_le_bytes(*index), theirs.as_chunks().0);
    match (0..terms.len()).find(|&term| theirs.get(term) != Some(&terms[term])) {
        Some(term) => Err(Rejection::Differs(index, TERM_NAMES[term])),
        None => Ok((index, keys)),
    }
}

fn agree_on_keys(reader: &mut ReadBefore<'_>, role: Role, secret: &[u8]) -> Result<Keys, Rejection> {
    let (mut socket, key) = (reader.socket, digest([&GREETING[..], secret]));
    let builder = snow::Builder::new(PROTOCOL.parse()?).psk(0, &key)?;
    let mut noise = if role == Role::Caller { builder.build_initiator() } else { builder.build_responder() }?;
    while !noise.is_handshake_finished() {
        if noise.is_my_turn() {
            let mut message: HandshakeMessage = [0; _];
            noise.write_message(&[], &mut message)?;
            socket.write_all(&message)?;
        } else if noise.read_message(&reader.array::<{ REFUSAL.len() }>()?, &mut []).is_err() {
            if role == Role::Callee {
                socket.write_all(&REFUSAL)?;
            }
            return Err(Rejection::Secret);
        }
    }
    Ok(Keys::new(noise.into_stateless_transport_mode()?))
}

/// Unlike a timeout on each read, the deadline also ends a peer that sends a byte now and then.
struct ReadBefore<'a> {
    socket: &'a TcpStream,
    deadline: Instant,
}

impl ReadBefore<'_> {
    fn array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.read_exact(&mut bytes).map(|()| bytes)
    }
}

impl Read for ReadBefore<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.deadline.checked_duration_since(Instant::now()).ok_or(ErrorKind::TimedOut)?;
        self.socket.set_read_timeout(Some(left))?;
        match self.socket.read(buffer) {
            Ok(0) => Err(io::Error::other("the connection was closed")),
            Err(error) if error.kind() == ErrorKind::WouldBlock => Err(ErrorKind::TimedOut.into()),
            outcome => outcome,
        }
    }
}
