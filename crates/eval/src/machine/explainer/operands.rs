//! The values that a false or true formula compares, each under its text.

use std::sync::Arc;

use tlacheck_semantic::Model;
use tlacheck_syntax::Span;

use super::readings::{is_path, reads_next_state, value_of};
use super::scopes::{Surroundings, contains, shown_value};
use crate::difference::compare;
use crate::ir::{Binary, Ir, NodeId, Op};
use crate::machine::explain::{Decision, decision, holds};
use crate::machine::{Machine, with_stack};
use crate::value::Value;
use crate::{Bindings, Change, Datum, Path};

const MAX_OPERANDS: usize = 8;
const MAX_MISMATCHES: usize = 16;

/// A constant with a longer value, such as the set of a type invariant, says less than its text.
const MAX_CONSTANT_LENGTH: usize = 40;

/// Collects the operands that are written inside one span.
pub(super) struct Operands<'m> {
    model: &'m Model,
    whole: Span,
    found: Bindings,
}

impl Operands<'_> {
    /// Those of `formula`, which is written at `whole`.
    pub(super) fn of(model: &Model, machine: &mut Machine, formula: NodeId, whole: Span) -> Bindings {
        let mut operands = Operands { model, whole, found: Bindings::new() };
        operands.add_formula(machine, formula);
        operands.found
    }

    /// The set of `x' \in set`.
    pub(super) fn of_set(model: &Model, machine: &mut Machine, set: NodeId, whole: Span) -> Bindings {
        let mut operands = Operands { model, whole, found: Bindings::new() };
        operands.add(machine, set);
        operands.found
    }

    fn add_formula(&mut self, machine: &mut Machine, formula: NodeId) {
        let program = Arc::clone(&machine.program);
        let node = &program.ir[formula];
        if !contains(self.whole, node.span) {
            let calls = Surroundings::of(self.model, &program.ir, node.scope).calls;
            let inlined = calls.iter().find(|call| contains(self.whole, call.span));
            return inlined.iter().flat_map(|it| &it.parameters).for_each(|it| self.add(machine, it.node));
        }
        let parts = match node.op {
            Op::Binary(_) | Op::Call(_) => return node.operands.iter().for_each(|&it| self.add(machine, it)),
            Op::Native(_, ref operators) => {
                let values = &node.operands[..node.operands.len() - operators.len()];
                return values.iter().for_each(|&value| self.add(machine, value));
            }
            Op::Loop(..) => return self.add(machine, node.operands[0]),
            Op::Not | Op::And | Op::Or | Op::If | Op::Let(_) => {
                let decide =
                    |it: &mut Machine| holds(it, formula).and_then(|truth| decision(it, formula, truth));
                match machine.attempt(u64::MAX, decide) {
                    Some(Decision::Part(part) | Decision::Negation(part)) => vec![part],
                    Some(Decision::Branch { condition, taken }) => vec![condition, taken],
                    _ => node.operands.to_vec(),
                }
            }
            _ => return,
        };
        parts.into_iter().for_each(|part| with_stack(|| self.add_formula(machine, part)));
    }

    fn add(&mut self, machine: &mut Machine, operand: NodeId) {
        let program = Arc::clone(&machine.program);
        let is_name = matches!(program.ir[operand].op, Op::Read(_) | Op::Component { .. });
        if is_name || is_path(&program, operand) || self.found.len() == MAX_OPERANDS {
            return;
        }
        let Some(text) = text_within(self.model, &program.ir, operand, self.whole) else { return };
        let Some(value) = shown_value(machine, operand) else { return };
        let shown = value.to_string();
        let bare = |text: &str| text.replace(['"', ' '], "");
        let is_constant = program.ir[operand].inputs.is_empty();
        let is_dull = bare(&shown) == bare(&text) || (is_constant && shown.len() > MAX_CONSTANT_LENGTH);
        if !is_dull && self.found.iter().all(|(other, _)| *other != text) {
            self.found.push((text, value));
        }
    }
}

/// How `node` is written inside `whole`, on one line: as it is, or as the call that it is the body of.
fn text_within(model: &Model, ir: &Ir, node: NodeId, whole: Span) -> Option<String> {
    let calls = Surroundings::of(model, ir, ir[node].scope).calls;
    let span = calls.iter().map(|call| call.span).chain([ir[node].span]).find(|&it| contains(whole, it))?;
    let text = model.sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
    // A prime leaves no node of its own.
    let rest = model.sources.text(Span { start: span.end, ..whole });
    Some(match rest.trim_start_matches(')').starts_with('\'') {
        true if rest.starts_with(')') => format!("({text})'"),
        true => text + "'",
        false => text,
    })
}

/// For a false equation with the next state on one side: how that side differs from the other.
pub(super) fn unequal_sides(model: &Model, machine: &mut Machine, equation: NodeId) -> Option<Vec<Change>> {
    let program = Arc::clone(&machine.program);
    let (ir, node) = (&program.ir, &program.ir[equation]);
    let (Op::Binary(Binary::Equal | Binary::Same), &[left, right]) = (&node.op, &node.operands[..]) else {
        return None;
    };
    let is_next = |side: &(NodeId, NodeId)| reads_next_state(&program, &ir[side.0].inputs);
    let (actual, wanted) = [(left, right), (right, left)].into_iter().find(is_next)?;
    let subject = match ir[actual].op {
        Op::Use(name) => format!("{}'", ir.names[name as usize]),
        Op::Read(_) => format!("{}'", model.sources.text(ir[actual].span)),
        _ => text_within(model, ir, actual, node.span).unwrap_or_else(|| {
            let words: Vec<&str> = model.sources.text(ir[actual].span).split_whitespace().collect();
            format!("({})'", words.join(" "))
        }),
    };
    let values = machine.attempt(u64::MAX, |it| Ok([value_of(it, wanted)?, value_of(it, actual)?]))?;
    Some(mismatches(machine, &subject, values))
}

pub(super) fn mismatches(machine: &Machine, subject: &str, wanted_and_actual: [Value; 2]) -> Vec<Change> {
    let [wanted, actual]: [Datum; 2] = wanted_and_actual.map(|value| machine.heap.datum(value));
    let mut changes = Vec::new();
    compare(&Path::whole(subject), &wanted, &actual, &mut changes);
    changes.truncate(MAX_MISMATCHES);
    changes
}
