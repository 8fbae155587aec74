//! Names with `!`: definitions of instances, and subexpressions.
//!
//! A subexpression becomes a local definition. Its parameters are the original parameters and bound
//! variables on the way to it, and its body stands in the `LET`s and instances on that way.

use std::rc::Rc;

use tlacheck_syntax::ast::{self, Selector, SelectorKind};
use tlacheck_syntax::{Diagnostic, Span};

use super::Resolver;
use super::label::Labels;
use super::proof::step_name;
use super::reference::Usage;
use super::scope::{Entry, Meaning};
use crate::annotations::UnevaluableKind;
use crate::wording::{arguments, with_nearest};
use crate::{Binder, Builtin, ExprId, ExprKind, InstanceId, SymbolId};

/// The selectors at the start of a path that spell one name, such as `I(a)!Op(b)`.
struct Prefix<'a> {
    name: ast::Name,
    entry: Option<Entry>,
    operands: Vec<&'a ast::Expr>,
    rest: &'a [Selector],
}

enum EnclosingScope {
    Let(Vec<SymbolId>),
    Instance(InstanceId),
}

/// How far a path has led into a definition.
struct Selection {
    usage: Usage,
    parameters: Vec<SymbolId>,
    /// One for each parameter, unless the path is used as an operator.
    operands: Vec<ExprId>,
    enclosing_scopes: Vec<EnclosingScope>,
    expr: ExprId,
    /// Present right after a definition's name or a label, where a name is that of a label.
    labels: Option<Rc<Labels>>,
}

type SelectionResult<T> = Result<T, Diagnostic>;

fn refuse<T>(span: Span, message: impl Into<String>) -> SelectionResult<T> {
    Err(Diagnostic::error(message).at(span))
}

impl Resolver {
    pub(super) fn path(&mut self, selectors: &[Selector], usage: Usage, span: Span) -> ExprId {
        self.follow(selectors, usage, span).unwrap_or_else(|error| {
            self.report(error);
            self.placeholder(span)
        })
    }

    fn follow(&mut self, selectors: &[Selector], usage: Usage, span: Span) -> SelectionResult<ExprId> {
        let Prefix { name, entry, operands, mut rest } = self.prefix(selectors, usage, span)?;
        let Some(symbol) = entry.and_then(|entry| entry.symbol()).filter(|_| !rest.is_empty()) else {
            let usage = if rest.is_empty() { usage } else { Usage::Value };
            return Ok(self.apply_entry(entry, &name, &operands, usage, span));
        };
        let (parameters, enclosing_scopes, expr) = (Vec::new(), Vec::new(), self.placeholder(span));
        let mut selection =
            Selection { usage, parameters, operands: Vec::new(), enclosing_scopes, expr, labels: None };
        self.enter_definition(&mut selection, symbol, &operands, name.span)?;
        while let Some((selector, after)) = rest.split_first() {
            if self.is_unknown(selection.expr) {
                return Ok(selection.expr);
            }
            rest = self.select(&mut selection, selector, after)?;
        }
        self.extract(selection, span)
    }

    /// Whether `expr` stands for something that an error or an absent module keeps from us.
    fn is_unknown(&self, expr: ExprId) -> bool {
        matches!(self.model[expr].kind, ExprKind::Unevaluable(_))
            && !self.annotations.unevaluable.contains_key(&expr)
            && (self.excuses_unknown_names() || self.has_errors())
    }

    /// Follows the names of instances up to the first name that is something else.
    fn prefix<'a>(&self, selectors: &'a [Selector], usage: Usage, span: Span) -> SelectionResult<Prefix<'a>> {
        let name = ast::Name { text: String::new(), span };
        let mut prefix = Prefix { name, entry: None, operands: Vec::new(), rest: selectors };
        while let Some((selector, rest)) = prefix.rest.split_first() {
            let (part, operands) = match &selector.kind {
                SelectorKind::Name(name, operands) => (name.text.clone(), operands.as_slice()),
                SelectorKind::Step(step) => (step_name(step).text, &[][..]),
                _ => break,
            };
            let text =
                if prefix.name.text.is_empty() { part } else { format!("{}!{part}", prefix.name.text) };
            prefix.entry = self.context.scope.get(&text);
            prefix.name = ast::Name { text, span: span.to(selector.span) };
            prefix.operands.extend(operands);
            prefix.rest = rest;
            let Some(Meaning::Instance { arity, .. }) = prefix.entry.map(|entry| entry.meaning) else {
                break;
            };
            let given = prefix.operands.len();
            if given != arity && (usage == Usage::Value || given > 0) {
                let message =
                    format!("`{}` takes {}, but is given {given}.", prefix.name.text, arguments(arity));
                return refuse(selector.span, message);
            }
        }
        Ok(prefix)
    }

    /// Checks a name after `DEF`, which has no arguments.
    pub(super) fn cited_definition(&mut self, expr: &ast::Expr) {
        let named = match &expr.kind {
            ast::ExprKind::Apply(name, _) => Some((name.clone(), self.context.scope.get(&name.text))),
            ast::ExprKind::Path(selectors) => {
                self.prefix(selectors, Usage::Fact, expr.span).ok().map(|prefix| (prefix.name, prefix.entry))
            }
            _ => None,
        };
        match named {
            Some((name, None)) if !super::reference::is_builtin(&name.text) => self.report_unknown(&name),
            Some((_, Some(entry)))
                if entry.symbol().is_none_or(|symbol| self.model.definition(symbol).is_some()) => {}
            _ => self.error(expr.span, "DEF must be followed by the names of definitions."),
        }
    }

    fn enter_definition(
        &mut self,
        selection: &mut Selection,
        mut symbol: SymbolId,
        operands: &[&ast::Expr],
        span: Span,
    ) -> SelectionResult<()> {
        let name = &self.model[symbol].name;
        if self.context.forward.contains_key(&symbol) {
            return refuse(
                span,
                format!("A part of `{name}` cannot be selected before its definition is complete."),
            );
        }
        let mut parameters = Vec::new();
        loop {
            let Some(definition) = self.model.definition(symbol) else {
                return refuse(span, format!("`{name}` is not a definition, so it has no parts to select."));
            };
            let Some(import) = self.imports.get(&symbol) else {
                parameters.extend(&definition.parameters);
                selection.expr = definition.body;
                break;
            };
            let of_instance = definition.parameters.len() - self.model[import.original].arity;
            parameters.extend(&definition.parameters[..of_instance]);
            selection.enclosing_scopes.extend(import.instance.map(EnclosingScope::Instance));
            symbol = import.original;
        }
        selection.labels = Some(self.labels.get(&symbol).cloned().unwrap_or_default());
        self.supply(selection, parameters, operands, span)
    }

    fn supply(
        &mut self,
        selection: &mut Selection,
        parameters: Vec<SymbolId>,
        operands: &[&ast::Expr],
        span: Span,
    ) -> SelectionResult<()> {
        let needed = if matches!(selection.usage, Usage::Operator(_)) { 0 } else { parameters.len() };
        if operands.len() != needed {
            return refuse(
                span,
                format!("This takes {} here, but is given {}.", arguments(needed), operands.len()),
            );
        }
        for (operand, arity) in operands.iter().zip(self.arities(&parameters)) {
            selection.operands.push(self.argument(operand, arity));
        }
        selection.parameters.extend(parameters);
        Ok(())
    }

    /// Applies `selector`, and returns what is left of the selectors `after` it.
    fn select<'a>(
        &mut self,
        selection: &mut Selection,
        selector: &'a Selector,
        after: &'a [Selector],
    ) -> SelectionResult<&'a [Selector]> {
        let span = selector.span;
        match (&selector.kind, selection.labels.take()) {
            (SelectorKind::Name(name, operands), Some(labels)) => {
                self.select_label(selection, &labels, name, operands)?
            }
            (SelectorKind::Name(name, operands), None) => {
                return self.select_local(selection, name, operands, after);
            }
            (SelectorKind::Colon, Some(_)) => {}
            (SelectorKind::Colon, None) => return refuse(span, "`!:` can only follow a name."),
            (SelectorKind::At, _) => self.select_body(selection, &[], span)?,
            (SelectorKind::Arguments(operands), _) => self.select_body(selection, operands, span)?,
            _ => return self.select_operand(selection, selector, after),
        }
        Ok(after)
    }

    fn select_label(
        &mut self,
        selection: &mut Selection,
        labels: &Labels,
        name: &ast::Name,
        operands: &[ast::Expr],
    ) -> SelectionResult<()> {
        let Some(label) = labels.get(&name.text) else {
            let error = Diagnostic::error(format!("There is no label `{}` here.", name.text)).at(name.span);
            return Err(with_nearest(error, &name.text, labels.keys().map(String::as_str)));
        };
        self.refuse_declared(label.after_declaration, name.span)?;
        selection.enclosing_scopes.extend(label.definitions.iter().cloned().map(EnclosingScope::Let));
        selection.expr = label.body;
        selection.labels = Some(Rc::clone(&label.inner));
        self.supply(selection, label.parameters.clone(), &Vec::from_iter(operands), name.span)
    }

    fn refuse_declared(&self, after_declaration: bool, span: Span) -> SelectionResult<()> {
        if after_declaration && !self.context.in_theorem {
            return refuse(
                span,
                "This part follows a declaration in its ASSUME, so only a proof can refer to it.",
            );
        }
        Ok(())
    }

    /// Selects a definition of a `LET`.
    fn select_local<'a>(
        &mut self,
        selection: &mut Selection,
        name: &ast::Name,
        operands: &'a [ast::Expr],
        mut after: &'a [Selector],
    ) -> SelectionResult<&'a [Selector]> {
        let ExprKind::Let(definitions, _) = self.model[selection.expr].kind.clone() else {
            return refuse(name.span, format!("`{}` does not follow a LET that could define it.", name.text));
        };
        let (mut text, mut operands) = (name.text.clone(), Vec::from_iter(operands));
        loop {
            if let Some(&symbol) = definitions.iter().find(|&&symbol| self.model[symbol].name == text) {
                selection.enclosing_scopes.push(EnclosingScope::Let(definitions));
                self.enter_definition(selection, symbol, &operands, name.span)?;
                return Ok(after);
            }
            let Some((Selector { kind: SelectorKind::Name(next, more), .. }, rest)) = after.split_first()
            else {
                return refuse(name.span, format!("The selected LET does not define `{text}`."));
            };
            text = format!("{text}!{}", next.text);
            operands.extend(more);
            after = rest;
        }
    }

    /// Selects what is under a quantifier or a `LAMBDA`.
    fn select_body(
        &mut self,
        selection: &mut Selection,
        operands: &[ast::Expr],
        span: Span,
    ) -> SelectionResult<()> {
        let hidden = self.annotations.unevaluable.get(&selection.expr);
        let (bound, body) = match (&self.model[selection.expr].kind, hidden) {
            (ExprKind::Quantified(_, binders, body), _) => (Binder::symbols(binders), *body),
            (ExprKind::Lambda(parameters, body), _) => (parameters.clone(), *body),
            (_, Some(hidden)) if hidden.form == UnevaluableKind::Step && hidden.operands.len() == 1 => {
                selection.expr = hidden.operands[0];
                return self.select_body(selection, operands, span);
            }
            (_, Some(hidden)) if !matches!(hidden.form, UnevaluableKind::Step | UnevaluableKind::Sequent) => {
                (hidden.bound.clone(), hidden.operands[0])
            }
            _ => return refuse(span, "The selected expression binds no variables."),
        };
        selection.expr = body;
        self.supply(selection, bound, &Vec::from_iter(operands), span)
    }

    fn select_operand<'a>(
        &mut self,
        selection: &mut Selection,
        selector: &Selector,
        after: &'a [Selector],
    ) -> SelectionResult<&'a [Selector]> {
        let expr = selection.expr;
        let operands = match &self.model[expr].kind {
            ExprKind::Case(arms, other) => {
                let Some((side, rest)) = after.split_first() else {
                    return refuse(
                        selector.span,
                        "A part of a CASE takes two selectors: the arm, then its side.",
                    );
                };
                let arms = arms.iter().map(|&(guard, value)| [Some(guard), Some(value)]);
                let arms: Vec<_> = arms.chain(other.map(|value| [None, Some(value)])).collect();
                let part = arms[position(selector, arms.len())?][position(side, 2)?];
                selection.expr = part.map_or_else(|| refuse(side.span, "OTHER is not an expression."), Ok)?;
                return Ok(rest);
            }
            ExprKind::Let(definitions, body) => {
                selection.enclosing_scopes.push(EnclosingScope::Let(definitions.clone()));
                vec![*body]
            }
            ExprKind::Builtin(Builtin::WeakFairness | Builtin::StrongFairness, operands) => {
                operands.iter().rev().copied().collect()
            }
            ExprKind::Quantified(_, binders, _) => Binder::domains(binders),
            ExprKind::Except(base, _) => vec![*base],
            ExprKind::Lambda(..) | ExprKind::Instance(..) => Vec::new(),
            ExprKind::Unevaluable(_) => self.statement_parts(expr, selector)?,
            kind => kind.children(),
        };
        selection.expr = operands[position(selector, operands.len())?];
        Ok(after)
    }

    fn statement_parts(&self, expr: ExprId, selector: &Selector) -> SelectionResult<Vec<ExprId>> {
        let hidden = self.annotations.unevaluable.get(&expr);
        let Some(hidden) =
            hidden.filter(|hidden| matches!(hidden.form, UnevaluableKind::Sequent | UnevaluableKind::Step))
        else {
            return Ok(Vec::new());
        };
        let selected = self.model[hidden.operands[position(selector, hidden.operands.len())?]].span;
        let declared =
            hidden.bound.first().is_some_and(|&first| self.model[first].span.start <= selected.start);
        self.refuse_declared(declared, selector.span)?;
        Ok(hidden.operands.clone())
    }

    /// The selected expression, as it can stand where the path does.
    fn extract(&mut self, selection: Selection, span: Span) -> SelectionResult<ExprId> {
        let Selection { usage, mut parameters, operands, enclosing_scopes, mut expr, .. } = selection;
        if let ExprKind::Lambda(own, body) = &self.model[expr].kind {
            if !matches!(usage, Usage::Operator(_)) {
                return refuse(span, "This selects an operator, where an expression is needed.");
            }
            parameters.extend(own);
            expr = *body;
        }
        if usage != Usage::Fact {
            self.refuse_statement(expr, span);
        }
        let selected = self.model[expr].span;
        for enclosing in enclosing_scopes.into_iter().rev() {
            let kind = match enclosing {
                EnclosingScope::Let(definitions) => ExprKind::Let(definitions, expr),
                EnclosingScope::Instance(instance) => ExprKind::Instance(instance, expr),
            };
            expr = self.add(kind, selected);
        }
        let (name, arities) = (self.model.sources.text(span).to_owned(), self.arities(&parameters));
        let definition = self.add_definition(&name, span, parameters, expr);
        let apply = |this: &mut Self, operands: Vec<ExprId>| {
            let applied = this.add(ExprKind::Apply(definition, operands), span);
            this.add(ExprKind::Let(vec![definition], applied), span)
        };
        Ok(match usage {
            Usage::Operator(arity) => self.as_lambda(&arities, arity, &name, span, apply),
            _ => apply(self, operands),
        })
    }
}

/// The index that `selector` picks among `count` operands.
fn position(selector: &Selector, count: usize) -> SelectionResult<usize> {
    let index = match selector.kind {
        SelectorKind::Operand(number) => (number as usize).checked_sub(1),
        SelectorKind::Left => Some(0),
        SelectorKind::Right => (count == 2).then_some(1),
        _ => None,
    };
    let missing =
        || refuse(selector.span, format!("There is no such operand: the selected expression has {count}."));
    index.filter(|&index| index < count).map_or_else(missing, Ok)
}
