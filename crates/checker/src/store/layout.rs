//! The names of the files in a run folder.

use std::fmt;
use std::path::{Path, PathBuf};

use super::error::{At, Result};

/// Marks a folder as ours, and is locked by the process that uses the folder.
pub(super) const MARKER: &str = "tlacheck-run";

/// A file of ours. They are ordered so that a checkpoint is removed before the data it names.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RunFile {
    Checkpoint(u64),
    /// A checkpoint that is still being written.
    Draft,
    Column(String),
    Queue(u64),
}

impl RunFile {
    pub(super) fn path(&self, folder: &Path) -> PathBuf {
        folder.join(self.to_string())
    }

    fn parse(name: &str) -> Option<RunFile> {
        let file = match name.split_once('-')? {
            ("checkpoint", "draft") => RunFile::Draft,
            ("checkpoint", number) => RunFile::Checkpoint(number.parse().ok()?),
            ("column", name) if is_column_name(name) => RunFile::Column(name.to_owned()),
            ("queue", number) => RunFile::Queue(number.parse().ok()?),
            _ => return None,
        };
        (file.to_string() == name).then_some(file)
    }

    /// Our files in `folder`, in order.
    pub(super) fn list(folder: &Path) -> Result<Vec<RunFile>> {
        let mut files = Vec::new();
        for entry in std::fs::read_dir(folder).reading(folder)? {
            files.extend(entry.reading(folder)?.file_name().to_str().and_then(RunFile::parse));
        }
        files.sort();
        Ok(files)
    }

    pub(super) fn remove(&self, folder: &Path) -> Result<()> {
        let path = self.path(folder);
        std::fs::remove_file(&path).writing(&path)
    }
}

impl fmt::Display for RunFile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RunFile::Checkpoint(number) => write!(out, "checkpoint-{number}"),
            RunFile::Draft => write!(out, "checkpoint-draft"),
            RunFile::Column(name) => write!(out, "column-{name}"),
            RunFile::Queue(number) => write!(out, "queue-{number}"),
        }
    }
}

pub(super) fn is_column_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_'))
}

/// The numbers of the checkpoints in `folder`, oldest first.
pub(super) fn checkpoint_numbers(folder: &Path) -> Result<Vec<u64>> {
    let number = |file| if let RunFile::Checkpoint(number) = file { Some(number) } else { None };
    Ok(RunFile::list(folder)?.into_iter().filter_map(number).collect())
}
