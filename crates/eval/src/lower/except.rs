//! Lowering `EXCEPT`.

use tlacheck_semantic::{ExceptUpdate, ExprId};

use super::Compiler;
use super::site::Site;
use crate::ir::{Construction, NodeId, Op, SlotKind};

/// An update, with the keys of its path that are still to follow.
#[derive(Clone, Copy)]
struct Update<'a> {
    keys: &'a [NodeId],
    source: &'a ExceptUpdate,
}

impl Compiler<'_> {
    pub(super) fn except(&mut self, site: Site, base: ExprId, updates: &[ExceptUpdate]) -> NodeId {
        let base = self.value(site.at(base));
        let paths: Vec<Vec<NodeId>> = updates.iter().map(|update| self.values(site, &update.path)).collect();
        let updates: Vec<Update<'_>> =
            paths.iter().zip(updates).map(|(keys, source)| Update { keys, source }).collect();
        // A function that is yet to be built may be needed at one point only.
        if !self.rewrites() || self.ir().construction(base) != Construction::None {
            return updates.iter().fold(base, |base, &update| self.updated(site, base, update));
        }
        self.nested_updates(site, base, &updates)
    }

    /// Takes `![k].a = x, ![k].b = y` as `![k] = [@ EXCEPT !.a = x, !.b = y]`. That makes no value
    /// between the two updates, and the inner part can have a cache of its own.
    fn nested_updates(&mut self, site: Site, mut base: NodeId, updates: &[Update<'_>]) -> NodeId {
        let ir = self.ir();
        let go_together = |a: &Update<'_>, b: &Update<'_>| {
            let (first, second) = (&ir[a.keys[0]], &ir[b.keys[0]]);
            let is_same = match (&first.op, &second.op) {
                (Op::Constant(a), Op::Constant(b)) => a == b,
                _ => first.as_input.is_some() && first.as_input == second.as_input,
            };
            is_same && a.keys.len() > 1 && b.keys.len() > 1
        };
        for group in updates.chunk_by(go_together).collect::<Vec<_>>() {
            base = match group {
                &[only] if !(2..=MAX_NESTED_KEYS).contains(&only.keys.len()) => {
                    self.updated(site, base, only)
                }
                _ => {
                    let slot = self.ir_mut().add_slot(SlotKind::Bound);
                    let old = self.read(site, slot);
                    let inner: Vec<_> =
                        group.iter().map(|&it| Update { keys: &it.keys[1..], ..it }).collect();
                    let new = crate::machine::with_stack(|| self.nested_updates(site, old, &inner));
                    self.node(site, Op::Except(slot), &[base, group[0].keys[0], new])
                }
            };
        }
        base
    }

    fn updated(&mut self, site: Site, base: NodeId, Update { keys, source }: Update<'_>) -> NodeId {
        let slot = self.ir_mut().add_slot(SlotKind::Bound);
        let old = self.read(site, slot);
        let env = self.bind(site.env, source.old, old);
        let new = self.value(Site { expr: source.value, env });
        self.node(site, Op::Except(slot), &[&[base], keys, &[new]].concat())
    }
}

/// A longer path stays in one piece.
const MAX_NESTED_KEYS: usize = 8;
