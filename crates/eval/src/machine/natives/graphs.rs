//! Graphs, UndirectedGraphs and Relation: all that follows edges more than once.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::support::{field, reserve};
use super::{Native, OperatorArgument};
use crate::machine::Machine;
use crate::value::{EvalResult, Heap, Tag, Value};

pub(super) const DIRECTED: &[Native] = &[
    Native::new("SimplePath", |m, a, _| NumberedGraph::read(m, a[0], EdgeForm::Pairs)?.simple_paths(m)),
    Native::new("AreConnectedIn", |m, a, _| {
        Ok(NumberedGraph::read(m, a[2], EdgeForm::Pairs)?.connects(a[0], a[1]))
    }),
    Native::new("ConnectionsIn", |m, a, _| {
        NumberedGraph::read(m, a[0], EdgeForm::Pairs)?.closure(m, NumberedGraph::reachable)
    }),
    Native::new("IsStronglyConnected", is_strongly_connected),
    Native::new("Descendants", |m, a, _| {
        NumberedGraph::read(m, a[0], EdgeForm::Pairs)?.beyond(&mut m.heap, a[1])
    }),
    Native::new("Ancestors", |m, a, _| {
        NumberedGraph::read(m, a[0], EdgeForm::Reversed)?.beyond(&mut m.heap, a[1])
    }),
];

pub(super) const UNDIRECTED: &[Native] = &[
    Native::new("SimplePath", |m, a, _| NumberedGraph::read(m, a[0], EdgeForm::Sets)?.simple_paths(m)),
    Native::new("AreConnectedIn", |m, a, _| {
        Ok(NumberedGraph::read(m, a[2], EdgeForm::Sets)?.connects(a[0], a[1]))
    }),
    Native::new("ConnectedComponents", components),
];

pub(super) const RELATION: &[Native] = &[Native::new("TransitiveClosure", transitive_closure)];

/// How to read the edges of a graph. One of another form, or with an end that is no node, is ignored.
#[derive(Clone, Copy)]
enum EdgeForm {
    Pairs,
    Reversed,
    Sets,
}

/// Nodes are numbered in the order of values.
struct NumberedGraph {
    nodes: Vec<Value>,
    successors: Vec<Vec<usize>>,
}

impl NumberedGraph {
    fn read(machine: &mut Machine, record: Value, form: EdgeForm) -> EvalResult<NumberedGraph> {
        let mut set = |name| field(machine, record, name).and_then(|set| machine.listed(set));
        let (nodes, edges) = (set("node")?, set("edge")?);
        machine.spend_fuel((machine.heap.len(nodes) + machine.heap.len(edges)) as u64)?;
        let heap = &machine.heap;
        let numbers: FxHashMap<Value, usize> = heap.parts(nodes).iter().copied().zip(0..).collect();
        let mut successors = vec![Vec::new(); numbers.len()];
        for &edge in heap.parts(edges) {
            let fits =
                if matches!(form, EdgeForm::Sets) { edge.is(Tag::Set) } else { heap.is_sequence(edge) };
            if fits
                && let [from, to] = heap.parts(edge)
                && let (Some(&from), Some(&to)) = (numbers.get(from), numbers.get(to))
            {
                if !matches!(form, EdgeForm::Reversed) {
                    successors[from].push(to);
                }
                if !matches!(form, EdgeForm::Pairs) {
                    successors[to].push(from);
                }
            }
        }
        Ok(NumberedGraph { nodes: heap.parts(nodes).to_vec(), successors })
    }

    fn number(&self, node: Value) -> Option<usize> {
        self.nodes.iter().position(|&other| other == node)
    }

    /// For each node, whether one or more edges lead to it from `start`.
    fn descendants(&self, start: usize) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.nodes.len()], vec![start]);
        while let Some(node) = pending.pop() {
            let is_new = |next: &&usize| !std::mem::replace(&mut reached[**next], true);
            pending.extend(self.successors[node].iter().filter(is_new));
        }
        reached
    }

    /// The descendants, and `start` itself.
    fn reachable(&self, start: usize) -> Vec<bool> {
        let mut reached = self.descendants(start);
        reached[start] = true;
        reached
    }

    fn connects(&self, from: Value, to: Value) -> Value {
        Value::boolean(
            self.number(from).zip(self.number(to)).is_some_and(|(from, to)| self.reachable(from)[to]),
        )
    }

    fn set_of(&self, heap: &mut Heap, members: &[bool]) -> EvalResult {
        heap.set(self.nodes.iter().zip(members).filter(|entry| *entry.1).map(|entry| *entry.0))
    }

    fn beyond(&self, heap: &mut Heap, start: Value) -> EvalResult {
        self.set_of(heap, &self.number(start).map(|start| self.descendants(start)).unwrap_or_default())
    }

    /// The function from pairs of nodes to whether the `row` of the first has the second.
    fn closure(&self, machine: &mut Machine, row: fn(&NumberedGraph, usize) -> Vec<bool>) -> EvalResult {
        reserve(machine, self.nodes.len().checked_pow(2))?;
        let heap = &mut machine.heap;
        let pairs = self.nodes.iter().cartesian_product(&self.nodes);
        let pairs: Vec<Value> = pairs.map(|(&from, &to)| heap.tuple([from, to])).try_collect()?;
        let (domain, base) = (heap.set(pairs)?, heap.stack.len());
        heap.stack.extend((0..self.nodes.len()).flat_map(|from| row(self, from)).map(Value::boolean));
        heap.pop_function(domain, base)
    }

    fn simple_paths(&self, machine: &mut Machine) -> EvalResult {
        let base = machine.heap.stack.len();
        let mut path: Vec<usize> = Vec::new();
        // The nodes still to try, each with the length of the path that it extends.
        let mut pending: Vec<(usize, usize)> = (0..self.nodes.len()).map(|node| (node, 0)).collect();
        while let Some((node, length)) = pending.pop() {
            path.truncate(length);
            path.push(node);
            machine.spend_fuel(path.len() as u64)?;
            let tuple = machine.heap.tuple(path.iter().map(|&node| self.nodes[node]))?;
            machine.push_part(base, tuple)?;
            let unvisited = self.successors[node].iter().filter(|next| !path.contains(next));
            pending.extend(unvisited.map(|&next| (next, path.len())));
        }
        machine.heap.pop_set(base)
    }
}

/// It is, if one node reaches all and all reach it.
fn is_strongly_connected(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    for form in [EdgeForm::Pairs, EdgeForm::Reversed] {
        let graph = NumberedGraph::read(machine, arguments[0], form)?;
        if !graph.nodes.is_empty() && graph.reachable(0).contains(&false) {
            return Ok(Value::FALSE);
        }
    }
    Ok(Value::TRUE)
}

fn components(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let graph = NumberedGraph::read(machine, arguments[0], EdgeForm::Sets)?;
    let (mut placed, mut components) = (vec![false; graph.nodes.len()], Vec::new());
    while let Some(start) = placed.iter().position(|placed| !placed) {
        machine.spend_fuel(placed.len() as u64)?;
        let members = graph.reachable(start);
        placed.iter_mut().zip(&members).for_each(|(placed, member)| *placed |= member);
        components.push(graph.set_of(&mut machine.heap, &members)?);
    }
    machine.heap.set(components)
}

fn transitive_closure(machine: &mut Machine, arguments: &[Value], _: &[OperatorArgument]) -> EvalResult {
    let nodes = machine.heap.elements(arguments[1])?.to_vec();
    reserve(machine, nodes.len().checked_pow(2))?;
    let mut successors = vec![Vec::new(); nodes.len()];
    for (from, to) in (0..nodes.len()).cartesian_product(0..nodes.len()) {
        let pair = machine.heap.tuple([nodes[from], nodes[to]])?;
        let is_related = machine.apply(arguments[0], pair)?;
        successors[from].extend(machine.heap.truth(is_related)?.then_some(to));
    }
    NumberedGraph { nodes, successors }.closure(machine, NumberedGraph::descendants)
}
