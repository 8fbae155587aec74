//! The fairness conditions of `Spec`.

use indexmap::IndexSet;
use tlacheck_syntax::Diagnostic;

use crate::ast::{Algorithm, Fairness, Modifier, Process, Routine, StatementKind, all_statements};
use crate::layout::{TextBudget, bullets_if_many, row};
use crate::options::{FairnessOption, Options};
use crate::symbols::AND;

/// The conjuncts of `Spec` after its safety part.
pub(super) fn conditions(
    algorithm: &Algorithm,
    options: &Options,
    budget: &mut TextBudget,
) -> Result<Vec<String>, Diagnostic> {
    let option = options.fairness.or(options.termination.then_some(FairnessOption::Weak));
    let is_sequential = algorithm.main.is_some();
    let default = match option {
        Some(FairnessOption::None) if !(is_sequential && algorithm.is_fair) => return Ok(Vec::new()),
        Some(FairnessOption::Weak) => Some(Fairness::Weak),
        Some(FairnessOption::Strong) => Some(Fairness::Strong),
        _ => None,
    };
    let mut conditions = Vec::new();
    if algorithm.is_fair || option == Some(FairnessOption::WeakNext) || is_sequential && default.is_some() {
        conditions.push("WF_vars(Next)".to_owned());
    }
    for process in &algorithm.processes {
        if let Some(fairness) = process.fairness.or(default) {
            conditions
                .push(budget.charge(of_process(algorithm, process, fairness), process.routine.name.span)?);
        }
    }
    Ok(conditions)
}

fn of_process(algorithm: &Algorithm, process: &Process, fairness: Fairness) -> String {
    let Process { ids, routine, .. } = process;
    let is_bound = ids.is_set || ids.expr.contains('\n');
    let id = if is_bound { "self" } else { &ids.expr.text };
    let mut conditions = of_routine(routine, fairness, id, if ids.is_set { "(self)" } else { "" });
    for procedure in reachable_procedures(algorithm, routine) {
        conditions.extend(of_routine(procedure, fairness, id, &format!("({id})")));
    }
    let conditions = bullets_if_many(AND, &conditions);
    match (ids.is_set, is_bound) {
        (true, _) => row(&["\\A self \\in ", &ids.expr, " : ", &conditions]),
        (false, true) => [row(&["LET self == ", &ids.expr]), row(&["IN ", &conditions])].join("\n"),
        (false, false) => conditions,
    }
}

/// The conditions on `routine` as run by the process `id`. Its actions take `argument`.
fn of_routine(routine: &Routine, fairness: Fairness, id: &str, argument: &str) -> Vec<String> {
    let marked = |modifier| {
        routine.labels().filter(move |label| label.modifier == Some(modifier)).map(|label| &label.name.text)
    };
    let unfair: Vec<String> = marked(Modifier::Unfair).map(|label| format!("\"{label}\"")).collect();
    let guard = match unfair.as_slice() {
        [] => String::new(),
        [label] => format!("(pc[{id}] # {label}) /\\ "),
        labels => format!("(pc[{id}] \\notin {{{}}}) /\\ ", labels.join(", ")),
    };
    let operator = if fairness == Fairness::Weak { "WF" } else { "SF" };
    let mut conditions = vec![format!("{operator}_vars({guard}{}{argument})", routine.name.text)];
    if fairness == Fairness::Weak {
        conditions.extend(marked(Modifier::StronglyFair).map(|label| format!("SF_vars({label}{argument})")));
    }
    conditions
}

/// The procedures that `process` calls, in that order, then those that they reach, as declared.
fn reachable_procedures<'a>(algorithm: &'a Algorithm, process: &'a Routine) -> Vec<&'a Routine> {
    let direct: IndexSet<&str> = callees(process).collect();
    let mut ordered = direct.clone();
    for name in direct {
        let mut reached = IndexSet::from([name]);
        let mut visited = 0;
        while let Some(&caller) = reached.get_index(visited) {
            reached.extend(algorithm.procedure(caller).into_iter().flat_map(callees));
            visited += 1;
        }
        let declared = algorithm.procedures.iter().map(|procedure| procedure.name.text.as_str());
        ordered.extend(declared.filter(|name| reached.contains(name)));
    }
    ordered.into_iter().filter_map(|name| algorithm.procedure(name)).collect()
}

/// As in the Java translator, a call that a macro makes does not count.
fn callees(routine: &Routine) -> impl Iterator<Item = &str> {
    all_statements(&routine.body).filter_map(|statement| match &statement.kind {
        StatementKind::Call { procedure, .. } if statement.macro_call.is_none() => {
            Some(procedure.text.as_str())
        }
        _ => None,
    })
}
