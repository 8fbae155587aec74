//! Checks what is put in place of parameters, constants and variables.

use std::rc::Rc;

use tlacheck_syntax::Diagnostic;

use super::builtin::describe;
use super::pass::Pass;
use super::summary::{Argument, Arguments, Constraint, Constraints, Given, Summary};
use crate::{ExprId, InstanceId, Level, SymbolId};

impl Pass<'_> {
    /// Checks the argument for `symbol`, which is a parameter of `owner` or else is instantiated.
    pub(super) fn check_argument(
        &mut self,
        symbol: SymbolId,
        demands: &Constraints,
        all: &Arguments,
        owner: Option<SymbolId>,
    ) {
        let Some(argument) = all.get(&symbol) else { return };
        let mut exceeded = Vec::new();
        for &limit in &demands.limits {
            match limit {
                Constraint::ArgumentOf(operator, position) if all.contains_key(&operator) => {
                    let limits = all[&operator].limits(position);
                    exceeded.extend(
                        limits.into_iter().filter_map(|limit| self.require(&argument.summary, limit)),
                    );
                }
                _ => exceeded.extend(self.require(&argument.summary, limit)),
            }
        }
        if let Some(&max_level) = exceeded.iter().min() {
            let (found, allowed) = (describe(argument.summary.level), describe(max_level));
            let message =
                format!("This is {found}, but {} can be at most {allowed}.", self.place(symbol, owner));
            self.refuse(argument, message);
        }
        for &(position, given) in &demands.given {
            let given = match given {
                Given::Level(level) => Summary::fixed(level),
                Given::Symbol(other) if all.contains_key(&other) => continue,
                Given::Symbol(other) => Summary::of_symbol(other, Level::Constant),
            };
            if argument.limits(position).into_iter().any(|limit| self.require(&given, limit).is_some()) {
                let (place, given) = (self.place(symbol, owner), describe(given.level));
                self.refuse(
                    argument,
                    format!("This operator cannot take {given}, which {place} is applied to."),
                );
            }
        }
    }

    fn place(&self, symbol: SymbolId, owner: Option<SymbolId>) -> String {
        let name = &self.model[symbol].name;
        match owner {
            Some(owner) => format!("the parameter `{name}` of `{}`", self.model[owner].name),
            None => format!("the substitute for `{name}`"),
        }
    }

    fn refuse(&mut self, argument: &Argument, message: String) {
        self.errors.push(Diagnostic::error(message).at(self.model[argument.expr].span));
    }

    fn substitutes(&mut self, instance: InstanceId) -> Rc<Arguments> {
        if let Some(known) = self.substitutions.get(&instance) {
            return Rc::clone(known);
        }
        let mut arguments = Arguments::default();
        for (symbol, expr) in self.model[instance].substitutions.clone() {
            let argument = self.argument(expr);
            if argument.positions.iter().any(|demands| demands.limits.contains(&Constraint::Modal)) {
                let message = format!(
                    "An operator that primes its argument or looks at other states cannot replace `{}`.",
                    self.model[symbol].name
                );
                self.refuse(&argument, message);
            }
            arguments.insert(symbol, argument);
        }
        Rc::clone(self.substitutions.entry(instance).or_insert(Rc::new(arguments)))
    }

    fn check_substitutes(
        &mut self,
        instance: InstanceId,
        symbols: impl IntoIterator<Item = SymbolId>,
    ) -> Rc<Arguments> {
        let arguments = self.substitutes(instance);
        let module = self.levels.instances.get(&instance).cloned().unwrap_or_default();
        for (&symbol, demands) in symbols.into_iter().filter_map(|symbol| module.0.get_key_value(&symbol)) {
            self.check_argument(symbol, demands, &arguments, None);
        }
        arguments
    }

    pub(super) fn instance_statement(&mut self, instance: InstanceId) {
        let symbols: Vec<SymbolId> = self.model[instance].substitutions.iter().map(|pair| pair.0).collect();
        self.check_substitutes(instance, symbols);
    }

    /// Only the substitutes that `body` uses restrict the parameters of the instance.
    pub(super) fn instantiated(&mut self, instance: InstanceId, body: ExprId) -> Summary {
        let body = self.expression(body);
        let arguments =
            self.check_substitutes(instance, body.raised_by.iter().chain(&body.under_modal).copied());
        body.substitute(|symbol| arguments.get(&symbol).map(|argument| &argument.summary))
    }
}
