//! What may be wrong with a declared `SYMMETRY`.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use tlacheck_semantic::{ExprId, Model};
use tlacheck_syntax::Span;

use super::inference::Inference;
use super::naming::Naming;
use super::order::order_uses;
use super::roots::{Role, parts_within, roots};
use super::{Analysis, Obstacle};
use crate::Program;
use crate::ir::Effect;
use crate::lower::reachable;
use crate::value::Permutation;

#[derive(Default)]
pub struct SymmetryReview {
    /// Constants that the symmetry changes: in actions and checks, and in the initial predicate.
    pub named_values: Vec<Obstacle>,
    pub named_at_start: Vec<Obstacle>,
    /// The operators whose result may depend on the order of the values. Only a state can show that it does.
    pub suspects: Vec<Suspect>,
    /// Generators that change no constant, but in the initial predicate.
    pub trials: Vec<Permutation>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Suspect {
    pub span: Span,
    pub operator: &'static str,
}

impl Analysis {
    pub fn review(&mut self, program: &Program) -> SymmetryReview {
        let mut review = SymmetryReview::default();
        let Some(group) = &program.symmetry else { return review };
        let points = self.points_of(program);
        let (source, roots) = (&*self.source, roots(&self.source));
        let naming = Naming::new(source, &self.heap, &roots);
        for generator in group.few_generators() {
            let images = naming.permuting(&points, &generator);
            let named = naming.named_values(&images).filter(|named| named.is_certain);
            let (at_start, later): (Vec<_>, Vec<_>) = named.partition(|named| named.role == Role::Init);
            review.trials.extend(later.is_empty().then_some(generator));
            for (found, list) in [(at_start, &mut review.named_at_start), (later, &mut review.named_values)] {
                let all = list.drain(..).chain(found.into_iter().map(|named| named.obstacle));
                *list = all.unique_by(|obstacle| obstacle.span).collect();
            }
        }
        // With these, a state and its image may differ by chance.
        let effects = [Effect::Random, Effect::Registers, Effect::Statistics, Effect::History];
        if program.ir.has_effect(&program.search_inputs, &effects) {
            return review;
        }
        let inference = Inference::new(source, &self.heap, &roots);
        let uses = order_uses(&source.ir, &inference, &parts_within(&source.ir, &roots)).into_iter();
        let uses = uses.filter(|found| found.values.iter().any(|value| points.contains(value)));
        review.suspects =
            uses.map(|found| Suspect { span: found.span, operator: found.operator }).unique().collect();
        review
    }
}

impl SymmetryReview {
    /// The suspects that may be why the expression at `place` is not symmetric.
    pub fn to_blame(&self, model: &Model, place: Span) -> Vec<Suspect> {
        // If its text gets to none, one was passed to it.
        Some(self.within(model, place))
            .filter(|within| !within.is_empty())
            .unwrap_or_else(|| self.suspects.clone())
    }

    /// The indexes of the actions that may get to a suspect.
    pub fn suspect_actions(&self, model: &Model, program: &Program) -> Vec<usize> {
        let of_places = program.places.iter().map(|place| self.within(model, place.label.span)).collect_vec();
        let is_found = |suspect: &Suspect| of_places.iter().any(|within| within.contains(suspect));
        let may_be_passed = !self.suspects.iter().all(is_found);
        program
            .actions
            .iter()
            .positions(|action| may_be_passed || !of_places[action.place].is_empty())
            .collect()
    }

    fn within(&self, model: &Model, place: Span) -> Vec<Suspect> {
        let exprs = (0..model.exprs.len() as u32).map(ExprId).filter(|&expr| model[expr].span == place);
        let reached: FxHashSet<Span> = reachable(model, exprs).map(|expr| model[expr].span).collect();
        self.suspects.iter().copied().filter(|suspect| reached.contains(&suspect.span)).collect()
    }
}
