//! An append-only array that moves to a file when memory runs short.

use bytemuck::Pod;
use memmap2::Mmap;

use super::budget::{Budget, Lease};
use super::checkpoint::Checkpoint;
use super::data_file::DataFile;
use super::error::{Result, StoreError};
use super::layout::{RunFile, is_column_name};
use super::manifest::{Extent, SavedColumn};
use super::storage::Storage;

const FIRST_BYTES: usize = 256;
/// The most that a column in a file buffers.
const BUFFER_BYTES: usize = 128 << 10;

/// It stays in memory while the budget for columns lasts, and is in a file from then on.
pub struct Column<T: Pod> {
    /// The items from `start` on. The file holds all before `start`, and perhaps some of these.
    tail: Vec<T>,
    start: usize,
    lease: Lease,
    map: Option<Mmap>,
    file: Option<DataFile>,
    name: String,
    // Last, so that the file is closed before the folder is removed.
    storage: Storage,
}

impl<T: Pod> Column<T> {
    /// The column holds what the recovered checkpoint has under `name`, or else nothing.
    ///
    /// A name is made of `a-z`, `0-9`, `-` and `_`, and is opened once in a run.
    pub fn open(storage: &Storage, name: &str) -> Result<Column<T>> {
        assert!(is_column_name(name) && size_of::<T>() > 0, "column `{name}` cannot be stored");
        let mut column = Column {
            tail: Vec::new(),
            start: 0,
            lease: storage.lease(),
            map: None,
            file: None,
            name: name.to_owned(),
            storage: storage.clone(),
        };
        if let Some(saved) = storage.recovered().columns.iter().find(|saved| saved.name == name) {
            let path = RunFile::Column(saved.name.clone()).path(storage.folder()?.path());
            if saved.item_bytes != size_of::<T>() as u64 {
                let cause = format!("its items have {} bytes, not {}", saved.item_bytes, size_of::<T>());
                return Err(StoreError::damaged(&path, cause));
            }
            column.start = (saved.extent.bytes / saved.item_bytes) as usize;
            column.file = Some(DataFile::open(path, saved.extent)?);
        }
        Ok(column)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.start + self.tail.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        if self.tail.len() == self.tail.capacity() {
            self.make_room()?;
        }
        self.tail.push(item);
        Ok(())
    }

    #[inline]
    pub fn extend_from_slice(&mut self, mut items: &[T]) -> Result<()> {
        while let Some((fitting, rest)) = items.split_at_checked(self.tail.capacity() - self.tail.len()) {
            self.tail.extend_from_slice(fitting);
            if rest.is_empty() {
                return Ok(());
            }
            self.make_room()?;
            items = rest;
        }
        self.tail.extend_from_slice(items);
        Ok(())
    }

    /// All items. For a column in a file that has grown, this writes the buffer and maps it anew.
    pub fn as_slice(&mut self) -> Result<&[T]> {
        if self.start == 0 {
            return Ok(&self.tail);
        }
        let bytes = self.len() * size_of::<T>();
        let map = match self.map.take() {
            Some(map) if map.len() == bytes => map,
            _ => self.write_out()?.map()?,
        };
        Ok(bytemuck::cast_slice(self.map.insert(map)))
    }

    /// Makes the column part of `checkpoint`, writing only what is new.
    pub fn save(&mut self, checkpoint: &mut Checkpoint) -> Result<()> {
        let synced = self.write_out().and_then(|file| file.sync().map(|()| file.extent()));
        let extent = self.storage.watch(synced)?;
        let saved = SavedColumn { name: self.name.clone(), item_bytes: size_of::<T>() as u64, extent };
        checkpoint.manifest.columns.push(saved);
        Ok(())
    }

    #[cold]
    fn make_room(&mut self) -> Result<()> {
        if self.start == 0 && self.grow() {
            return Ok(());
        }
        if !self.tail.is_empty() {
            let written = self.write_out().map(|_| ());
            self.storage.watch(written)?;
            self.start += self.tail.len();
            self.tail.clear();
        }
        // Each worker has columns of its own.
        let Budget { columns, workers, .. } = self.storage.budget();
        let bytes = (columns / 32 / (1 + workers)).clamp(FIRST_BYTES, BUFFER_BYTES);
        let buffered = bytes.div_ceil(size_of::<T>());
        if self.tail.capacity() != buffered {
            self.tail = Vec::with_capacity(buffered);
            self.lease.release();
        }
        Ok(())
    }

    fn grow(&mut self) -> bool {
        let more = (self.tail.len() / 2).max(FIRST_BYTES.div_ceil(size_of::<T>()));
        self.lease.grow_to((self.tail.len() + more) * size_of::<T>())
            && self.tail.try_reserve_exact(more).is_ok()
    }

    /// Brings the file up to date.
    fn write_out(&mut self) -> Result<&DataFile> {
        let file = match self.file.take() {
            Some(file) => file,
            None => {
                let path = RunFile::Column(self.name.clone()).path(self.storage.folder()?.path());
                DataFile::open(path, Extent::default())?
            }
        };
        let file = self.file.insert(file);
        let written = file.extent().bytes as usize / size_of::<T>() - self.start;
        if written < self.tail.len() {
            file.append(bytemuck::cast_slice(&self.tail[written..]))?;
        }
        Ok(file)
    }
}
