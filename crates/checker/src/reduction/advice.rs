//! What is worth knowing about a model's reductions, but not worth delaying the start of its search.

use std::time::Duration;

use tlacheck_eval::{Analysis, Obstacle, SymmetryReview};
use tlacheck_syntax::Diagnostic;

use super::{audit, is_by_levels, report};
use crate::event::Event;
use crate::run::Run;

/// A search is long once it has lasted this long, and many times as long as it took to start.
const LONG_SEARCH: Duration = Duration::from_secs(5);
const TIMES_THE_START: u32 = 50;

/// More warnings about one mistake would bury it.
const MAX_NAMED_VALUES: usize = 3;

const CONSEQUENCE: &str = "States that count as one may then have different futures. So the counts can depend on \
                           the order of the search, and an error can be missed.";

/// Checks a declared `SYMMETRY`, and says once if `--reduce` would help.
pub(crate) struct Advisor {
    /// When the search becomes a long one.
    pub(crate) due: Duration,
    /// The review of the declared symmetry, without the suspects that have been shown.
    review: Option<SymmetryReview>,
}

impl Advisor {
    pub(crate) fn new(run: &Run<'_>) -> Advisor {
        let wait = LONG_SEARCH.min(run.options.progress_interval);
        Advisor { due: wait.max(run.elapsed() * TIMES_THE_START), review: None }
    }

    pub(crate) fn attend(&mut self, run: &Run<'_>, generated: u64) {
        if run.elapsed() < self.due {
            return;
        }
        self.due = Duration::MAX;
        self.check_symmetry(run, generated, false);
        if !run.options.reduces
            && !run.program.is_order_sensitive()
            && let Ok(mut analysis) = Analysis::new(run.model, &run.program)
        {
            let found = analysis.reductions(run.model, &run.program, is_by_levels(run.options));
            let uses = report::uses(&found).join(" and ");
            if !found.is_empty() {
                run.send(Event::Note(format!(
                    "Hint: --reduce may shrink this search, with the same verdict. It {uses}."
                )));
            }
        }
    }

    /// It looks at more states the more the search has generated.
    pub(crate) fn check_symmetry(&mut self, run: &Run<'_>, generated: u64, has_finding: bool) {
        let Some(declared) =
            run.model.checks.symmetry.as_ref().filter(|_| run.program.symmetric_values() > 0)
        else {
            return;
        };
        let warning = |why: &str| {
            Diagnostic::warning(format!(
                "The model can tell apart the values that {} permutes{why}",
                declared.name
            ))
            .help(CONSEQUENCE)
        };
        let review = self.review.get_or_insert_with(|| {
            let analysis = Analysis::new(run.model, &run.program);
            let review = analysis.map(|mut analysis| analysis.review(&run.program)).unwrap_or_default();
            for Obstacle { span, because } in review.named_values.iter().take(MAX_NAMED_VALUES) {
                run.send(Event::Advice(warning(", since it names some of them.").label(*span, because)));
            }
            if let (Some(Obstacle { span, because }), []) =
                (review.named_at_start.first(), &review.named_values[..])
            {
                let warning = warning(", in its initial predicate.").label(*span, because);
                run.send(Event::Advice(warning.help("That alone changes no verdict.")));
            }
            review
        });
        if review.suspects.is_empty() {
            return;
        }
        if let Some(place) = audit::find_asymmetry(run, review, audit::sample_size(generated, has_finding)) {
            let suspects = review.to_blame(run.model, place);
            let verb = if suspects.len() == 1 { "depends" } else { "may depend" };
            let warning =
                suspects.iter().fold(warning(", in a state that it reaches."), |warning, suspect| {
                    warning.label(
                        suspect.span,
                        format!("the result of this {} {verb} on their order", suspect.operator),
                    )
                });
            run.send(Event::Advice(warning));
            review.suspects.clear();
        }
    }
}
