//! The root module, and what is done in its scope once it is resolved.

use tlacheck_syntax::ast::{self, UnitKind};
use tlacheck_syntax::{FileId, Span};

use super::scope::{Meaning, Route};
use super::{Entry, Interface, Resolver};
use crate::files::ParsedModule;
use crate::originals::Original;
use crate::words::ModuleWords;
use crate::{ExprId, ExprKind, ImplicitModules, SymbolId, SymbolKind, words};

impl Resolver {
    pub(crate) fn root_module(&mut self, found: &ParsedModule) {
        self.outer_module(found);
        self.model.name.clone_from(&found.module.name.text);
        self.model.assumptions.clone_from(&self.context.module.assumptions);
        self.publish_names();
        let symbols = self.model.names.values().copied();
        self.model.variables =
            symbols.filter(|&symbol| matches!(self.model[symbol].kind, SymbolKind::Variable)).collect();
    }

    pub(crate) fn publish_names(&mut self) {
        let names = self.context.module.names.iter();
        self.model.names = names.filter_map(|(name, entry)| Some((name.clone(), entry.symbol()?))).collect();
    }

    /// Puts the words in their final order, after those of the configuration.
    pub(crate) fn order_words(&mut self, config: &[String], implicit: &ImplicitModules) {
        words::put_in_order(&mut self.model, config, &self.module_words, implicit);
    }

    /// Reads those of `modules` that are the user's, since the order needs their words.
    pub(crate) fn read_implicit_modules(&mut self, modules: &ImplicitModules, root: FileId) {
        for name in modules.of_postconditions.iter().chain(&modules.of_invariants) {
            if *name != self.model.name
                && Original::find(name).is_none()
                && self.files.module_names().contains(name)
            {
                self.other_module(&ast::Name {
                    text: name.clone(),
                    span: Span { file: root, start: 0, end: 0 },
                });
            }
        }
    }

    pub(crate) fn root(&self) -> &Interface {
        &self.context.module
    }

    pub(crate) fn root_words(&self) -> &ModuleWords {
        &self.module_words[0]
    }

    /// The root module or one that it needs. Inner modules are not among them.
    pub(crate) fn module_named(&self, name: &str) -> Option<&Interface> {
        let other = self.finished.get(name).map(|&index| &*self.interfaces[index]);
        other.or((name == self.model.name).then_some(self.root()))
    }

    pub(crate) fn module_names(&self) -> impl Iterator<Item = &str> {
        self.module_words.keys().map(String::as_str)
    }

    /// A symbol for just those uses of a definition that took the same route to it as `entry`.
    pub(crate) fn isolate(&mut self, symbol: SymbolId, entry: Entry) -> SymbolId {
        let direct = entry.route == Route::DIRECT;
        let moves = |route: Route| if direct { route != Route::DIRECT } else { route == entry.route };
        let uses = self.indirect_uses.remove(&symbol).unwrap_or_default();
        let (moved, kept): (Vec<_>, Vec<_>) = uses.into_iter().partition(|(route, _)| moves(*route));
        let names = self.context.module.names.iter();
        let renamed: Vec<(String, Entry)> = names
            .filter(|(_, other)| other.meaning == entry.meaning && moves(other.route))
            .map(|(name, other)| (name.clone(), *other))
            .collect();
        self.indirect_uses.insert(symbol, kept);
        if moved.is_empty() && renamed.is_empty() {
            return symbol;
        }
        let copy = self.copy_definition(symbol);
        if let Some(replacement) = self.model.replacements.get(&symbol).cloned() {
            self.model.replacements.insert(copy, replacement);
        }
        for (_, expr) in &moved {
            if let ExprKind::Apply(used, _) = &mut self.model.exprs[expr.0 as usize].kind {
                *used = copy;
            }
        }
        self.indirect_uses.insert(copy, moved);
        for (name, other) in renamed {
            self.enter(&name, Entry { meaning: Meaning::Symbol(copy), ..other });
        }
        if direct { symbol } else { copy }
    }

    pub(super) fn copy_definition(&mut self, symbol: SymbolId) -> SymbolId {
        let copy = self.duplicate(symbol);
        self.levels.copy_definition(symbol, copy);
        copy
    }

    pub(crate) fn level_replacements(&mut self) {
        self.levels.follow_replacements(&mut self.model, &self.annotations);
    }

    pub(crate) fn extra_expression(&mut self, expr: &ast::Expr) -> ExprId {
        let expr = self.expression(expr);
        self.level_of(expr);
        expr
    }

    /// Adds to the root module, and returns the symbols whose names are new or have a new meaning.
    pub(crate) fn extra_units(&mut self, module: &ast::Module) -> Vec<SymbolId> {
        let defining = |kind: &UnitKind| {
            matches!(kind, UnitKind::Definition(_) | UnitKind::Recursive(_) | UnitKind::Instance { .. })
        };
        if let Some(unit) = module.units.iter().find(|unit| !defining(&unit.kind)) {
            self.error(unit.span, "Only definitions, EXTENDS and INSTANCE can be added here.");
            return Vec::new();
        }
        let (mark, before) = (self.context.scope.mark(), self.context.module.clone());
        self.context.interactive = true;
        self.units(module, None);
        self.context.interactive = false;
        if self.has_errors() {
            self.context.scope.restore(mark);
            self.context.module = before;
            return Vec::new();
        }
        self.publish_names();
        let is_new = |name: &String, symbol| before.names.get(name).and_then(Entry::symbol) != Some(symbol);
        self.model
            .names
            .iter()
            .filter(|(name, symbol)| is_new(name, **symbol))
            .map(|(_, symbol)| *symbol)
            .collect()
    }
}
