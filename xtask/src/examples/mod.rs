//! `cargo xtask examples`: check a checkout of tlaplus/Examples against its manifests.

mod manifest;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde_json::Value;
use tlacheck_differ::{Ending, run_with_limit};

use self::manifest::{Mode, Model};
use crate::Result;
use crate::workspace::Binary;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The checkout
    #[arg(value_name = "DIR")]
    checkout: PathBuf,
    /// Check the models whose recorded run time is at most this
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    max_seconds: u64,
    /// Check only the models whose path has this text
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    only: String,
    #[command(flatten)]
    binary: Binary,
}

pub(crate) fn run(Arguments { checkout, max_seconds, only, binary }: &Arguments) -> Result<()> {
    let mut models = manifest::models(checkout)?;
    models.retain(|model| model.path.contains(only));
    let binary = binary.path()?;
    let (mut right, mut wrong, mut left_out, mut long) = (0, 0, 0, 0);
    for model in &models {
        if let Some(reason) = reason_to_leave_out(model) {
            println!("left out  {}: {reason}", model.path);
            left_out += 1;
        } else if model.seconds().is_none_or(|seconds| seconds > *max_seconds) {
            long += 1;
        } else {
            let (ending, result) = check(&binary, checkout, model)?;
            match complaints(model, ending, &result).join("; ") {
                complaints if complaints.is_empty() => {
                    if let Some(recorded) = model.state_depth.filter(|&recorded| result["depth"] != recorded)
                    {
                        println!(
                            "note      {}: depth is {}, and several workers of TLC had {recorded}",
                            model.path, result["depth"]
                        );
                    }
                    right += 1;
                }
                complaints => {
                    println!("FAIL      {}: {complaints}", model.path);
                    wrong += 1;
                }
            }
        }
    }
    println!("{right} models agree with their manifests, and {wrong} do not.");
    println!("{left_out} are left out, and {long} have a recorded time over {max_seconds} s.");
    match (right, wrong) {
        (0, 0) => Err("no model was checked".into()),
        (_, 0) => Ok(()),
        _ => Err("some models fail".into()),
    }
}

fn reason_to_leave_out(model: &Model) -> Option<&'static str> {
    match model.mode {
        Mode::Symbolic => Some("its result is that of Apalache's symbolic search"),
        _ if model.exit_code().is_none() => Some("no result is recorded"),
        _ => None,
    }
}

/// Returns the event `result` too.
fn check(binary: &Path, checkout: &Path, model: &Model) -> Result<(Ending, Value)> {
    let scratch = tempfile::tempdir()?;

    let mut command = Command::new(binary);
    // Some models name a data file by its path from the top of the checkout.
    command.current_dir(checkout).args([&model.module, "-config", &model.path]);
    command.args(["--json", "-lncheck", "final", "-seed", "1", "-metadir"]).arg(scratch.path());
    command.args(model.workers.map(|workers| format!("-workers={workers}")));
    command.args(match model.mode {
        Mode::Simulate { trace_count } => Some(format!("-simulate=num={trace_count}")),
        Mode::Generate => Some("-generate".to_owned()),
        Mode::Exhaustive | Mode::Symbolic => None,
    });
    // The recorded times are from other machines, so this only ends a run that hangs.
    let limit = Duration::from_secs(120 + 10 * model.seconds().unwrap_or(0));
    let (ending, output) = run_with_limit(&mut command, limit)?;
    Ok((ending, output.lines().last().and_then(|line| serde_json::from_str(line).ok()).unwrap_or_default()))
}

fn complaints(model: &Model, ending: Ending, result: &Value) -> Vec<String> {
    if Some(ending) != model.exit_code().map(Ending::Exit) {
        let message = result["message"].as_str().unwrap_or_default();
        return vec![format!("{ending}, but the manifest says {}. {message}", model.result)];
    }
    // Only a complete search has counts that every run repeats.
    if model.mode != Mode::Exhaustive || ending != Ending::Exit(0) {
        return Vec::new();
    }
    let counts = [
        ("distinct", model.distinct_states),
        ("generated", model.total_states),
        ("depth", model.state_depth),
    ];
    let complaint = |(key, recorded): (&str, Option<u64>)| {
        // With several workers, TLC may first reach a state on a longer path than the shortest.
        let may_be_less = key == "depth" && model.workers != Some(1);
        let (found, recorded) = (result[key].as_u64(), recorded?);
        let agrees = found.is_some_and(|found| found == recorded || may_be_less && found < recorded);
        (!agrees).then(|| format!("{key} is {}, not {recorded}", result[key]))
    };
    counts.into_iter().filter_map(complaint).collect()
}

#[test]
fn a_result_is_compared_with_the_manifest() {
    let text = r#"{"modules": [{"path": "M.tla", "models": [
        {"path": "M.cfg", "runtime": "01:02:03", "mode": "exhaustive search", "result": "success",
         "distinctStates": 4, "totalStates": 9, "stateDepth": 3},
        {"path": "Sim.cfg", "runtime": "unknown", "mode": {"simulate": {"traceCount": 5}}, "result": "unknown"}
    ]}]}"#;
    let [model, simulated] = &manifest::parse(text).unwrap()[..] else { panic!("there are two models") };
    assert_eq!(
        (model.module.as_str(), model.seconds(), reason_to_leave_out(model)),
        ("M.tla", Some(3723), None)
    );
    assert_eq!(reason_to_leave_out(simulated), Some("no result is recorded"));

    let result = |distinct, depth| serde_json::json!({"distinct": distinct, "generated": 9, "depth": depth});
    assert!(complaints(model, Ending::Exit(0), &result(4, 2)).is_empty());
    assert_eq!(
        complaints(model, Ending::Exit(0), &result(3, 4)),
        ["distinct is 3, not 4", "depth is 4, not 3"]
    );
    assert_eq!(
        complaints(model, Ending::Exit(12), &result(4, 2)),
        ["exit 12, but the manifest says success. "]
    );
}
