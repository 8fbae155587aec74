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
    pub(super) under_modal: Vec<SymbolId>,
    /// The level of the arguments that are evaluated although SANY ignores them.
    ignored_level: Level,
    /// Sorted. `ignored_level` rises with the level of each of these.
    ignored: Vec<SymbolId>,
}

impl Summary {
    pub(super) fn fixed(level: Level) -> Summary {
        let (raised_by, under_modal, ignored) = Default::default();
        Summary { level, raised_by, under_modal, ignored_level: Level::Constant, ignored }
    }

    /// The level of all that is evaluated.
    pub(super) fn evaluated_level(&self) -> Level {
        self.level.max(self.ignored_level)
    }

    pub(super) fn of_symbol(symbol: SymbolId, level: Level) -> Summary {
        Summary { raised_by: vec![symbol], ..Summary::fixed(level) }
    }

    /// Takes in a part whose level counts.
    pub(super) fn include(&mut self, part: &Summary) {
        self.level = self.level.max(part.level);
        merge(&mut self.raised_by, &part.raised_by);
        merge(&mut self.under_modal, &part.under_modal);
        self.ignored_level = self.ignored_level.max(part.ignored_level);
        merge(&mut self.ignored, &part.ignored);
    }

    /// Takes in a part whose level counts only for evaluation.
    pub(super) fn ignore(&mut self, part: &Summary) {
        self.ignored_level = self.ignored_level.max(part.evaluated_level());
        merge(&mut self.ignored, &part.raised_by);
        merge(&mut self.ignored, &part.ignored);
    }

    /// Takes in a part whose level does not count.
    pub(super) fn include_under_modal(&mut self, part: &Summary) {
        merge(&mut self.under_modal, &part.raised_by);
        merge(&mut self.under_modal, &part.under_modal);
    }

    /// The summary with the symbols for which `value` has something replaced by that.
    pub(super) fn substitute<'a>(&self, value: impl Fn(SymbolId) -> Option<&'a Summary>) -> Summary {
        let mut result = self.clone();
        result.forget(|symbol| value(symbol).is_some());
        self.raised_by.iter().filter_map(|&symbol| value(symbol)).for_each(|part| result.include(part));
        self.under_modal
            .iter()
            .filter_map(|&symbol| value(symbol))
            .for_each(|part| result.include_under_modal(part));
        self.ignored.iter().filter_map(|&symbol| value(symbol)).for_each(|part| result.ignore(part));
        result
    }

    pub(super) fn forget(&mut self, bound: impl Fn(SymbolId) -> bool) {
        self.raised_by.retain(|&symbol| !bound(symbol));
        self.under_modal.retain(|&symbol| !bound(symbol));
        self.ignored.retain(|&symbol| !bound(symbol));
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
pub(super) enum Constraint {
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
pub(super) struct Constraints {
    pub(super) limits: BTreeSet<Constraint>,
    /// For an operator, what each of its positions is given.
    pub(super) given: BTreeSet<(usize, Given)>,
}

impl Constraints {
    pub(super) fn max_level(&self) -> Level {
        match self.limits.first() {
            Some(Constraint::AtMost(level)) => *level,
            _ => Level::Temporal,
        }
    }
}

pub(super) struct Argument {
    pub(super) expr: ExprId,
    pub(super) summary: Summary,
    /// For an operator, what it demands of each of its own arguments.
    pub(super) positions: Vec<Constraints>,
}

/// By the symbol that each replaces.
pub(super) type Arguments = FxHashMap<SymbolId, Argument>;

impl Argument {
    pub(super) fn limits(&self, position: usize) -> Vec<Constraint> {
        self.positions
            .get(position)
            .map(|demands| demands.limits.iter().copied().collect())
            .unwrap_or_default()
    }
}
