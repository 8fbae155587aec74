//! Evaluating a finding's states again, to say how its steps were taken and why a formula is false.
//!
//! All of it runs on an [`ExplainingProgram`], and all of it is limited by fuel. Where an answer cannot
//! be found, or may differ from the run's, there is none.

mod distance;
mod near_misses;
mod operands;
mod readings;
mod scopes;
mod temporal;
mod walk;
mod witnesses;

use std::cell::RefCell;

use tlacheck_semantic::{Model, SymbolId};
use tlacheck_syntax::Span;

use self::near_misses::{Ranking, is_repeatable, step_detail};
use self::readings::value_of;
pub use self::temporal::WrittenFormula;
use self::walk::{Branch, OnFailure, Walk, WalkRules};
use super::explain::holds;
use super::{BehaviorPoint, Environment, Machine};
use crate::ir::{ActId, NodeId, ScopeId, ScopeKind};
use crate::program::Action;
use crate::{
    ActionLabel, Bindings, Check, Datum, Evidence, ExplainingProgram, ForbiddenStep, NearMisses, Program,
    StepDetail, Value,
};

/// How many steps of evaluation one action or predicate may take, and all together.
const ACTION_FUEL: u64 = 1 << 21;
const TOTAL_FUEL: u64 = 1 << 24;

/// Looking at one part of a formula takes about as long as this many steps.
const VISIT_FUEL: u64 = 64;

const MACHINE_BYTES: usize = 48 << 20;

/// A state of a behavior.
#[derive(Clone, Copy, Debug)]
pub struct StateAt<'a> {
    pub variables: &'a Bindings,
    /// 1 for an initial state.
    pub level: u64,
    /// The action that led to it.
    pub action: Option<&'a ActionLabel>,
}

/// Explains one finding. Once its fuel is spent, it has no more answers.
pub struct Explainer<'p> {
    model: &'p Model,
    program: &'p Program,
    machine: Machine,
    fuel: u64,
    /// The actions that have too many branches to find a step among them. One try is enough.
    too_slow: Vec<Span>,
}

impl<'p> Explainer<'p> {
    pub fn new(compiled: &'p ExplainingProgram, environment: Environment) -> Explainer<'p> {
        let mut machine = Machine::new(&compiled.program, MACHINE_BYTES);
        machine.set_environment(environment);
        Explainer {
            model: &compiled.model,
            program: &compiled.program,
            machine,
            fuel: TOTAL_FUEL,
            too_slow: Vec::new(),
        }
    }

    /// The states that TLCExt's `Trace` sees.
    pub fn set_history(&mut self, history: Vec<Bindings>) {
        self.machine.host.history = history;
    }

    /// How the action with this label gets from one state to the other.
    pub fn step(&mut self, at: StateAt<'_>, label: &ActionLabel, to: &Bindings) -> Option<StepDetail> {
        if self.fuel == 0 || self.too_slow.contains(&label.span) {
            return None;
        }
        let (model, program, found) = (self.model, self.program, RefCell::new(None));
        let end = |machine: &mut Machine, branch: &Branch| {
            found.replace(Some(step_detail(model, machine, label, branch)));
            true
        };
        let rules = WalkRules { on_failure: OnFailure::Backtrack, wanted: &|_| true, end: &end };
        self.load_step(at, StateAt { variables: to, level: at.level + 1, action: Some(label) })?;
        for action in program.actions.iter().filter(|action| action.label == *label) {
            let root = self.root(action);
            if let Err(fault) = self.spending(ACTION_FUEL, |machine| Walk::run(model, machine, root, rules)) {
                self.machine.discard(fault, 0);
            }
            if self.machine.fuel == 0 {
                self.too_slow.push(label.span);
                break;
            }
            if let Some(step) = found.take() {
                return Some(step);
            }
        }
        None
    }

    /// How near each `wanted` action comes to a step from `at`. `next` has those variables of the next
    /// state that are known, or is empty. `wanted` is asked about each named action that is entered.
    pub fn near_misses(
        &mut self,
        at: StateAt<'_>,
        next: &[Option<Datum>],
        wanted: &dyn Fn(&ActionLabel) -> bool,
    ) -> NearMisses {
        let (model, program, mut ranking) = (self.model, self.program, Ranking::default());
        let actions = program.actions.iter().enumerate().filter(|(_, action)| wanted(&action.label));
        if self.load(at, next).is_none() {
            return NearMisses { nearest: Vec::new(), left_out: actions.count() };
        }
        for (index, action) in actions {
            let root = self.root(action);
            self.machine.state.begin_action(index, action.record);
            self.spending(ACTION_FUEL, |machine| ranking.add(model, machine, &action.label, root, wanted));
        }
        ranking.finish()
    }

    /// Up to `limit` reasons why the state predicate of this name is false.
    pub fn witnesses(&mut self, check: Check, name: &str, at: StateAt<'_>, limit: usize) -> Vec<Evidence> {
        let (model, mut found) = (self.model, Vec::new());
        if self.load(at, &[]).is_some() {
            for (_, node) in self.false_predicates(check, name).into_iter().take(limit) {
                let room = limit - found.len();
                found.extend(self.spending(ACTION_FUEL, |it| witnesses::witnesses(model, it, node, room)));
                if found.len() >= limit {
                    break;
                }
            }
        }
        found
    }

    /// Why the constraint of this name rules out a step.
    pub fn false_constraint(
        &mut self,
        check: Check,
        name: &str,
        at: StateAt<'_>,
        to: StateAt<'_>,
    ) -> Vec<Evidence> {
        let (model, current) = (self.model, if check == Check::ActionConstraint { at } else { to });
        let first =
            self.load_step(current, to).and_then(|()| self.false_predicates(check, name).first().copied());
        first.map_or_else(Vec::new, |(_, node)| {
            self.spending(ACTION_FUEL, |it| witnesses::witnesses(model, it, node, 1))
        })
    }

    /// Why the action property of this name does not allow a step.
    pub fn forbidden_step(&mut self, name: &str, at: StateAt<'_>, to: StateAt<'_>) -> Option<ForbiddenStep> {
        let (model, program) = (self.model, self.program);
        self.load_step(at, to)?;
        let &(index, _) = self.false_predicates(Check::ActionProperty, name).first()?;
        let (boxed, mut ranking) = (program.explaining.boxed_actions.get(index)?, Ranking::default());
        let span = program.predicates(Check::ActionProperty)[index].span;
        let label = ActionLabel { name: name.to_owned(), arguments: Vec::new(), span, declaration: span };
        self.spending(ACTION_FUEL, |machine| {
            ranking.add(model, machine, &label, (boxed.act, boxed.scope), &|_| true)
        });
        let [before, after] = [at, to].map(|state| self.mapped(&boxed.mapping, state));
        let mapped = before.zip(after).map(<[Bindings; 2]>::from).filter(|_| !boxed.mapping.is_empty());
        Some(ForbiddenStep { mapped, misses: ranking.finish() })
    }

    fn mapped(&mut self, mapping: &[(String, NodeId)], at: StateAt<'_>) -> Option<Bindings> {
        self.load(at, &[])?;
        let value = |(name, node): &(String, NodeId)| {
            let value =
                self.spending(ACTION_FUEL, |it| value_of(it, *node).map_err(|fault| it.discard(fault, 0)));
            Some((name.clone(), self.machine.heap.datum(value.ok()?)))
        };
        Some(mapping.iter().filter_map(value).collect())
    }

    /// The predicates of this name that are false in the loaded states, each with its index.
    fn false_predicates(&mut self, check: Check, name: &str) -> Vec<(usize, NodeId)> {
        let program = self.program;
        let named = program.predicates(check).iter().enumerate().filter(|(_, it)| it.name == name);
        let is_false = |&(_, node): &(usize, NodeId)| {
            is_repeatable(&self.machine, &program.ir[node].inputs)
                && self.spending(ACTION_FUEL, |it| holds(it, node).map_err(|fault| it.discard(fault, 0)))
                    == Ok(false)
        };
        named.map(|(index, predicate)| (index, predicate.node)).filter(is_false).collect()
    }

    /// An action, and the scope that its label accounts for.
    fn root(&self, Action { act, label, .. }: &Action) -> (ActId, Option<ScopeId>) {
        let ir = &self.program.ir;
        let links: Vec<ScopeId> = std::iter::successors(ir[*act].scope, |&link| ir[link].parent).collect();
        let symbol = |link: ScopeId| &self.model[SymbolId(ir[link].name)];
        let is_labelled = |&link: &ScopeId| {
            matches!(ir[link].kind, ScopeKind::Call(_)) && symbol(link).span == label.declaration
        };
        let scope = match links.iter().position(is_labelled) {
            // A label has no arguments if one of them depends on the state.
            Some(call) if label.arguments.len() < symbol(links[call]).arity => ir[links[call]].parent,
            Some(call) => Some(links[call.saturating_sub(label.arguments.len())]),
            None => ir[*act].scope,
        };
        (*act, scope)
    }

    fn spending<T>(&mut self, limit: u64, evaluate: impl FnOnce(&mut Machine) -> T) -> T {
        let granted = limit.min(self.fuel);
        self.machine.fuel = granted;
        let result = evaluate(&mut self.machine);
        self.fuel -= granted.saturating_sub(self.machine.fuel);
        self.machine.host.printed.clear();
        result
    }

    fn point<'a>(&self, at: StateAt<'_>, state: &'a [Value]) -> BehaviorPoint<'a> {
        let index = |label: &ActionLabel| self.program.actions.iter().position(|it| it.label == *label);
        BehaviorPoint { state, level: at.level, action: at.action.and_then(index) }
    }

    fn load(&mut self, at: StateAt<'_>, next: &[Option<Datum>]) -> Option<()> {
        self.machine.trim();
        let state =
            self.machine.state(at.variables).ok().filter(|it| it.len() == self.program.variables.len())?;
        let next: Vec<Option<Datum>> = (0..state.len()).map(|index| next.get(index)?.clone()).collect();
        self.machine.load_partial_step(self.point(at, &state), &next).ok()?;
        self.machine.state.compare_states();
        (self.fuel > 0).then_some(())
    }

    fn load_step(&mut self, at: StateAt<'_>, to: StateAt<'_>) -> Option<()> {
        self.load(at, &[])?;
        let next =
            self.machine.state(to.variables).ok().filter(|it| it.len() == self.program.variables.len())?;
        self.machine.load_next(self.point(to, &next));
        self.machine.state.compare_states();
        Some(())
    }
}
