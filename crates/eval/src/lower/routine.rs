//! Operators with parameters: inlined where that is possible and small, called otherwise.

use tlacheck_semantic::{ExprId, ExprKind, Level, Replacement, SymbolId};

use super::Compiler;
use super::bank::Reads;
use super::env::{Env, FrameId, InstanceScopeId, Operator, Site};
use crate::ir::{
    ActId, ActKind, Body, Inputs, Loop, NodeId, Op, Routine, RoutineId, Slot, SlotKind, SlotSet,
};

/// An operator that has once been inlined to more nodes than this is called from then on, so
/// that a chain of definitions cannot double at each link.
const MAX_INLINED_SIZE: usize = 3000;

/// An operator inside itself this often is recursive through the configuration's overrides.
const MAX_SELF_NESTING: usize = 24;

/// How many versions of a recursive operator may be lowered one inside another.
const MAX_NESTED_VERSIONS: usize = 200;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct RoutineKey {
    symbol: SymbolId,
    frame: Option<FrameId>,
    instance: InstanceScopeId,
    /// For an action, the variable that each argument is, if it is one that can be assigned.
    targets: Option<Vec<Option<Slot>>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Inlining {
    size: usize,
    nesting: usize,
    /// Whether it may prime a parameter, once that is known.
    primes: Option<bool>,
}

impl Compiler<'_> {
    pub(super) fn call(&mut self, site: Site, operator: Operator<'_>, arguments: &[ExprId]) -> NodeId {
        let is_large = self.has_grown_to(operator, MAX_INLINED_SIZE);
        if (self.is_recursive(operator) && self.can_pass(site, arguments))
            || (is_large && self.takes_values(operator) && !self.primes(operator))
        {
            return self.call_routine(site, operator, arguments);
        }
        self.inlining(operator, |this| {
            let body = this.enter(operator, arguments, site);
            this.value(body)
        })
    }

    pub(super) fn inlining<T>(&mut self, operator: Operator<'_>, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.ir().size();
        let result = self.inside(operator, lower);
        let size = self.ir().size() - before;
        self.inlinings.entry(operator.symbol).or_default().size = size;
        result
    }

    fn inside<T>(&mut self, operator: Operator<'_>, lower: impl FnOnce(&mut Self) -> T) -> T {
        let nesting = &mut self.inlinings.entry(operator.symbol).or_default().nesting;
        *nesting += 1;
        if *nesting > MAX_NESTED_VERSIONS && self.refusal.is_none() && self.is_recursive(operator) {
            let name = &self.model[operator.symbol].name;
            let mistake =
                self.mistake(operator.body.expr, format!("The recursion of {name} cannot be checked."));
            self.refusal = Some(mistake.help(
                "A recursion cannot go through its own ENABLED or \\cdot, pass on a LAMBDA that uses its \
                 parameters, or take both an operator that primes a parameter and an argument that \
                 depends on the state.",
            ));
        }
        let result = lower(self);
        self.inlinings.entry(operator.symbol).or_default().nesting -= 1;
        result
    }

    pub(super) fn has_grown_to(&self, operator: Operator<'_>, size: usize) -> bool {
        self.inlinings.get(&operator.symbol).is_some_and(|inlining| inlining.size > size)
    }

    pub(super) fn is_recursive(&self, operator: Operator<'_>) -> bool {
        let is_nested =
            self.inlinings.get(&operator.symbol).is_some_and(|inlining| inlining.nesting > MAX_SELF_NESTING);
        let is_override = || {
            self.model
                .replacements
                .values()
                .any(|r| matches!(r, Replacement::Symbol(s) if *s == operator.symbol))
        };
        self.model
            .definition(operator.symbol)
            .is_some_and(|definition| definition.recursive || (is_nested && is_override()))
    }

    pub(super) fn takes_values(&self, operator: Operator<'_>) -> bool {
        self.model.definition(operator.symbol).is_some()
            && operator.parameters.iter().all(|&parameter| self.model[parameter].arity == 0)
    }

    /// Whether a definition mentions the next state, so that its arguments must be substituted.
    fn primes(&mut self, operator: Operator<'_>) -> bool {
        let (body, known) = (operator.body.expr, self.inlinings.entry(operator.symbol).or_default().primes);
        let primes = known
            .unwrap_or_else(|| self.model[body].level > Level::State || self.may_prime(Site::root(body)));
        *self.inlinings.entry(operator.symbol).or_default().primes.insert(primes)
    }

    pub(super) fn call_routine(
        &mut self,
        site: Site,
        operator: Operator<'_>,
        arguments: &[ExprId],
    ) -> NodeId {
        let (operator, arguments) = self.pass(site, operator, arguments);
        let routine = self.routine(operator, arguments.len(), None, |this, parameters| {
            let body = this.bind_parameters(operator, parameters);
            Body::Value(this.value(body))
        });
        let captures = self.ir()[routine].captures.clone();
        self.node_reading(site, Op::Call(routine), &arguments, captures)
    }

    pub(super) fn call_action(&mut self, site: Site, operator: Operator<'_>, arguments: &[ExprId]) -> ActId {
        let (operator, arguments) = self.pass(site, operator, arguments);
        let targets = arguments.iter().map(|&argument| self.target(argument)).collect();
        self.action_routine(site, operator, arguments, targets, |this, slots| {
            let body = this.bind_parameters(operator, slots);
            this.action(body)
        })
    }

    /// The value of a recursive function as an action. `lower` gives the body for an argument.
    pub(super) fn call_function_action(
        &mut self,
        site: Site,
        function: Operator<'_>,
        argument: NodeId,
        lower: impl FnOnce(&mut Self, NodeId) -> ActId,
    ) -> ActId {
        self.action_routine(site, function, vec![argument], vec![None], |this, slots| {
            let argument = this.read(site, slots[0]);
            lower(this, argument)
        })
    }

    /// `lower` gets the slot that each parameter stands for: its own, or its target.
    fn action_routine(
        &mut self,
        site: Site,
        operator: Operator<'_>,
        arguments: Vec<NodeId>,
        targets: Vec<Option<Slot>>,
        lower: impl FnOnce(&mut Self, &[Slot]) -> ActId,
    ) -> ActId {
        // What an action assigns depends on the mode even where it reads nothing.
        self.reads = Reads::BOTH;
        let routine = self.routine(operator, arguments.len(), Some(targets.clone()), |this, parameters| {
            this.reads = Reads::BOTH;
            let slots: Vec<Slot> =
                targets.iter().zip(parameters).map(|(target, &own)| target.unwrap_or(own)).collect();
            Body::Action(lower(this, &slots))
        });
        let least = if self.mode.next.is_some() { Level::Action } else { Level::State };
        let assigns = self.model[operator.body.expr].level >= least
            || operator.body.env.frame.is_some()
            || targets.iter().any(Option::is_some);
        let assignable = self.mode.target().filter(|_| assigns).map(|bank| self.bank_slots(bank));
        let captures = self.ir()[routine].captures.clone();
        self.act_reading(
            site,
            ActKind::Call(routine, arguments, SlotSet::from_iter(assignable.unwrap_or_default())),
            captures,
        )
    }

    /// `f[x \in S] == e` with `f` in `e`, as `[x \in S |-> routine(x)]`.
    pub(super) fn recursive_function(&mut self, function: Operator<'_>) -> NodeId {
        let site = function.body;
        let ExprKind::Quantified(_, binders, body) = &self.model[site.expr].kind else {
            return self.call_routine(site, function, &[]);
        };
        let routine = self.routine(function, 1, None, |this, parameters| {
            let argument = this.read(site, parameters[0]);
            let env = this.bind_argument(site, Env { scope: None, ..site.env }, binders, argument);
            Body::Value(this.value(Site { expr: *body, env }))
        });
        let domain = self.function_domain(site, binders);
        let slot = self.ir_mut().add_slot(SlotKind::Bound);
        let argument = self.read(site, slot);
        let captures = self.ir()[routine].captures.clone();
        let call = self.node_reading(site, Op::Call(routine), &[argument], captures);
        self.node(site, Op::Loop(Loop::Function, slot), &[domain, call])
    }

    fn bind_parameters(&mut self, operator: Operator<'_>, slots: &[Slot]) -> Site {
        let mut body = Site { env: Env { scope: None, ..operator.body.env }, ..operator.body };
        let mut parameters = operator.parameters.to_vec();
        parameters.retain(|&parameter| self.passed_for(parameter, body.env).is_none());
        for (parameter, &slot) in parameters.into_iter().zip(slots) {
            let argument = self.read(body, slot);
            body.env = self.bind(body.env, parameter, argument);
        }
        body
    }

    fn routine(
        &mut self,
        operator: Operator<'_>,
        arity: usize,
        targets: Option<Vec<Option<Slot>>>,
        lower: impl FnOnce(&mut Self, &[Slot]) -> Body,
    ) -> RoutineId {
        let (mode, Env { frame, instance, .. }) = (self.mode, operator.body.env);
        let key = RoutineKey { symbol: operator.symbol, frame, instance, targets };
        let versions = self.routines.entry(key.clone()).or_default();
        if let Some(&(_, reads, id)) =
            versions.iter().find(|(from, reads, _)| reads.carries_over(*from, mode))
        {
            // A call from inside adds nothing to what the routine is found to read in the end.
            if self.ir()[id].body.is_some() {
                self.reads.add(reads);
            }
            return id;
        }
        let name = self.model[operator.symbol].name.clone();
        let ir = self.ir_mut();
        let parameters: Vec<Slot> = (0..arity).map(|_| ir.add_slot(SlotKind::Parameter)).collect();
        let id = ir.add_routine(Routine {
            name,
            parameters: parameters.clone(),
            body: None,
            captures: Inputs::default(),
        });
        let unknown = ir.add_slot(SlotKind::Captures(id));
        ir[id].captures = Inputs::of(ir.whole(unknown));
        self.routines.entry(key.clone()).or_default().push((mode, Reads::BOTH, id));

        self.loop_depth += 1;
        let (body, reads) = self.inside(operator, |this| this.in_mode(mode, |this| lower(this, &parameters)));
        self.loop_depth -= 1;
        self.reads.add(reads);
        let ir = self.ir_mut();
        let inputs = match body {
            Body::Value(node) => ir[node].inputs.clone(),
            Body::Action(act) => ir.all_inputs(act),
        };
        ir[id].captures = ir.settle(inputs, &[&parameters[..], &[unknown]].concat());
        ir[id].body = Some(body);
        let is_complete = !ir.reads(&ir[id].captures, |kind| matches!(kind, SlotKind::Captures(_)));
        for version in
            self.routines.entry(key).or_default().iter_mut().filter(|version| version.2 == id && is_complete)
        {
            version.1 = reads;
        }
        id
    }
}
