//! The code of `f[a]` and `DOMAIN f`. It builds all of `f` only while that is cheap.

use super::CodeGenerator;
use super::argument::STEPS_OF_FUNCTION;
use crate::ir::{Construction, Effect, NodeId, SlotKind};
use crate::machine::allowance::FuelAllowance;
use crate::machine::marker::delays_effect;
use crate::machine::value_code::ValueCode;
use crate::value::DOMAIN;
use crate::value::Tag;

/// A step for one point is slow. So building the whole function may take this many times the steps of
/// the points that it replaces.
const POINT_WEIGHT: u64 = 4;

impl CodeGenerator<'_> {
    /// The code of `f[a]` or `DOMAIN f`, given the code that evaluates all of `f`.
    pub(super) fn selection_code(&mut self, id: NodeId, whole: ValueCode) -> ValueCode {
        let ir = &self.program.ir;
        let function = ir[id].operands[0];
        let construction = ir.construction(function);
        if construction == Construction::None {
            return whole;
        }
        if ir.has_effect(&ir[function].inputs, &Effect::ORDERED) {
            return ValueCode::new(move |machine| machine.lazy().select_point(id));
        }
        let mut parameters = Vec::from_iter(ir.slots_read(&ir[function].inputs));
        parameters.retain(|&slot| ir[slot] == SlotKind::Parameter);
        if construction == Construction::Argument {
            return ValueCode::new(move |machine| {
                match parameters.iter().any(|&it| machine.slot(it).is(Tag::Marker)) {
                    true => machine.lazy().select_point(id),
                    false => whole.run(machine),
                }
            });
        }
        let (function, allowance) = (self.operand_code(function, id), FuelAllowance::default());
        let key = self.program.ir[id].operands.get(1).copied().map(|key| self.operand_code(key, id));
        ValueCode::new(move |machine| {
            allowance.grant(STEPS_OF_FUNCTION);
            if !parameters.iter().any(|&slot| delays_effect(&machine.heap, machine.slot(slot)))
                && let Some(function) = allowance.try_whole(machine, &function)?
            {
                let key = key.as_ref().map_or(Ok(DOMAIN), |key| key.normal(machine))?;
                let value = machine.follow(function, &[key]);
                return machine.at(id, value);
            }
            let fuel = machine.fuel;
            let was_counting = std::mem::replace(&mut machine.generated.points.is_counting, true);
            let value = machine.lazy().select_point(id);
            machine.generated.points.is_counting = was_counting;
            if !was_counting {
                allowance.grant((fuel - machine.fuel).saturating_mul(POINT_WEIGHT));
            }
            value
        })
    }
}
