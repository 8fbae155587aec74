//! Proving that nothing in a model tells the values of a set apart.

use itertools::Itertools;

use super::inference::Inference;
use super::naming::{Naming, classes};
use super::order::{OrderUse, hidden_assertions, order_uses};
use super::roots::Root;
use super::{Declined, Obstacle};
use crate::Program;
use crate::ir::{NodeOrAct, Slot};
use crate::value::{Heap, Permutation, Value};

pub(super) struct SymmetryProver<'p> {
    heap: &'p Heap,
    naming: Naming<'p>,
    order_uses: Vec<OrderUse>,
    /// The model values that a variable may hold.
    stored: Vec<Value>,
}

impl<'p> SymmetryProver<'p> {
    pub(super) fn new(
        program: &'p Program,
        inference: &Inference<'p>,
        (roots, parts): (&[Root<'_>], &[NodeOrAct]),
    ) -> SymmetryProver<'p> {
        let mut uses = order_uses(&program.ir, inference, parts);
        uses.extend(hidden_assertions(&program.ir, inference, roots));
        let variables = (0..program.variables.len() as u32).map(|variable| inference.of_slot(Slot(variable)));
        SymmetryProver {
            heap: inference.heap,
            naming: Naming::new(program, inference.heap, roots),
            order_uses: uses,
            stored: variables.flat_map(|shape| inference.shapes.held(shape)).copied().unique().collect(),
        }
    }

    /// Why the permutation may change what the model means.
    pub(super) fn obstacle(&self, points: &[Value], permutation: &Permutation) -> Option<Obstacle> {
        let moved =
            permutation.iter().enumerate().filter(|it| it.0 != *it.1).map(|it| points[it.0]).collect_vec();
        let Some(found) = self.order_uses.iter().find(|it| it.values.iter().any(|it| moved.contains(it)))
        else {
            let images = self.naming.permuting(points, permutation);
            return self.naming.named_values(&images).next().map(|named| named.obstacle);
        };
        let because = match found.operator {
            "Assert" => "their order decides whether a quantifier gets to an Assert".to_owned(),
            operator => format!("the result of {operator} may depend on their order or their names"),
        };
        Some(Obstacle { span: found.span, because })
    }

    fn obstacle_to_swap(&self, a: Value, b: Value) -> Option<Obstacle> {
        self.obstacle(&[a, b], &vec![1, 0])
    }

    /// The largest sets whose members can be exchanged, among those that states hold.
    pub(super) fn symmetric_sets(&self, mut candidates: Vec<Vec<Value>>) -> Vec<Vec<Value>> {
        candidates.extend(self.naming.forms.sets_of_model_values());
        candidates.iter_mut().for_each(|set| set.retain(|value| self.stored.contains(value)));
        let is_alike = |a, b| self.heap.model_type(a) == self.heap.model_type(b);
        classes(&candidates, |a, b| is_alike(a, b) && self.obstacle_to_swap(a, b).is_none())
    }

    /// Why not all the members of a set of the configuration can be exchanged.
    pub(super) fn declined(&self, name: &str, set: &[Value], symmetric: &[Vec<Value>]) -> Option<Declined> {
        let class = symmetric.iter().find(|class| class.contains(&set[0]));
        let mut others = set[1..].iter().filter(|other| class.is_none_or(|class| !class.contains(other)));
        let obstacle = others.find_map(|&other| self.obstacle_to_swap(set[0], other))?;
        Some(Declined { candidate: format!("the symmetry of {name}"), obstacle })
    }
}
