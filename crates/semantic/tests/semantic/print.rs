//! A model as lines of text.

use tlacheck_semantic::{
    Behavior, ConfigValue, ExprId, ExprKind, Model, Named, Pattern, Replacement, SymbolId,
};

/// The definitions of the root module that are not bundled, its assumptions and its configuration.
pub(crate) fn model(model: &Model) -> Vec<String> {
    let printer = Printer(model);
    let own =
        |&&symbol: &&SymbolId| !model.sources.file(model[symbol].span.file).path.starts_with("<bundled>");
    let mut lines: Vec<String> =
        model.names.values().filter(own).filter_map(|&one| printer.definition(one)).collect();
    lines.extend(model.assumptions.iter().map(|one| format!("ASSUME {}", printer.expr(one.expr))));
    let mut replaced: Vec<_> = model.replacements.iter().collect();
    replaced.sort_by_key(|(symbol, _)| **symbol);
    lines.extend(
        replaced
            .iter()
            .map(|(symbol, by)| format!("{} <- {}", model[**symbol].name, printer.replacement(by))),
    );
    let behavior: Vec<&Named> = match &model.checks.behavior {
        Behavior::None => Vec::new(),
        Behavior::InitNext { init, next } => vec![init, next],
        Behavior::Specification(spec) => vec![spec],
    };
    lines.extend(behavior.iter().map(|named| format!("behavior {}", named.name)));
    lines.extend(model.checks.invariants.iter().map(|named| format!("invariant {}", named.name)));
    lines
}

pub(crate) struct Printer<'a>(pub(crate) &'a Model);

fn list<T>(items: impl IntoIterator<Item = T>, print: impl Fn(T) -> String) -> String {
    items.into_iter().map(print).collect::<Vec<_>>().join(", ")
}

fn applied(name: String, arguments: String) -> String {
    if arguments.is_empty() { name } else { format!("{name}({arguments})") }
}

impl Printer<'_> {
    /// A symbol that the configuration replaces has a `*`.
    fn name(&self, symbol: SymbolId) -> String {
        format!("{}{}", self.0[symbol].name, if self.0.replacements.contains_key(&symbol) { "*" } else { "" })
    }

    fn names(&self, symbols: &[SymbolId]) -> String {
        list(symbols, |&symbol| self.name(symbol))
    }

    fn exprs(&self, exprs: &[ExprId]) -> String {
        list(exprs, |&expr| self.expr(expr))
    }

    fn definition(&self, symbol: SymbolId) -> Option<String> {
        let definition = self.0.definition(symbol)?;
        let head = applied(self.name(symbol), self.names(&definition.parameters));
        let recursive = if definition.recursive { " recursive" } else { "" };
        let library = definition.library.map(|module| format!(" native in {module}")).unwrap_or_default();
        let level = self.0[definition.body].level;
        Some(format!("{head} [{level:?}{recursive}{library}] == {}", self.expr(definition.body)))
    }

    pub(crate) fn expr(&self, expr: ExprId) -> String {
        match &self.0[expr].kind {
            ExprKind::Boolean(value) => value.to_string(),
            ExprKind::Integer(value) => value.to_string(),
            ExprKind::String(word) => format!("{:?}", self.0.word(*word)),
            ExprKind::Apply(symbol, operands) => applied(self.name(*symbol), self.exprs(operands)),
            ExprKind::Lambda(parameters, body) => {
                format!("LAMBDA {}: {}", self.names(parameters), self.expr(*body))
            }
            ExprKind::Builtin(builtin, operands) => format!("{builtin:?}({})", self.exprs(operands)),
            ExprKind::Let(definitions, body) => {
                format!(
                    "(LET {} IN {})",
                    list(definitions, |&one| self.definition(one).unwrap()),
                    self.expr(*body)
                )
            }
            ExprKind::Instance(instance, body) => {
                let instance = &self.0[*instance];
                let pairs = list(&instance.substitutions, |pair| {
                    format!("{} <- {}", self.name(pair.0), self.expr(pair.1))
                });
                format!("({} WITH{} {pairs})", self.expr(*body), if instance.closed { "" } else { " open" })
            }
            ExprKind::Quantified(quantifier, binders, body) => {
                let binders = list(binders, |binder| match &binder.pattern {
                    Pattern::Name(name) => format!("{} in {}", self.name(*name), self.expr(binder.domain)),
                    Pattern::Tuple(names) => {
                        format!("<<{}>> in {}", self.names(names), self.expr(binder.domain))
                    }
                });
                format!("{quantifier:?}({binders}: {})", self.expr(*body))
            }
            ExprKind::Record(fields) | ExprKind::RecordSet(fields) => {
                format!(
                    "[{}]",
                    list(fields, |field| format!("{}: {}", self.0.word(field.0), self.expr(field.1)))
                )
            }
            kind @ ExprKind::Case(..) => format!("Case({})", self.exprs(&kind.children())),
            kind @ ExprKind::Except(..) => format!("Except({})", self.exprs(&kind.children())),
            ExprKind::Unevaluable(_) => "?".to_owned(),
        }
    }

    fn replacement(&self, replacement: &Replacement) -> String {
        match replacement {
            Replacement::Value(value) => self.value(value),
            Replacement::Table(rows) => {
                list(rows, |row| format!("({}) {}", self.values(&row.0), self.value(&row.1)))
            }
            Replacement::Symbol(symbol) => self.name(*symbol),
        }
    }

    fn values(&self, values: &[ConfigValue]) -> String {
        list(values, |value| self.value(value))
    }

    fn value(&self, value: &ConfigValue) -> String {
        match value {
            ConfigValue::String(word) => format!("{:?}", self.0.word(*word)),
            ConfigValue::ModelValue(word) => self.0.word(*word).to_owned(),
            ConfigValue::Set(items) => format!("{{{}}}", self.values(items)),
            ConfigValue::Tuple(items) => format!("<<{}>>", self.values(items)),
            ConfigValue::Record(fields) => {
                format!(
                    "[{}]",
                    list(fields, |field| format!("{}: {}", self.0.word(field.0), self.value(&field.1)))
                )
            }
            ConfigValue::Boolean(value) => value.to_string(),
            ConfigValue::Integer(value) => value.to_string(),
        }
    }
}
