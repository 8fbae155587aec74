//! The code of quantifiers, comprehensions and function constructors for a block.

use std::rc::Rc;

use super::code::{Test, Values};
use super::rounds::{Domain, Rounds};
use super::single::single_values;
use super::slot::SlotColumn;
use super::value::Counts;
use crate::Value;
use crate::ir::{Loop, NodeId, Slot};
use crate::machine::Machine;
use crate::machine::lanes::{Column, Lanes, Scratch};
use crate::value::Outcome;

/// A larger value is made lane by lane, since all lanes' parts are held at once.
const MAX_GATHERED: usize = 1024;

/// The parts of a value for each lane, gathered on the heap's stack.
struct Gathered {
    base: usize,
    starts: [usize; Lanes::COUNT],
    ends: [usize; Lanes::COUNT],
}

impl Gathered {
    #[inline]
    fn new(machine: &mut Machine, rounds: &Rounds) -> Gathered {
        let base = machine.heap.stack.len();
        let (mut starts, mut end) = ([0; Lanes::COUNT], base);
        rounds.admitted.for_each(|lane| {
            starts[lane] = end;
            end += rounds.lengths[lane] as usize;
        });
        machine.heap.stack.resize(end, Value::UNSET);
        Gathered { base, starts, ends: starts }
    }

    #[inline]
    fn push(&mut self, machine: &mut Machine, lanes: Lanes, parts: &Column) {
        lanes.for_each(|lane| {
            machine.heap.stack[self.ends[lane]] = parts.get(lane);
            self.ends[lane] += 1;
        });
    }

    /// Copies the lane's parts to the top of the stack, and returns where they start.
    #[inline]
    fn raise(&self, machine: &mut Machine, lane: usize) -> usize {
        let base = machine.heap.stack.len();
        machine.heap.stack.extend_from_within(self.starts[lane]..self.ends[lane]);
        base
    }
}

struct Binder {
    id: NodeId,
    domain: Domain,
    slot: Rc<SlotColumn>,
}

impl Binder {
    /// The admitted lanes in which the truth of `body` is `wanted` for some element. `note` gets
    /// them in the round of their first such element.
    #[inline]
    fn find(
        &self,
        machine: &mut Machine,
        rounds: &mut Rounds,
        (body, wanted): (&Test, bool),
        note: impl Fn(Lanes),
    ) -> Outcome<Lanes> {
        let mut open = rounds.admitted;
        while let Some(lanes) = rounds.next(machine, open, &self.slot)? {
            let holding = body.passing(machine, lanes)?;
            let found = if wanted { holding } else { lanes - holding };
            note(found);
            open -= found;
        }
        Ok(rounds.admitted - open)
    }

    /// `round` gathers parts for the current elements. `finish` gets a lane's domain, and makes the
    /// value of its parts, which are on the stack above the base that it gets.
    fn gathering(
        self,
        listing: fn(&mut Machine, Value) -> Outcome<Option<Value>>,
        round: impl Fn(&mut Machine, Lanes, &Column, &mut Gathered) -> Outcome<()> + 'static,
        finish: impl Fn(&mut Machine, Value, usize) -> Outcome + 'static,
    ) -> Values {
        Values::new(move |machine, lanes, out| {
            let mut rounds = Rounds::new();
            rounds.start(
                machine,
                lanes,
                &self.domain,
                MAX_GATHERED.min(machine.heap.max_set_size) as u32,
                listing,
            )?;
            let mut gathered = Gathered::new(machine, &rounds);
            while let Some(lanes) = rounds.next(machine, lanes, &self.slot)? {
                round(machine, lanes, &self.slot.column, &mut gathered)?;
            }
            out.try_fill(rounds.admitted, |lane| {
                let base = gathered.raise(machine, lane);
                finish(machine, rounds.sets.get(lane), base)
            })?;
            machine.heap.stack.truncate(gathered.base);
            machine.one_by_one(self.id, lanes - rounds.admitted, out)
        })
    }

    fn counting<const IS_SUM: bool>(self, body: Values) -> Values {
        Values::new(move |machine, lanes, out| {
            let (mut rounds, mut counts, mut open) = (Rounds::new(), Counts::<IS_SUM>::new(), lanes);
            rounds.start(machine, lanes, &self.domain, u32::MAX, Machine::loop_listing)?;
            while let Some(lanes) = rounds.next(machine, open, &self.slot)? {
                open = counts.include(machine, lanes, &body)?;
            }
            counts.write(machine, rounds.admitted, out)?;
            machine.one_by_one(self.id, lanes - rounds.admitted, out)
        })
    }

    fn choosing(self, body: Test) -> Values {
        Values::new(move |machine, lanes, out| {
            let mut rounds = Rounds::new();
            rounds.start(machine, lanes, &self.domain, u32::MAX, Machine::loop_listing)?;
            let take = |found: Lanes| out.copy_lanes(found, &self.slot.column);
            let chosen = self.find(machine, &mut rounds, (&body, true), take)?;
            machine.one_by_one(self.id, lanes - chosen, out)
        })
    }
}

fn values_of(body: Values) -> impl Fn(&mut Machine, Lanes, &Column, &mut Gathered) -> Outcome<()> {
    move |machine, lanes, _, gathered| {
        let scratch = Scratch::new();
        body.get(machine, lanes, &scratch).map(|values| gathered.push(machine, lanes, values))
    }
}

impl Machine {
    pub(super) fn quantifier_test(&mut self, id: NodeId, kind: Loop, slot: Slot) -> Test {
        let (set, body) = (self.program.ir[id].operands[0], self.program.ir[id].operands[1]);
        let binder = Binder { id, domain: self.domain_values(set), slot: self.slot_column(slot) };
        let (body, wanted, single) =
            (self.test(body, None), kind == Loop::Exists, single_values(id).into_test(true));
        Test::new(move |machine, lanes| {
            let mut rounds = Rounds::new();
            rounds.start(machine, lanes, &binder.domain, u32::MAX, Machine::loop_listing)?;
            let found = binder.find(machine, &mut rounds, (&body, wanted), |_| {})?;
            let holding = if wanted { found } else { rounds.admitted - found };
            Ok(holding | single.passing(machine, lanes - rounds.admitted)?)
        })
    }

    pub(super) fn loop_values(&mut self, id: NodeId, kind: Loop, slot: Slot) -> Values {
        let (set, body) = (self.program.ir[id].operands[0], self.program.ir[id].operands[1]);
        let domain = match kind {
            Loop::Filter | Loop::Choose => Domain::Set(self.values(set, Some(id))),
            Loop::Function => Domain::Set(self.normal_values(set, Some(id))),
            _ => self.domain_values(set),
        };
        let binder = Binder { id, domain, slot: self.slot_column(slot) };
        // A filter of a symbolic set, and a function on one, may stay symbolic.
        let unlisted = |_: &mut Machine, _: Value| Ok(None);
        match kind {
            Loop::Forall | Loop::Exists => self.plain_test(id).into_values(),
            Loop::Sum => binder.counting::<true>(self.normal_values(body, None)),
            Loop::Times => binder.counting::<false>(self.normal_values(body, None)),
            Loop::Choose => binder.choosing(self.test(body, None)),
            Loop::Map => {
                let round = values_of(self.normal_values(body, None));
                binder.gathering(Machine::loop_listing, round, |machine, _, base| machine.heap.pop_set(base))
            }
            Loop::Function => {
                let round = values_of(self.normal_values(body, None));
                binder.gathering(unlisted, round, |machine, domain, base| {
                    machine.heap.pop_function(domain, base)
                })
            }
            Loop::Filter => {
                let body = self.test(body, None);
                let round =
                    move |machine: &mut Machine, lanes, elements: &Column, gathered: &mut Gathered| {
                        body.passing(machine, lanes).map(|kept| gathered.push(machine, kept, elements))
                    };
                binder.gathering(unlisted, round, |machine, _, base| machine.heap.pop_sorted_set(base))
            }
        }
    }
}
