//! The ways in which the library's logs and tests end early.

use std::panic::{self, AssertUnwindSafe};

use tlacheck::{Cancel, FindingKind, Log, LogOptions, LogVerdict, Model, ModelBuilder, TestOptions};

use crate::support::module;

/// Each of its 50 steps needs a test of its own.
fn fan() -> ModelBuilder {
    let body = "VARIABLE x\nInit == x = 0\nNext == x = 0 /\\ x' \\in 1..50";
    Model::builder("M.tla").file("M.tla", module(body)).file("M.cfg", "INIT Init NEXT Next")
}

#[test]
fn a_panic_in_a_test_reaches_the_caller_at_once() {
    let (model, mut seen) = (fan().load().unwrap(), 0);
    let fail = |_| {
        seen += 1;
        panic::resume_unwind(Box::new("the program is wrong"))
    };
    let panicked =
        panic::catch_unwind(AssertUnwindSafe(|| model.tests(&TestOptions::new(), fail))).unwrap_err();
    assert_eq!((panicked.downcast_ref::<&str>(), seen), (Some(&"the program is wrong"), 1));
}

#[test]
fn a_model_with_an_error_gives_no_test() {
    let model = fan().invariant("x < 50").load().unwrap();
    let error = model.tests(&TestOptions::new(), |test| panic!("{test}")).unwrap_err();
    assert_eq!(error.outcome().finding().map(|finding| finding.kind()), Some(FindingKind::Invariant));
}

#[test]
fn what_was_not_checked_does_not_conform() {
    let (model, cancel) = (fan().load().unwrap(), Cancel::new());
    assert!(!model.conform([], &LogOptions::new()).unwrap().conforms());
    cancel.cancel();
    let conformance = model.conform([Log::text("log", "{}")], &LogOptions::new().cancel(&cancel)).unwrap();
    assert_eq!((conformance.conforms(), conformance.logs()[0].verdict()), (false, LogVerdict::Undecided));
}
