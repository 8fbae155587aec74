//! A batch on its way: from asking which of its successors are new to passing those on.

use std::time::{Duration, Instant};

use tlacheck_checker::batch::Batch;
use tlacheck_checker::run::Run;
use tlacheck_eval::Machine;

use super::deal::Deal;
use super::desk::Desk;
use super::in_order::Label;
use super::message::{Answer, LEADER, Message, Report, Stop};
use super::portable::Foreign;
use super::recent::{Recent, ones};
use super::share::owner;

pub(super) struct Flight<'r> {
    pub(super) batch: Batch<'r>,
    pub(super) label: Label,
    /// The time that the worker has spent on it.
    pub(super) took: Duration,
    /// For each owner, the successors that it was asked about.
    asked: Vec<Vec<u32>>,
    /// The successors that may be new, and once answers come, those that are.
    indexes: Vec<u32>,
}

impl<'r> Flight<'r> {
    pub(super) fn new(run: &'r Run<'r>, workers: usize) -> Flight<'r> {
        Flight {
            batch: Batch::new(run),
            label: Label { job: 0, part: 0, is_last: false },
            took: Duration::ZERO,
            asked: vec![Vec::new(); workers],
            indexes: Vec::new(),
        }
    }

    /// Asks the owners about the successors that are within the constraints and no recent repeats.
    pub(super) fn ask(&mut self, machine: &mut Machine, recent: &mut Recent, desk: &mut Desk<'_>) {
        let Flight { batch, label, asked, indexes, .. } = self;
        recent.find_missing(&batch.successors.fingerprints, indexes);
        batch.screen(machine, indexes);
        let (fingerprints, workers) = (&batch.successors.fingerprints, asked.len());
        asked.iter_mut().for_each(Vec::clear);
        recent
            .add(fingerprints, indexes, |index, fingerprint| asked[owner(fingerprint, workers)].push(index));
        for (owner, asked) in asked.iter().enumerate() {
            let query: Vec<_> =
                asked.iter().map(|&index| fingerprints[index as usize].to_le_bytes()).collect();
            desk.send(owner, Message::Query(*label, query.into_flattened()));
        }
    }

    pub(super) fn is_answered(&self, desk: &Desk<'_>) -> bool {
        desk.answers.iter().filter(|(_, answer)| answer.job == self.label.job).count() == self.asked.len()
    }

    /// Checks the new states, sends them where `target` says, and reports. Says whether the search
    /// goes on.
    pub(super) fn land(
        &mut self,
        machine: &mut Machine,
        desk: &mut Desk<'_>,
        target: &Deal,
    ) -> Result<bool, Stop> {
        let (started, mut first_id) = (Instant::now(), 0);
        self.indexes.clear();
        for (owner, Answer { known, new, .. }) in desk.answers.extract_if(.., |it| it.1.job == self.label.job)
        {
            first_id += known;
            for (bits, asked) in new.into_iter().zip(self.asked[owner].chunks(64)) {
                self.indexes.extend(ones(bits).map(|offset| asked[offset as usize]));
            }
        }
        // This sort merges the owners' runs.
        self.indexes.sort();
        let harvest = self.batch.examine(machine, &self.indexes);
        desk.share.log(first_id, &harvest.links)?;
        for (worker, ids) in target.pieces(first_id..first_id + harvest.links.len() as u64) {
            let segment =
                self.batch.segment(machine, (ids.start - first_id) as usize..(ids.end - first_id) as usize);
            desk.send(worker, Message::States(ids.start, Foreign(segment)));
        }
        let report = Report {
            tally: harvest.tally,
            discoveries: Foreign(harvest.discoveries),
            printed: harvest.printed,
            graph: Foreign(harvest.graph),
            exit_requested: harvest.exit_requested,
            took: std::mem::take(&mut self.took) + started.elapsed(),
        };
        let goes_on = report.stop().is_none();
        desk.send(LEADER, Message::Report(self.label, Box::new(report)));
        Ok(goes_on)
    }
}
