//! A cache that is made once its expression has run often. Most expressions of a large model never do.

use std::cell::{Cell, OnceCell};

use crate::ir::{InputPath, Ir, NodeId};
use crate::machine::Machine;
use crate::plan::{ExpressionSignature, shared_key};

/// About the nanoseconds that it takes to make a cache and to fill it for the first time.
const PATIENCE: u32 = 10_000;

/// Makes a cache with this key, which is shared under the signature if there is one.
type MakeCache<C> = fn(&mut Machine, &[InputPath], Option<ExpressionSignature>) -> C;

pub(in crate::machine) struct LateCache<C> {
    cache: OnceCell<C>,
    /// What the runs without a cache may still cost.
    patience: Cell<u32>,
    node: NodeId,
    key: Vec<InputPath>,
    make: MakeCache<C>,
}

impl<C> LateCache<C> {
    pub(in crate::machine) fn new(
        ir: &Ir,
        node: NodeId,
        key: Vec<InputPath>,
        make: MakeCache<C>,
    ) -> LateCache<C> {
        // What reads nothing has not been folded, because it is slow.
        let patience = if key.is_empty() || ir[node].slow { 0 } else { PATIENCE };
        LateCache { cache: OnceCell::new(), patience: Cell::new(patience), node, key, make }
    }

    /// The cache, if it is due. The expression is about to run as many times as `runs` gives.
    #[inline(always)]
    pub(in crate::machine) fn get(&self, machine: &mut Machine, runs: impl FnOnce() -> usize) -> Option<&C> {
        self.cache.get().or_else(|| self.make_if_due(machine, runs()))
    }

    #[cold]
    fn make_if_due(&self, machine: &mut Machine, runs: usize) -> Option<&C> {
        let cost = machine.program.ir[self.node].cost.saturating_mul(runs as u32);
        self.patience.update(|patience| patience.saturating_sub(cost));
        let make = || {
            let (key, signature) = shared_key(&machine.program.ir, self.node, self.key.clone());
            (self.make)(machine, &key, signature)
        };
        (self.patience.get() == 0).then(|| self.cache.get_or_init(make))
    }
}
