//! Killing runs at seeded random moments. `cargo xtask crash-test` uses this file too.

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SPEC: &str = r#"---- MODULE Relay ----
EXTENDS Integers
CONSTANT Laps
VARIABLES laps, baton
vars == <<laps, baton>>
Runners == {"ann", "bo", "cy"}
Init == laps \in [Runners -> 0..1] /\ baton \in Runners
Run(r) == baton = r /\ laps[r] < Laps /\ laps' = [laps EXCEPT ![r] = @ + 1] /\ UNCHANGED baton
Take(r) == baton # r /\ baton' = r /\ UNCHANGED laps
Next == \E r \in Runners : Run(r) \/ Take(r)
Spec == Init /\ [][Next]_vars /\ \A r \in Runners : SF_vars(Run(r)) /\ SF_vars(Take(r))
Done == \A r \in Runners : laps[r] = Laps
Finishes == <>Done
NeverClose == \E r \in Runners : laps[r] < Laps - 2
Rests == Done ~> [](baton = "ann")
====
"#;

/// What each model checks, and its exit code.
const MODELS: [(&str, i64); 3] =
    [("PROPERTY Finishes", 0), ("INVARIANT NeverClose", 12), ("PROPERTY Rests", 13)];

const WRITING: &str = "Checkpointing of run";
const WRITTEN: &str = "Checkpointing completed";
const RECOVERING: &str = "Starting recovery";
const RECOVERED: &str = "Recovery completed";

/// How often a run may end before its kill.
const ATTEMPTS: usize = 50;

/// Says how many kills came in each phase of a run, or describes the first wrong answer.
pub(crate) fn kill_and_recover(
    binary: &Path,
    laps: u32,
    kills: usize,
    seed: u64,
) -> Result<BTreeMap<&'static str, usize>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let subjects = MODELS.iter().map(|&(check, code)| Subject::new(binary, laps, check, code));
    let subjects = subjects.collect::<Result<Vec<_>>>()?;
    let mut landings = BTreeMap::new();
    for kill in 0..kills {
        let subject = &subjects[kill % subjects.len()];
        let aim = [Aim::Checkpoint, Aim::Recovery, Aim::Anywhere][kill / subjects.len() % 3];
        let phase = (0..ATTEMPTS).find_map(|_| subject.trial(aim, &mut random).transpose());
        let phase = phase.unwrap_or_else(|| Err("the runs end before they can be killed".into()));
        *landings
            .entry(phase.map_err(|error| format!("kill {kill} of seed {seed}: {error}"))?)
            .or_default() += 1;
    }
    Ok(landings)
}

/// The findings, the coverage and the result in the output of `--json`, without what may vary.
pub(crate) fn answer(output: &str) -> Vec<Value> {
    let events = output.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let is_wanted =
        |event: &Value| matches!(event["event"].as_str(), Some("finding" | "coverage" | "result"));
    let steady = |mut event: Value| {
        (event["seconds"], event["checkpoint"]) = (Value::Null, Value::Null);
        event
    };
    events.filter(is_wanted).map(steady).collect()
}

#[derive(Clone, Copy)]
enum Aim {
    Checkpoint,
    Recovery,
    Anywhere,
}

/// A model in a folder of its own.
struct Subject<'a> {
    binary: &'a Path,
    folder: tempfile::TempDir,
    /// The exit code, the answer and the time of an unbroken run.
    code: i64,
    right: Vec<Value>,
    time: Duration,
}

impl<'a> Subject<'a> {
    fn new(binary: &'a Path, laps: u32, check: &str, code: i64) -> Result<Subject<'a>> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("Relay.tla"), SPEC)?;
        fs::write(
            folder.path().join("Relay.cfg"),
            format!("CONSTANT Laps = {laps} SPECIFICATION Spec {check}"),
        )?;
        let mut subject = Subject { binary, folder, code, right: Vec::new(), time: Duration::ZERO };
        let started = Instant::now();
        subject.right = subject.finish(&mut subject.command())?;
        subject.time = started.elapsed();
        if exit_code(&subject.right) != Some(code) {
            return Err(format!("{check} does not end with {code}: {:?}", subject.right).into());
        }
        Ok(subject)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(self.binary);
        command.arg("Relay").current_dir(self.folder.path()).stdin(Stdio::null());
        command
    }

    /// With any workers, and often with so little memory that every store spills.
    fn varied(&self, random: &mut impl Rng) -> Command {
        let mut command = self.command();
        command.args(["--oversubscribe", "-workers", &random.random_range(1..=4).to_string()]);
        command.args(["--memory", ["1M", "4M", "256M"].choose(random).unwrap_or(&"1M")]);
        command
    }

    fn finish(&self, command: &mut Command) -> Result<Vec<Value>> {
        Ok(answer(&String::from_utf8_lossy(&command.arg("--json").output()?.stdout)))
    }

    /// One kill and the recovery from it. Returns the phase that it came in, unless it came too late.
    fn trial(&self, aim: Aim, random: &mut impl Rng) -> Result<Option<&'static str>> {
        let runs = self.folder.path().join("states");
        if runs.exists() {
            fs::remove_dir_all(&runs)?;
        }
        let (nth, instant) = (random.random_range(1..=5), Duration::from_micros(random.random_range(0..800)));
        let mut command = self.varied(random);
        let lines = match aim {
            Aim::Anywhere => self.kill(&mut command, "", 0, self.time.mul_f64(random.random()))?,
            Aim::Checkpoint => self.kill(&mut command, WRITING, nth, instant)?,
            Aim::Recovery => {
                let mut lines = self.kill(&mut command, WRITTEN, nth, 4 * instant)?;
                let mut again = self.varied(random);
                lines.extend(self.kill(again.args(["-recover", "latest"]), RECOVERING, 1, instant / 2)?);
                lines
            }
        };
        if lines.iter().any(|line| line.starts_with("Finished in")) {
            return Ok(None);
        }
        let mut found = self.finish(self.varied(random).args(["-recover", "latest"]))?;
        let mut phase = phase(&lines);
        let says_no_run = |result: &Value| result["message"].to_string().contains("there is no run");
        if found.last().is_some_and(says_no_run) {
            if lines.iter().any(|line| line.starts_with(WRITTEN)) {
                // A run that passes removes its checkpoint just before it says so.
                return if self.code == 0 { Ok(None) } else { Err("a checkpoint was lost".into()) };
            }
            (found, phase) = (self.finish(&mut self.varied(random))?, "before any checkpoint existed");
        }
        if found != self.right {
            let [found, right] = [found, self.right.clone()].map(Value::from);
            return Err(format!("killed {phase}, the answer is\n{found}\nand not\n{right}").into());
        }
        Ok(Some(phase))
    }

    /// Kills a run `delay` after its `nth` line that starts with `cue`. Returns all its lines.
    fn kill(&self, command: &mut Command, cue: &str, nth: usize, delay: Duration) -> Result<Vec<String>> {
        let minutes = (self.time / 8).as_secs_f64() / 60.0;
        let mut child =
            command.args(["-checkpoint", &format!("{minutes:.9}")]).stdout(Stdio::piped()).spawn()?;
        let mut output =
            BufReader::new(child.stdout.take().ok_or("no pipe")?).lines().map_while(|line| line.ok());
        let (mut lines, mut cues) = (Vec::new(), 0);
        while cues < nth
            && let Some(line) = output.next()
        {
            cues += usize::from(line.starts_with(cue));
            lines.push(line);
        }
        std::thread::sleep(delay);
        child.kill()?;
        child.wait()?;
        lines.extend(output);
        Ok(lines)
    }
}

fn exit_code(answer: &[Value]) -> Option<i64> {
    answer.last()?["exit_code"].as_i64()
}

/// What a run was doing, by the last that it said.
fn phase(lines: &[String]) -> &'static str {
    let cue = |line: &String| {
        [WRITING, WRITTEN, RECOVERING, RECOVERED].into_iter().find(|cue| line.starts_with(cue))
    };
    match lines.iter().rev().find_map(cue) {
        Some(WRITING) => "inside a checkpoint",
        Some(RECOVERING) => "inside a recovery",
        _ => "during the search",
    }
}
