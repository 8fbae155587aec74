//! Where caches go, and the code that looks them up.

use std::cell::Cell;
use std::rc::Rc;

use itertools::Itertools;

use super::Code;
use super::signature::{Signature, signature};
use crate::Value;
use crate::ir::{Effect, Input, Inputs, Ir, NodeId, Op, Slot};
use crate::machine::Machine;
use crate::machine::cache::Cache;
use crate::value::{Heap, Tag};

/// An expression that reads more than this has no cache.
pub(super) const MAX_KEY: usize = 12;

/// A key holds the whole of a value rather than more than this many parts of it, or of all values.
const MAX_PARTS_OF_SLOT: usize = 2;
const MAX_PARTS: usize = 4;

/// A constant key to apply, with the domain in which it was last found and its position there.
pub(super) struct Selector {
    pub(super) key: Value,
    found: Cell<(Value, u32)>,
}

impl Selector {
    pub(super) fn new(key: Value) -> Selector {
        Selector { key, found: Cell::new((Value::UNSET, 0)) }
    }

    /// `function[key]`, if it is a listed function and that plainly exists.
    #[inline(always)]
    pub(super) fn select(&self, heap: &Heap, function: Value) -> Option<Value> {
        let (domain, position) = self.found.get();
        if function.is(Tag::Function) && heap.domain(function) == domain {
            return Some(heap.part(function, position as usize));
        }
        self.search(heap, function)
    }

    #[inline(never)]
    fn search(&self, heap: &Heap, function: Value) -> Option<Value> {
        let domain = function.is(Tag::Function).then(|| heap.domain(function))?;
        let position = heap.position_of_word(domain, self.key)?;
        self.found.set((domain, position as u32));
        Some(heap.part(function, position))
    }
}

/// How the words of a key are found.
pub(super) struct Key<const K: usize>([KeyWord; K]);

/// A slot, and the path into its value. Most paths have one step at most.
struct KeyWord {
    slot: Slot,
    first: Option<Selector>,
    rest: Box<[Selector]>,
}

impl<const K: usize> Key<K> {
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
fn select_all(path: &[Selector], heap: &Heap, function: Value) -> Option<Value> {
    path.iter().try_fold(function, |value, selector| selector.select(heap, value))
}

/// Calls `$build::<K>(...)` for the smallest supported `K` that is at least `$length`.
macro_rules! for_key_length {
    ($length:expr, $machine:ident . $build:ident ($($argument:expr),*)) => {
        match $length {
            0 | 1 => $machine.$build::<1>($($argument),*),
            2 => $machine.$build::<2>($($argument),*),
            3 => $machine.$build::<3>($($argument),*),
            4 => $machine.$build::<4>($($argument),*),
            5 => $machine.$build::<5>($($argument),*),
            6 | 7 => $machine.$build::<7>($($argument),*),
            _ => $machine.$build::<{ super::memo::MAX_KEY }>($($argument),*),
        }
    };
}
pub(super) use for_key_length;

/// The words that a cache of something with these inputs is keyed on, if it can have one.
pub(super) fn key_of(ir: &Ir, inputs: &Inputs) -> Option<Vec<Input>> {
    if !ir.is_pure(inputs) {
        return None;
    }
    let mut paths = ir.paths_read(inputs);
    paths.sort_by_key(|input| input.slot);
    let mut key = coarsened(&paths, MAX_PARTS_OF_SLOT);
    if key.iter().filter(|input| !input.path.is_empty()).count() > MAX_PARTS {
        key = coarsened(&paths, 1);
    }
    (key.len() <= MAX_KEY).then_some(key)
}

/// Falls back on shorter paths, and in the end on the whole value, until few are left of each.
fn coarsened(paths: &[Input], most: usize) -> Vec<Input> {
    let of_slot = |parts: &[Input]| {
        let mut parts = parts.to_vec();
        while parts.len() > most {
            let length = parts.iter().map(|part| part.path.len()).max().unwrap_or(1) - 1;
            parts.iter_mut().for_each(|part| part.path.truncate(length));
            parts = parts.into_iter().unique().collect();
        }
        parts
    };
    paths.chunk_by(|a, b| a.slot == b.slot).flat_map(of_slot).collect()
}

fn key_cost(key: &[Input]) -> u32 {
    key.iter().map(|input| 1 + 3 * input.path.len() as u32).sum()
}

/// Whether a lookup with this key may be cheaper than `cost`.
pub(super) fn pays(key: &[Input], cost: u32) -> bool {
    cost >= 10 + 2 * key_cost(key)
}

impl Machine {
    /// The code of a node, behind a cache if it can have one that may pay.
    pub(in crate::machine) fn cached_code(&mut self, node: NodeId) -> Code {
        self.code_within(node, None)
    }

    /// The code of an operand that is evaluated at most once for each evaluation of `parent`. A
    /// cache with the parent's key would miss whenever it is asked.
    pub(super) fn operand_code(&mut self, node: NodeId, parent: NodeId) -> Code {
        self.code_within(node, Some(parent))
    }

    fn code_within(&mut self, node: NodeId, parent: Option<NodeId>) -> Code {
        match (self.remembered_code(node, parent), self.program.repeats.get(&node)) {
            (Code::Run(run), Some(&class)) => {
                Code::Once(Rc::clone(self.generated.kept.entry(class).or_default()), run)
            }
            (code, _) => code,
        }
    }

    fn remembered_code(&mut self, node: NodeId, parent: Option<NodeId>) -> Code {
        let ir = &self.program.ir;
        let is_wrapper = matches!(ir[node].op, Op::Use(_) | Op::Force(_));
        if !self.program.settings.caches || is_wrapper || !pays(&[], ir[node].cost) {
            return self.plain_code(node);
        }
        if let Some(known) = self.generated.cached.get(&node) {
            return known.clone();
        }
        let outer = parent.and_then(|parent| key_of(ir, &ir[parent].inputs));
        let key = key_of(ir, &ir[node].inputs)
            .filter(|key| pays(key, ir[node].cost) && outer.as_ref() != Some(key));
        let plain = self.plain_code(node);
        let Some(key) = key else { return plain };
        let (signature, key) =
            signature(&self.program.ir, node, &key).map_or((None, key), |(found, key)| (Some(found), key));
        let code = for_key_length!(key.len(), self.remembering(&key, signature, plain));
        self.generated.cached.insert(node, code.clone());
        code
    }

    /// A short key is padded with a slot that never changes.
    pub(super) fn keyed_cache<const K: usize>(&self, inputs: &[Input]) -> (Key<K>, Cache<K>) {
        let padding = self.program.layout.effect(Effect::Output);
        let word = |index: usize| {
            let mut path =
                inputs.get(index).into_iter().flat_map(|input| &input.path).map(|&key| Selector::new(key));
            KeyWord {
                slot: inputs.get(index).map_or(padding, |input| input.slot),
                first: path.next(),
                rest: path.collect(),
            }
        };
        (Key(std::array::from_fn(word)), Cache::new(&self.generated.room, key_cost(inputs)))
    }

    fn remembering<const K: usize>(
        &mut self,
        inputs: &[Input],
        signature: Option<Signature>,
        plain: Code,
    ) -> Code {
        let (key, own) = self.keyed_cache::<K>(inputs);
        let own = Rc::new(own);
        let shared = signature
            .map(|signature| Rc::clone(self.generated.shared.entry(signature).or_insert(own.clone())));
        let cache = shared.and_then(|shared| shared.downcast::<Cache<K>>().ok()).unwrap_or(own);
        Code::new(move |machine| match if cache.is_asleep() { None } else { key.read(machine) } {
            Some(key) => cache.get(&key).map_or_else(|| cache.fill(key, || plain.run(machine)), Ok),
            None => plain.run(machine),
        })
    }
}
