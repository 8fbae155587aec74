//! What workers say to each other.

use std::time::Duration;

use bincode::{Decode, Encode};
use tlacheck_checker::batch::Discovery;
use tlacheck_checker::event::{Cutoff, GraphPart};
use tlacheck_checker::store::{Header, StoreError};
use tlacheck_checker::tally::Tally;
use tlacheck_eval::{Registers, Segment, Statistics};

use super::deal::Deal;
use super::in_order::Label;
use super::portable::Foreign;

pub(super) const LEADER: usize = 0;

#[derive(Encode, Decode)]
#[expect(private_interfaces, reason = "other modules only carry messages")]
pub(crate) enum Message {
    /// Which of these fingerprints, all of them yours, are new? Every owner is asked for every batch.
    Query(Label, Vec<u8>),
    Answer(Answer),
    /// New states for the addressee's queue, and the id of the first.
    States(u64, Foreign<Segment>),
    Report(Label, Box<Report>),
    /// Asks whoever has logged this state for its fingerprint and its parent.
    Trace(u64),
    Link(u64, (u64, u64)),
    Order(Order),
    Present(Occasion, Foreign<Registers>),
    /// Asks the leader to end the search.
    Cancel,
    /// Drop all work, and reply.
    Recall,
    Resume(Resumption),
}

#[derive(Encode, Decode)]
pub(super) struct Answer {
    pub(super) job: u64,
    /// How many fingerprints the owner had before. The sum over all owners is the id of the batch's
    /// first new state.
    pub(super) known: u64,
    /// A bit for each fingerprint of the query.
    pub(super) new: Vec<u64>,
}

/// Where a recovered worker goes on from.
#[derive(Clone, Encode, Decode)]
pub(super) struct Resumption {
    /// The id of the leader's folder.
    pub(super) run: String,
    pub(super) checkpoint: u64,
    pub(super) registers: Foreign<Option<Registers>>,
}

/// What a batch has yielded, for the leader.
#[derive(Encode, Decode)]
pub(super) struct Report {
    pub(super) tally: Tally,
    pub(super) discoveries: Foreign<Vec<Discovery>>,
    pub(super) printed: Vec<String>,
    pub(super) graph: Foreign<Option<GraphPart>>,
    pub(super) exit_requested: bool,
    pub(super) took: Duration,
}

impl Report {
    /// Why the search ends with this batch, if it does.
    pub(super) fn stop(&self) -> Option<Stop> {
        if self.discoveries.0.iter().any(|discovery| discovery.is_final) {
            return Some(Stop::Found);
        }
        self.exit_requested.then_some(Stop::Cut(Cutoff::SpecRequest))
    }
}

#[derive(Clone, Encode, Decode)]
pub(super) enum Order {
    Work(Stretch),
    /// Add a checkpoint beside the last, and reply.
    Save(Header),
    /// Every worker has the new checkpoint.
    DropOlder,
    Leave {
        discards: bool,
    },
}

/// When a worker replies to the leader.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub(super) enum Occasion {
    Saved,
    Recalled,
}

/// The jobs of one timestamp.
#[derive(Clone, Encode, Decode)]
pub(super) struct Stretch {
    /// The level of the states to expand. At 0, the ids are parts of the initial predicate.
    pub(super) level: u64,
    pub(super) first_job: u64,
    pub(super) sources: Vec<Deal>,
    /// Where the new states go. It has no end yet.
    pub(super) target: Deal,
    pub(super) statistics: Foreign<Statistics>,
    pub(super) records_graph: bool,
    pub(super) trusts_parents: bool,
}

impl Stretch {
    pub(super) fn end_job(&self) -> u64 {
        self.first_job + self.sources.iter().map(Deal::jobs).sum::<u64>()
    }
}

/// Why a worker drops what it is doing.
pub(super) enum Stop {
    /// These two reach only the leader, which then recalls the others.
    Found,
    Cut(Cutoff),
    Recalled,
    Failed(String),
}

impl Stop {
    pub(super) fn internal(what: &str) -> Stop {
        Stop::Failed(format!("internal error: {what}"))
    }
}

impl From<String> for Stop {
    fn from(cause: String) -> Stop {
        Stop::Failed(cause)
    }
}

impl From<StoreError> for Stop {
    fn from(error: StoreError) -> Stop {
        Stop::Failed(error.to_string())
    }
}
