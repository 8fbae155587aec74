//! Checkpoints that all workers have, or that do not count.
//!
//! They are written between two stretches, when nothing is under way. The others write theirs
//! beside their last, then the leader writes its own, and only then are the older ones dropped. So
//! whenever a member dies, all have the leader's newest.

use bincode::{Decode, Encode};
use tlacheck_checker::event::{Event, Failure};
use tlacheck_checker::record::{self, Record};
use tlacheck_checker::run::Run;
use tlacheck_checker::store::{Budget, Header, ListedRun, Recovery, Storage, find_run, list_runs};

use super::desk::Desk;
use super::ledger::{Ledger, Position};
use super::message::{LEADER, Message, Occasion, Order, Resumption, Stop};
use super::pace::Limits;
use super::portable::Foreign;
use super::share::{Share, title};
use super::worker::Worker;
use crate::net::Post;

/// The metadata of the leader's checkpoint. The others have none.
#[derive(Encode, Decode)]
struct Metadata {
    record: Record,
    workers: u64,
    position: Position,
}

pub(super) fn write(run: &Run<'_>, leader: &mut Worker<'_>) -> Result<(), Stop> {
    let desk = leader.desk();
    let (name, header) = (desk.share.storage.name()?, record::header(run, desk.ledger().progress(run)));
    run.send(Event::CheckpointStarted(name.clone()));
    desk.announce(|| Message::Order(Order::Save(Header { spec: name.id.clone(), ..header })))?;
    let mut registers = leader.all_registers(Occasion::Saved)?;
    registers.retain(|_| run.program.is_order_sensitive());

    let desk = leader.desk();
    let (workers, Ledger { journal, tally, levels, position, .. }) = (desk.workers() as u64, desk.ledger());
    let record = journal.record(run, tally, levels, &registers);
    let metadata = Metadata { record, workers, position: position.clone() };
    desk.share.save(header, &metadata)?;
    desk.share.drop_older()?;
    desk.announce(|| Message::Order(Order::DropOlder))?;
    run.send(Event::CheckpointWritten(name));
    Ok(())
}

pub(super) fn start_leader<'r>(run: &'r Run<'r>, post: &'r mut Post<Message>) -> Result<Worker<'r>, Stop> {
    let mut ledger = Ledger::new(run, Limits::new(run, post.workers()));
    let Some(wanted) = &run.options.recover else { return start_afresh(run, post, Some(ledger)) };
    let (recovery, saved) = open(run, wanted, post.workers())?;
    let name = recovery.name().clone();
    let resumed = saved.record.resume(run, &name).map_err(|failure| match failure {
        Failure::System(cause) => cause,
        Failure::Model(diagnostic) => diagnostic.message,
    })?;
    run.send(Event::Recovering(name.clone()));
    (ledger.tally, ledger.levels) = (resumed.tally, resumed.levels);
    (ledger.journal, ledger.position) = (resumed.journal, saved.position);
    if ledger.position.level == 0 && resumed.renumbers_initial_parts {
        // The states that are known will be generated, and counted as such, once more.
        (ledger.position.parts_taken, ledger.tally.initial.generated, ledger.tally.total.generated) =
            (0, 0, 0);
    }

    // This makes the checkpoint durable, before the others drop those that it replaces.
    let storage = recovery.resume(budget(run))?;
    let checkpoint = Recovery::numbers(&name.folder)?.pop().unwrap_or_default();
    for worker in LEADER + 1..post.workers() {
        let registers = Foreign(resumed.registers.get(worker).cloned());
        post.send(worker, Message::Resume(Resumption { run: name.id.clone(), checkpoint, registers }));
    }
    post.flush()?;
    let share = Share::open(storage, LEADER)?;
    run.send(Event::Recovered(ledger.progress(run)));
    Ok(Worker::new(run, Desk::new(run, post, share, Some(ledger)), resumed.registers.first()))
}

fn open(run: &Run<'_>, wanted: &str, workers: usize) -> Result<(Recovery, Metadata), Stop> {
    let title = title(&run.model.name, LEADER);
    let recovery = Recovery::open(&find_run(&run.options.runs_folder, wanted, &title)?)?;
    let refuse = |cause| Err(Stop::Failed(format!("cannot recover the run {}: {cause}", recovery.name().id)));
    if recovery.header().spec != title {
        return refuse(format!("it is of {}, and not of {title}", recovery.header().spec));
    }
    let saved: Metadata = recovery.metadata()?;
    if saved.workers != workers as u64 {
        return refuse(format!("it needs {} workers in all, as it had before", saved.workers));
    }
    Ok((recovery, saved))
}

pub(super) fn start_follower<'r>(run: &'r Run<'r>, post: &'r mut Post<Message>) -> Result<Worker<'r>, Stop> {
    if run.options.recover.is_none() {
        return start_afresh(run, post, None);
    }
    let resumption = post.await_message(|message| match message {
        Message::Resume(resumption) => Some(resumption.clone()),
        _ => None,
    })?;
    let (title, folder) = (title(&resumption.run, post.index()), &run.options.runs_folder);
    let is_ours = |run: &ListedRun| run.header.as_ref().is_ok_and(|header| header.spec == title);
    let Some(found) = list_runs(folder)?.into_iter().find(is_ours) else {
        return Err(format!("{} has no readable checkpoint of the run {title}", folder.display()).into());
    };
    let recovery = Recovery::open_numbered(&found.name.folder, resumption.checkpoint)?;
    let share = Share::open(recovery.resume(budget(run))?, post.index())?;
    Ok(Worker::new(run, Desk::new(run, post, share, None), resumption.registers.0.as_ref()))
}

fn start_afresh<'r>(
    run: &'r Run<'r>,
    post: &'r mut Post<Message>,
    ledger: Option<Ledger>,
) -> Result<Worker<'r>, Stop> {
    let share = Share::open(Storage::new(&run.options.runs_folder, budget(run)), post.index())?;
    Ok(Worker::new(run, Desk::new(run, post, share, ledger), None))
}

/// A member's workers each have their own stores, and an equal part of its memory for them.
fn budget(run: &Run<'_>) -> Budget {
    let Budget { total, seen, queue, columns, worker } = run.budget;
    let parts = run.workers;
    Budget {
        total: total / parts as u64,
        seen: seen / parts,
        queue: queue / parts,
        columns: columns / parts,
        worker,
    }
}
