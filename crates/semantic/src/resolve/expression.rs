//! Expressions other than the uses of names.

use rustc_hash::FxHashSet;
use tlacheck_syntax::ast::{self, ExprKind as Syntax};
use tlacheck_syntax::{MAX_CHAIN, Span, with_stack};

use super::Resolver;
use super::reference::Usage;
use crate::annotations::UnevaluableKind;
use crate::wording::arguments;
use crate::{
    Binder, Builtin, ExceptUpdate, ExprId, ExprKind, Pattern, Quantifier, SymbolId, SymbolKind, WordId,
};

/// The parser limits each chain of operators, but brackets can put one chain inside another.
const MAX_DEPTH: usize = MAX_CHAIN + MAX_CHAIN / 10;

/// Patterns with their resolved domains.
pub(super) type Domains<'a> = Vec<(&'a ast::Pattern, ExprId)>;

impl Resolver {
    pub(super) fn expression(&mut self, expr: &ast::Expr) -> ExprId {
        if self.expression_depth == MAX_DEPTH {
            let message =
                format!("The chains of operators around this are together more than {MAX_DEPTH} long.");
            // Of the operands at this depth, one is enough to show.
            return match self.has_errors() {
                true => self.placeholder(expr.span),
                false => self.invalid(Span { end: expr.span.start, ..expr.span }, message),
            };
        }
        self.expression_depth += 1;
        let resolved = with_stack(|| self.resolve_expression(expr.unparenthesized()));
        self.expression_depth -= 1;
        resolved
    }

    pub(super) fn expressions<'a>(&mut self, exprs: impl IntoIterator<Item = &'a ast::Expr>) -> Vec<ExprId> {
        exprs.into_iter().map(|expr| self.expression(expr)).collect()
    }

    fn resolve_expression(&mut self, expr: &ast::Expr) -> ExprId {
        let span = expr.span;
        let kind = match &expr.kind {
            Syntax::Apply(name, operands) => return self.reference(name, operands, Usage::Value, span),
            Syntax::Path(selectors) => return self.path(selectors, Usage::Value, span),
            Syntax::Parenthesized(inner) => return self.expression(inner),
            Syntax::Label(name, parameters, body) => return self.label(name, parameters, body),
            Syntax::Let(units, body) => return self.let_in(units, body, span),
            Syntax::AssumeProve(sequent) => return self.sequent(sequent, span),
            Syntax::Quantified(quantifier, binding, body) => {
                return self.logical(*quantifier, binding, body, span);
            }
            Syntax::Choose(pattern, None, body) => {
                return self.unbounded(UnevaluableKind::Choose, names(pattern), body, span);
            }
            Syntax::Choose(pattern, Some(domain), body) => {
                return self.over_one(Quantifier::Choose, pattern, domain, body, span);
            }
            Syntax::Filter(pattern, domain, body) => {
                return self.over_one(Quantifier::Filter, pattern, domain, body, span);
            }
            Syntax::Map(body, bounds) => return self.over(Quantifier::Map, bounds, body, span),
            Syntax::Function(bounds, body) => return self.over(Quantifier::Function, bounds, body, span),
            Syntax::Lambda(..) => {
                return self.invalid(span, "A LAMBDA can only be given where an operator is expected.");
            }
            Syntax::At => match self.context.old_value {
                Some(old) => ExprKind::Apply(old, Vec::new()),
                // In a proof it stands for the right side of the step before.
                None if self.context.in_theorem && self.context.depth > 0 => return self.placeholder(span),
                None => {
                    return self
                        .invalid(span, "`@` has a meaning only in the new value of an EXCEPT clause.");
                }
            },
            Syntax::Integer(value) => ExprKind::Integer(*value),
            Syntax::HugeInteger => ExprKind::Unevaluable("this number does not fit in 64 bits".to_owned()),
            Syntax::Decimal => ExprKind::Unevaluable("real numbers cannot be evaluated".to_owned()),
            Syntax::String(text) => {
                let word = self.word(text);
                self.words_of_module().strings.push(word);
                ExprKind::String(word)
            }
            Syntax::Junction(ast::Junction::And, items) => self.builtin(Builtin::And, items),
            Syntax::Junction(ast::Junction::Or, items) => self.builtin(Builtin::Or, items),
            Syntax::Product(sets) => self.builtin(Builtin::Product, sets),
            Syntax::If(parts) => self.builtin(Builtin::If, &**parts),
            Syntax::Set(items) => self.builtin(Builtin::Set, items),
            Syntax::Tuple(items) => self.builtin(Builtin::Tuple, items),
            Syntax::FunctionSet(from, to) => self.builtin(Builtin::FunctionSet, [&**from, to]),
            Syntax::StepOrStutter(action, subscript) => {
                self.builtin(Builtin::StepOrStutter, [&**action, subscript])
            }
            Syntax::StepWithChange(action, subscript) => {
                self.builtin(Builtin::StepWithChange, [&**action, subscript])
            }
            Syntax::Fairness(fairness, subscript, action) => self.fairness(*fairness, subscript, action),
            Syntax::Case(arms, other) => {
                let arms = arms
                    .iter()
                    .map(|(guard, value)| (self.expression(guard), self.expression(value)))
                    .collect();
                ExprKind::Case(arms, other.as_ref().map(|other| self.expression(other)))
            }
            Syntax::Index(function, keys) => self.index(function, keys, span),
            Syntax::Field(record, field) => {
                ExprKind::Builtin(Builtin::Index, vec![self.expression(record), self.field_name(field)])
            }
            Syntax::Record(fields) => ExprKind::Record(self.fields(fields)),
            Syntax::RecordSet(fields) => ExprKind::RecordSet(self.fields(fields)),
            Syntax::Except(base, updates) => ExprKind::Except(
                self.expression(base),
                updates.iter().map(|update| self.update(update)).collect(),
            ),
        };
        self.add(kind, span)
    }

    fn builtin<'a>(
        &mut self,
        builtin: Builtin,
        operands: impl IntoIterator<Item = &'a ast::Expr>,
    ) -> ExprKind {
        ExprKind::Builtin(builtin, self.expressions(operands))
    }

    fn fairness(&mut self, fairness: ast::Fairness, subscript: &ast::Expr, action: &ast::Expr) -> ExprKind {
        let builtin = match fairness {
            ast::Fairness::Weak => Builtin::WeakFairness,
            ast::Fairness::Strong => Builtin::StrongFairness,
        };
        let subscript = self.expression(subscript);
        ExprKind::Builtin(builtin, vec![self.expression(action), subscript])
    }

    fn index(&mut self, function: &ast::Expr, keys: &[ast::Expr], span: Span) -> ExprKind {
        let function = self.expression(function);
        if let ExprKind::Apply(symbol, _) = self.model[function].kind
            && let Some(definition) = self.model.definition(symbol).filter(|definition| definition.function)
            && let ExprKind::Quantified(_, binders, _) = &self.model[definition.body].kind
            && ![1, binders.len(), Binder::symbols(binders).len()].contains(&keys.len())
        {
            let (name, expected) = (&self.model[symbol].name, arguments(binders.len()));
            self.error(span, format!("The function `{name}` takes {expected}, but is given {}.", keys.len()));
        }
        ExprKind::Builtin(Builtin::Index, vec![function, self.key(keys, span)])
    }

    /// What stands in `[...]`: one expression, or the tuple of several.
    fn key(&mut self, keys: &[ast::Expr], whole: Span) -> ExprId {
        let span = match keys {
            [only] => return self.expression(only),
            [first, .., last] => first.span.to(last.span),
            [] => whole,
        };
        let tuple = self.builtin(Builtin::Tuple, keys);
        self.add(tuple, span)
    }

    fn field_name(&mut self, field: &ast::Name) -> ExprId {
        let word = self.word(&field.text);
        self.add(ExprKind::String(word), field.span)
    }

    fn fields(&mut self, fields: &[(ast::Name, ast::Expr)]) -> Vec<(WordId, ExprId)> {
        let mut seen = FxHashSet::default();
        for (repeated, _) in fields.iter().filter(|(name, _)| !seen.insert(&name.text)) {
            self.error(repeated.span, format!("The field `{}` is given twice.", repeated.text));
        }
        fields.iter().map(|(name, value)| (self.word(&name.text), self.expression(value))).collect()
    }

    fn update(&mut self, update: &ast::ExceptUpdate) -> ExceptUpdate {
        let steps = update.path.iter().map(|step| match step {
            ast::ExceptStep::Field(field) => self.field_name(field),
            ast::ExceptStep::Index(keys) => self.key(keys, update.span),
        });
        let path = steps.collect();
        let old = self.add_symbol("@", update.span, 0, SymbolKind::Bound);
        let outer = self.context.old_value.replace(old);
        let value = self.expression(&update.value);
        self.context.old_value = outer;
        ExceptUpdate { path, old, value }
    }

    pub(super) fn logical(
        &mut self,
        quantifier: ast::Quantifier,
        binding: &ast::Binding,
        body: &ast::Expr,
        span: Span,
    ) -> ExprId {
        use ast::Quantifier::{Exists, Forall};
        match (quantifier, binding) {
            (Forall, ast::Binding::Bounded(bounds)) => self.over(Quantifier::Forall, bounds, body, span),
            (Exists, ast::Binding::Bounded(bounds)) => self.over(Quantifier::Exists, bounds, body, span),
            (Forall | Exists, ast::Binding::Unbounded(names)) => {
                self.unbounded(UnevaluableKind::Quantifier, names, body, span)
            }
            (_, ast::Binding::Unbounded(names)) => {
                self.unbounded(UnevaluableKind::TemporalQuantifier, names, body, span)
            }
            (_, ast::Binding::Bounded(_)) => self.invalid(span, "`\\AA` and `\\EE` cannot range over a set."),
        }
    }

    fn unbounded(
        &mut self,
        form: UnevaluableKind,
        names: &[ast::Name],
        body: &ast::Expr,
        span: Span,
    ) -> ExprId {
        let (bound, body) = self.binding_names(names, body);
        self.add_unevaluable(form, bound, vec![body], span)
    }

    /// Resolves `body` with `names` bound.
    pub(super) fn binding_names(&mut self, names: &[ast::Name], body: &ast::Expr) -> (Vec<SymbolId>, ExprId) {
        self.scoped(|this| {
            let bound: Vec<SymbolId> = names.iter().map(|name| this.bind(name, 0)).collect();
            let body = this.under_binder(&bound, |this| this.expression(body));
            (bound, body)
        })
    }

    fn over(
        &mut self,
        quantifier: Quantifier,
        bounds: &[ast::Bound],
        body: &ast::Expr,
        span: Span,
    ) -> ExprId {
        let domains = self.domains(bounds);
        self.quantified_over(quantifier, domains, body, span)
    }

    fn over_one(
        &mut self,
        quantifier: Quantifier,
        pattern: &ast::Pattern,
        domain: &ast::Expr,
        body: &ast::Expr,
        span: Span,
    ) -> ExprId {
        let domains = vec![(pattern, self.expression(domain))];
        self.quantified_over(quantifier, domains, body, span)
    }

    pub(super) fn domains<'a>(&mut self, bounds: &'a [ast::Bound]) -> Domains<'a> {
        let pairs = bounds.iter().flat_map(|bound| {
            let domain = self.expression(&bound.domain);
            bound.patterns.iter().map(move |pattern| (pattern, domain))
        });
        pairs.collect()
    }

    pub(super) fn binders(&mut self, domains: Domains) -> Vec<Binder> {
        let binders = domains.into_iter().map(|(pattern, domain)| {
            let pattern = match pattern {
                ast::Pattern::Name(name) => Pattern::Name(self.bind(name, 0)),
                ast::Pattern::Tuple(names) => {
                    Pattern::Tuple(names.iter().map(|name| self.bind(name, 0)).collect())
                }
            };
            Binder { pattern, domain }
        });
        binders.collect()
    }

    pub(super) fn quantified_over(
        &mut self,
        quantifier: Quantifier,
        domains: Domains,
        body: &ast::Expr,
        span: Span,
    ) -> ExprId {
        self.scoped(|this| {
            let binders = this.binders(domains);
            let body = this.under_binder(&Binder::symbols(&binders), |this| this.expression(body));
            this.add(ExprKind::Quantified(quantifier, binders, body), span)
        })
    }
}

fn names(pattern: &ast::Pattern) -> &[ast::Name] {
    match pattern {
        ast::Pattern::Name(name) => std::slice::from_ref(name),
        ast::Pattern::Tuple(names) => names,
    }
}
