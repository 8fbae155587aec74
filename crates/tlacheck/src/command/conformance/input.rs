//! Logs from files, and from pipes that may keep their reader waiting.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use tlacheck_conformance::logs::Log;

pub(super) const STANDARD_INPUT: &str = "-";

const CHUNK_BYTES: usize = 64 << 10;
const WAITING_CHUNKS: usize = 4;

/// How soon Ctrl-C or a time limit ends the wait for input.
const PATIENCE: Duration = Duration::from_millis(100);

pub(super) fn log(path: &Path) -> Log<'static> {
    if path.as_os_str() == STANDARD_INPUT {
        return Log { name: "standard input".to_owned(), open: Box::new(|| Pipe::open(|| Ok(io::stdin()))) };
    }
    if path.is_file() {
        return crate::Log::file(path).0;
    }
    let (name, path) = (path.display().to_string(), path.to_owned());
    Log { name, open: Box::new(|| Pipe::open(|| File::open(path))) }
}

/// Reads on a thread of its own, which may still wait when the process ends.
struct Pipe {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
}

impl Pipe {
    fn open<R: Read>(open: impl FnOnce() -> io::Result<R> + Send + 'static) -> io::Result<Box<dyn Read>> {
        let (sender, chunks) = mpsc::sync_channel(WAITING_CHUNKS);
        thread::Builder::new().spawn(move || {
            if let Err(error) = open().and_then(|reader| forward(reader, &sender)) {
                // Nobody listens once the log has its verdict.
                let _ = sender.send(Err(error));
            }
        })?;
        Ok(Box::new(Pipe { chunks, chunk: Cursor::default() }))
    }
}

fn forward(mut reader: impl Read, sender: &SyncSender<io::Result<Vec<u8>>>) -> io::Result<()> {
    let mut buffer = vec![0; CHUNK_BYTES];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(length) if sender.send(Ok(buffer[..length].to_vec())).is_err() => return Ok(()),
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
            _ => {}
        }
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            self.chunk = match self.chunks.recv_timeout(PATIENCE) {
                Ok(chunk) => Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => return Err(io::ErrorKind::Interrupted.into()),
                Err(RecvTimeoutError::Disconnected) => return Ok(0),
            };
        }
        self.chunk.read(buffer)
    }
}
