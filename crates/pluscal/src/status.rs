//! Whether the translation in a module is that of its algorithm.

use std::collections::HashSet;

use tlacheck_syntax::{Diagnostic, FileId};

use crate::canonical::Canonical;
use crate::lexer::tokens;
use crate::module::Module;
use crate::options::{FairnessOption, Options};
use crate::translator::{SIGNATURE, Translator};

/// What the Java translator writes on the marker line for every `--fair algorithm`.
const FAIR_ALGORITHM_CHECKSUM: &str = "chksum(pcal) = \"7c28162a\"";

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
    let candidates = given
        .or_else(|| recorded_flags(present))
        .map_or_else(|| guessed_flags(&module, present), |flags| vec![flags]);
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
