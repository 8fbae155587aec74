//! Refuses a run that would pass without checking what it seems to.

use tlacheck_syntax::{Diagnostic, FileId, Span, nearest};

use crate::{Behavior, Model};

/// What can follow the name of a PlusCal algorithm.
const ALGORITHM_SECTIONS: [&str; 6] = ["{", "variable", "define", "macro", "proce", "begin"];

const HOW_TO_GIVE_A_BEHAVIOR: &str = "Give SPECIFICATION, or INIT and NEXT, in the configuration. \
     Without a configuration, define Spec, or Init and Next.";

pub(super) fn needs_behavior(span: Span) -> Diagnostic {
    let error = Diagnostic::error("Nothing says what the initial states and the steps are.");
    error.label(span, "this needs a behavior").help(HOW_TO_GIVE_A_BEHAVIOR)
}

/// What is wrong with a model that has no behavior, if anything. `root` is the root module's file.
pub(super) fn diagnostic(model: &Model, root: FileId, has_config: bool) -> Option<Diagnostic> {
    let checks = &model.checks;
    if !matches!(checks.behavior, Behavior::None) {
        return None;
    }
    if let Some(check) = checks.invariants.iter().chain(&checks.possible).next() {
        return Some(needs_behavior(model[check.expr].span));
    }
    let algorithm = algorithm_without_dashes(model, root);
    let checks_something = !model.assumptions.is_empty() || !checks.postconditions.is_empty();
    let unnamed =
        "There is nothing to check: the configuration names no behavior, and there is no assumption.";
    let diagnostic = match (checks_something, has_config, algorithm) {
        (true, false, Some(_)) => Diagnostic::warning("This algorithm is not checked."),
        (true, ..) => return None,
        // TLC passes such a run, and a user who wrote the configuration has asked for no more.
        (false, true, None) => Diagnostic::warning(unnamed),
        (false, true, Some(_)) => Diagnostic::error(unnamed),
        (false, false, _) => {
            Diagnostic::error("There is nothing to check: no configuration, no behavior and no assumption.")
        }
    };
    Some(match (algorithm, misspelled_behavior(model).filter(|_| !has_config)) {
        (Some(span), _) => diagnostic.label(span, "this is only a comment").help(
            "A PlusCal algorithm begins with `--algorithm` or `--fair algorithm`, with two plain hyphens.",
        ),
        (None, Some((span, usual))) => {
            diagnostic.label(span, format!("did you mean `{usual}`?")).help(HOW_TO_GIVE_A_BEHAVIOR)
        }
        (None, None) => diagnostic.help(format!(
            "{HOW_TO_GIVE_A_BEHAVIOR} To look only for errors in the text, use `tlacheck parse`."
        )),
    })
}

/// The word `algorithm` where a name and the start of a PlusCal algorithm follow it.
fn algorithm_without_dashes(model: &Model, file: FileId) -> Option<Span> {
    let text = &model.sources.file(file).text;
    let mut words = text.match_indices("algorithm").map(|(start, word)| (start, start + word.len()));
    let (start, end) = words.find(|&(start, end)| {
        let name = text[end..].trim_start();
        let after = name.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let is_marked =
            ["--", "--fair"].iter().any(|mark| text[..start].trim_end_matches(' ').ends_with(mark));
        let has_name = name.len() < text.len() - end && after.len() < name.len();
        has_name && !is_marked && ALGORITHM_SECTIONS.iter().any(|it| after.trim_start().starts_with(it))
    })?;
    Some(Span { file, start: start as u32, end: end as u32 })
}

/// A name that is nearly one of those which give the behavior when there is no configuration.
fn misspelled_behavior(model: &Model) -> Option<(Span, &'static str)> {
    ["Spec", "Init", "Next"].into_iter().filter(|&usual| !model.names.contains_key(usual)).find_map(|usual| {
        let name = nearest(usual, model.names.keys().map(String::as_str).filter(|&name| name != "Int"))?;
        Some((model[model.names[name]].span, usual))
    })
}
