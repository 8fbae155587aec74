//! Whether the translation in a module is that of its algorithm.

use tlacheck_syntax::{Diagnostic, FileId};

use crate::canonical::Canonical;
use crate::lexer::tokens;
use crate::module::Module;
use crate::options::{FairnessOption, Options};
use crate::translator::{SIGNATURE, Translator};

/// How a module's translation relates to its algorithm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    /// Also for a module that has its own `Init` or `Next` and only quotes an algorithm.
    NoAlgorithm,
    /// There is an algorithm, and no markers or nothing between them.
    Untranslated,
    Current,
    /// The translation is not that of the algorithm. Holds the warning to show.
    Stale(Diagnostic),
}

/// The status for loading a module. It allows for the flags that the translation was made with.
pub fn status(text: &str, file: FileId) -> Status {
    status_with(text, file, &Options::default())
}

/// The status for `pcal --check`: as [`status`], but if `options` has flags that change the meaning
/// of a translation, it is current only if it was made with those.
pub fn status_with(text: &str, file: FileId, options: &Options) -> Status {
    let Some(module) = Module::find(text, file) else { return Status::NoAlgorithm };
    let Some(present) = module.translation() else {
        return if module.wants_translation() { Status::Untranslated } else { Status::NoAlgorithm };
    };
    let given = (!options.significant_flags().is_empty()).then(|| options.clone());
    let candidates =
        given.or_else(|| recorded_flags(present)).map_or_else(|| guessed_flags(present), |flags| vec![flags]);
    let stale =
        Diagnostic::warning("the PlusCal translation does not match its algorithm").at(module.marker_span());
    match is_current(&module, present, &candidates) {
        Ok(true) => Status::Current,
        Ok(false) => Status::Stale(stale.help("run `tlacheck pcal` on this file")),
        Err(error) => {
            let cause = error.labels.first().map(|&(span, _)| (span, error.message));
            let stale = cause.into_iter().fold(stale, |stale, (span, message)| stale.label(span, message));
            Status::Stale(stale.help("correct the algorithm, then run `tlacheck pcal` on this file"))
        }
    }
}

fn is_current(module: &Module<'_>, present: &str, candidates: &[Options]) -> Result<bool, Diagnostic> {
    let mut canonical = None;
    for flags in candidates {
        let translator = Translator::new(module, flags).map_err(|mut errors| errors.swap_remove(0))?;
        let fresh = translator.translation(0)?;
        if fresh == present.trim_end() {
            return Ok(true);
        }
        let canonical = canonical.get_or_insert_with(|| Canonical::of(present));
        if canonical.is_some() && *canonical == Canonical::of(&fresh) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The flags on the first line of a translation of ours.
fn recorded_flags(translation: &str) -> Option<Options> {
    let flags: Vec<&str> = translation.lines().next()?.strip_prefix(SIGNATURE)?.split_whitespace().collect();
    Options::from_flags(&flags).ok().map(|(options, _)| options)
}

/// The flags that the Java translator, which records none, may have been given.
///
/// `-nof` is not among them: far more often, `fair` was added to the algorithm afterwards.
fn guessed_flags(translation: &str) -> Vec<Options> {
    let names: Vec<&str> = tokens(translation).map(|token| token.text).collect();
    let defines = |name: &str| names.windows(2).any(|pair| pair == [name, "=="]);
    let stutters_at_end = names.windows(2).any(|pair| pair == ["UNCHANGED", "vars"]);
    let base = Options {
        add_labels: true,
        no_done_disjunct: defines("Termination") && !stutters_at_end,
        ..Options::default()
    };
    let mut fairness = vec![None];
    fairness.extend(
        names
            .contains(&"WF_vars")
            .then_some([FairnessOption::Weak, FairnessOption::WeakNext].map(Some))
            .into_iter()
            .flatten(),
    );
    fairness.extend(names.contains(&"SF_vars").then_some(Some(FairnessOption::Strong)));
    fairness.into_iter().map(|fairness| Options { fairness, ..base.clone() }).collect()
}
