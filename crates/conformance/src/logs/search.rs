//! The search for a behavior that agrees with a log.
//!
//! It keeps every state that agrees with the entries so far, and takes them all to the next entry. So
//! it needs neither earlier entries nor earlier states, and its memory does not grow.
//!
//! Where a log leaves so much open that those states become too many, it goes on with a few of them and
//! puts the rest in a [`Backlog`]. It comes back to those when the few lead nowhere. So a log is rejected
//! only after every state has been tried.

mod steps;

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tlacheck_checker::event::Failure;
use tlacheck_checker::run::Run;
use tlacheck_eval::{EvalError, Machine, NamedSteps, Segment};

use super::Log;
use super::backlog::Backlog;
use super::candidates::{ActionSet, Candidates};
use super::entries::{Entries, RawEntry};
use super::entry::{Entry, EntryKind};
use super::fault::LogFault;
use super::rejection;
use super::report::{Doubt, LogReport, LogVerdict, Violation};
use super::vocabulary::Vocabulary;

/// The most states that are expanded, or made, before the rest are put off.
const MAX_STATES: usize = 1 << 15;

/// Each entry adds this many states to what the search may expand without putting any off.
const CREDIT_PER_ENTRY: usize = 128;

/// How many states the search goes on with while others are put off.
const FEW_STATES: usize = 4;

/// How many of the states that cannot take an entry are kept for the report.
const MAX_STUCK_STATES: usize = 256;

/// How the search ends early.
type Ended<T = ()> = Result<T, LogVerdict>;

/// The states that come before the entry at one position.
struct Layer {
    position: u64,
    candidates: Candidates,
    keys: FxHashSet<u64>,
}

impl Layer {
    fn new(run: &Run<'_>) -> Layer {
        Layer { position: 0, candidates: Candidates::new(&run.program), keys: FxHashSet::default() }
    }

    fn reset(&mut self, position: u64) {
        self.position = position;
        self.candidates.clear();
        // To clear a table takes as long as it is large.
        let recent = self.keys.len();
        self.keys.clear();
        self.keys.shrink_to(2 * recent + CREDIT_PER_ENTRY);
    }
}

struct Search<'a> {
    run: &'a Run<'a>,
    names: &'a Vocabulary<'a>,
    entries: Entries<'a>,
    /// The one at the position of `current`, in both forms.
    raw: Option<RawEntry>,
    entry: Entry,
    current: Layer,
    next: Layer,
    backlog: Option<Backlog>,
    /// `current` has come from the backlog.
    is_resumed: bool,
    credit: usize,
    steps: NamedSteps,
    /// How many entries some behavior explains.
    matched: u64,
    /// The actions of the behavior that explains the most entries, and of those before it in the log.
    taken: ActionSet,
    earlier_taken: ActionSet,
    /// The states that could not take the newest entry.
    stuck: Vec<Segment>,
    /// A behavior was given up for its many silent steps.
    has_skipped_silent_steps: bool,
    first_violation: Option<Rc<Violation>>,
    /// That of a behavior which was given up instead of being put off.
    abandoned_violation: Option<Rc<Violation>>,
}

/// Also returns the actions that the log has taken, as far as it agrees.
pub(super) fn check(
    run: &Run<'_>,
    names: &Vocabulary<'_>,
    machine: &mut Machine,
    log: Log<'_>,
) -> (LogReport, ActionSet) {
    let none = || ActionSet::empty(&run.program);
    let entries = match Entries::open(run, log.open) {
        Ok(entries) => entries,
        Err(verdict) => return (LogReport { log: log.name, matched: 0, line: 0, verdict }, none()),
    };
    let mut search = Search {
        run,
        names,
        entries,
        raw: None,
        entry: Entry::default(),
        current: Layer::new(run),
        next: Layer::new(run),
        backlog: None,
        is_resumed: false,
        credit: MAX_STATES,
        steps: NamedSteps::default(),
        matched: 0,
        taken: none(),
        earlier_taken: none(),
        stuck: Vec::new(),
        has_skipped_silent_steps: false,
        first_violation: None,
        abandoned_violation: None,
    };
    let verdict = search.follow(machine, &log.name).unwrap_or_else(|verdict| verdict);
    run.flush(machine);
    search.taken.add_all(&search.earlier_taken);
    (
        LogReport { log: log.name, matched: search.matched, line: search.entries.last_line(), verdict },
        search.taken,
    )
}

impl Search<'_> {
    fn follow(&mut self, machine: &mut Machine, log: &str) -> Ended<LogVerdict> {
        let mut has_begun = false;
        while self.load_entry(machine)? {
            let position = self.current.position;
            match (self.entry.kind, std::mem::replace(&mut has_begun, true)) {
                (EntryKind::Initial, _) => self.begin(machine, position + 1)?,
                // The log says nothing of its initial state.
                (_, false) => self.begin(machine, position)?,
                (_, true) => self.advance(machine)?,
            }
            if !self.next.candidates.is_empty() {
                self.go_forward()?;
            } else if !self.go_back(machine)? {
                return self.rejected(machine, log);
            }
        }
        if self.matched == 0 {
            return Err(LogFault::Empty.into());
        }
        Ok(LogVerdict::Conforms(self.first_violation.as_deref().cloned().map(Box::new)))
    }

    /// Loads the entry that the current states come before, unless the log ends there.
    fn load_entry(&mut self, machine: &mut Machine) -> Ended<bool> {
        let raw = loop {
            self.attend(machine)?;
            if self.current.position < self.entries.count {
                break self.earlier_entry(machine)?;
            }
            match self.entries.next(machine)? {
                Some(Some(raw)) => break self.newest_entry(machine, raw)?,
                Some(None) => {}
                None => return Ok(false),
            }
        };
        self.entry.fill(machine, self.names, *self.raw.insert(raw))?;
        Ok(true)
    }

    fn newest_entry(&mut self, machine: &mut Machine, raw: RawEntry) -> Ended<RawEntry> {
        self.stuck.clear();
        self.backlog.take_if(|backlog| !backlog.has_states());
        self.backlog.iter_mut().try_for_each(|backlog| backlog.keep(machine, raw))?;
        Ok(raw)
    }

    fn earlier_entry(&mut self, machine: &mut Machine) -> Ended<RawEntry> {
        let Some(backlog) = &mut self.backlog else {
            // Only the first entry is loaded twice without one: before and after the initial states.
            return self
                .raw
                .ok_or_else(|| LogVerdict::Failed(Failure::internal("an entry of the log is lost")));
        };
        let ((line, form, segment), mut values) = (backlog.entry(self.current.position)?, Vec::new());
        machine.decode(&segment, &mut values).map_err(out_of_room)?;
        Ok(RawEntry { line, form, value: values[0] })
    }

    /// Ends the search if the run must end, and frees the machine's values if they are too many.
    #[inline]
    fn attend(&mut self, machine: &mut Machine) -> Ended {
        self.check_cutoff()?;
        self.run.flush(machine);
        if machine.is_full() { self.trim(machine).map_err(out_of_room) } else { Ok(()) }
    }

    fn check_cutoff(&self) -> Ended {
        self.run.cutoff().map_or(Ok(()), |cutoff| Err(LogVerdict::Undecided(Doubt::Cut(cutoff), None)))
    }

    #[cold]
    fn trim(&mut self, machine: &mut Machine) -> Result<(), EvalError> {
        let mut raw = Vec::from_iter(self.raw.map(|raw| raw.value));
        let mut lists = [&mut self.current.candidates.cells, &mut self.entries.waiting, &mut raw];
        let segments = Vec::from_iter(lists.iter().map(|list| machine.encode(1, list)));
        machine.trim();
        for (list, segment) in lists.iter_mut().zip(segments) {
            list.clear();
            machine.decode(&segment, list)?;
        }
        self.raw = self.raw.map(|old| RawEntry { value: raw[0], ..old });
        self.entry = Entry::default();
        Ok(())
    }

    /// Takes current states over the entry, and over silent steps. Those that are too many are put off.
    fn advance(&mut self, machine: &mut Machine) -> Ended {
        self.next.reset(self.current.position + 1);
        let given = self.current.candidates.len();
        let limit = match self.backlog {
            None => self.credit,
            // To take only a few each time would write the rest again and again.
            Some(_) if self.is_resumed => FEW_STATES.max(given / 4),
            Some(_) => FEW_STATES,
        };
        let mut done = 0;
        while done < self.current.candidates.len()
            && (done < limit || self.next.candidates.is_empty())
            && self.next.candidates.len().max(self.current.candidates.len() - given) < MAX_STATES
        {
            self.expand(machine, done)?;
            done += 1;
        }
        self.credit = (self.credit.saturating_sub(done) + CREDIT_PER_ENTRY).min(MAX_STATES);
        if self.next.candidates.is_empty() && self.current.position + 1 == self.entries.count {
            let kept: usize = self.stuck.iter().map(|segment| segment.states as usize).sum();
            let count = done.min(MAX_STUCK_STATES.saturating_sub(kept));
            self.stuck.extend((count > 0).then(|| self.current.candidates.encode(machine, 0..count)));
        }
        self.defer(machine, |search| &search.current, done)
    }

    /// Puts off the states of a layer from `first` on.
    fn defer(&mut self, machine: &mut Machine, layer: fn(&Self) -> &Layer, first: usize) -> Ended {
        let count = layer(self).candidates.len();
        if first == count {
            return Ok(());
        }
        let mut backlog = match self.backlog.take() {
            Some(backlog) => backlog,
            None => self.new_backlog(machine)?,
        };
        let Layer { position, candidates, .. } = layer(self);
        for start in (first..count).step_by(MAX_STATES).rev() {
            backlog.defer(*position, candidates.encode(machine, start..count.min(start + MAX_STATES)))?;
        }
        let violation = candidates.pasts[first..].iter().find_map(|past| past.violation.clone());
        self.abandoned_violation = self.abandoned_violation.take().or(violation);
        self.backlog = Some(backlog);
        Ok(())
    }

    fn new_backlog(&self, machine: &mut Machine) -> Ended<Backlog> {
        tracing::debug!(line = self.entry.line, "putting off states");
        let mut backlog = Backlog::new(self.run, self.current.position)?;
        self.raw.iter().try_for_each(|&raw| backlog.keep(machine, raw))?;
        for &key in self.current.keys.iter().chain(&self.next.keys) {
            backlog.visit(key)?;
        }
        Ok(backlog)
    }

    /// There is at least one next state.
    fn go_forward(&mut self) -> Ended {
        std::mem::swap(&mut self.current, &mut self.next);
        self.is_resumed = false;
        let pasts = &self.current.candidates.pasts;
        let past = pasts.iter().find(|past| past.violation.is_none()).unwrap_or(&pasts[0]);
        if self.current.position > self.matched {
            self.matched = self.current.position;
            self.taken.clone_from(&past.taken);
        }
        past.violation
            .as_deref()
            .map_or(Ok(()), |violation| Err(LogVerdict::Violated(Box::new(violation.clone()))))
    }

    /// Goes on with the states that were put off last, if there are any.
    fn go_back(&mut self, machine: &mut Machine) -> Ended<bool> {
        let Some((position, segment)) = self.backlog.as_mut().map(Backlog::resume).transpose()?.flatten()
        else {
            return Ok(false);
        };
        self.current.reset(position);
        self.current.candidates.decode(machine, segment).map_err(out_of_room)?;
        self.is_resumed = true;
        Ok(true)
    }

    /// The verdict when no state is left.
    fn rejected(&mut self, machine: &mut Machine, log: &str) -> Ended<LogVerdict> {
        if let Some(violation) = self.abandoned_violation.as_deref() {
            return Ok(LogVerdict::Violated(Box::new(violation.clone())));
        }
        self.current.reset(self.entries.count - 1);
        self.load_entry(machine)?;
        let mut stuck = Candidates::new(&self.run.program);
        self.stuck.drain(..).try_for_each(|segment| stuck.decode(machine, segment)).map_err(out_of_room)?;
        let mut rejection = rejection::explain(self.run, self.names, machine, &self.entry, &stuck);
        (rejection.log, rejection.entry) = (log.to_owned(), self.entries.last_text());
        (rejection.line, rejection.matched) = (Some(self.entry.line), self.matched);
        let (program, rejection) = (&self.run.program, Box::new(rejection));
        Ok(if self.has_skipped_silent_steps {
            LogVerdict::Undecided(Doubt::SilentSteps(self.names.rules.max_silent), Some(rejection))
        } else if program.has_random_steps() || program.steps_depend_on_past() {
            LogVerdict::Undecided(Doubt::UnrepeatableSteps, Some(rejection))
        } else {
            LogVerdict::Rejected(rejection)
        })
    }
}

/// Values that were in a machine before fail to go in again only if there is no memory.
fn out_of_room(error: EvalError) -> LogVerdict {
    LogVerdict::Failed(Failure::System(error.message))
}
