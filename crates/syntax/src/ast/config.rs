//! Configurations.

use super::Name;
use crate::{Span, with_stack};

/// A `.cfg` file. Lists are in the order of the text. A name such as `I!Op` is one [`Name`].
#[derive(Clone, Debug, Default)]
pub struct Config {
    pub constants: Vec<Assignment>,
    pub init: Option<Name>,
    pub next: Option<Name>,
    pub specification: Option<Name>,
    pub invariants: Vec<Name>,
    pub properties: Vec<Name>,
    pub constraints: Vec<Name>,
    pub action_constraints: Vec<Name>,
    pub symmetry: Option<Name>,
    pub view: Option<Name>,
    pub alias: Option<Name>,
    pub postconditions: Vec<Name>,
    /// `_POSSIBLE`
    pub possible: Vec<Name>,
    /// `_PERIODIC`
    pub periodic: Option<Name>,
    /// `_RL_REWARD`
    pub reward: Option<Name>,
    pub check_deadlock: Option<bool>,
}

/// One entry under `CONSTANTS`.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub name: Name,
    /// The `M` of `<- [M]` or `= [M]`.
    pub module: Option<Name>,
    pub assigned: Assigned,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Assigned {
    /// `name = value`, or `name(arguments) = value`.
    Value { arguments: Vec<ConfigValue>, value: ConfigValue },
    /// `name <- other`
    Definition(Name),
}

#[derive(Clone, Debug)]
pub struct ConfigValue {
    pub kind: ConfigValueKind,
    pub span: Span,
}

impl Drop for ConfigValue {
    fn drop(&mut self) {
        with_stack(|| self.kind = ConfigValueKind::Boolean(false));
    }
}

#[derive(Clone, Debug)]
pub enum ConfigValueKind {
    Boolean(bool),
    Integer(i64),
    /// As in TLC, a backslash stays as it is written.
    String(String),
    ModelValue(String),
    Set(Vec<ConfigValue>),
    Tuple(Vec<ConfigValue>),
    Record(Vec<(Name, ConfigValue)>),
}
