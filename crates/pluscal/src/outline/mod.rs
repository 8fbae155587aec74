//! The text that the checksum of an algorithm is taken over.
//!
//! It is a format of the Java tools: the algorithm's tree as a TLA+ record, after macros have been
//! expanded, labels added and names made unique. Every space in it counts.

mod jumps;
mod statements;
mod text;

use indexmap::IndexSet;

use self::statements::Body;
use self::text::{expression, quoted, relation, render, sequence, under};
use crate::ast::{
    Algorithm, DONE, ERROR, Fairness, Modifier, Process, Routine, Statement, StatementKind, Variable,
    all_statements,
};
use crate::options::{FairnessOption, Options};

pub(crate) fn write_outline(algorithm: &Algorithm, options: &Options, write: impl FnMut(&str)) {
    render(&Writer { algorithm, options }.algorithm(), write);
}

fn declarations(variables: &[Variable]) -> String {
    sequence(variables.iter().map(|variable| {
        let (name, value) = (&variable.name.text, expression(variable.initial_expr()));
        format!("[var |-> \"{name}\", eqOrIn |-> {}, val |-> {value}]", relation(variable.starts_in_set()))
    }))
}

/// The procedures that `statements` call, each where it is first called. A call in a macro does not count.
fn callees<'a>(statements: impl Iterator<Item = &'a Statement>) -> IndexSet<&'a str> {
    let calls = statements.filter_map(|statement| match &statement.kind {
        StatementKind::Call { procedure, .. } if statement.macro_call.is_none() => {
            Some(procedure.text.as_str())
        }
        _ => None,
    });
    calls.collect()
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    algorithm: &'a Algorithm,
    options: &'a Options,
}

impl<'a> Writer<'a> {
    fn algorithm(self) -> String {
        let Algorithm { name, globals, definitions, procedures, processes, main, .. } = self.algorithm;
        let procedures = sequence(procedures.iter().map(|procedure| self.procedure(procedure)));
        let (kind, gap, code) = match main {
            Some(main) => ("    |-> \"uniprocess\"", " ", under(" body  |-> ", &self.body(main, DONE))),
            None => {
                let processes = sequence(processes.iter().map(|process| self.process(process)));
                ("   |-> \"multiprocess\"", "", under(" procs |-> ", &processes))
            }
        };
        format!(
            "[type {kind}, \n name  |-> \"{}\", \n{},\n defs {gap} |-> {},\n{},\n{code}]",
            name.text,
            under(&format!(" decls{gap} |-> "), &declarations(globals)),
            expression(definitions),
            under(&format!(" prcds{gap} |-> "), &procedures)
        )
    }

    fn procedure(self, routine: &'a Routine) -> String {
        // What the body of an algorithm without processes calls is listed under its last procedure.
        let is_last = self.algorithm.procedures.last().is_some_and(|last| std::ptr::eq(last, routine));
        let routines =
            Vec::from_iter([routine].into_iter().chain(self.algorithm.main.iter().filter(|_| is_last)));
        let called = match self.algorithm.main {
            Some(_) => callees(routines.iter().flat_map(|routine| all_statements(&routine.body))),
            None => self.reached_from(routine),
        };
        format!(
            "[name   |-> \"{}\", \n{}{},\n{}",
            routine.name.text,
            self.fairness("", &routines, called),
            under(" params |-> ", &declarations(&routine.parameters)),
            self.contents(routine, ERROR)
        )
    }

    fn process(self, Process { fairness, ids, routine }: &'a Process) -> String {
        let mut called = callees(all_statements(&routine.body));
        for callee in called.clone().into_iter().filter_map(|name| self.algorithm.procedure(name)) {
            called.extend(self.reached_from(callee));
        }
        let option = self.options.fairness.or(self.options.termination.then_some(FairnessOption::Weak));
        let fairness = match (fairness, option) {
            (Some(Fairness::Weak), _) | (None, Some(FairnessOption::Weak)) => "wf",
            (Some(Fairness::Strong), _) | (None, Some(FairnessOption::Strong)) => "sf",
            (None, _) => "unfair",
        };
        format!(
            "[name   |-> \"{}\",{}\n{} eqOrIn |-> {},\n id     |-> {},\n{}",
            routine.name.text,
            if self.options.predates_version_1_5() { " " } else { "" },
            self.fairness(&format!(" fairness |-> \"{fairness}\", "), &[routine], called),
            relation(ids.is_set),
            expression(&ids.expr),
            self.contents(routine, DONE)
        )
    }

    /// The procedures that one or more calls lead to, in the order of their definitions.
    fn reached_from(self, routine: &'a Routine) -> IndexSet<&'a str> {
        let direct = |routine: &'a Routine| callees(all_statements(&routine.body));
        let (mut reached, mut next) = (direct(routine), 0);
        while let Some(name) = reached.get_index(next) {
            reached.extend(self.algorithm.procedure(name).map(direct).unwrap_or_default());
            next += 1;
        }
        let names = self.algorithm.procedures.iter().map(|procedure| procedure.name.text.as_str());
        names.filter(|name| reached.contains(name)).collect()
    }

    fn fairness(self, head: &str, routines: &[&Routine], called: IndexSet<&str>) -> String {
        if self.options.predates_version_1_5() {
            return String::new();
        }
        let [minus, plus] = [Modifier::Unfair, Modifier::StronglyFair].map(|modifier| {
            let labels = routines.iter().flat_map(|routine| routine.labels());
            quoted(
                labels.filter(|label| label.modifier == Some(modifier)).map(|label| label.name.text.as_str()),
            )
        });
        format!(
            "{head}minusLabels |-> {minus}, plusLabels |->{plus}, proceduresCalled |->{},\n",
            quoted(called)
        )
    }

    fn contents(self, routine: &Routine, end: &str) -> String {
        let locals = under(" decls  |-> ", &declarations(&routine.locals));
        format!("{locals},\n{}]", under(" body   |-> ", &self.body(routine, end)))
    }

    /// `end` is where control goes after the last statement.
    fn body(self, routine: &Routine, end: &str) -> String {
        Body { algorithm: self.algorithm, routine }.steps(&routine.body, end)
    }
}
