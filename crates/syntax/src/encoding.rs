//! From the bytes of a file to its text, and back.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::WINDOWS_1252;

use crate::limits::{MAX_FILE_BYTES, too_large};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Stray bytes in it are read as Windows-1252.
    Utf8,
    Utf16Le,
    Utf16Be,
    /// This includes Latin-1.
    Windows1252,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnd {
    Lf,
    CrLf,
    Cr,
}

/// How a file was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub encoding: Encoding,
    pub byte_order_mark: bool,
    /// The most frequent one.
    pub line_end: LineEnd,
}

#[derive(Clone, Debug)]
pub struct Decoded {
    /// Without a byte-order mark, and with `\n` as its only line end.
    pub text: String,
    pub format: Format,
}

/// Reads a file, or refuses it if it has more than [`MAX_FILE_BYTES`].
pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(16 << 10);
    File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        let message = format!("the file is {}", too_large());
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

/// Reads and decodes a file.
pub fn read_text(path: &Path) -> io::Result<String> {
    Ok(decode(&read_bytes(path)?).text)
}

/// Finds the encoding and the line ends. Any bytes give some text.
pub fn decode(bytes: &[u8]) -> Decoded {
    let (encoding, mark) = detect(bytes);
    let mut text = encoding.decode(&bytes[mark..]);
    let mut line_end = LineEnd::Lf;
    if text.contains('\r') {
        let pairs = text.matches("\r\n").count();
        let alone = |end: char| text.matches(end).count() - pairs;
        let counts = [(alone('\r'), LineEnd::Cr), (alone('\n'), LineEnd::Lf), (pairs, LineEnd::CrLf)];
        line_end = counts.into_iter().max_by_key(|entry| entry.0).map_or(line_end, |entry| entry.1);
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Decoded { text, format: Format { encoding, byte_order_mark: mark > 0, line_end } }
}

/// The bytes of `text`, an edit of the file `original`, saved as that file was. Lines that the edit
/// left alone keep their bytes, even where the file mixes encodings or line ends.
pub fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let Decoded { text: old_text, format } = decode(original);
    let (mark, body) = original.split_at(detect(original).1);
    let old: Vec<(&str, &[u8])> = old_text.split_inclusive('\n').zip(format.encoding.lines(body)).collect();
    let new: Vec<&str> = text.split_inclusive('\n').collect();
    let prefix = old.iter().zip(&new).take_while(|(old, new)| old.0 == **new).count();
    let tails = old[prefix..].iter().rev().zip(new[prefix..].iter().rev());
    let suffix = tails.take_while(|(old, new)| old.0 == **new).count();
    let between: HashMap<&str, &[u8]> = old[prefix..old.len() - suffix].iter().copied().collect();

    let mut bytes = mark.to_vec();
    bytes.extend(old[..prefix].iter().flat_map(|line| line.1));
    for line in &new[prefix..new.len() - suffix] {
        match between.get(line) {
            Some(kept) if *line != "\n" => bytes.extend(*kept),
            _ => format.encoding.encode(&line.replace('\n', format.line_end.as_str()), &mut bytes),
        }
    }
    bytes.extend(old[old.len() - suffix..].iter().flat_map(|line| line.1));
    bytes
}

/// The encoding, and the length of the byte-order mark.
fn detect(bytes: &[u8]) -> (Encoding, usize) {
    // Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    let head = &bytes[..bytes.len().min(512)];
    let zero_at = |side: usize| {
        let units = head.chunks_exact(2).filter(|unit| unit[side] == 0 && unit[1 - side] != 0);
        units.count() * 8 > head.len()
    };
    match bytes {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, ..] => (Encoding::Utf16Le, 2),
        [0xFE, 0xFF, ..] => (Encoding::Utf16Be, 2),
        _ if zero_at(1) => (Encoding::Utf16Le, 0),
        _ if zero_at(0) => (Encoding::Utf16Be, 0),
        _ if bytes.is_ascii() || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
            (Encoding::Utf8, 0)
        }
        _ => (Encoding::Windows1252, 0),
    }
}

impl LineEnd {
    fn as_str(self) -> &'static str {
        match self {
            LineEnd::Lf => "\n",
            LineEnd::CrLf => "\r\n",
            LineEnd::Cr => "\r",
        }
    }
}

impl Encoding {
    fn decode(self, bytes: &[u8]) -> String {
        let with =
            |encoding: &'static encoding_rs::Encoding, bytes| encoding.decode_without_bom_handling(bytes).0;
        match self {
            Encoding::Utf16Le => with(encoding_rs::UTF_16LE, bytes).into_owned(),
            Encoding::Utf16Be => with(encoding_rs::UTF_16BE, bytes).into_owned(),
            Encoding::Utf8 | Encoding::Windows1252 => bytes
                .utf8_chunks()
                .flat_map(|chunk| [chunk.valid().into(), with(WINDOWS_1252, chunk.invalid())])
                .collect(),
        }
    }

    fn encode(self, text: &str, bytes: &mut Vec<u8>) {
        match self {
            Encoding::Utf8 => bytes.extend(text.bytes()),
            Encoding::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Encoding::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Encoding::Windows1252 => match WINDOWS_1252.encode(text) {
                (encoded, _, false) => bytes.extend(&*encoded),
                // Decoding takes a mix of the two, so no character is lost.
                _ => bytes.extend(text.bytes()),
            },
        }
    }

    /// The bytes of each line, with its end.
    fn lines(self, mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
        let (mut cr, mut lf) = (Vec::new(), Vec::new());
        self.encode("\r", &mut cr);
        self.encode("\n", &mut lf);
        std::iter::from_fn(move || {
            let width = lf.len();
            let found = bytes.chunks(width).position(|unit| unit == cr || unit == lf);
            let mut end = found.map_or(bytes.len(), |index| (index + 1) * width);
            if bytes[..end].ends_with(&cr) && bytes[end..].starts_with(&lf) {
                end += width;
            }
            bytes.split_off(..end).filter(|line| !line.is_empty())
        })
    }
}
