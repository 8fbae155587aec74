//! A connection to another member that never fails in timely's hands, since timely would panic.
//!
//! Bytes travel in frames, and an empty frame is a sign of life. When the connection breaks or falls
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

const MAX_FRAME: usize = 1 << 18;
const SIGNS_OF_LIFE_PER_SILENCE: u32 = 10;
const END: MessageHeader =
    MessageHeader { channel: 0, source: 0, target_lower: 0, target_upper: 0, length: 0, seqno: 0 };

/// Why the search cannot go on. The first cause counts.
pub(super) type Alarm = Arc<OnceLock<String>>;

#[derive(Clone)]
pub(super) struct Link(Arc<Shared>);

struct Shared {
    peer: String,
    silence: Duration,
    alarm: Alarm,
    socket: TcpStream,
    /// The frame that is being sent.
    outgoing: Mutex<Vec<u8>>,
    incoming: Mutex<Incoming>,
    bytes_sent: AtomicU64,
    has_sent_all: AtomicBool,
}

struct Incoming {
    socket: BufReader<TcpStream>,
    bytes: Vec<u8>,
    /// The bytes before this have been read, and those before `whole` are whole messages.
    read: usize,
    whole: usize,
    has_ended: bool,
}

impl Link {
    pub(super) fn new(socket: TcpStream, peer: String, silence: Duration, alarm: Alarm) -> io::Result<Link> {
        socket.set_read_timeout(Some(silence))?;
        let reader = BufReader::with_capacity(MAX_FRAME, socket.try_clone()?);
        let shared = Arc::new(Shared {
            peer,
            silence,
            alarm,
            socket,
            outgoing: Mutex::default(),
            incoming: Mutex::new(Incoming {
                socket: reader,
                bytes: Vec::new(),
                read: 0,
                whole: 0,
                has_ended: false,
            }),
            bytes_sent: AtomicU64::new(0),
            has_sent_all: AtomicBool::new(false),
        });
        let link = Arc::downgrade(&shared);
        std::thread::Builder::new().spawn(move || {
            while link.upgrade().map(|link| link.send(&[])).is_some() {
                std::thread::sleep(silence / SIGNS_OF_LIFE_PER_SILENCE);
            }
        })?;
        Ok(Link(shared))
    }

    pub(super) fn bytes_sent(&self) -> u64 {
        self.0.bytes_sent.load(Relaxed)
    }

    /// Whether timely has written its last.
    pub(super) fn has_sent_all(&self) -> bool {
        self.0.has_sent_all.load(Relaxed)
    }

    pub(super) fn sever(&self) {
        let _ = self.0.socket.shutdown(Shutdown::Both);
    }

    /// For use once timely is done with the link.
    pub(super) fn send_byte(&self, byte: u8) {
        self.0.send(&[byte]);
    }

    /// For use once timely is done with the link.
    pub(super) fn receive_byte(&self) -> Result<u8, String> {
        let incoming = &mut *self.0.incoming.lock();
        incoming.bytes.clear();
        while incoming.bytes.is_empty() {
            incoming.receive_frame().map_err(|error| self.0.describe(&error))?;
        }
        Ok(incoming.bytes[0])
    }
}

impl Shared {
    fn send(&self, payload: &[u8]) {
        let mut frame = self.outgoing.lock();
        frame.clear();
        frame.extend((payload.len() as u32).to_le_bytes());
        frame.extend_from_slice(payload);
        self.bytes_sent.fetch_add(frame.len() as u64, Relaxed);
        if (&self.socket).write_all(&frame).is_err() {
            // The reader finds out too, after what the peer had left to say.
            let _ = self.socket.shutdown(Shutdown::Write);
        }
    }

    fn describe(&self, error: &io::Error) -> String {
        let Shared { peer, silence, .. } = self;
        match error.kind() {
            ErrorKind::WouldBlock | ErrorKind::TimedOut => format!("{peer} has been silent for {silence:?}"),
            ErrorKind::UnexpectedEof => format!("lost the connection to {peer}"),
            _ => format!("lost the connection to {peer}: {error}"),
        }
    }
}

impl Incoming {
    fn receive_frame(&mut self) -> io::Result<()> {
        let mut length = [0; 4];
        self.socket.read_exact(&mut length)?;
        let (start, length) = (self.bytes.len(), u32::from_le_bytes(length) as usize);
        if length > MAX_FRAME {
            return Err(ErrorKind::InvalidData.into());
        }
        self.bytes.resize(start + length, 0);
        self.socket.read_exact(&mut self.bytes[start..])
    }

    fn receive_messages(&mut self) -> io::Result<()> {
        self.bytes.drain(..self.read);
        (self.read, self.whole) = (0, 0);
        while self.whole == 0 {
            self.receive_frame()?;
            while let Some(header) = MessageHeader::try_read(&self.bytes[self.whole..]) {
                self.whole += header.required_bytes();
                self.has_ended = header.length == 0;
            }
        }
        Ok(())
    }
}

impl Read for Link {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let incoming = &mut *self.0.incoming.lock();
        if incoming.read == incoming.whole
            && !incoming.has_ended
            && let Err(error) = incoming.receive_messages()
        {
            let _ = self.0.alarm.set(self.0.describe(&error));
            // This frees a writer that is stuck.
            self.sever();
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
        let count = bytes.len().min(MAX_FRAME);
        self.0.send(&bytes[..count]);
        Ok(count)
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
        self.0.has_sent_all.store(true, Relaxed);
        Ok(())
    }
}
