//! Faster ways to find out whether nested quantifiers have a witness.
//!
//! A witness of `\E x, y : A /\ B` or of `\A x, y : A => B` is a choice of values that passes some
//! tests in order. The *shortcut* makes the same tests, but starts the loop over a variable only when
//! a test needs it. So it evaluates each test for all values that the written form does, and for each
//! of them fewer times. If it finds no witness and meets no fault, neither would the written form.

use super::Compiler;
use super::site::Site;
use crate::ir::{ActId, ActKind, Binary, Loop, NodeId, NodeOrAct, Op, Shortcut, Slot, SlotKind};
use crate::value::{Tag, Value};

/// A search with more steps stays as it is written.
const MAX_STEPS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum SearchStep {
    /// A loop over this domain.
    Bind(Slot, NodeId),
    /// The domain of a loop must have an element.
    NotEmpty(NodeId),
    /// A witness gives the predicate this truth.
    Test(NodeId, bool),
}

#[derive(Default)]
struct Search {
    steps: Vec<SearchStep>,
    /// Those that the steps bind.
    lazy_slots: Vec<Slot>,
}

/// The steps in their new order.
#[derive(Default)]
struct Schedule {
    steps: Vec<SearchStep>,
    /// The loops that have not been started, in their written order.
    waiting: Vec<(Slot, NodeId)>,
    /// Tests that cannot fail, and so need not come before the others.
    postponed: Vec<(NodeId, bool)>,
    /// How many of the steps it takes to get all that is gained.
    useful: usize,
}

impl Compiler<'_> {
    /// Gives a quantifier a shortcut, if one would be faster.
    pub(super) fn add_shortcut(&mut self, site: Site, quantifier: NodeId) {
        let Op::Loop(kind @ (Loop::Exists | Loop::Forall), _) = self.ir()[quantifier].op else { return };
        let mut search = Search::default();
        self.add_tests(&mut search, quantifier, kind == Loop::Exists, true);
        let Some(schedule) = self.schedule(site, &search) else { return };
        let slots = |steps: &[SearchStep]| -> Vec<Slot> {
            steps
                .iter()
                .filter_map(|step| if let SearchStep::Bind(slot, _) = *step { Some(slot) } else { None })
                .collect()
        };
        let keeps_order = slots(&search.steps) == slots(&schedule.steps);
        let finds_witness = self.search_node(site, &schedule.steps, &search.lazy_slots);
        self.ir_mut().shortcuts.insert(quantifier.into(), Shortcut { finds_witness, keeps_order });
    }

    /// Gives an action's `\E` a shortcut over the guards that it starts with, if one would be faster.
    pub(super) fn add_action_shortcut(&mut self, site: Site, act: ActId) {
        if let Some(guard) = self.ir()[act].guard {
            return self.add_shortcut(site, guard.holds);
        }
        let mut search = Search::default();
        self.add_guards(&mut search, act);
        let Some(schedule) = self.schedule(site, &search) else { return };
        let finds_witness = self.search_node(site, &schedule.steps[..schedule.useful], &search.lazy_slots);
        self.ir_mut()
            .shortcuts
            .insert(NodeOrAct::Action(act), Shortcut { finds_witness, keeps_order: false });
    }

    /// Adds what it takes for `node` to have the truth `wanted`. A loop joins only if nothing follows it.
    fn add_tests(&self, search: &mut Search, node: NodeId, wanted: bool, is_last: bool) {
        let ir = self.ir();
        let operands = &ir[node].operands[..];
        match (&ir[node].op, wanted) {
            _ if search.steps.len() > MAX_STEPS || ir[node].height > MAX_STEPS as u32 => {
                search.steps.push(SearchStep::Test(node, wanted))
            }
            (Op::Not, _) => self.add_tests(search, operands[0], !wanted, is_last),
            (Op::And, true) | (Op::Or, false) => {
                for (place, &operand) in operands.iter().enumerate() {
                    self.add_tests(search, operand, wanted, is_last && place + 1 == operands.len());
                }
            }
            (Op::If, false) if ir.constant(operands[2]) == Some(Value::TRUE) => {
                self.add_tests(search, operands[0], true, false);
                self.add_tests(search, operands[1], false, is_last);
            }
            (Op::Let(slots), _) => {
                search.lazy_slots.extend(slots);
                self.add_tests(search, operands[0], wanted, is_last);
            }
            (&Op::Loop(Loop::Exists, slot), true) | (&Op::Loop(Loop::Forall, slot), false) if is_last => {
                search.steps.push(SearchStep::Bind(slot, operands[0]));
                self.add_tests(search, operands[1], wanted, true);
            }
            _ => search.steps.push(SearchStep::Test(node, wanted)),
        }
    }

    /// Adds the loops and guards that an action starts with, and says whether that is all of it.
    fn add_guards(&self, search: &mut Search, act: ActId) -> bool {
        let act = &self.ir()[act];
        match (&act.kind, act.guard) {
            _ if search.steps.len() > MAX_STEPS || search.lazy_slots.len() > MAX_STEPS => false,
            // To count the ways of a guard evaluates more of it.
            (_, Some(guard)) if guard.ways.is_none() => {
                self.add_tests(search, guard.holds, true, false);
                true
            }
            (ActKind::All(parts), _) => {
                parts.iter().all(|&part| crate::machine::with_stack(|| self.add_guards(search, part)))
            }
            (ActKind::Let(slots, body), _) => {
                search.lazy_slots.extend(slots);
                self.add_guards(search, *body)
            }
            (&ActKind::Exists(slot, domain, body), _)
                if search.steps.iter().all(|it| matches!(it, SearchStep::Bind(..))) =>
            {
                search.steps.push(SearchStep::Bind(slot, domain));
                self.add_guards(search, body);
                false
            }
            _ => false,
        }
    }

    /// A better order for the steps, if there is one.
    fn schedule(&mut self, site: Site, search: &Search) -> Option<Schedule> {
        let ir = self.ir();
        let node_of = |step: &SearchStep| match *step {
            SearchStep::Bind(_, node) | SearchStep::NotEmpty(node) | SearchStep::Test(node, _) => node,
        };
        // An argument of a routine may be delayed, and have an effect.
        let is_plain =
            |kind: &SlotKind| matches!(kind, SlotKind::Current | SlotKind::Assignable(_) | SlotKind::Bound);
        let may_move =
            search.steps.iter().all(|step| !ir.reads(&ir[node_of(step)].inputs, |kind| !is_plain(kind)));
        (may_move && self.rewrites() && self.postponed_depth == 0 && search.steps.len() <= MAX_STEPS)
            .then_some(())?;
        let mut schedule = Schedule::default();
        for &step in &search.steps {
            match step {
                SearchStep::Test(test, wanted) if self.compares_numbers(test, search) => {
                    schedule.postponed.push((test, wanted));
                }
                SearchStep::Bind(slot, domain) => {
                    self.place(site, &mut schedule, SearchStep::NotEmpty(domain), domain);
                    schedule.waiting.push((slot, domain));
                }
                _ => self.place(site, &mut schedule, step, node_of(&step)),
            }
        }
        self.place_postponed(&mut schedule);
        while let Some(&(slot, _)) = schedule.waiting.first() {
            self.start_loop(&mut schedule, slot);
        }
        (schedule.useful > 0).then_some(schedule)
    }

    /// Adds a step that evaluates `node`, after the loops that it needs.
    fn place(&mut self, site: Site, schedule: &mut Schedule, step: SearchStep, node: NodeId) {
        if self.awaited_by(schedule, node).is_some() {
            self.place_postponed(schedule);
        }
        self.start_loops_for(schedule, node);
        let is_narrowed = self.narrow_last_loop(site, schedule, step);
        if !is_narrowed {
            schedule.steps.push(step);
        }
        if is_narrowed || (matches!(step, SearchStep::Test(..)) && !schedule.waiting.is_empty()) {
            schedule.useful = schedule.steps.len();
        }
    }

    fn place_postponed(&self, schedule: &mut Schedule) {
        for (test, wanted) in std::mem::take(&mut schedule.postponed) {
            self.start_loops_for(schedule, test);
            schedule.steps.push(SearchStep::Test(test, wanted));
        }
    }

    /// The first loop that has not been started and whose variable `node` reads.
    fn awaited_by(&self, schedule: &Schedule, node: NodeId) -> Option<Slot> {
        let ir = self.ir();
        schedule.waiting.iter().map(|it| it.0).find(|&slot| ir.reads_slot(&ir[node].inputs, slot))
    }

    fn start_loops_for(&self, schedule: &mut Schedule, node: NodeId) {
        while let Some(slot) = self.awaited_by(schedule, node) {
            self.start_loop(schedule, slot);
        }
    }

    /// Its domain has been tested, so the loops that the domain needs have been started.
    fn start_loop(&self, schedule: &mut Schedule, slot: Slot) {
        for (slot, domain) in schedule.waiting.extract_if(.., |it| it.0 == slot) {
            schedule.steps.pop_if(|last| *last == SearchStep::NotEmpty(domain));
            schedule.steps.push(SearchStep::Bind(slot, domain));
        }
    }

    /// Takes `\E x \in a..b : x = e` as a loop over `e` alone, if `step` is such an equation.
    fn narrow_last_loop(&mut self, site: Site, schedule: &mut Schedule, step: SearchStep) -> bool {
        let ir = self.ir();
        let (Some(SearchStep::Bind(slot, domain)), SearchStep::Test(test, true)) =
            (schedule.steps.last_mut(), step)
        else {
            return false;
        };
        let (Op::Binary(Binary::Interval), Op::Binary(Binary::Equal)) = (&ir[*domain].op, &ir[test].op)
        else {
            return false;
        };
        let is_variable = |side: NodeId| matches!(ir[side].op, Op::Read(read) if read == *slot);
        let other = match ir[test].operands[..] {
            [left, other] if is_variable(left) => other,
            [other, right] if is_variable(right) => other,
            _ => return false,
        };
        if ir.reads_slot(&ir[other].inputs, *slot) {
            return false;
        }
        let operands = [ir[*domain].operands[0], ir[*domain].operands[1], other];
        *domain = self.primitive(site, "number between", &operands);
        true
    }

    /// Whether it only compares variables that range over intervals, and so cannot fail.
    fn compares_numbers(&self, test: NodeId, search: &Search) -> bool {
        use Binary::*;
        let ir = self.ir();
        let is_number = |&side: &NodeId| {
            search.steps.iter().any(|step| match (*step, &ir[side].op) {
                (SearchStep::Bind(slot, domain), &Op::Read(read)) => {
                    slot == read && matches!(ir[domain].op, Op::Binary(Interval))
                }
                _ => false,
            })
        };
        matches!(ir[test].op, Op::Binary(Equal | NotEqual | Less | AtMost | Greater | AtLeast))
            && ir[test].operands.iter().all(is_number)
    }

    /// Whether some choice of values passes the steps.
    fn search_node(&mut self, site: Site, steps: &[SearchStep], lazy_slots: &[Slot]) -> NodeId {
        let mut conjuncts = Vec::new();
        for (place, &step) in steps.iter().enumerate() {
            conjuncts.push(match step {
                SearchStep::Test(test, true) => test,
                SearchStep::Test(test, false) => self.node(site, Op::Not, &[test]),
                SearchStep::NotEmpty(domain) => self.has_element(site, domain),
                SearchStep::Bind(slot, domain) => {
                    let body = self.search_node(site, &steps[place + 1..], lazy_slots);
                    conjuncts.push(self.node(site, Op::Loop(Loop::Exists, slot), &[domain, body]));
                    break;
                }
            });
        }
        let all = self.all_of(site, conjuncts);
        self.with_lazy_slots(lazy_slots.to_vec(), all)
    }

    fn has_element(&mut self, site: Site, domain: NodeId) -> NodeId {
        let (ir, heap) = (self.ir(), self.evaluator.heap());
        match (&ir[domain].op, &ir[domain].operands[..]) {
            (Op::Binary(Binary::Interval), &[low, high]) => self.binary(site, Binary::AtMost, low, high),
            (&Op::Constant(set), _) if set.is(Tag::Set) => {
                self.constant(site, Value::boolean(heap.len(set) > 0))
            }
            _ => self.primitive(site, "has element", &[domain]),
        }
    }
}
