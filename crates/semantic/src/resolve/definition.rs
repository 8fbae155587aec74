//! Definitions of operators and functions, `RECURSIVE` and `LET`.

use tlacheck_syntax::ast::{self, DefinitionKind, UnitKind};
use tlacheck_syntax::{Diagnostic, Span};

use super::Resolver;
use super::scope::Meaning;
use crate::wording::arguments;
use crate::{ExprId, ExprKind, Quantifier, SymbolId};

/// A definition that is in scope before its body is known.
#[derive(Debug)]
pub(super) struct ForwardDeclaration {
    /// The depth of the `LET` that declares it.
    depth: usize,
    /// Its definition has begun.
    open: bool,
    pub(super) used: bool,
}

impl Resolver {
    /// Resolves a unit that may stand in a `LET`, and returns the definitions that it makes.
    pub(super) fn defining_unit(&mut self, unit: &ast::Unit) -> Vec<SymbolId> {
        match &unit.kind {
            UnitKind::Recursive(declarations) => {
                for declaration in declarations {
                    let symbol = self.declare_forward(&declaration.name, declaration.arity);
                    self.edit_definition(symbol, |definition| definition.recursive = true);
                }
                Vec::new()
            }
            UnitKind::Instance { local, instance } => self.instance(None, &[], instance, *local),
            UnitKind::Definition(definition) => match &definition.kind {
                DefinitionKind::Operator(body) => vec![self.operator(definition, body)],
                DefinitionKind::Function(bounds, body) => {
                    vec![self.function(definition, bounds, body, unit.span)]
                }
                DefinitionKind::Instance(instance) => {
                    self.instance(Some(&definition.name), &definition.parameters, instance, definition.local)
                }
            },
            _ => Vec::new(),
        }
    }

    fn declare_forward(&mut self, name: &ast::Name, arity: usize) -> SymbolId {
        let symbol = self.add_blank(name, arity);
        self.declare(name, Meaning::Symbol(symbol), false);
        self.context
            .forward
            .insert(symbol, ForwardDeclaration { depth: self.context.depth, open: false, used: false });
        symbol
    }

    /// A definition whose parameters and body are filled in later.
    fn add_blank(&mut self, name: &ast::Name, arity: usize) -> SymbolId {
        let body = self.placeholder(name.span);
        let parameters = self.fresh_parameters(arity, name.span);
        self.add_definition(&name.text, name.span, parameters, body)
    }

    /// The symbol that a `RECURSIVE` declaration made for `definition`, if one did.
    fn open_declared(&mut self, definition: &ast::Definition) -> Option<SymbolId> {
        let name = &definition.name;
        let symbol = self.context.scope.get(&name.text)?.symbol()?;
        let forward = self.context.forward.get_mut(&symbol).filter(|forward| !forward.open)?;
        forward.open = true;
        let (declared, defined) = (self.model[symbol].arity, definition.parameters.len());
        let fault = if forward.depth != self.context.depth {
            Some("must be defined in the same module or LET as its RECURSIVE declaration".to_owned())
        } else if declared != defined {
            Some(format!("is declared with {} and defined with {defined}", arguments(declared)))
        } else if forward.used && definition.parameters.iter().any(|parameter| parameter.arity > 0) {
            Some("takes an operator, so it cannot be used before its definition".to_owned())
        } else {
            None
        };
        if let Some(fault) = fault {
            let error = Diagnostic::error(format!("`{}` {fault}.", name.text)).at(name.span);
            self.report(error.label(self.model[symbol].span, "it is declared here"));
        }
        self.model.symbols[symbol.0 as usize].span = name.span;
        Some(symbol)
    }

    /// Ends the definition of a symbol that was in scope in its own body.
    fn close_forward(&mut self, symbol: SymbolId, definition: &ast::Definition) -> bool {
        let declared = self.model.definition(symbol).is_some_and(|blank| blank.recursive);
        let entry = self.context.module.names.get_mut(&definition.name.text);
        if let Some(entry) = entry.filter(|entry| entry.symbol() == Some(symbol)) {
            // SANY exports a RECURSIVE operator even if its definition is LOCAL.
            *(if declared { &mut entry.weak } else { &mut entry.local }) = definition.local;
        }
        self.context.forward.swap_remove(&symbol).is_some_and(|forward| forward.used)
    }

    fn operator(&mut self, definition: &ast::Definition, body: &ast::Expr) -> SymbolId {
        let declared = self.open_declared(definition);
        let (parameters, (body, labels)) = self.scoped(|this| {
            let parameters = this.bind_all(&definition.parameters);
            if let Some(symbol) = declared.filter(|&symbol| this.model[symbol].arity == parameters.len()) {
                this.edit_definition(symbol, |blank| blank.parameters.clone_from(&parameters));
            }
            (parameters, this.collecting_labels(|this| this.expression(body)))
        });
        let symbol = if let Some(symbol) = declared {
            self.edit_definition(symbol, |blank| blank.body = body);
            self.close_forward(symbol, definition);
            symbol
        } else {
            let symbol = self.add_definition(&definition.name.text, definition.name.span, parameters, body);
            self.declare(&definition.name, Meaning::Symbol(symbol), definition.local);
            symbol
        };
        self.keep_labels(symbol, labels);
        symbol
    }

    fn function(
        &mut self,
        definition: &ast::Definition,
        bounds: &[ast::Bound],
        body: &ast::Expr,
        span: Span,
    ) -> SymbolId {
        let declared = self.open_declared(definition);
        let ((symbol, body), labels) = self.collecting_labels(|this| {
            let domains = this.domains(bounds);
            let symbol = declared.unwrap_or_else(|| this.declare_forward(&definition.name, 0));
            this.context.forward[&symbol].open = true;
            (symbol, this.quantified_over(Quantifier::Function, domains, body, span))
        });
        let used = self.close_forward(symbol, definition);
        self.edit_definition(symbol, |blank| {
            blank.body = body;
            blank.function = true;
            blank.recursive |= used;
        });
        self.keep_labels(symbol, labels);
        symbol
    }

    /// Defines the name of a theorem, an assumption or a step as what `body` gives, and returns that.
    pub(super) fn statement(&mut self, name: &ast::Name, body: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let (body, labels) = self.collecting_labels(body);
        let symbol = self.add_definition(&name.text, name.span, Vec::new(), body);
        self.declare(name, Meaning::Symbol(symbol), false);
        self.keep_labels(symbol, labels);
        self.statements.insert(symbol);
        self.context.unchecked.definitions.push(symbol);
        body
    }

    /// Reports what the module or the innermost `LET` has declared `RECURSIVE` and not defined.
    pub(super) fn end_recursive_section(&mut self) {
        let depth = self.context.depth;
        while let Some((symbol, _)) = self.context.forward.pop_if(|_, forward| forward.depth >= depth) {
            let operator = &self.model[symbol];
            self.error(
                operator.span,
                format!("`{}` is declared RECURSIVE but never defined.", operator.name),
            );
        }
    }

    pub(super) fn let_in(&mut self, units: &[ast::Unit], body: &ast::Expr, span: Span) -> ExprId {
        self.scoped(|this| {
            this.context.depth += 1;
            let first_unknown = this.context.unknown_names.len();
            let defined: Vec<SymbolId> = units.iter().flat_map(|unit| this.defining_unit(unit)).collect();
            this.explain_unknown_names(first_unknown, units);
            this.end_recursive_section();
            let body = this.under_definitions(&defined, |this| this.expression(body));
            this.context.depth -= 1;
            this.add(ExprKind::Let(defined, body), span)
        })
    }
}
