//! Finding the parts of the state that the value of a node rests on.

use std::sync::Arc;

use tlacheck_semantic::Model;

use super::VISIT_FUEL;
use super::scopes::{Surroundings, bind, values};
use crate::ir::{Binary, Inputs, Loop, NodeId, Op, Slot};
use crate::machine::explain::{Decision, decision, for_each_deciding_element, holds, shown_datum};
use crate::machine::{Machine, with_stack};
use crate::value::{EvalResult, Value};
use crate::{Bindings, Extent, Path, Program, Reading};

/// Past this many parts of one variable, the part that holds them all stands for them.
const MAX_PARTS_OF_VARIABLE: usize = 8;

/// The variable that a slot holds, and whether it is primed.
pub(super) fn variable_in(program: &Program, slot: Slot) -> Option<(&str, bool)> {
    let next = (slot.0 as usize).checked_sub(program.layout.next());
    program.variables.get(next.unwrap_or(slot.0 as usize)).map(|it| (it.name.as_str(), next.is_some()))
}

pub(super) fn reads_variables(program: &Program, inputs: &Inputs) -> bool {
    program.ir.slots_read(inputs).iter().any(|&slot| variable_in(program, slot).is_some())
}

pub(super) fn reads_next_state(program: &Program, inputs: &Inputs) -> bool {
    program.ir.slots_read(inputs).iter().any(|&slot| variable_in(program, slot).is_some_and(|it| it.1))
}

/// Whether it only selects a part of a variable.
pub(super) fn is_path(program: &Program, node: NodeId) -> bool {
    let mut node = &program.ir[program.ir.unwrapped(node)];
    while matches!(node.op, Op::Binary(Binary::Index) | Op::Let(_)) {
        node = &program.ir[program.ir.unwrapped(node.operands[0])];
    }
    matches!(node.op, Op::Read(slot) | Op::Given(slot) if variable_in(program, slot).is_some())
}

#[derive(Clone)]
pub(super) struct Readings<'m> {
    model: &'m Model,
    found: Vec<Reading>,
    /// The variables of the quantifiers that one element has decided.
    pub(super) witnesses: Bindings,
    /// A loop around the current node goes through all its elements, so no witness stands for all.
    is_in_loop: bool,
}

impl<'m> Readings<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        Readings { model, found: Vec::new(), witnesses: Bindings::new(), is_in_loop: false }
    }

    pub(super) fn finish(self) -> Vec<Reading> {
        // To read the value at a key says that the key is there.
        let is_implied = |key: &Reading| {
            let entry = key.path.child(key.value.clone());
            key.extent == Extent::Key && self.found.iter().any(|other| other.path.is_within(&entry))
        };
        self.found.iter().filter(|reading| !is_implied(reading)).cloned().collect()
    }

    /// Follows the evaluation of `node`. Where that cannot be done, all that it may read counts.
    pub(super) fn add(&mut self, machine: &mut Machine, node: NodeId) {
        let (program, base) = (Arc::clone(&machine.program), machine.heap.stack.len());
        if let Err(fault) = with_stack(|| self.follow(machine, node)) {
            machine.discard(fault, base);
            self.add_inputs(machine, &program.ir[node].inputs);
        }
    }

    pub(super) fn add_inputs(&mut self, machine: &mut Machine, inputs: &Inputs) {
        let program = Arc::clone(&machine.program);
        for input in program.ir.paths_read(inputs) {
            let (whole, variable) = (machine.slot(input.slot), variable_in(&program, input.slot));
            let Some((name, is_next)) = variable.filter(|_| whole != Value::UNSET) else { continue };
            let (keys, value) = match machine.attempt(u64::MAX, |it| it.follow(whole, &input.path)) {
                Some(part) => (input.path.iter().map(|&key| machine.heap.datum(key)).collect(), part),
                None => (Vec::new(), whole),
            };
            self.note(machine, (Path { variable: name.to_owned(), keys }, is_next), value, Extent::Whole);
        }
    }

    pub(super) fn add_variable(&mut self, machine: &mut Machine, slot: Slot) {
        let variable = variable_in(&machine.program, slot).filter(|_| machine.slot(slot) != Value::UNSET);
        if let Some(path) = variable.map(|(name, is_next)| (Path::whole(name), is_next)) {
            self.note(machine, path, machine.slot(slot), Extent::Whole);
        }
    }

    /// Notes that `element` is in the set that `set` gives.
    pub(super) fn add_member(
        &mut self,
        machine: &mut Machine,
        set: NodeId,
        element: Value,
    ) -> EvalResult<()> {
        let ir = &machine.program.ir;
        let unwrapped = &ir[ir.unwrapped(set)];
        let (holder, extent) = match unwrapped.op {
            Op::Domain => (unwrapped.operands[0], Extent::Key),
            _ => (set, Extent::Element),
        };
        if is_path(&machine.program, holder) {
            let path = self.path(machine, holder)?;
            self.note(machine, path, element, extent);
        } else {
            self.add(machine, set);
        }
        Ok(())
    }

    fn follow(&mut self, machine: &mut Machine, node: NodeId) -> EvalResult<()> {
        machine.spend_fuel(VISIT_FUEL)?;
        let program = Arc::clone(&machine.program);
        let (op, operands) = (&program.ir[node].op, &program.ir[node].operands[..]);
        if is_path(&program, node) {
            let (path, value) = (self.path(machine, node)?, value_of(machine, node)?);
            self.note(machine, path, value, Extent::Whole);
            return Ok(());
        }
        let is_junction = matches!(op, Op::And | Op::Or | Op::Loop(Loop::Forall | Loop::Exists, _));
        if !is_junction && !reads_variables(&program, &program.ir[node].inputs) {
            return Ok(());
        }
        let truth = is_junction && holds(machine, node)?;
        match decision(machine, node, truth)? {
            Decision::Part(part) | Decision::Negation(part) => self.add(machine, part),
            Decision::Branch { condition, taken } => {
                [condition, taken].into_iter().for_each(|part| self.add(machine, part));
            }
            Decision::Elements(slot) => {
                for_each_deciding_element(machine, node, slot, truth, &mut |machine| {
                    self.add_member(machine, operands[0], machine.slot(slot))?;
                    self.note_witness(machine, node, operands[1]);
                    self.add(machine, operands[1]);
                    Ok(true)
                })?;
            }
            Decision::Whole => self.follow_all(machine, node)?,
        }
        Ok(())
    }

    /// For a node that needs all its operands.
    fn follow_all(&mut self, machine: &mut Machine, node: NodeId) -> EvalResult<()> {
        let program = Arc::clone(&machine.program);
        let (ir, operands) = (&program.ir, &program.ir[node].operands[..]);
        match ir[node].op {
            Op::Loop(_, slot) => {
                self.add(machine, operands[0]);
                if reads_variables(&program, &ir[operands[1]].inputs) {
                    let was_in_loop = std::mem::replace(&mut self.is_in_loop, true);
                    let outcome = self.follow_rounds(machine, slot, operands[0], operands[1]);
                    self.is_in_loop = was_in_loop;
                    outcome?;
                }
            }
            Op::Apply(slot) => {
                self.add(machine, operands[0]);
                let argument = value_of(machine, operands[0])?;
                machine.set_slot(slot, argument);
                self.add(machine, operands[2]);
            }
            Op::Binary(Binary::In) if holds(machine, node)? => {
                self.add(machine, operands[0]);
                let element = value_of(machine, operands[0])?;
                self.add_member(machine, operands[1], element)?;
            }
            Op::Native(_, ref operators) => {
                let (values, bodies) = operands.split_at(operands.len() - operators.len());
                values.iter().for_each(|&value| self.add(machine, value));
                bodies.iter().for_each(|&body| self.add_inputs(machine, &ir[body].inputs));
            }
            Op::Call(routine) => {
                operands.iter().for_each(|&argument| self.add(machine, argument));
                self.add_inputs(machine, &ir[routine].captures);
            }
            ref op if operands.is_empty() || !op.bound_slots().is_empty() => {
                self.add_inputs(machine, &ir[node].inputs);
            }
            _ => operands.iter().for_each(|&operand| self.add(machine, operand)),
        }
        Ok(())
    }

    fn follow_rounds(
        &mut self,
        machine: &mut Machine,
        slot: Slot,
        domain: NodeId,
        body: NodeId,
    ) -> EvalResult<()> {
        let domain = machine.generator().plain_code(domain).run(machine)?;
        let mut elements = machine.elements(domain)?;
        while let Some(element) = elements.next(machine)? {
            machine.spend_fuel(1)?;
            machine.set_slot(slot, element);
            self.add(machine, body);
        }
        Ok(())
    }

    fn note_witness(&mut self, machine: &mut Machine, quantifier: NodeId, body: NodeId) {
        if !self.is_in_loop {
            let ir = &machine.program.ir;
            let inside = Surroundings::between(self.model, ir, ir[quantifier].scope, ir[body].scope);
            for (name, value) in values(self.model, machine, &inside.quantified) {
                bind(&mut self.witnesses, name, value);
            }
        }
    }

    /// For a node that [`is_path`]. It also follows the keys.
    fn path(&mut self, machine: &mut Machine, node: NodeId) -> EvalResult<(Path, bool)> {
        let program = Arc::clone(&machine.program);
        let node = &program.ir[program.ir.unwrapped(node)];
        match node.op {
            Op::Read(slot) | Op::Given(slot) if let Some((name, is_next)) = variable_in(&program, slot) => {
                Ok((Path::whole(name), is_next))
            }
            Op::Let(ref slots) => {
                slots.iter().for_each(|&slot| machine.set_slot(slot, Value::UNSET));
                with_stack(|| self.path(machine, node.operands[0]))
            }
            _ => {
                let (path, is_next) = with_stack(|| self.path(machine, node.operands[0]))?;
                self.add(machine, node.operands[1]);
                let key = value_of(machine, node.operands[1])?;
                Ok((path.child(machine.heap.datum(key)), is_next))
            }
        }
    }

    /// No reading is kept that another one covers.
    fn note(&mut self, machine: &mut Machine, (path, is_next): (Path, bool), value: Value, extent: Extent) {
        let covers = |whole: &Reading, path: &Path, is_next: bool| {
            whole.extent == Extent::Whole && whole.is_next == is_next && path.is_within(&whole.path)
        };
        if self.found.iter().any(|known| covers(known, &path, is_next)) {
            return;
        }
        let reading = Reading { path, is_next, value: shown_datum(machine, value), extent };
        self.found.retain(|known| *known != reading && !covers(&reading, &known.path, known.is_next));
        let variable = reading.path.variable.clone();
        self.found.push(reading);
        let parts = || self.found.iter().filter(|it| it.path.variable == variable && it.is_next == is_next);
        if parts().count() > MAX_PARTS_OF_VARIABLE {
            let mut common = self.found[self.found.len() - 1].path.clone();
            while !parts().all(|part| part.path.is_within(&common)) {
                common.keys.pop();
            }
            if let Some(value) = value_at(machine, &common, is_next) {
                self.note(machine, (common, is_next), value, Extent::Whole);
            }
        }
    }
}

pub(super) fn value_of(machine: &mut Machine, node: NodeId) -> EvalResult {
    machine.generator().plain_code(node).normal(machine)
}

fn value_at(machine: &mut Machine, path: &Path, is_next: bool) -> Option<Value> {
    let index = machine.program.variables.iter().position(|variable| variable.name == path.variable)?;
    let whole = machine.state.slots[index + if is_next { machine.program.layout.next() } else { 0 }];
    machine.attempt(u64::MAX, |machine| {
        let keys: Vec<Value> =
            path.keys.iter().map(|key| machine.heap.import(key)).collect::<Result<_, _>>()?;
        machine.follow(whole, &keys)
    })
}
