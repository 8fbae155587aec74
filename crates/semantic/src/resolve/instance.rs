//! `INSTANCE`, in all its forms.

use rustc_hash::FxHashMap;
use tlacheck_syntax::{Diagnostic, Span, ast};

use super::Resolver;
use super::module::Link;
use super::paths::{InstancePath, StatementId};
use super::reference::Usage;
use super::scope::{Absent, Entry, Interface, Meaning, Route};
use crate::wording::{arguments, with_nearest};
use crate::{ExprId, ExprKind, Instance, InstanceId, SymbolId, SymbolKind};

/// How a definition that an instance made relates to the one in the instantiated module.
#[derive(Clone, Copy, Debug)]
pub(super) struct Import {
    pub(super) original: SymbolId,
    /// Absent if the substitutions cannot matter.
    pub(super) instance: Option<InstanceId>,
}

/// An `INSTANCE` statement whose substitutions are resolved.
struct Statement {
    id: StatementId,
    parameters: Vec<SymbolId>,
    instance: Option<InstanceId>,
    span: Span,
}

impl Resolver {
    /// Brings the definitions of an instance into scope, and returns those that are new.
    pub(super) fn instance(
        &mut self,
        name: Option<&ast::Name>,
        parameters: &[ast::Declaration],
        instance: &ast::Instance,
        local: bool,
    ) -> Vec<SymbolId> {
        let module = self.linked_module(&instance.module, Link::Instance);
        let statement = self.scoped(|this| {
            let parameters = this.bind_all(parameters);
            let (substitutions, _) = this.collecting_labels(|this| this.substitutions(instance, &module));
            let instance_id = this.add_instance(substitutions, parameters.is_empty(), &module);
            Statement {
                id: this.paths.add_statement(&parameters),
                parameters,
                instance: instance_id,
                span: instance.span,
            }
        });
        let mut prefix = String::new();
        if let Some(name) = name {
            if !self.may_replace() && !self.is_free(name) {
                return Vec::new();
            }
            self.declare(name, Meaning::Instance { arity: parameters.len(), span: name.span }, local);
            prefix = format!("{}!", name.text);
        }
        let route = (local || name.is_some()).then(|| self.new_route());
        let is_named = name.is_some();
        let mut defined = Vec::new();
        for (exported, entry) in module.exports() {
            let name = format!("{prefix}{exported}");
            let entry = match entry.meaning {
                Meaning::Symbol(symbol) if self.model.definition(symbol).is_some() => {
                    let instance = statement.instance.filter(|_| !entry.closed);
                    if instance.is_none() && statement.parameters.is_empty() {
                        let path =
                            if is_named { self.paths.prepend(statement.id, entry.path) } else { entry.path };
                        Entry { route: route.unwrap_or(entry.route), path, ..entry }
                    } else {
                        let wrapper =
                            self.wrap(&name, Import { original: symbol, instance }, entry.path, &statement);
                        defined.push(wrapper);
                        Entry { weak: entry.weak, ..Entry::new(Meaning::Symbol(wrapper)) }
                    }
                }
                Meaning::Instance { arity, span } => {
                    Entry::new(Meaning::Instance { arity: arity + parameters.len(), span })
                }
                _ => continue,
            };
            self.import(
                &name,
                Entry { local, ..entry },
                self.context.scope.get(&name),
                instance.span,
                Link::Instance,
            );
        }
        defined
    }

    fn new_route(&mut self) -> Route {
        self.routes += 1;
        Route(self.routes)
    }

    fn add_instance(
        &mut self,
        substitutions: Vec<(SymbolId, ExprId)>,
        plain: bool,
        module: &Interface,
    ) -> Option<InstanceId> {
        if substitutions.is_empty() {
            return None;
        }
        let top_level = self.context.depth == 0;
        let instance = self.push_instance(Instance { substitutions, closed: plain && top_level });
        self.levels.add_instance(instance, module.demands.clone());
        self.context.unchecked.instances.extend(top_level.then_some(instance));
        Some(instance)
    }

    pub(super) fn push_instance(&mut self, instance: Instance) -> InstanceId {
        self.model.instances.push(instance);
        InstanceId(self.model.instances.len() as u32 - 1)
    }

    /// Defines `name` as a use of the original under the instance's substitutions.
    fn wrap(&mut self, name: &str, import: Import, path: InstancePath, statement: &Statement) -> SymbolId {
        let original = &self.model[import.original];
        let (name_span, definition) = (original.span, self.model.definition(import.original));
        let span = definition.map_or(statement.span, |definition| self.model[definition.body].span);
        let own = definition.map(|definition| definition.parameters.clone()).unwrap_or_default();
        let own: Vec<SymbolId> = own.into_iter().map(|parameter| self.duplicate(parameter)).collect();
        let operands = own.iter().map(|&parameter| self.forwarded(parameter, span)).collect();
        let (route, path) = (self.new_route(), self.paths.prepend(statement.id, path));
        let mut body = self.add_use(import.original, route, path, operands, span);
        if let Some(instance) = import.instance {
            body = self.add(ExprKind::Instance(instance, body), span);
        }
        let wrapper =
            self.add_definition(name, name_span, [statement.parameters.clone(), own].concat(), body);
        self.imports.insert(wrapper, import);
        wrapper
    }

    /// A new symbol that is like `symbol` in every way.
    pub(super) fn duplicate(&mut self, symbol: SymbolId) -> SymbolId {
        let copy = self.model[symbol].clone();
        self.add_symbol(&copy.name, copy.span, copy.arity, copy.kind)
    }

    /// An expression for each constant and variable of `module`.
    fn substitutions(&mut self, instance: &ast::Instance, module: &Interface) -> Vec<(SymbolId, ExprId)> {
        let is_parameter = |&symbol: &SymbolId| {
            matches!(self.model[symbol].kind, SymbolKind::Constant | SymbolKind::Variable)
        };
        let targets: Vec<SymbolId> =
            module.names.values().filter_map(Entry::symbol).filter(is_parameter).collect();
        let mut explicit: FxHashMap<SymbolId, ExprId> = FxHashMap::default();
        for ast::Substitution { name, value } in &instance.substitutions {
            let target = module.names.get(&name.text).and_then(Entry::symbol);
            match target.filter(|&target| self.model.definition(target).is_none()) {
                Some(target) => {
                    let value = self.argument(value, self.model[target].arity);
                    if explicit.insert(target, value).is_some() {
                        self.error(name.span, format!("`{}` has two substitutes.", name.text));
                    }
                }
                None if module.absent == Absent::Module => {}
                None => {
                    let message = format!(
                        "The module `{}` has no constant or variable `{}`.",
                        instance.module.text, name.text
                    );
                    let known = targets.iter().map(|&target| self.model[target].name.as_str());
                    self.report(with_nearest(Diagnostic::error(message).at(name.span), &name.text, known));
                }
            }
        }
        let mut substitute =
            |target| explicit.get(&target).copied().unwrap_or_else(|| self.implicit(target, instance));
        targets.into_iter().map(|target| (target, substitute(target))).collect()
    }

    /// What has the name of `target` where the instance stands.
    fn implicit(&mut self, target: SymbolId, instance: &ast::Instance) -> ExprId {
        let (text, arity, span) = (self.model[target].name.clone(), self.model[target].arity, instance.span);
        let namesake = self.context.scope.get(&text).and_then(|entry| entry.symbol());
        let fault = match namesake.map(|symbol| self.model[symbol].arity) {
            Some(found) if found == arity => {
                let usage = if arity == 0 { Usage::Value } else { Usage::Operator(arity) };
                return self.reference(&ast::Name { text, span }, &[], usage, span);
            }
            Some(found) => format!("it takes {}, and the `{text}` here takes {found}", arguments(arity)),
            None if self.excuses_unknown_names() => return self.placeholder(span),
            None => "nothing here has that name".to_owned(),
        };
        let message =
            format!("`{text}` of the module `{}` needs a substitute: {fault}.", instance.module.text);
        let error = Diagnostic::error(message).at(span).label(self.model[target].span, "it is declared here");
        self.report(error.help(format!("Add `WITH {text} <- ...`.")));
        self.placeholder(span)
    }
}
