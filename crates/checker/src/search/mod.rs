//! Breadth-first search on many threads, in exactly the order of one.
//!
//! Workers take consecutive jobs from the queue and expand them side by side. They then add the
//! successors to the seen set in the order of the jobs, so every state gets the same id, parent
//! and action whatever the number of workers. `specs/LevelSearch.tla` specifies this.

mod crew;
mod depth_first;
mod lasso;
mod leader;
mod ledger;
mod pace;
mod worker;

use self::crew::Crew;
pub(crate) use self::depth_first::depth_first;
use self::leader::Leader;
use self::ledger::Ledger;
use self::worker::Worker;
use crate::event::{Failure, Summary};
use crate::run::{self, Run};
use crate::store::{SeenSet, Storage};

pub(crate) fn breadth_first(run: &Run<'_>) -> Summary {
    open(run).and_then(|crew| search(run, &crew)).unwrap_or_else(Summary::failed)
}

fn open<'r>(run: &'r Run<'r>) -> Result<Crew<'r>, Failure> {
    let storage = Storage::new(&run.options.runs_folder, run.budget);
    let seen = SeenSet::new(&storage)?;
    Ok(Crew::new(run, seen, Ledger::open(run, storage)?))
}

fn search<'r>(run: &'r Run<'r>, crew: &'r Crew<'r>) -> Result<Summary, Failure> {
    std::thread::scope(|scope| {
        let _dismissal = crew.dismiss_on_drop();
        let helpers = (1..run.workers).map(|_| run::spawn(scope, || Worker::new(run, crew).help()));
        let helpers = helpers.collect::<Result<Vec<_>, _>>()?;
        let mut leader = Leader::new(run, crew);
        let verdict = leader.explore();
        crew.dismiss();
        Ok(leader.conclude(verdict, helpers.into_iter().map(run::join).collect()))
    })
}
