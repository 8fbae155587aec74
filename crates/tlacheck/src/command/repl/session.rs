//! The scope of the REPL, and what each entry does to it.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::sync::Arc;

use tlacheck_eval::{Machine, Program, Registers, Settings, Supplied, compile};
use tlacheck_report::{Status, wrapped};
use tlacheck_semantic::{Behavior, ExprId, Level, Specification};
use tlacheck_syntax::Diagnostic;

use super::counterexample::trace_file;
use super::error::{Answer, ReplError, is_in_comment};
use super::explorer::{Explorer, MACHINE_BYTES, State, load, print_output};
use crate::command::error::CommandError;
use crate::command::load_trace;
use crate::command::terminal::{self, print_diagnostics};
use crate::command::values::TraceFile;

/// What an entry is called in messages.
const ORIGIN: &str = "input";

/// An entry that starts with one of these words is no expression.
const UNIT_WORDS: [&str; 9] =
    ["EXTENDS", "INSTANCE", "LOCAL", "RECURSIVE", "CONSTANT", "CONSTANTS", "VARIABLE", "VARIABLES", "ASSUME"];

const HELP: &str = "\
EXPR          its value, in the current state; with primes, on the last step
Op(x) == ...  add or replace a definition; EXTENDS and INSTANCE work too
:init [N]     list the initial states, or start from one
:actions      list the enabled actions, with what each changes
:step N|NAME  take one of them
:back [N]     undo steps
:load FILE    go to the end of a counterexample that -dumpTrace json or tlc wrote
:goto N       go to its Nth state
:next         go to its next state
:state        show the current state
:trace        show the behavior so far
:quit         leave, as Ctrl-D does";

pub(super) struct Session {
    specification: Specification,
    /// The seed grows with each evaluation, so that random operators give new values.
    settings: Settings,
    registers: Registers,
    explorer: Option<Explorer>,
}

impl Session {
    pub(super) fn new(
        mut specification: Specification,
        seed: Option<u64>,
        allow_exec: bool,
        supplied: Supplied,
    ) -> Session {
        // They are the checker's business, and evaluating them again for each entry would be slow.
        specification.model.assumptions.clear();
        specification.name_model_values();
        let seed = seed.unwrap_or_else(|| RandomState::new().hash_one(0));
        let settings = Settings { seed, allow_exec, supplied: supplied.into(), ..Settings::default() };
        Session { specification, settings, registers: Registers::new(), explorer: None }
    }

    /// Goes to the first initial state, if there is a model.
    pub(super) fn start(&mut self) -> Answer {
        if matches!(self.specification.model.checks.behavior, Behavior::None) {
            return Ok(String::new());
        }
        let explorer = Explorer::new(&self.compile(Vec::new())?);
        self.explorer.insert(explorer).start(1)
    }

    /// Goes to the last state of a counterexample, and says what has been loaded.
    pub(super) fn load(&mut self, file: &TraceFile) -> Answer {
        let trace = load_trace::read(file, &self.specification.model).map_err(|cause| {
            ReplError::usage(CommandError::Trace { path: file.path.clone(), cause }.to_string())
        })?;
        if self.explorer.is_none() && !matches!(self.specification.model.checks.behavior, Behavior::None) {
            self.explorer = Some(Explorer::new(&self.compile(Vec::new())?));
        }
        self.explorer()?.load(&trace)?;
        let count = trace.states.len();
        let after = trace.loops_to.map(|index| format!(" State {} follows it again.", index + 1));
        Ok(format!("This is the last state of {count}.{}\n", after.unwrap_or_default()))
    }

    /// As [`Session::load`], and shows that state.
    pub(super) fn load_and_show(&mut self, file: &TraceFile) -> Answer {
        let remark = self.load(file)?;
        Ok(self.explorer()?.state()? + &remark)
    }

    /// Prints the answer to an entry, and the warnings before it.
    pub(super) fn tell(&mut self, answer: Answer) -> Status {
        let Specification { warnings, model, .. } = &mut self.specification;
        print_diagnostics(&std::mem::take(warnings), &model.sources);
        match answer {
            Ok(text) => {
                text.lines().for_each(|line| terminal::print(&format!("{line}\n")));
                Status::Success
            }
            Err(error) => {
                print_diagnostics(&error.diagnostics, &model.sources);
                error.status
            }
        }
    }

    pub(super) fn obey(&mut self, entry: &str) -> Answer {
        match entry.trim().strip_prefix(':') {
            Some(command) => self.command(command),
            None if entry.trim().is_empty() || is_comment(entry) => Ok(String::new()),
            None if is_definition(entry) => self.define(entry),
            None => self.evaluate(entry),
        }
    }

    fn define(&mut self, text: &str) -> Answer {
        let added = self.specification.add_definitions(ORIGIN, text);
        added.map(|_| String::new()).map_err(|diagnostics| {
            let error = ReplError::in_text(text, diagnostics);
            // The definition that a declaration announces is on the next line.
            let is_announcement = text.trim_start().starts_with("RECURSIVE") && !text.contains("==");
            ReplError { is_at_end: error.is_at_end || is_announcement, ..error }
        })
    }

    pub(super) fn evaluate(&mut self, text: &str) -> Answer {
        let expr = self.specification.add_expression(ORIGIN, text);
        let expr = expr.map_err(|diagnostics| ReplError::in_text(text, diagnostics))?;
        self.require_states(expr)?;
        self.settings.seed = self.settings.seed.wrapping_add(1);
        let mut machine = Machine::new(&self.compile_alone(expr)?, MACHINE_BYTES);
        machine.set_registers(&self.registers);
        load(&mut machine, self.behavior(), self.specification.model[expr].level == Level::Action)?;
        let value = machine.evaluate(0);
        self.registers = machine.registers();
        print_output(&mut machine.host.printed);
        Ok(wrapped(&value?))
    }

    /// Makes sure that there are the states that an expression is about.
    fn require_states(&self, expr: ExprId) -> Result<(), ReplError> {
        let (expr, states) = (&self.specification.model[expr], self.behavior().len());
        let (message, help) = match expr.level {
            Level::State | Level::Action if states == 0 => (
                "This depends on variables, and there is no current state.",
                "`tlacheck repl Spec` steps through the states of a model that has a behavior.",
            ),
            Level::Action if states == 1 => {
                ("An action is evaluated on the last step, and none has been taken.", "Take one with :step.")
            }
            Level::Temporal => ("A temporal formula has no value in a state.", "Check it as a PROPERTY."),
            _ => return Ok(()),
        };
        Err(ReplError::new(Status::SpecEvaluation, Diagnostic::error(message).at(expr.span).help(help)))
    }

    fn behavior(&self) -> &[State] {
        self.explorer.as_ref().map_or(&[], Explorer::behavior)
    }

    /// Without the model's checks, and without its actions unless `TLCGet` may ask for one.
    fn compile_alone(&mut self, expr: ExprId) -> Result<Arc<Program>, ReplError> {
        let model = &mut self.specification.model;
        let checks = std::mem::take(&mut model.checks);
        if model.words.contains("action") {
            model.checks.behavior = checks.behavior.clone();
        }
        let program = self.compile(vec![expr]);
        self.specification.model.checks = checks;
        program
    }

    fn compile(&self, expressions: Vec<ExprId>) -> Result<Arc<Program>, ReplError> {
        let program = compile(&self.specification.model, Settings { expressions, ..self.settings.clone() });
        let program = program.map_err(|diagnostic| ReplError::new(Status::BadConfiguration, diagnostic))?;
        print_output(&mut program.printed.clone());
        Ok(program)
    }

    fn command(&mut self, command: &str) -> Answer {
        let (name, argument) = command.split_once(char::is_whitespace).unwrap_or((command, ""));
        let argument = argument.trim();
        let number = || argument.parse().map_err(|_| ReplError::usage(format!(":{name} takes a number.")));
        match (name, argument.is_empty()) {
            ("help" | "h" | "?", _) => Ok(HELP.to_owned()),
            ("init" | "i", true) => self.explorer()?.initial_states(),
            ("init" | "i", false) => self.explorer()?.start(number()?),
            ("actions" | "a", true) => self.explorer()?.actions(),
            ("step" | "s", _) => self.explorer()?.step(argument),
            ("back" | "b", true) => self.explorer()?.back(1),
            ("back" | "b", false) => self.explorer()?.back(number()?),
            ("load" | "l", false) => self.load_and_show(&trace_file(Path::new(argument))),
            ("goto" | "g", _) => self.explorer()?.go_to(number()?),
            ("next" | "n", true) => {
                let next = self.behavior().len() + 1;
                self.explorer()?.go_to(next)
            }
            ("state", true) => self.explorer()?.state(),
            ("trace" | "t", true) => Ok(self.explorer()?.trace()),
            _ => Err(ReplError::usage(format!("There is no command `:{command}`. Try :help."))),
        }
    }

    fn explorer(&mut self) -> Result<&mut Explorer, ReplError> {
        self.explorer.as_mut().ok_or_else(|| {
            ReplError::usage("There is no model to step through. Start with a spec and its configuration.")
        })
    }
}

fn is_comment(entry: &str) -> bool {
    entry.lines().all(|line| line.trim_start().starts_with("\\*"))
}

/// Whether it starts like a part of a module, or has a `==` outside any `LET`, string or comment.
pub(super) fn is_definition(entry: &str) -> bool {
    let entry = entry.trim_start().replace('≜', "==");
    let head = entry.split("==").next().unwrap_or_default();
    let mut words = head.split(|c: char| !c.is_alphanumeric() && c != '_').peekable();
    let is_quoted = head.matches('"').count() % 2 == 1 || head.contains("\\*") || is_in_comment(head);
    words.peek().is_some_and(|word| UNIT_WORDS.contains(word))
        || (head.len() < entry.len() && !is_quoted && !words.any(|word| word == "LET"))
}
