//! Saving a search that stands still, and going on from what was saved.

use std::path::PathBuf;

use tlacheck_eval::Registers;
use tlacheck_semantic::Model;

use super::ledger::Ledger;
use crate::event::{Event, Failure};
use crate::options::Options;
use crate::record::{self, Record};
use crate::run::Run;
use crate::store::codec::{Decode, Encode};
use crate::store::{self, Checkpoint, Recovery, SeenSet};

/// The metadata of a checkpoint. It is format 1: no field may be added, removed or moved.
#[derive(Encode, Decode)]
struct Metadata {
    record: Record,
    /// How many parts of the initial predicate have been enumerated, unless all have.
    parts_taken: Option<u64>,
    taken: u64,
    level: u64,
    level_start: u64,
    next_temporal_check: u64,
}

/// What a search starts with.
pub(super) struct Start {
    pub(super) ledger: Ledger,
    pub(super) seen: SeenSet,
    /// Those of the workers before the checkpoint.
    pub(super) registers: Vec<Registers>,
}

/// The model and the options as the checkpoint that is to be recovered needs them.
///
/// If it cannot be read, [`recover`] says why.
pub(crate) fn pinned(model: &Model, options: &Options) -> Option<(Model, Options)> {
    let folder = find(model, options, options.recover.as_ref()?).ok()?;
    let metadata: Metadata = Recovery::peek(&folder).ok()?;
    let (mut model, mut options) = (model.clone(), options.clone());
    metadata.record.pin(&mut model, &mut options);
    Some((model, options))
}

fn find(model: &Model, options: &Options, id: &str) -> store::Result<PathBuf> {
    store::find_run(&options.runs_folder, id, &model.name)
}

pub(super) fn recover(run: &Run<'_>, id: &str) -> Result<Start, Failure> {
    let recovery = Recovery::open(&find(run.model, run.options, id)?)?;
    let saved: Metadata = recovery.metadata()?;
    let resumed = saved.record.resume(run, recovery.name())?;
    run.send(Event::Recovering(recovery.name().clone()));

    let mut ledger = Ledger::open(run, recovery.resume(run.budget)?, resumed.journal)?;
    (ledger.tally, ledger.levels) = (resumed.tally, resumed.levels);
    (ledger.taken, ledger.level, ledger.level_start) = (saved.taken, saved.level, saved.level_start);
    if !run.checks_temporal_only_at_end() && saved.next_temporal_check != u64::MAX {
        ledger.next_temporal_check = saved.next_temporal_check;
    }
    ledger.parts_taken = match saved.parts_taken {
        None => run.program.initial_parts(),
        Some(parts) if !resumed.renumbers_initial_parts => parts,
        Some(_) => {
            // The states that are known will be generated, and counted as such, once more.
            (ledger.tally.initial.generated, ledger.tally.total.generated) = (0, 0);
            0
        }
    };
    let seen = SeenSet::rebuild(&ledger.storage, ledger.log.fingerprints()?)?;
    run.send(Event::Recovered(ledger.progress(run)));
    Ok(Start { ledger, seen, registers: resumed.registers })
}

/// Every job that was handed out must be in the ledger, and every discovery reported.
pub(super) fn write(run: &Run<'_>, ledger: &mut Ledger, registers: &[Registers]) -> Result<(), Failure> {
    let name = ledger.storage.name()?;
    run.send(Event::CheckpointStarted(name.clone()));
    let mut checkpoint = Checkpoint::begin(&ledger.storage);
    ledger.log.save(&mut checkpoint)?;
    ledger.queue.save(&mut checkpoint)?;
    if let Some(graph) = &mut ledger.graph {
        graph.save(&mut checkpoint)?;
    }
    let metadata = Metadata {
        record: ledger.journal.record(run, &ledger.tally, &ledger.levels, registers),
        parts_taken: Some(ledger.parts_taken).filter(|&parts| parts < run.program.initial_parts()),
        taken: ledger.taken,
        level: ledger.level,
        level_start: ledger.level_start,
        next_temporal_check: ledger.next_temporal_check,
    };
    checkpoint.commit(record::header(run, ledger.progress(run)), &metadata)?;
    run.send(Event::CheckpointWritten(name));
    Ok(())
}
