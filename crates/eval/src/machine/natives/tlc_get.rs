//! `TLCGet` and `TLCSet`: registers, and facts about the run.

use indexmap::IndexMap;

use super::OperatorArgument;
use crate::Datum;
use crate::machine::Machine;
use crate::machine::host::Simulated;
use crate::value::{EvalResult, Value};

/// A string with this prefix names a register.
const NAMED: &str = "s:";

fn is_register(machine: &Machine, key: Value) -> bool {
    match machine.heap.datum(key) {
        Datum::Integer(number) => number >= 0,
        Datum::String(name) => name.starts_with(NAMED),
        _ => false,
    }
}

pub(super) fn get(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let key = arguments[0];
    if let Some(&value) = machine.host.registers.get(&key) {
        return Ok(value);
    }
    if is_register(machine, key) {
        return Err(machine
            .heap
            .fail(format!("The register {} has not been set with TLCSet.", machine.heap.show(key))));
    }
    let name = machine.heap.text(key)?;
    let fact = fact(machine, name)
        .ok_or_else(|| machine.heap.fail(format!("TLCGet(\"{name}\") has no value here.")))?;
    machine.heap.import(&fact)
}

pub(super) fn set(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let (key, value) = (arguments[0], arguments[1]);
    if is_register(machine, key) {
        machine.host.registers.insert(key, value);
        return Ok(Value::TRUE);
    }
    match machine.heap.text(key)? {
        "exit" => machine.host.exit_requested |= value == Value::TRUE,
        // Nobody is there to resume a paused run.
        "pause" => {}
        _ => return Err(machine.heap.expected("a register, \"exit\" or \"pause\"", key)),
    }
    Ok(Value::TRUE)
}

fn fact(machine: &Machine, name: &str) -> Option<Datum> {
    let (host, counts) = (&machine.host, machine.host.statistics);
    let number = |count: u64| Datum::Integer(count as i64);
    let duration = || number(host.started.elapsed().as_secs());
    Some(match name {
        "diameter" => number(counts.diameter),
        "distinct" => number(counts.distinct),
        "generated" => number(counts.generated),
        "queue" => number(counts.queued),
        "duration" => duration(),
        "stats" if let Some(simulated) = &host.simulated => simulation_statistics(machine, simulated),
        "stats" => Datum::record([
            ("diameter", number(counts.diameter)),
            ("distinct", number(counts.distinct)),
            ("duration", duration()),
            ("generated", number(counts.generated)),
            ("initial", number(counts.initial)),
            ("queue", number(counts.queued)),
            ("traces", number(counts.behaviors)),
            ("worker", number(0)),
            ("behavior", Datum::record([("id", number(counts.behaviors))])),
        ]),
        "config" => host.config.clone()?,
        "spec" => machine.program.description.clone()?,
        "revision" => revision(),
        "all" => all_registers(machine, |key| matches!(key, Datum::Integer(_))),
        "all:named" => all_registers(machine, |key| matches!(key, Datum::String(_))),
        "-Dtlc2.tool.impl.Tool.cdot" => Datum::String("true".to_owned()),
        // TLC gives the key back for a property of the JVM that is not set.
        key if let Some(name) = key.strip_prefix("-D") => {
            Datum::String(machine.program.settings.supplied.property(name).unwrap_or(key).to_owned())
        }
        _ => return None,
    })
}

/// As in TLC, what is not counted is -1.
fn simulation_statistics(machine: &Machine, simulated: &Simulated) -> Datum {
    let (host, number) = (&machine.host, |count: u64| Datum::Integer(count as i64));
    let mut steps: IndexMap<&str, u64> = IndexMap::new();
    for (place, &count) in machine.program.places.iter().zip(&simulated.steps).filter(|pair| *pair.1 > 0) {
        *steps.entry(&place.label.name).or_default() += count;
    }
    let steps = Datum::record(steps.into_iter().map(|(name, count)| (name, number(count))));
    Datum::record([
        ("actions", Datum::Tuple(Vec::new())),
        ("behavior", Datum::record([("actions", steps), ("id", number(host.statistics.behaviors))])),
        ("distinct", Datum::Integer(-1)),
        ("distinctvalues", Datum::Integer(-1)),
        ("duration", number(host.started.elapsed().as_secs())),
        ("generated", number(host.statistics.generated)),
        ("levelmean", number(simulated.mean_length)),
        ("levelvariance", number(simulated.length_variance)),
        ("retries", Datum::Integer(-1)),
        ("traces", number(host.statistics.behaviors)),
        ("worker", number(simulated.worker as u64)),
    ])
}

/// Specs test these to require a recent TLC, so they are those of the TLC that we follow.
fn revision() -> Datum {
    let text = |text: &str| Datum::String(text.to_owned());
    Datum::record([
        ("count", Datum::Integer(0)),
        ("timestamp", Datum::Integer(1_777_470_630)),
        ("date", text("2026-04-29T13:50:30.0Z")),
        ("calver", text("2026.04.29.135030")),
        ("tag", text(concat!("tlacheck-", env!("CARGO_PKG_VERSION")))),
    ])
}

/// A function from each register to the sequence of the workers' values.
fn all_registers(machine: &Machine, is_wanted: impl Fn(&Datum) -> bool) -> Datum {
    let own = [machine.registers()];
    let workers = if machine.host.all_registers.is_empty() { &own[..] } else { &machine.host.all_registers };
    let mut values: IndexMap<Datum, Vec<Datum>> = IndexMap::new();
    for (key, value) in workers.iter().flatten().filter(|(key, _)| is_wanted(key)) {
        values.entry(key.clone()).or_default().push(value.clone());
    }
    for (key, value) in own[0].iter().filter(|(key, _)| is_wanted(key)) {
        values.entry(key.clone()).or_insert_with(|| vec![value.clone(); workers.len()]);
    }
    Datum::Function(values.into_iter().map(|(key, values)| (key, Datum::Tuple(values))).collect())
}
