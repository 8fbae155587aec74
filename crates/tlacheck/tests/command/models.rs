//! Runs every model under tests/models as its `TEST` comments say.

use std::fs;
use std::path::{Path, PathBuf};

use crate::expectation::Expectation;
use crate::support::{Output, Sandbox, tlacheck};

/// These may change the time, and never the answer.
const VARIANTS: [&str; 3] = ["-workers 1", "-workers 2 --oversubscribe", "-workers 1 --no-cache"];
const THREADS: usize = 2;

#[test]
fn models() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/models");
    let filter = std::env::var("MODEL").unwrap_or_default();
    let mut models = Vec::new();
    collect(&root, &mut models);
    models.retain(|path| path.strip_prefix(&root).is_ok_and(|name| name.to_string_lossy().contains(&filter)));
    assert!(!models.is_empty(), "no model's path has `{filter}`");

    let failures: Vec<String> = std::thread::scope(|scope| {
        let shares = models.chunks(models.len().div_ceil(THREADS));
        let threads: Vec<_> = shares.map(|share| scope.spawn(|| failures(share))).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("the thread ends")).collect()
    });
    assert!(
        failures.is_empty(),
        "{} of {} models fail\n\n{}",
        failures.len(),
        models.len(),
        failures.join("\n")
    );
}

/// Folders named `modules` hold what models extend or instantiate.
fn collect(folder: &Path, models: &mut Vec<PathBuf>) {
    let entries = fs::read_dir(folder).expect("the folder of models");
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.expect("an entry").path()).collect();
    paths.sort();
    for path in paths {
        if path.is_dir() && !path.ends_with("modules") {
            collect(&path, models);
        } else if path.extension().is_some_and(|extension| extension == "tla") {
            models.push(path);
        }
    }
}

fn failures(models: &[PathBuf]) -> Vec<String> {
    let failure = |model: &PathBuf| test(model).err().map(|why| format!("FAIL {}: {why}", model.display()));
    models.iter().filter_map(failure).collect()
}

fn test(model: &Path) -> Result<(), String> {
    let text = tlacheck_syntax::read_text(model).map_err(|error| error.to_string())?;
    let expectations = Expectation::all_in(&text)?;
    if expectations.is_empty() {
        return Err("it has no TEST comment".to_owned());
    }
    let (folder, file) = (model.parent().expect("a folder"), model.file_name().expect("a name").display());
    let config = if text.contains("-- CONFIG ") { format!("-config '{file}'") } else { String::new() };
    let arguments = format!("-I modules {config} '{file}'");
    // The programs that models start are those of Unix.
    let runs_here = |expectation: &&Expectation| cfg!(unix) || !expectation.flags.contains("--allow-exec");
    expectations
        .iter()
        .filter(runs_here)
        .try_for_each(|expectation| run_variants(folder, &arguments, expectation))
}

/// Runs one model in each of the [`VARIANTS`].
pub(crate) fn run_variants(folder: &Path, model: &str, expectation: &Expectation) -> Result<(), String> {
    for variant in VARIANTS.iter().filter(|variant| !expectation.one_worker || !variant.contains('2')) {
        let arguments = format!("{variant} {} {model}", expectation.flags);
        let scratch = Sandbox::new();
        let output = Output::of(tlacheck(folder, &arguments).arg("-metadir").arg(scratch.path("states")));
        let complaints = expectation.complaints(&output);
        if !complaints.is_empty() {
            return Err(format!("{}\n$ tlacheck {arguments}\n{}", complaints.join("; "), output.text));
        }
    }
    Ok(())
}
