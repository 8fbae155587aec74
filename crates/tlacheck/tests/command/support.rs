//! Running the command.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// What one run of the command did.
pub(crate) struct Output {
    /// `None` if a signal ended it.
    pub(crate) code: Option<i32>,
    /// Standard output, and then standard error.
    pub(crate) text: String,
}

impl Output {
    pub(crate) fn of(command: &mut Command) -> Output {
        Output::from(command.output().expect("the command starts"))
    }

    #[track_caller]
    pub(crate) fn exits(&self, code: i32) -> &Output {
        assert_eq!(self.code, Some(code), "{}", self.text);
        self
    }

    #[track_caller]
    pub(crate) fn says(&self, text: &str) -> &Output {
        assert!(self.text.contains(text), "does not say {text:?}:\n{}", self.text);
        self
    }

    #[track_caller]
    pub(crate) fn never_says(&self, text: &str) -> &Output {
        assert!(!self.text.contains(text), "says {text:?}:\n{}", self.text);
        self
    }
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Output {
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        Output { code: output.status.code(), text }
    }
}

/// The command, with `arguments` split as a shell would, and no say for the environment.
pub(crate) fn tlacheck(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tlacheck"));
    command.args(shlex::split(arguments).expect("the quotes are balanced")).current_dir(folder);
    command
        .env_remove("TLA_LIBRARY")
        .env_remove("CLICOLOR_FORCE")
        .env_remove("NO_COLOR")
        .stdin(Stdio::null());
    command
}

/// The module `M`. The body starts on line 3.
pub(crate) fn module(body: &str) -> String {
    format!("---- MODULE M ----\nEXTENDS Integers, Sequences, TLC\n{}\n====\n", body.trim())
}

/// A temporary folder in which to run the command.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Sandbox {
        Sandbox(TempDir::new().expect("a temporary folder"))
    }

    /// Has `M.tla` with this body, and `M.cfg`.
    pub(crate) fn model(body: &str, config: &str) -> Sandbox {
        Sandbox::new().with("M.tla", module(body)).with("M.cfg", config)
    }

    pub(crate) fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Sandbox {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("it is inside the folder")).expect("the folder is writable");
        fs::write(path, contents).expect("the folder is writable");
        self
    }

    /// Copies a folder of `tests/fixtures`, with the folders in it, to `place`.
    pub(crate) fn with_fixture(self, fixture: &str, place: &str) -> Sandbox {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(fixture);
        fs::read_dir(source).unwrap().map(Result::unwrap).fold(self, |sandbox, entry| {
            let [from, to] =
                [fixture, place].map(|folder| format!("{folder}/{}", entry.file_name().display()));
            match entry.path().is_dir() {
                true => sandbox.with_fixture(&from, &to),
                false => sandbox.with(&to, fs::read(entry.path()).unwrap()),
            }
        })
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        tlacheck(self.0.path(), arguments)
    }

    pub(crate) fn run(&self, arguments: &str) -> Output {
        Output::of(&mut self.command(arguments))
    }
}
