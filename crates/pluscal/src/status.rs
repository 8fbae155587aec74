//! Whether the translation in a module is that of its algorithm.

use std::collections::HashSet;

use tlacheck_syntax::{Cause, Diagnostic, FileId};

use crate::canonical::Canonical;
use crate::checksum::{self, Checksums};
use crate::lexer::tokens;
use crate::module::Module;
use crate::options::{FairnessOption, Options};
use crate::translator::{SIGNATURE, Translator};

/// What the Java translator writes on the marker line for every `--fair algorithm`.
const FAIR_ALGORITHM_CHECKSUM: &str = "chksum(pcal) = \"7c28162a\"";

/// To translate a module with more bytes would delay every run, so checksums that match are trusted.
const MAX_ALWAYS_COMPARED: usize = 200_000;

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

/// Whether [`status`] is `Current` or `Stale`. This takes little time.
pub fn has_translation(text: &str) -> bool {
    Module::find(text, FileId::default()).is_some_and(|module| module.translation().is_some())
}

/// The status for loading a module. It allows for the flags that the translation was made with.
///
/// As in the Java tools, a checksum also reveals an edit that keeps the meaning, and `\in STRING` in
/// its place allows any edit.
pub fn status(text: &str, file: FileId) -> Status {
    if text.len() > MAX_ALWAYS_COMPARED && Module::find(text, file).is_some_and(|it| has_right_checksums(&it))
    {
        return Status::Current;
    }
    with_comparison(text, file, &Options::default(), |module, comparison| {
        let edits = Edits::of(module, &comparison);
        match (comparison.likeness, edits) {
            (Ok(Similarity::SameText), _) => None,
            (Ok(Similarity::SameMeaning), Some(Edits { translation: Some(true), .. })) => {
                let warning = Diagnostic::warning("the TLA+ translation has changed since it was written");
                let help = "it still means the same, but the next translation will undo the edit";
                Some(warning.at(module.marker_span()).help(help).because(Cause::TranslationEdited))
            }
            (Ok(Similarity::SameMeaning), _) => None,
            (_, Some(edits)) if edits.are_allowed() => None,
            (likeness, edits) => Some(mismatch(module, likeness.err(), edits)),
        }
    })
}

fn has_right_checksums(module: &Module<'_>) -> bool {
    let marker = module.translation().map(|present| (module.marker(), present));
    let Some(((marker, present), sums)) = marker.zip(Checksums::find(marker.unwrap_or_default().0)) else {
        return false;
    };
    let algorithm_sum = || {
        let translator = Translator::new(module, &Options { add_labels: true, ..Options::default() });
        translator.ok().filter(|_| !module.is_fair()).map(|translator| translator.checksum())
    };
    sums.translation.is_some_and(|digits| marker[digits] == checksum::of_translation(present))
        && sums.algorithm.is_some_and(|digits| Some(&marker[digits]) == algorithm_sum().as_deref())
}

/// The status for `pcal --check`, which goes by the meaning alone. If `options` has flags that change
/// the meaning of a translation, it is current only if it was made with those.
pub fn status_with(text: &str, file: FileId, options: &Options) -> Status {
    with_comparison(text, file, options, |module, comparison| {
        let edits = Edits::of(module, &comparison);
        match comparison.likeness {
            Ok(Similarity::SameText | Similarity::SameMeaning) => None,
            likeness => Some(mismatch(module, likeness.err(), edits)),
        }
    })
}

/// How the translation in a module compares with a fresh one.
struct Comparison {
    /// An error if the algorithm cannot be translated.
    likeness: Result<Similarity, Diagnostic>,
    /// The checksum of the algorithm, if the two differ.
    algorithm_sum: Option<String>,
}

enum Similarity {
    SameText,
    SameMeaning,
    Different,
}

/// Whether each part differs from its checksum. Nothing is known of one whose checksum is `\in STRING`.
#[derive(Clone, Copy)]
struct Edits {
    algorithm: Option<bool>,
    translation: Option<bool>,
}

impl Edits {
    fn of(module: &Module<'_>, comparison: &Comparison) -> Option<Edits> {
        let (marker, present) = (module.marker(), module.translation()?);
        let Checksums { algorithm, translation } = Checksums::find(marker)?;
        Some(Edits {
            algorithm: algorithm.map(|digits| Some(&marker[digits]) != comparison.algorithm_sum.as_deref()),
            translation: translation.map(|digits| marker[digits] != checksum::of_translation(present)),
        })
    }

    fn are_allowed(self) -> bool {
        let parts = [self.algorithm, self.translation];
        parts.contains(&None) && !parts.contains(&Some(true))
    }
}

/// `judge` gives the warning, if the module has a translation that deserves one.
fn with_comparison(
    text: &str,
    file: FileId,
    options: &Options,
    judge: impl FnOnce(&Module<'_>, Comparison) -> Option<Diagnostic>,
) -> Status {
    let Some(module) = Module::find(text, file) else { return Status::NoAlgorithm };
    let Some(present) = module.translation() else {
        return if module.wants_translation() { Status::Untranslated } else { Status::NoAlgorithm };
    };
    let candidates = match options.significant_flags().is_empty() {
        true => possible_flags(&module, present),
        false => vec![options.clone()],
    };
    let mut algorithm_sum = None;
    let likeness = compare(&module, present, &candidates, &mut algorithm_sum);
    judge(&module, Comparison { likeness, algorithm_sum }).map_or(Status::Current, Status::Stale)
}

/// The words after the colon are those that editors look for.
fn mismatch(module: &Module<'_>, error: Option<Diagnostic>, edits: Option<Edits>) -> Diagnostic {
    let edit = edits.map(|edits| match (edits.algorithm, edits.translation) {
        (Some(true), Some(true)) => {
            (Cause::AlgorithmAndTranslationEdited, "both have changed since the last translation")
        }
        (_, Some(true)) => {
            (Cause::TranslationEdited, "the TLA+ translation has changed since it was written")
        }
        _ => (Cause::AlgorithmEdited, "the PlusCal algorithm has changed since it was translated"),
    });
    let words = edit.map(|(_, words)| format!(": {words}")).unwrap_or_default();
    let warning = Diagnostic::warning(format!("the PlusCal translation does not match its algorithm{words}"));
    let warning =
        warning.at(module.marker_span()).because(edit.map_or(Cause::AlgorithmEdited, |(cause, _)| cause));
    let Some(error) = error else { return warning.help("run `tlacheck pcal` on this file") };
    let place = error.labels.first().map(|&(span, _)| (span, error.message));
    let warning = place.into_iter().fold(warning, |warning, (span, message)| warning.label(span, message));
    warning.help("correct the algorithm, then run `tlacheck pcal` on this file")
}

fn compare(
    module: &Module<'_>,
    present: &str,
    candidates: &[Options],
    algorithm_sum: &mut Option<String>,
) -> Result<Similarity, Diagnostic> {
    let mut canonical = None;
    for flags in candidates {
        let translator = Translator::new(module, flags).map_err(|mut errors| errors.swap_remove(0))?;
        let fresh = translator.translation(0)?;
        if fresh == present.trim_end() {
            return Ok(Similarity::SameText);
        }
        let canonical = canonical.get_or_insert_with(|| Canonical::of(present));
        if canonical.is_some() && *canonical == Canonical::of(&fresh) {
            return Ok(Similarity::SameMeaning);
        }
        algorithm_sum.get_or_insert_with(|| translator.checksum());
    }
    Ok(Similarity::Different)
}

/// The flags with which the algorithm gives the translation that its module has, if any do.
pub(crate) fn matching_flags(module: &Module<'_>) -> Option<Options> {
    let present = module.translation()?;
    possible_flags(module, present).into_iter().find(|flags| {
        let likeness = compare(module, present, std::slice::from_ref(flags), &mut None);
        matches!(likeness, Ok(Similarity::SameText | Similarity::SameMeaning))
    })
}

fn possible_flags(module: &Module<'_>, translation: &str) -> Vec<Options> {
    recorded_flags(translation).map_or_else(|| guessed_flags(module, translation), |flags| vec![flags])
}

/// The flags on the first line of a translation of ours.
fn recorded_flags(translation: &str) -> Option<Options> {
    let flags: Vec<&str> = translation.lines().next()?.strip_prefix(SIGNATURE)?.split_whitespace().collect();
    Options::from_flags(&flags).ok().map(|(options, _)| options)
}

/// The flags that the Java translator, which records none, may have been given.
///
/// `-nof` is not among them: far more often, `fair` was added to the algorithm afterwards.
fn guessed_flags(module: &Module<'_>, translation: &str) -> Vec<Options> {
    let words: Vec<&str> = tokens(translation).map(|token| token.text).collect();
    let has_pair = |pair: [&str; 2]| words.windows(2).any(|window| window == pair);
    let mut base = Options {
        add_labels: true,
        no_done_disjunct: has_pair(["Termination", "=="]) && !has_pair(["UNCHANGED", "vars"]),
        ..Options::default()
    };
    if let Some(root) = label_root(module, &words) {
        base.label_root = root.to_owned();
    }
    if module.marker().contains(FAIR_ALGORITHM_CHECKSUM) && !module.is_fair() {
        return Vec::new();
    }
    let mut fairness = vec![None];
    if words.contains(&"WF_vars") {
        fairness.extend([Some(FairnessOption::Weak), Some(FairnessOption::WeakNext)]);
    }
    if words.contains(&"SF_vars") {
        fairness.push(Some(FairnessOption::Strong));
    }
    fairness.into_iter().map(|fairness| Options { fairness, ..base.clone() }).collect()
}

/// The first added label ends in 1, and is a string in the translation but no word of the algorithm.
fn label_root<'a>(module: &Module<'_>, words: &[&'a str]) -> Option<&'a str> {
    let written: HashSet<&str> =
        module.algorithm_tokens().iter().map(|token| token.text.trim_matches('"')).collect();
    let strings = words.iter().filter_map(|word| word.strip_prefix('"')?.strip_suffix('"'));
    let is_renamed = |label: &str| label.match_indices('_').any(|(end, _)| written.contains(&label[..end]));
    let added = strings.filter(|label| !written.contains(label) && !is_renamed(label));
    added.filter_map(|label| label.strip_suffix('1')).min_by_key(|root| root.len())
}
