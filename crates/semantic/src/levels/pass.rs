//! One round over a group of definitions and expressions.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tlacheck_syntax::{Diagnostic, with_stack};

use super::builtin::{self, describe};
use super::library::ignores_argument;
use super::summary::{Argument, Arguments, Constraint, Constraints, Given, Summary};
use super::{Group, Levels, Signature};
use crate::annotations::{Annotations, UnevaluableKind};
use crate::{
    Binder, Builtin, Expr, ExprId, ExprKind, InstanceId, Level, Model, Quantifier, Replacement, SymbolId,
    SymbolKind,
};

pub(super) struct Pass<'a> {
    pub(super) levels: &'a mut Levels,
    pub(super) model: &'a mut Model,
    annotations: &'a Annotations,
    pub(super) substitutions: FxHashMap<InstanceId, Rc<Arguments>>,
    pub(super) errors: Vec<Diagnostic>,
    /// No definition that may be used before it is reached has changed in this round.
    settled: bool,
}

impl<'a> Pass<'a> {
    pub(super) fn new(levels: &'a mut Levels, model: &'a mut Model, annotations: &'a Annotations) -> Self {
        Pass {
            levels,
            model,
            annotations,
            substitutions: FxHashMap::default(),
            errors: Vec::new(),
            settled: true,
        }
    }

    /// The errors, or `None` if another round is needed.
    pub(super) fn run(mut self, group: &Group) -> Option<Vec<Diagnostic>> {
        group.definitions.iter().for_each(|&symbol| self.definition(symbol));
        group.instances.iter().for_each(|&instance| self.instance_statement(instance));
        group.expressions.iter().for_each(|&expr| drop(self.expression(expr)));
        self.settled.then_some(self.errors)
    }

    /// Carries a level along a whole chain of definitions that each use a later one.
    pub(super) fn run_backward(mut self, group: &Group) {
        group.definitions.iter().rev().for_each(|&symbol| self.definition(symbol));
    }

    fn definition(&mut self, symbol: SymbolId) {
        let Some(definition) = self.model.definition(symbol).cloned() else { return };
        let mut body = self.expression(definition.body);
        // A native operator may read an argument that its body does not mention.
        if definition.recursive || definition.library.is_some() {
            let name = &self.model[symbol].name;
            for (position, &parameter) in definition.parameters.iter().enumerate() {
                let argument = Summary::of_symbol(parameter, Level::Constant);
                if definition.library.is_some_and(|module| ignores_argument(module, name, position)) {
                    body.forget(|used| used == parameter);
                    body.ignore(&argument);
                } else {
                    body.include(&argument);
                }
            }
        }
        let mut parameters: Vec<_> =
            definition.parameters.iter().map(|&one| (one, self.close(one))).collect();
        // An instance shares the parameters of its original, so a demand can reach either in one round.
        // Keeping those of earlier rounds makes sure that the rounds end.
        let earlier = self.levels.signatures.get(&symbol).into_iter().flat_map(|known| &known.parameters);
        for ((_, demands), (_, earlier)) in parameters.iter_mut().zip(earlier) {
            demands.limits.extend(&earlier.limits);
            demands.given.extend(&earlier.given);
        }
        let signature = Signature { body, parameters };
        if definition.recursive {
            self.refuse_primed_parameters(symbol, &signature);
        }
        if definition.recursive || self.levels.used_early.contains(&symbol) {
            self.settled &= self.levels.signatures.get(&symbol).is_some_and(|known| **known == signature);
        }
        self.levels.signatures.insert(symbol, Rc::new(signature));
    }

    fn refuse_primed_parameters(&mut self, symbol: SymbolId, signature: &Signature) {
        for (parameter, _) in signature.parameters.iter().filter(|one| one.1.max_level() < Level::Action) {
            let (operator, parameter) = (&self.model[symbol].name, &self.model[*parameter]);
            let message =
                format!("The recursive operator `{operator}` primes its parameter `{}`.", parameter.name);
            self.errors.push(Diagnostic::error(message).at(parameter.span));
        }
    }

    /// Ends the scope of `symbol`.
    pub(super) fn close(&mut self, symbol: SymbolId) -> Constraints {
        self.levels.demands.remove(&symbol).unwrap_or_default()
    }

    pub(super) fn expression(&mut self, expr: ExprId) -> Summary {
        let summary = with_stack(|| self.summarize(expr));
        self.set_level(expr, &summary);
        summary
    }

    fn set_level(&mut self, expr: ExprId, summary: &Summary) {
        self.model.exprs[expr.0 as usize].level = summary.evaluated_level();
        if summary.level < summary.evaluated_level() {
            self.levels.lower.insert(expr, summary.level);
        } else {
            self.levels.lower.remove(&expr);
        }
    }

    fn first_action(&self, exprs: &[ExprId]) -> Option<&Expr> {
        let is_action = |&&expr: &&ExprId| self.levels.of_expression(self.model, expr) == Level::Action;
        exprs.iter().find(is_action).map(|&expr| &self.model[expr])
    }

    fn summarize(&mut self, expr: ExprId) -> Summary {
        match self.model[expr].kind.clone() {
            ExprKind::Apply(symbol, operands) => self.application(symbol, &operands),
            ExprKind::Builtin(builtin, operands) => self.builtin(expr, builtin, &operands),
            ExprKind::Lambda(..) => self.argument(expr).summary,
            ExprKind::Let(definitions, body) => {
                definitions.into_iter().for_each(|symbol| self.definition(symbol));
                self.expression(body)
            }
            ExprKind::Instance(instance, body) => self.instantiated(instance, body),
            ExprKind::Quantified(quantifier, binders, body) => self.quantified(quantifier, &binders, body),
            ExprKind::Unevaluable(_) => self.unevaluable(expr),
            ref kind @ ExprKind::Except(_, ref updates) => {
                let summary = self.parts(&kind.children(), Level::Action);
                self.without(summary, updates.iter().map(|update| update.old).collect())
            }
            kind @ ExprKind::RecordSet(_) => self.parts(&kind.children(), Level::Action),
            kind => self.parts(&kind.children(), Level::Temporal),
        }
    }

    fn parts(&mut self, parts: &[ExprId], max_level: Level) -> Summary {
        let mut summary = Summary::fixed(Level::Constant);
        for &part in parts {
            summary.include(&self.part(part, max_level));
        }
        summary
    }

    fn part(&mut self, expr: ExprId, max_level: Level) -> Summary {
        let summary = self.expression(expr);
        if self.require(&summary, Constraint::AtMost(max_level)).is_some() {
            let (found, allowed) = (describe(summary.level), describe(max_level));
            let message = format!("This is {found}, where at most {allowed} is allowed.");
            self.errors.push(Diagnostic::error(message).at(self.model[expr].span));
        }
        summary
    }

    /// Passes `limit` on to the symbols of `summary`. Returns the level that it exceeds already.
    pub(super) fn require(&mut self, summary: &Summary, limit: Constraint) -> Option<Level> {
        if limit == Constraint::AtMost(Level::Temporal) {
            return None;
        }
        for &symbol in &summary.raised_by {
            self.levels.demands.entry(symbol).or_default().limits.insert(limit);
        }
        if let Constraint::ArgumentOf(operator, position) = limit {
            let symbols = summary.raised_by.iter().map(|&symbol| Given::Symbol(symbol));
            let given = symbols.chain([Given::Level(summary.level)]).map(|given| (position, given));
            self.levels.demands.entry(operator).or_default().given.extend(given);
        }
        match limit {
            Constraint::AtMost(max_level) if summary.level > max_level => Some(max_level),
            _ => None,
        }
    }

    fn without(&mut self, mut summary: Summary, mut bound: Vec<SymbolId>) -> Summary {
        bound.sort();
        summary.forget(|symbol| bound.binary_search(&symbol).is_ok());
        bound.into_iter().for_each(|symbol| drop(self.close(symbol)));
        summary
    }

    fn application(&mut self, symbol: SymbolId, operands: &[ExprId]) -> Summary {
        match (&self.model[symbol].kind, self.model.replacements.get(&symbol)) {
            (SymbolKind::Definition(_), None) => self.call(symbol, operands).0,
            (SymbolKind::Definition(_), Some(&Replacement::Symbol(other))) => self.call(other, operands).0,
            (SymbolKind::Definition(_), Some(_)) => self.parts(operands, Level::Temporal),
            (_, Some(&Replacement::Symbol(other))) => {
                // An instance may still substitute something else for the constant.
                let (mut summary, arguments) = self.call(other, operands);
                summary.include(&Summary::of_symbol(symbol, Level::Constant));
                arguments.values().for_each(|argument| summary.include(&argument.summary));
                summary
            }
            _ => self.declared(symbol, operands),
        }
    }

    /// A use of a symbol that has no definition.
    fn declared(&mut self, symbol: SymbolId, operands: &[ExprId]) -> Summary {
        let level = match self.model[symbol].kind {
            SymbolKind::Variable => Level::State,
            _ => self.annotations.declared_levels.get(&symbol).copied().unwrap_or(Level::Constant),
        };
        let mut summary = Summary::of_symbol(symbol, level);
        for (position, &operand) in operands.iter().enumerate() {
            let operand = self.expression(operand);
            self.require(&operand, Constraint::ArgumentOf(symbol, position));
            summary.include(&operand);
        }
        summary
    }

    fn call(&mut self, symbol: SymbolId, operands: &[ExprId]) -> (Summary, Arguments) {
        let Some(signature) = self.levels.signatures.get(&symbol).cloned() else {
            return (self.parts(operands, Level::Temporal), Arguments::default());
        };
        let parameters = signature.parameters.iter().map(|parameter| parameter.0);
        let arguments: Arguments =
            parameters.zip(operands).map(|(one, &expr)| (one, self.argument(expr))).collect();
        for (parameter, demands) in &signature.parameters {
            self.check_argument(*parameter, demands, &arguments, Some(symbol));
        }
        let value = |parameter| arguments.get(&parameter).map(|argument| &argument.summary);
        (signature.body.substitute(value), arguments)
    }

    pub(super) fn argument(&mut self, expr: ExprId) -> Argument {
        let ExprKind::Lambda(parameters, body) = self.model[expr].kind.clone() else {
            return Argument { expr, summary: self.expression(expr), positions: Vec::new() };
        };
        let mut summary = self.expression(body);
        summary.forget(|symbol| parameters.contains(&symbol));
        self.set_level(expr, &summary);
        Argument { expr, summary, positions: parameters.into_iter().map(|one| self.close(one)).collect() }
    }

    fn builtin(&mut self, expr: ExprId, operator: Builtin, operands: &[ExprId]) -> Summary {
        let own_level = builtin::own_level(operator);
        let mut summary = Summary::fixed(own_level.unwrap_or(Level::Constant));
        for (position, &operand) in operands.iter().enumerate() {
            let errors = self.errors.len();
            let operand = self.part(operand, builtin::max_level(operator, position));
            if let [error] = &mut self.errors[errors..]
                && operand.level == Level::Action
            {
                error.help = error.help.take().or(builtin::advice_on_action(operator).map(str::to_owned));
            }
            if own_level.is_some() {
                self.require(&operand, Constraint::Modal);
                summary.include_under_modal(&operand);
            } else {
                summary.include(&operand);
            }
        }
        if let Some(action) = self.first_action(operands)
            && let Some(message) =
                builtin::refuses_action(operator, &action.kind, summary.level == Level::Temporal)
        {
            let error = Diagnostic::error(message).at(self.model[expr].span);
            self.errors.push(error.label(action.span, "this is an action"));
        }
        summary
    }

    fn quantified(&mut self, quantifier: Quantifier, binders: &[Binder], body: ExprId) -> Summary {
        let domains = Binder::domains(binders);
        let mut summary = self.parts(&domains, Level::Action);
        let logical = matches!(quantifier, Quantifier::Forall | Quantifier::Exists);
        let max_level =
            if logical || quantifier == Quantifier::Function { Level::Temporal } else { Level::Action };
        summary.include(&self.part(body, max_level));
        if let Some(domain) =
            self.first_action(&domains).filter(|_| logical && summary.level == Level::Temporal)
        {
            let message =
                "A temporal formula cannot be quantified over a set that depends on the next state.";
            self.errors.push(Diagnostic::error(message).at(domain.span));
        }
        self.without(summary, Binder::symbols(binders))
    }

    fn unevaluable(&mut self, expr: ExprId) -> Summary {
        let Some(hidden) = self.annotations.unevaluable.get(&expr) else {
            return Summary::fixed(Level::Constant);
        };
        let max_level = if hidden.form == UnevaluableKind::Choose { Level::Action } else { Level::Temporal };
        let mut summary = self.parts(&hidden.operands, max_level);
        if hidden.form == UnevaluableKind::TemporalQuantifier {
            summary.level = Level::Temporal;
        }
        self.without(summary, hidden.bound.clone())
    }
}
