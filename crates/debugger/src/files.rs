//! The model's files, and places in them, as a client names them.

use std::ops::Range;
use std::path::{Path, PathBuf};

use dapts::Source;
use tlacheck_syntax::{FileId, Sources, Span};

/// Both count from 1. Unlike in messages, a column is one UTF-16 unit, also for a tab.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LineAndColumn {
    pub(crate) line: u32,
    pub(crate) column: u32,
}

pub(crate) struct Files {
    sources: Sources,
    /// For each file that is on disk, its path without links.
    real_paths: Vec<Option<PathBuf>>,
}

impl Files {
    pub(crate) fn new(sources: &Sources) -> Files {
        let real_paths = sources.files().map(|(_, file)| file.path.canonicalize().ok()).collect();
        Files { sources: sources.clone(), real_paths }
    }

    /// A bundled module is not, and neither is an expression from the command line.
    pub(crate) fn is_on_disk(&self, file: FileId) -> bool {
        self.real_paths.get(file.0 as usize).is_some_and(Option::is_some)
    }

    pub(crate) fn find(&self, source: &Source) -> Option<FileId> {
        let Some(path) = &source.path else { return self.named(source.name.as_ref()?) };
        let real = Path::new(path).canonicalize().ok()?;
        self.real_paths
            .iter()
            .position(|known| known.as_ref() == Some(&real))
            .map(|index| FileId(index as u32))
    }

    pub(crate) fn named(&self, name: &str) -> Option<FileId> {
        self.sources.files().find(|(_, file)| file.path.ends_with(name)).map(|(id, _)| id)
    }

    /// The client asks for the text of a file that is not on disk by its reference.
    pub(crate) fn source(&self, id: FileId) -> Source {
        let path = &self.sources.file(id).path;
        let absolute = std::path::absolute(path).ok().filter(|_| self.is_on_disk(id));
        Source {
            name: path.file_name().map(|name| name.to_string_lossy().into_owned()),
            source_reference: absolute.is_none().then_some(id.0 + 1),
            path: absolute.map(|path| path.to_string_lossy().into_owned()),
            ..Source::default()
        }
    }

    pub(crate) fn referenced_text(&self, reference: u32) -> Option<&str> {
        self.sources.files().find(|(id, _)| id.0 + 1 == reference).map(|(_, file)| file.text.as_str())
    }

    pub(crate) fn line(&self, span: Span) -> u32 {
        self.sources.file(span.file).position(span.start).line
    }

    pub(crate) fn position(&self, file: FileId, offset: u32) -> LineAndColumn {
        let file = self.sources.file(file);
        let before = file.text[..offset as usize].rsplit('\n').next().unwrap_or_default();
        LineAndColumn { line: file.position(offset).line, column: before.encode_utf16().count() as u32 + 1 }
    }

    /// The bytes from a position to the end of its line.
    pub(crate) fn rest_of_line(&self, file: FileId, from: LineAndColumn) -> Option<Range<u32>> {
        let mut lines = self.sources.file(file).text.split_inclusive('\n');
        let start: usize = lines.by_ref().take(from.line.checked_sub(1)? as usize).map(str::len).sum();
        let (line, mut column) = (lines.next()?, 1);
        let is_reached = |character: char| {
            column += character.len_utf16() as u32;
            column > from.column
        };
        let skipped = line.find(is_reached).unwrap_or(line.len());
        Some((start + skipped) as u32..(start + line.len()) as u32)
    }
}

pub(crate) fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}
