//! What editors expect to read between `Starting SANY...` and `SANY finished.`

use std::path::Path;

use tlacheck_syntax::{Diagnostic, Severity, Sources};

/// The files that were read, then the errors and the warnings, each under its location.
pub(super) fn log<'a>(
    files: impl Iterator<Item = &'a Path>,
    diagnostics: &[Diagnostic],
    sources: &Sources,
) -> Vec<String> {
    let mut lines: Vec<String> = files.map(|path| format!("Parsing file {}", path.display())).collect();
    for (severity, heading) in [(Severity::Error, "Errors"), (Severity::Warning, "Warnings")] {
        let chosen: Vec<_> =
            diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).collect();
        if !chosen.is_empty() {
            lines.push(format!("Semantic errors:\n\n*** {heading}: {}\n", chosen.len()));
            lines.extend(chosen.iter().map(|diagnostic| located(diagnostic, sources) + "\n"));
        }
    }
    lines
}

/// The location in TLC's words, which editors turn into a link, and then the message.
pub(super) fn located(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let location = diagnostic.labels.first().map(|(span, _)| format!("{}\n\n", sources.location(*span)));
    let help = diagnostic.help.as_ref().map(|help| format!("\n{help}"));
    format!("{}{}{}", location.unwrap_or_default(), diagnostic.message, help.unwrap_or_default())
}
