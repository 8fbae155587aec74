//! Forms: expressions without what does not matter to their meaning.
//!
//! A form has no definitions and no names of bound variables, and the operands of a commutative
//! operator are in no order. Equal forms are one [`FormId`]. A permutation of model values maps a
//! form to another, and the expression cannot tell the values apart by name if that is the same one.

mod reading;

use std::mem::{Discriminant, discriminant};

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tlacheck_syntax::Span;

use self::reading::Scope;
use crate::Formula;
use crate::ir::{ActKind, Binary, Ir, Loop, NodeOrAct, Op, RoutineId, Slot};
use crate::value::{Heap, Tag, Value};

/// An operand with more operands than this is not merged into an equal operator around it.
const MAX_MERGED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct FormId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    /// A value that holds no model value, or is one.
    Constant(Value),
    Symbolic(u32),
    /// A value that holds code, which may name any model value.
    Opaque(Value),
    /// Operands in no order, and in order.
    Bag,
    List,
    Free(Slot),
    /// The depth of the binder, and a place among its slots.
    Bound(usize, usize),
    /// The binder at this depth.
    Binder(usize),
    Routine(RoutineId),
    Binary(Binary),
    Loop(Loop),
    /// With the number that the operator has, if any.
    Operator(Discriminant<Op>, u64),
    Action(Discriminant<ActKind>),
    Temporal(Discriminant<Formula>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Algebra {
    Ordered,
    Commutative,
    /// Commutative and associative.
    Junction,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Form {
    head: Head,
    algebra: Algebra,
    parts: Vec<FormId>,
}

#[derive(Clone, Copy)]
pub(super) struct OccurrenceId(usize);

/// A form at one place in the model.
struct Occurrence {
    form: FormId,
    span: Span,
    parts: Vec<OccurrenceId>,
    constant: Option<Value>,
    /// It holds an `Assert`, so it matters whether an operand before that decides.
    asserts: bool,
}

pub(super) struct Forms<'p> {
    ir: &'p Ir,
    heap: &'p Heap,
    forms: IndexSet<Form, FxBuildHasher>,
    /// The forms that hold a model value, in ascending order.
    movable: Vec<FormId>,
    occurrences: Vec<Occurrence>,
    scopes: IndexSet<Scope, FxBuildHasher>,
    of_values: FxHashMap<Value, FormId>,
    of_parts: FxHashMap<(NodeOrAct, Option<usize>), OccurrenceId>,
}

/// The image of each form under a permutation, unless the model has no such form.
pub(super) struct Images(FxHashMap<FormId, Option<FormId>>);

impl Images {
    pub(super) fn of(&self, form: FormId) -> Option<FormId> {
        self.0.get(&form).copied().unwrap_or(Some(form))
    }
}

impl<'p> Forms<'p> {
    pub(super) fn new(ir: &'p Ir, heap: &'p Heap) -> Forms<'p> {
        let (forms, movable, occurrences, scopes, of_values, of_parts) = Default::default();
        Forms { ir, heap, forms, movable, occurrences, scopes, of_values, of_parts }
    }

    pub(super) fn form(&self, occurrence: OccurrenceId) -> FormId {
        self.occurrences[occurrence.0].form
    }

    /// The model values that stand together in a set.
    pub(super) fn sets_of_model_values(&self) -> Vec<Vec<Value>> {
        let form = |id: &FormId| &self.forms[id.0 as usize];
        let model_value = |part: &FormId| match form(part).head {
            Head::Constant(value) if value.is(Tag::ModelValue) => Some(value),
            _ => None,
        };
        let sets =
            self.movable.iter().map(form).filter(|it| it.head == Head::Operator(discriminant(&Op::Set), 0));
        sets.map(|set| set.parts.iter().filter_map(model_value).collect_vec())
            .filter(|set| set.len() > 1)
            .collect()
    }

    /// `image` permutes the model values.
    pub(super) fn images(&self, image: impl Fn(Value) -> Value) -> Images {
        let mut images = Images(FxHashMap::default());
        for &id in &self.movable {
            let form = &self.forms[id.0 as usize];
            let moved = match form.head {
                Head::Constant(value) => Some(Form { head: Head::Constant(image(value)), ..form.clone() }),
                Head::Opaque(_) => None,
                _ if form.parts.iter().all(|part| !images.0.contains_key(part)) => continue,
                _ => {
                    let parts = form.parts.iter().map(|&part| images.of(part)).collect::<Option<_>>();
                    parts.map(|parts| Form::new(form.head, form.algebra, parts))
                }
            };
            let moved =
                moved.and_then(|form| self.forms.get_index_of(&form)).map(|index| FormId(index as u32));
            if moved != Some(id) {
                images.0.insert(id, moved);
            }
        }
        images
    }

    /// A constant that keeps the form of `root` from being its own image, with its place.
    pub(super) fn moved_constant(
        &self,
        root: OccurrenceId,
        images: &Images,
    ) -> Option<(Span, Option<Value>)> {
        let is_moved = |part: &&OccurrenceId| images.of(self.form(**part)) != Some(self.form(**part));
        let mut at = &self.occurrences[Some(&root).filter(is_moved)?.0];
        loop {
            // Operands in no order may change places. The culprit is one whose image is missing.
            let is_ordered = self.forms[at.form.0 as usize].algebra == Algebra::Ordered;
            let counts = at.parts.iter().map(|&part| Some(self.form(part))).counts();
            let is_unmatched = |part: &&OccurrenceId| {
                let form = self.form(**part);
                is_ordered || counts.get(&images.of(form)) != counts.get(&Some(form))
            };
            match at.parts.iter().filter(is_moved).find(is_unmatched) {
                Some(part) => at = &self.occurrences[part.0],
                None => return Some((at.span, at.constant)),
            }
        }
    }

    fn add(&mut self, head: Head, algebra: Algebra, parts: Vec<FormId>) -> FormId {
        let is_movable = matches!(head, Head::Constant(value) if value.is(Tag::ModelValue))
            || matches!(head, Head::Opaque(_))
            || parts.iter().any(|part| self.movable.binary_search(part).is_ok());
        let (index, is_new) = self.forms.insert_full(Form::new(head, algebra, parts));
        self.movable.extend((is_new && is_movable).then_some(FormId(index as u32)));
        FormId(index as u32)
    }

    fn value(&mut self, value: Value) -> FormId {
        let heap = self.heap;
        if !value.is_object() || !heap.may_move(value) {
            return self.add(Head::Constant(value), Algebra::Ordered, Vec::new());
        }
        if let Some(&known) = self.of_values.get(&value) {
            return known;
        }
        let parts = heap.parts(value).iter().map(|&part| self.value(part)).collect_vec();
        let form = match value.tag() {
            Tag::Function => {
                let keys = heap.parts(heap.domain(value)).iter().map(|&key| self.value(key)).collect_vec();
                let pair = |(key, value)| self.add(Head::List, Algebra::Ordered, vec![key, value]);
                let pairs = keys.into_iter().zip(parts).map(pair).collect();
                self.add(Head::Operator(discriminant(&Op::Function(value)), 0), Algebra::Commutative, pairs)
            }
            Tag::Symbolic if heap.is_closure(value) => self.add(Head::Opaque(value), Algebra::Ordered, parts),
            Tag::Symbolic => {
                self.add(Head::Symbolic(heap.shape(value) as u32), algebra_of(heap, value), parts)
            }
            _ => self.add(Head::Operator(discriminant(&Op::Set), 0), Algebra::Commutative, parts),
        };
        self.of_values.insert(value, form);
        form
    }

    fn occur(&mut self, occurrence: Occurrence) -> OccurrenceId {
        self.occurrences.push(occurrence);
        OccurrenceId(self.occurrences.len() - 1)
    }

    fn constant(&mut self, span: Span, value: Value) -> OccurrenceId {
        let form = self.value(value);
        self.occur(Occurrence { form, span, parts: Vec::new(), constant: Some(value), asserts: false })
    }

    fn leaf(&mut self, span: Span, head: Head) -> OccurrenceId {
        self.compound(span, head, Algebra::Ordered, Vec::new())
    }

    fn compound(
        &mut self,
        span: Span,
        head: Head,
        algebra: Algebra,
        parts: Vec<OccurrenceId>,
    ) -> OccurrenceId {
        let merged = |part: OccurrenceId| {
            let Occurrence { form, parts: inner, constant, .. } = &self.occurrences[part.0];
            let form = &self.forms[form.0 as usize];
            let is_alike = algebra == Algebra::Junction && (form.head, form.algebra) == (head, algebra);
            if is_alike && constant.is_none() && inner.len() <= MAX_MERGED {
                inner.clone()
            } else {
                vec![part]
            }
        };
        let parts = parts.into_iter().flat_map(merged).collect_vec();
        let form = self.add(head, algebra, parts.iter().map(|&part| self.form(part)).collect());
        let asserts = self.any_asserts(&parts);
        self.occur(Occurrence { form, span, parts, constant: None, asserts })
    }

    fn any_asserts(&self, parts: &[OccurrenceId]) -> bool {
        parts.iter().any(|part| self.occurrences[part.0].asserts)
    }

    /// The algebra of an operator that stops at the first operand that decides it.
    fn lazy_junction(&self, parts: &[OccurrenceId]) -> Algebra {
        if self.any_asserts(parts) { Algebra::Ordered } else { Algebra::Junction }
    }

    /// Some parts that count alike, in whichever order.
    pub(super) fn bag(&mut self, parts: Vec<OccurrenceId>) -> OccurrenceId {
        self.compound(Span::default(), Head::Bag, Algebra::Junction, parts)
    }
}

impl Form {
    fn new(head: Head, algebra: Algebra, mut parts: Vec<FormId>) -> Form {
        if algebra != Algebra::Ordered {
            parts.sort_unstable();
        }
        Form { head, algebra, parts }
    }
}

fn algebra_of(heap: &Heap, symbolic: Value) -> Algebra {
    use crate::value::SymbolicShape::{Intersection, Union, UnionOfAll};
    match heap.shape(symbolic) {
        Union | UnionOfAll | Intersection => Algebra::Commutative,
        _ => Algebra::Ordered,
    }
}
