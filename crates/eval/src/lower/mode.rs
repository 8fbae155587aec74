//! Which states the unprimed and the primed variables of an expression stand for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StateSlotsId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LoweringMode {
    pub(super) now: Option<StateSlotsId>,
    pub(super) next: Option<StateSlotsId>,
}

impl LoweringMode {
    pub(super) const CONSTANT: LoweringMode = LoweringMode { now: None, next: None };
    pub(super) const STATE: LoweringMode = LoweringMode { now: Some(StateSlotsId(0)), next: None };
    pub(super) const STEP: LoweringMode =
        LoweringMode { now: Some(StateSlotsId(0)), next: Some(StateSlotsId(1)) };
    pub(super) const GIVEN_STEP: LoweringMode =
        LoweringMode { now: Some(StateSlotsId(0)), next: Some(StateSlotsId(2)) };
    /// The initial predicate assigns its unprimed variables.
    pub(super) const INIT: LoweringMode = LoweringMode { now: Some(StateSlotsId(1)), next: None };

    /// The state that an action assigns.
    pub(super) fn target(self) -> Option<StateSlotsId> {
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
    pub(super) fn carries_over(self, from: LoweringMode, to: LoweringMode) -> bool {
        (!self.now || from.now == to.now) && (!self.next || from.next == to.next)
    }

    pub(super) fn add(&mut self, other: Reads) {
        self.now |= other.now;
        self.next |= other.next;
    }
}

/// What routines do with a parameter besides reading its value where they are called.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ParameterUsage {
    /// The states of the call that a prime, `ENABLED` or `\cdot` replaces around the parameter.
    pub(super) replaced: Reads,
    pub(super) is_action: bool,
}

impl ParameterUsage {
    pub(super) const ACTION: ParameterUsage = ParameterUsage { replaced: Reads::NONE, is_action: true };

    pub(super) fn replacing(replaced: Reads) -> ParameterUsage {
        ParameterUsage { replaced, is_action: false }
    }
}
