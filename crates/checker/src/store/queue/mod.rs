//! The segments that wait to be expanded.
//!
//! The queue is cut into chunks: one being taken from, whole ones, and one being filled. A chunk
//! that is full stays in memory if there is room, and is written once at most.

mod background;
mod file;

use std::collections::VecDeque;

use tlacheck_eval::Segment;

use self::background::BackgroundTask;
use self::file::ChunkFile;
use super::checkpoint::Checkpoint;
use super::codec::{Decode, Encode};
use super::error::Result;
use super::manifest::SavedQueue;
use super::storage::Storage;

const SMALLEST_CHUNK: usize = 1 << 10;
const LARGEST_CHUNK: usize = 4 << 20;
/// Besides whole chunks, memory holds the two ends, one being written, and one read with its file.
const CHUNKS_IN_TRANSIT: usize = 5;

/// States of one level, whose ids count from `first_id`.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct QueueEntry {
    pub first_id: u64,
    pub level: u64,
    pub segment: Segment,
}

impl QueueEntry {
    /// The id after its last state.
    pub fn end_id(&self) -> u64 {
        self.first_id + u64::from(self.segment.states)
    }
}

/// Entries are pushed at the back, and taken from either end. A folder has one queue that is saved.
pub struct Queue {
    front: LoadedChunk,
    /// How many segments of the front's file have been taken.
    taken: u64,
    /// Only the first can be `Reading`, and only the last `Writing`.
    middle: VecDeque<Chunk>,
    back: LoadedChunk,
    states: u64,
    chunk_bytes: usize,
    /// How much more than `chunk_bytes` the back may hold.
    slack: usize,
    /// The bytes of the loaded chunks in the middle, and their limit.
    resident: usize,
    resident_limit: usize,
    next_file: u64,
    storage: Storage,
}

#[derive(Default)]
struct LoadedChunk {
    entries: VecDeque<QueueEntry>,
    /// The memory that is counted for them.
    bytes: usize,
    file: Option<ChunkFile>,
}

enum Chunk {
    Loaded(LoadedChunk),
    Writing(BackgroundTask<ChunkFile>),
    Stored(ChunkFile),
    Reading(ChunkFile, BackgroundTask<VecDeque<QueueEntry>>),
}

impl Queue {
    /// The queue of the recovered checkpoint, or else an empty one.
    pub fn open(storage: &Storage) -> Result<Queue> {
        let saved = &storage.recovered().queue;
        let stored =
            saved.chunks.iter().map(|&chunk| ChunkFile::recovered(storage, chunk).map(Chunk::Stored));
        let mut queue =
            Queue { middle: stored.collect::<Result<_>>()?, states: saved.states, ..Queue::empty(storage) };
        queue.advance()?;
        queue.front.entries.drain(..queue.front.entries.len().min(saved.taken as usize));
        queue.taken = saved.taken;
        Ok(queue)
    }

    /// An empty queue. It can take the place of the recovered one, if nothing is pushed on that.
    pub fn empty(storage: &Storage) -> Queue {
        let (budget, saved) = (storage.budget().queue, &storage.recovered().queue);
        let chunk_bytes = (budget / 8).clamp(SMALLEST_CHUNK, LARGEST_CHUNK);
        Queue {
            front: LoadedChunk::default(),
            taken: 0,
            middle: VecDeque::new(),
            back: LoadedChunk::default(),
            states: 0,
            chunk_bytes,
            slack: 0,
            resident: 0,
            resident_limit: budget.saturating_sub(CHUNKS_IN_TRANSIT * chunk_bytes),
            next_file: saved.chunks.iter().map(|chunk| chunk.number + 1).max().unwrap_or(0),
            storage: storage.clone(),
        }
    }

    /// The number of states in all segments.
    #[inline]
    pub fn states(&self) -> u64 {
        self.states
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.states == 0 && self.front.entries.is_empty() && self.middle.is_empty() && self.back.bytes == 0
    }

    #[inline]
    pub fn push(&mut self, entry: QueueEntry) -> Result<()> {
        if self.back.bytes >= self.chunk_bytes + self.slack {
            self.watched(Queue::seal)?;
        }
        self.states += u64::from(entry.segment.states);
        self.back.bytes += footprint(&entry);
        self.back.entries.push_back(entry);
        Ok(())
    }

    pub fn pop_oldest(&mut self) -> Result<Option<QueueEntry>> {
        self.pop_oldest_if(|_| true)
    }

    #[inline]
    pub fn pop_oldest_if(&mut self, is_wanted: impl Fn(&QueueEntry) -> bool) -> Result<Option<QueueEntry>> {
        if self.front.entries.is_empty() && !self.is_short() {
            self.watched(Queue::advance)?;
        }
        let is_wanted = |entry: &mut QueueEntry| is_wanted(entry);
        let entry = match self.front.entries.is_empty() {
            true => self.back.entries.pop_front_if(is_wanted).inspect(|it| self.back.bytes -= footprint(it)),
            false => self.front.entries.pop_front_if(is_wanted).inspect(|_| self.taken += 1),
        };
        Ok(entry.inspect(|entry| self.states -= u64::from(entry.segment.states)))
    }

    pub fn pop_newest(&mut self) -> Result<Option<QueueEntry>> {
        if self.back.entries.is_empty() {
            self.watched(Queue::retreat)?;
        }
        Ok(self.back.entries.pop_back().inspect(|entry| {
            self.back.bytes -= footprint(entry);
            self.states -= u64::from(entry.segment.states);
        }))
    }

    /// Makes the queue part of `checkpoint`, writing only the segments that no file has yet.
    pub fn save(&mut self, checkpoint: &mut Checkpoint) -> Result<()> {
        checkpoint.manifest.queue = self.watched(Queue::write_out)?;
        Ok(())
    }

    /// Whether the back is all there is to take from, once the front is empty.
    #[inline]
    fn is_short(&self) -> bool {
        self.middle.is_empty() && self.front.file.is_none() && !self.storage.has_failed()
    }

    /// A failure may lose a chunk, so from then on the queue must not seem to have run empty.
    #[cold]
    fn watched<T>(&mut self, operation: fn(&mut Queue) -> Result<T>) -> Result<T> {
        self.storage.check()?;
        let result = operation(self);
        self.storage.watch(result)
    }

    /// Moves the back to the middle.
    fn seal(&mut self) -> Result<()> {
        self.finish_writing()?;
        // A back that has used its slack is cut in two, so that chunks do not grow with each return.
        let kept = if std::mem::take(&mut self.slack) > 0 { self.back.entries.len() / 2 } else { 0 };
        let entries = self.back.entries.split_off(self.back.entries.len() - kept);
        let back = LoadedChunk { bytes: entries.iter().map(footprint).sum(), entries, file: None };
        self.back.bytes -= back.bytes;
        let chunk = std::mem::replace(&mut self.back, back);
        if self.resident + chunk.bytes <= self.resident_limit {
            self.resident += chunk.bytes;
            self.middle.push_back(Chunk::Loaded(chunk));
        } else {
            let file = new_file(&self.storage, &mut self.next_file)?;
            self.middle.push_back(Chunk::Writing(BackgroundTask::start(move || file.write(&chunk.entries))?));
        }
        Ok(())
    }

    fn finish_writing(&mut self) -> Result<()> {
        if let Some(chunk) = self.middle.back_mut()
            && let Chunk::Writing(task) = chunk
        {
            *chunk = Chunk::Stored(task.finish()?);
        }
        Ok(())
    }

    /// Replaces the empty front with the next chunk, if there is one, and reads ahead.
    fn advance(&mut self) -> Result<()> {
        if let Some(file) = self.front.file.take() {
            file.release();
        }
        self.taken = 0;
        let Some(chunk) = self.middle.pop_front() else { return Ok(()) };
        self.front = self.load(chunk)?;
        if let Some(next) = self.middle.front_mut()
            && let Chunk::Stored(file) = next
        {
            let reader = file.clone();
            *next = Chunk::Reading(file.clone(), BackgroundTask::start(move || reader.read())?);
        }
        Ok(())
    }

    /// Replaces the empty back with the chunk before it, whose file is then out of date.
    fn retreat(&mut self) -> Result<()> {
        let LoadedChunk { entries, file, .. } = match self.middle.pop_back() {
            Some(chunk) => self.load(chunk)?,
            None => std::mem::take(&mut self.front),
        };
        file.into_iter().for_each(ChunkFile::release);
        self.back = LoadedChunk { bytes: entries.iter().map(footprint).sum(), entries, file: None };
        // With this slack, a few pushes and pops do not write and read the chunk each time.
        self.slack = self.back.bytes.min(self.chunk_bytes);
        Ok(())
    }

    /// A chunk that has left the middle.
    fn load(&mut self, chunk: Chunk) -> Result<LoadedChunk> {
        let (entries, file) = match chunk {
            Chunk::Loaded(chunk) => {
                self.resident -= chunk.bytes;
                return Ok(chunk);
            }
            Chunk::Writing(mut task) => task.finish().and_then(|file| Ok((file.read()?, file)))?,
            Chunk::Stored(file) => (file.read()?, file),
            Chunk::Reading(file, mut task) => (task.finish()?, file),
        };
        Ok(LoadedChunk { entries, bytes: 0, file: Some(file) })
    }

    fn write_out(&mut self) -> Result<SavedQueue> {
        while !self.back.entries.is_empty() {
            self.seal()?;
        }
        self.finish_writing()?;
        if self.front.entries.is_empty() {
            self.advance()?;
        }
        if self.front.file.is_none() {
            self.taken = 0;
        }
        let mut save_loaded = |chunk: &mut LoadedChunk| match &mut chunk.file {
            Some(file) => file.save(),
            None => {
                chunk.file.insert(new_file(&self.storage, &mut self.next_file)?.write(&chunk.entries)?).save()
            }
        };
        let mut chunks = Vec::new();
        if !self.front.entries.is_empty() {
            chunks.push(save_loaded(&mut self.front)?);
        }
        for chunk in &mut self.middle {
            chunks.push(match chunk {
                Chunk::Loaded(chunk) => save_loaded(chunk)?,
                Chunk::Stored(file) | Chunk::Reading(file, _) => file.save()?,
                Chunk::Writing(_) => unreachable!("only the last chunk is written, and that has finished"),
            });
        }
        Ok(SavedQueue { states: self.states, taken: self.taken, chunks })
    }
}

fn new_file(storage: &Storage, next_file: &mut u64) -> Result<ChunkFile> {
    *next_file += 1;
    ChunkFile::new(storage, *next_file - 1)
}

#[inline]
fn footprint(entry: &QueueEntry) -> usize {
    2 * size_of::<QueueEntry>() + entry.segment.words.capacity() * size_of::<u32>()
}
