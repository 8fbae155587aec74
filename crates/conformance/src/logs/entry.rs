//! What an entry of a log asks of a step.
//!
//! Whatever is not understood is an error. To pass over a misspelled key would accept a log that
//! was never checked.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tlacheck_eval::{ActionCall, Machine, StepQuery, Value};

use super::entries::RawEntry;
use super::fault::{LogFault, advice, shortened};
use super::path::{self, PathKey};
use super::records::Form;
use super::vocabulary::Vocabulary;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum EntryKind {
    /// An initial state, with which a new behavior begins.
    Initial,
    NamedStep,
    /// A step of any action, or one that changes nothing.
    #[default]
    AnyStep,
}

/// A variable, and the keys that lead to a part of it.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) variable: usize,
    pub(super) path: Rc<[Value]>,
}

/// What the log says of one place in the state after the step.
pub(super) struct LoggedPart {
    /// The place as the log writes it.
    pub(super) key: Value,
    pub(super) place: Place,
    pub(super) logged: Value,
}

impl LoggedPart {
    pub(super) fn value_in(&self, machine: &Machine, state: &[Value]) -> Option<Value> {
        machine.part_at(state[self.place.variable], &self.place.path)
    }

    #[inline]
    pub(super) fn agrees(&self, machine: &Machine, state: &[Value]) -> bool {
        self.value_in(machine, state).is_some_and(|actual| machine.agrees(self.logged, actual))
    }
}

/// It is filled again for each entry, and holds values of one machine.
#[derive(Default)]
pub(super) struct Entry {
    pub(super) line: u64,
    pub(super) kind: EntryKind,
    pub(super) queries: Vec<StepQuery>,
    pub(super) parts: Vec<LoggedPart>,
    /// The keys that have been parsed so far. One that is ignored has no place.
    places: FxHashMap<Value, Option<Place>>,
}

/// The members of an entry.
#[derive(Default)]
struct Members {
    action: Option<Value>,
    arguments: Option<Value>,
    state: Option<Value>,
}

impl Entry {
    #[inline]
    pub(super) fn agrees(&self, machine: &Machine, state: &[Value]) -> bool {
        self.parts.iter().all(|part| part.agrees(machine, state))
    }

    pub(super) fn fill(
        &mut self,
        machine: &mut Machine,
        names: &Vocabulary,
        raw: RawEntry,
    ) -> Result<(), LogFault> {
        let members = match raw.form {
            Form::Line => line_members(machine, names, raw.value)?,
            Form::ItfState => itf_members(machine, raw.value),
            Form::InitialItfState | Form::ItfLoop => Members { state: Some(raw.value), ..Members::default() },
        };
        self.line = raw.line;
        self.fill_action(machine, names, &members)?;
        if raw.form == Form::InitialItfState {
            self.kind = EntryKind::Initial;
        }
        self.parts.clear();
        members.state.map_or(Ok(()), |state| self.fill_parts(machine, names, state, raw.form))
    }

    fn fill_action(
        &mut self,
        machine: &Machine,
        names: &Vocabulary,
        members: &Members,
    ) -> Result<(), LogFault> {
        let name = members
            .action
            .map(|it| machine.text(it).ok_or_else(|| kind(machine, "\"action\"", "a string", it)));
        let arguments = members.arguments.filter(|&arguments| machine.items(arguments) != Some(&[]));
        self.queries.clear();
        match (name.transpose()?, arguments) {
            (None, None) => {
                self.kind = EntryKind::AnyStep;
                self.queries.extend_from_slice(&names.every_action);
            }
            (Some(name), None) if names.is_initial(name) => self.kind = EntryKind::Initial,
            (Some(name), None) => {
                self.kind = EntryKind::NamedStep;
                self.queries.extend_from_slice(names.action(name)?);
            }
            (Some(name), Some(arguments)) if !names.is_initial(name) => {
                self.kind = EntryKind::NamedStep;
                self.fill_queries(machine, names, names.action(name)?, arguments)?;
            }
            (_, Some(_)) => return Err(LogFault::ArgumentsAlone),
        }
        Ok(())
    }

    fn fill_queries(
        &mut self,
        machine: &Machine,
        names: &Vocabulary,
        queries: &[StepQuery],
        arguments: Value,
    ) -> Result<(), LogFault> {
        machine.flaw(arguments).map_or(Ok(()), Err)?;
        let (keys, values) = match (machine.items(arguments), machine.fields(arguments)) {
            (Some(values), _) => (None, values),
            (_, Some((keys, values))) => (Some(keys), values),
            _ => return Err(kind(machine, "\"args\"", "an array or an object", arguments)),
        };
        // Each disjunct of an action may choose values under names of its own.
        self.queries.extend(queries.iter().filter_map(|query| {
            let ActionCall { arguments, parameters, .. } = names.call(query);
            let index_of = |position: usize| match keys {
                Some(keys) => {
                    arguments.iter().position(|it| Some(it.name.as_str()) == machine.text(keys[position]))
                }
                None => (*parameters..=arguments.len()).contains(&values.len()).then_some(position),
            };
            let logged =
                values.iter().enumerate().map(|(position, &value)| Some((index_of(position)?, value)));
            Some(StepQuery { action: query.action, call: query.call, logged: logged.collect::<Option<_>>()? })
        }));
        if self.queries.is_empty() {
            let signature = queries.iter().map(|query| signature(names.call(query))).unique().join(" or ");
            return Err(LogFault::Arguments {
                given: shortened(&machine.datum(arguments).to_string()),
                signature,
            });
        }
        Ok(())
    }

    fn fill_parts(
        &mut self,
        machine: &mut Machine,
        names: &Vocabulary,
        state: Value,
        form: Form,
    ) -> Result<(), LogFault> {
        let count =
            machine.fields(state).ok_or_else(|| kind(machine, "\"state\"", "an object", state))?.0.len();
        for index in 0..count {
            let Some((key, logged)) =
                machine.fields(state).map(|(keys, values)| (keys[index], values[index]))
            else {
                break;
            };
            let place = match self.places.get(&key) {
                Some(known) => known.clone(),
                None => self.places.entry(key).or_insert(place(machine, names, key, form)?).clone(),
            };
            if let Some(place) = place {
                machine.flaw(logged).map_or(Ok(()), Err)?;
                self.parts.push(LoggedPart { key, place, logged });
            }
        }
        Ok(())
    }
}

fn line_members(machine: &Machine, names: &Vocabulary, line: Value) -> Result<Members, LogFault> {
    let (keys, values) = machine.fields(line).ok_or_else(|| kind(machine, "An entry", "an object", line))?;
    let mut members = Members::default();
    for (key, &value) in keys.iter().filter_map(|&key| machine.text(key)).zip(values) {
        match key {
            "action" => members.action = Some(value),
            "args" => members.arguments = Some(value),
            "state" => members.state = Some(value),
            // The number of a generated test.
            "test" => {}
            _ if names.is_ignored(key) => {}
            _ => return Err(unknown_key(names, key)),
        }
    }
    Ok(members)
}

fn unknown_key(names: &Vocabulary, key: &str) -> LogFault {
    let advice = match path::parse(key) {
        Some((name, _)) if names.program.variables.iter().any(|variable| variable.name == name) => {
            "The values of variables go inside \"state\".".to_owned()
        }
        _ => advice(key, ["action", "args", "state"], || {
            "Name it with --ignore if it says nothing about the spec, or use --map.".to_owned()
        }),
    };
    LogFault::UnknownKey { key: shortened(key), advice }
}

/// A generated test has the name and the arguments in `#meta`. A counterexample has only a label.
fn itf_members(machine: &mut Machine, state: Value) -> Members {
    let field = |record: Option<Value>, name: &str| {
        let (keys, values) = machine.fields(record?)?;
        keys.iter().position(|&key| machine.text(key) == Some(name)).map(|index| values[index])
    };
    let about = field(Some(state), "#meta");
    let (name, arguments) = (field(about, "name"), field(about, "args"));
    let label = field(about, "action").and_then(|label| machine.text(label)?.split('(').next());
    let labelled = label.filter(|_| name.is_none()).map(str::to_owned);
    Members { action: name.or(labelled.map(|name| machine.string(&name))), arguments, state: Some(state) }
}

#[cold]
fn place(
    machine: &mut Machine,
    names: &Vocabulary,
    key: Value,
    form: Form,
) -> Result<Option<Place>, LogFault> {
    let text = machine.text(key).unwrap_or_default().to_owned();
    // Quint adds variables of its own to a trace.
    let is_of_format = form != Form::Line && (text == "#meta" || text.starts_with("mbt::"));
    if is_of_format || names.is_ignored(&text) {
        return Ok(None);
    }
    let (name, keys) = path::parse(&text).ok_or_else(|| LogFault::Path(shortened(&text)))?;
    let variables = || names.program.variables.iter().map(|variable| variable.name.as_str());
    let variable = variables().position(|other| other == name).ok_or_else(|| {
        let otherwise = || "Name it with --ignore if the spec leaves it out.".to_owned();
        LogFault::UnknownVariable { name: shortened(name), advice: advice(name, variables(), otherwise) }
    })?;
    let path = keys.into_iter().map(|key| match key {
        PathKey::Quoted(json) => machine.read_logged(json).map_err(|_| LogFault::Path(shortened(&text))),
        PathKey::Plain(text) => Ok(machine.string(text)),
        PathKey::Several(keys) => Ok(machine.string(&format!("<<{keys}>>"))),
    });
    Ok(Some(Place { variable, path: path.try_collect()? }))
}

#[cold]
fn kind(machine: &Machine, what: &'static str, wanted: &'static str, value: Value) -> LogFault {
    LogFault::Kind { what, wanted, found: shortened(&machine.datum(value).to_string()) }
}

fn signature(call: &ActionCall) -> String {
    format!("{}({})", call.name, call.arguments.iter().map(|argument| &argument.name).join(", "))
}
