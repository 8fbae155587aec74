//! Finding, listing and removing the runs in a folder.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::error::{At, Result, StoreError};
use super::folder::{RunFolder, is_in_use, is_run, name_of};
use super::layout::{RunFile, checkpoint_numbers};
use super::manifest::{Header, Manifest};
use crate::event::RunName;

/// A run that has a checkpoint.
#[derive(Debug)]
pub struct ListedRun {
    pub name: RunName,
    /// When its newest checkpoint was written.
    pub time: SystemTime,
    /// The header of that checkpoint, or why it cannot be read. Data files are not verified.
    pub header: Result<Header>,
    pub in_use: bool,
    /// The size of its files.
    pub bytes: u64,
}

/// What [`clean_up`] did.
#[derive(Debug, Default)]
pub struct Cleanup {
    pub removed: Vec<RunName>,
    pub in_use: Vec<RunName>,
}

/// The runs that have a checkpoint, newest first.
pub fn list_runs(runs_folder: &Path) -> Result<Vec<ListedRun>> {
    let mut runs: Vec<ListedRun> =
        run_folders(runs_folder)?.iter().filter_map(|folder| describe(folder)).collect();
    runs.sort_by(|a, b| (b.time, &b.name.id).cmp(&(a.time, &a.name.id)));
    Ok(runs)
}

/// The folder of `run`, which is an id, a folder, or `latest`.
///
/// `latest` is the newest run whose header has one of these `titles`. A run that cannot be read may be that one, so
/// it is not passed over.
pub fn find_run(runs_folder: &Path, run: &str, titles: &[&str]) -> Result<PathBuf> {
    let found = if run == "latest" {
        let is_candidate =
            |run: &ListedRun| run.header.as_ref().ok().is_none_or(|header| titles.contains(&&*header.spec));
        list_runs(runs_folder)?.into_iter().find(is_candidate).map(|run| run.name.folder)
    } else {
        let places = [runs_folder.join(run), PathBuf::from(run)];
        places.iter().find(|place| is_run(place)).or(places.iter().find(|place| place.exists())).cloned()
    };
    found.ok_or_else(|| StoreError::NoSuchRun { run: run.to_owned(), runs_folder: runs_folder.to_owned() })
}

/// Removes the runs that no process is using. Files and folders that are not ours stay.
pub fn clean_up(runs_folder: &Path) -> Result<Cleanup> {
    let mut cleanup = Cleanup::default();
    for folder in run_folders(runs_folder)? {
        match RunFolder::open(&folder).and_then(|run| run.remove()) {
            Ok(()) => cleanup.removed.push(name_of(&folder)),
            Err(StoreError::InUse { .. }) => cleanup.in_use.push(name_of(&folder)),
            // It has finished meanwhile.
            Err(_) if !is_run(&folder) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(cleanup)
}

/// The folders of all runs. Links are not followed.
pub fn run_folders(runs_folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = match std::fs::read_dir(runs_folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        result => result.reading(runs_folder)?,
    };
    let mut folders = Vec::new();
    for entry in entries {
        let entry = entry.reading(runs_folder)?;
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) && is_run(&entry.path()) {
            folders.push(entry.path());
        }
    }
    folders.sort();
    Ok(folders)
}

fn describe(folder: &Path) -> Option<ListedRun> {
    let number = checkpoint_numbers(folder).ok()?.pop()?;
    let metadata = |file: &RunFile| std::fs::metadata(file.path(folder)).ok();
    let manifest = Manifest::read(folder, number);
    let time = match &manifest {
        Ok(manifest) => manifest.time(),
        Err(_) => metadata(&RunFile::Checkpoint(number))?.modified().unwrap_or(SystemTime::UNIX_EPOCH),
    };
    Some(ListedRun {
        name: name_of(folder),
        time,
        header: manifest.map(|manifest| manifest.header),
        in_use: is_in_use(folder),
        bytes: RunFile::list(folder).ok()?.iter().filter_map(metadata).map(|file| file.len()).sum(),
    })
}
