//! The two checksums on the `BEGIN TRANSLATION` line, by which the Java tools notice an edit.

use std::ops::Range;

use crc32fast::Hasher;
use tlacheck_syntax::FileId;

use crate::ast::Algorithm;
use crate::lexer::{Lexer, Token};
use crate::options::Options;
use crate::outline::write_outline;

/// Where a marker line has its checksums.
pub(crate) struct Checksums {
    /// The digits. There are none in `chksum(pcal) \in STRING`, which turns the check off.
    pub(crate) algorithm: Option<Range<usize>>,
    pub(crate) translation: Option<Range<usize>>,
}

impl Checksums {
    /// Reads `(chksum(pcal) = "..." /\ chksum(tla) = "...")` after the marker's words.
    pub(crate) fn find(marker: &str) -> Option<Checksums> {
        let start = marker.find("TRANSLATION")? + "TRANSLATION".len();
        let tokens = Vec::from_iter(Lexer::new(marker, FileId::default(), start).take(16));
        let (open, rest) = tokens.split_first()?;
        let mut halves = rest.split(|token| token.text == "/\\").filter(|_| open.text == "(");
        let algorithm = digits(halves.next()?, &["pcal", "pluscal"])?;
        Some(Checksums { algorithm, translation: digits(halves.next()?, &["tla"])? })
    }
}

/// Nothing if `tokens` are not about a checksum of this subject.
fn digits(tokens: &[Token<'_>], subjects: &[&str]) -> Option<Option<Range<usize>>> {
    let is =
        |token: &Token<'_>, words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(token.text));
    let [function, _, subject, rest @ ..] = tokens else { return None };
    if !is(function, &["chksum", "checksum"]) || !is(subject, subjects) {
        return None;
    }
    let value = rest.windows(2).find(|pair| pair[0].is_any(&["=", "\\in"]))?[1];
    let is_quoted = value.text.len() >= 2 && value.text.starts_with('"') && value.text.ends_with('"');
    Some(is_quoted.then(|| value.span.start as usize + 1..value.span.end as usize - 1))
}

/// The line for a module that has none yet.
pub(crate) fn new_marker(algorithm: &str, translation: &str) -> String {
    format!("\\* BEGIN TRANSLATION (chksum(pcal) = \"{algorithm}\" /\\ chksum(tla) = \"{translation}\")")
}

/// `marker` with new values for the checksums that it has.
pub(crate) fn updated(marker: &str, algorithm: &str, translation: &str) -> String {
    let mut line = marker.to_owned();
    if let Some(places) = Checksums::find(marker) {
        for (place, sum) in [(places.translation, translation), (places.algorithm, algorithm)] {
            place.into_iter().for_each(|place| line.replace_range(place, sum));
        }
    }
    line
}

/// Every `--fair algorithm` has the same checksum.
pub(crate) fn of_algorithm(algorithm: &Algorithm, options: &Options) -> String {
    let mut hasher = Hasher::new();
    let mut write = |text: &str| hasher.update(text.as_bytes());
    if algorithm.is_fair {
        write("fair")
    } else {
        write_outline(algorithm, options, write)
    }
    digits_of(hasher)
}

/// Line ends do not count.
pub(crate) fn of_translation(translation: &str) -> String {
    let mut hasher = Hasher::new();
    translation.split('\n').for_each(|line| hasher.update(line.as_bytes()));
    digits_of(hasher)
}

fn digits_of(hasher: Hasher) -> String {
    format!("{:x}", hasher.finalize())
}
