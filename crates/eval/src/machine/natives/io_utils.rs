//! IOUtils.

use std::fs::OpenOptions;
use std::process::{Command, ExitStatus, Stdio};

use itertools::Itertools;

use super::support::{field, record, strings, unquoted};
use super::{Native, OperatorArgument, files, json, stored, template};
use crate::ir::Effect;
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, Value};

pub(super) const NATIVES: &[Native] = &[
    Native::new("IOSerialize", stored::write).with(Effect::Output),
    Native::new("IODeserialize", stored::read).with(Effect::Output),
    Native::new("Serialize", serialize).with(Effect::Output),
    Native::new("Deserialize", deserialize).with(Effect::Output),
    Native::new("IOExec", |m, a, _| execute(m, None, a[0], None)).with(Effect::Output),
    Native::new("IOEnvExec", |m, a, _| execute(m, Some(a[0]), a[1], None)).with(Effect::Output),
    Native::new("IOExecTemplate", |m, a, _| execute(m, None, a[0], Some(a[1]))).with(Effect::Output),
    Native::new("IOEnvExecTemplate", |m, a, _| execute(m, Some(a[0]), a[1], Some(a[2]))).with(Effect::Output),
    Native::new("IOEnv", |m, _, _| environment(&mut m.heap)).with(Effect::Output),
    Native::new("atoi", |m, a, _| parse_integer(&mut m.heap, a)),
];

fn outcome(heap: &mut Heap, status: i32, output: &str, errors: &str) -> EvalResult {
    let status = heap.integer(status.into())?;
    let fields =
        [("exitValue", status), ("stdout", heap.input_string(output)), ("stderr", heap.input_string(errors))];
    record(heap, fields)
}

/// Gives the output of an attempt, or why it failed, to the spec instead of ending the run.
fn report(heap: &mut Heap, attempt: EvalResult<String>) -> EvalResult {
    match attempt.map_err(|fault| heap.take_fault(fault).message) {
        Ok(output) => outcome(heap, 0, &output, ""),
        Err(message) => outcome(heap, 1, "", &message),
    }
}

fn option(machine: &mut Machine, options: Value, name: &str) -> EvalResult<String> {
    let value = field(machine, options, name)?;
    machine.heap.text(value).map(str::to_owned)
}

/// Other character sets are accepted for ASCII text, which they spell as UTF-8 does.
fn check_charset(machine: &mut Machine, options: Value, text: &str) -> EvalResult<()> {
    match option(machine, options, "charset")?.to_uppercase().as_str() {
        "UTF-8" | "UTF8" => Ok(()),
        "US-ASCII" | "ASCII" | "ISO-8859-1" if text.is_ascii() => Ok(()),
        other => Err(machine.heap.fail(format!("The charset {other} is not supported. Use UTF-8."))),
    }
}

fn write(machine: &mut Machine, file: Value, options: Value, text: &str) -> EvalResult {
    check_charset(machine, options, text)?;
    let names = field(machine, options, "openOptions")?;
    let names = strings(&machine.heap, names)?;
    let mut open = OpenOptions::new();
    open.write(true).create(names.is_empty()).truncate(names.is_empty());
    for name in &names {
        match name.as_str() {
            "APPEND" => open.append(true),
            "CREATE" => open.create(true),
            "CREATE_NEW" => open.create_new(true),
            "TRUNCATE_EXISTING" => open.truncate(true),
            "WRITE" | "SPARSE" | "SYNC" | "DSYNC" => continue,
            other => return Err(machine.heap.fail(format!("{other} is not an option for writing a file."))),
        };
    }
    files::write_with(&machine.heap, file, &open, text)
}

fn serialize(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let (value, file, options) = (arguments[0], arguments[1], arguments[2]);
    match option(machine, options, "format")?.as_str() {
        "NDJSON" => write(machine, file, options, &json::lines(&machine.heap, value)?),
        "TXT" => {
            let text = machine.heap.text(value).map(str::to_owned);
            let attempt = text.and_then(|text| write(machine, file, options, &text));
            // Specs compare the outcome with this text.
            report(&mut machine.heap, attempt.map(|_| "Finish writing to the file with success!".to_owned()))
        }
        other => Err(machine.heap.fail(format!("Serialize has the formats TXT and NDJSON, not {other}."))),
    }
}

fn deserialize(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let (file, options) = (arguments[0], arguments[1]);
    match option(machine, options, "format")?.as_str() {
        "TXT" => {
            let text = files::read_verbatim(&machine.heap, file);
            let attempt = text.and_then(|text| check_charset(machine, options, &text).map(|()| text));
            report(&mut machine.heap, attempt)
        }
        other => Err(machine.heap.fail(format!("Deserialize has the format TXT, not {other}."))),
    }
}

fn execute(
    machine: &mut Machine,
    variables: Option<Value>,
    command: Value,
    parameters: Option<Value>,
) -> EvalResult {
    let heap = &machine.heap;
    let mut words = strings(heap, command)?;
    if let Some(parameters) = parameters {
        let parameters = strings(heap, parameters)?;
        words = words.iter().map(|word| template::fill(heap, word, &parameters)).try_collect()?;
    }
    let [program, arguments @ ..] = words.as_slice() else {
        return Err(heap.expected("a program and its arguments", command));
    };
    if !machine.program().settings.allow_exec || heap.skips_output {
        return Err(heap.fail(format!(
            "The specification wants to run the command {words:?}. If you trust it, pass --allow-exec."
        )));
    }
    let mut process = Command::new(program);
    if let Some(variables) = variables {
        for (name, value) in heap.pairs(variables)? {
            process.env(heap.text(name)?, unquoted(heap, value));
        }
    }
    let ended = process.args(arguments).stdin(Stdio::null()).output();
    let ended = ended.map_err(|error| heap.fail(format!("Cannot run {program}: {error}.")))?;
    let (output, errors) = (String::from_utf8_lossy(&ended.stdout), String::from_utf8_lossy(&ended.stderr));
    outcome(&mut machine.heap, exit_value(ended.status), &output, &errors)
}

/// A program that a signal has killed gives 128 plus the signal's number, as in TLC and in a shell.
fn exit_value(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal;
    }
    status.code().unwrap_or(-1)
}

fn environment(heap: &mut Heap) -> EvalResult {
    let pairs = std::env::vars_os()
        .map(|(name, value)| (heap.string(&name.to_string_lossy()), heap.string(&value.to_string_lossy())))
        .collect();
    heap.function(pairs)
}

fn parse_integer(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let number = heap.text(arguments[0])?.parse();
    heap.integer(number.map_err(|_| heap.expected("the digits of an integer", arguments[0]))?)
}
