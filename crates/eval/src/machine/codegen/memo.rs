//! The code that looks up caches.

use std::rc::Rc;

use super::CodeGenerator;
use crate::Value;
use crate::ir::{Effect, InputPath, NodeId, Slot};
use crate::machine::Machine;
use crate::machine::cache::{Cache, LateCache};
use crate::machine::value_code::ValueCode;
use crate::plan::{ExpressionSignature, for_key_length, key_cost, node_key};
use crate::value::{Heap, KeySelector};

/// How the words of a key are found.
pub(super) struct KeyReader<const K: usize>([KeyWord; K]);

/// A slot, and the path into its value. Most paths have one step at most.
struct KeyWord {
    slot: Slot,
    first: Option<KeySelector>,
    rest: Box<[KeySelector]>,
}

impl<const K: usize> KeyReader<K> {
    /// Nothing if a path is missing from its value.
    #[inline(always)]
    pub(super) fn read(&self, machine: &Machine) -> Option<[Value; K]> {
        let mut key = [Value::UNSET; K];
        for (value, word) in key.iter_mut().zip(&self.0) {
            *value = machine.slot(word.slot);
            if let Some(first) = &word.first {
                *value = first.select(&machine.heap, *value)?;
                if !word.rest.is_empty() {
                    *value = select_all(&word.rest, &machine.heap, *value)?;
                }
            }
        }
        Some(key)
    }
}

#[inline(never)]
fn select_all(path: &[KeySelector], heap: &Heap, function: Value) -> Option<Value> {
    path.iter().try_fold(function, |value, selector| selector.select(heap, value))
}

impl CodeGenerator<'_> {
    /// The code of a node, behind a cache if it can have one that may pay.
    pub(in crate::machine) fn cached_code(&mut self, node: NodeId) -> ValueCode {
        self.code_within(node, None)
    }

    /// The code of an operand that is evaluated at most once for each evaluation of `parent`.
    pub(super) fn operand_code(&mut self, node: NodeId, parent: NodeId) -> ValueCode {
        self.code_within(node, Some(parent))
    }

    pub(super) fn code_within(&mut self, node: NodeId, parent: Option<NodeId>) -> ValueCode {
        match (self.remembered_code(node, parent), self.program.repeats.class(node)) {
            (ValueCode::Run(run), Some(class)) if self.program.ir.is_of_current_state(node) => {
                ValueCode::Once(Rc::clone(self.generated.kept.entry(class).or_default()), run)
            }
            (code, _) => code,
        }
    }

    fn remembered_code(&mut self, node: NodeId, parent: Option<NodeId>) -> ValueCode {
        if let Some(known) = self.generated.cached.get(&node) {
            return known.clone();
        }
        let plain = self.plain_code(node);
        let key = self.program.settings.caches.then(|| node_key(&self.program.ir, node, parent));
        let Some(key) = key.flatten() else { return plain };
        let code = for_key_length!(key.len(), self.remembering(node, key, plain));
        self.generated.cached.insert(node, code.clone());
        code
    }

    /// A short key is padded with a slot that never changes.
    pub(super) fn keyed_cache<const K: usize>(&self, inputs: &[InputPath]) -> (KeyReader<K>, Rc<Cache<K>>) {
        let padding = self.program.layout.effect(Effect::Output);
        let word = |index: usize| {
            let mut path =
                inputs.get(index).into_iter().flat_map(|input| &input.path).map(|&key| KeySelector::new(key));
            KeyWord {
                slot: inputs.get(index).map_or(padding, |input| input.slot),
                first: path.next(),
                rest: path.collect(),
            }
        };
        (KeyReader(std::array::from_fn(word)), Cache::new(&self.caches.budget, key_cost(inputs)))
    }

    fn shared_cache<const K: usize>(
        &mut self,
        inputs: &[InputPath],
        signature: Option<ExpressionSignature>,
    ) -> (KeyReader<K>, Rc<Cache<K>>) {
        let (key, own) = self.keyed_cache::<K>(inputs);
        let shared = signature
            .map(|signature| Rc::clone(self.generated.shared.entry(signature).or_insert(own.clone())));
        (key, shared.and_then(|shared| shared.downcast().ok()).unwrap_or(own))
    }

    fn remembering<const K: usize>(
        &mut self,
        node: NodeId,
        key: Vec<InputPath>,
        plain: ValueCode,
    ) -> ValueCode {
        let late = LateCache::new(&self.program.ir, node, key, |machine, key, signature| {
            machine.generator().shared_cache::<K>(key, signature)
        });
        ValueCode::new(move |machine| {
            let in_use = late.get(machine, || 1).filter(|(_, cache)| !cache.is_bypassed());
            match in_use.and_then(|(key, cache)| Some((key.read(machine)?, cache))) {
                Some((key, cache)) => {
                    cache.get(&key).map_or_else(|| cache.fill(key, || plain.run(machine)), Ok)
                }
                None => plain.run(machine),
            }
        })
    }
}
