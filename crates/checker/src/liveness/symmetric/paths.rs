//! Drawing a lasso through an accepting component of a symmetric product.

use bytemuck::{Pod, Zeroable};

use super::components::Accepting;
use super::product::{Allowed, Edge, SymmetricProduct};
use crate::liveness::bits;
use crate::liveness::error::{GraphError, Result};
use crate::liveness::lasso::Lasso;
use crate::liveness::product::Cursor;
use crate::liveness::stack::Stack;
use crate::store::Scratch;

const NO_PARENT: usize = usize::MAX;

/// A node that a breadth-first search has got to, with what one condition is called there.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Visit {
    node: usize,
    condition: usize,
    parent: usize,
    /// Where the edge that led here starts among those of the parent.
    cursor: Cursor,
}

/// What a loop still needs.
#[derive(Clone, Copy)]
enum Goal {
    /// By its name at the start of the path.
    Condition(usize),
    /// A node at which this eventuality of the tableau is not pending.
    Fulfilment(u64),
    Node(usize),
    Accepting,
}

struct PathFinder<'a> {
    product: &'a SymmetricProduct<'a>,
    accepting: &'a Accepting,
    /// A bit for each node and condition.
    visited: Scratch<u64>,
    visits: Stack<Visit>,
}

pub(super) fn lasso(product: &SymmetricProduct<'_>, accepting: &Accepting) -> Result<Lasso> {
    let storage = product.graph.storage;
    let visited =
        Scratch::zeroed(storage, bits::words_for(product.nodes() * product.orbits.conditions.max(1)))?;
    let mut finder = PathFinder { product, accepting, visited, visits: Stack::new(storage)? };
    let (mut edges, entry) = match product.initial_nodes().find(|&node| accepting.components[node] != 0) {
        Some(entry) => (Vec::new(), entry),
        None => finder.shortest(product.initial_nodes(), Goal::Accepting)?,
    };
    let loop_start = edges.len();
    edges.extend(finder.accepting_loop(entry)?);
    Ok(Lasso { positions: edges.iter().map(|edge| product.graph.position(edge.step)).collect(), loop_start })
}

impl PathFinder<'_> {
    /// One round has all that the branch demands. Later rounds are its images, and so have that too.
    fn accepting_loop(&mut self, entry: usize) -> Result<Vec<Edge>> {
        let (product, branch) = (self.product, self.product.branch(entry));
        // What each condition of the entry is called at the end of the path.
        let mut names: Vec<usize> = (0..product.orbits.conditions).collect();
        let (mut seen, mut pending) = (vec![false; names.len()], product.phase(entry).pending);
        let (mut edges, mut end) = (Vec::new(), entry);
        loop {
            let responses = branch.pairs.iter().filter(|pair| seen[pair.trigger]).map(|pair| pair.response);
            let goal = match branch.recurrent.iter().copied().chain(responses).find(|&it| !seen[it]) {
                Some(condition) => Goal::Condition(names[condition]),
                None if pending != 0 => Goal::Fulfilment(1 << pending.trailing_zeros()),
                None if end != entry || edges.is_empty() => Goal::Node(entry),
                None => return Ok(edges),
            };
            for edge in self.shortest([end].into_iter(), goal)?.0 {
                for (name, seen) in names.iter_mut().zip(&mut seen) {
                    *seen |= product.holds(*name, edge.step);
                    *name = edge.map[*name] as usize;
                }
                (pending, end) = (pending & product.phase(edge.target).pending, edge.target);
                edges.push(edge);
            }
        }
    }

    /// A path of at least one edge, and its end. It stays in a component, unless it looks for one.
    fn shortest(&mut self, sources: impl Iterator<Item = usize>, goal: Goal) -> Result<(Vec<Edge>, usize)> {
        let (product, components) = (self.product, &self.accepting.components);
        let is_prefix = matches!(goal, Goal::Accepting);
        let allowed =
            if is_prefix { Allowed::All } else { Allowed::OnLoop { banned: &self.accepting.banned } };
        self.forget_visits();
        let followed = if let Goal::Condition(condition) = goal { Some(condition) } else { None };
        for node in sources {
            let condition = followed.unwrap_or(0);
            self.visit(Visit { node, condition, parent: NO_PARENT, cursor: Cursor::default() })?;
        }
        let mut parent = 0;
        while let Some(&Visit { node, condition, .. }) = self.visits.get(parent) {
            let mut cursor = Cursor::default();
            for edge in product.edges(node, allowed) {
                let is_goal = match goal {
                    Goal::Condition(_) => product.holds(condition, edge.step),
                    Goal::Fulfilment(eventuality) => product.phase(edge.target).pending & eventuality == 0,
                    Goal::Node(wanted) => edge.target == wanted,
                    Goal::Accepting => components[edge.target] != 0,
                };
                let condition = followed.map_or(0, |_| edge.map[condition] as usize);
                let visit = Visit { node: edge.target, condition, parent, cursor };
                cursor = edge.rest;
                match is_prefix || components[edge.target] == components[node] {
                    true if is_goal => return Ok((self.path_to(visit, allowed), edge.target)),
                    true => self.visit(visit)?,
                    false => {}
                }
            }
            parent += 1;
        }
        Err(GraphError::Internal("the loop of a counterexample was lost"))
    }

    fn bit_of(&self, visit: Visit) -> usize {
        visit.node * self.product.orbits.conditions.max(1) + visit.condition
    }

    fn visit(&mut self, visit: Visit) -> Result<()> {
        let bit = self.bit_of(visit);
        if bits::contains(&self.visited, bit) {
            return Ok(());
        }
        bits::insert(&mut self.visited, bit);
        self.visits.push(visit)
    }

    fn forget_visits(&mut self) {
        while let Some(visit) = self.visits.pop() {
            let word = self.bit_of(visit) / 64;
            self.visited[word] = 0;
        }
    }

    fn path_to(&self, last: Visit, allowed: Allowed<'_>) -> Vec<Edge> {
        let visits = std::iter::successors(Some(last), |visit| self.visits.get(visit.parent).copied());
        let edge = |it: Visit| self.product.next_edge(self.visits.get(it.parent)?.node, it.cursor, allowed);
        let mut edges: Vec<Edge> = visits.filter_map(edge).collect();
        edges.reverse();
        edges
    }
}
