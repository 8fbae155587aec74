//! Breadth-first search on the workers of all members, in exactly the order of one thread.
//!
//! The states of a level are numbered in that order and cut into jobs, which go to the workers in
//! turn. A worker expands its job and asks the owners of the successors' fingerprints which are
//! new. Each owner answers in the order of the jobs, so the first to generate a state is told that
//! it is new, as on one machine. The worker checks the new states and sends them, as queue
//! segments, to the workers whose jobs they will be.
//!
//! Worker 0 also leads: it orders each stretch of jobs, adds up the reports and writes the traces.
//! A stretch is one timestamp. It is a whole level, or part of one that is wide.

mod checkpoint;
mod deal;
mod desk;
mod flight;
mod in_order;
mod leader;
mod ledger;
mod message;
mod pace;
mod portable;
mod recent;
mod share;
mod worker;

use tlacheck_checker::event::{Cutoff, Summary, Verdict};
use tlacheck_checker::run::Run;

use self::leader::Leader;
use self::message::{LEADER, Message, Occasion, Order, Stop};
use self::portable::Foreign;
use self::worker::Worker;
use crate::net::Post;

/// All that one worker does. Only the leader's summary tells how the search has ended.
pub(crate) fn take_part(run: &Run<'_>, post: &mut Post<Message>) -> Result<Summary, String> {
    let outcome = if post.index() == LEADER { lead(run, post) } else { follow(run, post) };
    outcome.map_err(|stop| match stop {
        Stop::Failed(cause) => cause,
        _ => "internal error: a search has been ended twice".to_owned(),
    })
}

fn lead<'r>(run: &'r Run<'r>, post: &'r mut Post<Message>) -> Result<Summary, Stop> {
    Leader::new(run, checkpoint::start_leader(run, post)?).lead()
}

fn follow<'r>(run: &'r Run<'r>, post: &'r mut Post<Message>) -> Result<Summary, Stop> {
    let mut worker = checkpoint::start_follower(run, post)?;
    loop {
        match obey(&mut worker) {
            Ok(true) => {}
            Ok(false) => return Ok(Summary::of(Verdict::Incomplete(Cutoff::Cancelled))),
            Err(Stop::Recalled) => reply(&mut worker, Occasion::Recalled),
            Err(stop) => return Err(stop),
        }
    }
}

fn reply(worker: &mut Worker<'_>, occasion: Occasion) {
    let registers = Foreign(worker.machine.registers());
    worker.desk().send(LEADER, Message::Present(occasion, registers));
}

/// Carries out the next order, and says whether more will come.
fn obey(worker: &mut Worker<'_>) -> Result<bool, Stop> {
    let desk = worker.desk();
    match desk.next_order()? {
        Order::Work(stretch) => worker.work(&stretch)?,
        Order::Save(header) => {
            desk.share.save(header, &())?;
            reply(worker, Occasion::Saved);
        }
        Order::DropOlder => desk.share.drop_older()?,
        Order::Leave { discards } => {
            if discards {
                desk.share.storage.discard();
            }
            return Ok(false);
        }
    }
    Ok(true)
}
