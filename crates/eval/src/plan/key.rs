//! What a cache is keyed on, and whether it is worth having.

use itertools::Itertools;

use super::signature::{ExpressionSignature, signature};
use crate::ir::{InputPath, Inputs, Ir, NodeId, Op};

/// An expression that reads more than this has no cache.
pub(crate) const MAX_KEY: usize = 12;

/// A key holds the whole of a value rather than more than this many parts of it, or of all values.
const MAX_PARTS_OF_SLOT: usize = 2;
const MAX_PARTS: usize = 4;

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
            _ => $machine.$build::<{ crate::plan::MAX_KEY }>($($argument),*),
        }
    };
}
pub(crate) use for_key_length;

/// The words that a cache of something with these inputs is keyed on, if it can have one.
pub(super) fn key_of(ir: &Ir, inputs: &Inputs) -> Option<Vec<InputPath>> {
    if inputs.is_many() || !ir.is_pure(inputs) {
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
fn coarsened(paths: &[InputPath], most: usize) -> Vec<InputPath> {
    let of_slot = |parts: &[InputPath]| {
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

pub(crate) fn key_cost(key: &[InputPath]) -> u32 {
    key.iter().map(|input| 1 + 3 * input.path.len() as u32).sum()
}

/// Whether a lookup with this key may be cheaper than `cost`.
pub(super) fn pays(key: &[InputPath], cost: u32) -> bool {
    cost >= 30 + 2 * key_cost(key)
}

/// The key of a node's cache, if one may pay.
///
/// The node is evaluated at most once for each evaluation of `parent`, so a cache with the
/// parent's key would miss whenever it is asked.
pub(crate) fn node_key(ir: &Ir, node: NodeId, parent: Option<NodeId>) -> Option<Vec<InputPath>> {
    if matches!(ir[node].op, Op::Use(_) | Op::Force(_)) || !pays(&[], ir[node].cost) {
        return None;
    }
    let (inputs, outer) = (&ir[node].inputs, parent.map(|parent| &ir[parent].inputs));
    if outer == Some(inputs) {
        return None;
    }
    key_of(ir, inputs)
        .filter(|key| pays(key, ir[node].cost) && outer.and_then(|it| key_of(ir, it)).as_ref() != Some(key))
}

/// The key in the order of the signature under which other nodes can share the cache, if there is one.
pub(crate) fn shared_key(
    ir: &Ir,
    node: NodeId,
    key: Vec<InputPath>,
) -> (Vec<InputPath>, Option<ExpressionSignature>) {
    signature(ir, node, &key).map_or((key, None), |(signature, key)| (key, Some(signature)))
}
