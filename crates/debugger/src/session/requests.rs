//! The requests that set up the session and steer the run.

use std::rc::Rc;
use std::sync::atomic::Ordering::SeqCst;

use dapts::{
    Breakpoint, Capabilities, ContinueResponse, InitializeRequestArguments, Request, SetBreakpointsArguments,
    SetExceptionBreakpointsArguments, SourceArguments, SourceBreakpoint, SourceResponse, StoppedEventReason,
    Thread, ThreadsResponse, VariablesArguments, event,
};
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use tlacheck_syntax::FileId;

use super::{Command, Goal, Origin, Session, THREAD};
use crate::breakpoints::{Filter, LineBreakpoint, nonblank};
use crate::error::RequestError;
use crate::files::LineAndColumn;
use crate::variables::Node;
use crate::watch::Place;

pub(super) type Answer = Result<Json, RequestError>;

fn arguments<T: DeserializeOwned>(request: &Request) -> Result<T, RequestError> {
    Ok(T::deserialize(&request.arguments)?)
}

impl Session {
    pub(super) fn serve_request(&mut self, request: &Request) {
        let answer = self.answer(request);
        self.publish_interest();
        let is_accepted = answer.is_ok();
        self.client.respond(request, answer);
        match request.command.as_str() {
            "initialize" if is_accepted => self.client.event::<event::Initialized>(Default::default()),
            "launch" | "attach" => {
                self.client.attach();
                self.announce();
            }
            "disconnect" => self.client.close(),
            _ => {}
        }
    }

    fn answer(&mut self, request: &Request) -> Answer {
        match request.command.as_str() {
            "initialize" => Ok(self.initialize(&arguments(request)?)),
            "launch" | "attach" | "configurationDone" => Ok(Json::Null),
            "setBreakpoints" => Ok(self.set_breakpoints(arguments(request)?)),
            "setExceptionBreakpoints" => Ok(self.set_filters(arguments(request)?)),
            "threads" => {
                Ok(json!(ThreadsResponse { threads: vec![Thread { id: THREAD, name: "worker".to_owned() }] }))
            }
            "source" => self.source(&arguments(request)?),
            "stackTrace" => Ok(self.stack_trace(&arguments(request)?)),
            "scopes" => self.scopes(&arguments(request)?),
            "variables" => self.variables(&arguments(request)?),
            "evaluate" => self.evaluate(arguments(request)?),
            "continue" => self
                .obey(Command::Continue)
                .map(|_| json!(ContinueResponse { all_threads_continued: Some(true) })),
            "next" => self.obey(Command::StepOver),
            "stepIn" => self.obey(Command::StepIn),
            "stepOut" => self.obey(Command::StepOut),
            "stepBack" => self.obey(Command::StepBack),
            "reverseContinue" => self.obey(Command::ContinueBack),
            "tlaplus/gotoState" => self.go_to_state(&arguments(request)?),
            "pause" => {
                if self.halt.is_none() {
                    self.goal = Goal::Expression(StoppedEventReason::Pause);
                }
                Ok(Json::Null)
            }
            command @ ("terminate" | "disconnect") => {
                let ends_run = command == "terminate" || request.arguments["terminateDebuggee"] == true;
                self.signals.cancel.fetch_or(ends_run, SeqCst);
                self.release();
                Ok(Json::Null)
            }
            other => Err(RequestError::Unsupported(other.to_owned())),
        }
    }

    fn initialize(&mut self, client: &InitializeRequestArguments) -> Json {
        let first = |starts_at_1: Option<bool>| u32::from(starts_at_1 != Some(false));
        self.origin = Origin { line: first(client.lines_start_at1), column: first(client.columns_start_at1) };
        let mut capabilities = json!(Capabilities {
            exception_breakpoint_filters: Some(Filter::ALL.map(|it| it.describe(self.options.halts)).into()),
            supports_configuration_done_request: Some(true),
            supports_conditional_breakpoints: Some(true),
            supports_hit_conditional_breakpoints: Some(true),
            supports_exception_filter_options: Some(true),
            supports_evaluate_for_hovers: Some(true),
            supports_delayed_stack_trace_loading: Some(true),
            supports_step_back: Some(true),
            supports_terminate_request: Some(true),
            ..Capabilities::default()
        });
        capabilities["supportsGotoState"] = json!(self.rerunner.is_simulation());
        capabilities
    }

    fn obey(&mut self, command: Command) -> Answer {
        self.halt.as_ref().ok_or(RequestError::Running)?;
        self.resume(command);
        Ok(Json::Null)
    }

    fn go_to_state(&mut self, arguments: &VariablesArguments) -> Answer {
        let halt = self.halt.as_ref().filter(|halt| halt.offers_choice).ok_or(RequestError::NoChoice)?;
        match halt.variables.get(arguments.variables_reference) {
            Some(Node::State(_, choice)) => self.obey(Command::Go(choice.clone())),
            _ => Err(RequestError::Unknown("state")),
        }
    }

    fn source(&self, arguments: &SourceArguments) -> Answer {
        let text = self
            .outline
            .files
            .referenced_text(arguments.source_reference)
            .ok_or(RequestError::Unknown("source"))?;
        Ok(json!(SourceResponse { content: text.to_owned(), mime_type: None }))
    }

    /// Replaces those of one file.
    fn set_breakpoints(&mut self, arguments: SetBreakpointsArguments) -> Json {
        let file = self.outline.files.find(&arguments.source);
        Rc::make_mut(&mut self.seeker.breakpoints).lines.retain(|known| Some(known.file) != file);
        let mut answers = Vec::new();
        for wanted in arguments.breakpoints.unwrap_or_default() {
            self.last_breakpoint_id += 1;
            let (id, line) = (Some(self.last_breakpoint_id), Some(wanted.line));
            answers.push(
                match file.ok_or(RequestError::ForeignFile).and_then(|file| self.add_breakpoint(file, wanted))
                {
                    Ok(line) => Breakpoint { id, verified: true, line: Some(line), ..Breakpoint::default() },
                    Err(error) => Breakpoint { id, line, ..refused(&error) },
                },
            );
        }
        json!({ "breakpoints": answers })
    }

    /// Returns the line that it has gone to.
    fn add_breakpoint(&mut self, file: FileId, wanted: SourceBreakpoint) -> Result<u32, RequestError> {
        let from = LineAndColumn {
            line: wanted.line.saturating_add(1 - self.origin.line),
            column: wanted.column.map_or(1, |column| column.saturating_add(1 - self.origin.column)),
        };
        let breakpoint = LineBreakpoint {
            condition: nonblank(wanted.condition),
            hits: nonblank(wanted.hit_condition).map(|text| text.parse()).transpose()?,
            ..LineBreakpoint::new(self.last_breakpoint_id, file, from, &self.outline)?
        };
        breakpoint.check_condition(&self.outline, &mut self.seeker.watches.borrow_mut())?;
        let line = self.outline.files.position(file, breakpoint.starts.start).line;
        Rc::make_mut(&mut self.seeker.breakpoints).lines.push(breakpoint);
        Ok(line - 1 + self.origin.line)
    }

    fn set_filters(&mut self, arguments: SetExceptionBreakpointsArguments) -> Json {
        let (mut filters, mut answers) = (Vec::new(), Vec::new());
        for (filter, condition) in Filter::requested(arguments) {
            let checked = filter.ok_or(RequestError::Unknown("filter")).and_then(|filter| match &condition {
                // At a false conjunct, a condition may also use the names that are bound there.
                Some(text) if filter == Filter::States => {
                    Ok(self.seeker.watches.borrow_mut().check(text, &Place::default()).map(|()| filter)?)
                }
                _ => Ok(filter),
            });
            answers.push(
                checked
                    .as_ref()
                    .map_or_else(refused, |_| Breakpoint { verified: true, ..Breakpoint::default() }),
            );
            filters.extend(checked.map(|filter| (filter, condition)));
        }
        Rc::make_mut(&mut self.seeker.breakpoints).filters = filters;
        json!({ "breakpoints": answers })
    }
}

fn refused(error: &RequestError) -> Breakpoint {
    Breakpoint { verified: false, message: Some(error.to_string()), ..Breakpoint::default() }
}
