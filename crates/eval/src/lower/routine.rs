//! Operators with parameters: inlined where that is possible and small, called otherwise.

use tlacheck_semantic::{ExprId, ExprKind, Level, Quantifier, Replacement, SymbolId};

use super::Compiler;
use super::env::OperatorDefinition;
use super::mode::{LoweringMode, Reads};
use super::site::{Env, EnvFrameId, InstanceScopeId, Site};
use crate::ir::{
    ActId, ActKind, Inputs, Loop, NodeId, NodeOrAct, Op, Routine, RoutineId, Slot, SlotKind, SlotSet,
};

/// An operator that has once been inlined to more nodes than this is called from then on, so
/// that a chain of definitions cannot double at each link.
const MAX_INLINED_SIZE: usize = 3000;

/// An operator that is inlined inside itself this often is recursive through the configuration's
/// overrides.
const MAX_SELF_NESTING: usize = 24;

/// How many versions of an operator are lowered one inside another. The next is postponed.
const MAX_NESTED_VERSIONS: usize = 5;

/// What a routine is lowered for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    Value,
    Action,
    /// The value of a recursive function for one argument.
    ValueAt,
    ActionAt,
}

impl Purpose {
    pub(super) fn is_action(self) -> bool {
        matches!(self, Purpose::Action | Purpose::ActionAt)
    }
}

/// An operator with some of its arguments substituted.
#[derive(Clone)]
pub(super) struct Callee {
    pub(super) symbol: SymbolId,
    /// Those that are left, and take values.
    pub(super) parameters: Vec<SymbolId>,
    pub(super) body: Site,
    pub(super) purpose: Purpose,
}

impl Callee {
    pub(super) fn new(symbol: SymbolId, body: Site, purpose: Purpose) -> Callee {
        let body = Site { env: Env { scope: None, ..body.env }, ..body };
        Callee { symbol, parameters: Vec::new(), body, purpose }
    }

    fn key(&self) -> RoutineKey {
        let Site { expr, env: Env { frame, instance, .. } } = self.body;
        RoutineKey { symbol: self.symbol, body: expr, frame, instance, purpose: self.purpose }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct RoutineKey {
    symbol: SymbolId,
    body: ExprId,
    frame: Option<EnvFrameId>,
    instance: InstanceScopeId,
    purpose: Purpose,
}

/// A routine, with the mode that it was lowered in and what it reads of that.
#[derive(Clone, Copy)]
pub(super) struct Version {
    mode: LoweringMode,
    reads: Reads,
    pub(super) id: RoutineId,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Inlining {
    size: usize,
    nesting: usize,
    nested_versions: usize,
}

impl Compiler<'_> {
    pub(super) fn call(
        &mut self,
        site: Site,
        operator: OperatorDefinition<'_>,
        arguments: &[ExprId],
    ) -> NodeId {
        let is_large = self.has_grown_to(operator, MAX_INLINED_SIZE);
        if self.is_always_called(operator)
            || (is_large && self.takes_values(operator) && !self.primes(operator))
        {
            return self.call_routine(site, operator, arguments);
        }
        if let Some(shared) = self.shared_application(site, operator, arguments) {
            return shared;
        }
        self.inlining(operator, |this| {
            let body = this.enter(operator, arguments, site);
            this.value(body)
        })
    }

    pub(super) fn inlining<T>(
        &mut self,
        operator: OperatorDefinition<'_>,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.ir().size();
        self.inlining_of(operator.symbol).nesting += 1;
        let result = lower(self);
        let size = self.ir().size() - before;
        let inlining = self.inlining_of(operator.symbol);
        (inlining.size, inlining.nesting) = (size, inlining.nesting - 1);
        result
    }

    fn inlining_of(&mut self, symbol: SymbolId) -> &mut Inlining {
        self.tables.inlinings.entry(symbol).or_default()
    }

    pub(super) fn has_grown_to(&self, operator: OperatorDefinition<'_>, size: usize) -> bool {
        self.tables.inlinings.get(&operator.symbol).is_some_and(|inlining| inlining.size > size)
    }

    /// Whether it is recursive, or a `LAMBDA` that may have grown with each level of a recursion.
    pub(super) fn is_always_called(&self, operator: OperatorDefinition<'_>) -> bool {
        match self.model.definition(operator.symbol) {
            Some(_) => self.is_recursive(operator.symbol),
            None => self.postponed_depth > 0 && !operator.parameters.is_empty(),
        }
    }

    pub(super) fn is_recursive(&self, symbol: SymbolId) -> bool {
        let is_nested = self
            .tables
            .inlinings
            .get(&symbol)
            .is_some_and(|inlining| inlining.nesting > MAX_SELF_NESTING || inlining.nested_versions > 0);
        let is_override =
            || self.model.replacements.values().any(|r| matches!(r, Replacement::Symbol(s) if *s == symbol));
        self.model
            .definition(symbol)
            .is_some_and(|definition| definition.recursive || (is_nested && is_override()))
    }

    pub(super) fn takes_values(&self, operator: OperatorDefinition<'_>) -> bool {
        self.model.definition(operator.symbol).is_some()
            && operator.parameters.iter().all(|&parameter| self.model[parameter].arity == 0)
    }

    /// Whether it is known to look at the next state. Calls of it could then share little.
    fn primes(&self, operator: OperatorDefinition<'_>) -> bool {
        self.model[operator.body.expr].level > Level::State
            || operator.parameters.iter().any(|&parameter| self.usage(parameter).replaced != Reads::NONE)
    }

    pub(super) fn call_routine(
        &mut self,
        site: Site,
        operator: OperatorDefinition<'_>,
        arguments: &[ExprId],
    ) -> NodeId {
        let (routine, arguments) = self.until_usage_is_known(|this| {
            let (callee, arguments) = this.pass(site, operator, arguments, Purpose::Value);
            (this.routine(&callee), arguments)
        });
        let captures = self.ir()[routine].captures.clone();
        self.node_reading(site, Op::Call(routine), &arguments, captures)
    }

    pub(super) fn call_action(
        &mut self,
        site: Site,
        operator: OperatorDefinition<'_>,
        arguments: &[ExprId],
    ) -> ActId {
        self.until_usage_is_known(|this| {
            let (callee, arguments) = this.pass(site, operator, arguments, Purpose::Action);
            this.action_call(site, &callee, arguments)
        })
    }

    pub(super) fn action_call(&mut self, site: Site, callee: &Callee, arguments: Vec<NodeId>) -> ActId {
        // What an action assigns depends on the mode even where it reads nothing.
        self.reads = Reads::BOTH;
        let routine = self.routine(callee);
        let least = if self.mode.next.is_some() { Level::Action } else { Level::State };
        let Site { expr, env } = callee.body;
        let assigns = self.model[expr].level >= least
            || env.frame.is_some()
            || env.instance != InstanceScopeId::default();
        let assignable = self.mode.target().filter(|_| assigns).map(|state| self.assignable_slots(state));
        let captures = self.ir()[routine].captures.clone();
        self.act_reading(
            site,
            ActKind::Call(routine, arguments, SlotSet::from_iter(assignable.unwrap_or_default())),
            captures,
        )
    }

    /// `f[x \in S] == e` with `f` in `e`, as `[x \in S |-> routine(x)]`.
    pub(super) fn recursive_function(&mut self, function: OperatorDefinition<'_>) -> NodeId {
        let site = function.body;
        let ExprKind::Quantified(_, binders, _) = &self.model[site.expr].kind else {
            return self.call_routine(site, function, &[]);
        };
        let routine = self.routine(&Callee::new(function.symbol, site, Purpose::ValueAt));
        let domain = self.function_domain(site, binders);
        let slot = self.ir_mut().add_slot(SlotKind::Bound);
        let argument = self.read(site, slot);
        let captures = self.ir()[routine].captures.clone();
        let call = self.node_reading(site, Op::Call(routine), &[argument], captures);
        self.node(site, Op::Loop(Loop::Function, slot), &[domain, call])
    }

    fn routine(&mut self, callee: &Callee) -> RoutineId {
        let mode = self.mode;
        let versions = self.tables.routines.entry(callee.key()).or_default();
        if let Some(&Version { reads, id, .. }) =
            versions.iter().find(|it| it.reads.carries_over(it.mode, mode))
        {
            // A call from inside adds nothing to what the routine is found to read in the end.
            if self.ir()[id].body.is_some() || self.ir()[id].is_postponed {
                self.reads.add(reads);
            }
            return id;
        }
        let id = self.declare_routine(callee);
        self.tables.routines.entry(callee.key()).or_default().push(Version { mode, reads: Reads::BOTH, id });
        let most = if self.postponed_depth > 0 { 0 } else { MAX_NESTED_VERSIONS };
        let is_growing =
            self.inlining_of(callee.symbol).nested_versions > most && self.is_recursive(callee.symbol);
        let reads = if is_growing { self.postpone(id, callee) } else { self.define_routine(id, callee) };
        self.reads.add(reads);
        let ir = self.ir();
        if !ir.reads(&ir[id].captures, |kind| matches!(kind, SlotKind::Captures(_))) {
            let versions = self.tables.routines.entry(callee.key()).or_default();
            versions.iter_mut().filter(|version| version.id == id).for_each(|version| version.reads = reads);
        }
        id
    }

    fn declare_routine(&mut self, callee: &Callee) -> RoutineId {
        let name = self.model[callee.symbol].name.clone();
        let arity = match callee.purpose {
            Purpose::Value | Purpose::Action => callee.parameters.len(),
            Purpose::ValueAt | Purpose::ActionAt => 1,
        };
        let parameters: Vec<Slot> = (0..arity).map(|_| self.ir_mut().add_slot(SlotKind::Parameter)).collect();
        self.tables.parameters.extend(parameters.iter().copied().zip(callee.parameters.iter().copied()));
        let captures = Inputs::default();
        self.ir_mut().add_routine(Routine { name, parameters, body: None, is_postponed: false, captures })
    }

    /// Returns the states that it reads.
    fn define_routine(&mut self, id: RoutineId, callee: &Callee) -> Reads {
        let ir = self.ir_mut();
        let unknown = ir.add_slot(SlotKind::Captures(id));
        ir[id].captures = Inputs::of(ir.whole(unknown));
        let (body, reads) = self.routine_body(id, callee, self.mode);
        let ir = self.ir_mut();
        let inputs = match body {
            NodeOrAct::Value(node) => ir[node].inputs.clone(),
            NodeOrAct::Action(act) => ir.all_inputs(act),
        };
        let own = [&ir[id].parameters[..], &[unknown]].concat();
        ir[id].captures = ir.settle(inputs, &own);
        ir[id].body = Some(body);
        reads
    }

    pub(super) fn routine_body(
        &mut self,
        id: RoutineId,
        callee: &Callee,
        mode: LoweringMode,
    ) -> (NodeOrAct, Reads) {
        self.loop_depth += 1;
        self.inlining_of(callee.symbol).nested_versions += 1;
        let lowered = self.in_mode(mode, |this| {
            let body = this.bind_parameters(id, callee);
            if !callee.purpose.is_action() {
                return NodeOrAct::Value(this.value(body));
            }
            this.reads = Reads::BOTH;
            NodeOrAct::Action(this.action(body))
        });
        self.inlining_of(callee.symbol).nested_versions -= 1;
        self.loop_depth -= 1;
        lowered
    }

    fn bind_parameters(&mut self, id: RoutineId, callee: &Callee) -> Site {
        let (site, slots) = (callee.body, self.ir()[id].parameters.clone());
        let arguments: Vec<NodeId> = slots.into_iter().map(|slot| self.read(site, slot)).collect();
        match (callee.purpose, &self.model[site.expr].kind) {
            (
                Purpose::ValueAt | Purpose::ActionAt,
                ExprKind::Quantified(Quantifier::Function, binders, body),
            ) => Site { expr: *body, env: self.bind_argument(site, site.env, binders, arguments[0]) },
            _ => {
                let pairs = callee.parameters.iter().zip(arguments);
                let env = pairs.fold(site.env, |env, (&parameter, value)| self.bind(env, parameter, value));
                Site { env, ..site }
            }
        }
    }
}
