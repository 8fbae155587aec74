//! Recognizes the text of a definition however it is laid out.

/// The CRC-32 of `text` without its comments and the white space outside its strings.
pub(crate) fn checksum(mut text: &str) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    loop {
        text = skip_blanks(text);
        let length = match text.chars().next() {
            None => return hasher.finalize(),
            Some('"') => string_length(text),
            Some(other) => other.len_utf8(),
        };
        hasher.update(&text.as_bytes()[..length]);
        text = &text[length..];
    }
}

fn skip_blanks(mut text: &str) -> &str {
    let mut depth = 0_usize;
    loop {
        text = text.trim_start();
        text = if let Some(inside) = text.strip_prefix("(*") {
            depth += 1;
            inside
        } else if depth == 0 {
            let Some(comment) = text.strip_prefix("\\*") else { return text };
            comment.trim_start_matches(|c| c != '\n')
        } else if let Some(outside) = text.strip_prefix("*)") {
            depth -= 1;
            outside
        } else {
            let mut characters = text.chars();
            if characters.next().is_none() {
                return text;
            }
            characters.as_str()
        };
    }
}

fn string_length(text: &str) -> usize {
    let mut escaped = false;
    let closes = |byte: u8| {
        let closing = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closing
    };
    text.bytes().skip(1).position(closes).map_or(text.len(), |inside| inside + 2)
}
