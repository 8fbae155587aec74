//! Finding the log of a trace specification, and the variable that says which entry is next.
//!
//! Such a spec reads its log from a JSON file into a constant sequence, and its actions look at
//! something like `TraceLog[l]`.

use indexmap::IndexMap;

use crate::ir::{Binary, NodeId, Op};
use crate::value::Tag;
use crate::{Program, Segment, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LogCursor {
    /// The index of the variable. Without one, the level counts the entries.
    variable: Option<usize>,
    /// What the spec adds to it.
    offset: i64,
    pub(crate) entries: Value,
    pub length: u64,
}

impl LogCursor {
    /// The number, from 1, of the entry that a state of a segment is to take next.
    pub fn next_entry(&self, segment: &Segment, state: usize, level: u64) -> Option<i64> {
        let counter =
            self.variable.map_or(Some(level as i64), |variable| segment.small_integer(state, variable));
        Some(counter? + self.offset)
    }
}

impl Program {
    /// The way into a log that the model uses most often, if it reads one.
    pub fn log_cursor(&self) -> Option<LogCursor> {
        let (ir, heap) = (&self.ir, self.constants.lock());
        if heap.json_files().is_empty() {
            return None;
        }
        let cursor = |node: NodeId| {
            let node = &ir[ir.unwrapped(node)];
            let (Op::Binary(Binary::Index), &[log, index]) = (&node.op, &node.operands[..]) else {
                return None;
            };
            let entries = ir.constant(ir.unwrapped(log)).filter(|&log| heap.is_sequence(log))?;
            let (variable, offset) = self.counter(index)?;
            let is_log = heap.parts(entries).first()?.is(Tag::Function);
            is_log.then(|| LogCursor { variable, offset, entries, length: heap.len(entries) as u64 })
        };
        let mut uses = IndexMap::<LogCursor, usize>::new();
        let readers = ir.node_ids().filter(|&node| ir.unwrapped(node) == node);
        for found in readers.flat_map(|node| &ir[node].operands).filter_map(|&operand| cursor(operand)) {
            *uses.entry(found).or_default() += 1;
        }
        uses.into_iter().max_by_key(|&(cursor, uses)| (uses, cursor.offset)).map(|(cursor, _)| cursor)
    }

    /// For `l`, `l'` or `l + 1`: the variable, or none for the level, and what is added to it.
    fn counter(&self, node: NodeId) -> Option<(Option<usize>, i64)> {
        let (ir, layout) = (&self.ir, self.layout);
        let node = &ir[ir.unwrapped(node)];
        match node.op {
            Op::Read(slot) | Op::Given(slot) if (slot.0 as usize) < 2 * layout.next() => {
                let (primes, index) = (slot.0 as usize / layout.next(), slot.0 as usize % layout.next());
                (index <= layout.level())
                    .then_some(((index < layout.level()).then_some(index), primes as i64))
            }
            Op::Binary(op @ (Binary::Add | Binary::Subtract)) => {
                let ((variable, offset), step) =
                    (self.counter(node.operands[0])?, ir.constant(node.operands[1])?.as_small()?);
                Some((variable, if op == Binary::Add { offset + step } else { offset - step }))
            }
            _ => None,
        }
    }
}
