//! An append-only file that knows its checksum.

use std::fs::File;
use std::io::{ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use memmap2::Mmap;

use super::error::{At, Result, StoreError};
use super::manifest::Extent;
use super::mapping;

pub(super) struct DataFile {
    path: PathBuf,
    file: File,
    extent: Extent,
}

impl DataFile {
    /// Opens or makes the file, and cuts off whatever follows `extent`.
    pub(super) fn open(path: PathBuf, extent: Extent) -> Result<DataFile> {
        let file = File::options().read(true).write(true).create(true).truncate(false).open(&path);
        let file = file.writing(&path)?;
        if file.metadata().reading(&path)?.len() > extent.bytes {
            file.set_len(extent.bytes).writing(&path)?;
        }
        Ok(DataFile { path, file, extent })
    }

    pub(super) fn extent(&self) -> Extent {
        self.extent
    }

    /// After a failure the extent is as it was.
    pub(super) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.file.seek(SeekFrom::Start(self.extent.bytes)).writing(&self.path)?;
        self.file.write_all(bytes).writing(&self.path)?;
        self.extent.extend(bytes);
        Ok(())
    }

    pub(super) fn sync(&self) -> Result<()> {
        self.file.sync_data().writing(&self.path)
    }

    pub(super) fn map(&self) -> Result<Mmap> {
        mapping::map(&self.file, self.extent.bytes, &self.path)
    }
}

/// Passes the start of a file to `receive` in pieces, and then checks it against `expected`.
pub(super) fn read_checked(path: &Path, expected: Extent, mut receive: impl FnMut(&[u8])) -> Result<()> {
    let mut file = match File::open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return Err(StoreError::damaged(path, "the file is missing"));
        }
        result => result.reading(path)?,
    };
    let length = file.metadata().reading(path)?.len();
    if length < expected.bytes {
        return Err(StoreError::damaged(
            path,
            format!("it has only {length} of its {} bytes", expected.bytes),
        ));
    }
    let mut buffer = vec![0; expected.bytes.min(1 << 16) as usize];
    let mut found = Extent::default();
    while found.bytes < expected.bytes {
        let size = (expected.bytes - found.bytes).min(buffer.len() as u64) as usize;
        file.read_exact(&mut buffer[..size]).reading(path)?;
        found.extend(&buffer[..size]);
        receive(&buffer[..size]);
    }
    if found == expected { Ok(()) } else { Err(StoreError::damaged(path, "its checksum is wrong")) }
}
