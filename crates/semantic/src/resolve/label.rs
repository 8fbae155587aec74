//! Labels, which name subexpressions.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use tlacheck_syntax::{Diagnostic, Span, ast, with_stack};

use super::Resolver;
use crate::{ExprId, SymbolId};

pub(super) type Labels = IndexMap<String, Label, FxBuildHasher>;

#[derive(Clone, Debug)]
pub(super) struct Label {
    span: Span,
    pub(super) parameters: Vec<SymbolId>,
    /// The definitions of each `LET` between the enclosing definition or label and this one.
    pub(super) definitions: Vec<Vec<SymbolId>>,
    /// It is in the scope of a symbol that an `ASSUME` declares.
    pub(super) after_declaration: bool,
    pub(super) body: ExprId,
    pub(super) inner: Rc<Labels>,
}

/// Labels nest deeply, and the thread that drops them may have a small stack.
impl Drop for Label {
    fn drop(&mut self) {
        with_stack(|| self.inner = Rc::default());
    }
}

/// What has been met since the start of the innermost definition or label.
#[derive(Debug, Default)]
pub(super) struct LabelScope {
    labels: Labels,
    bound: Vec<SymbolId>,
    definitions: Vec<Vec<SymbolId>>,
}

impl Resolver {
    /// Runs `work` on the body of a definition or a label, and returns the labels directly in it.
    pub(super) fn collecting_labels<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Labels) {
        self.context.label_scopes.push(LabelScope::default());
        let result = work(self);
        (result, self.context.label_scopes.pop().unwrap_or_default().labels)
    }

    pub(super) fn keep_labels(&mut self, definition: SymbolId, labels: Labels) {
        if !labels.is_empty() {
            self.labels.insert(definition, labels.into());
        }
    }

    /// Runs `work` where a label must have `bound` among its parameters.
    pub(super) fn under_binder<T>(&mut self, bound: &[SymbolId], work: impl FnOnce(&mut Self) -> T) -> T {
        self.edit_label_scope(|scope| scope.bound.extend(bound));
        let result = work(self);
        self.edit_label_scope(|scope| scope.bound.truncate(scope.bound.len() - bound.len()));
        result
    }

    /// Runs `work` where a labeled expression may use the definitions of a `LET`.
    pub(super) fn under_definitions<T>(
        &mut self,
        defined: &[SymbolId],
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.edit_label_scope(|scope| scope.definitions.push(defined.to_vec()));
        let result = work(self);
        self.edit_label_scope(|scope| drop(scope.definitions.pop()));
        result
    }

    fn edit_label_scope(&mut self, edit: impl FnOnce(&mut LabelScope)) {
        if let Some(scope) = self.context.label_scopes.last_mut() {
            edit(scope);
        }
    }

    /// Records the label, and gives the expression under it.
    pub(super) fn label(&mut self, name: &ast::Name, parameters: &[ast::Name], body: &ast::Expr) -> ExprId {
        let (body, inner) = self.collecting_labels(|this| this.expression(body));
        match self.check_label(name, parameters) {
            Ok(parameters) => {
                let after_declaration = self.context.sequents.contains(&true);
                self.edit_label_scope(|scope| {
                    let (span, definitions, inner) = (name.span, scope.definitions.clone(), inner.into());
                    let label = Label { span, parameters, definitions, after_declaration, body, inner };
                    scope.labels.insert(name.text.clone(), label);
                });
            }
            Err(error) => self.report(error),
        }
        body
    }

    /// The symbols that the label's parameters stand for.
    fn check_label(&self, name: &ast::Name, parameters: &[ast::Name]) -> Result<Vec<SymbolId>, Diagnostic> {
        let fault =
            |what: &str| Diagnostic::error(format!("The label `{}` {what}.", name.text)).at(name.span);
        let Some(scope) = self.context.label_scopes.last() else {
            return Err(fault("is outside any definition or proof step"));
        };
        if self.context.old_value.is_some() {
            return Err(fault("is inside an EXCEPT clause"));
        }
        if self.context.sequents.iter().skip(1).any(|&declared| declared) {
            return Err(fault("follows a declaration in a nested ASSUME"));
        }
        if let Some(earlier) = scope.labels.get(&name.text) {
            return Err(fault("is used twice").label(earlier.span, "first here"));
        }
        let named = |text: &str| scope.bound.iter().copied().find(|&symbol| self.model[symbol].name == text);
        let symbols: Vec<SymbolId> =
            parameters.iter().filter_map(|parameter| named(&parameter.text)).collect();
        if parameters.len() == scope.bound.len() && scope.bound.iter().all(|symbol| symbols.contains(symbol))
        {
            return Ok(symbols);
        }
        let names: Vec<&str> = scope.bound.iter().map(|&symbol| self.model[symbol].name.as_str()).collect();
        let list = if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) };
        let error = fault("must have the variables bound around it as its parameters, each once");
        Err(error.help(format!("Write `{}{list}::`.", name.text)))
    }
}
