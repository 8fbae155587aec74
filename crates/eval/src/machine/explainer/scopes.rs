//! The calls and the bound names around a node.

use tlacheck_semantic::{Model, SymbolId};
use tlacheck_syntax::Span;

use crate::ir::{Ir, NodeId, ScopeId, ScopeKind};
use crate::machine::Machine;
use crate::machine::explain::{bound_value, shown_datum};
use crate::{Bindings, Datum};

/// A parameter or a bound variable.
#[derive(Clone, Copy)]
pub(super) struct BoundName {
    pub(super) symbol: SymbolId,
    pub(super) node: NodeId,
}

/// An operator that has been inlined.
#[derive(Clone)]
pub(super) struct Call {
    pub(super) symbol: SymbolId,
    pub(super) span: Span,
    /// Those that it uses.
    pub(super) parameters: Vec<BoundName>,
}

impl Call {
    /// An argument that has no value, such as an operator, is `_`.
    pub(super) fn arguments(&self, model: &Model, machine: &mut Machine) -> Bindings {
        let Some(definition) = model.definition(self.symbol) else {
            return values(model, machine, &self.parameters);
        };
        let argument = |&symbol: &SymbolId| {
            let used = self.parameters.iter().find(|parameter| parameter.symbol == symbol);
            let value = used.and_then(|parameter| shown_value(machine, parameter.node));
            (model[symbol].name.clone(), value.unwrap_or_else(|| Datum::Symbolic("_".to_owned())))
        };
        definition.parameters.iter().map(argument).collect()
    }
}

#[derive(Default)]
pub(super) struct Surroundings {
    /// Outermost first, as are the variables of the quantifiers.
    pub(super) calls: Vec<Call>,
    pub(super) quantified: Vec<BoundName>,
}

impl Surroundings {
    /// What is around `inner`, and not around `outer`.
    pub(super) fn between(model: &Model, ir: &Ir, outer: Option<ScopeId>, inner: Option<ScopeId>) -> Self {
        let chain = |scope: Option<ScopeId>| std::iter::successors(scope, |&link| ir[link].parent);
        let links: Vec<ScopeId> =
            chain(inner).take_while(|&link| chain(outer).all(|open| open != link)).collect();
        let (mut found, mut parameters_left, mut in_callers) = (Surroundings::default(), 0, 0);
        for link in links.into_iter().rev() {
            let symbol = SymbolId(ir[link].name);
            match (ir[link].kind, found.calls.last_mut().filter(|_| parameters_left > 0)) {
                (ScopeKind::Call(span), _) => {
                    found.calls.push(Call { symbol, span, parameters: Vec::new() });
                    (parameters_left, in_callers) = (model[symbol].arity, found.quantified.len());
                }
                (ScopeKind::Binding(node), Some(call)) => {
                    call.parameters.extend(node.map(|node| BoundName { symbol, node }));
                    parameters_left -= 1;
                }
                (ScopeKind::Binding(node), None) => {
                    found.quantified.extend(node.map(|node| BoundName { symbol, node }));
                    // The last variable of a quantifier is its outermost loop.
                    found.quantified[in_callers..].sort_by_key(|name| model[name.symbol].span.start);
                }
            }
        }
        found
    }

    pub(super) fn of(model: &Model, ir: &Ir, scope: Option<ScopeId>) -> Self {
        Surroundings::between(model, ir, None, scope)
    }

    /// The outermost call of a bundled module's operator, whose inside is of no interest.
    pub(super) fn library_call(&self, model: &Model) -> Option<&Call> {
        self.calls.iter().find(|call| model.definition(call.symbol).is_some_and(|it| it.library.is_some()))
    }

    /// The quantifiers' variables, and the parameters that the text at `span` mentions.
    pub(super) fn names_for(&self, model: &Model, span: Span) -> Vec<BoundName> {
        let words = || model.sources.text(span).split(|c: char| !c.is_alphanumeric() && c != '_');
        let callers = self.calls.iter().take_while(|call| !contains(span, call.span));
        let parameters = callers.flat_map(|call| &call.parameters).filter(|name| {
            let parameter = &model[name.symbol];
            words().any(|word| word == parameter.name)
        });
        let mut innermost: Vec<BoundName> = Vec::new();
        for &name in parameters {
            innermost.retain(|outer| model[outer.symbol].name != model[name.symbol].name);
            innermost.push(name);
        }
        [self.quantified.clone(), innermost].concat()
    }
}

pub(super) fn contains(whole: Span, part: Span) -> bool {
    whole.file == part.file && whole.start <= part.start && part.end <= whole.end
}

/// The value of a node, in a size that can be shown.
pub(super) fn shown_value(machine: &mut Machine, node: NodeId) -> Option<Datum> {
    bound_value(machine, node).map(|value| shown_datum(machine, value))
}

pub(super) fn values(model: &Model, machine: &mut Machine, names: &[BoundName]) -> Bindings {
    let mut bindings = Bindings::new();
    for name in names {
        if let Some(value) = shown_value(machine, name.node) {
            bind(&mut bindings, model[name.symbol].name.clone(), value);
        }
    }
    bindings
}

/// Adds a binding, unless it is there. Of those that it hides, the first stays as the `outer` one.
pub(super) fn bind(bindings: &mut Bindings, name: String, value: Datum) {
    if let Some(hidden) = bindings.iter().position(|(other, _)| *other == name) {
        let outer = format!("outer {name}");
        if bindings[hidden].1 == value || bindings.iter().any(|(other, _)| *other == outer) {
            bindings.remove(hidden);
        } else {
            bindings[hidden].0 = outer;
        }
    }
    bindings.push((name, value));
}
