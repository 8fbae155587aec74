//! A connection to another member. It carries values, or for a while the bytes of timely.
//!
//! It never fails in timely's hands, since timely would panic. When the connection breaks or falls
//! silent, the link raises the alarm, discards what is written, and lets its reader see timely's
//! own mark of a clean end. To be able to do that at any time, it passes on only whole messages.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;
use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::networking::MessageHeader;
use tlacheck_checker::store::codec::{self, Decode, Encode};

use super::error::NetError;
use super::frames::{Keys, MAX_PAYLOAD, Opener, Sealer};

const READ_BUFFER_BYTES: usize = 1 << 18;
const HEARTBEATS_PER_SILENCE: u32 = 10;

/// How long a member that has failed tries to tell another why.
const ALARM_TIMEOUT: Duration = Duration::from_secs(1);

const END: MessageHeader =
    MessageHeader { channel: 0, source: 0, target_lower: 0, target_upper: 0, length: 0, seqno: 0 };

/// The last byte of a frame says what the rest is. Data that is empty is a heartbeat.
const DATA: u8 = 0;
const CANCEL: u8 = 1;
const ALARM: u8 = 2;

/// What any of a member's links can hear at any time.
#[derive(Default)]
pub(crate) struct Signals {
    /// Why the search cannot go on. The first cause counts.
    pub(super) alarm: OnceLock<NetError>,
    /// Some member has been asked to stop.
    pub(crate) is_cancelled: AtomicBool,
}

#[derive(Clone)]
pub(crate) struct Link(Arc<LinkState>);

struct LinkState {
    member: String,
    silence: Duration,
    signals: Arc<Signals>,
    socket: TcpStream,
    outgoing: Mutex<Outgoing>,
    incoming: Mutex<Incoming>,
    bytes_sent: AtomicU64,
}

struct Outgoing {
    sealer: Sealer,
    payload: Vec<u8>,
}

struct Incoming {
    opener: Opener,
    socket: BufReader<TcpStream>,
    bytes: Vec<u8>,
    /// Timely has read the bytes before this, and those before `whole` are whole messages.
    read: usize,
    whole: usize,
    has_ended: bool,
}

impl Link {
    pub(super) fn new(
        (socket, keys): (TcpStream, Keys),
        member: String,
        silence: Duration,
        signals: Arc<Signals>,
    ) -> Result<Link, NetError> {
        let reader = socket.set_read_timeout(Some(silence)).and_then(|()| socket.try_clone());
        let reader = reader
            .map_err(|error| NetError::Lost { member: member.clone(), detail: format!(": {error}") })?;
        let incoming = Incoming {
            opener: keys.opener,
            socket: BufReader::with_capacity(READ_BUFFER_BYTES, reader),
            bytes: Vec::new(),
            read: 0,
            whole: 0,
            has_ended: false,
        };
        let state = Arc::new(LinkState {
            member,
            silence,
            signals,
            socket,
            outgoing: Mutex::new(Outgoing { sealer: keys.sealer, payload: Vec::new() }),
            incoming: Mutex::new(incoming),
            bytes_sent: AtomicU64::new(0),
        });
        let weak = Arc::downgrade(&state);
        let heartbeat = move || {
            while weak.upgrade().map(|state| state.send(DATA, &[])).is_some() {
                std::thread::sleep(silence / HEARTBEATS_PER_SILENCE);
            }
        };
        std::thread::Builder::new().spawn(heartbeat).map_err(NetError::thread)?;
        Ok(Link(state))
    }

    pub(super) fn member(&self) -> &str {
        &self.0.member
    }

    pub(super) fn bytes_sent(&self) -> u64 {
        self.0.bytes_sent.load(Relaxed)
    }

    /// Not while timely has the link. A broken connection shows at the next [`Link::receive`].
    pub(crate) fn send(&self, value: &impl Encode) {
        let bytes = codec::encode(value).expect("what members send has nothing that can fail to encode");
        self.0.send(DATA, &[&(bytes.len() as u64).to_le_bytes(), &bytes[..]].concat());
    }

    /// Not while timely has the link.
    pub(crate) fn receive<T: Decode<()>>(&self) -> Result<T, NetError> {
        let incoming = &mut *self.0.incoming.lock();
        incoming.bytes.clear();
        loop {
            self.0.receive_frame(incoming)?;
            if let Some((length, bytes)) = incoming.bytes.split_first_chunk()
                && bytes.len() as u64 >= u64::from_le_bytes(*length)
            {
                return codec::decode(bytes)
                    .map_err(|error| self.0.fail(self.0.describe(&io::Error::other(error))));
            }
        }
    }

    pub(super) fn send_cancel(&self) {
        self.0.send(CANCEL, &[]);
    }

    /// Tries to say why this member has failed, and closes the connection.
    pub(super) fn abandon(&self, cause: &str) {
        if let Some(mut outgoing) = self.0.outgoing.try_lock_for(ALARM_TIMEOUT) {
            let _ = self.0.socket.set_write_timeout(Some(ALARM_TIMEOUT));
            self.0.send_frame(&mut outgoing, ALARM, &cause.as_bytes()[..cause.len().min(MAX_PAYLOAD - 1)]);
        }
        let _ = self.0.socket.shutdown(Shutdown::Both);
    }
}

impl LinkState {
    fn send(&self, kind: u8, bytes: &[u8]) {
        let outgoing = &mut *self.outgoing.lock();
        let mut pieces = bytes.chunks(MAX_PAYLOAD - 1);
        self.send_frame(outgoing, kind, pieces.next().unwrap_or_default());
        pieces.for_each(|piece| self.send_frame(outgoing, kind, piece));
    }

    fn send_frame(&self, Outgoing { sealer, payload }: &mut Outgoing, kind: u8, bytes: &[u8]) {
        payload.clear();
        payload.extend_from_slice(bytes);
        payload.push(kind);
        match sealer.write(&self.socket, payload) {
            Ok(count) => self.bytes_sent.store(self.bytes_sent.load(Relaxed) + count as u64, Relaxed),
            // The reader finds out too, after what the peer had left to say.
            Err(_) => drop(self.socket.shutdown(Shutdown::Write)),
        }
    }

    /// Appends the data of one frame, which may have none.
    fn receive_frame(&self, Incoming { opener, socket, bytes, .. }: &mut Incoming) -> Result<(), NetError> {
        let start = bytes.len();
        opener.read(socket, bytes).map_err(|error| self.fail(self.describe(&error)))?;
        match bytes.pop() {
            Some(CANCEL) => self.signals.is_cancelled.store(true, Relaxed),
            Some(ALARM) => {
                let cause = String::from_utf8_lossy(&bytes[start..]).into_owned();
                return Err(self.fail(NetError::Stopped { member: self.member.clone(), cause }));
            }
            _ => {}
        }
        Ok(())
    }

    /// Raises the alarm, and returns its first cause.
    fn fail(&self, error: NetError) -> NetError {
        let first = self.signals.alarm.get_or_init(|| error).clone();
        // This frees a writer that is stuck.
        let _ = self.socket.shutdown(Shutdown::Both);
        first
    }

    fn describe(&self, error: &io::Error) -> NetError {
        let member = self.member.clone();
        match error.kind() {
            ErrorKind::WouldBlock | ErrorKind::TimedOut => NetError::Silent { member, limit: self.silence },
            ErrorKind::UnexpectedEof => NetError::Lost { member, detail: String::new() },
            _ => NetError::Lost { member, detail: format!(": {error}") },
        }
    }

    fn receive_timely_messages(&self, incoming: &mut Incoming) -> Result<(), NetError> {
        incoming.bytes.drain(..incoming.read);
        (incoming.read, incoming.whole) = (0, 0);
        while incoming.whole == 0 {
            self.receive_frame(incoming)?;
            while let Some(header) = MessageHeader::try_read(&incoming.bytes[incoming.whole..]) {
                incoming.whole += header.required_bytes();
                incoming.has_ended = header.length == 0;
            }
        }
        Ok(())
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let incoming = &mut *self.0.incoming.lock();
        if incoming.whole == 0 {
            // What is there is the last value that was received.
            incoming.bytes.clear();
        }
        if incoming.read == incoming.whole
            && !incoming.has_ended
            && self.0.receive_timely_messages(incoming).is_err()
        {
            incoming.bytes.clear();
            END.write_to(&mut incoming.bytes)?;
            (incoming.whole, incoming.has_ended) = (incoming.bytes.len(), true);
        }
        let count = (&incoming.bytes[incoming.read..incoming.whole]).read(buffer)?;
        incoming.read += count;
        Ok(count)
    }
}

impl Write for Link {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(DATA, bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Link {
    fn try_clone(&self) -> io::Result<Link> {
        Ok(self.clone())
    }

    /// Timely only ever asks for blocking, which a link is.
    fn set_nonblocking(&self, _: bool) -> io::Result<()> {
        Ok(())
    }

    /// The socket stays open for the exit code.
    fn shutdown(&self, _: Shutdown) -> io::Result<()> {
        Ok(())
    }
}
