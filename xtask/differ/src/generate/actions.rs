//! Actions. Each gives its variables their next values on every branch, and keeps them in their domains.

use itertools::Itertools;

use super::scope::{Item, Primes, Scope};
use super::{ATTEMPTS, COUNTER, Generator};
use crate::expr::Expr;
use crate::types::{Type, Variables, variable_name};

impl Generator {
    pub(super) fn action(&mut self, assigned: Variables, scope: &Scope, depth: usize) -> Expr {
        let inner = depth.saturating_sub(1);
        if depth > 0
            && let Some(action) = self.compound_action(assigned, scope, inner)
        {
            return action;
        }
        let variables = assigned.iter().collect_vec();
        let first = match variables[..] {
            [] => return Expr::unchanged(assigned),
            [variable] => return self.assignment(variable, scope),
            _ => Variables::only(self.pick(&variables)),
        };
        let rest = assigned.without(first);
        let head = self.action(first, scope, inner);
        let tail = if self.chance(35) {
            Expr::unchanged(rest)
        } else {
            self.action(rest, &scope.after(first), inner)
        };
        Expr::joined(Type::Action(assigned), "/\\", vec![head, tail])
    }

    fn compound_action(&mut self, assigned: Variables, scope: &Scope, depth: usize) -> Option<Expr> {
        if assigned == Variables::NONE {
            return None;
        }
        let ty = Type::Action(assigned);
        // An operator's action reads no next value but its own, so it can stand at any place.
        if self.chance(50)
            && let Some(call) = self.call(&ty, scope, 1)
        {
            return Some(call);
        }
        let action = |this: &mut Generator| this.action(assigned, scope, depth);
        let tuple = format!("<<{}>>", assigned.iter().map(variable_name).join(", "));
        let takes_actions = scope.access.primes == Primes::Freely;
        let (template, parts) = match self.below(26) {
            0..2 => ("($0 /\\ $1)", vec![self.guard(scope, 2), action(self)]),
            2 => ("($0 /\\ $1)", vec![action(self), self.guard(&scope.after(assigned), 2)]),
            3..5 => ("($0 \\/ $1)", vec![action(self), action(self)]),
            5 => ("(IF $0 THEN $1 ELSE $2)", vec![self.condition(scope, 2), action(self), action(self)]),
            6 => {
                ("(CASE $0 -> $1 [] OTHER -> $2)", vec![self.condition(scope, 2), action(self), action(self)])
            }
            7..10 => return self.existential(assigned, scope, depth),
            10 => {
                return self
                    .local_definition(scope, 2, |this, scope| Some(this.action(assigned, scope, depth)));
            }
            11 if takes_actions => ("When($0, $1)", vec![self.guard(scope, 1), action(self)]),
            12 if takes_actions => {
                ("Swap($0 % 3, $1, $2)", vec![self.integer(scope, 1), action(self), action(self)])
            }
            13 if takes_actions => {
                ("Repeat($0 % 3, $1, $2)", vec![self.integer(scope, 1), self.guard(scope, 1), action(self)])
            }
            14 => {
                ("(($0 => $1) /\\ ($0 \\/ $2))", vec![self.condition(scope, 1), action(self), action(self)])
            }
            15 => return Some(Expr::new(ty, format!("[$0]_{tuple}"), vec![action(self)])),
            16 => return Some(Expr::new(ty, format!("<<$0>>_{tuple}"), vec![action(self)])),
            17 if takes_actions => {
                return Some(Expr::new(ty, format!("($0 \\/ Keep({tuple}))"), vec![action(self)]));
            }
            18 => {
                // The second round tests what the first has assigned.
                let name = self.fresh("x");
                return Some(Expr::new(
                    ty,
                    format!("(\\A {name} \\in 1..2 : $0)"),
                    vec![self.action(assigned, scope, 0)],
                ));
            }
            _ => return None,
        };
        Some(Expr::new(ty, template, parts))
    }

    fn existential(&mut self, assigned: Variables, scope: &Scope, depth: usize) -> Option<Expr> {
        let (name, element) = (self.fresh("x"), self.operand_type(scope));
        let set = self.value(&element.set(), scope, 1)?;
        let body = self.action(assigned, &scope.with([Item::value(&name, &element)]), depth);
        let template = match scope.access.primes == Primes::Freely && self.chance(25) {
            true => format!("ForSome($0, LAMBDA {name} : $1)"),
            false => format!("(\\E {name} \\in $0 : $1)"),
        };
        Some(Expr::new(Type::Action(assigned), template, vec![set, body]).binding(vec![name]))
    }

    /// A condition that holds more often than not.
    pub(super) fn guard(&mut self, scope: &Scope, depth: usize) -> Expr {
        match self.chance(50) {
            true => self.condition(scope, depth),
            false => {
                Expr::joined(Type::Bool, "\\/", vec![self.condition(scope, depth), self.condition(scope, 1)])
            }
        }
    }

    fn assignment(&mut self, variable: usize, scope: &Scope) -> Expr {
        let assignment = (0..ATTEMPTS).find_map(|_| self.try_assignment(variable, scope));
        assignment.unwrap_or_else(|| Expr::unchanged(Variables::only(variable)))
    }

    fn try_assignment(&mut self, variable: usize, scope: &Scope) -> Option<Expr> {
        let (name, ty) = (variable_name(variable), self.variables[variable].clone());
        let action = Type::Action(Variables::only(variable));
        if variable == COUNTER {
            let template = format!("({name}' = ({name} + $0) % {})", self.counter_limit);
            return Some(Expr::new(action, template, vec![self.integer(scope, 2)]));
        }
        let (value, parts) = match &ty {
            _ if ty.domain_size() < 10.0 && self.chance(12) => {
                return Some(Expr::leaf(action, format!("({name}' \\in {})", ty.domain())));
            }
            _ if self.chance(15) => {
                let template = format!("({name}' \\in {})", self.fitted(&ty.set(), "$0"));
                return Some(Expr::new(action, template, vec![self.value(&ty.set(), scope, 2)?]));
            }
            _ if self.chance(40) => (self.fitted(&ty, "$0"), vec![ty]),
            Type::Set(element) => {
                let operator = self.pick(&["\\cup", "\\cup", "\\"]);
                (format!("({name} {operator} {{{}}})", self.fitted(element, "$0")), vec![(**element).clone()])
            }
            Type::Seq(element) => {
                let start = format!("IF Len({name}) < 2 THEN {name} ELSE Tail({name})");
                (format!("Append({start}, {})", self.fitted(element, "$0")), vec![(**element).clone()])
            }
            Type::ByNode(range) => {
                let point = self.fitted(range, "$1");
                (format!("[{name} EXCEPT ![$0] = {point}]"), vec![Type::Node, (**range).clone()])
            }
            _ => (self.fitted(&ty, "$0"), vec![ty]),
        };
        let parts = parts.iter().map(|part| self.value(part, scope, 2)).collect::<Option<_>>()?;
        let template = match scope.access.primes == Primes::Freely && self.chance(15) {
            true if self.chance(30) => format!("PutVia(Put, {name}, {value})"),
            true => format!("Put({name}, {value})"),
            false => format!("({name}' = {value})"),
        };
        Some(Expr::new(action, template, parts))
    }

    pub(super) fn enabled(&mut self, scope: &Scope, depth: usize) -> Expr {
        let (step, assigned) = (scope.new_step(), self.some_variables());
        let parts = vec![self.guard(&step, 1), self.action(assigned, &step, depth.min(2))];
        let subscript = assigned.iter().map(variable_name).join(", ");
        let template = match self.below(4) {
            // A recursive operator has the level of its arguments, so this is no state predicate.
            0 if scope.access.primes == Primes::Freely => "Can(2, $0 /\\ $1)".to_owned(),
            1 => format!("(ENABLED <<$0 /\\ $1>>_<<{subscript}>>)"),
            _ => "(ENABLED ($0 /\\ $1))".to_owned(),
        };
        Expr::new(Type::Bool, template, parts)
    }
}
