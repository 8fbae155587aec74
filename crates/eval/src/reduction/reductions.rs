//! What `--reduce` may use, and giving that to a program.

use itertools::Itertools;
use tlacheck_semantic::{ConfigValue, Model, Replacement};

use super::demand::Demand;
use super::history::{History, Projection, missing_from_view};
use super::inference::Inference;
use super::influence::Influence;
use super::observation::{level_reader, observer};
use super::roots::{parts_within, roots};
use super::symmetric_sets::SymmetryProver;
use super::{Analysis, Declined, Obstacle, names_of};
use crate::value::{EvalResult, Symmetry, Tag, Value};
use crate::{Check, Program};

#[derive(Clone, Debug, Default)]
pub struct Reductions {
    /// They take the place of the declared symmetry. Empty if they would add nothing to that.
    pub symmetric_sets: Vec<Vec<String>>,
    /// The variables and fields that do not matter.
    pub unused: Vec<String>,
    pub declined: Vec<Declined>,
    projection: Projection,
}

impl Reductions {
    pub fn is_empty(&self) -> bool {
        self.symmetric_sets.is_empty() && self.unused.is_empty()
    }

    /// Identifies what is left out of the variables, if anything is.
    pub fn view_fingerprint(&self) -> Option<u64> {
        (!self.unused.is_empty()).then(|| self.projection.fingerprint())
    }

    fn none(obstacle: Obstacle) -> Reductions {
        let declined = vec![Declined { candidate: "every reduction".to_owned(), obstacle }];
        Reductions { declined, ..Reductions::default() }
    }
}

impl Analysis {
    /// `is_by_levels` says that the search finds each state on a shortest path.
    pub fn reductions(&mut self, model: &Model, program: &Program, is_by_levels: bool) -> Reductions {
        let points = self.points_of(program);
        let (source, heap) = (&*self.source, &self.heap);
        let roots = roots(source);
        let parts = parts_within(&source.ir, &roots);
        let level = level_reader(source, &roots, model.checks.level_limit.as_deref());
        if let Some(obstacle) = observer(source, &parts).or(level.clone().filter(|_| !is_by_levels)) {
            return Reductions::none(obstacle);
        }
        let mut inference = Inference::new(source, heap, &roots);
        let prover = SymmetryProver::new(source, &inference, (&roots, &parts));
        // If the model's own reductions merge states with different futures, the order of the search decides
        // what it finds, and another reduction changes that order.
        let generators = program.symmetry.iter().flat_map(Symmetry::few_generators).collect_vec();
        let unproven = generators.iter().find_map(|generator| prover.obstacle(&points, generator));
        let unproven = unproven.map(|Obstacle { span, because }| Obstacle {
            span,
            because: format!("the values of the declared SYMMETRY may not be symmetric: {because}"),
        });
        // Where the level is read, every variable matters: it decides at which levels a view comes up.
        let demands = || match level {
            Some(_) => vec![Demand::All; source.variables.len()],
            None => Influence::new(source, &mut inference, &roots).demands,
        };
        if let Some(obstacle) = unproven.or_else(|| unsafe_view(model, source, demands)) {
            return Reductions::none(obstacle);
        }

        let configured = configured_sets(model, program);
        let candidates = configured.iter().map(|set| set.1.clone()).chain([points.clone()]).collect();
        let sets = prover.symmetric_sets(candidates);
        let mut reductions = Reductions {
            declined: configured.iter().filter_map(|(name, set)| prover.declined(name, set, &sets)).collect(),
            ..Reductions::default()
        };
        if program.symmetry.as_ref().is_none_or(|declared| extends(&sets, declared, &points)) {
            reductions.symmetric_sets = names_of(heap, &sets);
        }
        if let Some(obstacle) = level.or_else(|| loop_reader(source)) {
            reductions.declined.push(Declined { candidate: "every variable".to_owned(), obstacle });
        } else if source.view.is_none() {
            let influence = Influence::new(source, &mut inference, &roots);
            let mut history = History { program: source, inference: &mut inference, influence: &influence };
            (reductions.unused, reductions.projection) = history.unused();
            reductions.declined.extend(history.declined(&roots));
        }
        reductions
    }
}

fn unsafe_view(model: &Model, program: &Program, demands: impl FnOnce() -> Vec<Demand>) -> Option<Obstacle> {
    let missing = &program.variables[missing_from_view(&program.ir, program.view?, &demands())?].name;
    let because = format!("the VIEW may merge states with different futures, as it does not list {missing}");
    Some(Obstacle { span: model[model.checks.view.as_ref()?.expr].span, because })
}

/// Fairness reads all variables, and the loop of a lasso must return to the same value of each.
fn loop_reader(program: &Program) -> Option<Obstacle> {
    let predicate =
        [Check::TemporalStep, Check::TemporalState].iter().find_map(|&it| program.predicates(it).first())?;
    let because = "a temporal property needs loops that return to the whole state".to_owned();
    Some(Obstacle { span: predicate.span, because })
}

/// Whether the permutations of the sets are those of the declared symmetry, and more.
fn extends(sets: &[Vec<Value>], declared: &Symmetry, points: &[Value]) -> bool {
    let set_of = |point: usize| sets.iter().position(|set| set.contains(&points[point]));
    let stays =
        |generator: &Vec<usize>| generator.iter().enumerate().all(|(from, &to)| set_of(from) == set_of(to));
    let is_declared = |set: &Vec<Value>| {
        let mut classes = declared.classes.iter().flatten().map(|class| &points[class.clone()]);
        classes.any(|class| set.iter().all(|value| class.contains(value)))
    };
    let is_covered = declared.classes.is_some() || (0..points.len()).all(|point| set_of(point).is_some());
    is_covered && declared.few_generators().iter().all(stays) && !sets.iter().all(is_declared)
}

/// The sets of model values that the configuration gives to constants, with the names of those.
fn configured_sets(model: &Model, program: &Program) -> Vec<(String, Vec<Value>)> {
    let model_value = |value: &ConfigValue| match *value {
        ConfigValue::ModelValue(word) => Some(Value::tagged(Tag::ModelValue, word.0 as usize)),
        _ => None,
    };
    let theirs = program.constants.lock();
    let members = |replacement: &Replacement| match replacement {
        Replacement::Value(ConfigValue::Set(members)) => members.iter().map(model_value).collect(),
        Replacement::Symbol(other) => {
            let &(_, set) = program.constant_definitions.iter().find(|definition| definition.0 == *other)?;
            let is_written = |value: &Value| value.is(Tag::ModelValue) && value.index() < model.words.len();
            (set.is(Tag::Set) && theirs.parts(set).iter().all(is_written)).then(|| theirs.parts(set).to_vec())
        }
        _ => None,
    };
    let replacements = model.replacements.iter().sorted_by_key(|(symbol, _)| **symbol);
    let sets = replacements.filter_map(|(&symbol, it)| Some((model[symbol].name.clone(), members(it)?)));
    sets.filter(|(_, set): &(String, Vec<Value>)| set.len() > 1).unique_by(|set| set.1.clone()).collect()
}

impl Program {
    /// Makes states that differ only in what the reductions leave out count as one. No machine may exist yet.
    pub fn reduce(&mut self, reductions: &Reductions) {
        if !reductions.symmetric_sets.is_empty() {
            self.set_symmetry(&reductions.symmetric_sets);
        }
        if !reductions.unused.is_empty() {
            self.view = reductions.projection.view(&mut self.ir, &mut self.constants.lock()).ok();
            self.viewed = reductions.projection.kept_variables().filter(|_| self.view.is_some());
        }
    }

    /// Replaces the symmetry with all permutations of some disjoint sets of model values.
    pub fn set_symmetry(&mut self, sets: &[Vec<String>]) {
        let heap = &mut *self.constants.lock();
        let swaps = |set: &Vec<String>| {
            let values = set.iter().map(|name| heap.model_value(name)).collect_vec();
            heap.set(values).and_then(|set| heap.swaps(set))
        };
        let swaps: EvalResult<Vec<Value>> = sets.iter().map(swaps).flatten_ok().collect();
        // It is always safe to have none.
        self.symmetry = swaps.and_then(|swaps| Symmetry::generate(heap, &swaps, false)).ok().flatten();
    }

    pub fn has_view(&self) -> bool {
        self.view.is_some()
    }

    /// How many model values the symmetry moves. A [`crate::Permutation`] has an image for each.
    pub fn symmetric_values(&self) -> usize {
        self.symmetry.as_ref().map_or(0, |symmetry| symmetry.points.len())
    }
}
