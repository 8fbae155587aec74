//! The definitions of a module, and the instances of `Inner`.

use super::Generator;
use super::definitions::Defined;
use super::library::library;
use super::scope::{Access, Item, Parameter, Primes, Scope};
use crate::expr::Expr;
use crate::spec::{Definition, Role, SHARED_VARIABLES};
use crate::types::{Type, Variables, variable_name};

impl Generator {
    /// Starts a module. Returns a scope with its variables.
    pub(super) fn module(&mut self, role: Role) -> Scope {
        self.definitions.extend(library(role));
        let variables = self.variables.iter().enumerate().map(|(variable, ty)| Item {
            access: Access::state(Variables::only(variable)),
            ..Item::value(&variable_name(variable), ty)
        });
        Scope {
            items: variables.collect(),
            access: Access::state(self.all_variables()),
            allows_enabled: false,
        }
    }

    /// Adds definitions of every level to a module and to its scope.
    pub(super) fn fill_module(&mut self, role: Role, scope: &mut Scope, count: usize) {
        for _ in 0..count {
            if let Some(Defined { definition, item }) = self.top_definition(role, scope) {
                self.definitions.push(Definition { role, ..definition });
                scope.items.push(item);
            }
        }
    }

    fn top_definition(&mut self, role: Role, scope: &Scope) -> Option<Defined> {
        let overrides = role != Role::Inner && self.chance(25);
        let access = match self.below(10) {
            0..2 => Access::default(),
            2..6 => scope.access,
            6 => Access { next: self.some_variables(), primes: Primes::Freely, ..scope.access },
            _ => {
                let assigned = self.some_variables();
                let (result, scope) = (Type::Action(assigned), scope.new_step());
                let signature = self.signature(&scope, false);
                return match overrides {
                    true => self.overridden(&result, &scope, 2),
                    false if self.chance(40) => self.recursion(&result, &scope, 2),
                    false => self.operator(&signature, &result, &scope, 2),
                };
            }
        };
        let scope = scope.restricted(access);
        if overrides {
            let result = self.result_type(&scope);
            return self.overridden(&result, &scope, 2);
        }
        self.definition(&scope, 2)
    }

    /// Writes the module `Inner`, and returns what it defines. It has the root's variables under
    /// other names, and a variable, a constant and an operator that each instance gives a meaning.
    pub(super) fn inner_module(&mut self) -> Vec<Item> {
        let declarations = Expr::leaf(Type::Syntax, "CONSTANTS Size, Map(_)\nVARIABLE derived");
        self.definitions.push(Definition { role: Role::Inner, ..Definition::helper("Inner", declarations) });
        let mut scope = self.module(Role::Inner);
        scope.items.extend([
            Item::value("Size", &Type::Int),
            Item { parameters: vec![Parameter::Value(Type::Int)], ..Item::value("Map($0)", &Type::Int) },
            Item { access: scope.access, ..Item::value("derived", &Type::Int) },
        ]);
        let declared = scope.items.len();
        self.fill_module(Role::Inner, &mut scope, 4);
        scope.items.split_off(declared)
    }

    /// Adds an instance of `Inner` to the root module and to its scope.
    pub(super) fn instance(&mut self, exported: &[Item], scope: &mut Scope) {
        let name = self.fresh("Inst");
        let mut constant = scope.restricted(Access::default());
        let (mut head, mut prefix) = (name.clone(), name.clone());
        if self.chance(50) {
            let parameter = self.fresh("p");
            constant = constant.with([Item::value(&parameter, &Type::Int)]);
            (head, prefix) = (format!("{name}({parameter})"), format!("{name}({})", self.below(4)));
        }
        let map = self.operator_argument(&Type::Int, &Type::Int, &constant, 1).expect("every scope has 0");
        let parts = vec![self.integer(&constant, 1), self.integer(scope, 2), map];
        let template =
            format!("{head} == INSTANCE Inner WITH Size <- $0, derived <- $1, Map <- $2{SHARED_VARIABLES}");
        self.definitions.push(Definition::helper(&name, Expr::new(Type::Syntax, template, parts)));
        scope.items.extend(
            exported.iter().map(|item| Item { call: format!("{prefix}!{}", item.call), ..item.clone() }),
        );
    }
}
