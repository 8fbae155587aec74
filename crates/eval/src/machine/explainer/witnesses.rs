//! Going down into a false formula, to each part that makes it so.

use std::sync::Arc;

use tlacheck_semantic::Model;

use super::VISIT_FUEL;
use super::operands::{Operands, unequal_sides};
use super::readings::{Readings, reads_variables, value_of};
use super::scopes::{Surroundings, bind, values};
use crate::ir::{NodeId, NodeOrAct, Op, RoutineId};
use crate::machine::explain::{Decision, calls, decision, for_each_deciding_element, location_of};
use crate::machine::{Machine, with_stack};
use crate::value::{EvalResult, Value};
use crate::{Bindings, Culprit, Evidence, Outcome};

/// Evidence that has only the place of `part`, and the names that are bound there.
pub(super) fn bare_evidence(
    model: &Model,
    machine: &mut Machine,
    part: NodeOrAct,
    outcome: Outcome,
) -> Evidence {
    Evidence {
        culprit: culprit(model, machine, part, &[]),
        outcome,
        operands: Bindings::new(),
        readings: Vec::new(),
        mismatches: Vec::new(),
    }
}

/// `callers` come innermost first.
fn culprit(model: &Model, machine: &mut Machine, part: NodeOrAct, callers: &[NodeOrAct]) -> Culprit {
    let (span, scope) = location_of(machine, part);
    let around = Surroundings::of(model, &machine.program.ir, scope);
    let mut span = around.library_call(model).map_or(span, |call| call.span);
    let mut calls = calls(machine, part, callers);
    calls.truncate(calls.iter().position(|call| call.span == span).unwrap_or(calls.len()));
    // A prime leaves no node of its own.
    span.end += u32::from(
        model.sources.file(span.file).text[span.end as usize..].starts_with('\'')
            && is_name(model.sources.text(span)),
    );
    Culprit { span, bindings: values(model, machine, &around.names_for(model, span)), calls }
}

fn is_name(text: &str) -> bool {
    text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// Up to `limit` reasons why `formula` is false. They differ in the elements of its quantifiers.
pub(super) fn witnesses(
    model: &Model,
    machine: &mut Machine,
    formula: NodeId,
    limit: usize,
) -> Vec<Evidence> {
    let mut search = WitnessSearch { model, limit, found: Vec::new() };
    let start = Descent { readings: Readings::new(model), callers: Vec::new(), outer_names: Bindings::new() };
    let base = machine.heap.stack.len();
    // The run has stopped at the first element that decides. A later one may have no value.
    if let Err(fault) = search.descend(machine, formula, false, start) {
        machine.discard(fault, base);
    }
    search.found
}

struct WitnessSearch<'m> {
    model: &'m Model,
    limit: usize,
    found: Vec<Evidence>,
}

/// What has been passed on the way to a part.
#[derive(Clone)]
struct Descent<'m> {
    readings: Readings<'m>,
    /// The shared definitions and the routines, innermost first.
    callers: Vec<NodeOrAct>,
    /// The variables of the quantifiers around those, which their bodies do not know of.
    outer_names: Bindings,
}

impl<'m> WitnessSearch<'m> {
    /// `node` has the value `truth`. Says whether enough has been found.
    fn descend(
        &mut self,
        machine: &mut Machine,
        node: NodeId,
        truth: bool,
        mut descent: Descent<'m>,
    ) -> EvalResult<bool> {
        machine.spend_fuel(VISIT_FUEL)?;
        let program = Arc::clone(&machine.program);
        let (ir, operands) = (&program.ir, &program.ir[node].operands[..]);
        if Surroundings::of(self.model, ir, ir[node].scope).library_call(self.model).is_some() {
            return Ok(self.note(machine, node, truth, descent));
        }
        match ir[node].op {
            Op::Use(_) => descent = self.inside(machine, node, descent),
            Op::Call(routine) => {
                let entered = self.enter(machine, node, routine, truth, descent.clone());
                return Ok(entered.unwrap_or_else(|| self.note(machine, node, truth, descent)));
            }
            _ => {}
        }
        let is_simple =
            |part: NodeId| matches!(ir[part].op, Op::Binary(_) | Op::Native(..) | Op::Read(_) | Op::Given(_));
        let reads_state = |part: NodeId| reads_variables(&program, &ir[part].inputs);
        let (part, truth) = match decision(machine, node, truth)? {
            Decision::Part(part) => (part, truth),
            // `x \notin S` is best shown as it is written.
            Decision::Negation(part) if !is_simple(part) => (part, !truth),
            // So is `A => i = j`, where only `A` says something about the state.
            Decision::Branch { condition, taken } if reads_state(taken) || !reads_state(condition) => {
                descent.readings.add(machine, condition);
                (taken, truth)
            }
            Decision::Elements(slot) => {
                return for_each_deciding_element(machine, node, slot, truth, &mut |machine| {
                    let mut descent = descent.clone();
                    descent.readings.add_member(machine, operands[0], machine.slot(slot))?;
                    with_stack(|| self.descend(machine, operands[1], truth, descent))
                });
            }
            _ => return Ok(self.note(machine, node, truth, descent)),
        };
        with_stack(|| self.descend(machine, part, truth, descent))
    }

    /// The descent in the body of the definition that `caller` uses.
    fn inside(&self, machine: &mut Machine, caller: NodeId, mut descent: Descent<'m>) -> Descent<'m> {
        let around = Surroundings::of(self.model, &machine.program.ir, machine.program.ir[caller].scope);
        for (name, value) in values(self.model, machine, &around.quantified) {
            bind(&mut descent.outer_names, name, value);
        }
        descent.callers.insert(0, caller.into());
        descent
    }

    /// Descends into the body of a routine. Nothing comes of that if an argument has no value.
    fn enter(
        &mut self,
        machine: &mut Machine,
        caller: NodeId,
        routine: RoutineId,
        truth: bool,
        descent: Descent<'m>,
    ) -> Option<bool> {
        let (known, arguments) = (self.found.len(), machine.program.ir[caller].operands.clone());
        let mut descent = self.inside(machine, caller, descent);
        arguments.iter().for_each(|&argument| descent.readings.add(machine, argument));
        let base = machine.heap.stack.len();
        let call = || {
            let callable = machine.routine(routine)?;
            for argument in arguments {
                let value = value_of(machine, argument)?;
                machine.heap.stack.push(value);
            }
            machine.invoke(&callable, base, |machine| {
                self.descend(machine, callable.node, truth, descent).map(Value::boolean)
            })
        };
        if let Err(fault) = with_stack(call) {
            machine.discard(fault, base);
        }
        (self.found.len() > known).then_some(self.found.len() >= self.limit)
    }

    /// Takes `node` as a witness, and says whether enough has been found.
    fn note(&mut self, machine: &mut Machine, node: NodeId, truth: bool, descent: Descent<'m>) -> bool {
        let Descent { mut readings, callers, outer_names: mut bindings } = descent;
        let culprit = culprit(self.model, machine, node.into(), &callers);
        let mismatches = if truth { None } else { unequal_sides(self.model, machine, node) };
        let mut operands = match mismatches {
            Some(_) => Bindings::new(),
            None => Operands::of(self.model, machine, node, culprit.span),
        };
        readings.add(machine, node);
        let inner = std::mem::take(&mut readings.witnesses);
        culprit.bindings.into_iter().for_each(|(name, value)| bind(&mut bindings, name, value));
        for (name, value) in inner {
            if bindings.iter().all(|(other, _)| *other != name) {
                bindings.push((name, value));
            }
        }
        operands.retain(|operand| !bindings.contains(operand));
        self.found.push(Evidence {
            culprit: Culprit { bindings, ..culprit },
            outcome: if truth { Outcome::True } else { Outcome::False },
            operands,
            readings: readings.finish(),
            mismatches: mismatches.unwrap_or_default(),
        });
        self.found.len() >= self.limit
    }
}
