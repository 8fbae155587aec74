//! Where caches go, and the code that looks them up.

use std::cell::Cell;

use itertools::Itertools;

use super::Code;
use crate::Value;
use crate::ir::{Input, Inputs, Ir, NodeId, Op, Slot};
use crate::machine::Machine;
use crate::value::Tag;

/// An expression that reads more than this has no cache.
pub(super) const MAX_KEY: usize = 16;

/// A key holds the whole of a value rather than more than this many parts of it.
const MAX_PARTS_OF_SLOT: usize = 3;

/// How one word of a key is found.
pub(super) struct KeyPart {
    slot: Slot,
    /// Keys to apply, each with the position at which it was last found.
    path: Box<[(Value, Cell<usize>)]>,
}

impl KeyPart {
    #[inline(always)]
    fn read(&self, machine: &Machine) -> Option<Value> {
        let mut value = machine.slot(self.slot);
        for (key, guess) in &self.path {
            value = machine
                .heap
                .value_at_guess(value, *key, guess.get())
                .or_else(|| find(machine, value, *key, guess))?;
        }
        Some(value)
    }
}

/// `function[key]` if that plainly exists. It updates the guess.
pub(super) fn find(machine: &Machine, function: Value, key: Value, guess: &Cell<usize>) -> Option<Value> {
    let heap = &machine.heap;
    let keys = function.is(Tag::Function).then(|| heap.parts(heap.domain(function)))?;
    guess.set(keys.iter().take(64).position(|&other| other == key)?);
    Some(heap.part(function, guess.get()))
}

pub(super) struct Key<const K: usize>([KeyPart; K]);

impl<const K: usize> Key<K> {
    /// Short keys are padded with a slot that never changes.
    pub(super) fn new(inputs: &[Input], padding: Slot) -> Key<K> {
        Key(std::array::from_fn(|index| match inputs.get(index) {
            Some(input) => KeyPart {
                slot: input.slot,
                path: input.path.iter().map(|&key| (key, Cell::new(0))).collect(),
            },
            None => KeyPart { slot: padding, path: Box::default() },
        }))
    }

    /// Nothing if a path is missing from its value.
    #[inline(always)]
    pub(super) fn read(&self, machine: &Machine) -> Option<[Value; K]> {
        let mut key = [Value::UNSET; K];
        for (word, part) in key.iter_mut().zip(&self.0) {
            *word = part.read(machine)?;
        }
        Some(key)
    }
}

/// Calls `$build::<K>(...)` for the smallest supported `K` that is at least `$length`.
macro_rules! for_key_length {
    ($length:expr, $machine:ident . $build:ident ($($argument:expr),*)) => {
        match $length {
            0 | 1 => $machine.$build::<1>($($argument),*),
            2 => $machine.$build::<2>($($argument),*),
            3 => $machine.$build::<3>($($argument),*),
            4 => $machine.$build::<4>($($argument),*),
            5 | 6 => $machine.$build::<6>($($argument),*),
            7..=9 => $machine.$build::<9>($($argument),*),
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
    let mut key = Vec::new();
    for (slot, parts) in &paths.into_iter().chunk_by(|input| input.slot) {
        let mut parts: Vec<Input> = parts.collect();
        // Fall back on shorter paths, and in the end on the whole value.
        while parts.len() > MAX_PARTS_OF_SLOT {
            let length = parts.iter().map(|part| part.path.len()).max().unwrap_or(1) - 1;
            let shorten = |part: Input| Input { slot, path: part.path.into_iter().take(length).collect() };
            parts = parts.into_iter().map(shorten).unique().collect();
        }
        key.extend(parts);
    }
    (key.len() <= MAX_KEY).then_some(key)
}

/// Whether a lookup with this key is clearly cheaper than `cost`.
pub(super) fn pays(key: &[Input], cost: u32) -> bool {
    cost as usize >= 10 + key.iter().map(|input| 2 + 4 * input.path.len()).sum::<usize>()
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
        let (Some(key), cost) = (key, ir[node].cost) else { return self.plain_code(node) };
        let plain = self.plain_code(node);
        let code = for_key_length!(key.len(), self.remembering(&key, cost, plain));
        self.generated.cached.insert(node, code.clone());
        code
    }

    pub(super) fn key<const K: usize>(&self, inputs: &[Input]) -> Key<K> {
        Key::new(inputs, self.program.layout.effect(crate::ir::Effect::Output))
    }

    fn remembering<const K: usize>(&mut self, inputs: &[Input], cost: u32, plain: Code) -> Code {
        let (key, cache) = (self.key::<K>(inputs), self.caches.add::<K>(cost));
        Code::new(move |machine| {
            if machine.caches.is_asleep(cache) {
                return plain.run(machine);
            }
            let Some(key) = key.read(machine) else { return plain.run(machine) };
            if let Some(known) = machine.caches.get(cache, &key) {
                return Ok(known);
            }
            let value = plain.run(machine)?;
            machine.caches.put(cache, &key, value);
            Ok(value)
        })
    }
}
