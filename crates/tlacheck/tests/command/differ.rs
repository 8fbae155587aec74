//! The quick form of `cargo xtask differ`.

use std::path::Path;

use tlacheck_differ::{Options, compare};

#[test]
fn every_way_of_evaluating_agrees_on_random_specs() {
    let options = Options {
        binary: env!("CARGO_BIN_EXE_tlacheck").into(),
        tlc: None,
        seeds: 0..40,
        shrink_budget: 100,
        failures_folder: Path::new(env!("CARGO_TARGET_TMPDIR")).join("differ"),
    };
    let summary = compare(&options, |folder, account| panic!("{}\n{account}", folder.display())).unwrap();
    // Agreement says little if the specs are all alike.
    assert!(summary.verdicts.len() >= 5, "{summary}");
    assert!(summary.features.values().all(|&count| count > 0), "{summary}");
}
