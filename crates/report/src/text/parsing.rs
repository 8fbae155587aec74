//! What editors expect of SANY, alone or between `Starting SANY...` and `SANY finished.`
//!
//! They put a message on the file that was named last, whatever module its location names.

use std::path::{Path, PathBuf};

use tlacheck_syntax::{Cause, Diagnostic, Severity, Sources, Span};

use crate::explain::{is_on_disk, link, place};

/// The files that were read, and then the errors and warnings of each. The first file is the root.
pub fn parser_log(files: &[PathBuf], diagnostics: &[Diagnostic], sources: &Sources) -> Vec<String> {
    let mut lines = Vec::from_iter(files.iter().map(|path| parsing_file(path)));
    // A message that has no place in a module's file goes to the root.
    let span = |diagnostic: &Diagnostic| {
        let mut spans = diagnostic.labels.iter().map(|&(span, _)| span);
        spans.find(|&span| is_on_disk(span, sources) && files.contains(&sources.file(span.file).path))
    };
    let owner = |diagnostic: &Diagnostic| {
        span(diagnostic).map(|span| &sources.file(span.file).path).or(files.first())
    };
    let (unreadable, others): (Vec<_>, Vec<_>) =
        diagnostics.iter().partition(|diagnostic| diagnostic.cause == Some(Cause::UnreadableModule));
    let mut current = files.last();
    for &error in &unreadable {
        if std::mem::replace(&mut current, owner(error)) != current {
            lines.extend(current.map(|path| parsing_file(path)));
        }
        lines.push(parse_error(error, span(error), sources));
    }
    for path in files.iter().rev() {
        let own = Vec::from_iter(others.iter().filter(|diagnostic| owner(diagnostic) == Some(path)));
        let module = path.file_stem().unwrap_or_default().to_string_lossy();
        if unreadable.is_empty() || !own.is_empty() {
            lines.push(format!("Semantic processing of module {module}"));
        }
        for (severity, heading) in [(Severity::Error, "Errors"), (Severity::Warning, "Warnings")] {
            let chosen = Vec::from_iter(own.iter().filter(|diagnostic| diagnostic.severity == severity));
            if !chosen.is_empty() {
                lines.push(format!("Semantic errors:\n\n*** {heading}: {}\n", chosen.len()));
            }
            lines.extend(chosen.into_iter().map(|diagnostic| {
                let shown = span(diagnostic);
                let location = shown
                    .map_or_else(|| format!("In module {module}"), |it| sources.location(it).to_string());
                format!("{location}\n\n{}\n", body(diagnostic, shown, sources))
            }));
        }
    }
    lines
}

/// The modules among `sources`, for a load that has failed.
pub fn module_files(sources: &Sources) -> Vec<PathBuf> {
    let paths = sources.files().filter(|(_, file)| !file.is_translation()).map(|(_, file)| &file.path);
    let is_module =
        |path: &&PathBuf| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tla"));
    let mut files = Vec::new();
    for path in paths.filter(is_module) {
        // A file that has a `CONFIG` block may have been read twice.
        if !files.contains(path) {
            files.push(path.clone());
        }
    }
    files
}

fn parsing_file(path: &Path) -> String {
    let absolute = std::path::absolute(path).ok().filter(|_| !path.starts_with("<bundled>"));
    format!("Parsing file {}", absolute.as_deref().unwrap_or(path).display())
}

/// The line with the position ends the message.
fn parse_error(error: &Diagnostic, span: Option<Span>, sources: &Sources) -> String {
    let position = span.map(|span| {
        let location = sources.location(span);
        let (line, column) = (location.first.line, location.first.column);
        format!("\nThe error is at line {line}, column {column} of module {}.", location.module)
    });
    format!("***Parse Error***\n{}{}\n", body(error, span, sources), position.unwrap_or_default())
}

/// The message, its remarks and its help. The place `shown` need not be named again.
fn body(diagnostic: &Diagnostic, shown: Option<Span>, sources: &Sources) -> String {
    let remarks = diagnostic.labels.iter().filter_map(|(span, remark)| {
        match (Some(*span) == shown, remark.is_empty()) {
            (true, true) => None,
            (true, false) => Some(format!("Here: {remark}")),
            (false, true) => Some(format!("At {}", place(*span, sources))),
            (false, false) => Some(format!("At {}: {remark}", place(*span, sources))),
        }
    });
    let lines = [diagnostic.message.clone()].into_iter().chain(remarks).chain(diagnostic.help.clone());
    Vec::from_iter(lines).join("\n")
}

/// A message outside the parser's log: its location in TLC's words, and then its text.
pub(super) fn located(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let span = diagnostic.labels.first().map(|&(span, _)| span);
    let location = span.map(|span| format!("{}\n\n", sources.location(span))).unwrap_or_default();
    let pointer = span.map(|span| match link(span, sources) {
        Some(link) => format!("\nSee {link}."),
        None => format!("\nSee {}.", place(span, sources)),
    });
    format!("{location}{}{}", body(diagnostic, span, sources), pointer.unwrap_or_default())
}
