//! Looking up caches for a block.

use std::rc::Rc;

use super::code::Values;
use super::slot::Source;
use crate::Value;
use crate::ir::{Input, NodeId};
use crate::machine::Machine;
use crate::machine::cache::Cache;
use crate::machine::lanes::{Column, Lanes};
use crate::plan::{Signature, for_key_length, key_cost, node_key};
use crate::value::Outcome;

pub(super) struct Memo<const K: usize> {
    key: [Source; K],
    cache: Rc<Cache<K>>,
}

impl<const K: usize> Memo<K> {
    /// Writes the results for `lanes`, with `compute` for those that the cache lacks. Returns the
    /// lanes that have passed it by, since it is asleep or their keys are incomplete.
    #[inline(always)]
    pub(super) fn look_up(
        &self,
        machine: &mut Machine,
        lanes: Lanes,
        out: &Column,
        compute: impl FnOnce(&mut Machine, Lanes) -> Outcome<()>,
    ) -> Outcome<Lanes> {
        if self.cache.is_asleep_for(lanes) {
            return Ok(lanes);
        }
        let mut keyed = lanes;
        let keys = self.key.each_ref().map(|source| {
            let (column, present) = source.read(&machine.heap, keyed);
            keyed = present;
            column
        });
        self.cache.look_up_all(keyed, keys, out, |lanes| compute(machine, lanes))?;
        Ok(lanes - keyed)
    }
}

impl Machine {
    /// The code of a node behind a cache, if it can have one that may pay.
    pub(super) fn cached_values(&mut self, node: NodeId, parent: Option<NodeId>) -> Option<Values> {
        if let Some(known) = self.blocks.cached.get(&node) {
            return Some(known.clone());
        }
        let (key, signature) = node_key(&self.program.ir, node, parent)?;
        let plain = self.plain_values(node);
        let values = for_key_length!(key.len(), self.memoized(&key, signature, plain));
        self.blocks.cached.insert(node, values.clone());
        Some(values)
    }

    fn memoized<const K: usize>(
        &mut self,
        key: &[Input],
        signature: Option<Signature>,
        plain: Values,
    ) -> Values {
        let memo = self.memo::<K>(key, signature);
        Values::new(move |machine, lanes, out| {
            let rest =
                memo.look_up(machine, lanes, out, |machine, lanes| plain.write(machine, lanes, out))?;
            if rest.is_empty() { Ok(()) } else { plain.write(machine, rest, out) }
        })
    }

    /// A short key is padded with a constant.
    pub(super) fn memo<const K: usize>(&mut self, inputs: &[Input], signature: Option<Signature>) -> Memo<K> {
        let key = std::array::from_fn(|index| match inputs.get(index) {
            Some(input) => self.source_of(input),
            None => Source::Slot(self.constant_column(Value::UNSET)),
        });
        let own = Cache::new(&self.generated.room, key_cost(inputs));
        let shared =
            signature.map(|signature| Rc::clone(self.blocks.shared.entry(signature).or_insert(own.clone())));
        Memo { key, cache: shared.and_then(|shared| shared.downcast().ok()).unwrap_or(own) }
    }
}
