//! Modules: reading them, `EXTENDS`, and their top-level units.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tlacheck_syntax::ast::{self, UnitKind};
use tlacheck_syntax::{Cause, Diagnostic, FileId, Span, with_large_stack, with_stack};

use super::copies::LibraryComparison;
use super::scope::{Absent, Entry, Interface, Meaning, module_key};
use super::{Context, Resolver};
use crate::files::{ParsedModule, unreadable};
use crate::levels::describe;
use crate::wording::with_nearest;
use crate::words::ModuleWords;
use crate::{Level, Named, SymbolId, SymbolKind, bundled};

/// How one module uses another.
#[derive(Clone, Copy)]
pub(super) enum Link {
    Extends,
    Instance,
}

impl Resolver {
    /// Resolves a module that is not inside another, and leaves its context in place.
    pub(super) fn outer_module(&mut self, found: &ParsedModule) {
        let name = &found.module.name.text;
        let words =
            ModuleWords { tokens: found.words.clone(), bundled: found.bundled, ..ModuleWords::default() };
        self.context = Context {
            words_index: self.module_words.insert_full(name.clone(), words).0,
            ..Context::default()
        };
        self.unfinished.insert(name.clone());
        self.units(&found.module, LibraryComparison::of(found));
        self.unfinished.pop();
    }

    /// Resolves what `module` holds, as a part of the innermost module.
    pub(super) fn units(&mut self, module: &ast::Module, mut comparison: Option<LibraryComparison>) {
        module.extends.iter().for_each(|name| self.extend(name));
        let first_unknown = self.context.unknown_names.len();
        for unit in &module.units {
            self.unit(unit);
            if let Some(comparison) = &mut comparison {
                self.mark_library(comparison, unit);
            }
            if self.context.forward.is_empty() {
                self.check_levels();
            }
        }
        self.explain_unknown_names(first_unknown, &module.units);
        self.end_recursive_section();
        self.check_levels();
        self.report_all(comparison.map(LibraryComparison::warnings).unwrap_or_default());
    }

    /// Files the module away. `enclosed` says that it sees the names of a module around it.
    pub(super) fn finish(&mut self, mut module: Interface, enclosed: bool) -> usize {
        let symbols: Vec<SymbolId> = module.names.values().filter_map(Entry::symbol).collect();
        if !enclosed && symbols.iter().all(|&symbol| self.model.definition(symbol).is_some()) {
            module.names.values_mut().for_each(|entry| entry.closed = true);
        }
        module.demands = self.levels.of_module(&self.model, &symbols);
        self.interfaces.push(Rc::new(module));
        self.interfaces.len() - 1
    }

    /// The module that `name` refers to here.
    pub(super) fn linked_module(&mut self, name: &ast::Name, link: Link) -> Rc<Interface> {
        let module = match self.context.scope.get(&module_key(&name.text)).map(|entry| entry.meaning) {
            Some(Meaning::Module(index)) => Rc::clone(&self.interfaces[index]),
            _ => {
                match link {
                    Link::Extends => self.words_of_module().extends.push(name.text.clone()),
                    Link::Instance => self.words_of_module().instances.push(name.text.clone()),
                }
                self.other_module(name)
            }
        };
        self.context.module.absent = self.context.module.absent.max(module.absent);
        module
    }

    pub(super) fn other_module(&mut self, name: &ast::Name) -> Rc<Interface> {
        let unreadable = Interface { absent: Absent::Module, ..Interface::default() };
        if let Some(start) = self.unfinished.get_index_of(&name.text) {
            let cycle: Vec<&str> =
                self.unfinished[start..].iter().chain([&name.text]).map(String::as_str).collect();
            let message = format!("The module `{}` depends on itself: {}.", name.text, cycle.join(" -> "));
            self.report(Diagnostic::error(message).at(name.span).because(Cause::MissingModule));
            return Rc::new(unreadable);
        }
        if !self.finished.contains_key(&name.text) {
            let module = with_large_stack(|| self.read_module(name)).unwrap_or(unreadable);
            let index = self.finish(module, false);
            self.finished.insert(name.text.clone(), index);
        }
        Rc::clone(&self.interfaces[self.finished[&name.text]])
    }

    fn read_module(&mut self, name: &ast::Name) -> Option<Interface> {
        match self.files.module(&name.text, &mut self.model.sources) {
            Some(Ok(found)) => {
                let user = std::mem::take(&mut self.context);
                self.outer_module(&found);
                if found.bundled && bundled::once_hid_imports(&name.text) {
                    self.weaken_imports(found.module.span.file);
                }
                return Some(std::mem::replace(&mut self.context, user).module);
            }
            Some(Err(errors)) => self.report_all(unreadable(errors)),
            None => match bundled::proof_library(&name.text) {
                Some(bases) => return Some(self.absent_proof_library(bases, name.span)),
                None => self.report_missing_module(name),
            },
        }
        None
    }

    /// Lets the names that the module in `file` passes on give way to those of its users.
    fn weaken_imports(&mut self, file: FileId) {
        for entry in self.context.module.names.values_mut() {
            entry.weak |= entry.symbol().is_some_and(|symbol| self.model[symbol].span.file != file);
        }
    }

    fn report_missing_module(&mut self, name: &ast::Name) {
        let error = Diagnostic::error(format!("Cannot find the module `{}`.", name.text)).at(name.span);
        let places = "beside the specification, or in a folder given by -I or TLA_LIBRARY";
        let error = error.help(format!("Put {}.tla {places}.", name.text)).because(Cause::MissingModule);
        let known = if self.has_said_enough() { Vec::new() } else { self.files.module_names() };
        self.report(with_nearest(error, &name.text, known.iter().map(String::as_str)));
    }

    fn absent_proof_library(&mut self, bases: &[&str], span: Span) -> Interface {
        let mut library = Interface { absent: Absent::ProofLibrary, ..Interface::default() };
        for &base in bases {
            // The proof system's own copy of a base may be what asks for the library.
            if bundled::find(base).is_some() && !self.unfinished.contains(base) {
                let base = self.other_module(&ast::Name { text: base.to_owned(), span });
                let weak =
                    base.exports().map(|(name, entry)| (name.to_owned(), Entry { weak: true, ..entry }));
                library.names.extend(weak);
            }
        }
        library
    }

    fn extend(&mut self, name: &ast::Name) {
        let module = self.linked_module(name, Link::Extends);
        for (imported, entry) in module.exports() {
            // An inner module's own imports hide the names of the module around it.
            let earlier = self.context.module.names.get(imported).copied();
            self.import(imported, entry, earlier, name.span, Link::Extends);
        }
        let assumptions = &mut self.context.module.assumptions;
        let known: FxHashSet<_> = assumptions.iter().map(|assumption| assumption.expr).collect();
        assumptions.extend(module.assumptions.iter().filter(|other| !known.contains(&other.expr)).cloned());
    }

    /// Enters a name from another module. Of two definitions with one name, the first stays.
    pub(super) fn import(
        &mut self,
        name: &str,
        entry: Entry,
        earlier: Option<Entry>,
        span: Span,
        link: Link,
    ) {
        match earlier {
            None => self.enter(name, entry),
            Some(earlier) if earlier.meaning == entry.meaning => self.import_again(name, entry, earlier),
            Some(_) if entry.weak => {}
            Some(earlier) if earlier.weak || self.may_replace() => self.enter(name, entry),
            Some(earlier) => self.report_clash(name, entry, earlier, span, link),
        }
    }

    /// A name that comes by two ways is local, or weak, only if it is so by both.
    fn import_again(&mut self, name: &str, entry: Entry, earlier: Entry) {
        if earlier.weak && !entry.weak {
            self.context.scope.insert(name, Entry { weak: false, ..earlier });
        }
        if self.context.depth == 0 {
            let exported = self.context.module.names.entry(name.to_owned()).or_insert(entry);
            exported.local &= entry.local;
            exported.weak &= entry.weak;
        }
    }

    fn report_clash(&mut self, name: &str, entry: Entry, earlier: Entry, span: Span, link: Link) {
        let kind = |entry: Entry| {
            entry
                .symbol()
                .map(|symbol| (std::mem::discriminant(&self.model[symbol].kind), self.model[symbol].arity))
        };
        let clash = if kind(entry) == kind(earlier) {
            Diagnostic::warning(format!("This brings in a second `{name}`. The first one is used.")).because(
                match link {
                    Link::Extends => Cause::ExtendedTwice,
                    Link::Instance => Cause::InstancedTwice,
                },
            )
        } else {
            Diagnostic::error(format!("This brings in a second `{name}`, of another kind than the first."))
        };
        self.report(self.pointing_at(clash.at(span), earlier));
    }

    fn unit(&mut self, unit: &ast::Unit) {
        let defining =
            matches!(unit.kind, UnitKind::Recursive(_) | UnitKind::Definition(_) | UnitKind::Instance { .. });
        if let Some((&symbol, _)) = self.context.forward.first().filter(|_| !defining) {
            let operator = &self.model[symbol];
            let message = format!(
                "Only definitions may stand between `RECURSIVE {}` and its definition.",
                operator.name
            );
            self.report(Diagnostic::error(message).at(unit.span).label(operator.span, "it is declared here"));
        }
        match &unit.kind {
            UnitKind::Variables(names) => {
                names.iter().for_each(|name| self.parameter(name, 0, SymbolKind::Variable))
            }
            UnitKind::Constants(constants) => {
                constants.iter().for_each(|one| self.parameter(&one.name, one.arity, SymbolKind::Constant));
            }
            UnitKind::Assumption(assumption) => self.assumption(assumption),
            UnitKind::Theorem(theorem) => self.in_theorem(|this| this.theorem(theorem)),
            UnitKind::Use(citations) => self.in_theorem(|this| this.citations(citations, false)),
            UnitKind::Hide(citations) => self.in_theorem(|this| this.citations(citations, true)),
            UnitKind::Module(module) => with_stack(|| self.inner_module(module)),
            _ => {
                let defined = self.defining_unit(unit);
                self.context.unchecked.definitions.extend(defined);
            }
        }
    }

    /// Declares a constant or a variable.
    fn parameter(&mut self, name: &ast::Name, arity: usize, kind: SymbolKind) {
        let earlier = self.context.scope.get(&name.text);
        let repeated = earlier.and_then(|entry| entry.symbol()).is_some_and(|symbol| {
            let symbol = &self.model[symbol];
            symbol.arity == arity && std::mem::discriminant(&symbol.kind) == std::mem::discriminant(&kind)
        });
        if let Some(earlier) = earlier.filter(|_| repeated) {
            let warning = Diagnostic::warning(format!("`{}` is declared twice.", name.text)).at(name.span);
            self.report(self.pointing_at(warning, earlier));
        } else {
            let symbol = self.add_symbol(&name.text, name.span, arity, kind);
            self.declare(name, Meaning::Symbol(symbol), false);
        }
    }

    fn assumption(&mut self, assumption: &ast::Assumption) {
        let expr = match &assumption.name {
            Some(name) => self.statement(name, |this| this.expression(&assumption.body)),
            None => self.expression(&assumption.body),
        };
        let level = self.level_of(expr);
        if level > Level::Constant {
            let message =
                format!("An assumption must be a constant expression, but this is {}.", describe(level));
            self.error(assumption.body.span, message);
        }
        if !assumption.axiom {
            let name = assumption.name.as_ref().map(|name| name.text.clone()).unwrap_or_default();
            self.context.module.assumptions.push(Named { name, expr });
        }
    }

    fn inner_module(&mut self, module: &ast::Module) {
        let (name, key) = (&module.name, module_key(&module.name.text));
        let words = self.words_of_module();
        let used = words.extends.contains(&name.text) || words.instances.contains(&name.text);
        if used || self.context.scope.get(&key).is_some() {
            self.error(name.span, format!("There is already a module named `{}`.", name.text));
        }
        let inner = Interface { absent: self.context.module.absent, ..Interface::default() };
        let outer = std::mem::replace(&mut self.context.module, inner);
        self.scoped(|this| this.units(module, None));
        let inner = std::mem::replace(&mut self.context.module, outer);
        let index = self.finish(inner, true);
        self.enter(&key, Entry::new(Meaning::Module(index)));
    }
}
