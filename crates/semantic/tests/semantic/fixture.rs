//! The one way from a test's text to a snapshot.

use std::path::{Path, PathBuf};

use tlacheck_semantic::{LoadError, Loader, Specification};
use tlacheck_syntax::{Diagnostic, Sources};

use crate::print;

/// The files of a fixture. It begins with the body of the module `M`. A line `#Name` begins the body
/// of another module, and a line `#path.ext` begins a file that is taken as it is. `;;` is a line break.
pub(crate) fn loader(fixture: &str) -> Loader {
    let fixture = format!("M\n{}", fixture.replace(" ;; ", "\n"));
    let texts = fixture.split("\n#").map(|file| match file.split_once('\n').unwrap_or((file, "")) {
        (path, text) if path.contains('.') => (PathBuf::from(path), text.to_owned()),
        (path, body) => {
            let name = path.rsplit('/').next().unwrap();
            (PathBuf::from(format!("{path}.tla")), format!("---- MODULE {name} ----\n{body}\n====\n"))
        }
    });
    // A later file with the same path wins.
    let mut texts: Vec<_> = texts.collect();
    texts.reverse();
    Loader { include_dirs: vec![PathBuf::from("include")], texts, ..Loader::default() }
}

pub(crate) fn modules(fixture: &str) -> Result<Specification, LoadError> {
    loader(fixture).load_modules(Path::new("M"))
}

pub(crate) fn configured(fixture: &str) -> Result<Specification, LoadError> {
    loader(fixture).load(Path::new("M"), None)
}

/// Each fixture, followed by its diagnostics and the model that `load` makes of it.
pub(crate) fn show(load: fn(&str) -> Result<Specification, LoadError>, fixtures: &[&str]) -> String {
    let shown = fixtures.iter().map(|fixture| {
        let lines = match load(fixture) {
            Ok(spec) => {
                [diagnostics(&spec.warnings, &spec.model.sources), spec.notes, print::model(&spec.model)]
                    .concat()
            }
            Err(error) => {
                [vec![format!("bad {:?}", error.fault)], diagnostics(&error.diagnostics, &error.sources)]
                    .concat()
            }
        };
        format!("{fixture}\n{}", lines.iter().map(|line| format!("    {line}\n")).collect::<String>())
    });
    shown.collect::<Vec<_>>().join("\n")
}

pub(crate) fn diagnostics(diagnostics: &[Diagnostic], sources: &Sources) -> Vec<String> {
    let line = |diagnostic: &Diagnostic| {
        let places =
            diagnostic.labels.iter().map(|label| format!(" «{}»", sources.text(label.0).replace('\n', " ")));
        let help = diagnostic.help.iter().map(|help| format!(" {help}"));
        format!("{:?}: {}{}", diagnostic.severity, diagnostic.message, places.chain(help).collect::<String>())
    };
    diagnostics.iter().map(line).collect()
}
