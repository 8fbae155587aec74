//! Syntax trees to the expressions and symbols of a [`Model`].
//!
//! Modules are read as they are met. After an error the resolver goes on with a placeholder, so that
//! one run reports many.

mod copies;
mod definition;
mod expression;
mod inner_uses;
mod instance;
mod label;
mod model_value;
mod module;
mod paths;
mod proof;
mod redirect;
mod reference;
mod root;
mod scope;
mod selection;
mod unknown;

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use tlacheck_syntax::{Diagnostic, Severity, Span, ast};

use definition::ForwardDeclaration;
use instance::Import;
use label::{LabelScope, Labels};
use paths::{InstancePath, InstancePaths};
use scope::{Absent, Meaning, Route, Scope};
pub(crate) use scope::{Entry, Interface};
use unknown::UnknownName;

use crate::annotations::{Annotations, UnevaluableKind, UnevaluableParts};
use crate::config::Override;
use crate::files::{Files, LoadResult};
use crate::levels::{Group, Levels};
use crate::words::ModuleWords;
use crate::{Definition, Expr, ExprId, ExprKind, Level, Model, Symbol, SymbolId, SymbolKind, WordId};

/// No more diagnostics than this are kept.
const MAX_DIAGNOSTICS: usize = 100;

#[derive(Debug, Default)]
pub(crate) struct Resolver {
    pub(crate) model: Model,
    pub(crate) files: Files,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) levels: Levels,
    pub(crate) overrides: Vec<Override>,
    /// The model values that an expression may name.
    pub(crate) named_model_values: Vec<String>,
    annotations: Annotations,
    interfaces: Vec<Rc<Interface>>,
    /// The finished modules that are not inner modules, as indexes of `interfaces`.
    finished: FxHashMap<String, usize>,
    /// The modules that are being resolved, each needed by the one before it.
    unfinished: IndexSet<String>,
    module_words: IndexMap<String, ModuleWords>,
    labels: FxHashMap<SymbolId, Rc<Labels>>,
    /// The names of theorems, assumptions and steps.
    statements: FxHashSet<SymbolId>,
    imports: FxHashMap<SymbolId, Import>,
    routes: u32,
    /// The uses of each definition that did not take the direct route to it.
    indirect_uses: FxHashMap<SymbolId, Vec<(Route, ExprId)>>,
    paths: InstancePaths,
    /// For a use of a definition from another module, the statements that lead there, if any.
    use_paths: FxHashMap<ExprId, InstancePath>,
    /// Definitions in copies of bundled modules that no longer mean what the original does.
    altered: FxHashSet<SymbolId>,
    /// How many expressions are being resolved, each inside the one before.
    expression_depth: usize,
    context: Context,
}

/// The place that the resolver has reached in one file.
#[derive(Debug, Default)]
struct Context {
    /// The file's index in `module_words`.
    words_index: usize,
    scope: Scope,
    /// The innermost module, so far.
    module: Interface,
    /// How many `LET`s and proofs are open.
    depth: usize,
    /// Definitions that are in scope before their bodies are known.
    forward: IndexMap<SymbolId, ForwardDeclaration, FxBuildHasher>,
    /// What waits for a `RECURSIVE` section to end before its levels are checked.
    unchecked: Group,
    unknown_names: Vec<UnknownName>,
    label_scopes: Vec<LabelScope>,
    /// What `@` means.
    old_value: Option<SymbolId>,
    /// For each open `ASSUME ... PROVE`, whether it has declared a symbol yet.
    sequents: Vec<bool>,
    in_theorem: bool,
    /// A top-level name may be defined again.
    interactive: bool,
}

impl Resolver {
    pub(crate) fn new(files: Files) -> Resolver {
        Resolver { files, ..Resolver::default() }
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        let diagnostic = diagnostic.at_written_places(&self.model.sources);
        // A PlusCal translation has some expressions several times, with other names in scope.
        let is_same =
            |other: &Diagnostic| other.message == diagnostic.message && other.labels == diagnostic.labels;
        let first_error = diagnostic.severity == Severity::Error && !self.has_errors();
        if (first_error || !self.has_said_enough()) && !self.diagnostics.iter().any(is_same) {
            self.diagnostics.push(diagnostic);
        }
    }

    pub(crate) fn report_all(&mut self, diagnostics: Vec<Diagnostic>) {
        diagnostics.into_iter().for_each(|diagnostic| self.report(diagnostic));
    }

    /// The result of a stage of work, or all diagnostics if there is an error among them.
    pub(crate) fn conclude<T>(&mut self, outcome: LoadResult<T>) -> LoadResult<T> {
        if outcome.is_err() || self.has_errors() {
            self.files.finish_comparisons();
        }
        let warnings = std::mem::take(&mut self.files.warnings);
        self.report_all(warnings);
        match outcome {
            Ok(value) if !self.has_errors() => return Ok(value),
            Ok(_) => {}
            Err(errors) => self.report_all(errors),
        }
        Err(std::mem::take(&mut self.diagnostics))
    }

    fn has_said_enough(&self) -> bool {
        self.diagnostics.len() >= MAX_DIAGNOSTICS
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    pub(crate) fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(message).at(span));
    }

    /// Reports an error, and gives an expression to go on with.
    fn invalid(&mut self, span: Span, message: impl Into<String>) -> ExprId {
        self.error(span, message);
        self.placeholder(span)
    }

    fn placeholder(&mut self, span: Span) -> ExprId {
        self.add(ExprKind::Unevaluable("this depends on a module that is not installed".to_owned()), span)
    }

    pub(crate) fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.model.exprs.push(Expr { kind, span, level: Level::Constant });
        ExprId(self.model.exprs.len() as u32 - 1)
    }

    fn add_unevaluable(
        &mut self,
        form: UnevaluableKind,
        bound: Vec<SymbolId>,
        operands: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let expr = self.add(ExprKind::Unevaluable(form.reason().to_owned()), span);
        self.annotations.unevaluable.insert(expr, UnevaluableParts { form, bound, operands });
        expr
    }

    fn add_symbol(&mut self, name: &str, span: Span, arity: usize, kind: SymbolKind) -> SymbolId {
        self.model.symbols.push(Symbol { name: name.to_owned(), span, arity, kind });
        SymbolId(self.model.symbols.len() as u32 - 1)
    }

    fn add_definition(
        &mut self,
        name: &str,
        span: Span,
        parameters: Vec<SymbolId>,
        body: ExprId,
    ) -> SymbolId {
        let arity = parameters.len();
        let definition = Definition { parameters, body, recursive: false, function: false, library: None };
        self.add_symbol(name, span, arity, SymbolKind::Definition(definition))
    }

    fn edit_definition(&mut self, symbol: SymbolId, edit: impl FnOnce(&mut Definition)) {
        if let SymbolKind::Definition(definition) = &mut self.model.symbols[symbol.0 as usize].kind {
            edit(definition);
        }
    }

    pub(crate) fn word(&mut self, text: &str) -> WordId {
        let words = &mut self.model.words;
        WordId(words.get_index_of(text).unwrap_or_else(|| words.insert_full(text.to_owned()).0) as u32)
    }

    fn words_of_module(&mut self) -> &mut ModuleWords {
        &mut self.module_words[self.context.words_index]
    }

    /// Runs `work`, and then forgets the names that it brought into scope.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.context.scope.mark();
        let result = work(self);
        self.context.scope.restore(mark);
        result
    }

    /// Brings a parameter or a bound variable into scope.
    fn bind(&mut self, name: &ast::Name, arity: usize) -> SymbolId {
        let symbol = self.add_symbol(&name.text, name.span, arity, SymbolKind::Bound);
        if self.is_free(name) {
            self.context.scope.insert(&name.text, Entry::new(Meaning::Symbol(symbol)));
        }
        symbol
    }

    fn bind_all(&mut self, declarations: &[ast::Declaration]) -> Vec<SymbolId> {
        declarations.iter().map(|declaration| self.bind(&declaration.name, declaration.arity)).collect()
    }

    /// Gives a meaning to a name of the module, or of the innermost `LET` or proof.
    fn declare(&mut self, name: &ast::Name, meaning: Meaning, local: bool) {
        let replaces = self.may_replace() && !reference::is_builtin(&name.text);
        if replaces || self.is_free(name) {
            self.enter(&name.text, Entry { local, ..Entry::new(meaning) });
        }
    }

    fn may_replace(&self) -> bool {
        self.context.interactive && self.context.depth == 0
    }

    fn enter(&mut self, name: &str, entry: Entry) {
        self.context.scope.insert(name, entry);
        if self.context.depth == 0 {
            self.context.module.names.insert(name.to_owned(), entry);
        }
    }

    /// Reports an error if `name` has a meaning already.
    fn is_free(&mut self, name: &ast::Name) -> bool {
        if reference::is_builtin(&name.text) {
            self.error(name.span, format!("`{}` is part of the language and cannot be defined.", name.text));
            return false;
        }
        let Some(earlier) = self.context.scope.get(&name.text).filter(|entry| !entry.weak) else {
            return true;
        };
        let error = Diagnostic::error(format!("The name `{}` is already in use.", name.text)).at(name.span);
        self.report(self.pointing_at(error, earlier));
        false
    }

    fn pointing_at(&self, diagnostic: Diagnostic, earlier: Entry) -> Diagnostic {
        match earlier.meaning {
            Meaning::Symbol(symbol) => diagnostic.label(self.model[symbol].span, "it is introduced here"),
            Meaning::Instance { span, .. } => diagnostic.label(span, "it is introduced here"),
            Meaning::Module(_) => diagnostic,
        }
    }

    /// Whether a name that is not in scope may be defined by a module that we could not read.
    fn excuses_unknown_names(&self) -> bool {
        match self.context.module.absent {
            Absent::Nothing => false,
            Absent::ProofLibrary => self.context.in_theorem,
            Absent::Module => true,
        }
    }

    fn check_levels(&mut self) {
        let group = std::mem::take(&mut self.context.unchecked);
        let errors = self.levels.check(&mut self.model, &self.annotations, &group);
        self.report_all(errors);
    }

    /// Checks the levels in an expression that is part of no definition, and returns SANY's.
    pub(crate) fn level_of(&mut self, expr: ExprId) -> Level {
        self.context.unchecked.expressions.push(expr);
        self.check_levels();
        self.levels.of_expression(&self.model, expr)
    }
}
