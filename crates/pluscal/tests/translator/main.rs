//! Tests of the translator through its public interface.

mod checksums;
mod constructs;
mod errors;
mod limits;
mod modules;
mod options;
mod status;

use std::fmt::Write;
use std::path::PathBuf;

use tlacheck_pluscal::{Options, Status, status, translate};
use tlacheck_syntax::{Diagnostic, FileId, Sources, parse_file};

const FILE: FileId = FileId(0);

/// A module whose second line starts with `algorithm`.
fn module(algorithm: &str) -> String {
    format!("---- MODULE M ---- (*\n{algorithm}\n*)\n====\n")
}

fn options(flags: &str) -> Options {
    Options::from_flags(&flags.split_whitespace().collect::<Vec<_>>()).expect("the flags are valid").0
}

/// The warnings and the translation of `algorithm`, or its errors. Also checks what holds for
/// every translation: it parses, it is current, and translating again changes nothing.
fn outcome(flags: &str, algorithm: &str) -> String {
    let (text, options) = (module(algorithm), options(flags));
    let translation = match translate(&text, FILE, &options) {
        Ok(translation) => translation,
        Err(errors) => return describe(&text, &errors),
    };
    assert_eq!(parse_file(FILE, &translation.text).err(), None, "in {}", translation.text);
    assert_eq!(status(&translation.text, FILE), Status::Current);
    assert_eq!(
        translate(&translation.text, FILE, &options).expect("it translated before").text,
        translation.text
    );
    let lines = translation.text.lines().skip_while(|line| !line.contains("BEGIN TRANSLATION")).skip(2);
    let lines = lines.take_while(|line| !line.contains("END TRANSLATION")).filter(|line| !line.is_empty());
    describe(&text, &translation.warnings) + &lines.collect::<Vec<_>>().join("\n")
}

/// The definition of `name` in the translation of `algorithm`.
fn definition(name: &str, flags: &str, algorithm: &str) -> String {
    let translation = outcome(flags, algorithm);
    let mut lines = translation.lines().skip_while(|line| !line.starts_with(&format!("{name} ==")));
    let head = lines.next().unwrap_or_else(|| panic!("no {name} in {translation}"));
    lines.take_while(|line| line.starts_with(' ')).fold(head.to_owned(), |text, line| text + "\n" + line)
}

fn describe(text: &str, diagnostics: &[Diagnostic]) -> String {
    let mut sources = Sources::default();
    sources.add(PathBuf::from("M.tla"), text.to_owned());
    let mut description = String::new();
    for diagnostic in diagnostics {
        writeln!(description, "{:?}: {}", diagnostic.severity, diagnostic.message).unwrap();
        for (span, remark) in &diagnostic.labels {
            let at = sources.file(FILE).position(span.start);
            let line = format!("  {}:{} `{}` {remark}", at.line, at.column, sources.text(*span));
            writeln!(description, "{}", line.trim_end()).unwrap();
        }
    }
    description
}
