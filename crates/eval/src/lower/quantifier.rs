//! Lowering the constructs that bind variables.

use tlacheck_semantic::{Binder, ExprId, Pattern, Quantifier};

use super::Compiler;
use super::site::{Env, Site};
use crate::ir::{Loop, NodeId, Op, Slot, SlotKind};
use crate::machine::with_stack;
use crate::value::{Tag, Value};

/// A quantifier over a constant set is written out if the set and the result are this small.
/// Its variable then is a constant, which folds and makes the keys of caches finer.
const MAX_UNROLLED_ELEMENTS: usize = 16;
const MAX_UNROLLED_SIZE: usize = 2500;

/// Nothing more is unrolled once the program has this many nodes.
pub(super) const UNROLLING_BUDGET: usize = 400_000;

/// A body, lowered for each element of a domain or once for a slot that holds the element.
pub(super) enum Bodies<T> {
    Unrolled(Vec<T>),
    Loop(Slot, NodeId, T),
}

impl Compiler<'_> {
    pub(super) fn quantified(
        &mut self,
        site: Site,
        quantifier: Quantifier,
        binders: &[Binder],
        body: ExprId,
    ) -> NodeId {
        let kind = match quantifier {
            Quantifier::Forall => return self.nested(site, Loop::Forall, binders, site.at(body)),
            Quantifier::Exists => return self.nested(site, Loop::Exists, binders, site.at(body)),
            Quantifier::Map => return self.nested(site, Loop::Map, binders, site.at(body)),
            Quantifier::Choose => Loop::Choose,
            Quantifier::Filter => Loop::Filter,
            Quantifier::Function => Loop::Function,
        };
        let domain = self.function_domain(site, binders);
        let mut lower = |this: &mut Self, element: NodeId| {
            let env = this.bind_argument(site, site.env, binders, element);
            this.value(Site { expr: body, env })
        };
        if kind == Loop::Filter
            && self.ir().constant(domain).is_some_and(|set| set.is(Tag::Set))
            && let Some(tests) = self.unrolled(site, &binders[0], domain, &mut lower)
        {
            return self.primitive(site, "select", &[&[domain], &tests[..]].concat());
        }
        let (slot, body) = self.looping(site, lower);
        self.node(site, Op::Loop(kind, slot), &[domain, body])
    }

    /// The last binder is the outermost loop, as in TLC.
    fn nested(&mut self, site: Site, kind: Loop, binders: &[Binder], body: Site) -> NodeId {
        let Some((outer, inner)) = binders.split_last() else { return self.value(body) };
        let bodies = self.bodies(site, outer, body.env, |this, env| {
            with_stack(|| this.nested(site, kind, inner, Site { env, ..body }))
        });
        let is_loop = matches!(bodies, Bodies::Loop(..));
        let node = match (bodies, kind) {
            (Bodies::Unrolled(bodies), Loop::Forall) => self.all_of(site, bodies),
            (Bodies::Unrolled(bodies), Loop::Exists) => self.any_of(site, bodies),
            (Bodies::Unrolled(bodies), _) => self.node(site, Op::Set, &bodies),
            (Bodies::Loop(slot, domain, body), _) => self.node(site, Op::Loop(kind, slot), &[domain, body]),
        };
        if is_loop {
            self.add_shortcut(site, node);
        }
        if kind == Loop::Map && !inner.is_empty() { self.primitive(site, "UNION", &[node]) } else { node }
    }

    /// Lowers a body under one binder. The domain is lowered at `site`, and the body in `env`.
    pub(super) fn bodies<T>(
        &mut self,
        site: Site,
        binder: &Binder,
        env: Env,
        mut lower: impl FnMut(&mut Self, Env) -> T,
    ) -> Bodies<T> {
        let domain = self.value(site.at(binder.domain));
        let mut lower = |this: &mut Self, element: NodeId| {
            let env = this.bind_pattern(site, env, &binder.pattern, element);
            lower(this, env)
        };
        if let Some(bodies) = self.unrolled(site, binder, domain, &mut lower) {
            return Bodies::Unrolled(bodies);
        }
        let (slot, body) = self.looping(site, lower);
        Bodies::Loop(slot, domain, body)
    }

    fn unrolled<T>(
        &mut self,
        site: Site,
        binder: &Binder,
        domain: NodeId,
        lower: &mut impl FnMut(&mut Self, NodeId) -> T,
    ) -> Option<Vec<T>> {
        if self.explains_source() || self.keeps_quantifiers() {
            return None;
        }
        let start = self.ir().size();
        let set = self
            .ir()
            .constant(domain)
            .filter(|_| start < UNROLLING_BUDGET && !self.tables.rolled.contains(&binder.domain))?;
        let elements = self.evaluator.few_elements(set, MAX_UNROLLED_ELEMENTS)?;
        let mut bodies = Vec::new();
        for &element in &elements {
            if !bodies.is_empty()
                && (self.ir().size() - start) / bodies.len() * elements.len() > MAX_UNROLLED_SIZE
            {
                self.tables.rolled.insert(binder.domain);
                return None;
            }
            let element = self.constant(site, element);
            bodies.push(lower(self, element));
        }
        Some(bodies)
    }

    pub(super) fn looping<T>(&mut self, site: Site, lower: impl FnOnce(&mut Self, NodeId) -> T) -> (Slot, T) {
        let slot = self.ir_mut().add_slot(SlotKind::Bound);
        let element = self.read(site, slot);
        self.loop_depth += 1;
        let body = lower(self, element);
        self.loop_depth -= 1;
        (slot, body)
    }

    /// An environment for each combination of values, in TLC's order, if the domains are constant
    /// and the combinations are at most `limit`.
    pub(super) fn combinations(&mut self, site: Site, binders: &[Binder], limit: usize) -> Option<Vec<Env>> {
        let mut envs = vec![site.env];
        for binder in binders.iter().rev() {
            let domain = self.value(site.at(binder.domain));
            let set = self.demand(domain)?;
            let elements: Vec<Value> = self.evaluator.few_elements(set, limit / envs.len().max(1))?;
            let pairs = itertools::iproduct!(std::mem::take(&mut envs), elements);
            envs.extend(pairs.map(|(env, element)| {
                let element = self.constant(site, element);
                self.bind_pattern(site, env, &binder.pattern, element)
            }));
        }
        Some(envs)
    }

    /// The set that a function's argument is in.
    pub(super) fn function_domain(&mut self, site: Site, binders: &[Binder]) -> NodeId {
        let domains: Vec<NodeId> = binders.iter().map(|binder| self.value(site.at(binder.domain))).collect();
        if let [only] = domains[..] { only } else { self.positional(site, &domains, Op::Product) }
    }

    /// Binds a function's variables to its one argument, which is a tuple if they are several.
    pub(super) fn bind_argument(
        &mut self,
        site: Site,
        env: Env,
        binders: &[Binder],
        argument: NodeId,
    ) -> Env {
        if let [only] = binders {
            return self.bind_pattern(site, env, &only.pattern, argument);
        }
        binders.iter().enumerate().fold(env, |env, (index, binder)| {
            let component = self.node(site, Op::Component { index, count: binders.len() }, &[argument]);
            self.bind_pattern(site, env, &binder.pattern, component)
        })
    }

    pub(super) fn bind_pattern(&mut self, site: Site, env: Env, pattern: &Pattern, element: NodeId) -> Env {
        match pattern {
            Pattern::Name(symbol) => self.bind(env, *symbol, element),
            Pattern::Tuple(symbols) => symbols.iter().enumerate().fold(env, |env, (index, &symbol)| {
                let component = self.node(site, Op::Component { index, count: symbols.len() }, &[element]);
                self.bind(env, symbol, component)
            }),
        }
    }
}
