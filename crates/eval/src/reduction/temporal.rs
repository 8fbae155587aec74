//! How a symmetry permutes the predicates of temporal formulas.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::forms::{FormId, Images};
use super::naming::{Naming, classes};
use super::observation::endless_recursion;
use super::roots::{Root, parts_within, roots};
use super::{Analysis, Obstacle};
use crate::value::Permutation;
use crate::{Formula, Program};

/// For each temporal predicate, by its number, the first that means what its image does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PredicateMap {
    pub states: Vec<usize>,
    pub steps: Vec<usize>,
}

/// A predicate holds in a state exactly if its image holds in the state's image.
#[derive(Clone, Debug)]
pub struct PredicateSymmetry {
    pub identity: PredicateMap,
    /// For each two points `i < j`, a permutation that keeps those before `i` and takes `i` to `j`,
    /// if the symmetry has one.
    pub transversal: Vec<(Permutation, PredicateMap)>,
}

impl PredicateMap {
    /// The members of each junction are sorted, so that formulas which differ only in that are equal.
    pub fn apply(&self, formula: &Formula) -> Formula {
        formula.renumbered(&|state| self.states[state], &|step| self.steps[step])
    }
}

/// Temporal formulas that tell apart the values of a symmetry.
pub struct AsymmetricFormula {
    pub obstacle: Obstacle,
    /// The sets of values that they do not tell apart, and that the symmetry exchanges freely.
    pub remaining_sets: Vec<Vec<String>>,
}

impl Analysis {
    /// Nothing if no temporal predicate tells the values of `program`'s symmetry apart.
    pub fn predicate_symmetry(
        &mut self,
        program: &Program,
    ) -> Result<Option<PredicateSymmetry>, AsymmetricFormula> {
        let Some(group) = &program.symmetry else { return Ok(None) };
        // Unrolling can fold a predicate away. Then only the program itself has the right numbers.
        let (source, heap, points) = match self.source.temporal == program.temporal {
            true => {
                let points = self.points_of(program);
                (&*self.source, &self.heap, points)
            }
            false => (program, &program.constants.lock().clone(), group.points.clone()),
        };
        let roots: Vec<Root<'_>> = roots(source).into_iter().filter(|root| root.role.is_temporal()).collect();
        if let Some(obstacle) = endless_recursion(source, &parts_within(&source.ir, &roots)) {
            return Err(AsymmetricFormula { obstacle, remaining_sets: Vec::new() });
        }
        let naming = Naming::new(source, heap, &roots);
        let numbering = Numbering::new(&naming);
        let mut transversal = Vec::new();
        for permutation in group.transversal() {
            let images = naming.permuting(&points, &permutation);
            if let Some(named) = naming.named_values(&images).next() {
                let sets =
                    group.classes.iter().flatten().map(|class| points[class.clone()].to_vec()).collect_vec();
                let can_swap = |a, b| naming.named_values(&naming.swapping(a, b)).next().is_none();
                let remaining_sets = super::names_of(heap, &classes(&sets, can_swap));
                return Err(AsymmetricFormula { obstacle: named.obstacle, remaining_sets });
            }
            transversal.push((permutation, numbering.map(Some(&images))));
        }
        let identity = numbering.map(None);
        let is_moved = transversal.iter().any(|member| member.1 != identity);
        Ok(is_moved.then_some(PredicateSymmetry { identity, transversal }))
    }
}

/// For states and for steps, the form of each predicate and the first predicate of each form.
struct Numbering([(Vec<FormId>, FxHashMap<FormId, usize>); 2]);

impl Numbering {
    fn new(naming: &Naming<'_>) -> Numbering {
        Numbering(naming.temporal_predicates.each_ref().map(|predicates| {
            let forms = predicates.iter().map(|&predicate| naming.forms.form(predicate)).collect_vec();
            let firsts = forms.iter().enumerate().rev().map(|(number, &form)| (form, number)).collect();
            (forms, firsts)
        }))
    }

    /// A predicate without an image is in no formula, and keeps its number.
    fn map(&self, images: Option<&Images>) -> PredicateMap {
        let [states, steps] = self.0.each_ref().map(|(forms, firsts)| {
            let image = |form: FormId| firsts.get(&images.map_or(Some(form), |images| images.of(form))?);
            forms.iter().map(|&form| *image(form).unwrap_or(&firsts[&form])).collect()
        });
        PredicateMap { states, steps }
    }
}
