//! Operators, recursions and recursive functions, at the top of a module or in a `LET`.

use itertools::Itertools;

use super::Generator;
use super::scope::{Access, Item, Parameter, Primes, Scope};
use crate::expr::Expr;
use crate::spec::Definition;
use crate::types::{Type, Variables};

/// A definition, and what it adds to a scope.
pub(super) struct Defined {
    pub(super) definition: Definition,
    pub(super) item: Item,
}

/// The parameters of a definition.
#[derive(Default)]
pub(super) struct Signature {
    pub(super) parameters: Vec<Parameter>,
    names: Vec<String>,
}

impl Signature {
    fn declared(&self) -> Vec<String> {
        let declare = |(name, parameter): (&String, &Parameter)| match parameter {
            Parameter::Value(_) => name.clone(),
            Parameter::Operator(..) => format!("{name}(_)"),
        };
        self.names.iter().zip(&self.parameters).map(declare).collect()
    }

    fn items(&self) -> impl Iterator<Item = Item> {
        self.names.iter().zip(&self.parameters).map(|(name, parameter)| match parameter {
            Parameter::Value(ty) => Item::value(name, ty),
            Parameter::Operator(from, to) => Item {
                parameters: vec![Parameter::Value(from.clone())],
                ..Item::value(&format!("{name}($0)"), to)
            },
        })
    }

    fn holes(&self, first: usize) -> impl Iterator<Item = String> {
        (first..first + self.parameters.len()).map(|index| format!("${index}"))
    }
}

/// What gets smaller in a recursion. The texts are templates, and `$n` is the first parameter.
struct Measure {
    ty: Type,
    /// The first argument of a call from outside.
    start: &'static str,
    is_done: &'static str,
    smaller: &'static str,
    /// An integer that each step may use.
    element: &'static str,
}

fn applied(name: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments = arguments.into_iter().join(", ");
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({arguments})") }
}

impl Generator {
    /// `LET` and a definition, around what `body` makes.
    pub(super) fn local_definition(
        &mut self,
        scope: &Scope,
        depth: usize,
        body: impl FnOnce(&mut Generator, &Scope) -> Option<Expr>,
    ) -> Option<Expr> {
        let access = if self.chance(50) { scope.access } else { Access::state(scope.access.current) };
        let Defined { definition, item } = self.definition(&scope.restricted(access), depth)?;
        // Twice, so that the body is likely to use it.
        let mut inner = scope.clone();
        inner.items.extend([item.clone(), item]);
        let body = body(self, &inner)?;
        Some(
            Expr::new(body.ty.clone(), "(LET $0 IN $1)", vec![definition.text, body])
                .binding(definition.names),
        )
    }

    /// Any kind of definition of a value. It may read all that `scope` allows.
    pub(super) fn definition(&mut self, scope: &Scope, depth: usize) -> Option<Defined> {
        let result = self.result_type(scope);
        match self.below(10) {
            0..3 => self.recursion(&result, scope, depth),
            3..5 => self.recursive_function(&result, &scope.unprimed(), depth),
            _ => {
                let signature = self.signature(scope, scope.access.primes == Primes::Never);
                self.operator(&signature, &result, scope, depth)
            }
        }
    }

    pub(super) fn result_type(&mut self, scope: &Scope) -> Type {
        match self.below(10) {
            0..4 => Type::Int,
            4..7 => Type::Bool,
            _ => self.operand_type(scope),
        }
    }

    pub(super) fn signature(&mut self, scope: &Scope, allows_operators: bool) -> Signature {
        let mut signature = Signature::default();
        for _ in 0..self.pick(&[0, 1, 1, 1, 2, 2]) {
            let ty = self.result_type(scope);
            if allows_operators && self.chance(25) {
                signature.names.push(self.fresh("P"));
                signature.parameters.push(Parameter::Operator(ty, self.result_type(scope)));
            } else {
                signature.names.push(self.fresh("p"));
                signature.parameters.push(Parameter::Value(ty));
            }
        }
        signature
    }

    /// A definition that is not recursive, of a value or of an action.
    pub(super) fn operator(
        &mut self,
        signature: &Signature,
        result: &Type,
        scope: &Scope,
        depth: usize,
    ) -> Option<Defined> {
        let name = self.fresh("Op");
        let body = self.body(result, &scope.with(signature.items()), depth)?;
        let text =
            Expr::new(Type::Syntax, format!("{} == $0", applied(&name, signature.declared())), vec![body]);
        let item = Item {
            call: applied(&name, signature.holes(0)),
            parameters: signature.parameters.clone(),
            result: result.clone(),
            access: scope.access,
        };
        Some(Defined { definition: Definition::helper(&name, text.binding(signature.names.clone())), item })
    }

    fn body(&mut self, result: &Type, scope: &Scope, depth: usize) -> Option<Expr> {
        match result {
            Type::Action(assigned) => Some(self.action(*assigned, scope, depth)),
            _ => self.value(result, scope, depth),
        }
    }

    /// An operator that the configuration replaces by another: a definition or a declared constant.
    /// Only the replacement may prime, so a recursion can pass its parameters to it.
    pub(super) fn overridden(&mut self, result: &Type, scope: &Scope, depth: usize) -> Option<Defined> {
        let signature = self.signature(scope, false);
        let Defined { definition: mut both, mut item } = self.operator(&signature, result, scope, depth)?;
        let (name, replacement) = (self.fresh("Op"), both.names[0].clone());
        // A constant without parameters stands for a constant.
        let can_declare = !signature.parameters.is_empty() || scope.access.current == Variables::NONE;
        let original = if can_declare && self.chance(50) {
            let blanks = signature.names.iter().map(|_| "_".to_owned());
            Expr::leaf(Type::Syntax, format!("CONSTANT {}", applied(&name, blanks)))
        } else {
            let body = match result {
                Type::Action(assigned) => Expr::unchanged(*assigned),
                _ => self.value(result, &scope.unprimed().with(signature.items()), 1)?,
            };
            Expr::new(Type::Syntax, format!("{} == $0", applied(&name, signature.declared())), vec![body])
        };
        both.text = Expr::new(Type::Syntax, "$0\n$1", vec![original, both.text]);
        let is_number = *result == Type::Int && signature.parameters.is_empty();
        let change =
            if is_number && self.chance(40) { "= 2".to_owned() } else { format!("<- {replacement}") };
        both.config = Some(format!("CONSTANT {name} {change}"));
        item.call = applied(&name, signature.holes(0));
        item.access.primes = item.access.primes.min(Primes::Hidden);
        both.names = vec![name];
        Some(Defined { definition: both, item })
    }

    fn measure(&mut self) -> Measure {
        let (ty, start, is_done, smaller, element) = match self.below(4) {
            0 => (Type::Int.seq(), "$0", "$n = <<>>", "Tail($n)", "Head($n)"),
            1 => (Type::Int.set(), "AtMost(3, $0)", "$n = {}", "$n \\ {First($n)}", "First($n)"),
            _ => (Type::Int, "$0 % 4", "$n <= 0", "$n - 1", "($n - 1)"),
        };
        Measure { ty, start, is_done, smaller, element }
    }

    /// One `RECURSIVE` operator, or two that call each other, for a value or an action.
    pub(super) fn recursion(&mut self, result: &Type, scope: &Scope, depth: usize) -> Option<Defined> {
        let access = Access { primes: scope.access.primes.min(Primes::Hidden), ..scope.access };
        let names = (0..self.pick(&[1, 1, 2])).map(|_| self.fresh("Rec")).collect_vec();
        let (measure, counter, signature) = (self.measure(), self.fresh("n"), self.signature(scope, false));
        let with_counter = |template: &str| template.replace("$n", &counter);
        let base =
            scope.restricted(access).with(signature.items().chain([Item::value(&counter, &measure.ty)]));
        let step = base.with([Item::value(&with_counter(measure.element), &Type::Int)]);
        let declared = [vec![counter.clone()], signature.declared()].concat();
        let blanks = |name: &String| applied(name, declared.iter().map(|_| "_".to_owned()));
        let mut template = format!("RECURSIVE {}", names.iter().map(blanks).join(", "));
        let mut parts = Vec::new();
        for (name, callee) in names.iter().zip(names.iter().rev()) {
            let call = applied(callee, [with_counter(measure.smaller)].into_iter().chain(signature.holes(0)));
            let inner =
                Item { call, parameters: signature.parameters.clone(), result: result.clone(), access };
            let (head, is_done) = (applied(name, declared.clone()), with_counter(measure.is_done));
            template += &format!(" {head} == IF {is_done} THEN ${} ELSE ${}", parts.len(), parts.len() + 1);
            parts.extend([
                self.body(result, &base, depth.min(2))?,
                self.recursive_step(&inner, &step, depth)?,
            ]);
        }
        let item = Item {
            call: applied(&names[0], [measure.start.to_owned()].into_iter().chain(signature.holes(1))),
            parameters: [vec![Parameter::Value(measure.ty)], signature.parameters].concat(),
            result: result.clone(),
            access,
        };
        let text = Expr::new(Type::Syntax, template, parts).binding(declared);
        Some(Defined { definition: Definition { names, ..Definition::helper("", text) }, item })
    }

    /// An expression that is sure to have the call `inner` in it.
    fn recursive_step(&mut self, inner: &Item, scope: &Scope, depth: usize) -> Option<Expr> {
        let (ty, call) = (&inner.result, self.call_of(inner, scope, 1)?);
        if self.chance(30) {
            return Some(call);
        }
        let (template, other) = match ty {
            Type::Action(_) if self.chance(50) => ("($1 /\\ $0)", self.guard(scope, 1)),
            Type::Action(_) => ("($0 \\/ $1)", self.body(ty, scope, 1)?),
            Type::Int if self.chance(60) => ("($0 + $1)", self.value(ty, scope, depth.min(2))?),
            _ => {
                let name = self.fresh("r");
                let result = Item { access: inner.access, ..Item::value(&name, ty) };
                let body = self.value(ty, &scope.with([result]), depth.clamp(1, 2))?;
                let template = format!("(LET {name} == $0 IN $1)");
                return Some(Expr::new(ty.clone(), template, vec![call, body]).binding(vec![name]));
            }
        };
        Some(Expr::new(ty.clone(), template, vec![call, other]))
    }

    fn recursive_function(&mut self, result: &Type, scope: &Scope, depth: usize) -> Option<Defined> {
        let (name, counter) = (self.fresh("Fun"), self.fresh("n"));
        let mut bounds = format!("{counter} \\in {}", self.pick(&["Nat", "0..3"]));
        let mut base = scope.with([Item::value(&counter, &Type::Int)]);
        let mut binds = vec![counter.clone()];
        let (mut inner, mut outer) = (format!("{name}[{counter} - 1]"), format!("{name}[$0 % 4]"));
        let mut parameters = Vec::new();
        if self.chance(30) {
            let second = self.fresh("p");
            bounds += &format!(", {second} \\in BOOLEAN");
            base = base.with([Item::value(&second, &Type::Bool)]);
            (inner, outer) = (inner.replace(']', ", $0]"), outer.replace(']', ", $1]"));
            parameters.push(Parameter::Value(Type::Bool));
            binds.push(second);
        }
        let inner = Item { call: inner, parameters, result: result.clone(), access: scope.access };
        let parts = vec![self.value(result, &base, 1)?, self.recursive_step(&inner, &base, depth)?];
        let template = format!("{name}[{bounds}] == IF {counter} = 0 THEN $0 ELSE $1");
        let parameters = [vec![Parameter::Value(Type::Int)], inner.parameters.clone()].concat();
        let definition = Definition::helper(&name, Expr::new(Type::Syntax, template, parts).binding(binds));
        Some(Defined { definition, item: Item { call: outer, parameters, ..inner } })
    }
}
