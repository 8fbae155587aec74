//! Shapes: descriptions of all the values that an expression may have.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::value::{Heap, SymbolicShape, Tag, Value};

/// The kinds of values, as bits. Model values are listed apart.
pub(super) mod kind {
    pub(in crate::reduction) const BOOLEAN: u8 = 1;
    pub(in crate::reduction) const INTEGER: u8 = 2;
    pub(in crate::reduction) const STRING: u8 = 4;
    pub(in crate::reduction) const SET: u8 = 8;
    pub(in crate::reduction) const SEQUENCE: u8 = 16;
    /// A function that need not be a sequence.
    pub(in crate::reduction) const FUNCTION: u8 = 32;
    /// Any value that holds no other model values than those of the shape.
    pub(in crate::reduction) const UNKNOWN: u8 = 64;
}

/// A shape that nests more deeply becomes unknown, so that there are only finitely many.
const MAX_DEPTH: u8 = 10;

/// The components of a tuple are told apart up to this one.
const MAX_COMPONENT: i64 = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ShapeId(u32);

/// The shape of no value.
pub(super) const NOTHING: ShapeId = ShapeId(0);

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub(super) kinds: u8,
    /// Those that the value itself may be. Sorted, as are the fields.
    model_values: Vec<Value>,
    pub(super) elements: ShapeId,
    keys: ShapeId,
    /// What a function may have at these keys, and besides that at any key.
    pub(super) fields: Vec<(Value, ShapeId)>,
    pub(super) others: ShapeId,
}

/// What follows from a shape and its parts.
#[derive(Default)]
struct Summary {
    depth: u8,
    held: Vec<Value>,
}

pub(super) struct Shapes {
    shapes: IndexSet<Shape, FxBuildHasher>,
    summaries: Vec<Summary>,
    joins: FxHashMap<(ShapeId, ShapeId), ShapeId>,
    constants: FxHashMap<Value, ShapeId>,
}

/// Whether shapes tell what a function has at this key from what it has at others.
pub(super) fn is_field(key: Value) -> bool {
    key.is(Tag::String) || key.as_small().is_some_and(|number| (1..=MAX_COMPONENT).contains(&number))
}

fn sorted(values: impl Iterator<Item = Value>) -> Vec<Value> {
    values.sorted_unstable_by_key(|value| value.bits()).dedup().collect()
}

impl std::ops::Index<ShapeId> for Shapes {
    type Output = Shape;

    fn index(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0 as usize]
    }
}

impl Shapes {
    pub(super) fn new() -> Shapes {
        Shapes {
            shapes: IndexSet::from_iter([Shape::default()]),
            summaries: vec![Summary::default()],
            joins: FxHashMap::default(),
            constants: FxHashMap::default(),
        }
    }

    fn add(&mut self, shape: Shape) -> ShapeId {
        if let Some(known) = self.shapes.get_index_of(&shape) {
            return ShapeId(known as u32);
        }
        let fields = shape.fields.iter().map(|field| field.1);
        let parts = [shape.elements, shape.keys, shape.others].into_iter().chain(fields);
        let summaries = parts.map(|part| &self.summaries[part.0 as usize]).collect_vec();
        let depth = 1 + summaries.iter().map(|part| part.depth).max().unwrap_or(0);
        let held = sorted(summaries.iter().flat_map(|part| &part.held).chain(&shape.model_values).copied());
        if depth > MAX_DEPTH {
            return self.add(Shape { kinds: kind::UNKNOWN, model_values: held, ..Shape::default() });
        }
        self.summaries.push(Summary { depth, held });
        ShapeId(self.shapes.insert_full(shape).0 as u32)
    }

    /// The model values that may be anywhere in such a value.
    pub(super) fn held(&self, id: ShapeId) -> &[Value] {
        &self.summaries[id.0 as usize].held
    }

    pub(super) fn scalar(&mut self, kinds: u8) -> ShapeId {
        self.add(Shape { kinds, ..Shape::default() })
    }

    /// Any value that is made of the model values of these.
    pub(super) fn unknown(&mut self, sources: &[ShapeId]) -> ShapeId {
        let model_values = sorted(sources.iter().flat_map(|&source| self.held(source)).copied());
        self.add(Shape { kinds: kind::UNKNOWN, model_values, ..Shape::default() })
    }

    pub(super) fn set_of(&mut self, elements: ShapeId) -> ShapeId {
        self.add(Shape { kinds: kind::SET, elements, ..Shape::default() })
    }

    pub(super) fn sequence_of(&mut self, others: ShapeId) -> ShapeId {
        let keys = self.scalar(kind::INTEGER);
        self.add(Shape { kinds: kind::SEQUENCE, keys, others, ..Shape::default() })
    }

    pub(super) fn function(&mut self, keys: ShapeId, others: ShapeId) -> ShapeId {
        self.add(Shape { kinds: kind::FUNCTION, keys, others, ..Shape::default() })
    }

    /// The function that has a value of each of these shapes for the elements of a listed domain.
    pub(super) fn listed_function(&mut self, heap: &Heap, domain: Value, values: &[ShapeId]) -> ShapeId {
        let keys = heap.parts(domain);
        let is_sequence = keys.iter().zip(1..).all(|(key, place)| key.as_small() == Some(place));
        let kinds = if is_sequence { kind::SEQUENCE } else { kind::FUNCTION };
        let mut shape = Shape { kinds, ..Shape::default() };
        for (&key, &value) in keys.iter().zip(values) {
            let key_shape = self.of_value(heap, key);
            shape.keys = self.join(shape.keys, key_shape);
            match is_field(key) {
                true => shape.fields.push((key, value)),
                false => shape.others = self.join(shape.others, value),
            }
        }
        shape.fields.sort_unstable_by_key(|field| field.0.bits());
        self.add(shape)
    }

    fn is_unknown(&self, id: ShapeId) -> bool {
        self[id].kinds == kind::UNKNOWN
    }

    /// Whether every such value has one of these kinds.
    pub(super) fn is_only(&self, id: ShapeId, kinds: u8) -> bool {
        self[id].kinds & !kinds == 0 && self[id].model_values.is_empty()
    }

    /// Whether it describes one value at most.
    pub(super) fn is_constant(&self, id: ShapeId) -> bool {
        self[id].kinds == 0 && self[id].model_values.len() <= 1
    }

    pub(super) fn elements(&self, set: ShapeId) -> ShapeId {
        if self.is_unknown(set) { set } else { self[set].elements }
    }

    pub(super) fn keys(&self, function: ShapeId) -> ShapeId {
        if self.is_unknown(function) { function } else { self[function].keys }
    }

    /// What a function may have at a key, which need not be known.
    pub(super) fn at(&mut self, function: ShapeId, key: Option<Value>) -> ShapeId {
        if self.is_unknown(function) {
            return function;
        }
        let fields = self[function].fields.iter().filter(|field| key.is_none_or(|key| key == field.0));
        let values = fields.map(|field| field.1).chain([self[function].others]).collect_vec();
        self.join_all(&values)
    }

    /// The function, which may also have `new` at the end of this path.
    pub(super) fn with(&mut self, function: ShapeId, path: &[Option<Value>], new: ShapeId) -> ShapeId {
        let Some((&key, rest)) = path.split_first() else { return new };
        let old = self.at(function, key);
        let value = self.with(old, rest, new);
        let addition = match key.filter(|&key| is_field(key)) {
            Some(key) => Shape { fields: vec![(key, value)], ..Shape::default() },
            None => Shape { others: value, ..Shape::default() },
        };
        let addition = self.add(addition);
        self.join(function, addition)
    }

    pub(super) fn join_all(&mut self, shapes: &[ShapeId]) -> ShapeId {
        shapes.iter().fold(NOTHING, |all, &shape| self.join(all, shape))
    }

    /// The shape of the values of both.
    pub(super) fn join(&mut self, a: ShapeId, b: ShapeId) -> ShapeId {
        let (a, b) = (a.min(b), a.max(b));
        if a == NOTHING || a == b {
            return b;
        }
        if let Some(&known) = self.joins.get(&(a, b)) {
            return known;
        }
        let joined = match self.is_unknown(a) || self.is_unknown(b) {
            true => self.unknown(&[a, b]),
            false => self.join_parts(self[a].clone(), self[b].clone()),
        };
        self.joins.insert((a, b), joined);
        joined
    }

    fn join_parts(&mut self, a: Shape, b: Shape) -> ShapeId {
        let fields = a.fields.into_iter().merge_join_by(b.fields, |a, b| a.0.bits().cmp(&b.0.bits()));
        let joined = Shape {
            fields: fields.map(|both| both.reduce(|a, b| (a.0, self.join(a.1, b.1)))).collect(),
            kinds: a.kinds | b.kinds,
            model_values: sorted(a.model_values.into_iter().chain(b.model_values)),
            elements: self.join(a.elements, b.elements),
            keys: self.join(a.keys, b.keys),
            others: self.join(a.others, b.others),
        };
        self.add(joined)
    }

    /// Whether any two such values can be compared without an error.
    pub(super) fn is_comparable(&mut self, heap: &Heap, id: ShapeId) -> bool {
        if id == NOTHING {
            return true;
        }
        let shape = self[id].clone();
        let functions = kind::SEQUENCE | kind::FUNCTION;
        let kinds = (shape.kinds & !functions).count_ones() + u32::from(shape.kinds & functions != 0);
        let values = shape.fields.iter().map(|field| self.join(field.1, shape.others)).collect_vec();
        let mut parts = [shape.elements, shape.keys, shape.others].into_iter().chain(values);
        let typed = shape.model_values.iter().filter(|&&value| !heap.is_untyped(value)).collect_vec();
        let types = typed.iter().map(|&&value| heap.model_type(value)).unique().count();
        shape.kinds != kind::UNKNOWN
            && kinds as usize + types <= 1
            && parts.all(|part| self.is_comparable(heap, part))
    }

    pub(super) fn of_value(&mut self, heap: &Heap, value: Value) -> ShapeId {
        match value.tag() {
            Tag::Boolean | Tag::Marker => return self.scalar(kind::BOOLEAN),
            Tag::SmallInteger | Tag::LargeInteger => return self.scalar(kind::INTEGER),
            Tag::String => return self.scalar(kind::STRING),
            Tag::ModelValue => return self.add(Shape { model_values: vec![value], ..Shape::default() }),
            _ if let Some(&known) = self.constants.get(&value) => return known,
            Tag::Set | Tag::Function | Tag::Symbolic => {}
        }
        let parts = heap.parts(value).iter().map(|&part| self.of_value(heap, part)).collect_vec();
        let shape = match value.tag() {
            Tag::Function => self.listed_function(heap, heap.domain(value), &parts),
            Tag::Symbolic => self.of_symbolic(heap, value, &parts),
            _ => {
                let elements = self.join_all(&parts);
                self.set_of(elements)
            }
        };
        self.constants.insert(value, shape);
        shape
    }

    fn of_symbolic(&mut self, heap: &Heap, value: Value, parts: &[ShapeId]) -> ShapeId {
        use SymbolicShape::*;
        let elements = match heap.shape(value) {
            Naturals | Integers | Reals | Interval => self.scalar(kind::INTEGER),
            Strings => self.scalar(kind::STRING),
            PowerSet | SubsetsOfSize => parts[0],
            Sequences => self.sequence_of(self.elements(parts[0])),
            Functions => self.function(self.elements(parts[0]), self.elements(parts[1])),
            Product => return self.product(heap, heap.part(value, 0), &parts[1..]),
            Union | UnionOfAll | Intersection => return self.join_all(parts),
            Difference | Filter => return parts[0],
            Anything | Lambda | Except | Choices => return self.unknown(parts),
        };
        self.set_of(elements)
    }

    /// A set of records or of tuples.
    pub(super) fn product(&mut self, heap: &Heap, domain: Value, sets: &[ShapeId]) -> ShapeId {
        let values = sets.iter().map(|&set| self.elements(set)).collect_vec();
        let element = self.listed_function(heap, domain, &values);
        self.set_of(element)
    }
}
