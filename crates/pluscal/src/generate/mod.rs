//! Writes the TLA+ definitions of an algorithm whose macros, labels and names are settled.

mod action;
mod calls;
mod fairness;
mod init;
mod shape;
mod steps;
mod variables;

use tlacheck_syntax::Diagnostic;

pub(crate) use self::action::ASSERT_MESSAGE;
use self::action::ActionWriter;
pub(crate) use self::shape::{Gotos, OptionalParts};
use self::variables::Variables;
use crate::ast::{Algorithm, DEFAULT_VALUE, DONE, ERROR, Process, Routine};
use crate::layout::{TextBudget, bullets_if_many, fill, row};
use crate::marks::Marks;
use crate::options::Options;
use crate::symbols::{AND, OR};

/// The declarations and definitions of the translation, with a blank line between them.
pub(crate) fn generate(
    algorithm: &Algorithm,
    shape: OptionalParts,
    options: &Options,
    line_shift: i64,
    marks: Marks,
) -> Result<String, Diagnostic> {
    let variables = Variables::new(algorithm, shape.has_pc);
    let mut generator = Generator {
        algorithm,
        variables: &variables,
        shape,
        options,
        line_shift,
        marks,
        budget: TextBudget::default(),
        units: Vec::new(),
    };
    generator.declarations()?;
    let init = init::init(algorithm, &variables, marks, &mut generator.budget)?;
    generator.define("Init", &init);
    generator.next()?;
    generator.spec()?;
    generator.budget.charge(generator.units.join("\n\n"), algorithm.name.span)
}

struct Generator<'a> {
    algorithm: &'a Algorithm,
    variables: &'a Variables<'a>,
    shape: OptionalParts,
    options: &'a Options,
    line_shift: i64,
    marks: Marks,
    budget: TextBudget,
    units: Vec<String>,
}

impl<'a> Generator<'a> {
    /// A body of several lines goes below its name, so that long names do not push it to the right.
    fn define(&mut self, head: &str, body: &str) {
        let fits = !body.contains('\n') && head.len() + " == ".len() + body.len() <= self.options.line_width;
        self.units.push(if fits {
            row(&[head, " == ", body])
        } else {
            format!("{head} ==\n{}", row(&["  ", body]))
        });
    }

    fn list(&self, start: &str, items: &[&str], end: &str) -> String {
        row(&[start, &fill(items, ",", self.options.line_width - start.len() - end.len()), end])
    }

    fn declare(&mut self, names: &[&str]) {
        if !names.is_empty() {
            self.units.push(self.list(if names.len() == 1 { "VARIABLE " } else { "VARIABLES " }, names, ""));
        }
    }

    fn declarations(&mut self) -> Result<(), Diagnostic> {
        let Algorithm { definitions, processes, name, .. } = self.algorithm;
        let names = self.variables.names();
        if names.is_empty() {
            return Err(Diagnostic::error("the algorithm has no variables").at(name.span));
        }
        if self.algorithm.uses_default_value() {
            self.units.push(format!("CONSTANT {DEFAULT_VALUE}"));
        }
        if definitions.is_empty() {
            self.declare(&names);
        } else {
            let (globals, locals) = names.split_at(self.variables.global_count);
            self.declare(globals);
            self.units.push(format!("(* The define section *)\n{}", self.marks.verbatim(definitions)));
            self.declare(locals);
        }
        self.units.push(self.list("vars == << ", &names, " >>"));
        if !processes.is_empty() {
            let set = |Process { ids, .. }: &Process| match ids.is_set {
                true => row(&["(", &self.marks.verbatim(&ids.expr), ")"]),
                false => row(&["{", &self.marks.verbatim(&ids.expr), "}"]),
            };
            let sets: Vec<String> = processes.iter().map(set).collect();
            self.define("ProcSet", &fill(&sets, " \\cup", self.options.line_width));
        }
        Ok(())
    }

    /// Defines the actions of every routine, and `Next`.
    fn next(&mut self) -> Result<(), Diagnostic> {
        let Algorithm { procedures, processes, main, .. } = self.algorithm;
        let mut called = Vec::new();
        for procedure in procedures {
            called.push(self.routine(procedure, true, main.is_none().then_some("self"), main.is_none())?);
        }
        let mut disjuncts = Vec::new();
        let mut quantified = Vec::new();
        if let Some(main) = main {
            if !self.shape.has_pc {
                return self.actions(main, false, None, |_| "Next".to_owned()).map(drop);
            }
            disjuncts = called;
            disjuncts.extend(self.actions(main, false, None, str::to_owned)?);
        } else if !called.is_empty() {
            quantified.push(row(&[
                "\\E self \\in ProcSet: ",
                &self.disjunction(&called, "  \\/ \\E self \\in ProcSet: "),
            ]));
        }
        for Process { ids, routine, .. } in processes {
            let action = self.routine(
                routine,
                false,
                Some(if ids.is_set { "self" } else { &ids.expr.text }),
                ids.is_set,
            )?;
            match ids.is_set {
                true => {
                    quantified.push(row(&["\\E self \\in ", &self.marks.verbatim(&ids.expr), ": ", &action]))
                }
                false => disjuncts.push(action),
            }
        }
        disjuncts.append(&mut quantified);
        if self.shape.can_terminate && !self.options.no_done_disjunct {
            let head = "(* Stuttering at the end, so that termination is not a deadlock. *)\nTerminating";
            self.define(head, &bullets_if_many(AND, &[self.all_done(), "UNCHANGED vars".to_owned()]));
            disjuncts.push("Terminating".to_owned());
        }
        self.define("Next", &bullets_if_many(OR, &disjuncts));
        Ok(())
    }

    /// Defines a procedure or process as run by the process `id`. Returns the head of its definition.
    fn routine(
        &mut self,
        routine: &'a Routine,
        is_procedure: bool,
        id: Option<&str>,
        takes_self: bool,
    ) -> Result<String, Diagnostic> {
        let head = |name: &str| if takes_self { format!("{name}(self)") } else { name.to_owned() };
        let name = head(&routine.name.text);
        let marked_name = self.marks.construct(routine.name.span, name.clone());
        if self.shape.has_pc {
            let actions = self.actions(routine, is_procedure, id, head)?;
            let body = self.marks.construct(routine.name.span, self.disjunction(&actions, "  "));
            self.define(&marked_name, &body);
        } else {
            self.actions(routine, is_procedure, id, |_| name.clone())?;
        }
        Ok(marked_name)
    }

    /// Defines an action for each step of `routine`, under the `head` of its label. Returns the heads.
    fn actions(
        &mut self,
        routine: &'a Routine,
        is_procedure: bool,
        id: Option<&str>,
        head: impl Fn(&str) -> String,
    ) -> Result<Vec<String>, Diagnostic> {
        let mut writer = ActionWriter {
            algorithm: self.algorithm,
            variables: self.variables,
            procedure: is_procedure.then_some(routine),
            subscript: id.map_or(String::new(), |id| row(&["[", id, "]"])),
            line_width: self.options.line_width,
            line_shift: self.line_shift,
            marks: self.marks,
            budget: &mut self.budget,
        };
        let steps = steps::steps(&routine.body, if is_procedure { ERROR } else { DONE });
        let marks = self.marks;
        let bodies = steps.iter().map(|step| Ok(marks.construct(step.extent(), writer.action(step)?)));
        let bodies: Vec<String> = bodies.collect::<Result<_, Diagnostic>>()?;
        let heads =
            Vec::from_iter(steps.iter().map(|step| marks.construct(step.label_span, head(step.label))));
        heads.iter().zip(&bodies).for_each(|(head, body)| self.define(head, body));
        Ok(heads)
    }

    /// On one line if that fits after `margin`, and otherwise with bullets.
    fn disjunction(&self, actions: &[String], margin: &str) -> String {
        let line = actions.join(" \\/ ");
        if margin.len() + line.len() <= self.options.line_width { line } else { bullets_if_many(OR, actions) }
    }

    fn spec(&mut self) -> Result<(), Diagnostic> {
        let mut conjuncts = vec!["Init /\\ [][Next]_vars".to_owned()];
        conjuncts.extend(fairness::conditions(self.algorithm, self.options, &mut self.budget)?);
        self.define("Spec", &bullets_if_many(AND, &conjuncts));
        if self.shape.can_terminate {
            self.define("Termination", &format!("<>({})", self.all_done()));
        }
        Ok(())
    }

    fn all_done(&self) -> String {
        let pc = if self.algorithm.main.is_some() { "pc" } else { "\\A self \\in ProcSet: pc[self]" };
        format!("{pc} = \"{DONE}\"")
    }
}
