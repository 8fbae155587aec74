//! The initial predicate, the next-state action and fairness.

use super::scope::{Access, Item, Scope};
use super::{Aim, COUNTER, Generator};
use crate::expr::Expr;
use crate::spec::{ALL_VARIABLES, Definition, Role};
use crate::types::{Type, Variables, variable_name};

/// An action of `Next`.
pub(super) struct NamedAction {
    name: String,
    takes_node: bool,
}

impl NamedAction {
    /// The action for some node.
    pub(super) fn step(&self) -> String {
        match self.takes_node {
            true => format!("(\\E self \\in Nodes : {}(self))", self.name),
            false => self.name.clone(),
        }
    }
}

impl Generator {
    /// Defines `Spec` and its parts.
    pub(super) fn behavior(&mut self, scope: &Scope) -> Vec<NamedAction> {
        self.define("vars", format!("vars == {ALL_VARIABLES}"), Vec::new());
        self.initial_predicate(scope);
        let actions: Vec<_> =
            (0..2 + self.below(3)).map(|index| self.named_action(scope, index == 0)).collect();
        let ty = Type::Action(self.all_variables());
        let steps = actions.iter().map(|action| Expr::leaf(ty.clone(), action.step())).collect();
        self.define("Next", "Next == $0", vec![Expr::joined(ty, "\\/", steps)]);

        let mut conjuncts = vec![Expr::leaf(Type::Syntax, "Init /\\ [][Next]_vars")];
        if self.aim == Aim::Temporal {
            conjuncts.extend(actions.iter().filter_map(|action| self.fairness(action)));
        }
        let text = Expr::new(Type::Syntax, "Spec == $0", vec![Expr::joined(Type::Syntax, "/\\", conjuncts)]);
        let config = Some("SPECIFICATION Spec".to_owned());
        self.definitions.push(Definition {
            role: Role::Specification,
            config,
            ..Definition::helper("Spec", text)
        });
        actions
    }

    fn define(&mut self, name: &str, template: impl Into<String>, parts: Vec<Expr>) {
        self.definitions.push(Definition::helper(name, Expr::new(Type::Syntax, template, parts)));
    }

    fn initial_predicate(&mut self, scope: &Scope) {
        let counter = format!("({} {})", variable_name(COUNTER), self.pick(&["= 0", "= 0", "\\in 0..1"]));
        let mut conjuncts = vec![Expr::leaf(Type::Initial(COUNTER), counter)];
        for (variable, ty) in self.variables.clone().iter().enumerate().skip(1) {
            let name = variable_name(variable);
            let scope = scope.restricted(Access::state((0..variable).collect()));
            let scope = scope.with([Item::value("first", &Type::Node)]);
            let value = self.value(ty, &scope, 1).expect("the scope has a node");
            conjuncts.push(match ty.domain_size() < 30.0 && self.chance(30) {
                true => Expr::leaf(Type::Initial(variable), format!("({name} \\in {})", ty.domain())),
                false => Expr::new(
                    Type::Initial(variable),
                    format!("({name} = {})", self.fitted(ty, "$0")),
                    vec![value],
                ),
            });
        }
        if self.chance(20) {
            let template = format!("({} > 0 => $0)", variable_name(COUNTER));
            conjuncts.push(Expr::new(Type::Bool, template, vec![self.condition(scope, 2)]));
        }
        let body = Expr::joined(Type::Syntax, "/\\", conjuncts);
        let template =
            if body.mentions("first") { "Init == \\E first \\in Nodes : $0" } else { "Init == $0" };
        self.define("Init", template, vec![body]);
    }

    /// The one that `counts` makes sure of some depth, by raising the counter without a guard.
    fn named_action(&mut self, scope: &Scope, counts: bool) -> NamedAction {
        let action = NamedAction { name: self.fresh("Act"), takes_node: self.chance(60) };
        let mut scope = Scope { allows_enabled: self.chance(30), ..scope.new_step() };
        let mut head = action.name.clone();
        if action.takes_node {
            head += "(node)";
            scope = scope.with([Item::value("node", &Type::Node)]);
        }
        let (counter, limit) = (variable_name(COUNTER), self.counter_limit);
        let (mut conjuncts, mut left) = (Vec::new(), self.all_variables());
        if self.aim == Aim::Deadlock {
            let template = format!("({counter} < {} \\/ $0)", limit - 1);
            let rest = if counts { Expr::leaf(Type::Bool, "FALSE") } else { self.condition(&scope, 2) };
            conjuncts.push(Expr::new(Type::Bool, template, vec![rest]));
        }
        if counts {
            let only = Variables::only(COUNTER);
            conjuncts
                .push(Expr::leaf(Type::Action(only), format!("({counter}' = ({counter} + 1) % {limit})")));
            (scope, left) = (scope.after(only), left.without(only));
        } else {
            if self.chance(50) {
                conjuncts.push(self.guard(&scope, 2));
            }
            if self.aim == Aim::Error {
                conjuncts.push(self.partial_condition(&scope));
            }
            if self.reads_level && self.chance(30) {
                conjuncts
                    .push(Expr::leaf(Type::Bool, format!("(TLCGet(\"level\") % 3 # {})", self.below(3))));
            }
        }
        // The spec's own operators for actions would seldom have just the variables that are wanted.
        let defined = scope.usable().filter_map(|item| match item.result {
            Type::Action(assigned) if assigned.is_within(left) => Some((item.clone(), assigned)),
            _ => None,
        });
        let defined: Vec<_> = defined.collect();
        if !counts && !defined.is_empty() && self.chance(70) {
            let (item, assigned) = self.pick(&defined);
            if let Some(call) = self.call_of(&item, &scope, 2) {
                conjuncts.push(call);
                (scope, left) = (scope.after(assigned), left.without(assigned));
            }
        }
        if Variables::only(COUNTER).is_within(left) && self.chance(70) {
            let only = Variables::only(COUNTER);
            conjuncts.push(Expr::unchanged(only));
            (scope, left) = (scope.after(only), left.without(only));
        }
        conjuncts.push(self.action(left, &scope, if counts { 0 } else { 2 }));
        let body = Expr::joined(Type::Action(self.all_variables()), "/\\", conjuncts);
        self.define(&action.name, format!("{head} == $0"), vec![body]);
        action
    }

    fn fairness(&mut self, action: &NamedAction) -> Option<Expr> {
        let strength = self.pick(&["WF", "WF", "SF"]);
        let text = match action.takes_node && self.chance(50) {
            true => format!("(\\A self \\in Nodes : {strength}_vars({}(self)))", action.name),
            false => format!("{strength}_vars({})", action.step()),
        };
        self.chance(75).then(|| Expr::leaf(Type::Temporal, text))
    }
}
