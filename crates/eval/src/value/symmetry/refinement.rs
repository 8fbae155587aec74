//! Finding the representative of an orbit without listing the group.
//!
//! The points are split into *cells*, and a point's color is the number of points in earlier cells.
//! Cells are split by the places where their points occur. Once the points of each cell can be exchanged
//! without changing the state, their order does not matter, and the colors give the representative.
//! Otherwise each point of a cell is tried as its first, as in McKay and Piperno's graph labeling.

use smallvec::SmallVec;

use super::coloring::{ColoredHasher, Coloring, Colors};
use super::images::{Images, Support};
use crate::value::{Heap, Value, fingerprint};

/// A variable whose value holds points.
#[derive(Clone, Copy)]
pub(super) struct MovingPart {
    pub(super) key: u64,
    pub(super) value: Value,
    pub(super) support: Support,
}

/// A candidate for the representative.
pub(super) struct Labeling {
    /// The sum of the terms of the moving parts.
    pub(super) sum: u64,
    /// The point that each point becomes.
    pub(super) colors: Colors,
    /// The points that were tried as the first of their cells.
    choices: Vec<usize>,
}

pub(super) struct Refinement<'a> {
    pub(super) heap: &'a mut Heap,
    pub(super) images: &'a mut Images,
    pub(super) hasher: &'a mut ColoredHasher,
    pub(super) identity: &'a Coloring,
    pub(super) parts: &'a [MovingPart],
}

/// Splits each cell by the signatures of its points.
#[inline]
pub(super) fn split(colors: &[u32], signatures: &[u64]) -> Colors {
    let points = || colors.iter().zip(signatures);
    let rank = |(&color, &signature): (&u32, &u64)| {
        color + points().map(|(&other, &its)| u32::from((other == color) & (its < signature))).sum::<u32>()
    };
    points().map(rank).collect()
}

impl Refinement<'_> {
    /// `colors` must not depend on which state of the orbit this is, but for the names of the points.
    #[inline]
    pub(super) fn representative(&mut self, mut colors: Colors) -> Labeling {
        if self.refine(&mut colors).is_none() {
            return self.labeling(&colors, Vec::new());
        }
        let mut found = Vec::new();
        self.search(colors, &mut Vec::new(), &mut found);
        found.into_iter().min_by_key(|labeling| labeling.sum).expect("the first descent finds a labeling")
    }

    /// Returns how many of `choices` are worth going on with.
    fn search(&mut self, mut colors: Colors, choices: &mut Vec<usize>, found: &mut Vec<Labeling>) -> usize {
        let Some(cell) = self.refine(&mut colors) else {
            let labeling = self.labeling(&colors, choices.clone());
            // The state maps the one descent to the other. From where they part, all is as it was there.
            if let Some(same) = found.iter().find(|earlier| earlier.sum == labeling.sum) {
                return same.choices.iter().zip(&*choices).take_while(|(a, b)| a == b).count();
            }
            found.push(labeling);
            return choices.len();
        };
        for &first in &cell {
            let mut chosen = colors.clone();
            cell.iter().filter(|&&other| other != first).for_each(|&other| chosen[other] += 1);
            choices.push(first);
            let kept = self.search(chosen, choices, found);
            choices.pop();
            if kept < choices.len() {
                return kept;
            }
        }
        choices.len()
    }

    /// Splits cells while that is needed and possible. Returns one whose order still matters, if any.
    #[inline]
    fn refine(&mut self, colors: &mut Colors) -> Option<Cell> {
        loop {
            let cell = self.unsettled_cell(colors)?;
            let finer = split(colors, &self.signatures(colors));
            if finer == *colors {
                return Some(cell);
            }
            *colors = finer;
        }
    }

    #[inline]
    fn unsettled_cell(&mut self, colors: &[u32]) -> Option<Cell> {
        let mut sizes: Colors = SmallVec::from_elem(0, colors.len());
        colors.iter().for_each(|&color| sizes[color as usize] += 1);
        let shared = (0..).zip(sizes).filter(|&(_, size)| size > 1);
        let mut cells =
            shared.map(|(color, _)| (0..colors.len()).filter(|&it| colors[it] == color).collect());
        // One swap and one rotation generate all permutations.
        cells.find(|cell: &Cell| !self.keeps_state(&cell[..2]) || (cell.len() > 2 && !self.keeps_state(cell)))
    }

    /// Whether the state stays the same when each of these points becomes the next.
    #[inline]
    fn keeps_state(&mut self, cycle: &[usize]) -> bool {
        let mut colors = Colors::from_slice(&self.identity.colors);
        for (&point, &next) in cycle.iter().zip(cycle[1..].iter().chain(&cycle[..1])) {
            colors[point] = next as u32;
        }
        let rotated = Coloring::new(colors);
        self.parts.iter().all(|part| {
            rotated.agrees_with(self.identity, part.support)
                || self.hash(part, &rotated) == self.heap.fingerprint(part.value)
        })
    }

    /// For each point that shares its cell, a hash of the colored state in which that point is marked.
    #[cold]
    fn signatures(&mut self, colors: &Colors) -> Vec<u64> {
        let signature = |point: usize| {
            if colors.iter().filter(|&&color| color == colors[point]).count() == 1 {
                return 0;
            }
            let mut marked = colors.clone();
            marked[point] = colors.len() as u32;
            self.sum(&Coloring::new(marked))
        };
        (0..colors.len()).map(signature).collect()
    }

    /// Takes the points of each cell in any order.
    #[inline]
    fn labeling(&mut self, cells: &[u32], choices: Vec<usize>) -> Labeling {
        let mut next = Colors::from_slice(&self.identity.colors);
        let take = |&color: &u32| {
            next[color as usize] += 1;
            next[color as usize] - 1
        };
        let coloring = Coloring::new(cells.iter().map(take).collect());
        Labeling { sum: self.sum(&coloring), colors: coloring.colors, choices }
    }

    #[inline]
    fn sum(&mut self, coloring: &Coloring) -> u64 {
        let terms = self.parts.iter().map(|part| fingerprint::pair(part.key, self.hash(part, coloring)));
        terms.fold(0, u64::wrapping_add)
    }

    #[inline(always)]
    fn hash(&mut self, part: &MovingPart, coloring: &Coloring) -> u64 {
        self.hasher.hash((self.heap, self.images), (part.value, part.support), coloring)
    }
}

/// The points that have one color.
type Cell = SmallVec<[usize; 8]>;
