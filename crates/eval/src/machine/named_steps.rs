//! Generating the steps of [`NamedAction`]s, each with its arguments.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::codegen::NamedActionCode;
use super::value_code::ValueCode;
use super::{BehaviorPoint, Machine, Successors};
use crate::ir::{NodeId, Slot};
use crate::named_action::{ActionArgument, NamedAction, Preamble};
use crate::value::{EvalResult, Tag};
use crate::{ActionLabel, EvalError, EvalErrorKind, Value};

/// An argument that the action does not use may have no end.
const ARGUMENT_FUEL: u64 = 100_000_000;

/// To go through a set of this size is quicker than to ask it for an element.
const FEW_ELEMENTS: usize = 16;

/// The steps of one action whose arguments agree with those in a log.
#[derive(Clone, Debug)]
pub struct StepQuery {
    /// An index into [`crate::Program::named_actions`].
    pub action: usize,
    /// Which of the action's calls `logged` is about.
    pub call: usize,
    /// The indexes of some arguments, each with its value as a log has it.
    pub logged: SmallVec<[(usize, Value); 4]>,
}

impl StepQuery {
    /// Asks for every step of the action.
    pub fn all_of(action: usize) -> StepQuery {
        StepQuery { action, call: 0, logged: SmallVec::new() }
    }
}

/// The steps from one state.
#[derive(Debug, Default)]
pub struct NamedSteps {
    pub successors: Successors,
    /// For each successor, its named action and where its arguments are.
    origins: Vec<(usize, Range<usize>)>,
    arguments: Vec<Value>,
}

impl NamedSteps {
    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn is_empty(&self) -> bool {
        self.origins.is_empty()
    }

    pub fn action(&self, index: usize) -> usize {
        self.origins[index].0
    }

    /// Those of [`NamedAction::call`]. Equal arguments are equal words.
    pub fn arguments(&self, index: usize) -> &[Value] {
        &self.arguments[self.origins[index].1.clone()]
    }
}

/// One run of one action.
struct Enumeration<'a> {
    query: &'a StepQuery,
    action: &'a NamedAction,
    code: &'a NamedActionCode,
    steps: &'a mut NamedSteps,
}

impl Machine {
    /// Replaces `steps` with those from `point` that the queries ask for.
    pub fn named_steps(
        &mut self,
        point: BehaviorPoint<'_>,
        queries: &[StepQuery],
        steps: &mut NamedSteps,
    ) -> Result<(), EvalError> {
        steps.successors.clear();
        steps.origins.clear();
        steps.arguments.clear();
        self.begin_expanding(point);
        let program = Arc::clone(&self.program);
        std::mem::swap(&mut self.state.out, &mut steps.successors);
        let outcome = queries.iter().try_for_each(|query| {
            let (action, code) =
                (&program.named_actions[query.action], self.generator().named_action(query.action));
            self.state.begin_action(action.search_action, program.actions[action.search_action].record);
            let outcome = Enumeration { query, action, code: &code, steps }.run_from(self, 0);
            self.at(action.act, outcome).map_err(|fault| (action, fault))
        });
        std::mem::swap(&mut self.state.out, &mut steps.successors);
        if let Err((action, fault)) = outcome {
            let mut error = self.error(fault);
            if error.kind == EvalErrorKind::Unassigned {
                error.message =
                    format!("The action {} gives no next value to {}.", action.call().name, error.message);
            }
            return Err(error);
        }
        self.apply_view(&mut steps.successors, 0, point.level + 1)
    }

    /// The name and the arguments of a step. An argument that has no value is left out.
    pub fn step_label(&self, steps: &NamedSteps, index: usize) -> ActionLabel {
        let action = &self.program.named_actions[steps.action(index)];
        let call = action.call();
        let arguments = call.arguments.iter().zip(steps.arguments(index)).filter(|it| *it.1 != Value::UNSET);
        ActionLabel {
            name: call.name.clone(),
            arguments: arguments.map(|(it, &value)| (it.name.clone(), self.heap.datum(value))).collect(),
            span: action.span,
            declaration: call.declaration,
        }
    }

    /// Applies [`crate::Naming::line_map`]. Without one, it gives the line as it is.
    pub fn map_line(&mut self, line: Value) -> Result<Value, EvalError> {
        let Some((slot, node)) = self.program.line_map else { return Ok(line) };
        self.set_slot(slot, line);
        let mapped = self.generator().plain_code(node).normal(self).and_then(|mapped| {
            match self.heap.holds_symbolic(mapped) {
                true => Err(self.heap.expected("a value that can be listed", mapped)),
                false => Ok(mapped),
            }
        });
        self.at(node, mapped).map_err(|fault| self.error(fault))
    }
}

impl Enumeration<'_> {
    /// Runs the preamble from this place on, and then the action.
    fn run_from(&mut self, machine: &mut Machine, place: usize) -> EvalResult<()> {
        match self.action.preamble.get(place) {
            Some(&Preamble::Choose(slot, domain)) => self.choose(machine, place, slot, domain),
            Some(&Preamble::Require(guard)) if self.code.preamble[place].test(machine, guard)? => {
                self.run_from(machine, place + 1)
            }
            Some(Preamble::Require(_)) => Ok(()),
            None => self.run_body(machine),
        }
    }

    fn choose(&mut self, machine: &mut Machine, place: usize, slot: Slot, domain: NodeId) -> EvalResult<()> {
        let set = self.code.preamble[place].run(machine)?;
        let arguments: &[ActionArgument] = &self.action.calls[self.query.call].arguments;
        let logged = self.query.logged.iter().find(|(index, _)| arguments[*index].slot == Some(slot));
        let logged = logged.map(|&(_, value)| value);
        if let Some(members) = logged.and_then(|logged| members_logged_as(machine, set, logged)) {
            return members.into_iter().try_for_each(|member| {
                machine.set_slot(slot, member);
                self.run_from(machine, place + 1)
            });
        }
        let elements = machine.elements(set);
        let mut elements = machine.at(domain, elements)?;
        while let Some(element) =
            elements.next(machine).map_err(|fault| machine.blame(domain.into(), fault))?
        {
            if logged.is_none_or(|logged| machine.heap.agrees(logged, element)) {
                machine.set_slot(slot, element);
                self.run_from(machine, place + 1)?;
            }
        }
        Ok(())
    }

    fn run_body(&mut self, machine: &mut Machine) -> EvalResult<()> {
        let of_call = &self.code.arguments[self.query.call];
        for &(index, logged) in &self.query.logged {
            let value = argument(machine, &of_call[index]);
            if !machine.heap.agrees(logged, value) {
                return Ok(());
            }
        }
        self.code.body.run(machine, &Machine::emit)?;
        let NamedSteps { origins, arguments, .. } = self.steps;
        if machine.state.out.len() > origins.len() {
            let start = arguments.len();
            arguments
                .extend(self.code.arguments.last().into_iter().flatten().map(|code| argument(machine, code)));
            origins.resize(machine.state.out.len(), (self.query.action, start..arguments.len()));
            machine.heap.pin();
        }
        Ok(())
    }
}

/// An argument need not have a value where the action does not use it. It is then unset.
#[inline]
fn argument(machine: &mut Machine, code: &ValueCode) -> Value {
    machine.attempt(ARGUMENT_FUEL, |machine| code.normal(machine)).unwrap_or(Value::UNSET)
}

/// The elements that a logged number, Boolean or string stands for, if that is known without going
/// through the set. So a log can choose from `Nat`.
fn members_logged_as(machine: &mut Machine, set: Value, logged: Value) -> Option<SmallVec<[Value; 2]>> {
    if matches!(logged.tag(), Tag::Set | Tag::Function)
        || (set.is(Tag::Set) && machine.heap.len(set) <= FEW_ELEMENTS)
    {
        return None;
    }
    let named = logged.is(Tag::String).then(|| Value::tagged(Tag::ModelValue, logged.index()));
    let (mut members, mut is_certain) = (SmallVec::new(), true);
    for candidate in [Some(logged), named].into_iter().flatten() {
        match machine.attempt(u64::MAX, |machine| machine.contains(set, candidate)) {
            Some(is_member) => members.extend(is_member.then_some(candidate)),
            None => is_certain = false,
        }
    }
    (is_certain || !members.is_empty()).then_some(members)
}
