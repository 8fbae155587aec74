//! Whether a model can tell model values apart by naming them.

use indexmap::IndexMap;
use itertools::Itertools;

use super::Obstacle;
use super::forms::{Forms, Images, OccurrenceId};
use super::roots::{Role, Root, parts_within, routines_of};
use crate::value::{Heap, Permutation, Value};
use crate::{Check, Program};

/// The forms that a symmetry must leave as they are.
pub(super) struct Naming<'p> {
    heap: &'p Heap,
    pub(super) forms: Forms<'p>,
    /// The instances of one quantifier share a name, and may change places.
    units: Vec<(Role, OccurrenceId)>,
    /// Those of states, and those of steps.
    pub(super) temporal_predicates: [Vec<OccurrenceId>; 2],
}

/// A constant that a permutation changes.
pub(super) struct NamedValue {
    pub(super) role: Role,
    pub(super) obstacle: Obstacle,
    /// If not, the constant holds code that may or may not name a value.
    pub(super) is_certain: bool,
}

impl<'p> Naming<'p> {
    pub(super) fn new(program: &'p Program, heap: &'p Heap, roots: &[Root<'_>]) -> Naming<'p> {
        let (ir, mut forms) = (&program.ir, Forms::new(&program.ir, heap));
        let [states, steps] = [Check::TemporalState, Check::TemporalStep]
            .map(|check| program.predicates(check).iter().map(|it| forms.root(it.node.into())).collect_vec());
        let mut named: IndexMap<(Role, &str), Vec<OccurrenceId>> = IndexMap::new();
        for root in roots.iter().filter(|root| !root.role.is_temporal()) {
            named.entry((root.role, root.name)).or_default().push(forms.root(root.body));
        }
        let temporal = &program.temporal;
        let properties = temporal.properties.iter().map(|property| (&*property.name, &property.formula));
        for (name, formula) in temporal.fairness.iter().map(|formula| ("", formula)).chain(properties) {
            let role = Role::Check(Check::TemporalState);
            named.entry((role, name)).or_default().push(forms.formula(formula, &states, &steps));
        }
        let mut units = named.into_iter().map(|((role, _), parts)| (role, forms.bag(parts))).collect_vec();
        let bodies = routines_of(ir, &parts_within(ir, roots)).into_iter().filter_map(|call| ir[call.0].body);
        units.extend(bodies.map(|body| (Role::Next, forms.root(body))));
        Naming { heap, forms, units, temporal_predicates: [states, steps] }
    }

    pub(super) fn swapping(&self, a: Value, b: Value) -> Images {
        self.permuting(&[a, b], &vec![1, 0])
    }

    pub(super) fn permuting(&self, points: &[Value], permutation: &Permutation) -> Images {
        let image = |value| points.iter().position(|&point| point == value).map(|at| points[permutation[at]]);
        self.forms.images(|value| image(value).unwrap_or(value))
    }

    /// One for each part of the model that the permutation changes.
    pub(super) fn named_values(&self, images: &Images) -> impl Iterator<Item = NamedValue> {
        self.units.iter().filter_map(move |&(role, unit)| {
            let (span, constant) = self.forms.moved_constant(unit, images)?;
            let is_certain = constant.is_some_and(|value| !self.heap.holds_closure(value));
            let because = match constant.filter(|_| is_certain) {
                Some(value) => {
                    format!("a constant with the value {} tells them apart", self.heap.show(value))
                }
                None => "a constant that cannot be listed may tell them apart".to_owned(),
            };
            Some(NamedValue { role, obstacle: Obstacle { span, because }, is_certain })
        })
    }
}

/// Merges the members of each set into classes, as far as `can_swap` allows. Two swaps with a common
/// value give the third, so each value is tried with one member of each class.
pub(super) fn classes(
    sets: &[Vec<Value>],
    mut can_swap: impl FnMut(Value, Value) -> bool,
) -> Vec<Vec<Value>> {
    let mut classes: Vec<Vec<Value>> = Vec::new();
    let together = |a: Value, b: Value| sets.iter().any(|set| set.contains(&a) && set.contains(&b));
    for &value in sets.iter().flatten().unique() {
        match classes.iter_mut().find(|class| together(class[0], value) && can_swap(class[0], value)) {
            Some(class) => class.push(value),
            None => classes.push(vec![value]),
        }
    }
    classes.retain(|class| class.len() > 1);
    classes
}
