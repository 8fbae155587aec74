//! `call` and `return` as assignments to the stack, to `pc` and to the variables of procedures.

use std::collections::HashSet;

use tlacheck_syntax::Span;

use crate::ast::{
    AfterCall, Algorithm, Assignment, Expression, Name, Routine, StatementKind, Variable, all_statements,
};
use crate::expr::Expr;
use crate::layout::row;

/// Assignments that happen together. Later groups of the same step see their effect.
pub(super) type MultipleAssignment = Vec<Assignment>;

/// Writes the control flow of one statement.
pub(super) struct ControlFlow<'a> {
    /// `[self]` or the like; empty in an algorithm without processes.
    pub(super) subscript: &'a str,
    pub(super) span: Span,
}

impl ControlFlow<'_> {
    pub(super) fn goto(&self, label: &str) -> MultipleAssignment {
        vec![self.assign("pc", format!("\"{label}\""))]
    }

    pub(super) fn call(
        &self,
        callee: &Routine,
        arguments: &[Expression],
        return_to: &str,
    ) -> Vec<MultipleAssignment> {
        let push = self.push(callee, &format!("\"{return_to}\""), &self.stack());
        self.enter(callee, arguments, vec![push])
    }

    /// A call followed by `return`: the callee's frame replaces the caller's.
    ///
    /// The caller's parameters are restored only if it `is_reentered`. Otherwise no code reads them
    /// again, and leaving them gives the states that the Java translator's output has.
    pub(super) fn tail_call(
        &self,
        caller: &Routine,
        is_reentered: bool,
        callee: &Routine,
        arguments: &[Expression],
    ) -> Vec<MultipleAssignment> {
        let mut first = MultipleAssignment::new();
        if caller.name.text != callee.name.text {
            let restored = caller.locals.iter().chain(caller.parameters.iter().filter(|_| is_reentered));
            first.extend(restored.map(|variable| self.restore(&variable.name.text)));
            first.push(self.push(callee, &self.saved("pc"), &self.popped()));
        }
        self.enter(callee, arguments, first)
    }

    pub(super) fn leave(&self, procedure: &Routine) -> Vec<MultipleAssignment> {
        let restored = std::iter::once("pc").chain(frame_variables(procedure)).map(|name| self.restore(name));
        restored.chain([self.assign("stack", self.popped())]).map(|assignment| vec![assignment]).collect()
    }

    fn enter(
        &self,
        callee: &Routine,
        arguments: &[Expression],
        mut first: MultipleAssignment,
    ) -> Vec<MultipleAssignment> {
        let set = |variable: &Variable, value: Expression| self.assign(&variable.name.text, value);
        first.extend(
            callee.parameters.iter().zip(arguments).map(|(parameter, value)| set(parameter, value.clone())),
        );
        let locals = callee.locals.iter().map(|local| vec![set(local, local.initial_expression())]);
        let groups = std::iter::once(first).chain(locals).chain([self.goto(callee.entry())]);
        groups.filter(|group| !group.is_empty()).collect()
    }

    fn push(&self, callee: &Routine, return_to: &str, below: &str) -> Assignment {
        let mut fields =
            vec![format!("procedure |-> \"{}\"", callee.name.text), row(&["pc |-> ", return_to])];
        fields.extend(frame_variables(callee).map(|name| format!("{name} |-> {name}")));
        let frame = row(&["<< [", &fields.join(",\n"), "] >>"]);
        self.assign("stack", format!("{frame}\n{}", row(&["\\o ", below])))
    }

    fn restore(&self, variable: &str) -> Assignment {
        self.assign(variable, self.saved(variable))
    }

    fn saved(&self, field: &str) -> Expr {
        row(&["Head(", &self.stack(), ").", field])
    }

    fn popped(&self) -> Expr {
        row(&["Tail(", &self.stack(), ")"])
    }

    fn stack(&self) -> Expr {
        row(&["stack", self.subscript])
    }

    fn assign(&self, variable: &str, value: impl Into<Expression>) -> Assignment {
        Assignment {
            variable: Name { text: variable.to_owned(), span: self.span },
            selector: Expression::default(),
            value: value.into(),
        }
    }
}

/// Whether `procedure` can be called while an earlier call of it waits to go on.
pub(super) fn is_reentered(algorithm: &Algorithm, procedure: &Routine) -> bool {
    let awaited = calls(procedure).filter(|(_, then)| !matches!(then, AfterCall::Return));
    let mut pending: Vec<&str> = awaited.map(|(callee, _)| callee).collect();
    let mut reached = HashSet::new();
    while let Some(name) = pending.pop() {
        if reached.insert(name) {
            pending.extend(algorithm.procedure(name).into_iter().flat_map(calls).map(|(callee, _)| callee));
        }
    }
    reached.contains(procedure.name.text.as_str())
}

fn calls(routine: &Routine) -> impl Iterator<Item = (&str, &AfterCall)> {
    all_statements(&routine.body).filter_map(|statement| match &statement.kind {
        StatementKind::Call { procedure, then, .. } => Some((procedure.text.as_str(), then)),
        _ => None,
    })
}

fn frame_variables(procedure: &Routine) -> impl Iterator<Item = &str> {
    procedure.locals.iter().chain(&procedure.parameters).map(|variable| variable.name.text.as_str())
}
