//! The operators of bundled modules that are written in Rust.
//!
//! A definition of a bundled module that has an entry here is never evaluated from its text.

mod apalache;
mod arithmetic;
mod bags;
mod csv;
mod drawing;
mod files;
mod finite_sets;
mod finite_sets_ext;
mod functions;
mod graphs;
mod integers;
mod io_utils;
mod json;
mod json_reader;
mod language;
mod loaded_trace;
mod randomization;
mod sequences;
mod sequences_ext;
mod stored;
mod subsequences;
mod support;
mod template;
mod tlc;
mod tlc_ext;
mod tlc_get;
mod vector_clocks;

use super::Machine;
use super::codegen::Code;
use crate::ir::{Effect, NodeId, Slot};
use crate::value::{Outcome, Value};

/// The name under which the compiler finds its own primitives. No module can have it.
pub(crate) const LANGUAGE: &str = "the language";

const MODULES: &[(&str, &[Native])] = &[
    (LANGUAGE, language::NATIVES),
    ("Apalache", apalache::NATIVES),
    ("Bags", bags::NATIVES),
    ("BagsExt", bags::EXTENSIONS),
    ("Bitwise", arithmetic::BITWISE),
    ("CSV", csv::NATIVES),
    ("Combinatorics", arithmetic::COMBINATORICS),
    ("DyadicRationals", arithmetic::DYADIC_RATIONALS),
    ("FiniteSets", finite_sets::NATIVES),
    ("FiniteSetsExt", finite_sets_ext::NATIVES),
    ("Functions", functions::NATIVES),
    ("GraphViz", drawing::GRAPHVIZ),
    ("Graphs", graphs::DIRECTED),
    ("IOUtils", io_utils::NATIVES),
    ("Integers", integers::NATIVES),
    ("Json", json::NATIVES),
    ("Naturals", integers::NATIVES),
    ("Randomization", randomization::NATIVES),
    ("Reals", integers::NATIVES),
    ("Relation", graphs::RELATION),
    ("SVG", drawing::SVG),
    ("Sequences", sequences::NATIVES),
    ("SequencesExt", sequences_ext::NATIVES),
    ("TLC", tlc::NATIVES),
    ("TLCExt", tlc_ext::NATIVES),
    ("UndirectedGraphs", graphs::UNDIRECTED),
    ("VectorClocks", vector_clocks::NATIVES),
    ("_LoadedTrace", loaded_trace::NATIVES),
];

/// Gets the ordinary arguments and the operator arguments, each in their order.
type Run = fn(&mut Machine, &[Value], &[Operator]) -> Outcome;

pub(crate) struct Native {
    name: &'static str,
    pub(crate) run: Run,
    pub(crate) effect: Option<Effect>,
    /// It gets sets as they come instead of listed, since it can do without the elements.
    pub(crate) takes_symbolic: bool,
    /// It is faster than a cache.
    pub(crate) is_cheap: bool,
}

impl Native {
    const fn new(name: &'static str, run: Run) -> Native {
        Native { name, run, effect: None, takes_symbolic: false, is_cheap: false }
    }

    const fn with(self, effect: Effect) -> Native {
        Native { effect: Some(effect), ..self }
    }

    const fn cheap(self) -> Native {
        Native { is_cheap: true, ..self }
    }

    const fn symbolic(self) -> Native {
        Native { takes_symbolic: true, ..self }
    }
}

/// An operator that was passed as an argument.
pub(crate) struct Operator {
    parameters: Vec<Slot>,
    body: Code,
    node: NodeId,
}

impl Operator {
    pub(super) fn new(parameters: Vec<Slot>, body: Code, node: NodeId) -> Operator {
        Operator { parameters, body, node }
    }

    fn bind(&self, machine: &mut Machine, arguments: &[Value]) -> Outcome<()> {
        self.parameters.iter().zip(arguments).for_each(|(&slot, &value)| machine.set_slot(slot, value));
        machine.burn(1)
    }

    fn apply(&self, machine: &mut Machine, arguments: &[Value]) -> Outcome {
        self.bind(machine, arguments)?;
        self.body.normal(machine)
    }

    fn test(&self, machine: &mut Machine, arguments: &[Value]) -> Outcome<bool> {
        self.bind(machine, arguments)?;
        self.body.test(machine, self.node)
    }
}

/// The number of a native operator.
pub(crate) fn find(module: &str, name: &str) -> Option<usize> {
    let table = MODULES.iter().position(|entry| entry.0 == module)?;
    Some(table << 16 | MODULES[table].1.iter().position(|native| native.name == name)?)
}

pub(crate) fn get(number: usize) -> &'static Native {
    &MODULES[number >> 16].1[number & 0xffff]
}
