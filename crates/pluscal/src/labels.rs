//! The labelling rules: finds the statements that need a label, and labels or reports them.

use std::collections::HashSet;

use tlacheck_syntax::{Diagnostic, MAX_ERRORS, Severity};

use crate::ast::{AfterCall, Algorithm, DONE, ERROR, Label, Name, Routine, Statement, StatementKind};
use crate::options::Options;

/// The variables that a step may have assigned so far.
type Assigned = HashSet<String>;

/// Gives a label to every statement that needs one. Returns the warnings of `-reportLabels`.
pub(crate) fn add_missing(
    algorithm: &mut Algorithm,
    options: &Options,
) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let written = || algorithm.routines().flat_map(Routine::labels).map(|label| &label.name);
    if let Some(name) = written().find(|name| name.text == DONE || name.text == ERROR) {
        return Err(vec![
            Diagnostic::error(format!("`{}` cannot be used as a label", name.text)).at(name.span),
        ]);
    }
    let variables = algorithm.procedures.iter().flat_map(Routine::variables);
    let mut labeler = Labeler {
        root: &options.label_root,
        written: written().map(|name| name.text.clone()).collect(),
        procedure_variables: variables.map(|variable| variable.name.text.clone()).collect(),
        routine: String::new(),
        count: 0,
        added: Vec::new(),
    };
    // This order decides the numbers in the names.
    let processes = algorithm.processes.iter_mut().map(|process| &mut process.routine);
    for routine in processes.chain(&mut algorithm.procedures).chain(&mut algorithm.main) {
        labeler.label_routine(routine).map_err(|error| vec![error])?;
    }
    let may_add = options.add_labels || algorithm.main.is_some() && labeler.written.is_empty();
    let mut added = labeler.added;
    added.sort_by_key(|(_, error)| error.labels.last().map(|(span, _)| span.start));
    if !may_add && !added.is_empty() {
        return Err(added
            .into_iter()
            .take(MAX_ERRORS)
            .map(|(_, error)| error.help("write one, or translate with `-label`"))
            .collect());
    }
    let report = |(name, error): (String, Diagnostic)| Diagnostic {
        severity: Severity::Warning,
        message: format!("added the label `{name}`"),
        ..error
    };
    Ok(added.into_iter().filter(|_| options.report_labels).map(report).collect())
}

struct Labeler<'a> {
    root: &'a str,
    written: HashSet<String>,
    procedure_variables: Assigned,
    /// The name of the routine being labelled.
    routine: String,
    count: usize,
    /// Each added label, with the error to give if labels may not be added.
    added: Vec<(String, Diagnostic)>,
}

impl Labeler<'_> {
    fn label_routine(&mut self, routine: &mut Routine) -> Result<(), Diagnostic> {
        self.routine.clone_from(&routine.name.text);
        self.require(&mut routine.body[0], "it is the first of its body", false)?;
        self.label_block(&mut routine.body, &mut Assigned::new(), false).map(drop)
    }

    /// Returns whether a step may end inside `block`, so that what follows it needs a label.
    fn label_block(
        &mut self,
        block: &mut [Statement],
        assigned: &mut Assigned,
        in_with: bool,
    ) -> Result<bool, Diagnostic> {
        let at_entry = assigned.clone();
        let mut need = None;
        for statement in &mut *block {
            if let (Some(label), true) = (&statement.label, in_with) {
                return Err(Diagnostic::error("a `with` cannot contain a label").at(label.name.span));
            }
            if let Some(reason) = need {
                self.require(statement, reason, in_with)?;
            }
            if statement.label.is_some() {
                assigned.clear();
            }
            need = self.label_statement(statement, &at_entry, assigned, in_with)?;
        }
        Ok(need.is_some() || block.iter().any(|statement| statement.label.is_some()))
    }

    /// Returns why the next statement needs a label, if it does.
    fn label_statement(
        &mut self,
        statement: &mut Statement,
        at_block_entry: &Assigned,
        assigned: &mut Assigned,
        in_with: bool,
    ) -> Result<Option<&'static str>, Diagnostic> {
        let mut writes = Assigned::new();
        let need = match &mut statement.kind {
            StatementKind::If { .. } | StatementKind::Either(_) => {
                let ends_step = self.label_branches(statement.blocks_mut(), assigned, in_with)?;
                ends_step.then_some("it follows an `if` or `either` in which a step can end")
            }
            StatementKind::While { .. } => {
                self.require(statement, "it is a `while`", in_with)?;
                assigned.clear();
                self.label_branches(statement.blocks_mut(), &mut Assigned::new(), false)?;
                None
            }
            StatementKind::With { body, .. } => {
                let ends_step = self.label_block(body, &mut writes, true)?;
                // The Java translator asks for this label even if the block has had one since.
                if !in_with && let Some(variable) = writes.intersection(at_block_entry).min() {
                    self.require(statement, &second_assignment(variable), false)?;
                    assigned.clear();
                }
                ends_step.then_some("it follows a `with` that contains a `call`, `return` or `goto`")
            }
            StatementKind::Assign(parts) => {
                writes.extend(parts.iter().map(|part| part.variable.text.clone()));
                None
            }
            StatementKind::Call { procedure, then, .. } => {
                if matches!(then, AfterCall::Return) || procedure.text == self.routine {
                    writes.clone_from(&self.procedure_variables);
                }
                writes.insert("stack".to_owned());
                Some("it follows a `call`")
            }
            StatementKind::Return => {
                writes.clone_from(&self.procedure_variables);
                writes.insert("stack".to_owned());
                Some("it follows a `return`")
            }
            StatementKind::Goto(_) => Some("it follows a `goto`"),
            _ => None,
        };
        if let Some(variable) = writes.intersection(assigned).min() {
            self.require(statement, &second_assignment(variable), in_with)?;
            assigned.clear();
        }
        assigned.extend(writes);
        Ok(need)
    }

    fn label_branches(
        &mut self,
        branches: &mut [Vec<Statement>],
        assigned: &mut Assigned,
        in_with: bool,
    ) -> Result<bool, Diagnostic> {
        let before = std::mem::take(assigned);
        let mut ends_step = false;
        for branch in branches {
            let mut after = before.clone();
            ends_step |= self.label_block(branch, &mut after, in_with)?;
            assigned.extend(after);
        }
        Ok(ends_step)
    }

    fn require(&mut self, statement: &mut Statement, reason: &str, in_with: bool) -> Result<(), Diagnostic> {
        if statement.label.is_some() {
            return Ok(());
        }
        let error = statement.error(format!("this statement needs a label, because {reason}"));
        if in_with {
            return Err(error.help("a `with` cannot contain a label, so move the statement out of it"));
        }
        let text = self.fresh_name();
        self.added.push((text.clone(), error));
        statement.label = Some(Label { name: Name { text, span: statement.place.span }, modifier: None });
        Ok(())
    }

    fn fresh_name(&mut self) -> String {
        loop {
            self.count += 1;
            let name = format!("{}{}", self.root, self.count);
            if !self.written.contains(&name) {
                return name;
            }
        }
    }
}

fn second_assignment(variable: &str) -> String {
    format!("it assigns to `{variable}` a second time in one step")
}
