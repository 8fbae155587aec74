//! Looking up caches for a block.

use std::rc::Rc;

use super::BlockGenerator;
use super::code::BlockValueCode;
use super::slot::InputColumn;
use crate::Value;
use crate::ir::{InputPath, NodeId};
use crate::machine::Machine;
use crate::machine::cache::Cache;
use crate::machine::lanes::{LaneColumn, Lanes};
use crate::plan::{ExpressionSignature, for_key_length, key_cost, node_key};
use crate::value::EvalResult;

pub(super) struct BlockCache<const K: usize> {
    key: [InputColumn; K],
    cache: Rc<Cache<K>>,
}

impl<const K: usize> BlockCache<K> {
    /// Writes the results for `lanes`, with `compute` for those that the cache lacks. Returns the lanes
    /// that got no result, because the cache is bypassed or their keys are incomplete.
    #[inline(always)]
    pub(super) fn look_up(
        &self,
        machine: &mut Machine,
        lanes: Lanes,
        out: &LaneColumn,
        compute: impl FnOnce(&mut Machine, Lanes) -> EvalResult<()>,
    ) -> EvalResult<Lanes> {
        if self.cache.is_bypassed_for(lanes) {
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

impl BlockGenerator<'_> {
    /// The code of a node behind a cache, if it can have one that may pay.
    pub(super) fn cached_values(&mut self, node: NodeId, parent: Option<NodeId>) -> Option<BlockValueCode> {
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
        key: &[InputPath],
        signature: Option<ExpressionSignature>,
        plain: BlockValueCode,
    ) -> BlockValueCode {
        let memo = self.memo::<K>(key, signature);
        BlockValueCode::new(move |machine, lanes, out| {
            let rest =
                memo.look_up(machine, lanes, out, |machine, lanes| plain.write(machine, lanes, out))?;
            if rest.is_empty() { Ok(()) } else { plain.write(machine, rest, out) }
        })
    }

    /// A short key is padded with a constant.
    pub(super) fn memo<const K: usize>(
        &mut self,
        inputs: &[InputPath],
        signature: Option<ExpressionSignature>,
    ) -> BlockCache<K> {
        let key = std::array::from_fn(|index| match inputs.get(index) {
            Some(input) => self.source_of(input),
            None => InputColumn::Slot(self.constant_column(Value::UNSET)),
        });
        let own = Cache::new(&self.caches.budget, key_cost(inputs));
        let shared =
            signature.map(|signature| Rc::clone(self.blocks.shared.entry(signature).or_insert(own.clone())));
        BlockCache { key, cache: shared.and_then(|shared| shared.downcast().ok()).unwrap_or(own) }
    }
}
