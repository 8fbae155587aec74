//! What the coverage counts say about actions that did nothing.

use tlacheck_checker::event::{ActionCoverage, Coverage, Cutoff, PartCoverage, Verdict};

use crate::run_info::Conclusion;

/// The actions that never fired. A search that was cut short names none: they may have come later.
pub fn never_fired(conclusion: &Conclusion) -> Vec<&ActionCoverage> {
    let simulated = conclusion.summary.verdict == Verdict::Incomplete(Cutoff::Simulated);
    let Coverage { actions, .. } = &conclusion.summary.coverage;
    actions.iter().filter(|action| action.generated == 0 && (conclusion.complete || simulated)).collect()
}

/// The innermost parts at which evaluation always stopped: one for each branch that was tried.
///
/// A part that never held inside one that did, such as one side of a disjunction, stopped nothing.
pub(crate) fn stopping_guards(parts: &[PartCoverage]) -> Vec<&PartCoverage> {
    let mut guards = Vec::new();
    let mut rest = parts;
    while let Some((part, later)) = rest.split_first() {
        let inner_count = later.iter().take_while(|inner| inner.nesting > part.nesting).count();
        let (inner, after) = later.split_at(inner_count);
        if part.reached > 0 && part.passed == 0 {
            let inner_guards = stopping_guards(inner);
            guards.extend(if inner_guards.is_empty() { vec![part] } else { inner_guards });
        }
        rest = after;
    }
    guards
}

#[cfg(test)]
mod tests {
    use tlacheck_syntax::Span;

    use super::*;

    /// Parts are (nesting, reached, passed); the answer is their indexes.
    fn guards(parts: &[(usize, u64, u64)]) -> Vec<u32> {
        let part = |(start, &(nesting, reached, passed))| PartCoverage {
            span: Span { start, ..Span::default() },
            nesting,
            reached,
            passed,
        };
        let parts: Vec<_> = (0..).zip(parts).map(part).collect();
        stopping_guards(&parts).iter().map(|part| part.span.start).collect()
    }

    #[test]
    fn a_false_branch_of_a_true_disjunction_stops_nothing() {
        assert_eq!(guards(&[(0, 4, 4), (1, 4, 0), (1, 4, 4), (0, 4, 0), (0, 0, 0)]), [3]);
    }

    #[test]
    fn each_branch_of_a_false_disjunction_has_its_guard() {
        assert_eq!(guards(&[(0, 4, 0), (1, 4, 0), (2, 4, 2), (2, 2, 0), (1, 4, 0)]), [3, 4]);
    }
}
