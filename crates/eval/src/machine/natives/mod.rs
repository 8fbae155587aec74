//! The operators of bundled modules that are written in Rust.
//!
//! A definition of a bundled module that has an entry here is never evaluated from its text.
//!
//! A function here takes only the heap where that is enough. It takes the machine if it applies an
//! operator argument, goes through a symbolic set, spends fuel, or looks at the run.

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
mod projection;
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

pub(super) use self::json_reader::JsonReader;
use super::Machine;
use super::value_code::ValueCode;
use crate::ir::{Effect, NodeId, Slot};
use crate::value::{EvalResult, Value};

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
type NativeFn = fn(&mut Machine, &[Value], &[OperatorArgument]) -> EvalResult;

pub(crate) struct Native {
    name: &'static str,
    pub(crate) run: NativeFn,
    pub(crate) effect: Option<Effect>,
    /// It gets symbolic sets without listing them, since it does not need all the elements at once.
    pub(crate) takes_symbolic: bool,
    /// It is faster than a cache.
    pub(crate) is_cheap: bool,
    /// Of its only argument, if that is a listed function, it needs no more than the domain.
    pub(crate) reads_domain: bool,
}

impl Native {
    const fn new(name: &'static str, run: NativeFn) -> Native {
        Native { name, run, effect: None, takes_symbolic: false, is_cheap: false, reads_domain: false }
    }

    const fn with(self, effect: Effect) -> Native {
        Native { effect: Some(effect), ..self }
    }

    const fn cheap(self) -> Native {
        Native { is_cheap: true, ..self }
    }

    const fn of_domain(self) -> Native {
        Native { reads_domain: true, ..self }
    }

    const fn symbolic(self) -> Native {
        Native { takes_symbolic: true, ..self }
    }
}

/// An operator that was passed as an argument.
pub(crate) struct OperatorArgument {
    parameters: Vec<Slot>,
    body: ValueCode,
    node: NodeId,
}

impl OperatorArgument {
    pub(super) fn new(parameters: Vec<Slot>, body: ValueCode, node: NodeId) -> OperatorArgument {
        OperatorArgument { parameters, body, node }
    }

    fn bind(&self, machine: &mut Machine, arguments: &[Value]) -> EvalResult<()> {
        self.parameters.iter().zip(arguments).for_each(|(&slot, &value)| machine.set_slot(slot, value));
        machine.spend_fuel(1)
    }

    fn apply(&self, machine: &mut Machine, arguments: &[Value]) -> EvalResult {
        self.bind(machine, arguments)?;
        self.body.normal(machine)
    }

    fn test(&self, machine: &mut Machine, arguments: &[Value]) -> EvalResult<bool> {
        self.bind(machine, arguments)?;
        self.body.test(machine, self.node)
    }
}

/// The number of a native operator.
pub(crate) fn find(module: &str, name: &str) -> Option<usize> {
    let table = MODULES.iter().position(|entry| entry.0 == module)?;
    Some(table << 16 | MODULES[table].1.iter().position(|native| native.name == name)?)
}

/// The module and the name of a native operator.
pub(crate) fn name_of(number: usize) -> (&'static str, &'static str) {
    (MODULES[number >> 16].0, get(number).name)
}

pub(crate) fn get(number: usize) -> &'static Native {
    &MODULES[number >> 16].1[number & 0xffff]
}
