//! The folders of earlier runs: `tlacheck runs` and `-cleanup`.

use std::path::Path;

use tlacheck_checker::store;
use tlacheck_report::{Status, run_list};

use super::arguments::RunsFlags;
use super::error::CommandError;
use super::terminal::{complain, print};
use crate::options::RUNS_FOLDER;

pub(super) fn list(flags: &RunsFlags) -> Status {
    let spec = flags.spec.as_deref().unwrap_or(Path::new(""));
    let beside = if spec.is_dir() { spec } else { spec.parent().unwrap_or(spec) };
    let folder = flags.metadir.clone().unwrap_or_else(|| beside.join(RUNS_FOLDER));
    match store::list_runs(&folder) {
        Ok(runs) if runs.is_empty() => print(&format!("No run in {} has a checkpoint.\n", folder.display())),
        Ok(runs) => print(&run_list(&runs)),
        Err(error) => {
            complain(&error.to_string());
            return Status::System;
        }
    }
    Status::Success
}

/// Gives a sentence for each run that it found.
pub(super) fn clean_up(folder: &Path) -> Result<Vec<String>, CommandError> {
    let cleanup = store::clean_up(folder)?;
    let removed = cleanup.removed.iter().map(|run| format!("Removed the run {}.", run.id));
    let kept = cleanup.in_use.iter().map(|run| format!("Kept the run {}, which is in use.", run.id));
    Ok(removed.chain(kept).collect())
}
