//! The library, as another crate sees it.

use tlacheck::{Cancel, Event, FindingKind, Model, Options, Verdict};

use crate::support::{Sandbox, module};

const COUNTER: &str = r#"
VARIABLES n, log
Init == n = 0 /\ log = <<>>
Add(k) == n' = n + k /\ log' = <<[by |-> k]>>
Never == n < 0 /\ UNCHANGED <<n, log>>
Next == (\E k \in {1, 2} : Add(k)) \/ Never
Bound == n < 3
"#;

fn counter(checks: &str) -> Model {
    let builder = Model::builder("M.tla").file("M.tla", module(COUNTER));
    builder.file("M.cfg", format!("INIT Init NEXT Next {checks}")).load().unwrap()
}

#[test]
fn a_reduced_check_says_what_it_leaves_out() {
    let mut notes = Vec::new();
    let outcome =
        counter("CONSTRAINT Bound").check_with(&Options::new().reduce(true), &Cancel::new(), |event| {
            notes.extend(if let Event::Warning(note) = event { Some(note) } else { None });
        });
    assert_eq!((outcome.verdict(), outcome.counts().distinct), (Verdict::Passed, 3));
    assert_eq!(notes[0], "--reduce ignores log.");
}

#[test]
fn two_checks_run_at_once() {
    let (passing, failing) = (counter("CONSTRAINT Bound"), counter("INVARIANT Bound"));
    let (passed, failed) = std::thread::scope(|scope| {
        let other = scope.spawn(|| passing.check(&Options::new()));
        let failed = failing.check(&Options::new());
        (other.join().unwrap(), failed)
    });
    assert_eq!((passed.verdict(), passed.counts().distinct, passed.exit_code()), (Verdict::Passed, 4, 0));
    assert_eq!(Vec::from_iter(passed.never_fired()), ["Never"]);

    let finding = failed.finding().unwrap();
    assert_eq!(
        (finding.kind(), finding.names(), finding.trace().len()),
        (FindingKind::Invariant, &["Bound".into()][..], 3)
    );
    let last = &finding.trace()[2];
    let entry = last.get("log").unwrap().elements().unwrap().next().unwrap();
    let (field, value) = entry.fields().unwrap().next().unwrap();
    assert_eq!((field, last.action()), ("by", Some(format!("Add({value})").as_str())));
}

#[test]
fn a_cancelled_check_is_incomplete_and_leaves_nothing() {
    let (sandbox, cancel) = (Sandbox::new(), Cancel::new());
    let options = Options::new().runs_folder(sandbox.path("states"));
    let outcome = counter("").check_with(&options, &cancel, |event| {
        if let Event::Progress(_) = event {
            cancel.cancel();
        }
    });
    assert_eq!((outcome.verdict(), outcome.checkpoint()), (Verdict::Incomplete, None));
    assert!(!sandbox.path("states").exists());
}

#[test]
fn a_simulation_proves_nothing() {
    let outcome = counter("").check(&Options::new().simulate(4, 10).seed(1));
    assert_eq!((outcome.verdict(), outcome.counts().behaviors), (Verdict::Incomplete, 4));
}

#[test]
fn a_load_error_shows_its_place() {
    let error = Model::builder("M.tla").file("M.tla", module("Two == One + 1")).load().unwrap_err();
    assert_eq!(error.exit_code(), 150);
    assert!(error.to_string().contains("M.tla:3:8"), "{error}");
}
