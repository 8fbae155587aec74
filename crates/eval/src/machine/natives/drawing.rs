//! SVG and GraphViz.

use std::f64::consts::TAU;

use super::support::{field, record, unquoted};
use super::{Native, OperatorArgument};
use crate::Datum;
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, Value};

pub(super) const SVG: &[Native] = &[
    Native::new("SVGElemToString", markup),
    Native::new("NodeOfRingNetwork", |m, a, _| node_of_ring(&mut m.heap, a)),
    Native::new("NodesOfDirectedMultiGraph", layout),
    Native::new("PointOnLine", point_on_line),
];

pub(super) const GRAPHVIZ: &[Native] = &[Native::new("DotDiGraph", digraph)];

fn markup(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let mut text = String::new();
    write_element(machine, arguments[0], &mut text)?;
    Ok(machine.heap.string(&text))
}

fn write_element(machine: &mut Machine, element: Value, text: &mut String) -> EvalResult<()> {
    machine.spend_fuel(1)?;
    let mut part = |name| field(machine, element, name);
    let (name, attributes, children, content) =
        (part("name")?, part("attrs")?, part("children")?, part("innerText")?);
    let heap = &machine.heap;
    let name = markup_name(heap, name)?.to_owned();
    text.extend(["<", &name]);
    for (key, value) in heap.pairs(attributes)? {
        let (key, value) = (markup_name(heap, key)?.replace('_', "-"), escaped(heap, value));
        text.extend([" ", &key, "='", &value.replace('\'', "&apos;"), "'"]);
    }
    text.push('>');
    let children: Vec<Value> = heap.pairs(children)?.map(|pair| pair.1).collect();
    for child in children {
        write_element(machine, child, text)?;
    }
    text.extend([&escaped(&machine.heap, content), "</", &name, ">"]);
    Ok(())
}

fn markup_name(heap: &Heap, name: Value) -> EvalResult<&str> {
    let is_name =
        |text: &&str| !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-:.".contains(c));
    Some(heap.text(name)?)
        .filter(is_name)
        .ok_or_else(|| heap.expected("the name of an element or attribute", name))
}

fn escaped(heap: &Heap, value: Value) -> String {
    unquoted(heap, value).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The coordinates are rounded towards zero.
fn point(heap: &mut Heap, [x, y]: [f64; 2]) -> EvalResult {
    let fields = [("x", heap.integer(x as i64)?), ("y", heap.integer(y as i64)?)];
    record(heap, fields)
}

fn real_field(machine: &mut Machine, record: Value, name: &str) -> EvalResult<f64> {
    let value = field(machine, record, name)?;
    Ok(machine.heap.number(value)? as f64)
}

fn on_circle([x, y]: [f64; 2], radius: f64, number: f64, count: f64) -> [f64; 2] {
    let angle = TAU / count * number;
    [x + radius * angle.cos(), y + radius * angle.sin()]
}

fn node_of_ring(heap: &mut Heap, arguments: &[Value]) -> EvalResult {
    let real = |index: usize| heap.number(arguments[index]).map(|number| number as f64);
    let place = on_circle([real(0)?, real(1)?], real(2)?, real(3)?, real(4)?);
    point(heap, place)
}

fn layout(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let (nodes, options) = (machine.listed(arguments[0])?, arguments[2]);
    let center = [
        real_field(machine, options, "view_width")? / 2.0,
        real_field(machine, options, "view_height")? / 2.0,
    ];
    let heap = &mut machine.heap;
    let (base, count, radius) = (heap.stack.len(), heap.len(nodes), 0.8 * center[0].min(center[1]));
    for number in 0..count {
        let place = point(heap, on_circle(center, radius, number as f64, count as f64))?;
        heap.stack.push(place);
    }
    heap.pop_function(nodes, base)
}

fn point_on_line(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let parts = match machine.heap.number(arguments[2])? {
        0 => return Err(machine.heap.fail("A line cannot be divided into 0 parts.")),
        parts => parts as f64,
    };
    let mut coordinate = |axis| {
        let from = real_field(machine, arguments[0], axis)?;
        Ok(from + (real_field(machine, arguments[1], axis)? - from) / parts)
    };
    let place = [coordinate("x")?, coordinate("y")?];
    point(&mut machine.heap, place)
}

/// Nodes are named by their fingerprints.
fn digraph(machine: &mut Machine, arguments: &[Value], labels: &[OperatorArgument]) -> EvalResult {
    let mut text = "digraph MyGraph {".to_owned();
    for (name, label) in ["node", "edge"].into_iter().zip(labels) {
        let set = field(machine, arguments[0], name)?;
        let mut elements = machine.elements(set)?;
        while let Some(element) = elements.next(machine)? {
            let label = label.apply(machine, &[element])?;
            let heap = &mut machine.heap;
            let ends = if name == "node" { vec![element] } else { heap.sequence(element)?.to_vec() };
            let ends: Vec<String> =
                ends.into_iter().map(|node| (heap.fingerprint(node) as i64).to_string()).collect();
            text += &format!("{}[label={}];", ends.join("->"), Datum::String(unquoted(heap, label)));
        }
    }
    Ok(machine.heap.string(&(text + "}")))
}
