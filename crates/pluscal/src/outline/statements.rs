//! Statements in an outline.
//!
//! The statements of a step appear as they were written. In the blocks inside them, every jump appears
//! as the assignments that it stands for, and the steps that follow a label two blocks down are left out.
//! Throughout, `next` is the label at which control goes on after a block.

use super::text::{assignment, expression, goto, relation, sequence, under};
use crate::ast::{
    AfterCall, Algorithm, Choice, Expression, Name, Routine, Statement, StatementKind, all_statements,
};

#[derive(Clone, Copy)]
pub(super) struct Body<'a> {
    pub(super) algorithm: &'a Algorithm,
    pub(super) routine: &'a Routine,
}

/// The texts of some statements, and whether control reaches their end without a jump.
struct Block {
    texts: Vec<String>,
    falls_through: bool,
}

impl Block {
    fn of(text: String, falls_through: bool) -> Block {
        Block { texts: vec![text], falls_through }
    }

    fn ending_at(mut self, next: &str) -> String {
        self.texts.extend(self.falls_through.then(|| goto(next)));
        sequence(self.texts)
    }
}

fn first_label<'a>(block: &'a [Statement], otherwise: &'a str) -> &'a str {
    block.first().and_then(|first| first.label.as_ref()).map_or(otherwise, |label| &label.name.text)
}

/// The statements before the first label, and those from there on.
fn split(block: &[Statement]) -> (&[Statement], &[Statement]) {
    block.split_at(block.iter().position(|statement| statement.label.is_some()).unwrap_or(block.len()))
}

fn has_label(blocks: &[Vec<Statement>]) -> bool {
    blocks.iter().flat_map(|block| all_statements(block)).any(|statement| statement.label.is_some())
}

impl Body<'_> {
    /// A block that starts with a label, cut at each of its labels.
    pub(super) fn steps(self, block: &[Statement], next: &str) -> String {
        let steps = Vec::from_iter(block.chunk_by(|_, later| later.label.is_none()));
        sequence(steps.iter().enumerate().map(|(index, step)| {
            let next = steps.get(index + 1).map_or(next, |later| first_label(later, next));
            let statements = under(" stmts |-> ", &self.as_written(step, next));
            format!("[label |-> \"{}\",\n{statements}]", first_label(step, ""))
        }))
    }

    fn as_written(self, block: &[Statement], next: &str) -> String {
        sequence(block.iter().map(|statement| match &statement.kind {
            StatementKind::While { test, body } => {
                let (again, (unlabeled, labeled)) = (first_label(block, next), split(body));
                let unlabeled =
                    under(" unlabDo |-> ", &self.as_written(unlabeled, first_label(labeled, again)));
                let labeled = under(" labDo   |-> ", &self.steps(labeled, again));
                format!(
                    "[type    |-> \"while\", \n test    |-> {},\n{labeled},\n{unlabeled}]",
                    expression(test)
                )
            }
            StatementKind::If { test, branches: branches @ [then, otherwise] } if has_label(branches) => {
                format!(
                    "[type      |-> \"labelIf\",\n test      |-> {},\n{},\n{}]\n",
                    expression(test),
                    self.labeled_branch(then, next, [" unlabThen |-> ", " labThen   |-> "]),
                    self.labeled_branch(otherwise, next, [" unlabElse |-> ", " labElse   |-> "])
                )
            }
            StatementKind::Either(branches) if has_label(branches) => {
                let heads = ["[unlabOr |-> ", " labOr   |-> "];
                let clauses = branches.iter().map(|branch| self.labeled_branch(branch, next, heads) + "]\n");
                format!("[type    |-> \"labelEither\",\n{}]\n", under(" clauses |-> ", &sequence(clauses)))
            }
            StatementKind::Goto(label) => format!("[type |-> \"goto\",  to |-> \"{}\"]", label.text),
            StatementKind::Call { procedure, arguments, then } => self.call(&procedure.text, arguments, then),
            StatementKind::Return => {
                format!("[type |-> \"return\", from |-> \"{}\"]", self.routine.name.text)
            }
            _ => self.inner(statement, next).texts.concat(),
        }))
    }

    fn labeled_branch(self, block: &[Statement], next: &str, [before, after]: [&str; 2]) -> String {
        let (unlabeled, labeled) = split(block);
        let start = if unlabeled.is_empty() { sequence([]) } else { self.up_to_label(block, next) };
        format!("{},\n{}", under(before, &start), under(after, &self.steps(labeled, next)))
    }

    fn up_to_label(self, block: &[Statement], next: &str) -> String {
        let (unlabeled, labeled) = split(block);
        let next = first_label(labeled, next);
        self.inner_block(unlabeled, next).ending_at(next)
    }

    fn inner_block(self, block: &[Statement], next: &str) -> Block {
        let parts = Vec::from_iter(block.iter().map(|statement| self.inner(statement, next)));
        let falls_through = parts.last().is_none_or(|last| last.falls_through);
        Block { texts: parts.into_iter().flat_map(|part| part.texts).collect(), falls_through }
    }

    fn inner(self, statement: &Statement, next: &str) -> Block {
        let simple = |kind: &str, expr: &str| {
            Block::of(format!("[type |-> \"{kind}\", \n exp |-> {}]", expression(expr)), true)
        };
        match &statement.kind {
            StatementKind::Assign(parts) => {
                let parts = parts.iter().map(|part| [&*part.variable.text, &part.selector, &part.value]);
                Block::of(assignment(parts), true)
            }
            StatementKind::If { test, branches } => {
                let (branches, falls_through) = self.branches(branches, next);
                let (then, otherwise) =
                    (under(" then |-> ", &branches[0]), under(" else |-> ", &branches[1]));
                let text = format!(
                    "[type    |-> \"if\", \n test    |-> {},\n{then},\n{otherwise}]",
                    expression(test)
                );
                Block::of(text, falls_through)
            }
            StatementKind::Either(branches) => {
                let (branches, falls_through) = self.branches(branches, next);
                let branches = under(" ors  |-> << ", &branches.join(", \n"));
                Block::of(format!("[type |-> \"either\", \n{branches} >>]"), falls_through)
            }
            StatementKind::With { bindings, body } => {
                let Block { texts, falls_through } = self.inner_block(body, next);
                Block { texts: bindings.iter().rfold(texts, with), falls_through }
            }
            StatementKind::Await(expr) => simple("when", expr),
            StatementKind::Print(expr) => simple("print", expr),
            StatementKind::Assert(expr) => simple("assert", expr),
            StatementKind::Goto(label) => Block::of(goto(&label.text), false),
            StatementKind::Call { procedure, arguments, then } => Block {
                texts: self.call_assignments(&procedure.text, arguments, then, next),
                falls_through: false,
            },
            StatementKind::Return => Block { texts: self.return_assignments(), falls_through: false },
            // A `while` has a label, so it is never in such a block, and macros are expanded.
            StatementKind::Skip | StatementKind::While { .. } | StatementKind::MacroCall { .. } => {
                Block::of("[type |-> \"skip\"]".to_owned(), true)
            }
        }
    }

    /// If one branch jumps, all do. Also tells whether none does.
    fn branches(self, branches: &[Vec<Statement>], next: &str) -> (Vec<String>, bool) {
        if has_label(branches) {
            return (branches.iter().map(|branch| self.up_to_label(branch, next)).collect(), false);
        }
        let blocks = Vec::from_iter(branches.iter().map(|branch| self.inner_block(branch, next)));
        let falls_through = blocks.iter().all(|block| block.falls_through);
        let text = |block: Block| if falls_through { sequence(block.texts) } else { block.ending_at(next) };
        (blocks.into_iter().map(text).collect(), falls_through)
    }

    fn call(self, procedure: &str, arguments: &[Expression], then: &AfterCall) -> String {
        let arguments = sequence(arguments.iter().map(|argument| expression(argument)));
        let to = format!("\n to       |-> \"{procedure}\",\n");
        let (kind, field, value) = match then {
            AfterCall::Continue => {
                let arguments = under(" args     |-> ", &arguments);
                return format!("[type     |-> \"call\",\n returnTo |-> \"\",{to}{arguments}]");
            }
            AfterCall::Return => ("callReturn", "from ", &self.routine.name.text),
            AfterCall::Goto(label) => ("callGoto", "after", &label.text),
        };
        let arguments = under("args     |-> ", &(arguments + "]\n"));
        format!("[type     |-> \"{kind}\",\n {field}    |-> \"{value}\",{to}{arguments}")
    }
}

/// Each binding has a statement of its own, around the next.
fn with(body: Vec<String>, (name, choice): &(Name, Choice)) -> Vec<String> {
    let (relation, set) = (relation(choice.is_set), expression(&choice.expr));
    let head = format!("[type   |-> \"with\", \n var    |-> \"{}\",\n eqOrIn |-> {relation},", name.text);
    vec![format!("{head}\n exp    |-> {set},\n{}]", under(" do     |-> ", &sequence(body)))]
}
