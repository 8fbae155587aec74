//! Encodings and line ends.

use tlacheck_syntax::{Encoding, Format, LineEnd, decode, encode_like};

const TEXT: &str = "(* café €5 *)\na == 1\n\nb == 2";

/// [`TEXT`] or an edit of it, as an editor would save it.
fn saved(text: &str, format: Format) -> Vec<u8> {
    let line_end = match format.line_end {
        LineEnd::Lf => "\n",
        LineEnd::CrLf => "\r\n",
        LineEnd::Cr => "\r",
    };
    let text =
        if format.byte_order_mark { "\u{feff}" } else { "" }.to_owned() + &text.replace('\n', line_end);
    match format.encoding {
        Encoding::Utf8 => text.into_bytes(),
        Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Encoding::Windows1252 => {
            text.chars().map(|character| u8::try_from(character).unwrap_or(0x80)).collect()
        }
    }
}

#[test]
fn every_format_gives_the_same_text_and_survives_an_edit() {
    let edited = TEXT.replace("a == 1", "\\* à\nc == 3");
    for encoding in [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be, Encoding::Windows1252] {
        for line_end in [LineEnd::Lf, LineEnd::CrLf, LineEnd::Cr] {
            for byte_order_mark in [false, encoding != Encoding::Windows1252] {
                let format = Format { encoding, byte_order_mark, line_end };
                let bytes = saved(TEXT, format);
                let decoded = decode(&bytes);
                assert_eq!((decoded.text.as_str(), decoded.format), (TEXT, format));
                assert_eq!(encode_like(&bytes, &edited), saved(&edited, format), "{format:?}");
            }
        }
    }
}

#[test]
fn untouched_lines_keep_their_bytes_in_a_mixed_file() {
    let bytes = b"\xC3\xA9\r\n\xE9\nold\r\nlast\r";
    assert_eq!(decode(bytes).text, "é\né\nold\nlast\n");
    assert_eq!(encode_like(bytes, "é\né\nnew\nlast\n"), b"\xC3\xA9\r\n\xE9\nnew\r\nlast\r");
}

#[test]
fn any_short_file_is_written_back_as_it_was() {
    let alphabet = [0, b'\n', b'\r', b'a', 0xD8, 0xC3, 0xFE, 0xFF];
    for number in 0..8_usize.pow(5) {
        let bytes: Vec<u8> = (0..5).map(|place| alphabet[number >> (3 * place) & 7]).collect();
        assert_eq!(encode_like(&bytes, &decode(&bytes).text), bytes);
    }
}
