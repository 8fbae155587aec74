//! What names mean at a place: arguments, `LET` definitions and substitutions.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tlacheck_semantic::{ExprId, ExprKind, InstanceId, Level, Replacement, SymbolId, SymbolKind};
use tlacheck_syntax::Span;

use super::Compiler;
use super::intrinsic::Intrinsic;
use super::mode::{LoweringMode, Reads};
use super::site::{Env, EnvFrameId, InstanceScopeId, Site, ThunkId};
use super::state::StateField;
use crate::ir::{NodeId, ScopeId, ScopeKind, ScopeLink, Slot};

#[derive(Clone)]
pub(super) struct EnvFrame {
    parent: Option<EnvFrameId>,
    entries: SmallVec<[(SymbolId, NameTarget); 2]>,
}

/// An argument that is substituted for a parameter of a routine.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct SubstitutedArgument {
    parent: Option<EnvFrameId>,
    parameter: SymbolId,
    argument: (ExprId, Option<EnvFrameId>, InstanceScopeId),
}

#[derive(Clone, Copy)]
enum NameTarget {
    Node(NodeId),
    Thunk(ThunkId),
}

/// An expression that a name stands for. It is lowered when, and in the mode in which, it is used.
#[derive(Clone)]
pub(super) struct Thunk {
    pub(super) site: Site,
    pub(super) symbol: SymbolId,
    /// It outlives every evaluation, so it has no lazy slot.
    pub(super) shared: bool,
    pub(super) lowered: SmallVec<[Lowered; 1]>,
    pub(super) slots: SmallVec<[Slot; 1]>,
    /// Where an error message finds the value of an argument.
    pub(super) binding: Option<ScopeId>,
    /// More than one if it may be needed more than once.
    pub(super) uses: usize,
    pub(super) loop_depth: usize,
    /// It is being lowered, so meeting it again means recursion.
    pub(super) busy: bool,
    /// A definition of an action's `LET`. As in TLC, each use of it has its effects anew.
    pub(super) repeats_effects: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Lowered {
    pub(super) mode: LoweringMode,
    pub(super) reads: Reads,
    /// It calls a routine that was unfinished, and which may read more.
    pub(super) is_provisional: bool,
    pub(super) node: NodeId,
}

#[derive(Clone, Default)]
pub(super) struct InstanceScope {
    parent: Option<InstanceScopeId>,
    substitutions: FxHashMap<SymbolId, ThunkId>,
    definitions: FxHashMap<SymbolId, ThunkId>,
    closed_instances: FxHashMap<InstanceId, InstanceScopeId>,
}

pub(super) enum ResolvedName<'m> {
    Node(NodeId),
    Variable(StateField),
    /// Without parameters.
    Thunk(ThunkId),
    Operator(OperatorDefinition<'m>),
    Intrinsic(Intrinsic),
    Configured(&'m Replacement),
    Missing,
}

#[derive(Clone, Copy)]
pub(super) struct OperatorDefinition<'m> {
    /// A definition, or the parameter that a `LAMBDA` was passed for.
    pub(super) symbol: SymbolId,
    pub(super) parameters: &'m [SymbolId],
    pub(super) body: Site,
}

impl<'m> Compiler<'m> {
    pub(super) fn enclosing(&self, scope: InstanceScopeId) -> impl Iterator<Item = InstanceScopeId> {
        std::iter::successors(Some(scope), |scope| self.tables.instances[scope.0].parent)
    }

    fn frames_of(&self, env: Env) -> impl Iterator<Item = EnvFrameId> {
        std::iter::successors(env.frame, |frame| self.tables.frames[frame.0].parent)
    }

    fn binding(&self, symbol: SymbolId, env: Env) -> Option<NameTarget> {
        let mut entries = self.frames_of(env).flat_map(|frame| &self.tables.frames[frame.0].entries);
        entries.find(|entry| entry.0 == symbol).map(|entry| entry.1)
    }

    /// The argument or substitute that `symbol` stands for, if it has one.
    pub(super) fn passed_for(&self, symbol: SymbolId, env: Env) -> Option<Site> {
        let id = match self.binding(symbol, env) {
            Some(NameTarget::Thunk(id)) if self.model.definition(symbol).is_none() => id,
            Some(_) => return None,
            // `ENABLED` can give an instance's variable another meaning than its substitute.
            None if matches!(self.model[symbol].kind, SymbolKind::Variable) => return None,
            None => self.substitute(symbol, env)?.1,
        };
        Some(self.tables.thunks[id.0].site)
    }

    pub(super) fn substitute(&self, symbol: SymbolId, env: Env) -> Option<(InstanceScopeId, ThunkId)> {
        self.enclosing(env.instance)
            .find_map(|scope| Some((scope, *self.tables.instances[scope.0].substitutions.get(&symbol)?)))
    }

    /// The expression of `site`, with all expressions and values that the names in its reach stand for.
    pub(super) fn surroundings(&self, site: Site) -> (FxHashSet<ExprId>, Vec<NodeId>) {
        let (mut pending, mut exprs, mut values) = (vec![site], FxHashSet::default(), Vec::new());
        let (mut frames, mut scopes) = (FxHashSet::default(), FxHashSet::default());
        let site_of = |id: ThunkId| self.tables.thunks[id.0].site;
        while let Some(Site { expr, env }) = pending.pop() {
            exprs.insert(expr);
            for frame in self.frames_of(env).take_while(|&frame| frames.insert(frame)) {
                for &(_, binding) in &self.tables.frames[frame.0].entries {
                    match binding {
                        NameTarget::Node(node) => values.push(node),
                        NameTarget::Thunk(id) => pending.push(site_of(id)),
                    }
                }
            }
            for scope in self.enclosing(env.instance).take_while(|&scope| scopes.insert(scope)) {
                pending.extend(self.tables.instances[scope.0].substitutions.values().copied().map(site_of));
            }
        }
        (exprs, values)
    }

    /// The variables that an instance substitutes for.
    pub(super) fn substituted_variables(&self, scope: InstanceScopeId) -> impl Iterator<Item = SymbolId> {
        let symbols = self.tables.instances[scope.0].substitutions.keys().copied();
        symbols.filter(|&symbol| matches!(self.model[symbol].kind, SymbolKind::Variable))
    }

    /// Without the innermost frames, as far as they bind none of `symbols`.
    pub(super) fn narrowed(&self, env: Env, symbols: &FxHashSet<SymbolId>) -> Env {
        let is_needed = |frame: &EnvFrameId| {
            self.tables.frames[frame.0].entries.iter().any(|entry| symbols.contains(&entry.0))
        };
        Env { frame: self.frames_of(env).find(is_needed), ..env }
    }

    pub(super) fn resolve(&mut self, symbol: SymbolId, env: Env) -> ResolvedName<'m> {
        let model = self.model;
        match self.binding(symbol, env) {
            Some(NameTarget::Node(node)) => return ResolvedName::Node(node),
            Some(NameTarget::Thunk(thunk)) => return self.meaning_of(thunk),
            None => {}
        }
        let is_variable = matches!(model[symbol].kind, SymbolKind::Variable);
        self.reads.now |= is_variable;
        match self.substitute(symbol, env) {
            Some((scope, _)) if is_variable && self.hides(self.mode.now, scope) => {
                return ResolvedName::Variable(StateField::Variable(scope, symbol));
            }
            Some((_, thunk)) => return self.meaning_of(thunk),
            None => {}
        }
        match (model.replacements.get(&symbol), model.definition(symbol)) {
            (Some(&Replacement::Symbol(other)), _) if other != symbol => {
                let env = self.env_of_override(symbol, other, env);
                let resolve = |this: &mut Self| this.resolve(other, env);
                let site = model.definition(other).map_or(ExprId(0), |definition| definition.body);
                self.deeper(Site::root(site), resolve).unwrap_or(ResolvedName::Missing)
            }
            (Some(given @ (Replacement::Value(_) | Replacement::Table(_))), _) => {
                ResolvedName::Configured(given)
            }
            (_, Some(definition)) => {
                let intrinsic = definition.library.and_then(|module| Intrinsic::find(module, &model[symbol]));
                intrinsic.map_or_else(
                    || self.definition(symbol, definition.body, env.instance),
                    ResolvedName::Intrinsic,
                )
            }
            _ if is_variable => {
                ResolvedName::Variable(StateField::Variable(InstanceScopeId::default(), symbol))
            }
            _ => ResolvedName::Missing,
        }
    }

    fn definition(&mut self, symbol: SymbolId, expr: ExprId, instance: InstanceScopeId) -> ResolvedName<'m> {
        let thunk =
            self.tables.instances[instance.0].definitions.get(&symbol).copied().unwrap_or_else(|| {
                let thunk =
                    self.new_thunk(symbol, Site { expr, env: Env { instance, ..Env::default() } }, true);
                self.tables.instances[instance.0].definitions.insert(symbol, thunk);
                thunk
            });
        self.meaning_of(thunk)
    }

    fn meaning_of(&self, id: ThunkId) -> ResolvedName<'m> {
        let (model, &Thunk { symbol, site, .. }) = (self.model, &self.tables.thunks[id.0]);
        match (model.definition(symbol), &model[site.expr].kind) {
            (Some(definition), _) if !definition.parameters.is_empty() => {
                ResolvedName::Operator(OperatorDefinition {
                    symbol,
                    parameters: &definition.parameters,
                    body: site,
                })
            }
            (_, ExprKind::Lambda(parameters, body)) => {
                ResolvedName::Operator(OperatorDefinition { symbol, parameters, body: site.at(*body) })
            }
            _ => ResolvedName::Thunk(id),
        }
    }

    pub(super) fn new_thunk(&mut self, symbol: SymbolId, site: Site, shared: bool) -> ThunkId {
        let id = ThunkId(self.tables.thunks.len());
        self.tables.thunks.push(Thunk {
            site,
            symbol,
            shared,
            lowered: SmallVec::new(),
            slots: SmallVec::new(),
            binding: None,
            uses: 0,
            loop_depth: self.loop_depth,
            busy: false,
            repeats_effects: false,
        });
        if !shared {
            self.open_thunks.push(id);
        }
        id
    }

    fn push_frame(&mut self, env: Env, entries: SmallVec<[(SymbolId, NameTarget); 2]>) -> Env {
        self.tables.frames.push(EnvFrame { parent: env.frame, entries });
        Env { frame: Some(EnvFrameId(self.tables.frames.len() - 1)), ..env }
    }

    fn push_scope(&mut self, env: Env, symbol: SymbolId, kind: ScopeKind) -> Env {
        let scope = self.ir_mut().add_scope(ScopeLink { parent: env.scope, name: symbol.0, kind });
        Env { scope: Some(scope), ..env }
    }

    pub(super) fn bind(&mut self, env: Env, symbol: SymbolId, node: NodeId) -> Env {
        let env = self.push_scope(env, symbol, ScopeKind::Binding(Some(node)));
        self.push_frame(env, SmallVec::from_slice(&[(symbol, NameTarget::Node(node))]))
    }

    pub(super) fn is_bound(&self, symbol: SymbolId, env: Env) -> bool {
        self.binding(symbol, env).is_some()
    }

    /// Binds a parameter to an argument that is evaluated anew at each use.
    pub(super) fn bind_shared(&mut self, env: Env, parameter: SymbolId, argument: Site) -> Env {
        let thunk = self.new_thunk(parameter, argument, true);
        let env = self.push_scope(env, parameter, ScopeKind::Binding(None));
        self.tables.thunks[thunk.0].binding = env.scope;
        self.push_frame(env, SmallVec::from_slice(&[(parameter, NameTarget::Thunk(thunk))]))
    }

    pub(super) fn substitute_argument(&mut self, env: Env, parameter: SymbolId, argument: Site) -> Env {
        let key = SubstitutedArgument {
            parent: env.frame,
            parameter,
            argument: (argument.expr, argument.env.frame, argument.env.instance),
        };
        if let Some(&frame) = self.tables.argument_frames.get(&key) {
            return Env { frame, ..env };
        }
        let thunk = self.new_thunk(parameter, argument, true);
        let env = self.push_frame(env, SmallVec::from_slice(&[(parameter, NameTarget::Thunk(thunk))]));
        self.tables.argument_frames.insert(key, env.frame);
        env
    }

    /// The place of `symbol`'s body when it is used at `span`.
    pub(super) fn called_from(&mut self, body: Site, symbol: SymbolId, caller: Env, span: Span) -> Site {
        let env = Env { scope: caller.scope, ..body.env };
        Site { env: self.push_scope(env, symbol, ScopeKind::Call(span)), ..body }
    }

    /// The body of an operator with the arguments of `call` substituted.
    pub(super) fn enter(
        &mut self,
        operator: OperatorDefinition<'_>,
        arguments: &[ExprId],
        call: Site,
    ) -> Site {
        let mut body = self.called_from(operator.body, operator.symbol, call.env, self.model[call.expr].span);
        let mut entries = SmallVec::new();
        for (&parameter, &argument) in operator.parameters.iter().zip(arguments) {
            let thunk = self.new_thunk(parameter, call.at(argument), false);
            body.env = self.push_scope(body.env, parameter, ScopeKind::Binding(None));
            body.env.temporal |= self.may_be_temporal(call.at(argument));
            self.tables.thunks[thunk.0].binding = body.env.scope;
            entries.push((parameter, NameTarget::Thunk(thunk)));
        }
        Site { env: self.push_frame(body.env, entries), ..body }
    }

    pub(super) fn enter_let(&mut self, definitions: &[SymbolId], env: Env) -> Env {
        let model = self.model;
        let inner = self.push_frame(env, SmallVec::new());
        let frame = self.tables.frames.len() - 1;
        for (symbol, definition) in
            definitions.iter().filter_map(|&symbol| Some((symbol, model.definition(symbol)?)))
        {
            // A bundled operator or a configured one stays what it is when a LET instantiates it.
            if definition.library.is_none() && !model.replacements.contains_key(&symbol) {
                let thunk = self.new_thunk(symbol, Site { expr: definition.body, env: inner }, false);
                self.tables.frames[frame].entries.push((symbol, NameTarget::Thunk(thunk)));
            }
        }
        inner
    }

    /// As [`Compiler::unfold`], where TLC takes a `LET` as part of an action and so keeps no value.
    pub(super) fn unfold_action(&mut self, site: Site) -> Option<(Site, Option<SymbolId>)> {
        let first = self.tables.thunks.len();
        let unfolded = self.unfold(site);
        if matches!(self.model[site.expr].kind, ExprKind::Let(..)) && self.searches.is_empty() {
            self.tables.thunks[first..].iter_mut().for_each(|thunk| thunk.repeats_effects = true);
        }
        unfolded
    }

    pub(super) fn enter_instance(&mut self, id: InstanceId, env: Env) -> Env {
        let instance = &self.model[id];
        // An instance that is entered from inside its own ENABLED substitutes afresh.
        let known = self.tables.instances[env.instance.0].closed_instances.get(&id).copied();
        if let Some(known) =
            known.filter(|&known| !self.hides(self.mode.now, known) && !self.hides(self.mode.next, known))
        {
            return Env { instance: known, ..env };
        }
        let scope = InstanceScopeId(self.tables.instances.len());
        let outer = if instance.closed { Env { instance: env.instance, ..Env::default() } } else { env };
        let substitutions = instance
            .substitutions
            .iter()
            .map(|&(symbol, expr)| {
                (symbol, self.new_thunk(symbol, Site { expr, env: Env { scope: None, ..outer } }, true))
            })
            .collect();
        self.tables.instances.push(InstanceScope {
            parent: Some(env.instance),
            substitutions,
            ..InstanceScope::default()
        });
        if instance.closed && known.is_none() {
            self.tables.instances[env.instance.0].closed_instances.insert(id, scope);
        }
        Env { instance: scope, ..env }
    }

    pub(super) fn may_be_temporal(&self, site: Site) -> bool {
        site.env.temporal || self.model[site.expr].level == Level::Temporal
    }

    /// What `site` stands for, if it is a `LET`, an instance or the use of a name. The second
    /// part is the definition that was entered, if any.
    pub(super) fn unfold(&mut self, site: Site) -> Option<(Site, Option<SymbolId>)> {
        let (model, span) = (self.model, self.model[site.expr].span);
        let (body, symbol) = match &model[site.expr].kind {
            ExprKind::Let(definitions, body) => {
                return Some((Site { expr: *body, env: self.enter_let(definitions, site.env) }, None));
            }
            ExprKind::Instance(instance, body) => {
                return Some((Site { expr: *body, env: self.enter_instance(*instance, site.env) }, None));
            }
            ExprKind::Apply(symbol, arguments) => match self.resolve(*symbol, site.env) {
                ResolvedName::Operator(operator) => (self.enter(operator, arguments, site), operator.symbol),
                ResolvedName::Thunk(thunk) => match self.tables.thunks[thunk.0] {
                    Thunk { symbol, site: body, .. } if model.definition(symbol).is_none() => (body, symbol),
                    Thunk { symbol, site: body, .. } => {
                        (self.called_from(body, symbol, site.env, span), symbol)
                    }
                },
                _ => return None,
            },
            _ => return None,
        };
        Some((body, model.definition(symbol).map(|_| symbol)))
    }
}
