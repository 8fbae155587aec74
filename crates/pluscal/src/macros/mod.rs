//! Replaces macro calls by the bodies of their macros.

mod binders;
mod declared;
mod scope;

use std::collections::HashMap;

use tlacheck_syntax::{Diagnostic, Span, with_stack};

use self::declared::Declared;
use self::scope::Scope;
use crate::ast::{
    Algorithm, Assignment, MAX_NESTING, Macro, Name, Place, Statement, StatementKind, all_statements,
    too_deep,
};
use crate::layout::TextBudget;
use crate::lexer::Token;

/// What a copied statement costs beyond its expressions, in bytes of the budget.
const STATEMENT_COST: usize = 1024;

type Macros = HashMap<String, Macro>;

/// Expands every call in `algorithm`, takes its macros away, and returns the warnings. `tokens` are
/// those of the algorithm, and `preamble` is the module up to the translation.
pub(crate) fn expand(
    algorithm: &mut Algorithm,
    tokens: &[Token<'_>],
    preamble: &str,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let macros = checked(std::mem::take(&mut algorithm.macros))?;
    let scope = Scope::new(Declared::new(algorithm, tokens, preamble));
    let mut expander =
        Expander { macros: &macros, scope, budget: TextBudget::default(), warnings: Vec::new() };
    let in_procedures = algorithm.procedures.iter().map(|_| algorithm.main.is_none());
    let in_processes = algorithm.processes.iter().map(|process| process.ids.is_set);
    let has_self: Vec<bool> = in_procedures.chain(in_processes).chain([false]).collect();
    for (routine, has_self) in algorithm.routines_mut().zip(has_self) {
        expander.scope.declared.enter(routine, has_self);
        expander.expand_block(&mut routine.body, 0, None)?;
    }
    Ok(expander.warnings)
}

/// The macros by name. Each calls only earlier ones, so an expansion ends.
fn checked(definitions: Vec<Macro>) -> Result<Macros, Diagnostic> {
    let mut macros = Macros::new();
    for definition in definitions {
        for statement in all_statements(&definition.body) {
            if let Some(label) = &statement.label {
                return Err(Diagnostic::error("a macro cannot contain a label").at(label.name.span));
            }
            called(&macros, statement)?;
        }
        let Name { text, span } = definition.name.clone();
        if let Some(first) = macros.insert(text.clone(), definition) {
            let error = Diagnostic::error(format!("the macro `{text}` is defined twice"));
            return Err(error.at(span).label(first.name.span, "first defined here"));
        }
    }
    Ok(macros)
}

/// The macro that `statement` calls, if it is a macro call.
fn called<'m>(macros: &'m Macros, statement: &Statement) -> Result<Option<&'m Macro>, Diagnostic> {
    let StatementKind::MacroCall { name, arguments } = &statement.kind else { return Ok(None) };
    let definition = macros.get(&name.text).ok_or_else(|| {
        let error = statement.error(format!("there is no macro `{}`", name.text));
        error.help("a macro must be defined before its first use, and a procedure is called with `call`")
    })?;
    check_arity(statement, &definition.name, definition.parameters.len(), arguments.len())?;
    Ok(Some(definition))
}

/// The calls that a statement of a macro is expanded for.
#[derive(Clone, Copy)]
struct Calls<'a> {
    outermost: Place,
    innermost: &'a Statement,
}

struct Expander<'a> {
    macros: &'a Macros,
    scope: Scope<'a>,
    budget: TextBudget,
    warnings: Vec<Diagnostic>,
}

impl Expander<'_> {
    fn expand_block(
        &mut self,
        block: &mut Vec<Statement>,
        depth: usize,
        calls: Option<Calls<'_>>,
    ) -> Result<(), Diagnostic> {
        self.append(std::mem::take(block), depth, calls, block)
    }

    /// Expands `statements`, which are inside `depth` others, onto the end of `out`.
    fn append(
        &mut self,
        statements: Vec<Statement>,
        depth: usize,
        calls: Option<Calls<'_>>,
        out: &mut Vec<Statement>,
    ) -> Result<(), Diagnostic> {
        for mut statement in statements {
            if let Some(Calls { outermost, .. }) = calls {
                statement.macro_call = Some(outermost);
                self.budget.spend(STATEMENT_COST, outermost.span)?;
                if depth > MAX_NESTING {
                    return Err(statement.error(too_deep()));
                }
            }
            match called(self.macros, &statement)? {
                Some(definition) => with_stack(|| self.expand_call(statement, definition, depth, out))?,
                None => {
                    with_stack(|| self.expand_statement(&mut statement, depth, calls))?;
                    out.push(statement);
                }
            }
        }
        Ok(())
    }

    fn expand_call(
        &mut self,
        mut call: Statement,
        definition: &Macro,
        depth: usize,
        out: &mut Vec<Statement>,
    ) -> Result<(), Diagnostic> {
        let outermost = call.macro_call.unwrap_or(call.place);
        let mut arguments = Vec::new();
        for written in call.exprs_mut() {
            let argument = self.scope.argument(written);
            self.budget.spend_on_block(argument.bytes(), outermost.span)?;
            arguments.push(argument);
        }
        self.warn_of_borrowed_names(&call);
        let parameters: Vec<&str> = definition.parameters.iter().map(|name| name.text.as_str()).collect();
        let first = out.len();
        self.scope.enter_macro(&parameters, arguments);
        self.append(definition.body.clone(), depth, Some(Calls { outermost, innermost: &call }), out)?;
        self.scope.leave_macro(&parameters);
        out[first].label = call.label;
        Ok(())
    }

    fn expand_statement(
        &mut self,
        statement: &mut Statement,
        depth: usize,
        calls: Option<Calls<'_>>,
    ) -> Result<(), Diagnostic> {
        let mut bound = Vec::new();
        match (&mut statement.kind, calls) {
            (StatementKind::With { bindings, .. }, _) => {
                for (name, choice) in bindings {
                    if let Some(calls) = calls {
                        self.substitute(&mut choice.expr.text, calls.outermost.span)?;
                    }
                    let translated = self.scope.enter_with(&name.text);
                    bound.push(std::mem::replace(&mut name.text, translated));
                }
            }
            (StatementKind::Assign(parts), Some(calls)) => {
                parts.iter_mut().try_for_each(|part| self.assignment(part, calls))?
            }
            (_, Some(Calls { outermost, .. })) => statement
                .exprs_mut()
                .into_iter()
                .try_for_each(|expr| self.substitute(expr, outermost.span))?,
            (_, None) => {}
        }
        self.warn_of_borrowed_names(statement);
        statement.blocks_mut().iter_mut().try_for_each(|block| self.expand_block(block, depth + 1, calls))?;
        bound.iter().for_each(|name| self.scope.leave_with(name));
        Ok(())
    }

    fn substitute(&mut self, expr: &mut String, call: Span) -> Result<(), Diagnostic> {
        let substituted = self.budget.charge(self.scope.substitute(expr), call)?;
        *expr = self.scope.without_shadowing(substituted);
        Ok(())
    }

    /// An assignment to a parameter assigns to its argument: a variable and maybe a selector.
    fn assignment(&mut self, part: &mut Assignment, calls: Calls<'_>) -> Result<(), Diagnostic> {
        let call = calls.outermost.span;
        self.substitute(&mut part.value.text, call)?;
        let selector = self.scope.substitute(&part.selector);
        let Some(target) = self.scope.target(&part.variable.text, &selector) else {
            let message = format!("the argument for `{}` must be a variable", part.variable.text);
            return Err(calls
                .innermost
                .error(message)
                .label(part.variable.span, "the macro assigns to it here"));
        };
        self.budget.spend(STATEMENT_COST + target.variable.len(), call)?;
        part.variable.text = target.variable;
        part.selector.text = self.scope.without_shadowing(self.budget.charge(target.selector, call)?);
        Ok(())
    }

    fn warn_of_borrowed_names(&mut self, statement: &Statement) {
        for name in self.scope.borrowed.drain(..) {
            let message = format!("`{name}` is taken to be the parameter of a macro that calls this one");
            let warning = Diagnostic::warning(message).at(statement.place.span).help(format!(
                "this module declares no `{name}`; pass it as an argument, or rename that parameter"
            ));
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }
}

/// Fails unless `call` gives the macro or procedure `callee` as many arguments as it has parameters.
pub(crate) fn check_arity(
    call: &Statement,
    callee: &Name,
    wanted: usize,
    given: usize,
) -> Result<(), Diagnostic> {
    if wanted == given {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    let error = call.error(format!("`{}` takes {wanted} argument{plural}, not {given}", callee.text));
    Err(error.label(callee.span, "defined here"))
}
