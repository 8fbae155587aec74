//! Uses of names, with their arguments.

use tlacheck_syntax::ast::{self, ExprKind as Syntax};
use tlacheck_syntax::{Diagnostic, Span};

use super::Resolver;
use super::paths::InstancePath;
use super::scope::{Entry, Meaning, Route};
use crate::annotations::UnevaluableKind;
use crate::wording::arguments;
use crate::{Builtin, ExprId, ExprKind, SymbolId, SymbolKind};

/// What a name is needed as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Value,
    /// In a proof, where it may also be an instance, a step or an `ASSUME ... PROVE`.
    Fact,
    /// An operator with this arity, written without its arguments.
    Operator(usize),
}

#[derive(Clone, Copy)]
enum Target {
    Boolean(bool),
    Builtin(Builtin, usize),
    Symbol(SymbolId, Route, InstancePath),
}

fn builtin(name: &str) -> Option<Target> {
    let (builtin, arity) = match name {
        "TRUE" | "FALSE" => return Some(Target::Boolean(name == "TRUE")),
        "BOOLEAN" => (Builtin::Booleans, 0),
        "STRING" => (Builtin::Strings, 0),
        "~" => (Builtin::Not, 1),
        "SUBSET" => (Builtin::PowerSet, 1),
        "UNION" => (Builtin::BigUnion, 1),
        "DOMAIN" => (Builtin::Domain, 1),
        "'" => (Builtin::Prime, 1),
        "UNCHANGED" => (Builtin::Unchanged, 1),
        "ENABLED" => (Builtin::Enabled, 1),
        "[]" => (Builtin::Always, 1),
        "<>" => (Builtin::Eventually, 1),
        "/\\" => (Builtin::And, 2),
        "\\/" => (Builtin::Or, 2),
        "=>" => (Builtin::Implies, 2),
        "<=>" => (Builtin::Equivalent, 2),
        "=" => (Builtin::Equal, 2),
        "/=" => (Builtin::NotEqual, 2),
        "\\in" => (Builtin::In, 2),
        "\\notin" => (Builtin::NotIn, 2),
        "\\subseteq" => (Builtin::SubsetEq, 2),
        "\\cup" => (Builtin::Union, 2),
        "\\cap" => (Builtin::Intersection, 2),
        "\\" => (Builtin::Difference, 2),
        "\\X" => (Builtin::Product, 2),
        "\\cdot" => (Builtin::Compose, 2),
        "~>" => (Builtin::LeadsTo, 2),
        "-+->" => (Builtin::WhilePlus, 2),
        _ => return None,
    };
    Some(Target::Builtin(builtin, arity))
}

pub(super) fn is_builtin(name: &str) -> bool {
    builtin(name).is_some()
}

/// Advice if the wrong kind of bracket follows a name. `rest` is the text after its use.
fn bracket_advice(name: &str, wanted: usize, given: usize, rest: &str) -> Option<String> {
    match (wanted, given) {
        (0, _) => Some(format!("To apply a function or sequence, write `{name}[...]`.")),
        (_, 0) if rest.starts_with('[') => Some(format!("To apply an operator, write `{name}(...)`.")),
        _ => None,
    }
}

impl Resolver {
    pub(super) fn reference(
        &mut self,
        name: &ast::Name,
        operands: &[ast::Expr],
        usage: Usage,
        span: Span,
    ) -> ExprId {
        let operands: Vec<&ast::Expr> = operands.iter().collect();
        match builtin(&name.text) {
            Some(target) => self.apply(target, name, &operands, usage, span),
            None if operands.is_empty()
                && usage == Usage::Value
                && let Some(value) = self.model_value(name) =>
            {
                value
            }
            None => self.apply_entry(self.context.scope.get(&name.text), name, &operands, usage, span),
        }
    }

    pub(super) fn apply_entry(
        &mut self,
        entry: Option<Entry>,
        name: &ast::Name,
        operands: &[&ast::Expr],
        usage: Usage,
        span: Span,
    ) -> ExprId {
        match entry.map(|entry| (entry.meaning, entry.route, entry.path)) {
            Some((Meaning::Symbol(symbol), route, path)) => {
                self.apply(Target::Symbol(symbol, route, path), name, operands, usage, span)
            }
            Some(_) if usage == Usage::Fact => self.placeholder(span),
            Some(_) => {
                let error = Diagnostic::error(format!("`{}` is an instance, not an operator.", name.text));
                self.report(
                    error.at(span).help(format!("Name one of its definitions, as in `{}!Op`.", name.text)),
                );
                self.placeholder(span)
            }
            None => {
                self.report_unknown(name);
                // Only these operands are sure to be no operators.
                let plain = |operand: &&ast::Expr| match &operand.kind {
                    Syntax::Apply(_, operands) => !operands.is_empty(),
                    kind => !matches!(kind, Syntax::Lambda(..) | Syntax::Path(_)),
                };
                self.expressions(operands.iter().copied().filter(plain));
                self.placeholder(span)
            }
        }
    }

    fn apply(
        &mut self,
        target: Target,
        name: &ast::Name,
        operands: &[&ast::Expr],
        usage: Usage,
        span: Span,
    ) -> ExprId {
        let arities = match target {
            Target::Boolean(_) => Vec::new(),
            Target::Builtin(_, arity) => vec![0; arity],
            Target::Symbol(symbol, ..) => self.parameter_arities(symbol),
        };
        if let Usage::Operator(arity) = usage {
            if !operands.is_empty() {
                return self.not_an_operator(arity, span);
            }
            return self.as_lambda(&arities, arity, &name.text, span, |this, operands| {
                this.add_target(target, operands, span)
            });
        }
        if operands.len() != arities.len() {
            let message = format!(
                "`{}` takes {}, but is given {}.",
                name.text,
                arguments(arities.len()),
                operands.len()
            );
            let mut error = Diagnostic::error(message).at(span);
            if let Target::Symbol(symbol, ..) = target {
                error = error.label(self.model[symbol].span, "it is introduced here");
                let rest = &self.model.sources.file(span.file).text[span.end as usize..];
                error.help = bracket_advice(&name.text, arities.len(), operands.len(), rest);
            }
            self.report(error);
            return self.placeholder(span);
        }
        if let (Target::Symbol(symbol, ..), Usage::Value) = (target, usage)
            && let Some(definition) = self.model.definition(self.origin(symbol))
        {
            self.refuse_statement(definition.body, span);
        }
        let operands =
            operands.iter().zip(arities).map(|(operand, arity)| self.argument(operand, arity)).collect();
        self.add_target(target, operands, span)
    }

    /// The definition as it was written, before any instance.
    pub(super) fn origin(&self, mut symbol: SymbolId) -> SymbolId {
        while let Some(import) = self.imports.get(&symbol) {
            symbol = import.original;
        }
        symbol
    }

    /// Reports it if `expr`, which is used as a value at `span`, belongs to the language of proofs.
    pub(super) fn refuse_statement(&mut self, expr: ExprId, span: Span) {
        match self.annotations.unevaluable.get(&expr).map(|hidden| hidden.form) {
            Some(UnevaluableKind::Sequent) => {
                self.error(span, "This names an ASSUME/PROVE, which is not an expression.")
            }
            Some(UnevaluableKind::Step) => {
                self.error(span, "This names a kind of proof step that is not an expression.")
            }
            _ => {}
        }
    }

    fn parameter_arities(&self, symbol: SymbolId) -> Vec<usize> {
        match self.model.definition(symbol) {
            Some(definition) => self.arities(&definition.parameters),
            None => vec![0; self.model[symbol].arity],
        }
    }

    pub(super) fn arities(&self, symbols: &[SymbolId]) -> Vec<usize> {
        symbols.iter().map(|&symbol| self.model[symbol].arity).collect()
    }

    fn add_target(&mut self, target: Target, operands: Vec<ExprId>, span: Span) -> ExprId {
        match target {
            Target::Boolean(value) => self.add(ExprKind::Boolean(value), span),
            Target::Builtin(builtin, _) => self.add(ExprKind::Builtin(builtin, operands), span),
            Target::Symbol(symbol, route, path) => self.add_use(symbol, route, path, operands, span),
        }
    }

    pub(super) fn add_use(
        &mut self,
        symbol: SymbolId,
        route: Route,
        path: InstancePath,
        operands: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let expr = self.add(ExprKind::Apply(symbol, operands), span);
        if let Some(forward) = self.context.forward.get_mut(&symbol) {
            forward.used = true;
        }
        if route != Route::DIRECT {
            self.indirect_uses.entry(symbol).or_default().push((route, expr));
        }
        if !path.is_empty() {
            self.use_paths.insert(expr, path);
        }
        expr
    }

    /// Resolves what is given for a parameter with this arity.
    pub(super) fn argument(&mut self, expr: &ast::Expr, arity: usize) -> ExprId {
        if arity == 0 {
            return self.expression(expr);
        }
        let expr = expr.unparenthesized();
        match &expr.kind {
            Syntax::Apply(name, operands) => {
                self.reference(name, operands, Usage::Operator(arity), expr.span)
            }
            Syntax::Path(selectors) => self.path(selectors, Usage::Operator(arity), expr.span),
            Syntax::Lambda(names, body) if names.len() == arity => {
                let (parameters, body) = self.binding_names(names, body);
                self.add(ExprKind::Lambda(parameters, body), expr.span)
            }
            Syntax::Lambda(names, _) => self.wrong_arity("this LAMBDA", names.len(), arity, expr.span),
            _ => self.not_an_operator(arity, expr.span),
        }
    }

    fn not_an_operator(&mut self, arity: usize, span: Span) -> ExprId {
        self.invalid(
            span,
            format!("An operator with {} is needed here, not an expression.", arguments(arity)),
        )
    }

    fn wrong_arity(&mut self, what: &str, found: usize, needed: usize, span: Span) -> ExprId {
        let (needed, found) = (arguments(needed), arguments(found));
        self.invalid(span, format!("An operator with {needed} is needed here, but {what} takes {found}."))
    }

    /// The operator `name`, whose parameters have `arities`, where one with `needed` arguments is due.
    pub(super) fn as_lambda(
        &mut self,
        arities: &[usize],
        needed: usize,
        name: &str,
        span: Span,
        apply: impl FnOnce(&mut Self, Vec<ExprId>) -> ExprId,
    ) -> ExprId {
        if arities.len() != needed {
            return self.wrong_arity(&format!("`{name}`"), arities.len(), needed, span);
        }
        if arities.iter().any(|&arity| arity > 0) {
            return self
                .invalid(span, format!("`{name}` takes an operator, so it cannot be an argument itself."));
        }
        self.lambda(needed, span, apply)
    }

    fn lambda(
        &mut self,
        arity: usize,
        span: Span,
        apply: impl FnOnce(&mut Self, Vec<ExprId>) -> ExprId,
    ) -> ExprId {
        let parameters = self.fresh_parameters(arity, span);
        let operands = parameters.iter().map(|&parameter| self.forwarded(parameter, span)).collect();
        let body = apply(self, operands);
        self.add(ExprKind::Lambda(parameters, body), span)
    }

    pub(super) fn fresh_parameters(&mut self, count: usize, span: Span) -> Vec<SymbolId> {
        (1..=count)
            .map(|position| self.add_symbol(&format!("_{position}"), span, 0, SymbolKind::Bound))
            .collect()
    }

    /// A parameter as an argument.
    pub(super) fn forwarded(&mut self, parameter: SymbolId, span: Span) -> ExprId {
        match self.model[parameter].arity {
            0 => self.add(ExprKind::Apply(parameter, Vec::new()), span),
            arity => self
                .lambda(arity, span, |this, operands| this.add(ExprKind::Apply(parameter, operands), span)),
        }
    }
}
