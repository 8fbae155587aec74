//! The names that a TLA+ expression binds, and where each is in scope.

use std::ops::Range;

use tlacheck_syntax::ast::{
    Binding, Bound, DefinitionKind, ExceptStep, Expr, ExprKind, Name, Pattern, SelectorKind, Unit, UnitKind,
};
use tlacheck_syntax::{FileId, Span, parse_expression};

use crate::lexer::tokens;

/// An expression that binds a name has one of these.
const BINDING_TOKENS: &[&str] = &[":", "|->", "↦", "LET"];

/// Makes an expression of a selector such as `[i].next`, and leaves its columns as they are.
const SELECTOR_PREFIX: &str = "f\n";

/// A bound variable, a parameter of a `LAMBDA`, or a name that a `LET` introduces.
pub(super) struct Binder {
    pub(super) name: String,
    /// The offset of the name where it is introduced.
    pub(super) offset: u32,
    pub(super) scope: Range<u32>,
}

/// The binders of an expression or a selector. Text that is not TLA+ has none.
pub(super) fn binders(text: &str) -> Vec<Binder> {
    if !tokens(text).any(|token| token.is_any(BINDING_TOKENS)) {
        return Vec::new();
    }
    let in_text = |prefix: &str| {
        let parsed = parse_expression(FileId::default(), &format!("{prefix}{text}")).ok()?;
        let mut search =
            Search { found: Vec::new(), pending: vec![&parsed.tree], start: prefix.len() as u32 };
        while let Some(expr) = search.pending.pop() {
            search.visit(expr);
        }
        Some(search.found)
    };
    in_text("").or_else(|| in_text(SELECTOR_PREFIX)).unwrap_or_default()
}

struct Search<'a> {
    found: Vec<Binder>,
    pending: Vec<&'a Expr>,
    /// Where the text starts in what was parsed.
    start: u32,
}

impl<'a> Search<'a> {
    fn visit(&mut self, expr: &'a Expr) {
        use ExprKind::*;
        match &expr.kind {
            Integer(_) | HugeInteger | Decimal | String(_) | At | AssumeProve(_) => {}
            Apply(_, parts) | Junction(_, parts) | Product(parts) | Set(parts) | Tuple(parts) => {
                self.pending.extend(parts)
            }
            Parenthesized(part) | Label(_, _, part) | Field(part, _) => self.pending.push(part),
            FunctionSet(left, right)
            | StepOrStutter(left, right)
            | StepWithChange(left, right)
            | Fairness(_, left, right) => self.pending.extend([&**left, right]),
            If(parts) => self.pending.extend(&**parts),
            Index(function, keys) => self.pending.extend(keys.iter().chain([&**function])),
            Record(fields) | RecordSet(fields) => self.pending.extend(fields.iter().map(|field| &field.1)),
            Case(arms, other) => {
                self.pending.extend(arms.iter().flat_map(|arm| [&arm.0, &arm.1]).chain(other.as_deref()))
            }
            Path(selectors) => {
                for selector in selectors {
                    if let SelectorKind::Name(_, parts) | SelectorKind::Arguments(parts) = &selector.kind {
                        self.pending.extend(parts);
                    }
                }
            }
            Except(base, updates) => {
                self.pending.extend(updates.iter().map(|update| &update.value).chain([&**base]));
                for step in updates.iter().flat_map(|update| &update.path) {
                    if let ExceptStep::Index(keys) = step {
                        self.pending.extend(keys);
                    }
                }
            }
            Lambda(names, body) | Quantified(_, Binding::Unbounded(names), body) => self.over(names, body),
            Quantified(_, Binding::Bounded(bounds), body) | Map(body, bounds) | Function(bounds, body) => {
                self.over_bounds(bounds, body)
            }
            Choose(pattern, domain, body) => {
                self.pending.extend(domain.as_deref());
                self.over(names(pattern), body);
            }
            Filter(pattern, domain, body) => {
                self.pending.push(domain);
                self.over(names(pattern), body);
            }
            Let(units, body) => {
                self.definitions(units, expr.span.end);
                self.pending.push(body);
            }
        }
    }

    /// The units of a `LET` that ends at `end`.
    fn definitions(&mut self, units: &'a [Unit], end: u32) {
        let mut recursive: Vec<&str> = Vec::new();
        for Unit { kind, span } in units {
            let definition = match kind {
                UnitKind::Definition(definition) => definition,
                UnitKind::Recursive(declarations) => {
                    recursive.extend(declarations.iter().map(|declared| declared.name.text.as_str()));
                    self.bind(declarations.iter().map(|declared| &declared.name), Span { end, ..*span });
                    continue;
                }
                _ => continue,
            };
            let parameters = definition.parameters.iter().map(|parameter| &parameter.name);
            let mut start = span.end;
            match &definition.kind {
                DefinitionKind::Operator(body) => self.over(parameters, body),
                DefinitionKind::Function(bounds, body) => {
                    start = body.span.start;
                    self.over_bounds(bounds, body);
                }
                DefinitionKind::Instance(instance) => {
                    self.bind(parameters, instance.span);
                    self.pending.extend(instance.substitutions.iter().map(|one| &one.value));
                }
            }
            if !recursive.contains(&definition.name.text.as_str()) {
                self.bind([&definition.name], Span { start, end, ..*span });
            }
        }
    }

    fn over_bounds(&mut self, bounds: &'a [Bound], body: &'a Expr) {
        self.pending.extend(bounds.iter().map(|bound| &bound.domain));
        self.over(bounds.iter().flat_map(|bound| &bound.patterns).flat_map(names), body);
    }

    fn over(&mut self, names: impl IntoIterator<Item = &'a Name>, body: &'a Expr) {
        self.bind(names, body.span);
        self.pending.push(body);
    }

    fn bind(&mut self, names: impl IntoIterator<Item = &'a Name>, scope: Span) {
        let start = self.start;
        self.found.extend(names.into_iter().map(|name| Binder {
            name: name.text.clone(),
            offset: name.span.start - start,
            scope: scope.start - start..scope.end - start,
        }));
    }
}

fn names(pattern: &Pattern) -> &[Name] {
    match pattern {
        Pattern::Name(name) => std::slice::from_ref(name),
        Pattern::Tuple(names) => names,
    }
}
