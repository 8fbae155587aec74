//! What ties a model to a program: checking the program's logs, and making tests for it.
//!
//! This crate is internal to tlacheck: its interface may change in any release.
//!
//! Both see the next-state relation as [`tlacheck_eval::NamedAction`]s, so a test is also a log.

pub mod logs;
mod segment_column;
pub mod suite;

use std::sync::atomic::AtomicBool;

use tlacheck_checker::event::{Event, Failure, Summary};
use tlacheck_checker::options::Options;
use tlacheck_checker::run::Run;
use tlacheck_eval::Program;
use tlacheck_semantic::{Behavior, Checks, Model};
use tlacheck_syntax::Diagnostic;

/// A model, and what every run of it needs.
pub struct Session<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub cancel: &'a AtomicBool,
    /// Hears warnings, printed lines and findings, and last [`Event::Finished`].
    pub events: &'a mut dyn FnMut(Event),
}

impl Session<'_> {
    /// Compiles the model with these checks, checks its assumptions, and then calls `explore`.
    fn run(self, checks: Checks, options: &Options, explore: impl FnOnce(&Run<'_>) -> Summary + Send) {
        if matches!(checks.behavior, Behavior::None) {
            let error = Diagnostic::error("The configuration names no behavior.")
                .help("Give it a SPECIFICATION, or an INIT and a NEXT.");
            return self.refuse(error);
        }
        let mut model = self.model.clone();
        model.checks = checks;
        tlacheck_checker::check_with(&model, options, self.cancel, self.events, explore);
    }

    fn refuse(self, error: Diagnostic) {
        (self.events)(Event::Finished(Box::new(Summary::failed(Failure::Model(error)))));
    }
}

/// The "action" of an initial state in a log or a test.
fn initial_name(program: &Program) -> &str {
    let is_taken =
        program.named_actions.iter().flat_map(|action| &action.calls).any(|call| call.name == "Init");
    program.init_place.as_ref().filter(|_| is_taken).map_or("Init", |place| &place.label.name)
}
