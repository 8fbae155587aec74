//! Which tokens of one text are which tokens of a similar text.

use std::collections::HashMap;
use std::ops::Range;

use similar::{Algorithm, DiffOp, capture_diff_slices};

use crate::lexer::Token;

/// The indexes of equal tokens on the two sides, in order.
pub(crate) fn pairs<'a>(
    left: impl IntoIterator<Item = &'a Token<'a>>,
    right: &[Token<'a>],
) -> Vec<(usize, usize)> {
    let left = Vec::from_iter(left.into_iter().map(|token| token.text));
    let right = Vec::from_iter(right.iter().map(|token| token.text));
    let runs = capture_diff_slices(Algorithm::Myers, &left, &right).into_iter().filter_map(|run| match run {
        DiffOp::Equal { old_index, new_index, len } => Some((old_index..old_index + len).zip(new_index..)),
        _ => None,
    });
    runs.flatten().collect()
}

/// For each token of one translation, its partner in another, whose definitions may be in another order.
pub(crate) fn partners<'a>(own: &'a [Token<'a>], other: &'a [Token<'a>]) -> Vec<Option<usize>> {
    if own.iter().map(|token| token.text).eq(other.iter().map(|token| token.text)) {
        return (0..own.len()).map(Some).collect();
    }
    let mut by_name: HashMap<&str, Vec<Range<usize>>> = HashMap::new();
    for (name, unit) in units(other).into_iter().rev() {
        by_name.entry(name).or_default().push(unit);
    }
    let mut partners = vec![None; own.len()];
    for (name, unit) in units(own) {
        let Some(twin) = by_name.get_mut(name).and_then(Vec::pop) else { continue };
        for (index, partner) in pairs(&own[unit.clone()], &other[twin.clone()]) {
            partners[unit.start + index] = Some(twin.start + partner);
        }
    }
    partners
}

/// The first word and the tokens of each declaration and definition. Each begins in the first column.
fn units<'a>(tokens: &[Token<'a>]) -> Vec<(&'a str, Range<usize>)> {
    let mut end = 0;
    let units = tokens.chunk_by(|_, next| next.column > 0).map(|unit| {
        end += unit.len();
        (if unit[0].text == "VARIABLES" { "VARIABLE" } else { unit[0].text }, end - unit.len()..end)
    });
    units.collect()
}
