//! What the model has at a place in its text: the definition, the names in scope, the expression.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use tlacheck_semantic::{
    Behavior, Builtin, Expr, ExprId, ExprKind, InstanceId, Model, Pattern, Symbol, SymbolId, SymbolKind,
};
use tlacheck_syntax::{FileId, Span};

use crate::files::{Files, contains};

pub(crate) struct Outline {
    pub(crate) model: Model,
    pub(crate) files: Files,
    /// Where names are declared. A formula of the configuration has the span of its name.
    declarations: FxHashSet<Span>,
    /// The bodies of the definitions that instances have made.
    instance_bodies: FxHashSet<Span>,
    /// The definitions of all `LET`s.
    local_definitions: FxHashSet<SymbolId>,
}

/// The names that the constructs around a place declare.
pub(crate) struct LocalScope {
    /// Parameters and bound variables, outermost first.
    pub(crate) bound: Vec<SymbolId>,
    /// The definitions of each `LET`, outermost first.
    pub(crate) lets: Vec<Vec<SymbolId>>,
}

impl Outline {
    pub(crate) fn new(model: Model) -> Outline {
        let defined = |expr: &Expr| match &expr.kind {
            ExprKind::Let(definitions, _) => definitions.clone(),
            _ => Vec::new(),
        };
        let is_declared = |symbol: &&Symbol| !matches!(symbol.kind, SymbolKind::Bound);
        let is_instance = |expr: &&Expr| matches!(expr.kind, ExprKind::Instance(..));
        Outline {
            files: Files::new(&model.sources),
            declarations: model.symbols.iter().filter(is_declared).map(|symbol| symbol.span).collect(),
            instance_bodies: model.exprs.iter().filter(is_instance).map(|expr| expr.span).collect(),
            local_definitions: model.exprs.iter().flat_map(defined).collect(),
            model,
        }
    }

    fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        (0..).map(SymbolId).zip(&self.model.symbols)
    }

    pub(crate) fn is_declaration(&self, span: Span) -> bool {
        self.declarations.contains(&span)
    }

    pub(crate) fn is_instance_body(&self, span: Span) -> bool {
        self.instance_bodies.contains(&span)
    }

    /// The innermost definition that holds `span`.
    pub(crate) fn name_at(&self, span: Span) -> &str {
        let length = |(id, symbol): (SymbolId, &Symbol)| {
            let body = self.model[self.model.definition(id)?.body].span;
            (symbol.span == span || contains(body, span)).then_some((body.end - body.start, id))
        };
        let is_assumption =
            || self.model.assumptions.iter().any(|it| contains(self.model[it.expr].span, span));
        match self.symbols().filter_map(length).min() {
            Some((_, symbol)) => &self.model[symbol].name,
            None if is_assumption() => "ASSUME",
            None => &self.model.name,
        }
    }

    /// Where the configuration's initial predicate, or its next-state relation, is declared.
    pub(crate) fn behavior_span(&self, is_initial: bool) -> Option<Span> {
        let named = match &self.model.checks.behavior {
            Behavior::None => return None,
            Behavior::InitNext { init, .. } if is_initial => init,
            Behavior::InitNext { next: named, .. } | Behavior::Specification(named) => named,
        };
        Some(self.model[named.expr].span)
    }

    /// The expressions that begin at `offset` or later, in no order.
    pub(crate) fn expressions_from(&self, file: FileId, offset: u32) -> impl Iterator<Item = Span> {
        let spans = self.model.exprs.iter().map(|expr| expr.span);
        spans.filter(move |&span| span.file == file && span.start >= offset && !self.is_declaration(span))
    }

    /// The instances that evaluation has entered through these calls, outermost first.
    pub(crate) fn instances(&self, calls: impl Iterator<Item = Span>) -> Vec<InstanceId> {
        let model = &self.model;
        let entered = |expr: &Expr| {
            let ExprKind::Apply(symbol, _) = expr.kind else { return None };
            let ExprKind::Instance(instance, _) = model[model.definition(symbol)?.body].kind else {
                return None;
            };
            Some(instance)
        };
        let at = |call: Span| model.exprs.iter().filter(move |expr| expr.span == call).filter_map(entered);
        calls.filter(|_| !model.instances.is_empty()).unique().flat_map(at).unique().collect()
    }

    /// An instance has copies of some symbols and expressions. Of those, this has the originals.
    pub(crate) fn local_scope(&self, span: Span) -> LocalScope {
        let model = &self.model;
        let is_around = |expr: ExprId| contains(model[expr].span, span);
        let definitions = self.symbols().filter_map(|(symbol, _)| model.definition(symbol));
        let mut bound: Vec<SymbolId> = definitions
            .filter(|it| is_around(it.body))
            .flat_map(|it| it.parameters.iter().copied())
            .collect();
        let mut lets = Vec::new();
        for expr in model.exprs.iter().filter(|expr| contains(expr.span, span)) {
            match &expr.kind {
                ExprKind::Let(definitions, _) => lets.push((expr.span.start, definitions.clone())),
                ExprKind::Lambda(parameters, body) if is_around(*body) => bound.extend(parameters),
                ExprKind::Quantified(_, binders, body) if is_around(*body) => {
                    bound.extend(binders.iter().flat_map(|binder| match &binder.pattern {
                        Pattern::Name(symbol) => std::slice::from_ref(symbol),
                        Pattern::Tuple(symbols) => symbols,
                    }));
                }
                ExprKind::Except(_, updates) => {
                    bound.extend(updates.iter().filter(|it| is_around(it.value)).map(|it| it.old));
                }
                _ => {}
            }
        }
        bound.sort_by_key(|&symbol| (model[symbol].span, symbol));
        bound.dedup_by(|a, b| self.is_same_declaration(*a, *b));
        lets.sort();
        lets.dedup_by_key(|(start, _)| *start);
        LocalScope { bound, lets: lets.into_iter().map(|(_, definitions)| definitions).collect() }
    }

    pub(crate) fn is_same_declaration(&self, a: SymbolId, b: SymbolId) -> bool {
        let (a, b) = (&self.model[a], &self.model[b]);
        a.span == b.span && a.name == b.name
    }

    /// What a name means at the top level of a file, if the file declares or uses it.
    pub(crate) fn module_symbol(&self, file: FileId, name: &str) -> Option<SymbolId> {
        let model = &self.model;
        let declared = self.symbols().filter(|(_, symbol)| symbol.span.file == file).map(|(id, _)| id);
        let used =
            model.exprs.iter().filter(|expr| expr.span.file == file).filter_map(|expr| match expr.kind {
                ExprKind::Apply(symbol, _) => Some(symbol),
                _ => None,
            });
        declared.chain(used).find(|&symbol| {
            model[symbol].name == name
                && !matches!(model[symbol].kind, SymbolKind::Bound)
                && !self.local_definitions.contains(&symbol)
        })
    }

    /// The name that is declared at `word`.
    pub(crate) fn declared_at(&self, word: Span) -> Option<SymbolId> {
        self.symbols().find(|(_, symbol)| symbol.span == word && symbol.arity == 0).map(|(id, _)| id)
    }

    /// The smallest expression around `word`. A name takes its prime along, and a field its record.
    pub(crate) fn expression_at(&self, word: Span) -> Option<ExprId> {
        let around =
            || (0..).map(ExprId).zip(&self.model.exprs).filter(|(_, expr)| contains(expr.span, word));
        let (smallest, expr) = around().min_by_key(|(_, expr)| expr.span.end - expr.span.start)?;
        let is_whole = |outer: &Expr| match (&outer.kind, &expr.kind) {
            (ExprKind::Builtin(Builtin::Prime, operands), _)
            | (ExprKind::Builtin(Builtin::Index, operands), ExprKind::String(_)) => {
                operands.contains(&smallest)
            }
            _ => false,
        };
        Some(around().find(|(_, outer)| is_whole(outer)).map_or(smallest, |(id, _)| id))
    }

    /// The root module's declared constants.
    pub(crate) fn constants(&self) -> impl Iterator<Item = SymbolId> {
        let is_value = |symbol: &Symbol| matches!(symbol.kind, SymbolKind::Constant) && symbol.arity == 0;
        self.model.names.values().copied().filter(move |&symbol| is_value(&self.model[symbol]))
    }
}
