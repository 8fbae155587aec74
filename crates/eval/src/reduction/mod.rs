//! Proofs that a search may count several states as one. `docs/reductions.md` has the arguments.
//!
//! They are made on a second program, in which no quantifier is unrolled. Like the first, it is the
//! model after substitution, overrides and folding.
//!
//! | Question | Where |
//! |---|---|
//! | Which values can an expression have? | `shape`, `inference` |
//! | Does the model name a model value? | `forms`, `naming` |
//! | Does it depend on the order of model values? | `order`, `commuting` |
//! | Which parts of the variables matter? | `demand`, `influence`, `totality` |
//! | Can the model see the search? | `observation` |

mod commuting;
mod declared;
mod demand;
mod forms;
mod groups;
mod history;
mod inference;
mod influence;
mod naming;
mod observation;
mod order;
mod reductions;
mod roots;
mod shape;
mod symmetric_sets;
mod temporal;
mod totality;

use std::sync::Arc;

use tlacheck_semantic::Model;
use tlacheck_syntax::{Diagnostic, Span};

pub use self::declared::{Suspect, SymmetryReview};
pub use self::reductions::Reductions;
pub use self::temporal::{AsymmetricFormula, PredicateMap, PredicateSymmetry};
use crate::value::{Heap, Value};
use crate::{Program, compile};

/// An expression that stands in the way of a reduction.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub span: Span,
    /// A clause, such as "a guard reads it".
    pub because: String,
}

#[derive(Clone, Debug)]
pub struct Declined {
    /// Such as "the symmetry of Servers", or the name of a variable.
    pub candidate: String,
    pub obstacle: Obstacle,
}

/// Answers questions about one model. Each method takes the program that the search runs.
pub struct Analysis {
    source: Arc<Program>,
    heap: Heap,
}

impl Analysis {
    pub fn new(model: &Model, program: &Program) -> Result<Analysis, Diagnostic> {
        let mut searched = model.clone();
        searched.assumptions.clear();
        (searched.checks.symmetry, searched.checks.alias) = (None, None);
        let source = compile(&searched, program.analysis_settings())?;
        let heap = source.constants.lock().clone();
        Ok(Analysis { source, heap })
    }

    /// The values that `program`'s symmetry moves, as the analysis has them.
    fn points_of(&mut self, program: &Program) -> Vec<Value> {
        let (theirs, points) = (program.constants.lock(), program.symmetry.iter().flat_map(|it| &it.points));
        points.map(|&point| self.heap.model_value(&theirs.datum(point).to_string())).collect()
    }
}

fn names_of(heap: &Heap, sets: &[Vec<Value>]) -> Vec<Vec<String>> {
    sets.iter().map(|set| set.iter().map(|&value| heap.datum(value).to_string()).collect()).collect()
}
