//! One search shared by several processes, all on 127.0.0.1.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::support::{Output, Sandbox};

/// About 14,000 states in levels that are wide enough for many jobs.
const GRID: &str = r#"
VARIABLES at, last
Init == at \in [1..3 -> 0..1] /\ last = {}
Step(i) == at[i] < 16 /\ at' = [at EXCEPT ![i] = @ + 1] /\ last' = {[moved |-> "axis" \o ToString(i)]}
Next == \E i \in 1..3 : Step(i)
Sum == at[1] + at[2] + at[3]
Near == Sum < 30 \/ at[2] # 11
Defined == 1 \div (27 - Sum) < 2
Slow == [][Sum' < 25]_at
Inside == at[1] < at[2] + 5
Place == <<at[1] + at[2], at[3]>>
Short == TLCGet("distinct") < 300
Fair == <>(Sum = 48)
Rests == <>[](Sum > 3) \/ [](Sum <= 3)
"#;

/// A long way of narrow levels.
const LADDER: &str =
    "VARIABLES n, side\nInit == n = 0 /\\ side = 0\nNext == n < 1000 /\\ n' = n + 1 /\\ side' \\in 0..9";

/// Wide, then narrow for long, then wide again. Each state also leads back to an old one.
const HOURGLASS: &str = r"
VARIABLES n, side
Width(level) == IF level < 3 \/ level > 1500 THEN 600 ELSE 2
Init == n = 0 /\ side = 1
Next == \/ n < 1504 /\ n' = n + 1 /\ side' \in {side % Width(n + 1), (side + 1) % Width(n + 1)}
        \/ n \in {0, 1501} /\ n' = n + 1 /\ side' \in 0..599
        \/ n > 1 /\ n' \in {1, n - 1, n \div 2} /\ side' = IF n' = 1 THEN n % 600 ELSE 1
";

struct Cluster {
    sandbox: Sandbox,
    hosts: Vec<SocketAddr>,
}

/// A process that does not outlive a test that fails.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Process {
    fn finish(mut self) -> Output {
        let mut text = String::new();
        self.0.stdout.as_mut().unwrap().read_to_string(&mut text).unwrap();
        self.0.stderr.as_mut().unwrap().read_to_string(&mut text).unwrap();
        Output { code: self.0.wait().unwrap().code(), text }
    }

    /// Reads until some checkpoints are written. The process stands still once the pipe is full.
    fn await_checkpoints(&mut self) {
        let lines = BufReader::new(self.0.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
        assert!(lines.filter(|line| line.contains("Checkpointing completed")).nth(4).is_some());
    }
}

fn spawn(command: &mut Command) -> Process {
    Process(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
}

impl Cluster {
    fn new(members: usize, body: &str, checks: &str) -> Cluster {
        Cluster::in_sandbox(members, Sandbox::model(body, &format!("INIT Init NEXT Next {checks}")))
    }

    fn in_sandbox(members: usize, sandbox: Sandbox) -> Cluster {
        let ports: Vec<_> = (0..members).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
        let hosts: Vec<_> = ports.iter().map(|port| port.local_addr().unwrap()).collect();
        let lines: Vec<_> = hosts.iter().map(SocketAddr::to_string).collect();
        Cluster { sandbox: sandbox.with("hosts", lines.join("\n")), hosts }
    }

    fn command(&self, flags: &str) -> Command {
        let mut command = self.sandbox.command(&format!("--hosts hosts {flags} M"));
        command.env("TLACHECK_SECRET", "open sesame").env_remove("SLURM_PROCID");
        command
    }

    fn start(&self, index: usize, flags: &str) -> Process {
        spawn(&mut self.command(&format!("--process {index} {flags}")))
    }

    fn start_all(&self, flags: &str) -> Vec<Process> {
        (0..self.hosts.len()).map(|index| self.start(index, flags)).collect()
    }

    /// The output of process 0, with whose exit code the others must agree.
    #[track_caller]
    fn run(&self, flags: &str) -> Output {
        let mut outputs: Vec<_> = self.start_all(flags).into_iter().map(Process::finish).collect();
        for output in &outputs {
            output.exits(outputs[0].code.unwrap());
        }
        outputs.swap_remove(0)
    }

    /// A connection to process 0, once that listens.
    fn call_first(&self) -> TcpStream {
        let attempt = |_| {
            std::thread::sleep(Duration::from_millis(5));
            TcpStream::connect(self.hosts[0]).ok()
        };
        (0..6000).find_map(attempt).expect("it listens")
    }
}

/// What must not depend on the number of processes: all from the initial states on, but for times.
fn results(output: &Output) -> Vec<&str> {
    let varying = ["Progress(", "Finished ", "based on the actual", "coverage statistics at"];
    let lines = output.text.lines().skip_while(|line| !line.contains("Computing initial states"));
    let lines = lines.filter(|line| !varying.iter().any(|it| line.contains(it)));
    lines.map(|line| line.split(" states at (").next().unwrap_or(line)).collect()
}

#[track_caller]
fn assert_as_on_one_machine(checks: &str, flags: &str, code: i32) {
    assert_model_as_on_one_machine(GRID, checks, flags, code);
}

#[track_caller]
fn assert_model_as_on_one_machine(body: &str, checks: &str, flags: &str, code: i32) {
    for (members, workers) in [(2, 1), (3, 2)] {
        let cluster = Cluster::new(members, body, checks);
        let flags = format!("-workers {workers} {flags}");
        let (alone, shared) = (cluster.sandbox.run(&format!("{flags} M")), cluster.run(&flags));
        alone.exits(code).says("distinct states found");
        assert_eq!(results(shared.exits(code)), results(&alone));
        assert!(!cluster.sandbox.path("states").exists());
    }
}

#[test]
fn members_agree_on_reductions_and_on_which_process_is_which() {
    let body = r"
CONSTANT P
VARIABLES at, log
Init == at = [p \in P |-> 0] /\ log = <<>>
Step(p) == at' = [at EXCEPT ![p] = (@ + 1) % 9] /\ log' = <<p>>
Next == \E p \in P : Step(p)
Fair == (\A p \in P : WF_at(Step(p))) => \A p \in P : []<>(at[p] = 8)
Unfair == WF_at(Next) => \A p \in P : []<>(at[p] = 8)";
    for (checks, code) in [("", 0), ("PROPERTY Fair", 0), ("PROPERTY Unfair", 13)] {
        assert_model_as_on_one_machine(body, &format!("CONSTANT P = {{a, b, c}} {checks}"), "--reduce", code);
    }
}

#[test]
fn a_complete_search_has_the_counts_of_one_machine() {
    assert_as_on_one_machine("", "-deadlock", 0);
    assert_as_on_one_machine("CONSTRAINT Inside", "-deadlock -coverage 60", 0);
}

#[test]
fn a_long_narrow_stretch_has_the_counts_and_the_traces_of_one_machine() {
    assert_model_as_on_one_machine(HOURGLASS, "", "", 0);
    assert_model_as_on_one_machine(HOURGLASS, "", "-inv 'n < 1400'", 12);
    assert_model_as_on_one_machine(HOURGLASS, "", "-inv 'n < 1504 \\/ side < 500'", 12);
}

#[test]
fn a_view_keeps_the_states_that_one_machine_keeps() {
    assert_as_on_one_machine("VIEW Place", "-deadlock", 0);
}

#[test]
fn a_search_stops_where_one_machine_stops_and_with_its_trace() {
    assert_as_on_one_machine("INVARIANT Near", "", 12);
    assert_as_on_one_machine("INVARIANT Defined", "", 76);
    assert_as_on_one_machine("PROPERTY Slow", "", 13);
    assert_as_on_one_machine("", "", 11);
    assert_as_on_one_machine("", "-inv 'Sum < 2'", 12);
}

#[test]
fn a_search_goes_on_after_violations() {
    assert_as_on_one_machine("", "-deadlock -continue -inv 'Sum # 47'", 12);
}

#[test]
fn a_small_budget_changes_nothing() {
    assert_as_on_one_machine("INVARIANT Near", "--memory 1M", 12);
}

#[test]
fn a_spec_that_reads_the_counts_sees_those_of_one_machine() {
    let cluster = Cluster::new(2, GRID, "INVARIANT Short");
    assert_eq!(results(cluster.run("").exits(12)), results(&cluster.sandbox.run("M")));
}

#[test]
fn a_postcondition_sees_the_registers_of_all_that_have_worked() {
    let body = r#"
VARIABLE n
ASSUME TLCSet(1, 0)
Init == n = 0
Next == TLCSet(1, TLCGet(1) + 1) /\ n' \in 0..40
Total[i \in 0..TLCGet("config").worker] == IF i = 0 THEN 0 ELSE Total[i - 1] + TLCGet("all")[1][i]
Counted == Len(TLCGet("all")[1]) = TLCGet("config").worker /\ Total[TLCGet("config").worker] = 41
"#;
    let cluster = Cluster::new(2, body, "POSTCONDITION Counted");
    cluster.run("").exits(0).says("process 0 expands all states");
    cluster.run("-workers 2").exits(0);
}

#[test]
fn process_0_dumps_the_whole_graph() {
    let cluster = Cluster::new(2, GRID, "");
    cluster.sandbox.run("-deadlock -dump dot,actionlabels alone.dot M").exits(0);
    cluster.run("-deadlock -dump dot,actionlabels shared.dot").exits(0);
    // States and steps alternate in batches, whose sizes vary.
    let lines = |name| cluster.sandbox.read(name).lines().map(str::to_owned).collect::<BTreeSet<_>>();
    assert!(lines("alone.dot").len() > 14_000 && lines("alone.dot") == lines("shared.dot"));
}

#[test]
fn temporal_properties_get_the_verdict_and_the_lasso_of_one_machine() {
    assert_as_on_one_machine("PROPERTY Fair", "-deadlock", 13);
    assert_as_on_one_machine("PROPERTY Rests", "-deadlock", 0);
}

#[test]
fn a_simulation_has_the_behaviors_of_one_machine() {
    for (checks, flags, code) in
        [("", "-simulate num=300 -deadlock", 0), ("", "-simulate -deadlock -inv 'at # <<16, 2, 9>>'", 12)]
    {
        let (cluster, flags) = (Cluster::new(3, GRID, checks), format!("{flags} -seed 7 -workers 2"));
        let alone = cluster.sandbox.run(&format!("{flags} M"));
        assert_eq!(results(cluster.run(&flags).exits(code)), results(alone.exits(code)));
    }
}

#[test]
fn a_violation_ends_an_enumeration_that_has_no_end() {
    let body = "VARIABLE n\nInit == \\E a, b, c \\in 1..100000 : n = <<a, b, c>>\nNext == UNCHANGED n";
    Cluster::new(2, body, "").run("-workers 1 -inv 'n[2] < 3'").exits(12).says("<<1, 3, 1>>");
}

#[test]
fn a_false_assumption_ends_all_members_alike() {
    Cluster::new(2, &format!("{LADDER}\nASSUME FALSE"), "").run("").exits(10);
}

#[test]
fn all_members_take_the_order_of_strings_from_process_0() {
    let body = r#"
VARIABLES word, n
Init == word \in {"none", "key"} /\ n \in 1..2001
Next == word' = (CHOOSE s \in {"none", "key"} : TRUE) /\ n' = -1
"#;
    let cluster = Cluster::new(2, body, "");
    let (first, second) = (cluster.start(0, "-workers 1 -noTE"), cluster.start(1, "-workers 1"));
    first.finish().exits(0).says("4003 distinct states found");
    second.finish().exits(0);
}

#[test]
fn a_member_needs_a_secret_and_an_index() {
    let cluster = Cluster::new(1, GRID, "");
    Output::of(cluster.command("--process 0").env_remove("TLACHECK_SECRET")).exits(1).says("TLACHECK_SECRET");
    Output::of(&mut cluster.command("")).exits(1).says("needs --process");
    Output::of(cluster.command("-deadlock").env("SLURM_PROCID", "0")).exits(0).says("No error");
}

#[test]
fn members_that_differ_refuse_each_other() {
    let differences = [
        ("-inv Near", "another model"),
        ("-deadlock", "other options"),
        ("-workers 2", "another number of workers"),
    ];
    for (flags, what) in differences {
        let cluster = Cluster::new(2, GRID, "");
        for process in [cluster.start(0, "-workers 1"), cluster.start(1, &format!("-workers 1 {flags}"))] {
            process.finish().exits(153).says(what);
        }
    }
}

#[test]
fn strangers_are_dropped_and_disturb_nothing() {
    let cluster = Cluster::new(2, GRID, "");
    let first = cluster.start(0, "-deadlock");
    let _silent: Vec<TcpStream> = (0..80).map(|_| cluster.call_first()).collect();
    cluster.call_first().write_all(b"GET / HTTP/1.1\r\nHost: tlacheck\r\n\r\n").unwrap();
    let mut impostor = cluster.command("--process 1 -deadlock");
    Output::of(impostor.env("TLACHECK_SECRET", "a guess")).exits(153).says("has another TLACHECK_SECRET");

    let second = cluster.start(1, "-deadlock");
    first.finish().exits(0).says("No error has been found");
    assert_eq!(second.finish().exits(0).text, "");
}

const CHECKPOINTS: &str = "-deadlock -workers 1 -checkpoint 0.000000001";
const LADDER_COUNTS: &str = "99911 states generated, 10001 distinct states found, 0 states left";

#[test]
fn the_death_of_a_member_fails_the_others_and_the_search_recovers() {
    for victim in [0, 2] {
        let cluster = Cluster::new(3, LADDER, "");
        let mut processes = cluster.start_all(CHECKPOINTS);
        processes[0].await_checkpoints();
        drop(processes.remove(victim));
        for output in processes.into_iter().map(Process::finish) {
            output.exits(153).says("lost the connection to process");
            assert!(
                !output.text.contains("panicked") && !output.text.contains("No error"),
                "{}",
                output.text
            );
        }
        cluster
            .run("-deadlock -workers 1 -recover latest")
            .exits(0)
            .says("Recovery completed")
            .says(LADDER_COUNTS);
        cluster.sandbox.run("runs").says("No run");
    }
}

/// Leaves a checkpoint from before the first state where `stop` holds, as in the tests of recovery.
/// Without `members`, it runs on one machine.
fn stop_at(members: usize, sandbox: Sandbox, stop: &str, flags: &str) -> Sandbox {
    let flags =
        format!("-deadlock -checkpoint 0.000000001 -inv 'IF {stop} THEN 1 \\div 0 = 1 ELSE TRUE' {flags}");
    if members == 0 {
        sandbox.run(&format!("{flags} M")).says("-recover");
        return sandbox;
    }
    let cluster = Cluster::in_sandbox(members, sandbox);
    cluster.run(&flags).says("-recover");
    cluster.sandbox
}

/// The trace of a violation, and the counts.
fn ending(output: &Output) -> Vec<&str> {
    let is_wanted =
        |line: &&str| line.starts_with("State ") || line.starts_with("/\\") || line.ends_with("queue.");
    output.exits(12).text.lines().skip_while(|line| !line.starts_with("Error")).filter(is_wanted).collect()
}

#[test]
fn a_run_moves_between_any_numbers_of_members_and_one_machine() {
    let model = || Sandbox::model(GRID, "INIT Init NEXT Next PROPERTY Rests INVARIANT Near");
    let mut sandbox = stop_at(0, model(), "Sum = 15", "");
    for (members, workers, sum) in [(3, 2, 17), (2, 1, 19), (4, 1, 21), (0, 3, 27), (2, 2, 29)] {
        sandbox = stop_at(
            members,
            sandbox,
            &format!("Sum = {sum}"),
            &format!("-recover latest -workers {workers}"),
        );
        assert_eq!(std::fs::read_dir(sandbox.path("states")).unwrap().count(), members.max(1));
    }
    let (recovered, unbroken) = (sandbox.run("-deadlock -recover latest M"), model().run("-deadlock M"));
    assert_eq!(ending(&recovered), ending(&unbroken));
}

#[test]
fn a_missing_share_is_named() {
    let sandbox = stop_at(2, Sandbox::model(GRID, "INIT Init NEXT Next"), "Sum = 20", "-workers 1");
    let listing = sandbox.run("runs").text;
    let share =
        listing.lines().find(|line| line.contains("(share 1)")).unwrap().split_whitespace().next().unwrap();
    std::fs::remove_dir_all(sandbox.path(&format!("states/{share}"))).unwrap();
    sandbox.run("-deadlock -recover latest M").exits(153).says("(share 1)\". Copy that folder");
    let cluster = Cluster::in_sandbox(2, sandbox);
    cluster.run("-deadlock -workers 1 -recover latest").exits(153).says("(share 1)\". Copy that folder");
}

#[test]
fn a_recovery_keeps_the_seed_and_the_registers_of_the_assumptions() {
    let body = "VARIABLES x, y\nASSUME TLCSet(1, 40)\nInit == x = 0 /\\ y \\in 1..50\n\
                Next == x < TLCGet(1) /\\ x' = x + 1 /\\ y' = y + 100 * RandomElement(0..9)";
    let sandbox = stop_at(2, Sandbox::model(body, "INIT Init NEXT Next"), "x = 20", "-workers 2 -seed 5");
    let recovered = Cluster::in_sandbox(3, sandbox).run("-deadlock -workers 2 -recover latest");
    recovered.exits(0).says("No error has been found").says("2050 distinct states found");
}

/// Two members with two workers each wrote the fixture. It must never be made anew.
#[test]
fn a_checkpoint_of_format_1_recovers_on_any_number_of_members() {
    let model = || Sandbox::model(GRID, "INIT Init NEXT Next INVARIANT Near");
    let unbroken = model().run("-deadlock M");
    let alone = model().with_fixture("format-1-cluster", "states").run("-deadlock -recover latest M");
    let shared = [(2, 2), (3, 1)].map(|(members, workers)| {
        let cluster = Cluster::in_sandbox(members, model().with_fixture("format-1-cluster", "states"));
        cluster.run(&format!("-deadlock -workers {workers} -recover latest"))
    });
    for output in shared.iter().chain([&alone]) {
        assert_eq!(ending(output), ending(&unbroken));
    }
}

#[cfg(unix)]
#[test]
fn a_signal_to_one_member_stops_all_and_a_trace_reaches_back_before_the_checkpoint() {
    let cluster = Cluster::new(2, LADDER, "");
    let check = "-inv 'n < 990'";
    let mut processes = cluster.start_all(&format!("{CHECKPOINTS} {check}"));
    processes[0].await_checkpoints();
    Command::new("sh").arg("-c").arg(format!("kill -TERM {}", processes[1].0.id())).status().unwrap();
    for process in processes {
        process.finish().exits(130);
    }
    cluster.run(&format!("-deadlock -workers 1 -recover latest {check}")).exits(12).says("State 991:");
}
