//! Which slots a variable and its primed form stand for.

use tlacheck_semantic::SymbolId;

use super::Compiler;
use super::env::InstanceScopeId;
use crate::ir::{Slot, SlotKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BankId(usize);

/// The slots of one state.
pub(super) enum Bank {
    Current,
    /// The state that an action assigns.
    Next,
    /// The same slots, for predicates on a step whose next state is known.
    Given,
    /// The state that an `ENABLED` or a `\cdot` looks for. Its variables are those of the module
    /// in which that stands, not the expressions that an instance substitutes for them.
    Hidden {
        instance: InstanceScopeId,
        slots: Vec<(Field, Slot)>,
    },
}

/// Something that each state has a value for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Variable(InstanceScopeId, SymbolId),
    Level,
    Action,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mode {
    pub(super) now: Option<BankId>,
    pub(super) next: Option<BankId>,
}

impl Mode {
    pub(super) const CONSTANT: Mode = Mode { now: None, next: None };
    pub(super) const STATE: Mode = Mode { now: Some(BankId(0)), next: None };
    pub(super) const STEP: Mode = Mode { now: Some(BankId(0)), next: Some(BankId(1)) };
    pub(super) const GIVEN_STEP: Mode = Mode { now: Some(BankId(0)), next: Some(BankId(2)) };
    /// The initial predicate assigns its unprimed variables.
    pub(super) const INIT: Mode = Mode { now: Some(BankId(1)), next: None };

    /// The state that an action assigns.
    pub(super) fn target(self) -> Option<BankId> {
        self.next.or(self.now)
    }
}

/// Which of a mode's two states an expression has looked at.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reads {
    pub(super) now: bool,
    pub(super) next: bool,
}

impl Reads {
    pub(super) const BOTH: Reads = Reads { now: true, next: true };

    /// Whether what was lowered in one mode means the same in another.
    pub(super) fn carries_over(self, from: Mode, to: Mode) -> bool {
        (!self.now || from.now == to.now) && (!self.next || from.next == to.next)
    }

    pub(super) fn add(&mut self, other: Reads) {
        self.now |= other.now;
        self.next |= other.next;
    }
}

impl Bank {
    pub(super) fn initial() -> Vec<Bank> {
        vec![Bank::Current, Bank::Next, Bank::Given]
    }
}

impl Compiler<'_> {
    /// Lowers in another mode, and returns what was read there instead of noting it.
    pub(super) fn in_mode<T>(&mut self, mode: Mode, lower: impl FnOnce(&mut Self) -> T) -> (T, Reads) {
        let outer = (std::mem::replace(&mut self.mode, mode), std::mem::take(&mut self.reads));
        let result = (lower(self), self.reads);
        (self.mode, self.reads) = outer;
        result
    }

    pub(super) fn primed<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (result, reads) = self.in_mode(Mode { now: self.mode.next, next: None }, lower);
        self.reads.next |= reads.now;
        result
    }

    pub(super) fn new_bank(&mut self, instance: InstanceScopeId) -> BankId {
        self.banks.push(Bank::Hidden { instance, slots: Vec::new() });
        BankId(self.banks.len() - 1)
    }

    /// Whether a state has its own values for the variables of `scope`.
    pub(super) fn hides(&self, bank: Option<BankId>, scope: InstanceScopeId) -> bool {
        match bank.map(|bank| &self.banks[bank.0]) {
            Some(Bank::Hidden { instance, .. }) => self.enclosing(*instance).any(|outer| outer == scope),
            _ => false,
        }
    }

    /// The slots of a bank's variables; of a hidden one, those that have been mentioned so far.
    pub(super) fn bank_slots(&self, bank: BankId) -> Vec<Slot> {
        let layout = self.machine.program().layout;
        match &self.banks[bank.0] {
            Bank::Current | Bank::Given => Vec::new(),
            Bank::Next => layout.next_slots().collect(),
            Bank::Hidden { slots, .. } => slots.iter().map(|entry| entry.1).collect(),
        }
    }

    /// The slot of a field in the state that unprimed variables stand for.
    pub(super) fn field_slot(&mut self, field: Field) -> Option<Slot> {
        self.reads.now = true;
        let (model, bank, layout) = (self.model, self.mode.now?.0, self.machine.program().layout);
        let start = match &self.banks[bank] {
            Bank::Current => 0,
            Bank::Next | Bank::Given => layout.next(),
            Bank::Hidden { .. } => return Some(self.hidden_slot(bank, field)),
        };
        let offset = match field {
            Field::Variable(_, symbol) => model.variables.iter().position(|&variable| variable == symbol)?,
            Field::Level => layout.level(),
            Field::Action => layout.action(),
        };
        Some(Slot((start + offset) as u32))
    }

    fn hidden_slot(&mut self, bank: usize, field: Field) -> Slot {
        let known = |bank: &Bank| match bank {
            Bank::Hidden { slots, .. } => slots.iter().find(|entry| entry.0 == field).map(|entry| entry.1),
            _ => None,
        };
        known(&self.banks[bank]).unwrap_or_else(|| {
            let name = match field {
                Field::Variable(_, symbol) => self.model[symbol].name.clone(),
                Field::Level | Field::Action => "TLCGet".to_owned(),
            };
            let slot = self.ir_mut().add_slot(SlotKind::Assignable(name));
            if let Bank::Hidden { slots, .. } = &mut self.banks[bank] {
                slots.push((field, slot));
            }
            slot
        })
    }
}
