//! The strongly connected components of a product in which a loop can satisfy the branch.
//!
//! A component that has the trigger of a Streett pair and not its response can only hold a loop
//! that avoids the trigger. It is searched again without those steps. Each round bans at least one
//! more trigger, so there are at most as many further rounds as pairs.

use std::ops::ControlFlow;

use bytemuck::{Pod, Zeroable};

use itertools::Either;

use super::bits;
use super::conditions::Guard;
use super::error::{Result, narrow};
use super::product::{Cursor, Node, Product, nodes_of_phase};
use super::stack::Stack;
use crate::store::Scratch;

// The marks of nodes.
const UNREACHED: u32 = 0;
/// Reachable, but no part of the present search.
const CLOSED: u32 = 1;
const UNVISITED: u32 = 2;
/// Plus the node's place on the stack of open nodes.
const OPEN: u32 = 3;

/// Nodes that reach each other, such that a loop over all their allowed edges satisfies the branch.
pub(super) struct Component<'a> {
    pub(super) members: &'a [Node],
    pub(super) allowed: &'a Guard,
    product: &'a Product<'a>,
    marks: &'a [u32],
    first_mark: u32,
}

impl Component<'_> {
    #[inline]
    pub(super) fn contains(&self, node: Node) -> bool {
        self.marks[self.product.index(node)] >= self.first_mark
    }
}

/// Shows each reachable accepting component to `visit` until it breaks, and says whether it did.
///
/// If there is a set of states `within`, loops through other states are ignored.
pub(super) fn visit_accepting(
    product: &Product,
    within: Option<&[u64]>,
    visit: &mut dyn FnMut(&Component) -> Result<ControlFlow<()>>,
) -> Result<bool> {
    let mut search = ComponentSearch::new(product, visit)?;
    search.reach(within)?;
    search.run()
}

/// Whether these states hold an accepting component, even one that cannot be reached.
pub(super) fn any_accepting(product: &Product, states: &[u64]) -> Result<bool> {
    let mut stop = |_: &Component| Ok(ControlFlow::Break(()));
    let mut search = ComponentSearch::new(product, &mut stop)?;
    for node in product.recurring_nodes().filter(|node| bits::contains(states, node.state as usize)) {
        search.marks[product.index(node)] = UNVISITED;
    }
    search.run()
}

/// A node on the path of the depth-first search.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Frame {
    node: Node,
    rest: Cursor,
    /// The lowest mark of an open node that this one is known to reach.
    lowest: u32,
}

/// The steps that a search may take: those of the branch, less those with a banned trigger.
struct Scope<'a> {
    allowed: Guard,
    banned: &'a [u64],
}

/// Components to be searched again.
struct Revisit {
    nodes: Stack<Node>,
    /// For each component, where it ends in `nodes`, and then its banned triggers.
    records: Stack<u64>,
}

impl Revisit {
    fn new(product: &Product) -> Result<Revisit> {
        Ok(Revisit { nodes: Stack::new(product.graph.storage)?, records: Stack::new(product.graph.storage)? })
    }
}

enum ComponentVerdict {
    Accepting,
    Rejected,
    /// Smaller loops may do, without the triggers in [`ComponentSearch::banned`].
    Refine,
}

/// Tarjan's algorithm, with explicit stacks.
struct ComponentSearch<'a> {
    product: &'a Product<'a>,
    visit: &'a mut dyn FnMut(&Component) -> Result<ControlFlow<()>>,
    stopped: bool,
    marks: Scratch<u32>,
    path: Stack<Frame>,
    open: Stack<Node>,
    next_round: Revisit,
    recurrent: Vec<u64>,
    /// The recurrent conditions and the responses: a component that has them all is accepting.
    sufficient: Vec<u64>,
    /// The conditions that hold somewhere in the component being classified.
    seen: Vec<u64>,
    banned: Vec<u64>,
}

impl<'a> ComponentSearch<'a> {
    fn new(
        product: &'a Product<'a>,
        visit: &'a mut dyn FnMut(&Component) -> Result<ControlFlow<()>>,
    ) -> Result<ComponentSearch<'a>> {
        let (storage, branch) = (product.graph.storage, product.branch);
        let words = product.graph.plan.conditions.words();
        let recurrent = branch.recurrent.iter().copied();
        Ok(ComponentSearch {
            product,
            visit,
            stopped: false,
            marks: Scratch::zeroed(storage, product.nodes())?,
            path: Stack::new(storage)?,
            open: Stack::new(storage)?,
            next_round: Revisit::new(product)?,
            recurrent: bits::set_of(words, recurrent.clone()),
            sufficient: bits::set_of(words, recurrent.chain(branch.pairs.iter().map(|pair| pair.response))),
            seen: vec![0; words],
            banned: vec![0; words],
        })
    }

    /// Marks the reachable nodes, as [`UNVISITED`] if a loop may pass through them.
    fn reach(&mut self, within: Option<&[u64]>) -> Result<()> {
        let (product, marks, any_step) = (self.product, &mut *self.marks, Guard::default());
        let mark_of = |node: Node| {
            let is_within = within.is_none_or(|states| bits::contains(states, node.state as usize));
            if is_within && product.phase(node).can_recur { UNVISITED } else { CLOSED }
        };
        // A run that can wait reaches every state in its first phase, so those edges need no search.
        let start = product.after_waiting();
        let sources = || match start {
            Some(_) => Either::Left(nodes_of_phase(0, product.graph.states())),
            None => Either::Right(product.initial_nodes()),
        };
        sources().for_each(|node| marks[product.index(node)] = mark_of(node));
        if product.branch.tableau.states.len() == 1 && start.is_some() {
            return Ok(());
        }
        for source in sources() {
            let mut next = Some((source, start.unwrap_or_default()));
            while let Some((node, from)) = next {
                product.each_edge(node, from, &any_step, |_, target| {
                    let mark = &mut marks[product.index(target)];
                    if *mark != UNREACHED {
                        return Ok(());
                    }
                    *mark = mark_of(target);
                    self.open.push(target)
                })?;
                next = self.open.pop().map(|node| (node, Cursor::default()));
            }
        }
        Ok(())
    }

    /// Searches the nodes marked [`UNVISITED`], and says whether the visitor stopped it.
    fn run(mut self) -> Result<bool> {
        let nothing_banned = vec![0; self.banned.len()];
        self.search_from(self.product.recurring_nodes(), &self.scope(&nothing_banned))?;
        while !self.stopped && !self.next_round.nodes.is_empty() {
            self.refine()?;
        }
        Ok(self.stopped)
    }

    fn refine(&mut self) -> Result<()> {
        let round = std::mem::replace(&mut self.next_round, Revisit::new(self.product)?);
        let mut start = 0;
        for record in round.records.chunks_exact(1 + self.banned.len()) {
            let end = record[0] as usize;
            let members = &round.nodes[start..end];
            members.iter().for_each(|&node| self.marks[self.product.index(node)] = UNVISITED);
            self.search_from(members.iter().copied(), &self.scope(&record[1..]))?;
            start = end;
        }
        Ok(())
    }

    fn scope<'b>(&self, banned: &'b [u64]) -> Scope<'b> {
        let mut allowed = self.product.branch.persistent.clone();
        for pair in self.product.branch.pairs.iter().filter(|pair| bits::contains(banned, pair.trigger)) {
            allowed.demand(pair.trigger, false);
        }
        Scope { allowed, banned }
    }

    fn search_from(&mut self, roots: impl Iterator<Item = Node>, scope: &Scope) -> Result<()> {
        for root in roots {
            if !self.stopped && self.marks[self.product.index(root)] == UNVISITED {
                self.depth_first(root, scope)?;
            }
        }
        Ok(())
    }

    fn depth_first(&mut self, root: Node, scope: &Scope) -> Result<()> {
        let product = self.product;
        let mut frame = self.enter(root)?;
        loop {
            let (marks, mut lowest) = (&*self.marks, frame.lowest);
            let unvisited = product.find_edge(frame.node, frame.rest, &scope.allowed, |_, target| {
                let mark = marks[product.index(target)];
                lowest = lowest.min(if mark >= OPEN { mark } else { u32::MAX });
                mark == UNVISITED
            });
            if let Some(edge) = unvisited {
                self.path.push(Frame { node: frame.node, rest: edge.rest, lowest })?;
                frame = self.enter(edge.target)?;
                continue;
            }
            if lowest == marks[product.index(frame.node)] {
                self.close(lowest, scope)?;
            }
            match self.path.pop() {
                Some(parent) if !self.stopped => {
                    frame = Frame { lowest: parent.lowest.min(lowest), ..parent }
                }
                _ => return Ok(()),
            }
        }
    }

    #[inline]
    fn enter(&mut self, node: Node) -> Result<Frame> {
        let mark = OPEN + narrow(self.open.len(), "states that reach each other")?;
        self.marks[self.product.index(node)] = mark;
        self.open.push(node)?;
        Ok(Frame { node, rest: Cursor::default(), lowest: mark })
    }

    /// Takes the component of the nodes marked `first_mark` and above off the stack.
    fn close(&mut self, first_mark: u32, scope: &Scope) -> Result<()> {
        let (product, start) = (self.product, (first_mark - OPEN) as usize);
        match self.classify(start, scope) {
            ComponentVerdict::Rejected => {}
            ComponentVerdict::Refine => self.postpone(start)?,
            ComponentVerdict::Accepting => {
                let (members, marks) = (&self.open[start..], &*self.marks);
                let component = Component { members, allowed: &scope.allowed, product, marks, first_mark };
                self.stopped = (self.visit)(&component)?.is_break();
            }
        }
        let marks = &mut *self.marks;
        self.open[start..].iter().for_each(|&node| marks[product.index(node)] = CLOSED);
        self.open.resize(start)
    }

    fn classify(&mut self, start: usize, scope: &Scope) -> ComponentVerdict {
        let (product, marks, members) = (self.product, &*self.marks, &self.open[start..]);
        if members.iter().fold(u64::MAX, |pending, &node| pending & product.phase(node).pending) != 0 {
            return ComponentVerdict::Rejected;
        }
        let (seen, mut has_loop) = (&mut self.seen[..], false);
        seen.fill(0);
        for &node in members {
            let mut stays = false;
            product.find_edge(node, Cursor::default(), &scope.allowed, |step, target| {
                // No edge leads to an open node of another component, or the two would be one.
                if marks[product.index(target)] >= OPEN {
                    bits::insert_all(seen, product.step_conditions(step));
                    stays = true;
                }
                false
            });
            if stays {
                bits::insert_all(seen, product.state_conditions(node));
                has_loop = true;
                if bits::is_subset(&self.sufficient, seen) {
                    return ComponentVerdict::Accepting;
                }
            }
        }
        if !has_loop || !bits::is_subset(&self.recurrent, seen) {
            return ComponentVerdict::Rejected;
        }
        self.banned.copy_from_slice(scope.banned);
        let mut verdict = ComponentVerdict::Accepting;
        for pair in &product.branch.pairs {
            if bits::contains(seen, pair.trigger) && !bits::contains(seen, pair.response) {
                bits::insert(&mut self.banned, pair.trigger);
                verdict = ComponentVerdict::Refine;
            }
        }
        verdict
    }

    /// Puts the component into the next round, less the nodes whose every step is banned.
    fn postpone(&mut self, start: usize) -> Result<()> {
        let Revisit { nodes, records } = &mut self.next_round;
        let before = nodes.len();
        for &node in &self.open[start..] {
            if !bits::intersects(self.product.state_conditions(node), &self.banned) {
                nodes.push(node)?;
            }
        }
        if nodes.len() > before {
            records.push(nodes.len() as u64)?;
            self.banned.iter().try_for_each(|&word| records.push(word))?;
        }
        Ok(())
    }
}
