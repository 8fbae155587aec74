//! Serving the other workers. A worker does that between its batches, and whenever it waits.

use std::collections::{BTreeMap, VecDeque};

use tlacheck_checker::event::Cutoff;
use tlacheck_checker::run::Run;
use tlacheck_checker::store::NO_PARENT;
use tlacheck_eval::Registers;

use super::deal::Deal;
use super::in_order::InOrder;
use super::ledger::Ledger;
use super::message::{Answer, LEADER, Message, Occasion, Order, Stop, Stretch};
use super::share::Share;
use crate::net::Post;

pub(super) struct Desk<'r> {
    run: &'r Run<'r>,
    post: &'r mut Post<Message>,
    pub(super) share: Share,
    /// Only the leader has one.
    pub(super) ledger: Option<Ledger>,
    /// Each with its sender and its job.
    queries: InOrder<(usize, u64, Vec<u8>)>,
    /// Queries from this job on wait for the order of their stretch. As nobody can find a new state
    /// without our answer, no states arrive before we know their deal.
    end_job: u64,
    target: Option<Deal>,
    /// Each with its sender.
    pub(super) answers: Vec<(usize, Answer)>,
    orders: VecDeque<Order>,
    roll: BTreeMap<(Occasion, usize), Registers>,
    /// The fingerprints and parents that have been asked for, by id.
    links: BTreeMap<u64, (u64, u64)>,
    has_cancelled: bool,
}

impl<'r> Desk<'r> {
    pub(super) fn new(
        run: &'r Run<'r>,
        post: &'r mut Post<Message>,
        share: Share,
        ledger: Option<Ledger>,
    ) -> Desk<'r> {
        Desk {
            run,
            post,
            share,
            ledger,
            queries: InOrder::new(),
            end_job: 0,
            target: None,
            answers: Vec::new(),
            orders: VecDeque::new(),
            roll: BTreeMap::new(),
            links: BTreeMap::new(),
            has_cancelled: false,
        }
    }

    pub(super) fn index(&self) -> usize {
        self.post.index()
    }

    pub(super) fn workers(&self) -> usize {
        self.post.workers()
    }

    pub(super) fn ledger(&mut self) -> &mut Ledger {
        self.ledger.as_mut().expect("only the leader asks for the ledger")
    }

    pub(super) fn send(&mut self, to: usize, message: Message) {
        self.post.send(to, message);
    }

    /// Sends a message to every other worker at once.
    pub(super) fn announce(&mut self, message: impl Fn() -> Message) -> Result<(), Stop> {
        Ok(self.post.announce(message)?)
    }

    pub(super) fn begin(&mut self, stretch: &Stretch) {
        self.share.expect(&stretch.target);
        (self.end_job, self.target) = (stretch.end_job(), Some(stretch.target.clone()));
    }

    /// Answers the rest of the stretch's queries, and gives up its timestamp.
    pub(super) fn finish(&mut self) -> Result<(), Stop> {
        self.serve_until(|desk| desk.queries.jobs() == desk.end_job)?;
        Ok(self.post.advance()?)
    }

    /// Waits until every worker has finished the stretch, and all of it has arrived.
    pub(super) fn await_all(&mut self) -> Result<(), Stop> {
        self.serve_until(|desk| desk.post.is_level_with_all())
    }

    pub(super) fn next_order(&mut self) -> Result<Order, Stop> {
        self.serve_until(|desk| !desk.orders.is_empty())?;
        Ok(self.orders.pop_front().expect("it has waited for one"))
    }

    /// Waits until all others have replied on this occasion, and returns their registers.
    pub(super) fn call_roll(&mut self, occasion: Occasion) -> Result<Vec<Registers>, Stop> {
        self.serve_until(|desk| {
            desk.roll.keys().filter(|key| key.0 == occasion).count() + 1 == desk.workers()
        })?;
        Ok(self.roll.extract_if(.., |key, _| key.0 == occasion).map(|entry| entry.1).collect())
    }

    /// The fingerprints of the states from an initial one to the one with this id.
    pub(super) fn path(&mut self, mut id: u64) -> Result<Vec<u64>, Stop> {
        let mut path = VecDeque::new();
        while id != NO_PARENT {
            (0..self.workers()).for_each(|worker| self.send(worker, Message::Trace(id)));
            self.serve_until(|desk| desk.links.contains_key(&id))?;
            let (fingerprint, parent) = self.links.remove(&id).expect("it has waited for it");
            path.push_front(fingerprint);
            id = parent;
        }
        Ok(path.into())
    }

    pub(super) fn serve_until(&mut self, is_done: impl Fn(&Desk<'r>) -> bool) -> Result<(), Stop> {
        self.serve(false)?;
        while !is_done(self) {
            self.serve(true)?;
        }
        Ok(())
    }

    /// Deals with all that has arrived, and sends all that is to be sent.
    pub(super) fn serve(&mut self, may_sleep: bool) -> Result<(), Stop> {
        if self.run.is_cancelled() && !std::mem::replace(&mut self.has_cancelled, true) {
            self.send(LEADER, Message::Cancel);
        }
        self.post.fetch(may_sleep)?;
        loop {
            if let Some((from, message)) = self.post.receive() {
                self.handle(from, message)?;
            } else if self.queries.jobs() < self.end_job
                && let Some((from, job, query)) = self.queries.pop()
            {
                let answer = self.share.answer(job, &query)?;
                self.send(from, Message::Answer(answer));
            } else {
                return Ok(self.post.flush()?);
            }
        }
    }

    fn handle(&mut self, from: usize, message: Message) -> Result<(), Stop> {
        match (message, &mut self.ledger, &self.target) {
            (Message::Query(label, query), ..) => self.queries.push(label, (from, label.job, query)),
            (Message::Answer(answer), ..) => self.answers.push((from, answer)),
            (Message::States(id, segment), _, Some(target)) => self.share.enqueue(target, id, segment.0)?,
            (Message::Trace(id), ..) => {
                if let Some(link) = self.share.link(id)? {
                    self.send(from, Message::Link(id, link));
                }
            }
            (Message::Link(id, link), ..) => drop(self.links.insert(id, link)),
            (Message::Present(occasion, registers), ..) => {
                drop(self.roll.insert((occasion, from), registers.0))
            }
            (Message::Report(label, report), Some(ledger), _) => ledger.enter(self.run, label, report)?,
            (Message::Cancel, Some(ledger), _) => {
                ledger.is_cancelled = true;
                // There may be no end to the initial states, and so no moment for a checkpoint.
                if ledger.position.level == 0 && !std::mem::replace(&mut ledger.is_closed, true) {
                    return Err(Stop::Cut(Cutoff::Cancelled));
                }
            }
            (Message::Order(order), None, _) => self.orders.push_back(order),
            (Message::Recall, None, _) => {
                self.orders.retain(|order| !matches!(order, Order::Work(_)));
                return Err(Stop::Recalled);
            }
            _ => return Err(Stop::internal("a message has come out of turn")),
        }
        Ok(())
    }
}
