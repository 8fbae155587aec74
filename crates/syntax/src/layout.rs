//! Finding the modules and configurations among the prose of a file.

use std::ops::Range;

const DASHES: &str = "----";

pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() && character != '\n'
}

/// The length of the `---- MODULE` that `text` begins with.
pub(crate) fn header_length(text: &str) -> Option<usize> {
    let rest = text.strip_prefix(DASHES)?.trim_start_matches('-').trim_start_matches(is_blank);
    Some(text.len() - rest.strip_prefix("MODULE")?.len())
}

/// A line such as `---- MODULE M ----`.
pub(crate) struct Header {
    /// Where its last four opening dashes begin.
    pub start: usize,
    pub name: Range<usize>,
}

/// The headers with this keyword from the offset `from` on.
pub(crate) fn headers(text: &str, from: usize, keyword: &str) -> impl Iterator<Item = Header> {
    text[from..].match_indices(keyword).filter_map(move |(offset, _)| {
        let start = text[..from + offset].trim_end_matches(is_blank).strip_suffix(DASHES)?.len();
        let rest = text[from + offset + keyword.len()..].trim_start();
        let name = text.len() - rest.len();
        Some(Header { start, name: name..name + rest.bytes().take_while(|byte| is_word_byte(*byte)).count() })
    })
}

/// The lines between `---- CONFIG name ----` and the next that begins with `====`.
pub(crate) fn config_block(text: &str, name: &str) -> Option<Range<usize>> {
    let header = headers(text, 0, "CONFIG").find(|header| text[header.name.clone()] == *name)?;
    let find =
        |from: usize, pattern: &str| text[from..].find(pattern).map_or(text.len(), |offset| from + offset);
    let start = find(header.name.end, "\n");
    Some(start..find(start, "\n===="))
}
