//! Expressions that have a value.

use itertools::Itertools;
use rand::seq::IndexedRandom;

use super::rules::{Rule, rules};
use super::scope::{Item, Parameter, Primes, Scope};
use super::{ATTEMPTS, Generator};
use crate::expr::Expr;
use crate::types::{Type, variable_name};

impl Generator {
    /// Gives `None` if the type needs a `Node` and the scope has none.
    pub(super) fn value(&mut self, ty: &Type, scope: &Scope, depth: usize) -> Option<Expr> {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(ty, scope) };
        let compound = (0..ATTEMPTS).find_map(|_| match self.below(100) {
            0..10 => self.leaf(ty, scope),
            10..34 => self.call(ty, scope, depth),
            34..40 => self.local_definition(scope, depth, |this, scope| this.value(ty, scope, depth.max(1))),
            40..46 if scope.access.primes == Primes::Freely => self.primed(ty, scope, depth),
            46..54 if *ty == Type::Bool && scope.allows_enabled => Some(self.enabled(scope, depth)),
            _ => {
                let other = self.operand_type(scope);
                let rules = rules(ty, &other, self.is_symmetric);
                // A rule that can take a variable as it is makes more of the state matter.
                let weight = |rule: &Rule| {
                    let is_stored = |part: &Type| part.nesting() > 0 && self.variables.contains(part);
                    if rule.parts.iter().any(is_stored) { 3 } else { 1 }
                };
                let weights = rules.iter().map(|rule| (rule, weight(rule))).collect_vec();
                let (rule, _) = weights.choose_weighted(&mut self.random, |(_, weight)| *weight).ok()?;
                self.apply(ty, rule, scope, depth)
            }
        });
        compound.or_else(|| self.leaf(ty, scope))
    }

    pub(super) fn condition(&mut self, scope: &Scope, depth: usize) -> Expr {
        self.value(&Type::Bool, scope, depth).expect("every scope has TRUE")
    }

    pub(super) fn integer(&mut self, scope: &Scope, depth: usize) -> Expr {
        self.value(&Type::Int, scope, depth).expect("every scope has 0")
    }

    fn apply(&mut self, ty: &Type, rule: &Rule, scope: &Scope, depth: usize) -> Option<Expr> {
        let mut template = rule.template.clone();
        let mut binds = Vec::new();
        for placeholder in ["$x", "$y", "$t", "$u"] {
            if template.contains(placeholder) {
                let name = self.fresh(&placeholder[1..]);
                template = template.replace(placeholder, &name);
                binds.push(name);
            }
        }
        if !rule.bound.is_empty() && !rule.template.contains("$x") {
            binds.insert(0, "@".to_owned());
        }
        let inner = scope.with(binds.iter().zip(&rule.bound).map(|(name, ty)| Item::value(name, ty)));
        let parts = rule.parts.iter().enumerate().map(|(index, part)| {
            self.value(part, if index + 1 == rule.parts.len() { &inner } else { scope }, depth)
        });
        Some(Expr::new(ty.clone(), template, parts.collect::<Option<_>>()?).binding(binds))
    }

    fn leaf(&mut self, ty: &Type, scope: &Scope) -> Option<Expr> {
        let named = scope.usable().filter(|item| item.result == *ty && item.parameters.is_empty());
        let mut names = named.map(|item| item.call.clone()).collect_vec();
        let assigned = scope.access.next.iter().filter(|&variable| self.variables[variable] == *ty);
        names.extend(assigned.map(|variable| format!("{}'", variable_name(variable))));
        if !names.is_empty() && (self.chance(85) || *ty == Type::Node) {
            // The innermost names would otherwise be lost among the others.
            let first = if self.chance(40) { names.len().saturating_sub(2) } else { 0 };
            return Some(Expr::leaf(ty.clone(), self.pick(&names[first..])));
        }
        let (template, parts): (&str, Vec<&Type>) = match ty {
            Type::Bool if self.chance(70) => (self.pick(&["($0 < $1)", "($0 # $1)"]), vec![&Type::Int; 2]),
            Type::Bool => (self.pick(&["TRUE", "FALSE"]), vec![]),
            Type::Int => (self.pick(&["0", "1", "1", "2", "3"]), vec![]),
            Type::Word => (self.pick(&["\"pear\"", "\"apple\"", "\"fig\""]), vec![]),
            Type::Node if !self.is_symmetric => ("AnyNode", vec![]),
            Type::Record => ("[num |-> $0, tag |-> $1]", vec![&Type::Int, &Type::Word]),
            Type::Pair(first, second) => ("<<$0, $1>>", vec![first, second]),
            Type::Set(_) | Type::Seq(_) if self.chance(10) => {
                return Some(Expr::leaf(ty.clone(), ty.simplest()?));
            }
            Type::Set(element) if element.domain_size() < 10.0 && self.chance(50) => {
                return Some(Expr::leaf(ty.clone(), element.domain()));
            }
            Type::Set(element) => ("{$0, $1}", vec![element, element]),
            Type::Seq(element) => ("<<$0, $1>>", vec![element, element]),
            Type::ByNode(range) => ("OnNodes($0)", vec![range]),
            Type::ByBit(range) => ("(0 :> $0 @@ 1 :> $1)", vec![range, range]),
            _ => return None,
        };
        match parts.into_iter().map(|part| self.leaf(part, scope)).collect() {
            Some(parts) => Some(Expr::new(ty.clone(), template, parts)),
            None => Some(Expr::leaf(ty.clone(), ty.simplest()?)),
        }
    }

    fn primed(&mut self, ty: &Type, scope: &Scope, depth: usize) -> Option<Expr> {
        if *ty == Type::Bool && self.chance(30) {
            let other = self.operand_type(scope);
            let operand = self.value(&other, &scope.primable(), depth)?;
            if self.chance(60) {
                return Some(Expr::new(Type::Bool, "(UNCHANGED ($0))", vec![operand]));
            }
            let operator = self.operator_argument(&other, &Type::Int, &scope.primable(), depth)?;
            return Some(Expr::new(Type::Bool, "Changed($0, $1)", vec![operator, operand]));
        }
        Some(Expr::new(ty.clone(), "(($0)')", vec![self.value(ty, &scope.primable(), depth)?]))
    }

    /// Uses an operator, a recursive function or an action that gives a `ty`.
    pub(super) fn call(&mut self, ty: &Type, scope: &Scope, depth: usize) -> Option<Expr> {
        let is_definition = |item: &Item| item.call.starts_with(char::is_uppercase);
        let items = scope.usable().filter(|item| item.result == *ty && is_definition(item)).collect_vec();
        let item = *items.choose(&mut self.random)?;
        self.call_of(item, scope, depth)
    }

    pub(super) fn call_of(&mut self, item: &Item, scope: &Scope, depth: usize) -> Option<Expr> {
        // An operator that primes anything may prime its parameters.
        let scope = &if item.access.primes == Primes::Never { scope.clone() } else { scope.primable() };
        let arguments = item.parameters.iter().map(|parameter| match parameter {
            Parameter::Value(ty) => self.value(ty, scope, depth),
            Parameter::Operator(from, to) => self.operator_argument(from, to, &scope.unprimed(), depth),
        });
        Some(Expr::new(item.result.clone(), &item.call, arguments.collect::<Option<_>>()?))
    }

    pub(super) fn operator_argument(
        &mut self,
        from: &Type,
        to: &Type,
        scope: &Scope,
        depth: usize,
    ) -> Option<Expr> {
        let names = scope.usable().filter_map(|item| item.as_operator(from, to)).collect_vec();
        if !names.is_empty() && self.chance(60) {
            return Some(Expr::leaf(Type::Syntax, self.pick(&names)));
        }
        let name = self.fresh("x");
        let body = self.value(to, &scope.with([Item::value(&name, from)]), depth.max(1))?;
        Some(Expr::new(Type::Syntax, format!("LAMBDA {name} : $0"), vec![body]).binding(vec![name]))
    }

    /// Mostly the type of something in scope, or of its elements.
    pub(super) fn operand_type(&mut self, scope: &Scope) -> Type {
        let values = scope.usable().map(|item| &item.result).filter(|ty| !matches!(ty, Type::Action(_)));
        let ty = match values.collect_vec().choose(&mut self.random) {
            Some(&ty) if self.chance(75) => ty.clone(),
            _ => return self.any_type(1),
        };
        match &ty {
            Type::Set(inner) | Type::Seq(inner) | Type::ByNode(inner) | Type::ByBit(inner)
                if ty.nesting() > 1 || self.chance(70) =>
            {
                (**inner).clone()
            }
            _ => ty,
        }
    }

    pub(super) fn any_type(&mut self, nesting: usize) -> Type {
        if nesting == 0 || self.chance(35) {
            return self.pick(&[
                Type::Int,
                Type::Int,
                Type::Int,
                Type::Bool,
                Type::Word,
                Type::Node,
                Type::Record,
            ]);
        }
        let inner = self.any_type(nesting - 1);
        match self.below(10) {
            0..4 => inner.set(),
            4..6 => inner.seq(),
            6..8 => inner.by_node(),
            8 => inner.by_bit(),
            _ => inner.pair(&self.any_type(0)),
        }
    }

    /// A template for a value in the type's domain, made from the template `value`.
    pub(super) fn fitted(&mut self, ty: &Type, value: &str) -> String {
        if !has_unbounded_part(ty) {
            return value.to_owned();
        }
        let (whole, key) = (self.fresh("t"), self.fresh("u"));
        let mut function = |domain: &str, range: &Type| {
            let point = self.fitted(range, &format!("{whole}[{key}]"));
            format!("(LET {whole} == {value} IN [{key} \\in {domain} |-> {point}])")
        };
        match ty {
            Type::Seq(element) => function(&format!("DOMAIN {whole} \\cap (1..2)"), element),
            Type::ByNode(range) => function("Nodes", range),
            Type::ByBit(range) => function("0..1", range),
            Type::Set(element) => format!("{{{} : {key} \\in {value}}}", self.fitted(element, &key)),
            Type::Record => format!("[{value} EXCEPT !.num = @ % 3]"),
            Type::Pair(first, second) => {
                let first = self.fitted(first, &format!("{whole}[1]"));
                let second = self.fitted(second, &format!("{whole}[2]"));
                format!("(LET {whole} == {value} IN <<{first}, {second}>>)")
            }
            _ => format!("({value} % 3)"),
        }
    }
}

fn has_unbounded_part(ty: &Type) -> bool {
    match ty {
        Type::Pair(first, second) => has_unbounded_part(first) || has_unbounded_part(second),
        Type::Set(inner) | Type::ByNode(inner) | Type::ByBit(inner) => has_unbounded_part(inner),
        _ => matches!(ty, Type::Int | Type::Record | Type::Seq(_)),
    }
}
