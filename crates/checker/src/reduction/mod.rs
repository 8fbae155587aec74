//! Deciding which states a search counts as one, and telling the user. The proofs are in `eval/reduction`.

mod advice;
mod audit;
mod report;

use std::sync::Arc;

use itertools::Itertools;
use tlacheck_eval::{Analysis, Check, Obstacle, Program};
use tlacheck_semantic::Model;
use tlacheck_syntax::Diagnostic;

pub(crate) use self::advice::Advisor;
use crate::event::Event;
use crate::liveness::Plan;
use crate::options::{Mode, Options, Order};

/// What was decided for a run, besides the changes to its program.
#[derive(Default)]
pub(crate) struct Reduction {
    /// `--reduce` has changed which states count as one.
    pub(crate) is_used: bool,
    /// Identifies what it leaves out of the variables.
    pub(crate) view: Option<u64>,
    /// The plan for temporal predicates that the symmetry permutes.
    pub(crate) plan: Option<Arc<Plan>>,
    /// There may be such predicates, but the run's graph has no frames. It cannot prove a temporal property.
    pub(crate) lacks_frames: bool,
    /// To be sent once the run has started.
    pub(crate) events: Vec<Event>,
}

impl Reduction {
    /// It takes no time unless the options ask for reductions, or the model has a symmetry and a temporal property.
    pub(crate) fn decide(model: &Model, options: &Options, program: &mut Arc<Program>) -> Reduction {
        let mut reduction = Reduction::default();
        if let Mode::Simulate(_) = options.mode {
            let note = "--reduce has no effect on a simulation.";
            reduction.events.extend(options.reduces.then(|| Event::Note(note.to_owned())));
            return reduction;
        }
        let has_loops =
            |program: &Program| program.symmetric_values() > 0 && !program.temporal.properties.is_empty();
        if !options.reduces && !has_loops(program) {
            return reduction;
        }
        let program = Arc::make_mut(program);
        let mut analysis = match Analysis::new(model, program) {
            Ok(analysis) => analysis,
            Err(error) => {
                reduction.lacks_frames = has_loops(program);
                let message = format!("The model's reductions cannot be analyzed. {}", error.message);
                reduction.events.push(Event::Warning(Diagnostic {
                    labels: error.labels,
                    ..Diagnostic::warning(message)
                }));
                return reduction;
            }
        };
        if options.reduces {
            let found = analysis.reductions(model, program, is_by_levels(options));
            program.reduce(&found);
            (reduction.is_used, reduction.view) = (!found.is_empty(), found.view_fingerprint());
            reduction.events.extend(report::decisions(&found, &model.sources).into_iter().map(Event::Note));
        }
        while has_loops(program) && !reduction.follow_processes(&mut analysis, options, program) {}
        reduction
    }

    /// Says whether temporal properties can be checked under the symmetry. If not, it makes that smaller.
    fn follow_processes(
        &mut self,
        analysis: &mut Analysis,
        options: &Options,
        program: &mut Program,
    ) -> bool {
        let checks = [Check::TemporalState, Check::TemporalStep];
        let (obstacle, mut sets) = match analysis.predicate_symmetry(program) {
            Ok(None) => return true,
            _ if options.first_format == 1 => {
                self.lacks_frames = true;
                return true;
            }
            Err(asymmetric) => (Some(asymmetric.obstacle), asymmetric.remaining_sets),
            Ok(Some(_)) if checks.into_iter().any(|check| program.changes_with_time(check)) => {
                (None, Vec::new())
            }
            Ok(Some(symmetry)) => match Plan::under_symmetry(&program.temporal, &symmetry) {
                Ok(plan) => {
                    self.plan = Some(Arc::new(plan));
                    return true;
                }
                Err(_) => (None, Vec::new()),
            },
        };
        let before = program.symmetry_fingerprint();
        program.set_symmetry(&sets);
        if program.symmetry_fingerprint() == before {
            sets.clear();
            program.set_symmetry(&sets);
        }
        self.events.push(Event::Advice(smaller_symmetry(obstacle, &sets)));
        false
    }
}

fn is_by_levels(options: &Options) -> bool {
    matches!(options.mode, Mode::BreadthFirst) && options.order == Order::ByLevels
}

fn smaller_symmetry(obstacle: Option<Obstacle>, sets: &[Vec<String>]) -> Diagnostic {
    let used = match sets {
        [] => "no symmetry".to_owned(),
        _ => {
            format!("only the symmetry of {}", sets.iter().map(|set| report::set_text(set)).join(" and of "))
        }
    };
    let outcome = format!("To get their verdict right, the search uses {used}, and so it has more states.");
    match obstacle {
        Some(Obstacle { span, because }) => {
            Diagnostic::warning(format!("The temporal formulas are not symmetric. {outcome}"))
                .label(span, because)
        }
        None => Diagnostic::warning(format!(
            "The temporal formulas follow too many symmetric values at once, or read the counts. {outcome}"
        )),
    }
}
