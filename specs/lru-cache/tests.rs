//! Both ways to hold the cache to its spec, as Rust tests. `cargo test lru_cache` runs them.

use std::collections::BTreeSet;

use tlacheck::{
    Conformance, Log, LogOptions, LogVerdict, Model, Options, Test, TestOptions, TestStep, Verdict,
};

use super::cache::{Bug, Cache};
use super::{CAPACITY, write_log};

fn model() -> Model {
    Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/../../specs/lru-cache/LruCache")).unwrap()
}

fn check_log(bug: Option<Bug>) -> Conformance {
    let mut log = Vec::new();
    write_log(2000, bug, &mut log).unwrap();
    model().conform([Log::reader("cache.log", &log[..])], &LogOptions::new().silent("Flush")).unwrap()
}

/// Drives a new cache through a test. Gives the first step after which it is not as the spec says.
fn first_wrong_step(test: &Test, bug: Option<Bug>) -> Option<&TestStep> {
    let mut cache = Cache::new(CAPACITY, bug);
    test.steps().iter().find(|step| !(take(&mut cache, step) && is_as_specified(&cache, step)))
}

/// Says whether the cache gives the right answer.
fn take(cache: &mut Cache, step: &TestStep) -> bool {
    let key = step.argument("key").and_then(|key| key.as_str()).unwrap();
    let value = step.argument("value").and_then(|value| value.as_integer());
    match step.action() {
        "Get" => return Some(cache.get(key)) == value,
        "Put" => cache.put(key, value.unwrap()),
        "Flush" => cache.flush(key),
        other => panic!("the cache has no {other}"),
    }
    true
}

fn is_as_specified(cache: &Cache, step: &TestStep) -> bool {
    let keys =
        |variable: &str| step.get(variable).unwrap().elements().unwrap().map(|key| key.as_str().unwrap());
    let dirty = cache.slots.iter().filter(|slot| slot.is_dirty).map(|slot| slot.key.as_str());
    let mut disk = step.get("disk").unwrap().pairs().unwrap();
    keys("order").eq(cache.slots.iter().map(|slot| &slot.key))
        && BTreeSet::from_iter(keys("dirty")) == BTreeSet::from_iter(dirty)
        && disk.all(|(key, value)| value.as_integer() == Some(cache.on_disk(key.as_str().unwrap())))
}

#[test]
fn the_spec_is_right() {
    let outcome = model().check(&Options::new());
    assert_eq!((outcome.verdict(), outcome.counts().distinct), (Verdict::Passed, 2629));
}

#[test]
fn the_log_of_the_cache_conforms() {
    let conformance = check_log(None);
    assert!(conformance.conforms(), "{conformance}");
    assert_eq!(conformance.logs()[0].matched(), 2000);
}

#[test]
fn the_log_shows_the_bug() {
    let conformance = check_log(Some(Bug::ReadClearsDirty));
    assert_eq!(conformance.logs()[0].verdict(), LogVerdict::Rejected);
    assert!(conformance.to_string().contains("needs value = Current(key)"), "{conformance}");
}

#[test]
fn the_cache_passes_the_generated_tests() {
    let mut steps = 0;
    let run = |test: Test| {
        assert_eq!(first_wrong_step(&test, None).map(TestStep::to_string), None, "{test}");
        steps += test.steps().len() as u64;
    };
    let summary = model().tests(&TestOptions::new(), run).unwrap();
    assert!(steps >= summary.graph_size().1 && summary.never_enabled().is_empty(), "{summary}");
}

#[test]
fn the_generated_tests_show_the_bug() {
    let mut wrong = BTreeSet::new();
    let run = |test: Test| {
        wrong
            .extend(first_wrong_step(&test, Some(Bug::ReadClearsDirty)).map(|step| step.action().to_owned()));
    };
    model().tests(&TestOptions::new(), run).unwrap();
    assert_eq!(wrong, BTreeSet::from(["Get".to_owned()]));
}
