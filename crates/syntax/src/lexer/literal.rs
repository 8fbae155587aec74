//! The values of numbers and strings.

/// The base of a number such as `\hFF`.
pub(super) fn radix(letter: u8) -> Option<u32> {
    match letter.to_ascii_lowercase() {
        b'b' => Some(2),
        b'o' => Some(8),
        b'h' => Some(16),
        _ => None,
    }
}

/// What a backslash and this letter stand for in a string.
pub(super) fn escaped(letter: char) -> Option<char> {
    match letter {
        '"' | '\\' => Some(letter),
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        'f' => Some('\x0c'),
        _ => None,
    }
}

/// The value of a number token, unless it is far past 64 bits.
pub(crate) fn integer_value(text: &str) -> Option<i128> {
    match text.as_bytes() {
        [b'\\', letter, ..] => i128::from_str_radix(&text[2..], radix(*letter)?).ok(),
        _ => text.parse().ok(),
    }
}

/// The value of a string token.
pub(crate) fn string_value(quoted: &str) -> String {
    let mut value = String::with_capacity(quoted.len() - 2);
    let mut characters = quoted[1..quoted.len() - 1].chars();
    while let Some(character) = characters.next() {
        value.extend(if character == '\\' { characters.next().and_then(escaped) } else { Some(character) });
    }
    value
}
