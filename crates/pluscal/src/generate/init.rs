//! The initial predicate.

use tlacheck_syntax::Diagnostic;

use super::variables::{Changed, Variables};
use crate::ast::{Algorithm, Process, Variable};
use crate::expr::right_operand;
use crate::layout::{TextBudget, row};
use crate::marks::Marks;

/// The body of `Init`.
pub(super) fn init(
    algorithm: &Algorithm,
    variables: &Variables<'_>,
    marks: Marks,
    budget: &mut TextBudget,
) -> Result<String, Diagnostic> {
    let everyone = algorithm.main.is_none().then(|| "ProcSet".to_owned());
    let mut sections = vec![("Global variables".to_owned(), algorithm.globals.iter().collect(), None)];
    for procedure in &algorithm.procedures {
        sections.push((
            format!("Procedure {}", procedure.name.text),
            procedure.variables().collect(),
            everyone.clone(),
        ));
    }
    for Process { routine, ids, .. } in &algorithm.processes {
        let declared: Vec<&Variable> = routine.variables().collect();
        sections.push((
            format!("Process {}", routine.name.text),
            declared,
            ids.is_set.then(|| marks.verbatim(&ids.expr)),
        ));
    }
    let mut lines = Vec::new();
    for (title, declared, owners) in sections {
        lines.extend(declared.first().map(|_| format!("(* {title} *)")));
        for variable in declared {
            let value = initial_value(variable, owners.as_deref(), variables, marks);
            let end = variable.initial.as_ref().and_then(|initial| initial.expr.written);
            let declaration = variable.name.span.to(end.unwrap_or(variable.name.span));
            let conjunct = row(&["/\\ ", &marks.construct(declaration, row(&[&variable.name.text, &value]))]);
            lines.push(budget.charge(conjunct, variable.name.span)?);
        }
    }
    let control = |name: &str, value: &str| match &everyone {
        Some(owners) => row(&["/\\ ", name, " = ", &function(owners, value)]),
        None => row(&["/\\ ", name, " = ", value]),
    };
    lines.extend(algorithm.procedures.first().map(|_| control("stack", "<< >>")));
    lines.extend(variables.index("pc").map(|_| control("pc", &first_label(algorithm, marks))));
    Ok(lines.join("\n"))
}

/// What follows the name of `variable`, of which each process in `owners` has its own.
fn initial_value(
    variable: &Variable,
    owners: Option<&str>,
    variables: &Variables<'_>,
    marks: Marks,
) -> String {
    let value = variable.initial_expression();
    let resolved = |subscript: &str| variables.resolve(&value, &Changed::new(), subscript, marks);
    match (owners, variable.starts_in_set()) {
        (None, false) => row(&[" = ", &right_operand(&marks.verbatim(&value))]),
        (None, true) => row(&[" \\in ", &right_operand(&marks.verbatim(&value))]),
        (Some(owners), false) => row(&[" = ", &function(owners, &resolved("[self]"))]),
        (Some(owners), true) => {
            let anyone = row(&["[CHOOSE self \\in ", owners, " : TRUE]"]);
            row(&[" \\in [", owners, " -> ", &resolved(&anyone), "]"])
        }
    }
}

fn function(owners: &str, value: &str) -> String {
    row(&["[self \\in ", owners, " |-> ", value, "]"])
}

/// The label at which the process `self` starts.
fn first_label(algorithm: &Algorithm, marks: Marks) -> String {
    if let [only] = algorithm.routines().skip(algorithm.procedures.len()).collect::<Vec<_>>()[..] {
        return format!("\"{}\"", only.entry());
    }
    let arms = algorithm.processes.iter().enumerate().map(|(index, Process { ids, routine, .. })| {
        let start = if index == 0 { "CASE self " } else { "  [] self " };
        row(&[
            start,
            if ids.is_set { "\\in " } else { "= " },
            &marks.verbatim(&ids.expr),
            " -> \"",
            routine.entry(),
            "\"",
        ])
    });
    arms.collect::<Vec<_>>().join("\n")
}
