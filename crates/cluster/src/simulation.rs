//! Simulating on all members. Process 0 hands out ranges of behaviors to the others as it does to
//! its own workers, so the result is that of one machine.

use std::ops::Range;
use std::thread;

use bincode::{Decode, Encode};
use crossbeam_channel::{Receiver, Sender};
use tlacheck_checker::event::{Failure, Summary};
use tlacheck_checker::options::Simulation;
use tlacheck_checker::run::{self, Run};
use tlacheck_checker::simulation::{self, BehaviorRange, RemoteWorkers, WalkReport};
use tlacheck_eval::Registers;

use crate::net::{Link, Mesh, NetError};
use crate::search::summary_of_follower;

/// How many ranges each worker of another member gets ahead of its reports.
const RANGES_PER_WORKER: usize = 2;

#[derive(Encode, Decode)]
enum Request {
    Walk(Range<u64>),
    /// No behavior is needed any more.
    Stop,
    NoMoreRanges,
}

/// They come in the order of the ranges.
#[derive(Encode, Decode)]
enum Response {
    Report(Box<WalkReport>),
    RangeDone,
    AllDone(Vec<Registers>),
}

pub(crate) fn take_part(mesh: &Mesh, run: &Run<'_>, how: &Simulation) -> Result<Summary, Failure> {
    let Some(first) = mesh.first() else {
        let members: Vec<_> = mesh.peers().map(|link| OtherMember { link, workers: run.workers }).collect();
        let members: Vec<&dyn RemoteWorkers> = members.iter().map(|member| member as _).collect();
        return simulation::simulate_with(run, how, &members);
    };
    let registers = simulation::work_for(run, how, mesh.index * run.workers, |ranges, stop| {
        follow(first, &ranges, stop)
    })?;
    first.send(&Response::AllDone(registers));
    Ok(summary_of_follower())
}

fn follow(first: &Link, ranges: &Sender<BehaviorRange>, stop: &dyn Fn()) -> Result<(), Failure> {
    thread::scope(|scope| {
        let (open, in_order) = crossbeam_channel::unbounded::<Receiver<WalkReport>>();
        run::spawn(scope, move || {
            for reports in in_order {
                reports.into_iter().for_each(|report| first.send(&Response::Report(Box::new(report))));
                first.send(&Response::RangeDone);
            }
        })?;
        loop {
            match first.receive().inspect_err(|_| stop())? {
                Request::Walk(behaviors) => {
                    let (range, reports) = BehaviorRange::new(behaviors);
                    // Only a panic ends these threads, and joining them will show it.
                    let _ = (ranges.send(range), open.send(reports));
                }
                Request::Stop => stop(),
                Request::NoMoreRanges => return Ok(()),
            }
        }
    })
}

struct OtherMember<'a> {
    link: &'a Link,
    workers: usize,
}

impl RemoteWorkers for OtherMember<'_> {
    fn count(&self) -> usize {
        self.workers
    }

    fn work(
        &self,
        ranges: &Receiver<BehaviorRange>,
        stop: &(dyn Fn() + Sync),
    ) -> Result<Vec<Registers>, Failure> {
        thread::scope(|scope| {
            let (open, in_order) = crossbeam_channel::bounded(RANGES_PER_WORKER * self.workers);
            let receiver =
                run::spawn(scope, move || self.pass_on_reports(&in_order).inspect_err(|_| stop()))?;
            for BehaviorRange { behaviors, reports } in ranges {
                if open.send(reports).is_err() {
                    break;
                }
                self.link.send(&Request::Walk(behaviors));
            }
            self.link.send(&Request::NoMoreRanges);
            Ok(run::join(receiver)?)
        })
    }

    fn stop(&self) {
        self.link.send(&Request::Stop);
    }
}

impl OtherMember<'_> {
    fn pass_on_reports(&self, in_order: &Receiver<Sender<WalkReport>>) -> Result<Vec<Registers>, NetError> {
        let mut current = None;
        loop {
            match self.link.receive()? {
                Response::Report(report) => {
                    current = current.or_else(|| in_order.try_recv().ok());
                    // The leader stops listening when it needs no more.
                    if let Some(reports) = &current {
                        let _ = reports.send(*report);
                    }
                }
                Response::RangeDone => drop(current.take().or_else(|| in_order.try_recv().ok())),
                Response::AllDone(registers) => return Ok(registers),
            }
        }
    }
}
