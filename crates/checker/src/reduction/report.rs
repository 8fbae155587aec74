//! The lines in which `--reduce` says what it has decided.

use itertools::Itertools;
use tlacheck_eval::{Declined, Reductions};
use tlacheck_syntax::Sources;

/// How many characters of an expression a line shows.
const SHOWN_LENGTH: usize = 70;

pub(super) fn decisions(reductions: &Reductions, sources: &Sources) -> Vec<String> {
    let declined = |Declined { candidate, obstacle }: &Declined| {
        let text = sources.text(obstacle.span).split_whitespace().join(" ");
        let text = match text.char_indices().nth(SHOWN_LENGTH) {
            Some((end, _)) => format!("{} ...", &text[..end]),
            None => text,
        };
        format!(
            "--reduce declines {candidate}: {}.\n    {}: {text}",
            obstacle.because,
            sources.location(obstacle.span)
        )
    };
    let mut lines = uses(reductions).into_iter().map(|used| format!("--reduce {used}.")).collect_vec();
    lines.extend(
        reductions.is_empty().then(|| "--reduce has found no reduction that it can prove safe.".to_owned()),
    );
    lines.extend(reductions.declined.iter().map(declined));
    lines
}

/// One predicate for each reduction, such as "ignores history".
pub(super) fn uses(reductions: &Reductions) -> Vec<String> {
    let sets = reductions.symmetric_sets.iter().map(|set| format!("uses the symmetry of {}", set_text(set)));
    let unused = (!reductions.unused.is_empty()).then(|| format!("ignores {}", reductions.unused.join(", ")));
    sets.chain(unused).collect()
}

pub(super) fn set_text(set: &[String]) -> String {
    format!("{{{}}}", set.join(", "))
}
