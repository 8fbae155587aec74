//! The records in which `TLCGet("spec")` and `TLCGet("action")` describe the model to itself.

use tlacheck_syntax::Span;

use super::Compiler;
use crate::label::location_record;
use crate::program::Check;
use crate::{Datum, Value};

/// What splitting the specification has found, beyond what the program keeps.
#[derive(Default)]
pub(super) struct Description {
    pub(super) temporals: Vec<Span>,
    /// The conjuncts of properties by the list that they went to, with the property's name.
    pub(super) properties: Vec<(Check, String, Span)>,
}

impl Compiler<'_> {
    pub(super) fn describe(&mut self, description: Description) {
        if self.asks_for_description {
            self.program().description = Some(self.description(&description));
        }
        if !self.asks_for_action {
            return;
        }
        let sources = &self.model.sources;
        for index in 0..self.program().actions.len() {
            let record = self.program().actions[index].label.record(sources);
            self.program().actions[index].record = self.heap().import(&record).unwrap_or(Value::UNSET);
        }
        let record = self.program().init_place.as_ref().map(|place| place.label.record(sources));
        let record = record.and_then(|record| self.heap().import(&record).ok());
        if let Some((init, record)) = self.program().init.as_mut().zip(record) {
            init.record = record;
        }
    }

    fn description(&self, description: &Description) -> Datum {
        let (model, program) = (self.model, self.evaluator.program());
        let named = |name: &str, span: Span| {
            Datum::record([
                ("name", Datum::String(name.to_owned())),
                ("location", location_record(&model.sources, span)),
            ])
        };
        let defined = |list: &[tlacheck_semantic::Named]| {
            let body = |name: &str| {
                model.names.get(name).and_then(|&symbol| model.definition(symbol)).map(|found| found.body)
            };
            Datum::Set(
                list.iter()
                    .map(|item| named(&item.name, model[body(&item.name).unwrap_or(item.expr)].span))
                    .collect(),
            )
        };
        let implied = |wanted: Check| {
            let parts = description.properties.iter().filter(|part| part.0 == wanted);
            Datum::Set(parts.map(|(_, name, span)| named(name, *span)).collect())
        };
        Datum::record([
            (
                "inits",
                Datum::Set(
                    program.init_place.iter().map(|place| place.label.record(&model.sources)).collect(),
                ),
            ),
            (
                "actions",
                Datum::Set(
                    program.actions.iter().map(|action| action.label.record(&model.sources)).collect(),
                ),
            ),
            (
                "temporals",
                Datum::Set(description.temporals.iter().map(|&span| named("UnnamedAction", span)).collect()),
            ),
            ("invariants", defined(&model.checks.invariants)),
            ("impliedinits", implied(Check::InitialProperty)),
            ("impliedactions", implied(Check::ActionProperty)),
            ("impliedtemporals", implied(Check::TemporalState)),
            (
                "variables",
                Datum::Set(
                    program.variables.iter().map(|variable| named(&variable.name, variable.span)).collect(),
                ),
            ),
            ("constraints", defined(&model.checks.constraints)),
            ("actionconstraints", defined(&model.checks.action_constraints)),
        ])
    }
}
