//! Making, locking and removing the folder of a run.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::error::{At, Result, StoreError};
use super::layout::{MARKER, RunFile};
use crate::event::RunName;
use crate::platform;

const MARKER_TEXT: &str = "This folder holds a run of tlacheck. `tlacheck -cleanup` removes it.\n";
const ATTEMPTS: u32 = 20;
const PAUSE: Duration = Duration::from_millis(5);

/// A run folder that this process has locked.
#[derive(Debug)]
pub(super) struct RunFolder {
    pub(super) name: RunName,
    marker: File,
    /// The enclosing folders that were made for it, innermost first.
    made: Vec<PathBuf>,
}

impl RunFolder {
    /// Makes a folder whose id is the present time.
    pub(super) fn create(runs_folder: &Path) -> Result<RunFolder> {
        let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
        let made: Vec<PathBuf> = runs_folder.ancestors().take_while(is_missing).map(Path::to_owned).collect();
        let folder = make_unique(runs_folder).inspect_err(|_| remove_if_empty(&made))?;
        let marker = folder.join(MARKER);
        let result = File::create_new(&marker).writing(&marker).and_then(|file| Self::lock(&folder, file));
        let mut run = result.inspect_err(|_| {
            let _ = fs::remove_file(&marker);
            remove_if_empty(std::slice::from_ref(&folder));
            remove_if_empty(&made);
        })?;
        run.made = made;
        if let Err(error) = run.marker.write_all(MARKER_TEXT.as_bytes()).writing(&marker) {
            let _ = run.remove();
            return Err(error);
        }
        Ok(run)
    }

    /// Takes over the folder of an earlier run, and changes nothing in it.
    pub(super) fn open(folder: &Path) -> Result<RunFolder> {
        if !is_run(folder) {
            return Err(StoreError::NotARun { folder: folder.to_owned() });
        }
        let marker = folder.join(MARKER);
        // Network file systems lock only files that are open for writing.
        let file = File::options().read(true).write(true).open(&marker).writing(&marker)?;
        let mut run = Self::lock(folder, file)?;
        run.made.extend(folder.parent().filter(|parent| parent.ends_with("states")).map(Path::to_owned));
        Ok(run)
    }

    fn lock(folder: &Path, marker: File) -> Result<RunFolder> {
        // A process that lists the runs holds the lock for an instant.
        for _ in 0..ATTEMPTS {
            match marker.try_lock() {
                Ok(()) => {
                    platform::survive_file_size_limit();
                    return Ok(RunFolder { name: name_of(folder), marker, made: Vec::new() });
                }
                Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
                Err(TryLockError::Error(error)) => return Err(error).writing(&folder.join(MARKER)),
            }
        }
        Err(StoreError::InUse { folder: folder.to_owned() })
    }

    pub(super) fn path(&self) -> &Path {
        &self.name.folder
    }

    /// Makes the folder itself, and the names in it, survive a loss of power.
    pub(super) fn sync(&self) -> Result<()> {
        platform::sync_folder(self.path()).writing(self.path())?;
        for parent in self.path().ancestors().skip(1).take(1 + self.made.len()) {
            // We may lack the right to open a folder that is not ours.
            let _ = platform::sync_folder(&Path::new(".").join(parent));
        }
        Ok(())
    }

    /// Removes our files, and the folder unless somebody has put others there.
    pub(super) fn remove(&self) -> Result<()> {
        for file in RunFile::list(self.path())? {
            file.remove(self.path())?;
        }
        let marker = self.path().join(MARKER);
        if is_run(self.path()) {
            fs::remove_file(&marker).writing(&marker)?;
        }
        remove_if_empty(std::slice::from_ref(&self.name.folder));
        remove_if_empty(&self.made);
        Ok(())
    }
}

impl Drop for RunFolder {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is just starting shares the file.
        let _ = self.marker.unlock();
    }
}

fn make_unique(runs_folder: &Path) -> Result<PathBuf> {
    let mut attempts = 0;
    loop {
        fs::create_dir_all(runs_folder).writing(runs_folder)?;
        let folder = runs_folder.join(chrono::Local::now().format("%y-%m-%d-%H-%M-%S%.3f").to_string());
        attempts += 1;
        match fs::create_dir(&folder) {
            // Another run took the name, or finished and removed the enclosing folder.
            Err(error)
                if attempts < 10 * ATTEMPTS
                    && matches!(error.kind(), ErrorKind::AlreadyExists | ErrorKind::NotFound) =>
            {
                std::thread::sleep(PAUSE);
            }
            result => return result.writing(&folder).map(|()| folder),
        }
    }
}

fn remove_if_empty(folders: &[PathBuf]) {
    for folder in folders {
        let _ = fs::remove_dir(folder);
    }
}

pub(super) fn name_of(folder: &Path) -> RunName {
    let id = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into_owned();
    RunName { id, folder: folder.to_owned() }
}

pub(super) fn is_run(folder: &Path) -> bool {
    folder.join(MARKER).is_file()
}

pub(super) fn is_in_use(folder: &Path) -> bool {
    let Ok(marker) = File::open(folder.join(MARKER)) else { return false };
    let locked = matches!(marker.try_lock_shared(), Err(TryLockError::WouldBlock));
    let _ = marker.unlock();
    locked
}
