//! Which slots a variable and its primed form stand for.

use tlacheck_semantic::SymbolId;

use super::Compiler;
use super::argument::Usage;
use super::env::InstanceScopeId;
use crate::ir::{NodeId, Slot, SlotKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BankId(usize);

/// The slots of one state.
#[derive(Clone)]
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
    /// Whether a step that `ENABLED` looks for has to satisfy this condition in the end.
    Flag(NodeId),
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Reads {
    pub(super) now: bool,
    pub(super) next: bool,
}

impl Reads {
    pub(super) const NONE: Reads = Reads { now: false, next: false };
    pub(super) const NOW: Reads = Reads { now: true, next: false };
    pub(super) const NEXT: Reads = Reads { now: false, next: true };
    pub(super) const BOTH: Reads = Reads { now: true, next: true };

    pub(super) fn overlaps(self, other: Reads) -> bool {
        (self.now && other.now) || (self.next && other.next)
    }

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

    pub(super) fn primed(&mut self, lower: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        let (result, reads) = self.in_mode(Mode { now: self.mode.next, next: None }, lower);
        self.reads.next |= reads.now;
        self.note_usage(&self.ir()[result].inputs.clone(), Usage::replacing(Reads::NOW));
        result
    }

    pub(super) fn new_bank(&mut self, instance: InstanceScopeId) -> BankId {
        self.tables.banks.push(Bank::Hidden { instance, slots: Vec::new() });
        BankId(self.tables.banks.len() - 1)
    }

    /// Whether a state has its own values for the variables of `scope`.
    pub(super) fn hides(&self, bank: Option<BankId>, scope: InstanceScopeId) -> bool {
        match bank.map(|bank| &self.tables.banks[bank.0]) {
            Some(Bank::Hidden { instance, .. }) => self.enclosing(*instance).any(|outer| outer == scope),
            _ => false,
        }
    }

    /// All the variables that a bank can have a slot for.
    pub(super) fn variables_of(&self, bank: BankId) -> Vec<Field> {
        let root = InstanceScopeId::default();
        let mut fields: Vec<Field> =
            self.model.variables.iter().map(|&it| Field::Variable(root, it)).collect();
        if let Bank::Hidden { instance, .. } = self.tables.banks[bank.0] {
            for scope in self.enclosing(instance) {
                fields.extend(self.substituted_variables(scope).map(|it| Field::Variable(scope, it)));
            }
        }
        fields
    }

    /// The slots of a bank's variables; of a hidden one, those that have been mentioned so far.
    pub(super) fn bank_slots(&self, bank: BankId) -> Vec<Slot> {
        let layout = self.machine.program().layout;
        match &self.tables.banks[bank.0] {
            Bank::Current | Bank::Given => Vec::new(),
            Bank::Next => layout.next_slots().collect(),
            Bank::Hidden { slots, .. } => slots.iter().map(|entry| entry.1).collect(),
        }
    }

    /// The slot of a field in the state that unprimed variables stand for.
    pub(super) fn field_slot(&mut self, field: Field) -> Option<Slot> {
        self.reads.now = true;
        let (model, bank, layout) = (self.model, self.mode.now?, self.machine.program().layout);
        let start = match &self.tables.banks[bank.0] {
            Bank::Current => 0,
            Bank::Next | Bank::Given => layout.next(),
            Bank::Hidden { .. } => return Some(self.hidden_slot(bank, field)),
        };
        let offset = match field {
            Field::Variable(_, symbol) => model.variables.iter().position(|&variable| variable == symbol)?,
            Field::Level => layout.level(),
            Field::Action => layout.action(),
            Field::Flag(_) => return None,
        };
        Some(Slot((start + offset) as u32))
    }

    pub(super) fn hidden_slot(&mut self, BankId(bank): BankId, field: Field) -> Slot {
        let known = |bank: &Bank| match bank {
            Bank::Hidden { slots, .. } => slots.iter().find(|entry| entry.0 == field).map(|entry| entry.1),
            _ => None,
        };
        known(&self.tables.banks[bank]).unwrap_or_else(|| {
            let name = match field {
                Field::Variable(_, symbol) => self.model[symbol].name.clone(),
                Field::Level | Field::Action => "TLCGet".to_owned(),
                Field::Flag(_) => String::new(),
            };
            let slot = self.ir_mut().add_slot(SlotKind::Assignable(name));
            if let Bank::Hidden { slots, .. } = &mut self.tables.banks[bank] {
                slots.push((field, slot));
            }
            slot
        })
    }
}
