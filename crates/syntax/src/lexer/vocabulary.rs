//! Looking up keywords and symbols.

use std::cmp::Reverse;
use std::sync::LazyLock;

use super::operator::OPERATORS;
use super::{Kind, Operator};

pub(super) struct Entry {
    pub spelling: &'static str,
    pub kind: Kind,
    pub operator: Option<&'static Operator>,
}

/// For each first byte, the entries with the longest first.
static ENTRIES: LazyLock<[Vec<Entry>; 256]> = LazyLock::new(|| {
    let mut table: [Vec<Entry>; 256] = std::array::from_fn(|_| Vec::new());
    let mut add = |spelling: &'static str, kind, operator| {
        let entries = &mut table[usize::from(spelling.as_bytes()[0])];
        match entries.iter_mut().find(|entry| entry.spelling == spelling) {
            Some(entry) => entry.operator = operator,
            None => entries.push(Entry { spelling, kind, operator }),
        }
    };
    for &kind in Kind::ALL {
        kind.spellings().iter().for_each(|spelling| add(spelling, kind, None));
    }
    for operator in OPERATORS {
        operator.spellings.iter().for_each(|spelling| add(spelling, Kind::Operator, Some(operator)));
    }
    NUMBER_SETS.iter().for_each(|(symbol, _)| add(symbol, Kind::Identifier, None));
    table.iter_mut().for_each(|entries| entries.sort_by_key(|entry| Reverse(entry.spelling.len())));
    table
});

const NUMBER_SETS: [(&str, &str); 3] = [("ℕ", "Nat"), ("ℤ", "Int"), ("ℝ", "Real")];

/// The ASCII spelling of an identifier.
pub(crate) fn canonical(identifier: &str) -> &str {
    NUMBER_SETS.iter().find(|(symbol, _)| *symbol == identifier).map_or(identifier, |(_, name)| name)
}

pub(super) fn keyword(word: &str) -> Option<&'static Entry> {
    ENTRIES[usize::from(*word.as_bytes().first()?)].iter().find(|entry| entry.spelling == word)
}

/// The longest symbol that `text` begins with.
pub(super) fn symbol(text: &[u8]) -> Option<&'static Entry> {
    // Most entries differ in their second byte, which this finds without a call.
    let begins =
        |spelling: &[u8]| spelling.len() <= text.len() && spelling.iter().zip(text).all(|(a, b)| a == b);
    ENTRIES[usize::from(*text.first()?)].iter().find(|entry| begins(entry.spelling.as_bytes()))
}

/// Every keyword and symbol.
pub(crate) fn spellings() -> impl Iterator<Item = &'static str> {
    ENTRIES.iter().flatten().map(|entry| entry.spelling)
}
