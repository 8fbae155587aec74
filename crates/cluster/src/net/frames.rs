//! Encrypted and authenticated frames on a socket.
//!
//! A frame is the length of a Noise message, in two bytes, and that message. Nonces count the
//! frames, so one that is altered, dropped, repeated or moved fails to open.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::Arc;

use snow::StatelessTransportState;

const LENGTH_BYTES: usize = size_of::<u16>();
const TAG_BYTES: usize = 16;
const MAX_MESSAGE: usize = u16::MAX as usize;
pub(super) const MAX_PAYLOAD: usize = MAX_MESSAGE - TAG_BYTES;

/// The keys of both directions of a connection.
pub(super) struct Keys {
    pub(super) sealer: Sealer,
    pub(super) opener: Opener,
}

pub(super) struct Sealer(Direction);
pub(super) struct Opener(Direction);

struct Direction {
    keys: Arc<StatelessTransportState>,
    nonce: u64,
    buffer: Vec<u8>,
}

impl Keys {
    pub(super) fn new(keys: StatelessTransportState) -> Keys {
        let keys = Arc::new(keys);
        let direction = || Direction { keys: Arc::clone(&keys), nonce: 0, buffer: Vec::new() };
        Keys { sealer: Sealer(direction()), opener: Opener(direction()) }
    }
}

impl Sealer {
    /// Returns the bytes written.
    pub(super) fn write(&mut self, mut socket: impl Write, payload: &[u8]) -> io::Result<usize> {
        let Direction { keys, nonce, buffer } = &mut self.0;
        let frame = grown(buffer, LENGTH_BYTES + payload.len() + TAG_BYTES);
        let (length, message) = frame.split_at_mut(LENGTH_BYTES);
        let written = keys.write_message(*nonce, payload, message).map_err(io::Error::other)?;
        length.copy_from_slice(&(written as u16).to_le_bytes());
        *nonce += 1;
        socket.write_all(frame).map(|()| frame.len())
    }
}

impl Opener {
    /// Appends the next frame's payload to `out`.
    pub(super) fn read(&mut self, mut socket: impl Read, out: &mut Vec<u8>) -> io::Result<()> {
        let Direction { keys, nonce, buffer } = &mut self.0;
        let mut length = [0; LENGTH_BYTES];
        socket.read_exact(&mut length)?;
        let (message, start) = (grown(buffer, u16::from_le_bytes(length).into()), out.len());
        socket.read_exact(message)?;
        out.resize(start + message.len(), 0);
        let opened = keys.read_message(*nonce, message, &mut out[start..]);
        out.truncate(start + opened.as_ref().map_or(0, |&length| length));
        *nonce += 1;
        opened
            .map(drop)
            .map_err(|_| io::Error::new(ErrorKind::InvalidData, "a message was altered on its way"))
    }
}

fn grown(buffer: &mut Vec<u8>, length: usize) -> &mut [u8] {
    buffer.resize(buffer.len().max(length), 0);
    &mut buffer[..length]
}
