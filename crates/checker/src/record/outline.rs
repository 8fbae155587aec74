//! Describing a model, and telling what an edit has changed.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use tlacheck_semantic::{Behavior, Named};

use super::format::{Digest, ModelOutline};
use super::meaning::Meanings;
use crate::run::Run;

/// A name among the definitions of a run whose symmetry or view comes from this flag.
const REDUCE: &str = "--reduce";

/// How a model differs from that of a checkpoint.
pub(super) struct Edits {
    /// Other states may be reachable, or be reached in another order.
    pub(super) alter_states: bool,
    pub(super) void_graph: bool,
    /// Sentences on what has changed, and on what the result therefore does not cover.
    pub(super) gaps: Vec<String>,
}

impl ModelOutline {
    pub(super) fn of(run: &Run<'_>) -> ModelOutline {
        let (checks, program) = (&run.model.checks, &run.program);
        let mut meanings = Meanings::new(run.model, program.settings.seed);
        let behavior = match &checks.behavior {
            Behavior::None => Vec::new(),
            Behavior::InitNext { init, next } => vec![init.expr, next.expr],
            Behavior::Specification(specification) => vec![specification.expr],
        };
        let [invariants, properties, possible] = [&checks.invariants, &checks.properties, &checks.possible]
            .map(|list| {
                let digest = |named: &Named| Digest {
                    name: named.name.clone(),
                    digest: meanings.digest([named.expr]),
                };
                list.iter().map(digest).collect()
            });
        let is_temporal = |named: &&Named| program.temporal.properties.iter().any(|it| it.name == named.name);
        let temporal = checks.properties.iter().filter(is_temporal).map(|named| named.expr);
        let constraints = checks.constraints.iter().chain(&checks.action_constraints);
        let reduction = run.reduction.is_used.then(|| Digest { name: REDUCE.to_owned(), digest: 0 });
        ModelOutline {
            variables: program.variables.iter().map(|variable| variable.name.clone()).collect(),
            symmetry: program.symmetry_fingerprint(),
            view: checks.view.as_ref().map(|view| meanings.digest([view.expr])).or(run.reduction.view),
            behavior: meanings.digest(behavior),
            // The count tells the two kinds apart.
            constraints: meanings.digest(constraints.map(|named| named.expr))
                ^ checks.constraints.len() as u64,
            checks_deadlock: run.checks_deadlock(),
            invariants,
            properties,
            possible,
            // A graph with frames is of no use without them, and the other way round.
            temporal: run
                .plan
                .as_ref()
                .map(|plan| meanings.digest(temporal) ^ u64::from(plan.frames().is_some())),
            words: meanings.words(),
            definitions: meanings.definitions().into_iter().chain(reduction).collect(),
        }
    }

    /// Why the states and fingerprints that were stored for `old` are of no use to this model.
    pub(super) fn obstacle(&self, old: &ModelOutline) -> Option<String> {
        let reduction = |keyword: &str, old: Option<u64>, new: Option<u64>| match (old, new) {
            _ if old == new => None,
            (None, _) => Some(format!("it had no {keyword}, and the model now has one")),
            (_, None) => Some(format!("it had a {keyword}, and the model now has none")),
            _ => Some(format!("it had another {keyword}")),
        };
        if self.variables != old.variables {
            let (old, new) = (old.variables.join(", "), self.variables.join(", "));
            return Some(format!("its variables were {old}, and the model now has the variables {new}"));
        }
        let obstacle = reduction("SYMMETRY", old.symmetry, self.symmetry)
            .or_else(|| reduction("VIEW", old.view, self.view))?;
        Some(match [old, self].map(|outline| outline.definitions.iter().any(|it| it.name == REDUCE)) {
            [false, false] => obstacle,
            [false, true] => "it began without the reductions of --reduce. Leave out that flag".to_owned(),
            [true, false] => "it began with --reduce, and needs that flag and the same reductions".to_owned(),
            [true, true] => {
                "--reduce found other reductions for it than for the model as it is now".to_owned()
            }
        })
    }

    /// `states` were found under `old`.
    pub(super) fn edits(&self, old: &ModelOutline, states: u64) -> Edits {
        let before = format!("the {states} states found before the edit");
        let mut gaps = Vec::new();
        if self.behavior != old.behavior {
            gaps.push(format!(
                "The specification has changed. The result does not cover initial states or steps that it \
                 adds among {before}, nor what only those lead to. Some of these states may now be unreachable."
            ));
        } else if !self.keeps_order_of(old) {
            gaps.push(format!(
                "The order of strings and model values has changed. CHOOSE may have picked other values in {before}."
            ));
        }
        if self.constraints != old.constraints {
            gaps.push(format!(
                "The constraints have changed. The result does not cover what the old ones cut off from {before}."
            ));
        }
        let alter_states = !gaps.is_empty();
        for (kind, new, old) in [
            ("invariant", &self.invariants, &old.invariants),
            ("property", &self.properties, &old.properties),
            ("_POSSIBLE predicate", &self.possible, &old.possible),
        ] {
            gaps.extend(unmatched(new, old).map(|Digest { name, .. }| {
                format!("The {kind} {name} is new or has changed. It was not checked on {before}.")
            }));
        }
        if self.checks_deadlock && !old.checks_deadlock {
            gaps.push(format!("The check for deadlock is new. It was not made on {before}."));
        }
        if let Some(names) = self.changed_definitions(old).filter(|_| !gaps.is_empty()) {
            gaps.insert(0, format!("Changed after {states} states: {names}."));
        }
        Edits { alter_states, void_graph: alter_states || self.temporal != old.temporal, gaps }
    }

    /// Whether what was reported as `name` under `old` is still checked, and means the same.
    pub(super) fn still_checks(&self, old: &ModelOutline, name: &str) -> bool {
        // A part of a property is reported under a name of its own.
        let is_invariant = old.invariants.iter().any(|invariant| invariant.name == name);
        unmatched(&old.invariants, &self.invariants).all(|lost| lost.name != name)
            && (is_invariant || unmatched(&old.properties, &self.properties).next().is_none())
    }

    fn keeps_order_of(&self, old: &ModelOutline) -> bool {
        let places: FxHashMap<&String, usize> = old.words.iter().zip(0..).collect();
        self.words.iter().filter_map(|word| places.get(word)).is_sorted()
    }

    fn changed_definitions(&self, old: &ModelOutline) -> Option<String> {
        let digests: FxHashMap<&str, u64> = old.definitions.iter().map(|it| (&*it.name, it.digest)).collect();
        let has_changed = |new: &&Digest| digests.get(&*new.name).is_some_and(|&old| old != new.digest);
        let names = self.definitions.iter().filter(has_changed).map(|definition| &definition.name).join(", ");
        (!names.is_empty()).then_some(names)
    }
}

/// Those of `list` whose meaning none of `others` has.
fn unmatched<'a>(list: &'a [Digest], others: &[Digest]) -> impl Iterator<Item = &'a Digest> + use<'a> {
    let known: FxHashSet<u64> = others.iter().map(|other| other.digest).collect();
    list.iter().filter(move |item| !known.contains(&item.digest))
}
