//! The user's expressions: watches, hovers and conditions.
//!
//! Each is compiled on its own, inside the `LET`s and instances around its place. The parameters
//! and bound variables of that place become further variables of the state.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tlacheck_eval::{
    BehaviorPoint, BoundValue, Datum, Environment, Inspector, Machine, Probe, ProbeEvent, Settings, compile,
};
use tlacheck_semantic::{
    Checks, Expr, ExprId, ExprKind, InstanceId, Level, Model, Specification, SymbolId, SymbolKind,
};
use tlacheck_syntax::{Severity, Span};

use crate::error::WatchError;
use crate::outline::Outline;
use crate::rerun::MACHINE_BYTES;

/// A hover must not hang the debugger.
const TIME_LIMIT: Duration = Duration::from_secs(5);

/// How many compiled expressions are kept.
const MAX_COMPILED: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    Text(String),
    Expression(ExprId),
    Name(SymbolId),
}

/// Where in the model a question is asked. The default is the top level of the root module.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) span: Option<Span>,
    /// Outermost first.
    pub(crate) instances: Vec<InstanceId>,
}

/// The value of each variable, unprimed and primed, as far as it has one.
#[derive(Clone, Debug)]
pub(crate) struct States {
    pub(crate) level: u64,
    pub(crate) current: Vec<Option<Datum>>,
    /// Nothing where there is no step.
    pub(crate) next: Option<Vec<Option<Datum>>>,
}

pub(crate) struct Situation<'a> {
    pub(crate) place: Place,
    pub(crate) bound: &'a [BoundValue],
    pub(crate) states: &'a States,
    pub(crate) environment: &'a Environment,
}

pub(crate) struct Watches {
    outline: Rc<Outline>,
    /// It grows by each text that is resolved.
    specification: Specification,
    settings: Settings,
    /// By the question, its place, and the variables and bound names that have values.
    compiled: FxHashMap<(Question, Place, Vec<SymbolId>), Result<Machine, WatchError>>,
}

/// An expression of the specification, and the symbols that stand in it for local names.
type Resolved = (ExprId, FxHashMap<SymbolId, SymbolId>);

impl Watches {
    pub(crate) fn new(
        outline: Rc<Outline>,
        mut specification: Specification,
        mut settings: Settings,
    ) -> Watches {
        specification.model = outline.model.clone();
        settings.debugging.iter_mut().for_each(|debugging| debugging.keeps_source = false);
        Watches { outline, specification, settings, compiled: FxHashMap::default() }
    }

    /// Whether the text is an expression whose names are known at the place.
    pub(crate) fn check(&mut self, text: &str, place: &Place) -> Result<(), WatchError> {
        self.resolve(text, place).map(drop)
    }

    pub(crate) fn holds(&mut self, text: &str, situation: &Situation<'_>) -> Result<bool, WatchError> {
        // The conjunction makes any other value an error.
        let value = self.evaluate(Question::Text(format!("TRUE /\\ (\n{text}\n)")), situation)?;
        Ok(value == Datum::Boolean(true))
    }

    pub(crate) fn evaluate(
        &mut self,
        question: Question,
        situation: &Situation<'_>,
    ) -> Result<Datum, WatchError> {
        let States { level, current, next } = situation.states;
        let (mut symbols, mut values, mut primed) = (Vec::new(), Vec::new(), Vec::new());
        let mut add = |symbol: SymbolId, value: &Datum, next: Option<&Datum>| {
            symbols.push(symbol);
            values.push((String::new(), value.clone()));
            primed.push(next.filter(|next| is_listed(next)).cloned());
        };
        for (index, (&symbol, value)) in self.outline.model.variables.iter().zip(current).enumerate() {
            if let Some(value) = value.as_ref().filter(|value| is_listed(value)) {
                add(symbol, value, next.as_ref().and_then(|next| next[index].as_ref()));
            }
        }
        let innermost = situation.bound.iter().rev().unique_by(|it| self.declaration(it.symbol));
        for bound in innermost.filter(|bound| is_listed(&bound.value)) {
            add(bound.symbol, &bound.value, bound.is_constant.then_some(&bound.value));
        }

        let key = (question, situation.place.clone(), symbols);
        let mut compiled = self.compiled.remove(&key).unwrap_or_else(|| self.compile(&key.0, &key.1, &key.2));
        let value = compiled.as_mut().map_err(|error| error.clone()).and_then(|machine| {
            machine.trim();
            machine.set_environment(situation.environment.clone());
            let state = machine.state(&values)?;
            machine
                .load_partial_step(BehaviorPoint { state: &state, level: *level, action: None }, &primed)?;
            evaluate_in_time(machine)
        });
        if self.compiled.len() == MAX_COMPILED {
            self.compiled.clear();
        }
        self.compiled.insert(key, compiled);
        value
    }

    fn declaration(&self, symbol: SymbolId) -> (Span, &str) {
        (self.outline.model[symbol].span, &self.outline.model[symbol].name)
    }

    /// The program's variables are `known`, in that order.
    fn compile(
        &mut self,
        question: &Question,
        place: &Place,
        known: &[SymbolId],
    ) -> Result<Machine, WatchError> {
        let (mut model, mut expr) = match question {
            Question::Text(text) => self.model_with(text, place)?,
            Question::Expression(expr) => (self.outline.model.clone(), *expr),
            Question::Name(symbol) => {
                let mut model = self.outline.model.clone();
                let expr = add(&mut model, ExprKind::Apply(*symbol, Vec::new()));
                (model, expr)
            }
        };
        (model.checks, model.assumptions) = (Checks::default(), Vec::new());
        let scope = place.span.map(|span| self.outline.local_scope(span));
        for definitions in scope.iter().flat_map(|scope| scope.lets.iter().rev()) {
            expr = add(&mut model, ExprKind::Let(definitions.clone(), expr));
        }
        for &instance in place.instances.iter().rev() {
            expr = add(&mut model, ExprKind::Instance(instance, expr));
        }
        let local = scope.map(|scope| scope.bound).unwrap_or_default();
        let original = |&symbol: &SymbolId| {
            local.iter().copied().find(|&it| self.outline.is_same_declaration(it, symbol)).unwrap_or(symbol)
        };
        model.variables = known.iter().map(original).collect();
        // One that is not among the model's variables gives an error that says it has no value.
        for symbol in local.iter().chain(&model.variables) {
            let symbol = &mut model.symbols[symbol.0 as usize];
            if symbol.arity == 0 {
                symbol.kind = SymbolKind::Variable;
            }
        }
        let program = compile(&model, Settings { expressions: vec![expr], ..self.settings.clone() })?;
        Ok(Machine::new(&program, MACHINE_BYTES))
    }

    /// A copy of the model, with the text as one more expression.
    fn model_with(&mut self, text: &str, place: &Place) -> Result<(Model, ExprId), WatchError> {
        let first_new = self.specification.model.exprs.len();
        let (expr, stand_ins) = self.resolve(text, place)?;
        let mut model = self.specification.model.clone();
        for new in &mut model.exprs[first_new..] {
            if let ExprKind::Apply(symbol, _) = &mut new.kind {
                *symbol = stand_ins.get(symbol).copied().unwrap_or(*symbol);
            }
        }
        Ok((model, expr))
    }

    /// Only the root module's scope is left, so each other name is resolved to a stand-in: its
    /// namesake in the root module, or else a parameter.
    fn resolve(&mut self, text: &str, place: &Place) -> Result<Resolved, WatchError> {
        let (outline, mut stand_ins, mut missing) =
            (Rc::clone(&self.outline), FxHashMap::default(), Vec::new());
        let model = &outline.model;
        for local in self.local_symbols(text, place) {
            match model.names.get(&model[local].name) {
                Some(&root) if model[root].arity == model[local].arity => drop(stand_ins.insert(root, local)),
                Some(_) => {}
                None => missing.push(local),
            }
        }
        let mut parameters = missing.iter().map(|&local| match &model[local] {
            symbol if symbol.arity == 0 => symbol.name.clone(),
            symbol => format!("{}({})", symbol.name, vec!["_"; symbol.arity].join(", ")),
        });
        let parameters =
            if missing.is_empty() { String::new() } else { format!("({})", parameters.join(", ")) };
        // The text is parsed alone first, so that a syntax error does not mention its wrapping.
        let first_error = |diagnostics: Vec<tlacheck_syntax::Diagnostic>| {
            let error = diagnostics.into_iter().find(|diagnostic| diagnostic.severity == Severity::Error);
            error.map_or(WatchError::NoExpression, WatchError::from)
        };
        tlacheck_syntax::parse_expression(Default::default(), text).map_err(first_error)?;
        let wrapped = format!("LET Watch_{parameters} ==\n{text}\nIN TRUE");
        let whole = self.specification.add_expression("watch", &wrapped).map_err(first_error)?;
        self.specification.warnings.clear();
        let grown = &self.specification.model;
        let ExprKind::Let(definitions, _) = &grown[whole].kind else { return Err(WatchError::NoExpression) };
        let definition =
            definitions.first().and_then(|&it| grown.definition(it)).ok_or(WatchError::NoExpression)?;
        stand_ins.extend(definition.parameters.iter().copied().zip(missing));
        Ok((definition.body, stand_ins))
    }

    /// What the words of the text mean at the place, where the root module may not know that.
    fn local_symbols(&self, text: &str, place: &Place) -> Vec<SymbolId> {
        let (Some(span), model) = (place.span, &self.outline.model) else { return Vec::new() };
        let scope = self.outline.local_scope(span);
        let meaning = |word: &str| {
            let mut local = scope.bound.iter().chain(scope.lets.iter().flatten()).copied();
            let may_differ = !place.instances.is_empty() || !model.names.contains_key(word);
            let in_module = || may_differ.then(|| self.outline.module_symbol(span.file, word)).flatten();
            local.rfind(|&symbol| model[symbol].name == word).or_else(in_module)
        };
        text.split(|c: char| !c.is_alphanumeric() && c != '_').unique().filter_map(meaning).collect()
    }
}

fn add(model: &mut Model, kind: ExprKind) -> ExprId {
    model.exprs.push(Expr { kind, span: Span::default(), level: Level::Action });
    ExprId(model.exprs.len() as u32 - 1)
}

/// Only such a value can be given to another machine.
fn is_listed(value: &Datum) -> bool {
    match value {
        Datum::Symbolic(_) => false,
        Datum::Set(parts) | Datum::Tuple(parts) => parts.iter().all(is_listed),
        Datum::Record(fields) => fields.iter().all(|(_, value)| is_listed(value)),
        Datum::Function(pairs) => pairs.iter().all(|(key, value)| is_listed(key) && is_listed(value)),
        Datum::Boolean(_) | Datum::Integer(_) | Datum::String(_) | Datum::ModelValue(_) => true,
    }
}

struct Deadline(Instant);

impl Probe for Deadline {
    fn notify(&mut self, event: ProbeEvent, _: &mut Inspector<'_>) -> ControlFlow<()> {
        let is_late = matches!(event, ProbeEvent::Enter(..)) && Instant::now() > self.0;
        if is_late { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn evaluate_in_time(machine: &mut Machine) -> Result<Datum, WatchError> {
    let end = Instant::now() + TIME_LIMIT;
    machine.set_probe(Some(Rc::new(RefCell::new(Deadline(end)))));
    let value = machine.evaluate(0);
    machine.host.printed.clear();
    value.map_err(|error| if Instant::now() > end { WatchError::TooSlow } else { error.into() })
}
