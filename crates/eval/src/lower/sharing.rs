//! Lowering an operator once for all its applications to the same constants, variables and definitions.
//!
//! Unrolled quantifiers make many such. Sharing them keeps the program small, and lets a state evaluate
//! each only once.

use smallvec::SmallVec;
use tlacheck_semantic::{ExprId, ExprKind, Replacement, SymbolId};

use super::Compiler;
use super::env::{OperatorDefinition, ResolvedName};
use super::mode::Reads;
use super::site::{Env, InstanceScopeId, Site};
use crate::ir::{Binary, Loop, NodeId, Op};
use crate::value::Value;

/// An operator that has been inlined to fewer nodes is inlined again.
const MIN_SHARED_SIZE: usize = 10;

/// How many arguments are followed from one operator to the next, to find a constant.
const MAX_PASSES: usize = 32;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ClosedApplication {
    symbol: SymbolId,
    instance: InstanceScopeId,
    arguments: SmallVec<[ClosedArgument; 4]>,
}

/// An argument that means the same wherever it is written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ClosedArgument {
    Constant(Value),
    /// A variable, or a definition without effects.
    Name(SymbolId, InstanceScopeId),
}

impl Compiler<'_> {
    /// What identifies the application, if the operator's meaning depends on the arguments alone.
    pub(super) fn closed_application(
        &self,
        (symbol, body): (SymbolId, Site),
        arguments: SmallVec<[ClosedArgument; 4]>,
    ) -> Option<ClosedApplication> {
        let is_alone = body.env.frame.is_none() && self.model.definition(symbol).is_some();
        let is_plain = self.rewrites() && !self.is_in_call && self.postponed_depth == 0;
        (is_alone && is_plain).then_some(ClosedApplication { symbol, instance: body.env.instance, arguments })
    }

    pub(super) fn shared_application(
        &mut self,
        site: Site,
        operator: OperatorDefinition<'_>,
        arguments: &[ExprId],
    ) -> Option<NodeId> {
        (self.has_grown_to(operator, MIN_SHARED_SIZE) && self.takes_values(operator)).then_some(())?;
        let closed = self.closed_arguments(site, arguments)?;
        let key = self
            .closed_application((operator.symbol, operator.body), closed.iter().map(|it| it.0).collect())?;
        let thunk = self.tables.applications.get(&key).copied().unwrap_or_else(|| {
            let pairs = operator.parameters.iter().zip(closed);
            let env =
                pairs.fold(operator.body.env, |env, (&parameter, (argument, written))| match argument {
                    ClosedArgument::Constant(value) => {
                        let value = self.constant(site, value);
                        self.bind(env, parameter, value)
                    }
                    ClosedArgument::Name(_, instance) => self.bind_shared(
                        env,
                        parameter,
                        Site { env: Env { instance, ..Env::default() }, ..written },
                    ),
                });
            let thunk = self.new_thunk(operator.symbol, Site { env, ..operator.body }, true);
            *self.tables.applications.entry(key).or_insert(thunk)
        });
        if self.tables.thunks[thunk.0].busy {
            return None;
        }
        let node = self.thunk_value(site, thunk);
        // Membership in these sets is decided from their form, which must stay visible.
        let is_bare = matches!(
            self.ir()[node].op,
            Op::Constant(_) | Op::Set | Op::Binary(Binary::Interval) | Op::Loop(Loop::Filter, _)
        );
        Some(match is_bare || self.ir()[node].as_input.is_some() {
            true => node,
            false => self.plain_node(site, Op::Use(operator.symbol.0), &[node], Default::default()),
        })
    }

    /// The arguments, if all are closed, each with the expression that it goes back to.
    pub(super) fn closed_arguments(
        &mut self,
        site: Site,
        arguments: &[ExprId],
    ) -> Option<SmallVec<[(ClosedArgument, Site); 4]>> {
        let find = |this: &mut Self| arguments.iter().map(|&it| this.closed_argument(site.at(it))).collect();
        self.in_mode(self.mode, find).0
    }

    /// It lowers nothing, since the argument may never be used.
    fn closed_argument(&mut self, mut site: Site) -> Option<(ClosedArgument, Site)> {
        for _ in 0..MAX_PASSES {
            let constant = |value: Value| (ClosedArgument::Constant(value), site);
            let symbol = match &self.model[site.expr].kind {
                ExprKind::Boolean(truth) => return Some(constant(Value::boolean(*truth))),
                ExprKind::Integer(number) => return Value::small(*number).map(constant),
                ExprKind::String(word) => return Some(constant(super::value::string(*word))),
                ExprKind::Apply(symbol, arguments) if arguments.is_empty() => *symbol,
                _ => return None,
            };
            let is_free = !self.is_bound(symbol, site.env) && !self.model.replacements.contains_key(&symbol);
            let name = is_free.then_some((ClosedArgument::Name(symbol, site.env.instance), site));
            let node = match self.resolve(symbol, site.env) {
                ResolvedName::Node(node) => node,
                ResolvedName::Configured(Replacement::Value(_)) => self.application(site, symbol, &[]),
                ResolvedName::Variable(_) => return name,
                ResolvedName::Thunk(thunk) => {
                    let (thunk, ir) = (&self.tables.thunks[thunk.0], self.ir());
                    match thunk.lowered.first() {
                        Some(it) if it.reads == Reads::NONE && ir.constant(it.node).is_some() => it.node,
                        Some(it) if is_free => return name.filter(|_| ir.is_pure(&ir[it.node].inputs)),
                        None if is_free && self.model.definition(symbol).is_some() => return None,
                        _ => {
                            site = thunk.site;
                            continue;
                        }
                    }
                }
                _ => return None,
            };
            return self.ir().constant(node).map(constant);
        }
        None
    }
}
