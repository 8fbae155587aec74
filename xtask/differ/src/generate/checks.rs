//! What the configuration asks for: invariants, properties, constraints, symmetry and views.

use itertools::Itertools;

use super::behavior::NamedAction;
use super::scope::{Item, Scope};
use super::{Aim, COUNTER, Generator};
use crate::expr::Expr;
use crate::spec::{Definition, Role};
use crate::types::{Type, Variables, variable_name};

impl Generator {
    pub(super) fn checks(&mut self, scope: &Scope, actions: &[NamedAction]) {
        let state = Scope { allows_enabled: self.chance(40), ..scope.clone() };
        let step = scope.new_step().after(self.all_variables());
        self.invariants(&state);
        if self.aim == Aim::ActionProperty || self.chance(15) {
            let is_broken = self.aim == Aim::ActionProperty;
            let body = match is_broken {
                true => Expr::joined(
                    Type::Bool,
                    "/\\",
                    vec![self.late_condition(&step), self.late_condition(&step)],
                ),
                false => self.tautology(&step),
            };
            let counter = variable_name(COUNTER);
            let template = match self.below(4) {
                0 => format!("[][$0]_{counter}"),
                1 => format!("{counter} < 2 /\\ []({counter} >= 0) /\\ [][$0]_vars"),
                _ => "[][$0]_vars".to_owned(),
            };
            self.section("PROPERTY", Expr::new(Type::Syntax, template, vec![body]));
        }
        if self.aim == Aim::Temporal {
            let formula = self.temporal(scope, actions, 1);
            self.section("PROPERTY", formula);
        }
        self.reductions(scope, &step);
        if self.aim != Aim::Deadlock && self.chance(50) {
            let (text, config) = (Expr::leaf(Type::Syntax, ""), Some("CHECK_DEADLOCK FALSE".to_owned()));
            self.definitions.push(Definition { names: Vec::new(), text, role: Role::Optional, config });
        }
    }

    /// Defines a name for `body`, and lists it under `keyword` in the configuration.
    fn section(&mut self, keyword: &str, body: Expr) {
        let name = self.fresh("Check");
        let text = Expr::new(Type::Syntax, format!("{name} == $0"), vec![body]);
        let config = Some(format!("{keyword} {name}"));
        self.definitions.push(Definition { role: Role::Optional, config, ..Definition::helper(&name, text) });
    }

    fn invariants(&mut self, scope: &Scope) {
        if self.chance(50) {
            let member = |(variable, ty): (usize, &Type)| {
                Expr::leaf(Type::Bool, format!("({} \\in {})", variable_name(variable), ty.domain()))
            };
            let members = self.variables.iter().enumerate().skip(1).map(member).collect();
            self.section("INVARIANT", Expr::joined(Type::Bool, "/\\", members));
        }
        if self.chance(60) {
            let body = self.tautology(scope);
            self.section("INVARIANT", body);
        }
        if self.aim == Aim::Error && self.chance(30) {
            let body = self.partial_condition(scope);
            self.section("INVARIANT", body);
        }
        if self.aim == Aim::Invariant {
            for _ in 0..2 {
                let body = self.late_condition(scope);
                match self.chance(80) {
                    true => self.section("INVARIANT", body),
                    false => self.section("PROPERTY", Expr::new(Type::Syntax, "[]$0", vec![body])),
                }
            }
        }
    }

    fn reductions(&mut self, state: &Scope, step: &Scope) {
        for (keyword, scope) in [("CONSTRAINT", state), ("ACTION_CONSTRAINT", step)] {
            if self.chance(15) {
                let body = self.late_condition(scope);
                self.section(keyword, body);
            }
        }
        if self.reads_level && self.chance(50) {
            let bound = format!("TLCGet(\"level\") < {}", 4 + self.below(6));
            self.section("CONSTRAINT", Expr::leaf(Type::Syntax, bound));
        }
        if self.is_symmetric {
            self.section("SYMMETRY", Expr::leaf(Type::Syntax, "Permutations(Nodes)"));
        }
        if self.aim != Aim::Temporal && self.chance(12) {
            let kept =
                self.some_variables().with(Variables::only(COUNTER)).iter().map(variable_name).join(", ");
            let summary = self.integer(state, 2);
            self.section("VIEW", Expr::new(Type::Syntax, format!("<<{kept}, $0>>"), vec![summary]));
        }
    }

    /// Holds until the search has gone some way, so that a violation has a trace and counts to compare.
    fn late_condition(&mut self, scope: &Scope) -> Expr {
        let template = format!("({} \\/ $0)", self.is_early());
        Expr::new(Type::Bool, template, vec![self.condition(scope, 3)])
    }

    fn is_early(&mut self) -> String {
        match self.reads_level && self.chance(40) {
            true => format!("{} = 0 \\/ TLCGet(\"level\") < {}", variable_name(COUNTER), 3 + self.below(4)),
            false => format!("{} < {}", variable_name(COUNTER), self.counter_limit - 1 - self.below(2)),
        }
    }

    /// Holds if an expression has the same value by itself and through an operator or a variable binding.
    fn tautology(&mut self, scope: &Scope) -> Expr {
        let ty = self.operand_type(scope);
        let value = self.value(&ty, scope, 3).unwrap_or_else(|| self.condition(scope, 3));
        let again = self.pick(&["Swap(2, $0, 0)", "First({$0})", "OnBits($0)[1]", "Head(<<$0>>)"]);
        Expr::new(Type::Bool, format!("({} < 0 \\/ $0 = {again})", variable_name(COUNTER)), vec![value])
    }

    /// Holds, or has no value. It is in no definition that `Init`, a property or `ENABLED` uses, since
    /// tlacheck may leave out an evaluation there that TLC makes.
    pub(super) fn partial_condition(&mut self, scope: &Scope) -> Expr {
        let partial = self.pick(&[
            "Assert($0, \"failed\")",
            "(CASE $0 -> TRUE)",
            "Head(IF $0 THEN <<TRUE>> ELSE <<>>)",
            "OnBits(TRUE)[IF $0 THEN 1 ELSE 2]",
            "(1 \\div (IF $0 THEN 1 ELSE 0)) = 1",
            "(CHOOSE truth \\in {$0} : truth)",
        ]);
        let template = format!("(IF {} THEN TRUE ELSE {partial})", self.is_early());
        Expr::new(Type::Bool, template, vec![self.condition(scope, 2)])
    }

    fn temporal(&mut self, scope: &Scope, actions: &[NamedAction], depth: usize) -> Expr {
        if depth > 0 && self.chance(45) {
            if self.chance(30) {
                let name = self.fresh("x");
                let body = self.temporal(&scope.with([Item::value(&name, &Type::Node)]), actions, depth - 1);
                let template = format!("({} {name} \\in Nodes : $0)", self.pick(&["\\A", "\\E"]));
                return Expr::new(Type::Temporal, template, vec![body]).binding(vec![name]);
            }
            let parts =
                vec![self.temporal(scope, actions, depth - 1), self.temporal(scope, actions, depth - 1)];
            return Expr::joined(Type::Temporal, self.pick(&["/\\", "\\/", "\\/", "=>"]), parts);
        }
        let step = actions[self.below(actions.len())].step();
        let template = match self.below(11) {
            0..2 => "([]<>$0)".to_owned(),
            2 => "(<>[]$0)".to_owned(),
            3 => "(<>$0)".to_owned(),
            4..6 => "($0 ~> $1)".to_owned(),
            6 => "([]($0 => <>[]$1))".to_owned(),
            7 => "(<>($0 /\\ <>$1))".to_owned(),
            8 => format!("([]<><<{step}>>_vars)"),
            9 => format!("WF_vars({step})"),
            _ => format!("SF_vars({step})"),
        };
        let parts = (0..template.matches('$').count()).map(|_| {
            // TLC refuses some formulas whose predicates are constant.
            let (relation, junction) = self.pick(&[("=", "\\/"), ("#", "/\\"), ("<", "/\\")]);
            let number = self.below(self.counter_limit);
            let template = format!("({} {relation} {number} {junction} $0)", variable_name(COUNTER));
            Expr::new(Type::Syntax, template, vec![self.condition(scope, 2)])
        });
        Expr::new(Type::Temporal, &template, parts.collect())
    }
}
