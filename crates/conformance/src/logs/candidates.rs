//! The states that agree with a log up to some entry.

use std::ops::Range;
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};
use tlacheck_eval::{BehaviorPoint, EvalError, Machine, Program, Segment, Value};

use super::report::Violation;

/// Some of the named actions.
#[derive(Clone, Debug)]
pub(super) struct ActionSet(SmallVec<[u32; 4]>);

impl ActionSet {
    pub(super) fn empty(program: &Program) -> ActionSet {
        ActionSet(smallvec![0; program.named_actions.len().div_ceil(32)])
    }

    #[inline]
    pub(super) fn with(&self, action: usize) -> ActionSet {
        let mut words = SmallVec::from_slice(&self.0);
        words[action / 32] |= 1 << (action % 32);
        ActionSet(words)
    }

    pub(super) fn contains(&self, action: usize) -> bool {
        self.0[action / 32] >> (action % 32) & 1 == 1
    }

    pub(super) fn add_all(&mut self, other: &ActionSet) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }
}

/// What is known of a state, and of the behavior that first led to it.
#[derive(Clone)]
pub(super) struct Past {
    pub(super) fingerprint: u64,
    pub(super) level: u64,
    /// Since the last entry.
    pub(super) silent_steps: u32,
    pub(super) taken: ActionSet,
    /// The first one of the behavior.
    pub(super) violation: Option<Rc<Violation>>,
}

impl Past {
    /// In a segment, besides the actions.
    const WORDS: usize = 5;

    fn write(&self, words: &mut Vec<u32>) {
        let halves = |number: u64| [number as u32, (number >> 32) as u32];
        words.extend([self.fingerprint, self.level].into_iter().flat_map(halves));
        words.push(self.silent_steps);
        words.extend_from_slice(&self.taken.0);
    }

    fn read(words: &[u32]) -> Past {
        let number = |at: usize| u64::from(words[at]) | u64::from(words[at + 1]) << 32;
        let taken = ActionSet(SmallVec::from_slice(&words[Past::WORDS..]));
        Past { fingerprint: number(0), level: number(2), silent_steps: words[4], taken, violation: None }
    }
}

pub(super) struct Candidates {
    width: usize,
    /// The variables of one state after another.
    pub(super) cells: Vec<Value>,
    pub(super) pasts: Vec<Past>,
}

impl Candidates {
    pub(super) fn new(program: &Program) -> Candidates {
        Candidates { width: program.variables.len(), cells: Vec::new(), pasts: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.pasts.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pasts.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.cells.clear();
        self.pasts.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, state: &[Value], past: Past) {
        self.cells.extend_from_slice(state);
        self.pasts.push(past);
    }

    #[inline]
    pub(super) fn point(&self, index: usize) -> BehaviorPoint<'_> {
        let state = &self.cells[index * self.width..][..self.width];
        BehaviorPoint { state, level: self.pasts[index].level, action: None }
    }

    /// Those of some candidates that violate nothing, with their pasts behind the segment's own words.
    pub(super) fn encode(&self, machine: &mut Machine, indexes: Range<usize>) -> Segment {
        let indexes = || indexes.clone().filter(|&index| self.pasts[index].violation.is_none());
        let cells = Vec::from_iter(indexes().flat_map(|index| self.point(index).state).copied());
        let mut segment = machine.encode(indexes().count(), &cells);
        indexes().for_each(|index| self.pasts[index].write(&mut segment.words));
        segment
    }

    /// Adds what [`Candidates::encode`] has written.
    pub(super) fn decode(&mut self, machine: &mut Machine, mut segment: Segment) -> Result<(), EvalError> {
        let length = Past::WORDS + ActionSet::empty(machine.program()).0.len();
        let pasts = segment.words.split_off(segment.words.len() - segment.states as usize * length);
        self.pasts.extend(pasts.chunks(length).map(Past::read));
        machine.decode(&segment, &mut self.cells)
    }
}
