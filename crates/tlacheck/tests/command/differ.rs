//! The quick form of `cargo xtask differ`.

use std::path::Path;

use tlacheck_differ::{Options, Subject, Summary, compare};

fn agreement(subject: Subject, specs: u64) -> Summary {
    let options = Options {
        binary: env!("CARGO_BIN_EXE_tlacheck").into(),
        subject,
        tlc: None,
        seeds: 0..specs,
        shrink_budget: 100,
        failures_folder: Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("differ-{subject:?}")),
    };
    compare(&options, |folder, account| panic!("{}\n{account}", folder.display())).unwrap()
}

#[test]
fn every_way_of_evaluating_agrees_on_random_specs() {
    let summary = agreement(Subject::Evaluation, 40);
    // Agreement says little if the specs are all alike.
    assert!(summary.verdicts.len() >= 5, "{summary}");
    assert!(summary.features.values().all(|&count| count > 0), "{summary}");
}

#[test]
fn reduced_searches_agree_with_full_ones_on_random_specs() {
    let summary = agreement(Subject::Reduction, 60);
    assert!(summary.verdicts.len() >= 4 && summary.reduced >= 20, "{summary}");
}

#[test]
fn a_symmetry_changes_no_verdict_of_random_specs_with_fairness() {
    let summary = agreement(Subject::Fairness, 60);
    assert!(summary.verdicts.values().all(|&count| count >= 15) && summary.reduced >= 50, "{summary}");
}
