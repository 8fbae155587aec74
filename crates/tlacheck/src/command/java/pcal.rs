//! `java pcal.trans`

use std::ffi::OsString;
use std::path::Path;

use tlacheck_pluscal::Options;
use tlacheck_syntax::{Diagnostic, Sources, Span};

use super::{FAILURE, real};
use crate::command::arguments::PCAL_OPTIONS;
use crate::command::files::with_extension;
use crate::command::pcal::{Module, Refusal, Translated};
use crate::command::terminal::print;

/// These translate by way of TLC, or write the Java translator's own tree.
const NEED_JAVA: [&str; 5] = ["-writeAST", "-spec", "-myspec", "-spec2", "-myspec2"];

/// Editors translate every module, and know this error as one to pass over.
const NO_ALGORITHM: &str = "Beginning of algorithm string --algorithm not found.";

pub(super) fn run(arguments: &[OsString], typed: &[OsString]) -> u8 {
    let arguments = Vec::from_iter(arguments.iter().map(|word| word.to_string_lossy()));
    if let Some(option) = arguments.iter().find(|word| NEED_JAVA.contains(&word.as_ref())) {
        return real::hand_over(typed, &format!("`pcal.trans {option}`"));
    }
    print(concat!("pcal.trans as tlacheck ", env!("CARGO_PKG_VERSION"), " runs it\n"));
    if arguments.iter().any(|word| word == "-help") {
        print(&format!("Usage: java pcal.trans [OPTIONS] FILE\n\n{PCAL_OPTIONS}\n"));
        return 0;
    }
    let mut sources = Sources::default();
    let done = match Options::from_flags(&arguments) {
        Ok((ref options, ref files)) if let [file] = &files[..] => {
            translate(&with_extension(Path::new(file), "tla"), options, &mut sources)
        }
        Ok(_) => Err(vec![Diagnostic::error("name one module to translate")]),
        Err(error) => Err(vec![error]),
    };
    let Err(errors) = done else { return 0 };
    let lines = errors.iter().map(|error| format!(" -- {}.\n", sentence(error, &sources)));
    print(&format!("\nUnrecoverable error:\n{}\n", String::from_iter(lines)));
    FAILURE
}

fn translate(path: &Path, options: &Options, sources: &mut Sources) -> Result<(), Vec<Diagnostic>> {
    let errors = |Refusal(_, errors)| errors;
    let module = Module::read(path, sources).map_err(errors)?;
    if !tlacheck_pluscal::has_algorithm(&sources.file(module.file).text) {
        return Err(vec![Diagnostic::error(NO_ALGORITHM)]);
    }
    let Translated { warnings, config, .. } = module.translate(sources, options).map_err(errors)?;
    let mut labels = Vec::new();
    for warning in &warnings {
        let places = Vec::from_iter(warning.labels.iter().map(|(span, _)| position(*span, sources)));
        match warning.message.strip_prefix("added the label ").map(|name| name.trim_matches('`')) {
            Some(label) => labels.push(format!("  {label} at {}\n", places.join(" of macro called at "))),
            None => print(&format!("Warning: {}.\n", sentence(warning, sources))),
        }
    }
    if !labels.is_empty() {
        let heading = if labels.len() == 1 { "label was" } else { "labels were" };
        print(&format!("The following {heading} added:\n{}", labels.concat()));
    }
    print("Parsing completed.\nTranslation completed.\n");
    for written in [path].into_iter().chain(config.as_deref()) {
        print(&format!("New file {} written.\n", written.display()));
    }
    Ok(())
}

/// On one line, with the position at its end.
fn sentence(error: &Diagnostic, sources: &Sources) -> String {
    let remark = error.labels.first().map(|(_, remark)| remark).filter(|remark| !remark.is_empty());
    let parts = [&error.message].into_iter().chain(remark).chain(&error.help);
    let text = Vec::from_iter(parts.map(|part| part.trim_end_matches('.'))).join("; ").replace('\n', " ");
    match error.labels.first() {
        Some((span, _)) => format!("{text} at {}", position(*span, sources)),
        None => text,
    }
}

fn position(span: Span, sources: &Sources) -> String {
    let position = sources.file(span.file).position(span.start);
    format!("line {}, column {}", position.line, position.column)
}
