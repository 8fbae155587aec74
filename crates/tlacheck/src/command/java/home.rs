//! `tlacheck java-home`: a folder that passes for an installation of Java.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use clap::Args;
use tlacheck_report::Status;

use super::JAVA_VERSION;
use crate::command::terminal::{complain, print};

/// A Java home describes itself in this file, and ours has this line in it.
const RELEASE_FILE: &str = "release";
const IMPLEMENTOR: &str = "IMPLEMENTOR=\"tlacheck\"";

#[derive(Debug, Args)]
pub(in crate::command) struct JavaHomeFlags {
    /// The folder to make
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub(in crate::command) fn lay_out(flags: &JavaHomeFlags) -> Status {
    match std::path::absolute(&flags.folder).and_then(|home| make(&home).map(|()| home)) {
        Ok(home) => {
            print(&instructions(&home));
            Status::Success
        }
        Err(error) => {
            complain(&format!("cannot make a Java home in {}: {error}", flags.folder.display()));
            Status::System
        }
    }
}

pub(super) fn java_in(folder: &Path) -> PathBuf {
    folder.join("java").with_extension(env::consts::EXE_EXTENSION)
}

/// Whether the program at `java` is some tlacheck.
pub(super) fn is_ours(java: &Path) -> bool {
    let Ok(real) = java.canonicalize() else { return false };
    env::current_exe().and_then(fs::canonicalize).is_ok_and(|own| own == real)
        || real.file_stem().is_some_and(|stem| stem == "tlacheck")
        || real.ancestors().nth(2).is_some_and(is_our_home)
}

fn is_our_home(home: &Path) -> bool {
    fs::read_to_string(home.join(RELEASE_FILE)).is_ok_and(|text| text.lines().any(|line| line == IMPLEMENTOR))
}

fn make(home: &Path) -> io::Result<()> {
    let (program, java) = (env::current_exe()?, java_in(&home.join("bin")));
    let release = home.join(RELEASE_FILE);
    let is_there = |path: &Path| path.symlink_metadata().is_ok();
    let is_foreign = is_there(&release) || is_there(&java) && !is_ours(&java);
    if is_foreign && !is_our_home(home) {
        return Err(io::Error::other("it already holds another Java, which is left as it is"));
    }
    fs::create_dir_all(home.join("bin"))?;
    fs::write(release, format!("{IMPLEMENTOR}\nJAVA_VERSION=\"{JAVA_VERSION}\"\n"))?;
    if is_there(&java) {
        fs::remove_file(&java)?;
    }
    install(&program, &java)
}

/// A link follows when tlacheck is upgraded.
#[cfg(unix)]
fn install(program: &Path, java: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(program, java)
}

/// Windows lets only some users make a link.
#[cfg(not(unix))]
fn install(program: &Path, java: &Path) -> io::Result<()> {
    fs::copy(program, java).map(drop)
}

fn instructions(home: &Path) -> String {
    let (home, bin) = (home.to_string_lossy(), home.join("bin").to_string_lossy().into_owned());
    let (java_home, search_path) = if cfg!(windows) {
        let [home, bin] = [&*home, &bin].map(|path| path.replace('\'', "''"));
        (format!("$env:JAVA_HOME = '{home}'"), format!("$env:PATH = '{bin};' + $env:PATH"))
    } else {
        // A path holds no NUL, which is all that cannot be quoted.
        let [home, bin] = [&*home, &bin].map(|path| shlex::try_quote(path).unwrap_or_default());
        (format!("export JAVA_HOME={home}"), format!("export PATH={bin}:\"$PATH\""))
    };
    format!(
        "{} is now tlacheck. One setting puts it to use.\n\n\
         For VS Code, in settings.json:\n  \"tlaplus.java.home\": {}\n\n\
         For scripts that run `java`:\n  {search_path}\n\n\
         For tools that go by JAVA_HOME:\n  {java_home}\n",
        java_in(Path::new(&bin)).display(),
        serde_json::Value::from(&*home)
    )
}
