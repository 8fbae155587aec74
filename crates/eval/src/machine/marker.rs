//! The markers that stand for delayed arguments. [`super::lazy`] makes and evaluates them.

use crate::value::{Heap, Tag, Value};

pub(super) fn closure_of(marker: Value) -> Value {
    Value::tagged(Tag::Symbolic, marker.index())
}

pub(super) fn is_delayed(value: Value) -> bool {
    value.is(Tag::Marker) && value != Value::UNSET
}

/// Whether `value` is a delayed argument that is not pure.
pub(super) fn delays_effect(heap: &Heap, value: Value) -> bool {
    is_delayed(value) && heap.part(closure_of(value), 0) != Value::ZERO
}
