//! Going on from a checkpoint.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::kills::{answer, kill_and_recover};
use crate::support::{Output, Sandbox, module};

const GRID: &str = r#"
CONSTANTS N, a, b, c
VARIABLES x, y, tag
vars == <<x, y, tag>>
Init == x = 0 /\ y = 0 /\ tag \in {"red", "blue"} \X {a, b, c}
Right == x < N /\ x' = x + 1 /\ UNCHANGED <<y, tag>>
Up == y < N /\ y' = y + 1 /\ UNCHANGED <<x, tag>>
Next == Right \/ Up
Spec == Init /\ [][Next]_vars /\ WF_vars(Next)
Small == x + y <= 2 * N
Early == x + y # 1 \/ tag # <<"red", a>>
Ends == <>(x = N)
Returns == []<>(x = 0)
Place == <<x, y, tag>>
Mirror == <<y, x, tag>>
Swap == Permutations({a, b})
Swapped == {b :> a @@ a :> b}
Shuffle == Permutations({a, b, c})"#;

const CONFIG: &str = "CONSTANTS N = 80 a = a b = b c = c SPECIFICATION Spec CHECK_DEADLOCK FALSE ";
const PASSED: &str = "No error has been found";

fn grid(checks: &str) -> Sandbox {
    Sandbox::model(GRID, &format!("{CONFIG}{checks}"))
}

/// Leaves a checkpoint from before the first state where `stop` holds. An invariant that has no
/// value there ends the run, and leaving out an invariant is no edit that matters.
fn stop_at(sandbox: Sandbox, stop: &str, flags: &str) -> Sandbox {
    let invariant = format!("IF {stop} THEN 1 \\div 0 = 1 ELSE TRUE");
    sandbox.run(&format!("-checkpoint 0.00001 -inv '{invariant}' {flags} M")).says("-recover");
    sandbox
}

fn halfway(checks: &str, flags: &str) -> Sandbox {
    stop_at(grid(checks), "x + y > N", flags)
}

fn recover(sandbox: &Sandbox, flags: &str) -> Output {
    sandbox.run(&format!("-recover latest {flags} M"))
}

fn edited(sandbox: Sandbox, from: &str, to: &str) -> Sandbox {
    let texts = ["M.tla", "M.cfg"].map(|name| sandbox.read(name));
    assert!(texts.iter().any(|text| text.contains(from)), "no {from} to edit");
    sandbox.with("M.tla", texts[0].replace(from, to)).with("M.cfg", texts[1].replace(from, to))
}

/// The files of the only run.
fn files(sandbox: &Sandbox) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let run = entries(&sandbox.path("states")).next().unwrap();
    entries(&run).map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

#[track_caller]
fn assert_ends_as_unbroken(sandbox: &Sandbox, flags: &str) {
    let recovered = recover(sandbox, &format!("--json {flags}"));
    let unbroken = sandbox.run(&format!("--json {flags} M"));
    assert_eq!(answer(&recovered.says("\"recovered\"").text), answer(&unbroken.text));
}

#[track_caller]
fn assert_incomplete(output: &Output, gap: &str) {
    output.exits(0).says("The search is incomplete");
    assert_eq!(output.text.matches(gap).count(), 2, "at the start and at the end:\n{}", output.text);
    assert!(!output.text.contains(PASSED));
}

#[test]
fn killed_runs_give_the_right_answers() {
    let landings = kill_and_recover(Path::new(env!("CARGO_BIN_EXE_tlacheck")), 16, 9, 7).unwrap();
    assert_eq!(landings.values().sum::<usize>(), 9);
}

#[test]
fn a_recovered_pass_has_the_same_counts_and_coverage_and_leaves_no_files() {
    let sandbox = halfway("INVARIANT Small PROPERTY Ends SYMMETRY Swap", "-coverage 9 -workers 3");
    assert_ends_as_unbroken(&sandbox, "-coverage 9 -workers 1 --memory 1M");
    assert!(!sandbox.path("states").exists());
}

#[test]
fn a_lasso_reaches_back_across_the_checkpoint() {
    assert_ends_as_unbroken(&halfway("PROPERTY Returns", ""), "-workers 2");
}

#[test]
fn a_run_goes_on_among_its_initial_states() {
    let spec = "VARIABLES x, y\nInit == x \\in 1..300 /\\ y \\in 1..200\nNext == UNCHANGED <<x, y>>";
    let stopped = || stop_at(Sandbox::model(spec, "INIT Init NEXT Next"), "x + y = 450", "");
    assert_ends_as_unbroken(&stopped(), "");
    // Coverage cuts the initial predicate into other parts.
    recover(&stopped(), "-coverage 9").exits(0).says("120000 states generated, 60000 distinct");
    let output = recover(&edited(stopped(), "x \\in 1..300", "x \\in 0..300"), "");
    assert_incomplete(
        output.says("120400 states generated, 60200 distinct"),
        "The specification has changed",
    );
}

#[test]
fn a_violation_that_the_run_continued_past_is_not_forgotten() {
    let sandbox = halfway("INVARIANT Early", "-continue");
    let output = recover(&sandbox, "-continue");
    output.exits(12).says("before the checkpoint: 2.").says("Invariant Early is violated").says("<Right ");
    let fixed = recover(&edited(sandbox, "x + y # 1", "x + y # -1"), "");
    assert_incomplete(&fixed, "The invariant Early was violated before the edit");
}

#[test]
fn the_seed_and_the_registers_of_all_workers_are_kept() {
    let spec = r#"VARIABLES x, y
        ASSUME TLCSet(1, 0)
        Init == x = 0 /\ y \in 1..200
        Next == x < 150 /\ TLCSet(1, TLCGet(1) + 1) /\ x' = x + 1 /\ y' = y + 1000 * RandomElement(0..9)
        Sum == LET all == TLCGet("all")[1]
                   sum[n \in 0..Len(all)] == IF n = 0 THEN 0 ELSE all[n] + sum[n - 1]
               IN sum[Len(all)] = 30000"#;
    let model = || Sandbox::model(spec, "INIT Init NEXT Next POSTCONDITION Sum CHECK_DEADLOCK FALSE");
    for workers in [1, 4] {
        let sandbox = stop_at(model(), "x = 100", "-seed 5 -workers 3");
        recover(&sandbox, &format!("-workers {workers}")).exits(0).says(PASSED);
    }
    let reseeded = recover(&stop_at(model(), "x = 100", "-seed 5"), "-seed 6");
    assert_incomplete(&reseeded, "states: the seed.");
}

#[test]
fn edits_that_keep_the_meaning_keep_the_proof() {
    let mut sandbox = halfway("INVARIANT Small PROPERTY Ends SYMMETRY Swap VIEW Place", "");
    for (from, to) in [
        ("VARIABLES x, y, tag", "VARIABLES tag, y, x (* reordered *)\nUnused == 1"),
        ("Right", "East"),
        ("Small", "Tiny"),
        ("Place", "Spot"),
        ("SYMMETRY Swap", "SYMMETRY Swapped"),
    ] {
        sandbox = edited(sandbox, from, to);
    }
    assert_ends_as_unbroken(&sandbox, "");
}

#[test]
fn other_edits_are_named_and_rule_out_a_pass() {
    for (from, to, gap) in [
        ("y < N", "y < N - 1", "states: Up."),
        ("N = 80", "N = 81", "states: N."),
        ("2 * N", "3 * N", "The invariant Small is new or has changed"),
        ("<>(x = N)", "<>(y = N)", "Temporal properties are not checked at all"),
        ("INVARIANT Small", "CONSTRAINT Small", "The constraints have changed"),
        ("vars ==", "First == \"blue\"\nvars ==", "The order of strings"),
    ] {
        let sandbox = edited(halfway("INVARIANT Small PROPERTY Ends", ""), from, to);
        assert_incomplete(&recover(&sandbox, ""), gap);
    }
}

#[test]
fn a_gap_outlives_later_checkpoints() {
    let sandbox = edited(halfway("", ""), "Spec CHECK", "Spec PROPERTY Returns CHECK");
    let sandbox = stop_at(sandbox, "x + y = 2 * N", "-recover latest");
    assert_incomplete(&recover(&sandbox, ""), "The property Returns is new");
}

#[test]
fn a_new_invariant_is_checked_on_variables_that_no_step_changes() {
    recover(&halfway("", ""), "-inv 'tag[2] # c'").exits(12).says("State 1:");
}

#[test]
fn other_variables_or_reductions_are_refused() {
    for (from, to, cause) in [
        ("tag", "label", "its variables were x, y, tag, and the model now has the variables x, y, label"),
        ("SYMMETRY Swap", "SYMMETRY Shuffle", "it had another SYMMETRY"),
        ("SYMMETRY Swap", "", "it had a SYMMETRY"),
        ("VIEW Place", "VIEW Mirror", "it had another VIEW"),
    ] {
        let sandbox = edited(halfway("SYMMETRY Swap VIEW Place", ""), from, to);
        let before = files(&sandbox);
        recover(&sandbox, "").exits(153).says(cause);
        assert!(files(&sandbox) == before);
    }
}

#[test]
fn a_damaged_file_is_refused_or_does_not_matter() {
    let sandbox = halfway("PROPERTY Returns", "");
    let (intact, right) = (files(&sandbox), answer(&sandbox.run("--json -checkpoint 0 M").text));
    for (path, bytes) in intact.iter().filter(|(_, bytes)| !bytes.is_empty()) {
        let mut flipped = bytes.clone();
        flipped[bytes.len() / 3] ^= 0x10;
        for damaged in [&bytes[..bytes.len() / 2], &flipped] {
            intact.iter().for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
            fs::write(path, damaged).unwrap();
            let before = files(&sandbox);
            let output = recover(&sandbox, "--json");
            if output.code == Some(153) {
                output.says(&format!("{} is damaged", path.file_name().unwrap().display()));
                assert!(files(&sandbox) == before);
            } else {
                assert_eq!(answer(&output.text), right, "{}", path.display());
            }
        }
    }
}

#[test]
fn a_newer_format_is_refused() {
    let sandbox = halfway("", "");
    let (path, mut bytes) = files(&sandbox).into_iter().find(|file| file.1.starts_with(b"TLACHECK")).unwrap();
    bytes[8] = 3;
    fs::write(path, bytes).unwrap();
    recover(&sandbox, "").exits(153).says("has checkpoint format 3");
}

#[cfg(unix)]
#[test]
fn after_a_failed_write_the_last_checkpoint_recovers() {
    let sandbox = halfway("", "");
    let mut limited = std::process::Command::new("sh");
    let script = "ulimit -f 16; exec \"$0\" -recover latest -checkpoint 0.00001 M";
    limited.args(["-c", script, env!("CARGO_BIN_EXE_tlacheck")]).current_dir(sandbox.path(""));
    Output::of(&mut limited).exits(153).says("cannot write").says("-recover");
    assert_ends_as_unbroken(&sandbox, "");
}

/// The fixture must never be made anew: it stands for the checkpoints that users have.
#[test]
fn a_checkpoint_of_format_1_recovers() {
    let sandbox = Sandbox::new().with("M.tla", module(GRID)).with_fixture("format-1", "states/old");
    let checks = "INVARIANT Early PROPERTY Returns SYMMETRY Swap VIEW Place";
    let sandbox = sandbox.with("M.cfg", CONFIG.replace("80", "5") + checks);
    let output = sandbox.run("-recover old -continue M");
    output.exits(12).says("Invariant Early is violated").says("Returns was violated");
    output.says("246 states generated, 144 distinct states found");
    output.says("began with checkpoint format 1");
    assert!(!output.text.contains("edited"), "{}", output.text);
}

/// The fixture is of the released format, and must never be made anew.
#[test]
fn a_run_from_format_1_keeps_its_fingerprints_and_says_what_that_risks() {
    let sandbox = grid("SYMMETRY Shuffle").with_fixture("format-1-symmetry", "states/old");
    // Another invariant than that of the fixture would be an edit. This one ends the run again.
    let output = recover(&stop_at(sandbox, "x + y > 60", "-recover old"), "");
    output.exits(0).says("25926 states generated, 13122 distinct").says("collide about 3.3 times as often");
    output.says("calculated (optimistic):  val = 3.0E-11");
    let fresh = grid("SYMMETRY Shuffle").run("M");
    fresh.says("25926 states generated, 13122 distinct").says("calculated (optimistic):  val = 9.1E-12");
}

/// The fixture is of the released format, and must never be made anew.
#[test]
fn a_run_from_format_1_keeps_its_order_of_strings_whatever_the_flags() {
    let spec = r#"
VARIABLES n, word
Init == n = 0 /\ word = CHOOSE s \in {"none", "key"} : TRUE
Next == n' = (n + 1) % 3000 /\ word' = word
Chosen == word = "key""#;
    let sandbox = Sandbox::model(spec, "INIT Init NEXT Next INVARIANT Chosen");
    let sandbox = sandbox.with_fixture("format-1-strings", "states/old");
    recover(&sandbox, "-noTE").exits(0).says(PASSED).says("3000 distinct");
    sandbox.run("-noTE M").exits(12);
}

/// A token that moves from process to process once `x` has reached `N`.
fn token(property: &str) -> Sandbox {
    let body = r"
CONSTANTS N, P
VARIABLES x, holder
Init == x = 0 /\ holder \in P
Next == IF x < N THEN x' = x + 1 /\ holder' = holder ELSE x' = x /\ holder' \in P \ {holder}
Spec == Init /\ [][Next]_<<x, holder>> /\ WF_<<x, holder>>(Next)
Rests == \E p \in P : <>[](holder = p)
Visits == \A p \in P : []<>(holder = p)
Swap == Permutations(P)";
    Sandbox::model(
        body,
        &format!("CONSTANTS N = 3000 P = {{a, b}} SPECIFICATION Spec SYMMETRY Swap {property}"),
    )
}

#[test]
fn a_recovered_graph_still_says_which_process_is_which() {
    for (property, code) in [("PROPERTY Rests", 13), ("PROPERTY Visits", 0)] {
        recover(&stop_at(token(property), "x = 2000", ""), "").exits(code).says("3001 distinct");
    }
}

/// The fixture is of the released format, and must never be made anew.
#[test]
fn a_graph_from_format_1_proves_nothing_about_single_processes() {
    let output = recover(&token("PROPERTY Rests").with_fixture("format-1-processes", "states/old"), "");
    output.exits(0).says("3001 distinct").says("the SYMMETRY may hide a violation").never_says(PASSED);
}

#[test]
fn a_run_recovers_only_with_the_reductions_that_it_began_with() {
    let sandbox = halfway("INVARIANT Small", "--reduce");
    recover(&sandbox, "").exits(153).says("it began with --reduce");
    recover(&sandbox, "--reduce -inv 'tag[1] # \"green\"'")
        .exits(153)
        .says("--reduce found other reductions");
    assert_ends_as_unbroken(&sandbox, "--reduce");
    recover(&halfway("INVARIANT Small", ""), "--reduce").exits(153).says("Leave out that flag");
}

#[test]
fn a_search_that_takes_the_newest_state_goes_on_in_that_order() {
    let sandbox =
        stop_at(grid("PROPERTY Ends"), "x = 40 /\\ tag[1] = \"red\"", "--order depth-first --memory 1M");
    assert_ends_as_unbroken(&sandbox, "--order depth-first");
}
