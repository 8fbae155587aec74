//! The tree of an algorithm, the same for both syntaxes.

use std::ops::Deref;

use tlacheck_syntax::{Diagnostic, Position, Span};

use crate::expr::Expr;

/// How deeply statements may nest, macros included. The passes over the tree recurse.
pub(crate) const MAX_NESTING: usize = 200;

/// The control point of a process that has ended.
pub(crate) const DONE: &str = "Done";
/// The control point of a procedure that has ended without `return`.
pub(crate) const ERROR: &str = "Error";
/// The constant that a variable without an initial value starts with.
pub const DEFAULT_VALUE: &str = "defaultInitValue";

pub(crate) fn too_deep() -> String {
    format!("statements are nested more than {MAX_NESTING} deep")
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub(crate) text: String,
    pub(crate) span: Span,
}

/// An expression with its place in the algorithm, which one that the translator makes up lacks.
#[derive(Clone, Default)]
pub(crate) struct Expression {
    pub(crate) text: Expr,
    pub(crate) written: Option<Span>,
}

impl From<Expr> for Expression {
    fn from(text: Expr) -> Self {
        Expression { text, written: None }
    }
}

impl Deref for Expression {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

pub(crate) struct Algorithm {
    pub(crate) name: Name,
    /// `--fair algorithm`.
    pub(crate) is_fair: bool,
    pub(crate) globals: Vec<Variable>,
    /// The `define` section, which may be empty.
    pub(crate) definitions: Expression,
    pub(crate) macros: Vec<Macro>,
    pub(crate) procedures: Vec<Routine>,
    pub(crate) processes: Vec<Process>,
    /// The body of an algorithm without processes. Its name is empty.
    pub(crate) main: Option<Routine>,
}

impl Algorithm {
    pub(crate) fn routines(&self) -> impl Iterator<Item = &Routine> {
        let processes = self.processes.iter().map(|process| &process.routine);
        self.procedures.iter().chain(processes).chain(&self.main)
    }

    pub(crate) fn routines_mut(&mut self) -> impl Iterator<Item = &mut Routine> {
        let processes = self.processes.iter_mut().map(|process| &mut process.routine);
        self.procedures.iter_mut().chain(processes).chain(&mut self.main)
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.globals.iter().chain(self.routines().flat_map(Routine::variables))
    }

    pub(crate) fn procedure(&self, name: &str) -> Option<&Routine> {
        self.procedures.iter().find(|procedure| procedure.name.text == name)
    }

    pub(crate) fn uses_default_value(&self) -> bool {
        self.variables().any(|variable| variable.initial.is_none())
    }
}

pub(crate) struct Variable {
    pub(crate) name: Name,
    pub(crate) initial: Option<Choice>,
}

impl Variable {
    pub(crate) fn initial_expr(&self) -> &str {
        self.initial.as_ref().map_or(DEFAULT_VALUE, |initial| &initial.expr)
    }

    pub(crate) fn initial_expression(&self) -> Expression {
        self.initial.as_ref().map_or_else(|| DEFAULT_VALUE.to_owned().into(), |initial| initial.expr.clone())
    }

    pub(crate) fn starts_in_set(&self) -> bool {
        self.initial.as_ref().is_some_and(|initial| initial.is_set)
    }
}

/// `= expr` or `\in expr`.
#[derive(Clone)]
pub(crate) struct Choice {
    pub(crate) is_set: bool,
    pub(crate) expr: Expression,
}

pub(crate) struct Macro {
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Name>,
    pub(crate) body: Vec<Statement>,
}

/// A procedure, the code of a process, or the body of an algorithm without processes.
pub(crate) struct Routine {
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Variable>,
    pub(crate) locals: Vec<Variable>,
    pub(crate) body: Vec<Statement>,
}

impl Routine {
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.parameters.iter().chain(&self.locals)
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &Label> {
        all_statements(&self.body).filter_map(|statement| statement.label.as_ref())
    }

    /// The label of the first statement, once labels have been added.
    pub(crate) fn entry(&self) -> &str {
        self.labels().next().map_or(DONE, |label| &label.name.text)
    }
}

pub(crate) struct Process {
    pub(crate) fairness: Option<Fairness>,
    pub(crate) ids: Choice,
    pub(crate) routine: Routine,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fairness {
    Weak,
    Strong,
}

#[derive(Clone)]
pub(crate) struct Label {
    pub(crate) name: Name,
    pub(crate) modifier: Option<Modifier>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Modifier {
    /// `label:+`
    StronglyFair,
    /// `label:-`
    Unfair,
}

/// Where a statement is.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// Its first token.
    pub(crate) span: Span,
    /// All of it, without its label and its `;`.
    pub(crate) extent: Span,
    pub(crate) position: Position,
}

#[derive(Clone)]
pub(crate) struct Statement {
    pub(crate) label: Option<Label>,
    pub(crate) place: Place,
    /// The outermost macro call that the statement comes from.
    pub(crate) macro_call: Option<Place>,
    pub(crate) kind: StatementKind,
}

#[derive(Clone)]
pub(crate) enum StatementKind {
    Assign(Vec<Assignment>),
    If { test: Expression, branches: [Vec<Statement>; 2] },
    Either(Vec<Vec<Statement>>),
    While { test: Expression, body: Vec<Statement> },
    With { bindings: Vec<(Name, Choice)>, body: Vec<Statement> },
    Await(Expression),
    Print(Expression),
    Assert(Expression),
    Skip,
    Goto(Name),
    Call { procedure: Name, arguments: Vec<Expression>, then: AfterCall },
    Return,
    MacroCall { name: Name, arguments: Vec<Expression> },
}

/// A `return` or `goto` right after a `call` is part of the call's step.
#[derive(Clone)]
pub(crate) enum AfterCall {
    Continue,
    Return,
    Goto(Name),
}

#[derive(Clone)]
pub(crate) struct Assignment {
    pub(crate) variable: Name,
    /// What follows the variable on the left, such as `[i].next`. May be empty.
    pub(crate) selector: Expression,
    pub(crate) value: Expression,
}

impl Statement {
    /// An error at this statement and, if it is part of a macro, at the call.
    pub(crate) fn error(&self, message: impl Into<String>) -> Diagnostic {
        let error = Diagnostic::error(message).at(self.place.span);
        match self.macro_call {
            Some(call) => error.label(call.span, "in the macro called here"),
            None => error,
        }
    }

    pub(crate) fn blocks(&self) -> &[Vec<Statement>] {
        match &self.kind {
            StatementKind::If { branches, .. } => branches,
            StatementKind::Either(branches) => branches,
            StatementKind::While { body, .. } | StatementKind::With { body, .. } => {
                std::slice::from_ref(body)
            }
            _ => &[],
        }
    }

    pub(crate) fn blocks_mut(&mut self) -> &mut [Vec<Statement>] {
        match &mut self.kind {
            StatementKind::If { branches, .. } => branches,
            StatementKind::Either(branches) => branches,
            StatementKind::While { body, .. } | StatementKind::With { body, .. } => {
                std::slice::from_mut(body)
            }
            _ => &mut [],
        }
    }

    /// The statement's own expressions, without those of its blocks.
    pub(crate) fn exprs_mut(&mut self) -> Vec<&mut Expr> {
        use StatementKind::*;
        let expressions = match &mut self.kind {
            Assign(parts) => {
                parts.iter_mut().flat_map(|part| [&mut part.selector, &mut part.value]).collect()
            }
            If { test: expr, .. } | While { test: expr, .. } | Await(expr) | Print(expr) | Assert(expr) => {
                vec![expr]
            }
            With { bindings, .. } => bindings.iter_mut().map(|(_, choice)| &mut choice.expr).collect(),
            Call { arguments, .. } | MacroCall { arguments, .. } => arguments.iter_mut().collect(),
            Either(_) | Skip | Goto(_) | Return => Vec::new(),
        };
        expressions.into_iter().map(|expression| &mut expression.text).collect()
    }
}

/// The statements of `block` at every depth, in the order of the text.
pub(crate) fn all_statements(block: &[Statement]) -> impl Iterator<Item = &Statement> {
    let mut pending: Vec<&Statement> = block.iter().rev().collect();
    std::iter::from_fn(move || {
        let statement = pending.pop()?;
        pending.extend(statement.blocks().iter().flatten().rev());
        Some(statement)
    })
}

/// Calls `change` on the statements of `block` at every depth.
pub(crate) fn change_statements(
    block: &mut [Statement],
    change: &mut impl FnMut(&mut Statement) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    block.iter_mut().try_for_each(|statement| {
        change(statement)?;
        statement.blocks_mut().iter_mut().try_for_each(|block| change_statements(block, change))
    })
}
