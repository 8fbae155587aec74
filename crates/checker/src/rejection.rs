//! Why no behavior explains an entry of a log.

use tlacheck_eval::{ActionLabel, Bindings, Change, ChangeKind, Datum, Member, NearMisses};

/// The first entry of a log that no behavior explains. Every behavior has been tried.
#[derive(Clone, Debug, Default)]
pub struct Rejection {
    /// The name of the log.
    pub log: String,
    /// Unknown if a trace specification has made the entry itself.
    pub line: Option<u64>,
    /// As the log has it, or else as TLA+.
    pub entry: String,
    /// How many entries come before it. A behavior explains all of those.
    pub matched: u64,
    /// The state before the entry that comes nearest. There is none before an initial state, and it
    /// is left out where a counterexample has just ended in it.
    pub state: Option<Bindings>,
    /// Other states agree with the log up to there too.
    pub has_other_states: bool,
    /// The step from that state whose values are most like the logged ones.
    pub closest: Option<ClosestStep>,
    pub misses: NearMisses,
    /// The steps that the state has. They are listed only where the logged action has none.
    pub possible: Vec<ActionLabel>,
}

#[derive(Clone, Debug)]
pub struct ClosestStep {
    /// None for an initial state.
    pub action: Option<ActionLabel>,
    pub mismatches: Vec<Mismatch>,
}

/// A place where a log and a state differ. One of them may have nothing there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    /// Such as `log[n1][2].term`.
    pub path: String,
    pub logged: Option<Datum>,
    pub expected: Option<Datum>,
    /// The value is an element of the set or sequence at `path`.
    pub is_element: bool,
}

impl Mismatch {
    /// For a change from the expected state to the logged one.
    pub fn of(Change { path, kind }: Change) -> Mismatch {
        let (member, is_logged) = match kind {
            ChangeKind::Replaced { old, new } => {
                let (logged, expected) = (Some(new), Some(old));
                return Mismatch { path: path.to_string(), logged, expected, is_element: false };
            }
            ChangeKind::Added(member) => (member, true),
            ChangeKind::Removed(member) => (member, false),
        };
        let (path, value, is_element) = match member {
            Member::Element(value) | Member::Item { value, .. } => (path, value, true),
            Member::Entry { key, value } => (path.child(key), value, false),
        };
        let (logged, expected) = if is_logged { (Some(value), None) } else { (None, Some(value)) };
        Mismatch { path: path.to_string(), logged, expected, is_element }
    }
}
