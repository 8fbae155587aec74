//! States with their model values permuted. The search needs none: it only takes fingerprints.

use rustc_hash::FxHashMap;

use super::Machine;
use super::state::BehaviorPoint;
use crate::EvalError;
use crate::value::{EvalResult, Heap, Permutation, Tag, Value};

impl Machine {
    /// The images of listed values under a permutation of the symmetry.
    pub fn permuted(&mut self, values: &[Value], permutation: &Permutation) -> Result<Vec<Value>, EvalError> {
        let points = self.program.symmetry.as_ref().map_or(&[][..], |symmetry| &symmetry.points);
        let mut images = points.iter().zip(permutation).map(|(&from, &to)| (from, points[to])).collect();
        let permuted = values.iter().map(|&value| image(&mut self.heap, value, &mut images));
        permuted.collect::<EvalResult<_>>().map_err(|fault| self.error(fault))
    }

    /// What the fingerprint of a state is taken of: its view, or else its variables. It is loaded afterwards.
    pub fn viewed(&mut self, point: BehaviorPoint<'_>) -> Result<Vec<Value>, EvalError> {
        self.load(point);
        let Some(view) = self.program.view else { return Ok(point.state.to_vec()) };
        let view = self.generator().cached_code(view).normal(self);
        view.map(|view| vec![view]).map_err(|fault| self.error(fault))
    }
}

fn image(heap: &mut Heap, value: Value, known: &mut FxHashMap<Value, Value>) -> EvalResult {
    if let Some(&image) = known.get(&value) {
        return Ok(image);
    }
    if !(value.is(Tag::Set) || value.is(Tag::Function)) || !heap.may_move(value) {
        return Ok(value);
    }
    let mut parts_of = |heap: &mut Heap, object: Value| -> EvalResult<Vec<Value>> {
        (0..heap.len(object)).map(|index| image(heap, heap.part(object, index), known)).collect()
    };
    let parts = parts_of(heap, value)?;
    let permuted = match value.is(Tag::Set) {
        true => heap.set(parts)?,
        false => {
            let keys = parts_of(heap, heap.domain(value))?;
            heap.function(keys.into_iter().zip(parts).collect())?
        }
    };
    known.insert(value, permuted);
    Ok(permuted)
}
