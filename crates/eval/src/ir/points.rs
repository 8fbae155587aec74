//! Finding the expressions that build a function, of which one point may be enough.

use rustc_hash::FxHashSet;

use super::{Binary, Effect, Ir, Loop, NodeId, NodeOrAct, Op, SlotKind};
use crate::value::Tag;

/// How an expression gets the functions that its value is, or holds in records and tuples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Construction {
    /// They exist already, or must be built whole because that has an effect.
    None,
    /// From an argument, which may be delayed.
    Argument,
    /// It builds them.
    Small,
    /// It builds them by recursion, or on a domain that may be large.
    Large,
}

/// No more of an expression is searched, so that a long chain does not take quadratic time.
const MAX_VISITED: usize = 1000;

impl Ir {
    pub(crate) fn construction(&self, root: NodeId) -> Construction {
        let (mut pending, mut seen, mut found) = (vec![root], FxHashSet::default(), Construction::None);
        while let Some(id) = pending.pop().filter(|_| found < Construction::Large && seen.len() < MAX_VISITED)
        {
            let operands = &self[id].operands[..];
            match self[id].op {
                _ if !seen.insert(id) => {}
                Op::Use(_) | Op::Force(_) | Op::Let(_) | Op::Function(_) => pending.extend(operands),
                Op::If => pending.extend(&operands[1..]),
                Op::Binary(Binary::Index) => pending.push(operands[0]),
                Op::Apply(_) => pending.push(operands[2]),
                Op::Except(_) => pending.extend(operands.first().into_iter().chain(operands.last())),
                Op::Read(slot) if self[slot] == SlotKind::Parameter => {
                    found = found.max(Construction::Argument)
                }
                Op::Call(routine) => match self[routine].body {
                    Some(NodeOrAct::Value(body)) => pending.extend(operands.iter().chain([&body])),
                    _ => found = Construction::Large,
                },
                Op::Loop(Loop::Function, _) if self.may_be_large(operands[0], operands[1]) => {
                    found = Construction::Large;
                }
                Op::Loop(Loop::Function, _) => {
                    found = Construction::Small;
                    pending.push(operands[1]);
                }
                _ => {}
            }
        }
        // TLC has the effects of a small function once, and its random values stay as they are drawn.
        let kept: &[Effect] = if found == Construction::Large { &[Effect::Random] } else { &Effect::ORDERED };
        if self.has_effect(&self[root].inputs, kept) { Construction::None } else { found }
    }

    fn may_be_large(&self, domain: NodeId, body: NodeId) -> bool {
        let is_described = match self[self.unwrapped(domain)].op {
            Op::Constant(set) => set.is(Tag::Symbolic),
            Op::Binary(Binary::Functions) | Op::Product(_) | Op::Native(..) => true,
            _ => false,
        };
        is_described || self.has_operator(body.into(), |op| matches!(op, Op::Call(_)))
    }
}
