//! Running TLC: in a JVM that stays up, and in a new one to confirm a disagreement.

use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use tempfile::TempDir;

use crate::answer::Answer;
use crate::process::{Ending, Process, run_with_limit};
use crate::spec::MODULE;
use crate::{Error, TIME_LIMIT};

pub(crate) const FLAGS: [&str; 5] = ["-workers", "1", "-lncheck", "final", "-noGenerateSpecTE"];

/// The stores on disk, and a full collection of garbage, take longer than a small spec.
const FOR_SMALL_SPECS: [&str; 3] = [
    "-Dtlc2.tool.fp.FPSet.impl=tlc2.tool.fp.MemFPSet",
    "-Dtlc2.tool.queue.IStateQueue=MemStateQueue",
    "-XX:+DisableExplicitGC",
];

/// TLC leaves threads and open files behind, so a JVM is replaced after this many runs.
const RUNS_PER_JVM: usize = 500;

const WARM_UP: &str = "---- MODULE WarmUp ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLE warm
WarmSpec == warm = 0 /\\ [][warm' = (warm + TLCGet(\"level\")) % 2]_warm
WarmProperty == []<>(warm = 1)
====
";

pub(crate) struct Tlc {
    class_path: OsString,
    /// The JVM's home and temporary folder.
    home: TempDir,
    driver: Option<Process>,
    runs: usize,
}

impl Tlc {
    pub(crate) fn new(class_path: &OsStr) -> Result<Tlc, Error> {
        let resolve = |jar| match fs::exists(&jar)? {
            true => Ok(std::path::absolute(jar)?),
            false => Err(Error::NoJar(jar)),
        };
        let jars = env::split_paths(class_path).map(resolve).collect::<Result<Vec<_>, Error>>()?;
        let home = tempfile::tempdir()?;
        fs::create_dir(home.path().join(".tlaplus"))?;
        let files = [
            // Without this, TLC may report each run to a server.
            (".tlaplus/esc.txt", "NO_STATISTICS\n"),
            ("TlcDriver.java", include_str!("TlcDriver.java")),
            ("WarmUp.tla", WARM_UP),
            ("WarmUp.cfg", "SPECIFICATION WarmSpec PROPERTY WarmProperty"),
        ];
        files.iter().try_for_each(|(name, text)| fs::write(home.path().join(name), text))?;
        let class_path = env::join_paths(jars).map_err(std::io::Error::other)?;
        Ok(Tlc { class_path, home, driver: None, runs: 0 })
    }

    fn java(&self) -> Command {
        let mut command = Command::new("java");
        command.args(["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx512m", "-Duser.language=en"]);
        command.args(
            ["user.home", "java.io.tmpdir"].map(|key| format!("-D{key}={}", self.home.path().display())),
        );
        command.arg("-cp").arg(&self.class_path);
        command
    }

    /// As a user would run it.
    pub(crate) fn run_alone(&self, folder: &Path) -> Result<Answer, Error> {
        let mut command = self.java();
        command.arg("tlc2.TLC").args(FLAGS).args(["-metadir", "states-alone", MODULE]).current_dir(folder);
        let (ending, output) = run_with_limit(&mut command, TIME_LIMIT)?;
        Ok(Answer::from_tlc(ending, &output))
    }

    pub(crate) fn run_shared(&mut self, folder: &Path) -> Result<Answer, Error> {
        self.runs += 1;
        let mut driver = match self.driver.take() {
            Some(driver) if !self.runs.is_multiple_of(RUNS_PER_JVM) => driver,
            _ => self.start_driver()?,
        };
        let answer = ask(&mut driver, &folder.join(MODULE))?;
        if matches!(answer.ending, Ending::Exit(_)) {
            self.driver = Some(driver);
        }
        Ok(answer)
    }

    fn start_driver(&self) -> Result<Process, Error> {
        let source = self.home.path().join("TlcDriver.java");
        let mut driver = Process::start(self.java().args(FOR_SMALL_SPECS).arg(source).args(FLAGS))?;
        match ask(&mut driver, &self.home.path().join("WarmUp"))? {
            Answer { ending: Ending::Exit(13), .. } => Ok(driver),
            answer => Err(Error::Driver(answer.to_string())),
        }
    }
}

fn ask(driver: &mut Process, spec: &Path) -> Result<Answer, Error> {
    writeln!(driver.input, "{}", spec.display())?;
    let (deadline, mut output) = (Instant::now() + TIME_LIMIT, String::new());
    let ending = loop {
        let Ok(line) = driver.next_line(deadline) else {
            break if Instant::now() < deadline { Ending::Signal } else { Ending::TimeLimit };
        };
        match line.strip_prefix("@exit ").and_then(|code| code.parse().ok()) {
            Some(code) => break Ending::Exit(code),
            None => output.extend([&line, "\n"]),
        }
    };
    Ok(Answer::from_tlc(ending, &output))
}
