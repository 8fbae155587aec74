//! The code of quantifiers, comprehensions and function constructors.

use std::cell::OnceCell;

use super::CodeGenerator;
use super::value::combine_counts;
use crate::Value;
use crate::ir::{Binary, Loop, NodeId, Op, Shortcut, Slot};
use crate::machine::Machine;
use crate::machine::sets::Elements;
use crate::machine::shortcut::ShortcutCode;
use crate::machine::value_code::ValueCode;
use crate::value::{EvalResult, SymbolicShape, Tag};

/// A filter of an interval up to this long is listed at once, as TLC's is.
const MAX_FILTERED_INTERVAL: u64 = 1 << 12;

/// The set that a loop goes through. An interval is not built.
pub(super) enum DomainCode {
    Interval([ValueCode; 2]),
    Set(ValueCode),
    /// The set of an assignment.
    Choices(ValueCode),
}

impl DomainCode {
    #[inline]
    pub(super) fn elements(&self, machine: &mut Machine) -> EvalResult<Elements> {
        match self {
            DomainCode::Interval([low, high]) => {
                let (low, high) = (low.run(machine)?, high.run(machine)?);
                Ok(Elements::interval(machine.heap.number(low)?, machine.heap.number(high)?))
            }
            DomainCode::Set(set) => {
                let set = set.run(machine)?;
                machine.elements(set)
            }
            DomainCode::Choices(set) => set.run(machine).and_then(|set| machine.choices(set)),
        }
    }

    pub(super) fn for_assignment(self) -> DomainCode {
        if let DomainCode::Set(set) = self { DomainCode::Choices(set) } else { self }
    }
}

/// What each round of a loop evaluates.
struct LoopBody {
    slot: Slot,
    node: NodeId,
    code: ValueCode,
}

impl LoopBody {
    #[inline]
    fn holds(&self, machine: &mut Machine, element: Value) -> EvalResult<bool> {
        machine.set_slot(self.slot, element);
        self.code.test(machine, self.node)
    }

    #[inline]
    fn value(&self, machine: &mut Machine, element: Value) -> EvalResult {
        machine.set_slot(self.slot, element);
        self.code.normal(machine)
    }

    /// The first element for which the truth of the body is `wanted`.
    #[inline]
    fn find(&self, machine: &mut Machine, mut elements: Elements, wanted: bool) -> EvalResult<Option<Value>> {
        while let Some(element) = elements.next(machine)? {
            if self.holds(machine, element)? == wanted {
                return Ok(Some(element));
            }
        }
        Ok(None)
    }

    /// Pushes the body's value for each element, and returns the base of the stack.
    #[inline]
    fn push_all(&self, machine: &mut Machine, mut elements: Elements) -> EvalResult<usize> {
        let base = machine.heap.stack.len();
        while let Some(element) = elements.next(machine)? {
            let value = self.value(machine, element)?;
            machine.push_part(base, value)?;
        }
        Ok(base)
    }
}

fn blamed(id: NodeId, run: impl Fn(&mut Machine) -> EvalResult + 'static) -> ValueCode {
    ValueCode::new(move |machine| {
        let value = run(machine);
        machine.at(id, value)
    })
}

impl CodeGenerator<'_> {
    pub(super) fn domain_code(&mut self, node: NodeId) -> DomainCode {
        match self.program.ir[node].op {
            Op::Binary(Binary::Interval) => DomainCode::Interval(self.fixed_operands(node)),
            _ => DomainCode::Set(self.cached_code(node)),
        }
    }

    pub(super) fn loop_code(&mut self, id: NodeId, kind: Loop, slot: Slot) -> ValueCode {
        let Some(Shortcut { finds_witness, keeps_order }) = self.program.shortcut(id) else {
            return self.written_loop(id, kind, slot);
        };
        let (shortcut, written) = (ShortcutCode::new(self.operand_code(finds_witness, id)), OnceCell::new());
        ValueCode::new(move |machine| {
            match shortcut.attempt(machine, |machine, code| code.test(machine, finds_witness))? {
                Some(is_found) if keeps_order || !is_found => {
                    Ok(Value::boolean(is_found == (kind == Loop::Exists)))
                }
                _ => written.get_or_init(|| machine.generator().written_loop(id, kind, slot)).run(machine),
            }
        })
    }

    fn written_loop(&mut self, id: NodeId, kind: Loop, slot: Slot) -> ValueCode {
        let (set, body) = (self.program.ir[id].operands[0], self.program.ir[id].operands[1]);
        let round = LoopBody { slot, node: body, code: self.cached_code(body) };
        match kind {
            Loop::Forall | Loop::Exists => {
                let (domain, wanted) = (self.domain_code(set), kind == Loop::Exists);
                blamed(id, move |machine| {
                    let elements = domain.elements(machine)?;
                    Ok(Value::boolean(round.find(machine, elements, wanted)?.is_some() == wanted))
                })
            }
            Loop::Map => {
                let domain = self.domain_code(set);
                blamed(id, move |machine| {
                    let elements = domain.elements(machine)?;
                    machine.map(elements, |machine, element| round.value(machine, element))
                })
            }
            Loop::Sum => counting::<true>(id, self.domain_code(set), round),
            Loop::Times => counting::<false>(id, self.domain_code(set), round),
            Loop::Choose => choice(id, self.operand_code(set, id), round),
            Loop::Filter => {
                let is_pure = self.program.ir.is_pure(&self.program.ir[body].inputs);
                filter(id, self.operand_code(set, id), round, is_pure)
            }
            Loop::Function => function(id, self.operand_code(set, id), round),
        }
    }
}

fn counting<const IS_SUM: bool>(id: NodeId, domain: DomainCode, round: LoopBody) -> ValueCode {
    blamed(id, move |machine| {
        let mut elements = domain.elements(machine)?;
        combine_counts::<IS_SUM>(machine, |machine| {
            elements.next(machine)?.map(|element| round.value(machine, element)).transpose()
        })
    })
}

fn choice(id: NodeId, domain: ValueCode, round: LoopBody) -> ValueCode {
    blamed(id, move |machine| {
        let set = domain.run(machine)?;
        let elements = machine.elements(set)?;
        round.find(machine, elements, true)?.ok_or_else(|| {
            machine.set_slot(round.slot, Value::UNSET);
            machine.heap.fail(format!(
                "No element of {} satisfies the condition of this CHOOSE.",
                machine.heap.show(set)
            ))
        })
    })
}

/// A filter of a symbolic set stays symbolic, unless it has an effect that must happen now.
fn filter(id: NodeId, domain: ValueCode, round: LoopBody, is_pure: bool) -> ValueCode {
    blamed(id, move |machine| {
        let set = domain.run(machine)?;
        let is_short = |size: u64| size <= MAX_FILTERED_INTERVAL;
        let is_listed = !set.is(Tag::Symbolic)
            || (machine.heap.shape(set) == SymbolicShape::Interval
                && machine.sets().size(set)?.is_some_and(is_short));
        if !is_listed && (is_pure || machine.sets().size(set)?.is_none()) {
            return machine.enclose(SymbolicShape::Filter, id, machine.heap.as_set(set)?);
        }
        machine.select(set, |machine, element| round.holds(machine, element))
    })
}

fn function(id: NodeId, domain: ValueCode, round: LoopBody) -> ValueCode {
    blamed(id, move |machine| {
        let set = domain.normal(machine)?;
        if set.is(Tag::Symbolic) {
            return machine.enclose(SymbolicShape::Lambda, id, machine.heap.as_set(set)?);
        }
        let elements = machine.elements(set)?;
        let base = round.push_all(machine, elements)?;
        machine.heap.pop_function(set, base)
    })
}
