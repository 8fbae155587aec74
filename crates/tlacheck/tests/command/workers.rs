//! How many workers a run gets, and what they take.

use crate::support::{Output, Sandbox};

const COUNTER: &str = "VARIABLE n\nInit == n = 0\nNext == n' = (n + 1) % 3\n";

#[test]
fn a_model_that_looks_at_its_run_gets_one_worker_unless_it_asks_for_more() {
    for (text, config) in [
        (r#"ASSUME TLCGet("config").worker = 1"#, ""),
        (r#"ASSUME LET config == TLCGet("config") IN config["worker"] = 1"#, ""),
        (r#"Long == TLCGet("stats").diameter = 3"#, "POSTCONDITION Long"),
        (r#"Few == TLCGet("queue") < 9"#, "INVARIANT Few"),
    ] {
        let sandbox = Sandbox::model(&format!("{COUNTER}{text}"), &format!("INIT Init NEXT Next {config}"));
        sandbox.run("M").exits(0).says("with 1 worker");
        sandbox.run("-workers 3 M").says("with 3 workers");
    }
}

#[test]
fn workers_without_a_core_get_a_thread_only_on_request() {
    let (sandbox, cores) =
        (Sandbox::model(COUNTER, "INIT Init NEXT Next"), std::thread::available_parallelism().unwrap());
    let many = cores.get() + 5;
    sandbox.run(&format!("-debug -workers {many} M")).exits(0).says(&format!("threads={cores} "));
    sandbox
        .run(&format!("-debug -workers {many} --oversubscribe M"))
        .exits(0)
        .says(&format!("threads={many} "));
}

#[test]
fn the_debug_log_gives_the_serial_and_the_waiting_share() {
    let output = Sandbox::model(COUNTER, "INIT Init NEXT Next").run("-debug -workers 2 M");
    output.exits(0).says("shares of the workers' time serial=").says("% waiting=");
}

#[cfg(target_os = "linux")]
#[test]
fn eight_workers_fit_in_a_limited_address_space() {
    let grid = "VARIABLES x, y\nInit == x = 0 /\\ y = 0\n\
                Next == (x' = (x + 1) % 700 /\\ y' = y) \\/ (y' = (y + 1) % 700 /\\ x' = x)";
    let (sandbox, mut limited) =
        (Sandbox::model(grid, "INIT Init NEXT Next"), std::process::Command::new("sh"));
    let script = "ulimit -v 400000; exec \"$0\" -workers 8 --oversubscribe M";
    limited.args(["-c", script, env!("CARGO_BIN_EXE_tlacheck")]).current_dir(sandbox.path(""));
    Output::of(&mut limited).exits(0).says("490000 distinct states found");
}
