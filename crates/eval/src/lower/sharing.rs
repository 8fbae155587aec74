//! Lowering an operator once for all its applications to the same constants.
//!
//! Unrolled quantifiers make many such. Sharing them keeps the program small, and lets a state evaluate
//! each only once.

use smallvec::SmallVec;
use tlacheck_semantic::{ExprId, ExprKind, Replacement, SymbolId};

use super::Compiler;
use super::env::{OperatorDefinition, ResolvedName};
use super::mode::Reads;
use super::site::{InstanceScopeId, Site};
use crate::ir::{Binary, Loop, NodeId, Op};
use crate::value::Value;

/// An operator that has been inlined to fewer nodes is inlined again.
const MIN_SHARED_SIZE: usize = 10;

/// How many arguments are followed from one operator to the next, to find a constant.
const MAX_PASSES: usize = 32;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ConstantApplication {
    symbol: SymbolId,
    instance: InstanceScopeId,
    arguments: SmallVec<[Value; 4]>,
}

impl Compiler<'_> {
    /// What identifies the application, if the operator's meaning depends on the arguments alone.
    pub(super) fn constant_application(
        &self,
        (symbol, body): (SymbolId, Site),
        arguments: SmallVec<[Value; 4]>,
    ) -> Option<ConstantApplication> {
        let is_alone = body.env.frame.is_none() && self.model.definition(symbol).is_some();
        let is_plain = self.rewrites() && !self.is_in_call && self.postponed_depth == 0;
        (is_alone && is_plain).then_some(ConstantApplication {
            symbol,
            instance: body.env.instance,
            arguments,
        })
    }

    pub(super) fn shared_application(
        &mut self,
        site: Site,
        operator: OperatorDefinition<'_>,
        arguments: &[ExprId],
    ) -> Option<NodeId> {
        (self.has_grown_to(operator, MIN_SHARED_SIZE) && self.takes_values(operator)).then_some(())?;
        let values = self.evident_constants(site, arguments)?;
        let key = self.constant_application((operator.symbol, operator.body), values)?;
        let thunk = self.tables.applications.get(&key).copied().unwrap_or_else(|| {
            let env = operator.parameters.iter().zip(&key.arguments).fold(
                operator.body.env,
                |env, (&name, &value)| {
                    let value = self.constant(site, value);
                    self.bind(env, name, value)
                },
            );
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

    /// The values of arguments that are the same in every state, primed or not.
    pub(super) fn evident_constants(
        &mut self,
        site: Site,
        arguments: &[ExprId],
    ) -> Option<SmallVec<[Value; 4]>> {
        let find = |this: &mut Self| arguments.iter().map(|&it| this.evident_constant(site.at(it))).collect();
        self.in_mode(self.mode, find).0
    }

    /// The value of an argument, if that is known without lowering anything.
    fn evident_constant(&mut self, mut site: Site) -> Option<Value> {
        for _ in 0..MAX_PASSES {
            let symbol = match &self.model[site.expr].kind {
                ExprKind::Boolean(truth) => return Some(Value::boolean(*truth)),
                ExprKind::Integer(number) => return Value::small(*number),
                ExprKind::String(word) => return Some(super::value::string(*word)),
                ExprKind::Apply(symbol, arguments) if arguments.is_empty() => *symbol,
                _ => return None,
            };
            let node = match self.resolve(symbol, site.env) {
                ResolvedName::Node(node) => node,
                ResolvedName::Configured(Replacement::Value(_)) => self.application(site, symbol, &[]),
                ResolvedName::Thunk(thunk) => {
                    let thunk = &self.tables.thunks[thunk.0];
                    let Some(lowered) = thunk.lowered.first() else {
                        site = thunk.site;
                        continue;
                    };
                    (lowered.reads == Reads::NONE).then_some(lowered.node)?
                }
                _ => return None,
            };
            return self.ir().constant(node);
        }
        None
    }
}
