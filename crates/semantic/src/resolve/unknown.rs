//! Why a name has no meaning where it is used.

use tlacheck_syntax::ast::{self, UnitKind};
use tlacheck_syntax::{Diagnostic, Span, advice_for};

use super::Resolver;
use super::scope::Meaning;
use crate::SymbolKind;
use crate::wording::with_nearest;

/// A use of a name that is not in scope. The text after it may show why.
#[derive(Debug)]
pub(super) struct UnknownName {
    name: ast::Name,
    /// Its error, as an index of the resolver's diagnostics.
    error: usize,
}

/// The bundled module to extend for a name that people often use without it.
fn home_of(name: &str) -> Option<&'static str> {
    Some(match name {
        "Nat" | "+" | "-" | "*" | "^" | "<" | ">" | "<=" | ">=" | "%" | "\\div" | ".." => "Naturals",
        "Int" | "-." => "Integers",
        "Real" | "/" => "Reals",
        "Seq" | "Len" | "\\o" | "Append" | "Head" | "Tail" | "SubSeq" | "SelectSeq" => "Sequences",
        "Cardinality" | "IsFiniteSet" => "FiniteSets",
        ":>" | "@@" | "Print" | "PrintT" | "Assert" | "Permutations" | "SortSeq" | "ToString" => "TLC",
        _ => return None,
    })
}

fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

impl Resolver {
    pub(super) fn report_unknown(&mut self, name: &ast::Name) {
        if self.excuses_unknown_names() {
            return;
        }
        let shown = if name.text == "-." { "-" } else { &name.text };
        let error = Diagnostic::error(format!("`{shown}` is not defined.")).at(name.span);
        let index = self.diagnostics.len();
        self.report(match (home_of(&name.text), advice_for(&name.text)) {
            (Some("Reals"), _) if name.text == "/" => {
                error.help("To divide integers write `\\div`. `/` is in `Reals`.")
            }
            (Some(module), _) => error.help(format!("Add `{module}` to the EXTENDS line.")),
            (None, Some(advice)) => error.help(advice),
            (None, None) if self.has_said_enough() => error,
            (None, None) => {
                let constants = ["TRUE", "FALSE", "BOOLEAN", "STRING"];
                with_nearest(error, &name.text, self.context.scope.names().chain(constants))
            }
        });
        if index < self.diagnostics.len() {
            self.context.unknown_names.push(UnknownName { name: name.clone(), error: index });
        }
    }

    /// Corrects the errors for the unknown names from `first` on, now that `units` are resolved.
    pub(super) fn explain_unknown_names(&mut self, first: usize, units: &[ast::Unit]) {
        for unknown in self.context.unknown_names.split_off(first) {
            let unit = units.iter().find(|unit| contains(unit.span, unknown.name.span));
            let cause = unit.and_then(|unit| {
                self.defined_too_late(&unknown.name, unit).or_else(|| self.out_of_scope(&unknown.name, unit))
            });
            match cause {
                Some(error) => self.diagnostics[unknown.error] = error.at_written_places(&self.model.sources),
                None => self.context.unknown_names.push(unknown),
            }
        }
    }

    fn defined_too_late(&self, name: &ast::Name, unit: &ast::Unit) -> Option<Diagnostic> {
        let error = |fault: &str| Diagnostic::error(format!("`{}` {fault}.", name.text)).at(name.span);
        if let UnitKind::Definition(definition) = &unit.kind
            && definition.name.text == name.text
        {
            let blanks = vec!["_"; definition.parameters.len()].join(", ");
            let help = match definition.parameters.is_empty() {
                true => "A definition is no assignment: it gives a name one meaning.".to_owned(),
                false => {
                    format!("For a recursion, put `RECURSIVE {}({blanks})` before the definition.", name.text)
                }
            };
            return Some(error("is used in its own definition").help(help));
        }
        let (place, kind) = match self.context.scope.get(&name.text)?.meaning {
            Meaning::Symbol(symbol) => (self.model[symbol].span, Some(&self.model[symbol].kind)),
            Meaning::Instance { span, .. } => (span, None),
            Meaning::Module(_) => return None,
        };
        let in_algorithm = |span: Span| self.model.sources.written(span) != span;
        let is_declared = matches!(kind, Some(SymbolKind::Variable | SymbolKind::Constant));
        let verb = if is_declared { "declared" } else { "defined" };
        let help = match (in_algorithm(name.span), in_algorithm(place)) {
            (true, true) if is_declared => "The `define` section sees only the global variables.",
            (true, false) if is_declared => "Move the declaration above the algorithm.",
            (true, false) => "Move the definition above the algorithm, or into its `define` section.",
            (false, true) => "Move this use below the algorithm and its translation.",
            _ => "A name can be used only below the place that introduces it. Move that up.",
        };
        Some(
            error(&format!("is used before it is {verb}"))
                .label(place, format!("it is {verb} here"))
                .help(help),
        )
    }

    /// A name that the same definition binds, but not around this use.
    fn out_of_scope(&self, name: &ast::Name, unit: &ast::Unit) -> Option<Diagnostic> {
        let UnitKind::Definition(_) = unit.kind else { return None };
        let before = Span { end: name.span.start, ..unit.span };
        let mut symbols = self.model.symbols.iter().rev();
        let bound = symbols.find(|symbol| symbol.name == name.text && contains(before, symbol.span))?;
        let error = Diagnostic::error(format!("`{}` is not defined here.", name.text)).at(name.span);
        let help = match self.model.sources.written(name.span) == name.span {
            true => "Its scope ends with its parenthesis, or with its item of a bulleted list.",
            false => "Its scope ends with its `with` statement or its expression.",
        };
        Some(error.label(bound.span, "the scope of this one has ended").help(help))
    }
}
