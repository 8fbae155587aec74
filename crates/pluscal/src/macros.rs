//! Replaces macro calls by the bodies of their macros.

use std::collections::HashMap;

use tlacheck_syntax::Diagnostic;

use crate::ast::{
    Algorithm, Assignment, MAX_NESTING, Macro, Name, Statement, StatementKind, all_statements,
    change_statements, too_deep,
};
use crate::expr::{self, Expr};
use crate::layout::{Budget, row};
use crate::lexer::tokens;

/// What a copied statement costs beyond its expressions, in bytes of the budget.
const STATEMENT_COST: usize = 1024;

/// Expands every call in `algorithm`, and takes its macros away.
pub(crate) fn expand(algorithm: &mut Algorithm) -> Result<(), Diagnostic> {
    let mut expander = Expander::default();
    for mut definition in std::mem::take(&mut algorithm.macros) {
        if let Some(label) = all_statements(&definition.body).find_map(|statement| statement.label.as_ref()) {
            return Err(Diagnostic::error("a macro cannot contain a label").at(label.name.span));
        }
        expander.expand_block(&mut definition.body, 0)?;
        let Name { text, span } = definition.name.clone();
        if let Some(first) = expander.macros.insert(text.clone(), definition) {
            let error = Diagnostic::error(format!("the macro `{text}` is defined twice"));
            return Err(error.at(span).label(first.name.span, "first defined here"));
        }
    }
    algorithm.routines_mut().try_for_each(|routine| expander.expand_block(&mut routine.body, 0))
}

#[derive(Default)]
struct Expander {
    /// The macros defined so far, with the calls in their bodies expanded.
    macros: HashMap<String, Macro>,
    budget: Budget,
}

impl Expander {
    fn expand_block(&mut self, block: &mut Vec<Statement>, depth: usize) -> Result<(), Diagnostic> {
        for mut statement in std::mem::take(block) {
            if let StatementKind::MacroCall { name, arguments } = &statement.kind {
                let mut body = self.instantiate(&statement, name, arguments)?;
                if depth + nesting(&body) > MAX_NESTING {
                    return Err(statement.error(too_deep()));
                }
                body[0].label = statement.label;
                block.append(&mut body);
            } else {
                statement
                    .blocks_mut()
                    .iter_mut()
                    .try_for_each(|inner| self.expand_block(inner, depth + 1))?;
                block.push(statement);
            }
        }
        Ok(())
    }

    fn instantiate(
        &mut self,
        call: &Statement,
        name: &Name,
        arguments: &[Expr],
    ) -> Result<Vec<Statement>, Diagnostic> {
        let definition = self.macros.get(&name.text).ok_or_else(|| {
            call.error(format!("there is no macro `{}`", name.text))
                .help("a macro must be defined before its first use, and a procedure is called with `call`")
        })?;
        check_arity(call, &definition.name, definition.parameters.len(), arguments.len())?;
        let parameters = definition.parameters.iter().map(|parameter| parameter.text.as_str());
        let arguments: HashMap<&str, &Expr> = parameters.zip(arguments).rev().collect();
        let mut body = definition.body.clone();
        change_statements(&mut body, &mut |statement| {
            statement.macro_call = Some(call.place);
            self.budget.spend(STATEMENT_COST, name.span)?;
            for expr in statement.exprs_mut() {
                *expr = self.budget.charge(substitute(expr, &arguments), name.span)?;
            }
            let StatementKind::Assign(parts) = &mut statement.kind else { return Ok(()) };
            parts.iter_mut().try_for_each(|part| {
                self.budget.spend(STATEMENT_COST + part.selector.len(), name.span)?;
                let Some(argument) = arguments.get(part.variable.text.as_str()) else { return Ok(()) };
                self.budget.spend(argument.len(), name.span)?;
                redirect(part, argument, call)
            })
        })?;
        Ok(body)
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

fn nesting(block: &[Statement]) -> usize {
    block.iter().flat_map(Statement::blocks).map(|inner| 1 + nesting(inner)).max().unwrap_or(0)
}

fn substitute(expr: &str, arguments: &HashMap<&str, &Expr>) -> Expr {
    let stands_alone = expr::is_one_token(expr);
    expr::substitute(expr, |name| {
        let argument = *arguments.get(name)?;
        Some(if stands_alone || expr::is_one_token(argument) {
            argument.clone()
        } else {
            expr::parenthesized(argument)
        })
    })
}

/// Makes an assignment to a parameter assign to `argument`: a variable and maybe a selector.
fn redirect(assignment: &mut Assignment, argument: &str, call: &Statement) -> Result<(), Diagnostic> {
    let tokens: Vec<_> = tokens(argument).collect();
    match tokens.as_slice() {
        [variable, selector @ ..]
            if variable.is_name() && selector.first().is_none_or(|first| first.is_any(&["[", "."])) =>
        {
            assignment.variable.text = variable.text.to_owned();
            assignment.selector = row(&[&expr::from_tokens(selector), &assignment.selector]);
            Ok(())
        }
        _ => Err(call
            .error(format!("the argument for `{}` must be a variable", assignment.variable.text))
            .label(assignment.variable.span, "the macro assigns to it here")),
    }
}
