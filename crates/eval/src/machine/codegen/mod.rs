//! From the program's nodes to closures. Each machine makes its own, when they are first needed.

mod action;
mod argument;
mod choice;
mod credit;
mod except;
mod loops;
mod memo;
mod next;
mod operators;
mod point;
mod predicates;
mod probed;
mod random;
mod replay;
mod sieve;
mod step;
mod value;

use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(super) use self::action::PRUNING_FUEL;
use self::action::Repeatable;
pub(super) use self::argument::Argument;
use self::credit::Credit;
pub(super) use self::next::Actions;
use self::point::Points;
use self::predicates::Predicates;
use self::step::Step;
use super::Machine;
use super::cache::{Cache, Room};
use super::stack::{Deep, SHALLOW};
use crate::ir::{Class, NodeId, RoutineId, Slot};
use crate::plan::{Conjunct, Signature};
use crate::value::{Outcome, Tag};
use crate::{Check, Value};

type Run = Rc<dyn Fn(&mut Machine) -> Outcome>;

/// An expression that is ready to run. The simplest ones need no call.
#[derive(Clone)]
pub(crate) enum Code {
    Slot(Slot),
    Constant(Value),
    Run(Run),
    /// It runs once for each current state, and the cell keeps the epoch and the value.
    Once(Kept, Run),
}

pub(super) type Conjuncts = Rc<[(Conjunct, Code)]>;

type Kept = Rc<Cell<(u64, Value)>>;

/// The closures and their caches. They hold handles, so they are dropped with the heap.
pub(super) struct Generated {
    plain: FxHashMap<NodeId, Code>,
    cached: FxHashMap<NodeId, Code>,
    action_routines: FxHashMap<RoutineId, Rc<Repeatable>>,
    /// The caches that expressions with the same signature share.
    shared: FxHashMap<Signature, Rc<dyn Any>>,
    kept: FxHashMap<Class, Kept>,
    points: Points,
    /// Of the arguments of routines.
    credits: FxHashMap<NodeId, Rc<Credit>>,
    actions: Option<Rc<Actions>>,
    init: Option<Step>,
    predicates: [Option<Rc<Predicates>>; Check::COUNT],
    pub(super) checks: [Option<Conjuncts>; Check::COUNT],
    /// Whether values are in symbolic sets.
    pub(super) membership: Rc<Cache<2>>,
    /// What the results of caches point into: the steps of actions, and the masks of sieves.
    pub(super) recorded: Vec<Value>,
    /// The outputs of the steps that are being recorded, innermost action last.
    pub(super) recording: Vec<Value>,
    verdicts: Vec<(u64, u64)>,
    pub(super) room: Room,
}

impl Generated {
    /// The caches' tables may take `room` bytes.
    pub(super) fn new(room: usize) -> Generated {
        let room = Room::new(room);
        Generated {
            plain: FxHashMap::default(),
            cached: FxHashMap::default(),
            action_routines: FxHashMap::default(),
            shared: FxHashMap::default(),
            kept: FxHashMap::default(),
            points: Points::default(),
            credits: FxHashMap::default(),
            actions: None,
            init: None,
            predicates: Default::default(),
            checks: Default::default(),
            membership: Cache::new(&room, 0),
            recorded: Vec::new(),
            recording: Vec::new(),
            verdicts: Vec::new(),
            room,
        }
    }

    /// The bytes of what the caches point into.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.recorded[..]) + size_of_val(&self.verdicts[..])
    }
}

impl Code {
    fn new(run: impl Fn(&mut Machine) -> Outcome + 'static) -> Code {
        Code::Run(Rc::new(run))
    }

    /// The value, which may be symbolic though it could be listed.
    #[inline(always)]
    pub(crate) fn run(&self, machine: &mut Machine) -> Outcome {
        match self {
            Code::Run(run) => run(machine),
            Code::Slot(slot) => Ok(machine.slot(*slot)),
            Code::Constant(value) => Ok(*value),
            Code::Once(kept, run) => match kept.get() {
                (epoch, value) if epoch == machine.epoch => Ok(value),
                _ => run(machine).inspect(|&value| kept.set((machine.epoch, value))),
            },
        }
    }

    /// The value in normal form.
    #[inline(always)]
    pub(crate) fn normal(&self, machine: &mut Machine) -> Outcome {
        let value = self.run(machine)?;
        machine.normal(value)
    }

    /// The truth of `node`, which this is the code of.
    #[inline(always)]
    pub(crate) fn test(&self, machine: &mut Machine, node: NodeId) -> Outcome<bool> {
        let value = self.run(machine)?;
        if value.is(Tag::Boolean) { Ok(value == Value::TRUE) } else { Err(machine.not_boolean(node, value)) }
    }
}

impl Machine {
    /// The code of a node, without a cache of its own.
    pub(super) fn plain_code(&mut self, node: NodeId) -> Code {
        if let Some(known) = self.generated.plain.get(&node) {
            return known.clone();
        }
        let mut code = super::call::with_stack(|| self.generate(node));
        if self.program.has_probes() {
            code = self.probed_code(node, code);
        }
        if self.program.ir[node].height > SHALLOW {
            let deep = Deep::new(code);
            code = Code::new(move |machine| deep.enter(|code| code.run(machine)));
        }
        if matches!(code, Code::Run(_)) {
            self.generated.plain.insert(node, code.clone());
        }
        code
    }

    #[cold]
    fn not_boolean(&mut self, node: NodeId, value: Value) -> crate::value::Fault {
        self.blame(node.into(), self.heap.expected("TRUE or FALSE", value))
    }
}
