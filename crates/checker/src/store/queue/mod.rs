//! The segments that wait to be expanded.
//!
//! The queue is cut into chunks: one being taken from, whole ones, and one being filled. A chunk
//! that is full stays in memory if there is room, and is written once at most.

mod file;
mod job;

use std::collections::VecDeque;

use tlacheck_eval::Segment;

use self::file::ChunkFile;
use self::job::Job;
use super::checkpoint::Checkpoint;
use super::error::Result;
use super::manifest::SavedQueue;
use super::storage::Storage;

const SMALLEST_CHUNK: usize = 1 << 10;
const LARGEST_CHUNK: usize = 4 << 20;
/// Besides whole chunks, memory holds the two ends, one being written, and one read with its file.
const CHUNKS_IN_TRANSIT: usize = 5;

/// First in, first out. A run has one queue.
pub struct Queue {
    front: Loaded,
    /// How many segments of the front's file have been taken.
    taken: u64,
    /// Only the first can be `Reading`, and only the last `Writing`.
    middle: VecDeque<Chunk>,
    back: Loaded,
    states: u64,
    chunk_bytes: usize,
    /// The bytes of the loaded chunks in the middle, and their limit.
    resident: usize,
    resident_limit: usize,
    next_file: u64,
    storage: Storage,
}

#[derive(Default)]
struct Loaded {
    segments: VecDeque<Segment>,
    /// The memory that is counted for them.
    bytes: usize,
    file: Option<ChunkFile>,
}

enum Chunk {
    Loaded(Loaded),
    Writing(Job<ChunkFile>),
    Stored(ChunkFile),
    Reading(ChunkFile, Job<VecDeque<Segment>>),
}

impl Queue {
    /// The queue of the recovered checkpoint, or else an empty one.
    pub fn open(storage: &Storage) -> Result<Queue> {
        let saved = &storage.recovered().queue;
        let budget = storage.budget().queue;
        let chunk_bytes = (budget / 8).clamp(SMALLEST_CHUNK, LARGEST_CHUNK);
        let stored =
            saved.chunks.iter().map(|&chunk| ChunkFile::recovered(storage, chunk).map(Chunk::Stored));
        let mut queue = Queue {
            front: Loaded::default(),
            taken: 0,
            middle: stored.collect::<Result<_>>()?,
            back: Loaded::default(),
            states: saved.states,
            chunk_bytes,
            resident: 0,
            resident_limit: budget.saturating_sub(CHUNKS_IN_TRANSIT * chunk_bytes),
            next_file: saved.chunks.iter().map(|chunk| chunk.number + 1).max().unwrap_or(0),
            storage: storage.clone(),
        };
        queue.advance()?;
        queue.front.segments.drain(..queue.front.segments.len().min(saved.taken as usize));
        queue.taken = saved.taken;
        Ok(queue)
    }

    /// The number of states in all segments.
    #[inline]
    pub fn states(&self) -> u64 {
        self.states
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.states == 0 && self.front.segments.is_empty() && self.middle.is_empty() && self.back.bytes == 0
    }

    #[inline]
    pub fn push(&mut self, segment: Segment) -> Result<()> {
        self.states += u64::from(segment.states);
        self.back.bytes += footprint(&segment);
        self.back.segments.push_back(segment);
        if self.back.bytes >= self.chunk_bytes { self.watched(Queue::seal) } else { Ok(()) }
    }

    #[inline]
    pub fn pop(&mut self) -> Result<Option<Segment>> {
        if self.front.segments.is_empty() && !self.is_short() {
            self.watched(Queue::advance)?;
        }
        let segment = match self.front.segments.pop_front() {
            Some(segment) => {
                self.taken += 1;
                Some(segment)
            }
            None => self.back.segments.pop_front().inspect(|segment| self.back.bytes -= footprint(segment)),
        };
        Ok(segment.inspect(|segment| self.states -= u64::from(segment.states)))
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
        let chunk = std::mem::take(&mut self.back);
        if self.resident + chunk.bytes <= self.resident_limit {
            self.resident += chunk.bytes;
            self.middle.push_back(Chunk::Loaded(chunk));
        } else {
            let file = new_file(&self.storage, &mut self.next_file)?;
            self.middle.push_back(Chunk::Writing(Job::start(move || file.write(&chunk.segments))?));
        }
        Ok(())
    }

    fn finish_writing(&mut self) -> Result<()> {
        if let Some(chunk) = self.middle.back_mut()
            && let Chunk::Writing(job) = chunk
        {
            *chunk = Chunk::Stored(job.finish()?);
        }
        Ok(())
    }

    /// Replaces the empty front with the next chunk, if there is one, and reads ahead.
    fn advance(&mut self) -> Result<()> {
        if let Some(file) = self.front.file.take() {
            file.release();
        }
        self.taken = 0;
        let (segments, file) = match self.middle.pop_front() {
            None => return Ok(()),
            Some(Chunk::Loaded(chunk)) => {
                self.resident -= chunk.bytes;
                (chunk.segments, chunk.file)
            }
            Some(Chunk::Writing(mut job)) => {
                let file = job.finish()?;
                (file.read()?, Some(file))
            }
            Some(Chunk::Stored(file)) => (file.read()?, Some(file)),
            Some(Chunk::Reading(file, mut job)) => (job.finish()?, Some(file)),
        };
        self.front = Loaded { segments, bytes: 0, file };
        if let Some(next) = self.middle.front_mut()
            && let Chunk::Stored(file) = next
        {
            let reader = file.clone();
            *next = Chunk::Reading(file.clone(), Job::start(move || reader.read())?);
        }
        Ok(())
    }

    fn write_out(&mut self) -> Result<SavedQueue> {
        if !self.back.segments.is_empty() {
            self.seal()?;
        }
        self.finish_writing()?;
        if self.front.segments.is_empty() {
            self.advance()?;
        }
        if self.front.file.is_none() {
            self.taken = 0;
        }
        let mut save_loaded = |chunk: &mut Loaded| match &mut chunk.file {
            Some(file) => file.save(),
            None => chunk
                .file
                .insert(new_file(&self.storage, &mut self.next_file)?.write(&chunk.segments)?)
                .save(),
        };
        let mut chunks = Vec::new();
        if !self.front.segments.is_empty() {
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
fn footprint(segment: &Segment) -> usize {
    2 * size_of::<Segment>() + segment.words.capacity() * size_of::<u32>()
}
