//! Source files and places in them.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use bincode::{Decode, Encode};

/// A file's index in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Encode, Decode)]
pub struct FileId(pub u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Encode, Decode)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The range from the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// TLC has a tab stop after every eighth column.
pub(crate) const TAB_WIDTH: u32 = 8;

/// The column after UTF-8 text without line breaks that begins in `column`.
pub(crate) fn column_after(column: u32, text: &[u8], tab_width: u32) -> u32 {
    text.iter().fold(column, |column, byte| match byte {
        b'\t' => column.next_multiple_of(tab_width) + 1,
        0x80..0xC0 => column,
        // TLC counts UTF-16 units.
        0xF0.. => column + 2,
        _ => column + 1,
    })
}

/// A line and a column, both counted from 1. Columns are TLC's: a tab moves on to column 9, 17 and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// A span as TLC prints it: `last` is the position of the last character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub module: String,
    pub first: Position,
    pub last: Position,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Location { module, first, last } = self;
        write!(f, "line {}, col {} to ", first.line, first.column)?;
        write!(f, "line {}, col {} of module {module}", last.line, last.column)
    }
}

/// Where the generated text in a file came from.
pub trait Origins: fmt::Debug + Send + Sync + RefUnwindSafe {
    /// The text that `span` was made from, unless a person wrote `span` itself.
    fn origin(&self, span: Span, sources: &Sources) -> Option<Span>;
}

/// One decoded file, with `\n` as its only line end.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    line_starts: Vec<u32>,
    origins: Option<Arc<dyn Origins>>,
}

impl SourceFile {
    /// The folder in the path of a PlusCal translation that exists only in memory.
    pub const TRANSLATIONS: &str = "<translation>";

    pub fn is_translation(&self) -> bool {
        self.path.starts_with(SourceFile::TRANSLATIONS)
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let before = self.text.get(self.line_starts[line - 1] as usize..offset as usize).unwrap_or("");
        Position { line: line as u32, column: column_after(1, before.as_bytes(), TAB_WIDTH) }
    }
}

/// Every file that a run has read.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, path: PathBuf, text: String) -> FileId {
        let breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.files.push(SourceFile { path, text, line_starts, origins: None });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn set_origins(&mut self, id: FileId, origins: Arc<dyn Origins>) {
        self.files[id.0 as usize].origins = Some(origins);
    }

    /// What the user wrote for `span`. For a part of a PlusCal translation that is in the algorithm.
    pub fn written(&self, span: Span) -> Span {
        self.file(span.file).origins.as_ref().and_then(|origins| origins.origin(span, self)).unwrap_or(span)
    }

    /// As [`Sources::written`], but a translation that is in the user's file keeps its places, as in TLC.
    pub fn in_file(&self, span: Span) -> Span {
        if self.file(span.file).is_translation() { self.written(span) } else { span }
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn files(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(&self.files)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.start as usize..span.end as usize]
    }

    pub fn location(&self, span: Span) -> Location {
        let span = self.in_file(span);
        let file = self.file(span.file);
        let last = self.text(span).char_indices().next_back().map_or(0, |(offset, _)| offset as u32);
        Location {
            module: file.path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            first: file.position(span.start),
            last: file.position(span.start + last),
        }
    }
}
