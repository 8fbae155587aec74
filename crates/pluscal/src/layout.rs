//! Blocks of text whose lines keep their relative columns wherever the block is put.

use tlacheck_syntax::{Diagnostic, Span};

/// A block stops growing at this size, and [`TextBudget::charge`] refuses one that has reached it.
const MAX_BLOCK_BYTES: usize = 8 << 20;
const MAX_TOTAL_BYTES: usize = 128 << 20;

/// Builds a block, and knows the column at which its last line ends.
#[derive(Default)]
pub(crate) struct Writer {
    text: String,
    column: usize,
}

impl Writer {
    pub(crate) fn column(&self) -> usize {
        self.column
    }

    /// Appends `block` with its left edge at the current column.
    pub(crate) fn put(&mut self, block: &str) {
        let edge = self.column;
        for (index, line) in block.split('\n').enumerate() {
            if self.is_full() {
                return;
            }
            if index > 0 {
                self.new_line(if line.is_empty() { 0 } else { edge });
            }
            self.text.push_str(line);
            self.column += line.chars().count();
        }
    }

    pub(crate) fn new_line(&mut self, column: usize) {
        self.text.push('\n');
        self.column = 0;
        self.pad_to(column);
    }

    pub(crate) fn pad_to(&mut self, column: usize) {
        if column > self.column && !self.is_full() {
            self.text.extend(std::iter::repeat_n(' ', column - self.column));
            self.column = column;
        }
    }

    fn is_full(&self) -> bool {
        self.text.len() >= MAX_BLOCK_BYTES
    }

    pub(crate) fn finish(self) -> String {
        self.text
    }
}

/// Blocks side by side: each starts where the one before ends.
pub(crate) fn row(blocks: &[&str]) -> String {
    let mut writer = Writer::default();
    blocks.iter().for_each(|block| writer.put(block));
    writer.finish()
}

/// Blocks one below the other, each after `bullet` and a space.
pub(crate) fn bullets(bullet: &str, items: &[String]) -> String {
    items.iter().map(|item| row(&[bullet, " ", item])).collect::<Vec<_>>().join("\n")
}

/// As [`bullets`], but a lone item stands without one.
pub(crate) fn bullets_if_many(bullet: &str, items: &[String]) -> String {
    match items {
        [item] => item.clone(),
        _ => bullets(bullet, items),
    }
}

/// Items with `separator` between them, on as few lines of `width` columns as it takes.
pub(crate) fn fill<S: AsRef<str>>(items: &[S], separator: &str, width: usize) -> String {
    let mut writer = Writer::default();
    for (index, item) in items.iter().map(AsRef::as_ref).enumerate() {
        if index > 0 {
            writer.put(separator);
            if writer.column() + item.chars().count() + separator.len() < width {
                writer.put(" ");
            } else {
                writer.new_line(0);
            }
        }
        writer.put(item);
    }
    writer.finish()
}

/// Bounds the text that a translation makes, which macros can double at every level.
#[derive(Default)]
pub(crate) struct TextBudget {
    spent: usize,
}

impl TextBudget {
    /// Accounts for `block`, which was made for the construct at `span`.
    pub(crate) fn charge(&mut self, block: String, span: Span) -> Result<String, Diagnostic> {
        self.spend_on_block(block.len(), span).map(|()| block)
    }

    pub(crate) fn spend_on_block(&mut self, bytes: usize, span: Span) -> Result<(), Diagnostic> {
        match bytes < MAX_BLOCK_BYTES {
            true => self.spend(bytes, span),
            false => Err(too_large("the translation of one construct", MAX_BLOCK_BYTES, span)),
        }
    }

    pub(crate) fn spend(&mut self, bytes: usize, span: Span) -> Result<(), Diagnostic> {
        self.spent += bytes;
        if self.spent < MAX_TOTAL_BYTES {
            Ok(())
        } else {
            Err(too_large("the text made on the way to the translation", MAX_TOTAL_BYTES, span))
        }
    }
}

fn too_large(what: &str, limit: usize, span: Span) -> Diagnostic {
    let message = format!("{what} grows past the limit of {} MiB", limit >> 20);
    Diagnostic::error(message).label(span, "while translating this")
}
