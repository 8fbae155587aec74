//! The driver for several hosts: the checker's stages as the operators of a timely dataflow.
//!
//! ```text
//!  commands -> frontier -> expand => deduplicate => check => reports
//!                 ^                                   |
//!                 +========= feedback (+1) ===========+        => is an exchange
//! ```
//!
//! Each worker owns one shard of the seen set, and each member one frontier and one trace log.
//! Worker 0 also leads. It gives one command for each timestamp, and timely's progress tracking
//! says when that has been carried out. Most commands start an *epoch*: a level, or part of a wide one.

mod dataflow;
mod driver;
mod message;
mod narrow;
mod packet;
mod partition;
mod recent;
mod recovery;
mod worker;

use parking_lot::Mutex;
use tlacheck_checker::event::{Cutoff, Failure, Summary, Verdict};
use tlacheck_checker::run::Run;
use tlacheck_checker::search::lead;

use self::driver::{ClusterDriver, WorkerThread};
use crate::net::Mesh;

/// All that one member does.
pub(crate) fn take_part(mesh: &Mesh, run: &Run<'_>) -> Result<Summary, Failure> {
    let had_runs_folder = run.options.runs_folder.exists();
    let (stores, starting_point, start) = recovery::open(mesh, run)?;
    let start = Mutex::new(start);
    let summary = mesh.run_workers(run.workers, |number, allocator| {
        let mut thread = WorkerThread::new(mesh, run, &stores, &starting_point, number, allocator)?;
        let Some(start) = start.lock().take_if(|_| number == 0) else {
            return thread.follow().map(|()| summary_of_follower());
        };
        let mut driver = ClusterDriver::new(run, &stores, &starting_point, thread)?;
        let summary = lead(run, &stores, start, &mut driver);
        // Its failure is in the summary, which also says how to recover.
        driver.dismiss().unwrap_or_else(|failure| drop(mesh.fail(failure)));
        Ok(summary)
    });
    drop(stores);
    if !had_runs_folder {
        // The member that has made it may not have been the last to leave it empty.
        let _ = std::fs::remove_dir(&run.options.runs_folder);
    }
    summary
}

/// Only the summary of process 0 tells how a run has ended.
pub(crate) fn summary_of_follower() -> Summary {
    Summary::of(Verdict::Incomplete(Cutoff::Cancelled))
}
