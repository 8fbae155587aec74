//! VectorClocks.

use indexmap::IndexMap;

use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::value::{EvalResult, Value};

pub(super) const NATIVES: &[Native] = &[Native::new("CausalOrder", causal_order)];

struct ClockedEntry {
    entry: Value,
    /// Its own node's count.
    time: i64,
    /// How many events of each other node come before it.
    causes: Vec<(Value, i64)>,
}

#[derive(Default)]
struct NodeLog {
    events: Vec<ClockedEntry>,
    /// How many are in the result.
    taken: usize,
}

/// The nodes take turns, and each adds its next event once that event's causes are in.
fn causal_order(machine: &mut Machine, arguments: &[Value], operators: &[OperatorArgument]) -> EvalResult {
    let entries = machine.heap.sequence(arguments[0])?.to_vec();
    let mut histories: IndexMap<Value, NodeLog> = IndexMap::new();
    for &entry in &entries {
        let (node, event) = read_event(machine, entry, operators)?;
        histories.entry(node).or_default().events.push(event);
    }
    histories.values_mut().for_each(|history| history.events.sort_by_key(|event| event.time));
    let mut sorted = Vec::new();
    while sorted.len() < entries.len() {
        let before = sorted.len();
        for turn in 0..histories.len() {
            let is_in = |(node, count): &(Value, i64)| {
                histories.get(node).map_or(0, |history| history.taken as i64) >= *count
            };
            let next = histories[turn].events.get(histories[turn].taken);
            if let Some(event) = next.filter(|event| event.causes.iter().all(is_in)) {
                sorted.push(event.entry);
                histories[turn].taken += 1;
            }
        }
        if sorted.len() == before {
            let stuck = histories.values().find_map(|history| history.events.get(history.taken));
            let entry = machine.heap.show(stuck.map_or(arguments[0], |event| event.entry));
            return Err(machine.heap.fail(format!("The log lacks an event that must come before {entry}.")));
        }
    }
    machine.heap.tuple(sorted)
}

/// The operators give an entry's clock, an entry's node, and a clock's nodes.
fn read_event(
    machine: &mut Machine,
    entry: Value,
    operators: &[OperatorArgument],
) -> EvalResult<(Value, ClockedEntry)> {
    let (clock, own) = (operators[0].apply(machine, &[entry])?, operators[1].apply(machine, &[entry])?);
    let nodes = operators[2].apply(machine, &[clock])?;
    let mut others = machine.heap.elements(nodes)?.to_vec();
    others.retain(|&node| node != own);
    let mut count = |node| machine.apply(clock, node).and_then(|count| machine.heap.number(count));
    let causes = others.into_iter().map(|node| Ok((node, count(node)?))).collect::<EvalResult<_>>()?;
    Ok((own, ClockedEntry { entry, time: count(own)?, causes }))
}
