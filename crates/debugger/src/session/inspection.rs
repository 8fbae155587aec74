//! The requests that look at a stop.

use dapts::{
    EvaluateArguments, EvaluateArgumentsContext, EvaluateResponse, Scope, ScopesArguments, StackFrame,
    StackFramePresentationHint, StackTraceArguments, StackTraceResponse, VariablesArguments,
    VariablesArgumentsFilter,
};
use itertools::Itertools;
use serde_json::{Value as Json, json};
use tlacheck_checker::observer::{Choice, Task};
use tlacheck_eval::{ActionLabel, Datum};
use tlacheck_report::step_label;
use tlacheck_syntax::Span;

use super::requests::Answer;
use super::{Halt, Session};
use crate::error::{RequestError, WatchError};
use crate::files::LineAndColumn;
use crate::outline::Outline;
use crate::stop::Stop;
use crate::variables::{Entry, Group, Node, abridged, element_count, parts};
use crate::watch::{Place, Question, Situation, States};

/// The stack shows the operators, and below them the trace from its end.
#[derive(Clone, Copy)]
enum Row {
    /// An index into the stop's frames.
    Operator(usize),
    /// An index into the trace.
    State(usize),
}

/// A frame's id is its place among these, from 1.
fn rows(stop: &Stop, outline: &Outline) -> Vec<Row> {
    let operators = stop.shown_frames(outline).into_iter().map(Row::Operator);
    operators.chain((0..stop.visited.trace.len()).rev().map(Row::State)).collect()
}

/// The part of a list that the client asks for. A count of 0 means all.
fn page<T>(
    items: impl Iterator<Item = T>,
    start: Option<u64>,
    count: Option<u64>,
) -> impl Iterator<Item = T> {
    items
        .skip(start.unwrap_or(0) as usize)
        .take(count.filter(|&count| count > 0).map_or(usize::MAX, |count| count as usize))
}

fn states_in(stop: &Stop, row: Row) -> States {
    match row {
        Row::Operator(_) => stop.states.clone(),
        Row::State(index) => stop.trace_states(index),
    }
}

impl Session {
    fn halt(&mut self) -> Result<&mut Halt, RequestError> {
        self.halt.as_mut().ok_or(RequestError::Running)
    }

    fn row(&self, frame_id: u64) -> Result<(&Stop, Row), RequestError> {
        let stop = &self.halt.as_ref().ok_or(RequestError::Running)?.stop;
        let row =
            frame_id.checked_sub(1).and_then(|index| rows(stop, &self.outline).get(index as usize).copied());
        Ok((stop, row.ok_or(RequestError::Unknown("frame"))?))
    }

    pub(super) fn stack_trace(&self, arguments: &StackTraceArguments) -> Json {
        let Some(Halt { stop, .. }) = &self.halt else { return json!(StackTraceResponse::default()) };
        let rows = rows(stop, &self.outline);
        let wanted = page(rows.iter().zip(1..), arguments.start_frame, arguments.levels);
        let stack_frames = wanted.map(|(&row, id)| self.stack_frame(stop, row, id)).collect();
        json!(StackTraceResponse { stack_frames, total_frames: Some(rows.len() as u64) })
    }

    fn stack_frame(&self, stop: &Stop, row: Row, id: u64) -> StackFrame {
        let (name, span, presentation_hint) = match row {
            Row::Operator(index) => {
                let span = stop.frames[index].span;
                (self.outline.name_at(span).to_owned(), Some(span), None)
            }
            Row::State(index) => {
                let action = stop.visited.trace[index].action.as_ref();
                let init = self.rerunner.program().init_place.as_ref().map(|place| &place.label);
                let span = action.or(init).map(|label| label.span);
                (
                    self.state_name(stop.level_of(index), action),
                    span,
                    Some(StackFramePresentationHint::Subtle),
                )
            }
        };
        let (files, origin) = (&self.outline.files, self.origin);
        let position = |span: Span, offset: u32| {
            let LineAndColumn { line, column } = files.position(span.file, offset);
            (line - 1 + origin.line, column - 1 + origin.column)
        };
        let (line, column) = span.map_or((0, 0), |span| position(span, span.start));
        let (end_line, end_column) = span.map(|span| position(span, span.end)).unzip();
        StackFrame {
            id,
            name,
            source: span.map(|span| files.source(span.file)),
            line,
            column,
            end_line,
            end_column,
            presentation_hint,
            can_restart: None,
            instruction_pointer_reference: None,
            module_id: None,
        }
    }

    fn state_name(&self, number: impl std::fmt::Display, action: Option<&ActionLabel>) -> String {
        format!("{number}: {}", step_label(action, &self.outline.model.sources))
    }

    pub(super) fn scopes(&mut self, arguments: &ScopesArguments) -> Answer {
        let (stop, row) = self.row(arguments.frame_id)?;
        let (states, is_top) = (states_in(stop, row), arguments.frame_id == 1);
        let is_initial = stop.visited.evaluation.task == Task::Init;
        let has_bound = match row {
            Row::Operator(index) => !self.outline.local_scope(stop.frames[index].span).bound.is_empty(),
            Row::State(_) => false,
        };
        let groups = [
            (
                Group::Listing,
                if is_initial { "Initials" } else { "Successors" },
                is_top && stop.listing.is_some(),
            ),
            (Group::Context, "Context", has_bound),
            (Group::State, if states.next.is_some() { "Action" } else { "State" }, states.level > 0),
            (Group::Result, "Result", is_top && stop.result.is_some()),
            (Group::Trace, "Trace", !stop.visited.trace.is_empty()),
            (Group::Constants, "Constants", self.outline.constants().next().is_some()),
        ];
        let variables = &mut self.halt()?.variables;
        let scopes = groups.into_iter().filter(|(.., is_shown)| *is_shown).map(|(group, name, _)| Scope {
            name: name.to_owned(),
            variables_reference: variables.add(Node::Group(group, arguments.frame_id)),
            expensive: matches!(group, Group::Trace | Group::Constants),
            presentation_hint: None,
            named_variables: None,
            indexed_variables: None,
            source: None,
            line: None,
            column: None,
            end_line: None,
            end_column: None,
        });
        Ok(json!({ "scopes": scopes.collect_vec() }))
    }

    pub(super) fn variables(&mut self, arguments: &VariablesArguments) -> Answer {
        let VariablesArguments { variables_reference, start, count, filter, .. } = arguments;
        let wants_names = *filter == Some(VariablesArgumentsFilter::Named);
        let entries = match self
            .halt()?
            .variables
            .get(*variables_reference)
            .ok_or(RequestError::Unknown("variable"))?
        {
            Node::Value(value) if wants_names && element_count(value).is_some() => Vec::new(),
            Node::Value(value) | Node::State(value, _) => page(parts(value), *start, *count).collect(),
            &Node::Group(group, frame_id) => {
                page(self.entries(group, frame_id)?.into_iter(), *start, *count).collect()
            }
        };
        let variables = &mut self.halt()?.variables;
        Ok(json!({ "variables": entries.into_iter().map(|entry| variables.describe(entry)).collect_vec() }))
    }

    fn entries(&mut self, group: Group, frame_id: u64) -> Result<Vec<Entry>, RequestError> {
        let (outline, (stop, row)) = (self.outline.clone(), self.row(frame_id)?);
        let model = &outline.model;
        Ok(match (group, row) {
            (Group::Context, Row::Operator(index)) => self.context(index)?,
            (Group::Context, Row::State(_)) => Vec::new(),
            (Group::Constants, _) => {
                let entry = |symbol| match self.value_of(Question::Name(symbol), frame_id, None) {
                    Ok(value) => Entry::value(&model[symbol].name, value),
                    Err(error) => Entry::remark(&model[symbol].name, error.to_string()),
                };
                outline.constants().map(entry).collect()
            }
            (Group::State, _) => {
                let States { current, next, .. } = states_in(stop, row);
                let names = || model.variables.iter().map(|&variable| &model[variable].name);
                let now = names().zip(current).map(|(name, value)| Entry::optional(name.clone(), value));
                let then = names().zip(next.into_iter().flatten());
                now.interleave(then.map(|(name, value)| Entry::optional(format!("{name}'"), value))).collect()
            }
            (Group::Result, _) => {
                let entry = |(span, value): &(Span, Datum)| {
                    Entry::value(abridged(model.sources.text(*span)), value.clone())
                };
                stop.result.iter().map(entry).collect()
            }
            (Group::Trace, _) => {
                let states = stop.visited.trace.iter().enumerate().rev().map(|(index, state)| {
                    let name = self.state_name(stop.level_of(index), state.action.as_ref());
                    Entry::state(name, &state.variables, Choice::Keep(index + 1))
                });
                states.collect()
            }
            (Group::Listing, _) => {
                let level =
                    stop.visited.evaluation.level + u64::from(stop.visited.evaluation.task != Task::Init);
                let states = stop.listing.iter().flatten().zip(1..).map(|(state, number): (_, u64)| {
                    let action = state.action.map(|action| &self.rerunner.program().actions[action].label);
                    let name = self.state_name(format!("{level}.{number}"), action);
                    Entry::state(name, &state.variables, Choice::Take(state.clone()))
                });
                states.collect()
            }
        })
    }

    /// The parameters and bound variables of a frame. An argument that is never used has no value.
    fn context(&mut self, frame: usize) -> Result<Vec<Entry>, RequestError> {
        let (outline, stop) = (&self.outline, &mut self.halt.as_mut().ok_or(RequestError::Running)?.stop);
        let values = stop.bound_values(frame, &self.rerunner);
        let symbols = outline.local_scope(stop.frames[frame].span).bound.into_iter();
        let entries = symbols.filter(|&symbol| outline.model[symbol].arity == 0).map(|symbol| {
            let bound = values.iter().rfind(|bound| outline.is_same_declaration(bound.symbol, symbol));
            Entry::optional(outline.model[symbol].name.clone(), bound.map(|bound| bound.value.clone()))
        });
        Ok(entries.collect())
    }

    pub(super) fn evaluate(&mut self, arguments: EvaluateArguments) -> Answer {
        // To copy a value, VS Code asks for its text to be evaluated.
        if arguments.context == Some(EvaluateArgumentsContext::Variables) {
            return Ok(json!(EvaluateResponse {
                result: arguments.expression,
                ..EvaluateResponse::default()
            }));
        }
        let (question, span) = match arguments.expression.strip_prefix("tlaplus://") {
            Some(address) => {
                let word = hovered_word(address, &self.outline).ok_or(WatchError::NoExpression)?;
                let declared = self.outline.declared_at(word).map(Question::Name);
                let question =
                    declared.or_else(|| self.outline.expression_at(word).map(Question::Expression));
                (question.ok_or(WatchError::NoExpression)?, Some(word))
            }
            None => (Question::Text(arguments.expression), None),
        };
        let value = self.value_of(question, arguments.frame_id.unwrap_or(1), span)?;
        let variable = self.halt()?.variables.describe(Entry::value("", value)).standard;
        Ok(json!(EvaluateResponse {
            result: variable.value,
            ty: variable.ty,
            variables_reference: variable.variables_reference,
            indexed_variables: variable.indexed_variables,
            ..EvaluateResponse::default()
        }))
    }

    /// With the values of a frame, and with the names that are in scope there or at `elsewhere`.
    fn value_of(
        &mut self,
        question: Question,
        frame_id: u64,
        elsewhere: Option<Span>,
    ) -> Result<Datum, RequestError> {
        let row = self.row(frame_id)?.1;
        let stop = &mut self.halt.as_mut().ok_or(RequestError::Running)?.stop;
        let (place, bound) = match row {
            Row::Operator(index) => {
                (stop.place(index, &self.outline), stop.bound_values(index, &self.rerunner))
            }
            Row::State(_) => (Place::default(), Vec::new()),
        };
        let mut environment = stop.visited.evaluation.environment.clone();
        environment.history = stop.visited.trace.iter().map(|state| state.variables.clone()).collect();
        let place = Place { span: elsewhere.or(place.span), ..place };
        let situation =
            Situation { place, bound: &bound, states: &states_in(stop, row), environment: &environment };
        Ok(self.seeker.watches.borrow_mut().evaluate(question, &situation)?)
    }
}

/// The extension for VS Code writes `file:///folder/Spec.tla?word#line first line last`, with the
/// word's first and last columns from 1, and with `%20` for each space.
fn hovered_word(address: &str, outline: &Outline) -> Option<Span> {
    let (path, position) = (address.split('?').next()?, address.rsplit('#').next()?.replace("%20", " "));
    let file = outline.files.named(path.rsplit('/').next()?)?;
    let (line, first, _, last) =
        position.split(' ').map_while(|number| number.parse::<u32>().ok()).collect_tuple()?;
    let offset = |column: u32| Some(outline.files.rest_of_line(file, LineAndColumn { line, column })?.start);
    Some(Span { file, start: offset(first)?, end: offset(last.checked_add(1)?)? })
}
