//! The action of one step.

use tlacheck_syntax::{Diagnostic, Position, nearest};

use super::calls::{ControlFlow, MultipleAssignment, is_reentered};
use super::steps::{Step, can_jump, is_true, unlabeled_start};
use super::variables::{Changed, Variables};
use crate::ast::{
    AfterCall, Algorithm, Assignment, Choice, Expression, Name, Routine, Statement, StatementKind,
};
use crate::expr::{self, Expr};
use crate::layout::{TextBudget, bullets, bullets_if_many, fill, row};
use crate::macros::check_arity;
use crate::marks::Marks;
use crate::symbols::{AND, OR};

/// How the message of a translated `assert` starts.
pub(crate) const ASSERT_MESSAGE: &str = "\"Failure of assertion at ";

/// The columns that a list of unchanged variables leaves for what stands to its left.
const UNCHANGED_MARGIN: usize = 28;

/// Conjuncts, and the variables that have a new value after them.
#[derive(Default)]
struct Conjunction {
    items: Vec<String>,
    changed: Changed,
}

impl Conjunction {
    /// An empty conjunction that is evaluated after this one.
    fn inner(&self) -> Conjunction {
        Conjunction { items: Vec::new(), changed: self.changed.clone() }
    }
}

/// Writes the actions of one routine.
pub(super) struct ActionWriter<'a> {
    pub(super) algorithm: &'a Algorithm,
    pub(super) variables: &'a Variables<'a>,
    /// The routine, if it is a procedure.
    pub(super) procedure: Option<&'a Routine>,
    /// What selects the running process's part of a variable; empty without processes.
    pub(super) subscript: String,
    pub(super) line_width: usize,
    /// How far the algorithm's lines move when the translation is put before it.
    pub(super) line_shift: i64,
    pub(super) marks: Marks,
    pub(super) budget: &'a mut TextBudget,
}

impl ActionWriter<'_> {
    pub(super) fn action(&mut self, step: &Step<'_>) -> Result<String, Diagnostic> {
        let has_pc = self.variables.index("pc").is_some();
        let (label, next) = (has_pc.then_some(step.label), has_pc.then_some(step.next));
        let mut action = Conjunction::default();
        let guard = label.map(|label| row(&["pc", &self.subscript, " = \"", label, "\""]));
        action.items.extend(guard.map(|guard| self.marks.construct(step.label_span, guard)));
        let first = &step.statements[0];
        match &first.kind {
            StatementKind::While { test, body } if is_true(test) => {
                self.block(first, body, label, &mut action)?
            }
            StatementKind::While { test, body } => {
                let branches = [(body.as_slice(), label), (&step.statements[1..], next)];
                let conditional = self.conditional(first, test, branches, &mut action)?;
                action.items.push(self.marks.statement(first, conditional));
            }
            _ => self.sequence(first, step.statements, next, &mut action)?,
        }
        action.items.extend(self.unchanged(&self.variables.all(), &action.changed));
        self.budget.charge(bullets_if_many(AND, &action.items), first.place.span)
    }

    /// Adds the statements of a block of `parent` up to its first label.
    fn block(
        &mut self,
        parent: &Statement,
        block: &[Statement],
        next: Option<&str>,
        out: &mut Conjunction,
    ) -> Result<(), Diagnostic> {
        let (start, label) = unlabeled_start(block);
        self.sequence(parent, start, label.or(next), out)?;
        if out.items.is_empty() {
            out.items.push("TRUE".to_owned());
        }
        Ok(())
    }

    /// Adds `statements`. With a `next` label they end the step, so each path through them sets `pc`.
    fn sequence(
        &mut self,
        parent: &Statement,
        statements: &[Statement],
        mut next: Option<&str>,
        out: &mut Conjunction,
    ) -> Result<(), Diagnostic> {
        for (index, statement) in statements.iter().enumerate() {
            let sets_pc = index + 1 == statements.len() && next.is_some() && can_jump(statement);
            self.statement(statement, next.take_if(|_| sets_pc), out)?;
        }
        let last = statements.last().unwrap_or(parent);
        let goto = next.map(|label| self.control(last).goto(label));
        self.assign_in_turn(last, goto.as_slice(), out)
    }

    fn statement(
        &mut self,
        statement: &Statement,
        next: Option<&str>,
        out: &mut Conjunction,
    ) -> Result<(), Diagnostic> {
        let conjunct = match &statement.kind {
            StatementKind::Assign(parts) => self.assignment(statement, parts, out)?,
            StatementKind::If { test, branches } => self.conditional(
                statement,
                test,
                branches.each_ref().map(|branch| (branch.as_slice(), next)),
                out,
            )?,
            StatementKind::Either(branches) => {
                let branches: Vec<_> = branches.iter().map(|branch| (branch.as_slice(), next)).collect();
                bullets(OR, &self.branches(statement, &branches, out)?)
            }
            StatementKind::With { bindings, body } => self.with(statement, bindings, body, next, out)?,
            StatementKind::Await(condition) => self.resolve(statement, condition, out)?,
            StatementKind::Print(value) => row(&["PrintT(", &self.resolve(statement, value, out)?, ")"]),
            StatementKind::Assert(condition) => {
                let condition = self.resolve(statement, condition, out)?;
                row(&["Assert(", &format!("{condition},\n{}", self.assert_message(statement)), ")"])
            }
            StatementKind::Skip => "TRUE".to_owned(),
            _ => {
                let groups = self.jump(statement, next.unwrap_or_default())?;
                return self.assign_in_turn(statement, &groups, out);
            }
        };
        out.items.push(self.budget.charge(self.marks.statement(statement, conjunct), statement.place.span)?);
        Ok(())
    }

    fn conditional(
        &mut self,
        statement: &Statement,
        test: &Expression,
        branches: [(&[Statement], Option<&str>); 2],
        out: &mut Conjunction,
    ) -> Result<String, Diagnostic> {
        let test = self.resolve(statement, test, out)?;
        let branches = self.branches(statement, &branches, out)?;
        Ok([row(&["IF ", &test]), row(&["THEN ", &branches[0]]), row(&["ELSE ", &branches[1]])].join("\n"))
    }

    /// Translates alternatives, so that each gives a value to every variable that one of them changes.
    fn branches(
        &mut self,
        parent: &Statement,
        branches: &[(&[Statement], Option<&str>)],
        out: &mut Conjunction,
    ) -> Result<Vec<String>, Diagnostic> {
        let mut translated = Vec::new();
        for &(block, next) in branches {
            let mut branch = out.inner();
            self.budget.spend(branch.changed.len() * size_of::<usize>(), parent.place.span)?;
            self.block(parent, block, next, &mut branch)?;
            translated.push(branch);
        }
        out.changed.extend(translated.iter().flat_map(|branch| &branch.changed));
        let complete = |mut branch: Conjunction| {
            branch.items.extend(self.unchanged(&out.changed, &branch.changed));
            self.budget.charge(bullets(AND, &branch.items), parent.place.span)
        };
        translated.into_iter().map(complete).collect()
    }

    fn with(
        &mut self,
        statement: &Statement,
        bindings: &[(Name, Choice)],
        body: &[Statement],
        next: Option<&str>,
        out: &mut Conjunction,
    ) -> Result<String, Diagnostic> {
        let mut lines = Vec::new();
        for (name, choice) in bindings {
            let value = self.resolve(statement, &choice.expr, out)?;
            lines.push(match choice.is_set {
                true => row(&["\\E ", &name.text, " \\in ", &value, ":"]),
                false => row(&["LET ", &name.text, " == ", &value, " IN"]),
            });
        }
        let mut inner = out.inner();
        self.block(statement, body, next, &mut inner)?;
        lines.push(row(&["  ", &bullets_if_many(AND, &inner.items)]));
        out.changed = inner.changed;
        Ok(lines.join("\n"))
    }

    /// The assignments of a `goto`, `call` or `return`.
    fn jump(&self, statement: &Statement, next: &str) -> Result<Vec<MultipleAssignment>, Diagnostic> {
        let control = self.control(statement);
        let caller =
            || self.procedure.ok_or_else(|| statement.error("`return` is only allowed in a procedure"));
        match &statement.kind {
            StatementKind::Goto(target) => Ok(vec![control.goto(&target.text)]),
            StatementKind::Return => Ok(control.leave(caller()?)),
            StatementKind::Call { procedure, arguments, then } => {
                let callee = self.algorithm.procedure(&procedure.text);
                let callee = callee
                    .ok_or_else(|| statement.error(format!("there is no procedure `{}`", procedure.text)))?;
                check_arity(statement, &callee.name, callee.parameters.len(), arguments.len())?;
                Ok(match then {
                    AfterCall::Continue => control.call(callee, arguments, next),
                    AfterCall::Goto(target) => control.call(callee, arguments, &target.text),
                    AfterCall::Return => {
                        let caller = caller()?;
                        control.tail_call(caller, is_reentered(self.algorithm, caller), callee, arguments)
                    }
                })
            }
            _ => unreachable!("macro calls are expanded, and a `while` starts its step"),
        }
    }

    fn control(&self, statement: &Statement) -> ControlFlow<'_> {
        ControlFlow { subscript: &self.subscript, span: statement.place.span }
    }

    fn assign_in_turn(
        &mut self,
        statement: &Statement,
        groups: &[MultipleAssignment],
        out: &mut Conjunction,
    ) -> Result<(), Diagnostic> {
        for group in groups {
            let conjunct = self.assignment(statement, group, out)?;
            out.items.push(self.marks.statement(statement, conjunct));
        }
        Ok(())
    }

    /// One equation for each variable, in the order of their names.
    fn assignment(
        &mut self,
        statement: &Statement,
        parts: &[Assignment],
        out: &mut Conjunction,
    ) -> Result<String, Diagnostic> {
        let mut parts: Vec<&Assignment> = parts.iter().collect();
        parts.sort_by_key(|part| &part.variable.text);
        let (mut equations, mut assigned) = (Vec::new(), Vec::new());
        for parts in parts.chunk_by(|left, right| left.variable.text == right.variable.text) {
            let name = &parts[0].variable.text;
            let index = self.variables.index(name).ok_or_else(|| self.not_a_variable(statement, name))?;
            if out.changed.contains(&index)
                || parts.len() > 1 && parts.iter().any(|part| part.selector.is_empty())
            {
                return Err(statement.error(format!("`{name}` is assigned twice in one step")));
            }
            equations.push(row(&[name, "' = ", &self.new_value(statement, parts, out)?]));
            assigned.push(index);
        }
        out.changed.extend(assigned);
        Ok(bullets_if_many(AND, &equations))
    }

    fn not_a_variable(&self, statement: &Statement, name: &str) -> Diagnostic {
        let help = nearest(name, self.variables.names()).map(|other| format!("did you mean `{other}`?"));
        Diagnostic { help, ..statement.error(format!("`{name}` is not a variable of the algorithm")) }
    }

    /// The value of a variable after `parts`, which all assign to it.
    fn new_value(
        &mut self,
        statement: &Statement,
        parts: &[&Assignment],
        out: &Conjunction,
    ) -> Result<Expr, Diagnostic> {
        let name = &parts[0].variable.text;
        let is_subscripted = self.variables.is_function_of_processes(name);
        let mut updates = Vec::new();
        for part in parts {
            let value = self.resolve(statement, &part.value, out)?;
            if !is_subscripted && part.selector.is_empty() {
                return Ok(expr::right_operand(&value));
            }
            let selector = self.resolve(statement, &part.selector, out)?;
            let update =
                row(&["!", if is_subscripted { &self.subscript } else { "" }, &selector, " = ", &value]);
            updates.push(self.budget.charge(update, statement.place.span)?);
        }
        Ok(row(&["[", name, " EXCEPT ", &updates.join(",\n"), "]"]))
    }

    fn resolve(
        &mut self,
        statement: &Statement,
        expr: &Expression,
        out: &Conjunction,
    ) -> Result<Expr, Diagnostic> {
        self.budget.charge(
            self.variables.resolve(expr, &out.changed, &self.subscript, self.marks),
            statement.place.span,
        )
    }

    fn unchanged(&self, all: &Changed, changed: &Changed) -> Option<String> {
        match self.variables.names_of(all.difference(changed).copied()).as_slice() {
            [] => None,
            [name] => Some(format!("UNCHANGED {name}")),
            names => {
                Some(row(&["UNCHANGED << ", &fill(names, ",", self.line_width - UNCHANGED_MARGIN), " >>"]))
            }
        }
    }

    fn assert_message(&self, statement: &Statement) -> String {
        let at = |Position { line, column }| {
            format!("line {}, column {column}", i64::from(line) + self.line_shift)
        };
        let call = statement.macro_call.map(|call| format!(" of macro called at {}", at(call.position)));
        format!("{ASSERT_MESSAGE}{}{}.\"", at(statement.place.position), call.unwrap_or_default())
    }
}
