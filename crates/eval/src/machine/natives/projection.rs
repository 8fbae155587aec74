//! A value without the parts that `--reduce` has found not to matter.
//!
//! | Pattern | What is left |
//! |---|---|
//! | `TRUE`, `FALSE` | All, nothing |
//! | `{p}` | Of a set, what `p` leaves of each element |
//! | `<<p>>` | Of a function, what `p` leaves of each value |
//! | `<<p, << <<key, q>>, ... >> >>` | The same, but `q` applies at its key |

use crate::value::{EvalResult, Heap, Tag, Value};

pub(super) fn project(heap: &mut Heap, value: Value, pattern: Value) -> EvalResult {
    let projected = match (pattern.tag(), value.tag()) {
        _ if pattern == Value::FALSE => return Ok(pattern),
        (Tag::Set, Tag::Set) | (Tag::Function, Tag::Function) => (0..heap.len(value))
            .map(|index| project(heap, heap.part(value, index), pattern_at(heap, value, index, pattern)))
            .collect::<EvalResult<Vec<Value>>>()?,
        _ => return Ok(value),
    };
    if value.is(Tag::Set) {
        // Elements may no longer be comparable. To leave more is always safe.
        return Ok(heap.set(projected).map_err(|fault| heap.take_fault(fault)).unwrap_or(value));
    }
    let base = heap.stack.len();
    heap.stack.extend(projected);
    heap.pop_function(heap.domain(value), base)
}

fn pattern_at(heap: &Heap, value: Value, index: usize, pattern: Value) -> Value {
    let &[others, fields] = heap.parts(pattern) else { return heap.part(pattern, 0) };
    let key = heap.part(heap.domain(value), index);
    let field = heap.parts(fields).iter().find(|&&field| heap.part(field, 0) == key);
    field.map_or(others, |&field| heap.part(field, 1))
}
