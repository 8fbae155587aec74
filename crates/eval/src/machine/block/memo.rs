//! Looking up caches for a block.

use std::rc::Rc;

use super::BlockGenerator;
use super::code::{BlockTest, BlockValueCode};
use super::slot::InputColumn;
use crate::Value;
use crate::ir::{InputPath, Ir, NodeId};
use crate::machine::Machine;
use crate::machine::cache::{Cache, LateCache};
use crate::machine::lanes::{LaneColumn, Lanes};
use crate::plan::{ExpressionSignature, for_key_length, key_cost, node_key};
use crate::value::EvalResult;

pub(super) struct BlockCache<const K: usize> {
    key: [InputColumn; K],
    cache: Rc<Cache<K>>,
}

impl<const K: usize> BlockCache<K> {
    /// Writes the results for `lanes`, with `compute` for those that the cache lacks. Returns the lanes
    /// that got no result, because their keys are incomplete.
    #[inline(always)]
    pub(super) fn look_up(
        &self,
        machine: &mut Machine,
        lanes: Lanes,
        out: &LaneColumn,
        compute: impl FnOnce(&mut Machine, Lanes) -> EvalResult<()>,
    ) -> EvalResult<Lanes> {
        let mut keyed = lanes;
        let keys = self.key.each_ref().map(|source| {
            let (column, present) = source.read(&machine.heap, keyed);
            keyed = present;
            column
        });
        self.cache.look_up_all(keyed, keys, out, |lanes| compute(machine, lanes))?;
        Ok(lanes - keyed)
    }

    #[inline(always)]
    pub(super) fn is_bypassed(&self, lanes: Lanes) -> bool {
        self.cache.is_bypassed_for(lanes)
    }

    /// As [`BlockCache::look_up`], for a predicate.
    #[inline(always)]
    fn passing(
        &self,
        machine: &mut Machine,
        lanes: Lanes,
        decide: impl Fn(&mut Machine, Lanes) -> EvalResult<Lanes>,
    ) -> EvalResult<Lanes> {
        let truths = LaneColumn::default();
        let rest = self.look_up(machine, lanes, &truths, |machine, lanes| {
            decide(machine, lanes).map(|holding| truths.set_truths(lanes, holding))
        })?;
        Ok((lanes - rest) & truths.lanes_where(|truth| truth == Value::TRUE) | decide(machine, rest)?)
    }
}

impl<const K: usize> LateCache<BlockCache<K>> {
    fn for_blocks(ir: &Ir, node: NodeId, key: Vec<InputPath>) -> Self {
        LateCache::new(ir, node, key, |machine, key, signature| {
            machine.block_generator().memo(key, signature)
        })
    }

    #[inline(always)]
    fn unless_bypassed(&self, machine: &mut Machine, lanes: Lanes) -> Option<&BlockCache<K>> {
        self.get(machine, || lanes.len()).filter(|cache| !cache.is_bypassed(lanes))
    }
}

impl BlockGenerator<'_> {
    /// The code of a node behind a cache, if it can have one that may pay.
    pub(super) fn cached_values(&mut self, node: NodeId, parent: Option<NodeId>) -> Option<BlockValueCode> {
        if let Some(known) = self.blocks.cached.get(&node) {
            return Some(known.clone());
        }
        let key = node_key(&self.program.ir, node, parent)?;
        let values = for_key_length!(key.len(), self.memoized_values(node, key));
        self.blocks.cached.insert(node, values.clone());
        Some(values)
    }

    /// As [`Self::cached_values`], for a predicate.
    pub(super) fn cached_test(&mut self, node: NodeId, parent: Option<NodeId>) -> Option<BlockTest> {
        if !self.program.ir.is_boolean(node) {
            return Some(self.cached_values(node, parent)?.into_test(false));
        }
        if let Some(known) = self.blocks.cached_tests.get(&node) {
            return Some(known.clone());
        }
        let key = node_key(&self.program.ir, node, parent)?;
        let test = for_key_length!(key.len(), self.memoized_test(node, key));
        self.blocks.cached_tests.insert(node, test.clone());
        Some(test)
    }

    fn memoized_values<const K: usize>(&mut self, node: NodeId, key: Vec<InputPath>) -> BlockValueCode {
        let (memo, plain) =
            (LateCache::<BlockCache<K>>::for_blocks(&self.program.ir, node, key), self.plain_values(node));
        BlockValueCode::new(move |machine, lanes, out| {
            let Some(memo) = memo.unless_bypassed(machine, lanes) else {
                return plain.write(machine, lanes, out);
            };
            let rest =
                memo.look_up(machine, lanes, out, |machine, lanes| plain.write(machine, lanes, out))?;
            if rest.is_empty() { Ok(()) } else { plain.write(machine, rest, out) }
        })
    }

    fn memoized_test<const K: usize>(&mut self, node: NodeId, key: Vec<InputPath>) -> BlockTest {
        let (memo, plain) =
            (LateCache::<BlockCache<K>>::for_blocks(&self.program.ir, node, key), self.plain_test(node));
        BlockTest::new(move |machine, lanes| match memo.unless_bypassed(machine, lanes) {
            Some(memo) => memo.passing(machine, lanes, |machine, lanes| plain.passing(machine, lanes)),
            None => plain.passing(machine, lanes),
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
