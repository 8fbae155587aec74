//! Runs that are stopped from outside.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::support::{Output, Sandbox};

fn endless() -> Sandbox {
    Sandbox::model("VARIABLE n\nInit == n = 0\nNext == n' \\in {n + 1, n + 2}", "INIT Init NEXT Next")
}

/// Starts the command, and reads its output up to the line that has `text`.
fn start(sandbox: &Sandbox, arguments: &str, text: &str) -> (Child, BufReader<ChildStdout>) {
    let mut child = sandbox.command(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut out = BufReader::new(child.stdout.take().unwrap());
    assert!(out.by_ref().lines().any(|line| line.unwrap().contains(text)), "it never says {text}");
    (child, out)
}

fn interrupt(sandbox: &Sandbox, arguments: &str, after: &str, signal: &str) -> Output {
    let (mut child, mut out) = start(sandbox, arguments, after);
    Command::new("sh").arg("-c").arg(format!("kill -{signal} {}", child.id())).status().unwrap();
    let mut text = String::new();
    out.read_to_string(&mut text).unwrap();
    Output { code: child.wait().unwrap().code(), text }
}

#[test]
fn a_signal_leaves_a_checkpoint_and_the_command_that_resumes() {
    let sandbox = endless();
    let first = interrupt(&sandbox, "-metadir 'my runs' -cleanup M", "Finished computing", "INT");
    first.exits(130).says("The search is incomplete").says(" -metadir 'my runs' M\n");
    let (_, resume) = first.text.lines().find_map(|line| line.split_once(" -recover ")).unwrap();
    let id = resume.split(' ').next().unwrap();
    sandbox.run("runs -metadir 'my runs'").exits(0).says(id);

    interrupt(&sandbox, &format!("-recover {resume}"), "Recovery completed", "TERM").exits(130).says(id);
    sandbox.run("-metadir 'my runs' -cleanup -inv 'n < 5' M").exits(12).says("Removed the run");
    sandbox.run("runs -metadir 'my runs'").exits(0).says("No run");
}

#[test]
fn a_long_run_says_once_that_it_could_be_reduced() {
    let body =
        "VARIABLES n, log\nInit == n = 0 /\\ log = 0\nNext == n >= 0 /\\ n' = n + 1 /\\ log' \\in 0..9";
    let hint = "Hint: --reduce may shrink this search, with the same verdict. It ignores log.";
    let sandbox = Sandbox::model(body, "INIT Init NEXT Next");
    interrupt(&sandbox, "-Dtlc2.TLC.progressInterval=1 M", hint, "INT").exits(130).never_says("Hint");
}

#[test]
fn a_closed_pipe_ends_a_long_run_quietly() {
    let sandbox = endless();
    let (child, out) = start(&sandbox, "--json M", "started");
    drop(out);
    assert_eq!(Output::from(child.wait_with_output().unwrap()).exits(130).text, "");
}
