//! The components of a symmetric product in which a loop, gone round often enough, satisfies the branch.

use bytemuck::{Pod, Zeroable};

use super::product::{Allowed, SymmetricProduct};
use crate::liveness::bits;
use crate::liveness::error::{Result, narrow};
use crate::liveness::product::Cursor;
use crate::liveness::stack::Stack;
use crate::store::Scratch;

// The marks of nodes.
const UNREACHED: u32 = 0;
const CLOSED: u32 = 1;
const UNVISITED: u32 = 2;
/// Plus the node's place on the stack of open nodes.
const OPEN: u32 = 3;

const UNNAMED: u32 = u32::MAX;

pub(super) struct Accepting {
    /// For each node, the number of its accepting component, or 0.
    pub(super) components: Scratch<u32>,
    /// For each node, the triggers that a loop must avoid there, since it cannot have their responses.
    pub(super) banned: Scratch<u64>,
}

/// A node on the path of the depth-first search.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
struct PathEntry {
    node: usize,
    rest: Cursor,
    /// The lowest mark of an open node that this one is known to reach.
    lowest: u32,
}

/// Tarjan's algorithm, in rounds: each takes the components in which the last has banned more.
struct ComponentSearch<'a> {
    product: &'a SymmetricProduct<'a>,
    accepting: Accepting,
    found: u32,
    marks: Scratch<u32>,
    path: Stack<PathEntry>,
    open: Stack<usize>,
    next_round: Stack<usize>,
    /// For each member of a component and each condition, what that is called at the first member.
    names: Stack<u32>,
}

impl Accepting {
    /// Nothing if no accepting component can be reached.
    pub(super) fn find(product: &SymmetricProduct<'_>) -> Result<Option<Accepting>> {
        let (storage, nodes) = (product.graph.storage, product.nodes());
        let mut search = ComponentSearch {
            product,
            accepting: Accepting {
                components: Scratch::zeroed(storage, nodes)?,
                banned: Scratch::zeroed(storage, nodes * product.banned_words())?,
            },
            found: 0,
            marks: Scratch::zeroed(storage, nodes)?,
            path: Stack::new(storage)?,
            open: Stack::new(storage)?,
            next_round: Stack::new(storage)?,
            names: Stack::new(storage)?,
        };
        search.reach()?;
        while !search.next_round.is_empty() {
            let round = std::mem::replace(&mut search.next_round, Stack::new(storage)?);
            round.iter().for_each(|&node| search.marks[node] = UNVISITED);
            round.iter().try_for_each(|&root| search.search_from(root))?;
        }
        Ok((search.found > 0).then_some(search.accepting))
    }
}

impl ComponentSearch<'_> {
    /// Makes the first round of the reachable nodes that a loop may pass through.
    fn reach(&mut self) -> Result<()> {
        let product = self.product;
        product.initial_nodes().try_for_each(|node| self.discover(node))?;
        while let Some(node) = self.open.pop() {
            product.edges(node, Allowed::All).try_for_each(|edge| self.discover(edge.target))?;
        }
        Ok(())
    }

    fn discover(&mut self, node: usize) -> Result<()> {
        if std::mem::replace(&mut self.marks[node], CLOSED) != UNREACHED {
            return Ok(());
        }
        if self.product.phase(node).can_recur {
            self.next_round.push(node)?;
        }
        self.open.push(node)
    }

    fn search_from(&mut self, root: usize) -> Result<()> {
        if self.marks[root] != UNVISITED {
            return Ok(());
        }
        self.enter(root)?;
        while let Some(PathEntry { node, rest, lowest }) = self.path.pop() {
            let allowed = Allowed::OnLoop { banned: &self.accepting.banned };
            let Some(edge) = self.product.next_edge(node, rest, allowed) else {
                if let Some(parent) = self.path.last_mut() {
                    parent.lowest = lowest.min(parent.lowest);
                }
                if lowest == self.marks[node] {
                    self.close((lowest - OPEN) as usize)?;
                }
                continue;
            };
            let mark = self.marks[edge.target];
            let lowest = if mark >= OPEN { lowest.min(mark) } else { lowest };
            self.path.push(PathEntry { node, rest: edge.rest, lowest })?;
            if mark == UNVISITED {
                self.enter(edge.target)?;
            }
        }
        Ok(())
    }

    fn enter(&mut self, node: usize) -> Result<()> {
        self.marks[node] = OPEN + narrow(self.open.len(), "states that reach each other")?;
        self.open.push(node)?;
        self.path.push(PathEntry { node, rest: Cursor::default(), lowest: self.marks[node] })
    }

    /// Takes the component that starts at this place off the stack.
    fn close(&mut self, start: usize) -> Result<()> {
        let product = self.product;
        let pending =
            self.open[start..].iter().fold(u64::MAX, |all, &node| all & product.phase(node).pending);
        let seen = if pending == 0 { self.seen_conditions(start)? } else { None };
        let branch = product.branch(self.open[start]);
        if let Some(seen) = seen.filter(|seen| branch.recurrent.iter().all(|&condition| seen[condition])) {
            let unmet = branch.pairs.iter().filter(|pair| seen[pair.trigger] && !seen[pair.response]);
            match unmet.map(|pair| pair.trigger as u32).collect::<Vec<_>>() {
                triggers if triggers.is_empty() => {
                    self.found += 1;
                    self.open[start..].iter().for_each(|&node| self.accepting.components[node] = self.found);
                }
                triggers => self.ban(start, &triggers)?,
            }
        }
        self.open[start..].iter().for_each(|&node| self.marks[node] = CLOSED);
        self.open.resize(start)
    }

    /// Which conditions of the first member a loop through the component can have, if it has a loop.
    ///
    /// Each member is entered from an earlier one, which gives names to its conditions. Any other edge may
    /// give one of them another name. A loop can then turn the two into each other.
    fn seen_conditions(&mut self, start: usize) -> Result<Option<Vec<bool>>> {
        let (product, members, count) = (self.product, &self.open[start..], self.product.orbits.conditions);
        self.names.resize(members.len() * count)?;
        let names = &mut *self.names;
        names
            .iter_mut()
            .enumerate()
            .for_each(|(at, name)| *name = if at < count { at as u32 } else { UNNAMED });
        let (mut classes, mut seen, mut has_loop) = (Classes::new(count), vec![false; count], false);
        for (place, &node) in members.iter().enumerate() {
            for edge in product.edges(node, Allowed::OnLoop { banned: &self.accepting.banned }) {
                let Some(target) = self.marks[edge.target].checked_sub(OPEN + start as u32) else { continue };
                has_loop = true;
                let of_state = product.graph.state_labels.conditions(edge.step.state);
                let of_step = product.graph.step_labels.conditions(edge.step.number);
                for (condition, &image) in edge.map.iter().enumerate() {
                    let name = names[place * count + condition];
                    seen[name as usize] |=
                        bits::contains(of_state, condition) | bits::contains(of_step, condition);
                    match &mut names[target as usize * count + image as usize] {
                        other @ &mut UNNAMED => *other = name,
                        other => classes.merge(name, *other),
                    }
                }
            }
        }
        for condition in 0..count {
            seen[classes.find(condition as u32) as usize] |= seen[condition];
        }
        Ok(has_loop
            .then(|| (0..count as u32).map(|condition| seen[classes.find(condition) as usize]).collect()))
    }

    /// Puts the component into the next round. The triggers have the names of its first member.
    fn ban(&mut self, start: usize, triggers: &[u32]) -> Result<()> {
        let (count, words) = (self.product.orbits.conditions, self.product.banned_words());
        for (&node, names) in self.open[start..].iter().zip(self.names.chunks_exact(count)) {
            let banned = &mut self.accepting.banned[node * words..][..words];
            (0..count).filter(|&it| triggers.contains(&names[it])).for_each(|it| bits::insert(banned, it));
            self.next_round.push(node)?;
        }
        Ok(())
    }
}

/// A partition of the conditions, as a parent for each.
struct Classes(Vec<u32>);

impl Classes {
    fn new(count: usize) -> Classes {
        Classes((0..count as u32).collect())
    }

    fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            self.0[member as usize] = self.0[self.0[member as usize] as usize];
            member = self.0[member as usize];
        }
        member
    }

    fn merge(&mut self, a: u32, b: u32) {
        if a != b {
            let (a, b) = (self.find(a), self.find(b));
            self.0[a as usize] = b;
        }
    }
}
