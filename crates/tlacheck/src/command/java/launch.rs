//! The command line of `java`: options, what to run, and that program's arguments.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::PathBuf;
use std::{env, fs, io};

/// Java puts the options in these variables before those that were typed.
const OPTION_VARIABLES: [&str; 2] = ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"];

/// Options that mean nothing here, and whose value is the next word.
const IGNORED_WITH_VALUE: [&str; 10] = [
    "-p",
    "--module-path",
    "--upgrade-module-path",
    "--add-modules",
    "--limit-modules",
    "--add-reads",
    "--add-exports",
    "--add-opens",
    "--patch-module",
    "--enable-native-access",
];

/// Options that ask a real Java for something other than the run of a class.
const OTHER_TASKS: [&str; 7] =
    ["-m", "--module", "--source", "-d", "--describe-module", "--list-modules", "-XshowSettings"];

#[derive(Debug, thiserror::Error)]
pub(super) enum LaunchError {
    #[error("`{0}` needs a value")]
    NoValue(String),
    #[error("cannot read the options in {0}: {1}")]
    OptionFile(String, io::Error),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Main {
    Class(String),
    Jar(PathBuf),
    Version {
        to_stdout: bool,
    },
    Help,
    Missing,
    /// One of [`OTHER_TASKS`].
    Other(String),
}

#[derive(Debug)]
pub(super) struct Launch {
    /// The properties and the size of the heap, as our own commands take them.
    pub(super) options: Vec<OsString>,
    pub(super) class_path: OsString,
    pub(super) main: Main,
    pub(super) arguments: Vec<OsString>,
}

impl Launch {
    /// `typed` starts with the program's name.
    pub(super) fn read(typed: &[OsString]) -> Result<Launch, LaunchError> {
        let inherited = OPTION_VARIABLES.iter().filter_map(|name| env::var(name).ok());
        let mut words: VecDeque<OsString> =
            inherited.flat_map(|text| split(&text)).chain(typed.iter().skip(1).cloned()).collect();
        let mut options = Vec::new();
        let mut class_path = env::var_os("CLASSPATH").unwrap_or_default();
        let mut unexpanded = words.len();
        let main = loop {
            // A file of options cannot name another.
            let may_expand = words.len() <= unexpanded;
            let Some(word) = words.pop_front() else { break Main::Missing };
            let word = word.to_string_lossy();
            let mut value = || words.pop_front().ok_or_else(|| LaunchError::NoValue(word.to_string()));
            match &*word {
                "-cp" | "-classpath" | "--class-path" => class_path = value()?,
                "-jar" => break Main::Jar(value()?.into()),
                "-version" | "-fullversion" => break Main::Version { to_stdout: false },
                "--version" | "--full-version" => break Main::Version { to_stdout: true },
                "-h" | "-help" | "--help" | "-?" => break Main::Help,
                option if IGNORED_WITH_VALUE.contains(&option) => drop(value()?),
                option if option.split([':', '=']).next().is_some_and(|name| OTHER_TASKS.contains(&name)) => {
                    break Main::Other(option.to_owned());
                }
                option if let Some(path) = option.strip_prefix("--class-path=") => class_path = path.into(),
                option if let Some(property) = option.strip_prefix("-D") => {
                    options.extend(["-D".into(), property.into()]);
                }
                option if option.starts_with("-Xmx") || option.starts_with("-XX:") => {
                    options.push(option.into())
                }
                option if option.starts_with('-') => {}
                file if let Some(path) = file.strip_prefix('@').filter(|_| may_expand) => {
                    let text = fs::read_to_string(path)
                        .map_err(|error| LaunchError::OptionFile(path.into(), error))?;
                    unexpanded = words.len();
                    split(&text).into_iter().rev().for_each(|word| words.push_front(word));
                }
                class => break Main::Class(class.to_owned()),
            }
        };
        Ok(Launch { options, class_path, main, arguments: words.into() })
    }
}

/// Quotes hold a word together. On Windows a backslash is part of a path, and escapes nothing.
fn split(text: &str) -> Vec<OsString> {
    let literal = if cfg!(windows) { text.replace('\\', "/") } else { text.to_owned() };
    let words =
        shlex::split(&literal).unwrap_or_else(|| text.split_whitespace().map(str::to_owned).collect());
    words.into_iter().map(OsString::from).collect()
}
