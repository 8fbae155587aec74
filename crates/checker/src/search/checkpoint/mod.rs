//! Saving a search that stands still, and going on from what was saved.
//!
//! A checkpoint has a *share* for each host: a run folder with that host's [`Stores`]. The first
//! share also has all else that the search knows. `docs/checkpoint-format.md` describes them.

mod format_1;
mod resumption;
mod shares;

use std::time::SystemTime;

use tlacheck_eval::Registers;

pub use self::resumption::{RecoveredSettings, Resumption};
pub use self::shares::Shares;
use super::state::SearchState;
use super::stores::Stores;
use crate::event::{Failure, Progress, RunName};
use crate::options::Order;
use crate::record::Record;
use crate::run::Run;
use crate::store::codec::{Decode, Encode};
use crate::store::{self, Checkpoint, Header};

/// The metadata of the first share. It is format 2: no field may be added, removed or moved.
#[derive(Encode, Decode)]
struct Metadata {
    record: Record,
    /// How many parts of the initial predicate have been enumerated, unless all have.
    parts_taken: Option<u64>,
    /// How many there were. Flags such as -coverage change that.
    parts: u64,
    states_taken: u64,
    next_temporal_check: u64,
    order: Order,
    /// The format of the run's first checkpoint.
    first_format: u32,
    shares: u64,
    token: u64,
}

/// The metadata of every other share.
#[derive(Encode, Decode)]
struct ShareMetadata {
    token: u64,
    index: u64,
}

/// What the shares of one checkpoint have in common.
#[derive(Clone, Encode, Decode)]
pub struct ShareLabel {
    /// The id of the first share's folder.
    run_id: String,
    number: u64,
    header: Header,
    /// Tells them from the shares of an earlier attempt at a checkpoint with this number.
    token: u64,
}

impl ShareLabel {
    pub(super) fn new(run: &Run<'_>, state: &SearchState, name: &RunName, number: u64) -> ShareLabel {
        let Progress { generated, distinct, queued, depth, .. } = state.progress(run);
        ShareLabel {
            run_id: name.id.clone(),
            number,
            header: Header { spec: run.model.name.clone(), generated, distinct, queued, depth },
            token: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64,
        }
    }

    /// Saves a share other than the first, beside its last checkpoint.
    pub fn save_share(&self, stores: &Stores, index: u64) -> store::Result<()> {
        let header = Header { spec: share_title(&self.run_id, index), ..self.header.clone() };
        let metadata = ShareMetadata { token: self.token, index };
        stores.save(Checkpoint::begin(&stores.storage), self.number, header, &metadata)
    }
}

/// What a listing of the runs calls a share.
fn share_title(run_id: &str, index: u64) -> String {
    format!("{run_id} (share {index})")
}

/// Every job that was handed out must be reported, and every discovery too.
pub(super) fn save_first_share(
    run: &Run<'_>,
    stores: &Stores,
    state: &mut SearchState,
    registers: &[Registers],
    (label, shares): (ShareLabel, u64),
) -> Result<(), Failure> {
    let mut checkpoint = Checkpoint::begin(&stores.storage);
    if let Some(graph) = &mut state.graph {
        graph.save(&mut checkpoint)?;
    }
    let metadata = Metadata {
        record: state.journal.record(run, &state.tally, &state.levels, registers),
        parts_taken: state.parts_left().next(),
        parts: run.program.initial_parts(),
        states_taken: state.states_taken(),
        next_temporal_check: state.next_temporal_check,
        order: run.options.order,
        first_format: run.options.first_format,
        shares,
        token: label.token,
    };
    Ok(stores.save(checkpoint, label.number, label.header, &metadata)?)
}
