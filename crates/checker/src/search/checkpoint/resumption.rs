//! What the leader takes from the first share of a checkpoint.

use tlacheck_semantic::Model;
use tlacheck_syntax::Diagnostic;

use super::Metadata;
use super::format_1::{self, QueuedIds, SEVERAL_HOSTS};
use super::shares::Shares;
use crate::event::{Event, Failure};
use crate::options::{Options, Order};
use crate::run::Run;
use crate::search::leader::Start;
use crate::search::state::SearchState;
use crate::store::codec::{Decode, Encode};
use crate::store::{self, Recovery, SavedCheckpoint};

/// What a recovered run must keep, on every host, from before its model is compiled.
#[derive(Encode, Decode)]
pub struct RecoveredSettings {
    seed: u64,
    /// In the order of a segment's rows.
    variables: Vec<String>,
    order: Order,
    first_format: u32,
}

impl RecoveredSettings {
    /// If the options ask for a checkpoint that cannot be read, [`Resumption::open`] says why.
    pub fn read(model: &Model, options: &Options) -> Option<RecoveredSettings> {
        let (_, metadata, _) = find(model, options, options.recover.as_ref()?).ok()?;
        let Metadata { record, order, first_format, .. } = metadata;
        Some(RecoveredSettings {
            seed: record.seed(),
            variables: record.variables().to_vec(),
            order,
            first_format,
        })
    }

    /// A seed in the options goes before that of the checkpoint.
    pub fn apply(&self, model: &Model, options: &Options) -> (Model, Options) {
        let mut pinned = model.clone();
        pinned.variables.sort_by_key(|&variable| {
            self.variables.iter().position(|name| *name == model[variable].name).unwrap_or(usize::MAX)
        });
        if self.first_format == 1 {
            // No flag changed the order of strings then.
            pinned.order_words_without_flags();
        }
        let RecoveredSettings { seed, order, first_format, .. } = *self;
        (pinned, Options { seed: options.seed.or(Some(seed)), order, first_format, ..options.clone() })
    }
}

/// A checkpoint that fits the model. No folder has been changed yet.
pub struct Resumption {
    pub start: Start,
    pub shares: Shares,
    pub first_share: Recovery,
    /// The other shares hold nothing that is needed.
    pub(in crate::search) has_all_states: bool,
}

impl Resumption {
    /// `id` is a run's id, its folder, or `latest`.
    pub fn open(run: &Run<'_>, id: &str) -> Result<Resumption, Failure> {
        let (saved, metadata, queued_ids) = find(run.model, run.options, id)?;
        let first_share = saved.open()?;
        let resumed = metadata.record.resume(run, &saved.name())?;
        run.send(Event::Recovering(saved.name()));
        warn_of_collisions(run);

        let mut state = SearchState::new(run);
        (state.tally, state.levels, state.journal) = (resumed.tally, resumed.levels, resumed.journal);
        if !run.checks_temporal_only_at_end() && metadata.next_temporal_check != u64::MAX {
            state.next_temporal_check = metadata.next_temporal_check;
        }
        let items = match metadata.parts_taken {
            None => run.program.initial_parts() + metadata.states_taken,
            Some(parts)
                if metadata.parts == run.program.initial_parts() && !resumed.renumbers_initial_parts =>
            {
                parts
            }
            Some(_) => {
                // The states that are known will be generated, and counted as such, once more.
                (state.tally.initial.generated, state.tally.total.generated) = (0, 0);
                0
            }
        };
        state.resume_after(items);
        let shares = Shares {
            run_id: saved.name().id,
            number: saved.number(),
            count: metadata.shares,
            token: metadata.token,
            format_1: queued_ids.map(|partitions| (partitions, state.levels.clone())),
        };
        let start = Start { state, checkpoint: saved.number(), registers: resumed.registers };
        Ok(Resumption { start, shares, first_share, has_all_states: saved.has_all_states() })
    }
}

fn find(
    model: &Model,
    options: &Options,
    id: &str,
) -> store::Result<(SavedCheckpoint, Metadata, Option<Vec<QueuedIds>>)> {
    let titles = [&*model.name, &format!("{}{SEVERAL_HOSTS}", model.name)];
    let saved = SavedCheckpoint::newest(&store::find_run(&options.runs_folder, id, &titles)?)?;
    let (metadata, queued_ids) = match saved.format() {
        1 => format_1::read(&saved).map(|(metadata, partitions)| (metadata, Some(partitions)))?,
        _ => (saved.metadata()?, None),
    };
    Ok((saved, metadata, queued_ids))
}

fn warn_of_collisions(run: &Run<'_>) {
    let factor = run.program.collision_factor();
    if factor > 1.0 {
        let warning = Diagnostic::warning(format!(
            "This run began with checkpoint format 1, and keeps its fingerprints. Under this SYMMETRY they \
             collide about {factor:.1} times as often as those of a new run, and a collision can hide a violation."
        ));
        run.send(Event::Warning(
            warning.help("The estimate at the end allows for this. To avoid it, run without -recover."),
        ));
    }
}
