//! What the level of an expression depends on, and what is demanded of the symbols in it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::{ExprId, Level, SymbolId};

/// An expression's level, as a function of what may be put in place of its free symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Summary {
    pub(super) level: Level,
    /// Sorted. The level rises with that of each of these.
    pub(super) raised_by: Vec<SymbolId>,
    /// Sorted. These occur under a prime or another operator that has a level of its own.
    pub(super) shielded: Vec<SymbolId>,
}

impl Summary {
    pub(super) fn fixed(level: Level) -> Summary {
        Summary { level, raised_by: Vec::new(), shielded: Vec::new() }
    }

    pub(super) fn of_symbol(symbol: SymbolId, level: Level) -> Summary {
        Summary { raised_by: vec![symbol], ..Summary::fixed(level) }
    }

    /// Takes in a part whose level counts.
    pub(super) fn include(&mut self, part: &Summary) {
        self.level = self.level.max(part.level);
        merge(&mut self.raised_by, &part.raised_by);
        merge(&mut self.shielded, &part.shielded);
    }

    /// Takes in a part whose level does not count.
    pub(super) fn shield(&mut self, part: &Summary) {
        merge(&mut self.shielded, &part.raised_by);
        merge(&mut self.shielded, &part.shielded);
    }

    /// The summary with the symbols for which `value` has something replaced by that.
    pub(super) fn substitute<'a>(&self, value: impl Fn(SymbolId) -> Option<&'a Summary>) -> Summary {
        let mut result = self.clone();
        result.forget(|symbol| value(symbol).is_some());
        self.raised_by.iter().filter_map(|&symbol| value(symbol)).for_each(|part| result.include(part));
        self.shielded.iter().filter_map(|&symbol| value(symbol)).for_each(|part| result.shield(part));
        result
    }

    pub(super) fn forget(&mut self, bound: impl Fn(SymbolId) -> bool) {
        self.raised_by.retain(|&symbol| !bound(symbol));
        self.shielded.retain(|&symbol| !bound(symbol));
    }
}

fn merge(into: &mut Vec<SymbolId>, other: &[SymbolId]) {
    let known = into.len();
    for symbol in other {
        if into[..known].binary_search(symbol).is_err() {
            into.push(*symbol);
        }
    }
    if !into[known.saturating_sub(1)..].is_sorted() {
        into.sort();
    }
}

/// A place in which an expression stands, as far as it restricts the expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Limit {
    AtMost(Level),
    /// Under a prime, `ENABLED` or a temporal operator, where equals cannot be swapped for equals.
    Modal,
    /// An argument of an operator that is itself a parameter or a constant.
    ArgumentOf(SymbolId, usize),
}

/// Something that is given as an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Given {
    Level(Level),
    Symbol(SymbolId),
}

/// What must hold of whatever is put in place of one symbol.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Demands {
    pub(super) limits: BTreeSet<Limit>,
    /// For an operator, what each of its positions is given.
    pub(super) given: BTreeSet<(usize, Given)>,
}

impl Demands {
    pub(super) fn ceiling(&self) -> Level {
        match self.limits.first() {
            Some(Limit::AtMost(level)) => *level,
            _ => Level::Temporal,
        }
    }
}

pub(super) struct Argument {
    pub(super) expr: ExprId,
    pub(super) summary: Summary,
    /// For an operator, what it demands of each of its own arguments.
    pub(super) positions: Vec<Demands>,
}

/// By the symbol that each replaces.
pub(super) type Arguments = FxHashMap<SymbolId, Argument>;

impl Argument {
    pub(super) fn limits(&self, position: usize) -> Vec<Limit> {
        self.positions
            .get(position)
            .map(|demands| demands.limits.iter().copied().collect())
            .unwrap_or_default()
    }
}
