//! Breadth-first search on many threads, in exactly the order of one.
//!
//! Workers take consecutive jobs from the queue and expand them side by side. They then add the
//! successors to the seen set in the order of the jobs, so every state gets the same id, parent
//! and action whatever the number of workers. `specs/LevelSearch.tla` specifies this.

mod checkpoint;
mod crew;
mod depth_first;
mod lasso;
mod leader;
mod ledger;
mod pace;
mod turns;
mod worker;

use tlacheck_eval::Registers;

use self::checkpoint::Start;
pub(crate) use self::checkpoint::pinned;
use self::crew::Crew;
pub(crate) use self::depth_first::depth_first;
use self::leader::Leader;
use self::ledger::Ledger;
use self::worker::Worker;
use crate::event::{Failure, Summary};
use crate::record::Journal;
use crate::run::{self, Run};
use crate::store::{SeenSet, Storage};

pub(crate) fn breadth_first(run: &Run<'_>) -> Summary {
    let start = match &run.options.recover {
        Some(id) => checkpoint::recover(run, id),
        None => begin(run),
    };
    start
        .and_then(|Start { ledger, seen, registers }| search(run, &Crew::new(run, seen, ledger), &registers))
        .unwrap_or_else(Summary::failed)
}

fn begin(run: &Run<'_>) -> Result<Start, Failure> {
    let storage = Storage::new(&run.options.runs_folder, run.budget);
    let seen = SeenSet::new(&storage)?;
    Ok(Start { ledger: Ledger::open(run, storage, Journal::new(run))?, seen, registers: Vec::new() })
}

fn search<'r>(run: &'r Run<'r>, crew: &'r Crew<'r>, recovered: &'r [Registers]) -> Result<Summary, Failure> {
    std::thread::scope(|scope| {
        let _dismissal = crew.dismiss_on_drop();
        let helpers = (1..run.workers).map(|number| {
            run::spawn(scope, move || Worker::new(run, crew, recovered.get(number)).help(number))
        });
        let helpers = helpers.collect::<Result<Vec<_>, _>>()?;
        let mut leader = Leader::new(run, crew, recovered);
        let verdict = leader.explore();
        crew.dismiss();
        Ok(leader.conclude(verdict, helpers.into_iter().map(run::join).collect()))
    })
}
