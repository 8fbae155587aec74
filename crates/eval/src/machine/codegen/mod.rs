//! From the program's nodes to closures. Each machine makes its own, when they are first needed.

mod action;
mod argument;
mod choice;
mod deferred;
mod except;
mod guard_index;
mod loops;
mod memo;
mod named;
mod next;
mod operators;
mod predicates;
mod probed;
mod random;
mod replay;
mod selection;
mod value;

use std::any::Any;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(super) use self::action::PRUNING_FUEL;
use self::action::ReentrantAction;
pub(super) use self::named::NamedActionCode;
pub(super) use self::next::{NextStateCode, compiled_actions, count_skipped_actions};
use self::predicates::PredicateListCode;
pub(super) use self::predicates::compiled_predicates;
use super::Machine;
use super::action_code::ActionCode;
use super::allowance::FuelAllowance;
use super::cache::Caches;
use super::lazy::PointTables;
use super::stack::{SHALLOW, StackChecked, with_stack};
use super::value_code::{PerStateValue, ValueCode};
use crate::ir::{NodeId, RepeatClass, RoutineId};
use crate::plan::{Conjunct, ExpressionSignature};
use crate::{Check, Program};

pub(super) type ConjunctCodes = Rc<[(Conjunct, ValueCode)]>;

/// The closures and their caches. They hold handles, so they are dropped with the heap.
#[derive(Default)]
pub(super) struct GeneratedCode {
    plain: FxHashMap<NodeId, ValueCode>,
    cached: FxHashMap<NodeId, ValueCode>,
    action_routines: FxHashMap<RoutineId, Rc<ReentrantAction>>,
    /// The caches that expressions with the same signature share.
    shared: FxHashMap<ExpressionSignature, Rc<dyn Any>>,
    kept: FxHashMap<RepeatClass, PerStateValue>,
    pub(super) points: PointTables,
    /// Of the arguments of routines.
    allowances: FxHashMap<NodeId, Rc<FuelAllowance>>,
    actions: Option<Rc<NextStateCode>>,
    named_actions: Vec<Option<Rc<NamedActionCode>>>,
    init: Option<ActionCode>,
    predicates: [Option<Rc<PredicateListCode>>; Check::COUNT],
    pub(super) checks: [Option<ConjunctCodes>; Check::COUNT],
}

/// Builds the closures for one state. It evaluates nothing, and sees no values.
pub(super) struct CodeGenerator<'m> {
    program: &'m Program,
    generated: &'m mut GeneratedCode,
    caches: &'m Caches,
    /// As [`super::Host::draws`].
    draws: bool,
    /// As [`super::Host::interleaves`].
    interleaves: bool,
}

impl<'m> CodeGenerator<'m> {
    #[inline]
    pub(super) fn new(machine: &'m mut Machine) -> CodeGenerator<'m> {
        let Machine { program, generated, caches, host, .. } = machine;
        CodeGenerator { program, generated, caches, draws: host.draws, interleaves: host.interleaves }
    }

    /// The code of a node, without a cache of its own.
    pub(super) fn plain_code(&mut self, node: NodeId) -> ValueCode {
        if let Some(known) = self.generated.plain.get(&node) {
            return known.clone();
        }
        let mut code = with_stack(|| self.generate(node));
        if self.program.has_probes() {
            code = self.probed_code(node, code);
        }
        if self.program.ir[node].height > SHALLOW {
            let deep = StackChecked::new(code);
            code = ValueCode::new(move |machine| deep.enter(|code| code.run(machine)));
        }
        if matches!(code, ValueCode::Run(_)) {
            self.generated.plain.insert(node, code.clone());
        }
        code
    }
}
