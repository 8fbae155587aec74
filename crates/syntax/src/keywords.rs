//! The keywords of a configuration.

/// Every word that begins a section of a `.cfg` file.
pub const CONFIG_KEYWORDS: [&str; 24] = [
    "CONSTANT",
    "CONSTANTS",
    "INIT",
    "NEXT",
    "SPECIFICATION",
    "INVARIANT",
    "INVARIANTS",
    "PROPERTY",
    "PROPERTIES",
    "CONSTRAINT",
    "CONSTRAINTS",
    "ACTION_CONSTRAINT",
    "ACTION_CONSTRAINTS",
    "ACTION-CONSTRAINT",
    "ACTION-CONSTRAINTS",
    "SYMMETRY",
    "VIEW",
    "ALIAS",
    "POSTCONDITION",
    "POSTCONDITIONS",
    "CHECK_DEADLOCK",
    "_POSSIBLE",
    "_PERIODIC",
    "_RL_REWARD",
];
