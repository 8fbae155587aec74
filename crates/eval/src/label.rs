//! The names of actions.

use std::fmt;

use itertools::Itertools;
use tlacheck_syntax::Span;

use crate::Bindings;

/// One disjunct of the next-state relation, with its arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActionLabel {
    pub name: String,
    pub arguments: Bindings,
    /// The action's expression.
    pub span: Span,
    /// The name in the definition that holds it.
    pub declaration: Span,
}

/// The name and the arguments, such as `JugToJug(1, 2)`.
impl fmt::Display for ActionLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        if self.arguments.is_empty() {
            return Ok(());
        }
        write!(f, "({})", self.arguments.iter().map(|(_, value)| value).format(", "))
    }
}
