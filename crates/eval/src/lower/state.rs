//! The slots that hold the variables of each state.

use tlacheck_semantic::SymbolId;

use super::Compiler;
use super::mode::{LoweringMode, ParameterUsage, Reads, StateSlotsId};
use super::site::InstanceScopeId;
use crate::ir::{NodeId, Slot, SlotKind};

/// The slots of one state.
#[derive(Clone)]
pub(super) enum StateSlots {
    Current,
    /// The state that an action assigns.
    Next,
    /// The same slots, for predicates on a step whose next state is known.
    Given,
    /// The state that an `ENABLED` or a `\cdot` looks for. Its variables are those of the module
    /// in which that stands, not the expressions that an instance substitutes for them.
    Hidden {
        instance: InstanceScopeId,
        slots: Vec<(StateField, Slot)>,
    },
}

/// Something that each state has a value for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StateField {
    Variable(InstanceScopeId, SymbolId),
    Level,
    Action,
    /// Whether a step that `ENABLED` looks for has to satisfy this condition in the end.
    Flag(NodeId),
}

impl StateSlots {
    pub(super) fn initial() -> Vec<StateSlots> {
        vec![StateSlots::Current, StateSlots::Next, StateSlots::Given]
    }
}

impl Compiler<'_> {
    /// Lowers in another mode, and returns what was read there instead of noting it.
    pub(super) fn in_mode<T>(
        &mut self,
        mode: LoweringMode,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> (T, Reads) {
        let outer = (std::mem::replace(&mut self.mode, mode), std::mem::take(&mut self.reads));
        let result = (lower(self), self.reads);
        (self.mode, self.reads) = outer;
        result
    }

    pub(super) fn primed(&mut self, lower: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        let (result, reads) = self.in_mode(LoweringMode { now: self.mode.next, next: None }, lower);
        self.reads.next |= reads.now;
        self.note_usage(&self.ir()[result].inputs.clone(), ParameterUsage::replacing(Reads::NOW));
        result
    }

    pub(super) fn new_hidden_state(&mut self, instance: InstanceScopeId) -> StateSlotsId {
        self.tables.states.push(StateSlots::Hidden { instance, slots: Vec::new() });
        StateSlotsId(self.tables.states.len() - 1)
    }

    /// Whether a state has its own values for the variables of `scope`.
    pub(super) fn hides(&self, state: Option<StateSlotsId>, scope: InstanceScopeId) -> bool {
        match state.map(|state| &self.tables.states[state.0]) {
            Some(StateSlots::Hidden { instance, .. }) => {
                self.enclosing(*instance).any(|outer| outer == scope)
            }
            _ => false,
        }
    }

    /// All the variables that a state can have a slot for.
    pub(super) fn variables_of(&self, state: StateSlotsId) -> Vec<StateField> {
        let root = InstanceScopeId::default();
        let mut fields: Vec<StateField> =
            self.model.variables.iter().map(|&it| StateField::Variable(root, it)).collect();
        if let StateSlots::Hidden { instance, .. } = self.tables.states[state.0] {
            for scope in self.enclosing(instance) {
                fields.extend(self.substituted_variables(scope).map(|it| StateField::Variable(scope, it)));
            }
        }
        fields
    }

    /// The slots that an action can assign in a state. Of a hidden state, only those mentioned so far.
    pub(super) fn assignable_slots(&self, state: StateSlotsId) -> Vec<Slot> {
        let layout = self.evaluator.program().layout;
        match &self.tables.states[state.0] {
            StateSlots::Current | StateSlots::Given => Vec::new(),
            StateSlots::Next => layout.next_slots().collect(),
            StateSlots::Hidden { slots, .. } => slots.iter().map(|entry| entry.1).collect(),
        }
    }

    /// The slot of a field in the state that unprimed variables stand for.
    pub(super) fn field_slot(&mut self, field: StateField) -> Option<Slot> {
        self.reads.now = true;
        let (model, state, layout) = (self.model, self.mode.now?, self.evaluator.program().layout);
        let start = match &self.tables.states[state.0] {
            StateSlots::Current => 0,
            StateSlots::Next | StateSlots::Given => layout.next(),
            &StateSlots::Hidden { instance, .. } => {
                return Some(self.hidden_slot(state, self.field_inside(instance, field)));
            }
        };
        let offset = match field {
            StateField::Variable(_, symbol) => {
                model.variables.iter().position(|&variable| variable == symbol)?
            }
            StateField::Level => layout.level(),
            StateField::Action => layout.action(),
            StateField::Flag(_) => return None,
        };
        Some(Slot((start + offset) as u32))
    }

    pub(super) fn hidden_slot(&mut self, StateSlotsId(state): StateSlotsId, field: StateField) -> Slot {
        let known = |state: &StateSlots| match state {
            StateSlots::Hidden { slots, .. } => {
                slots.iter().find(|entry| entry.0 == field).map(|entry| entry.1)
            }
            _ => None,
        };
        known(&self.tables.states[state]).unwrap_or_else(|| {
            let name = match field {
                StateField::Variable(_, symbol) => self.model[symbol].name.clone(),
                StateField::Level | StateField::Action => "TLCGet".to_owned(),
                StateField::Flag(_) => String::new(),
            };
            let slot = self.ir_mut().add_slot(SlotKind::Assignable(name));
            if let StateSlots::Hidden { slots, .. } = &mut self.tables.states[state] {
                slots.push((field, slot));
            }
            slot
        })
    }
}
