//! The typed tree of a random spec.

use std::fmt;

use itertools::Itertools;

use crate::types::{Type, Variables, variable_name};

/// A piece of TLA+ text with typed holes.
///
/// Whatever keeps a spec finite, or a recursion well-founded, is in a template and never in a part.
/// So a part can be replaced by any other expression of its type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expr {
    pub(crate) ty: Type,
    /// `$0` to `$9` stand for the parts. It has the parentheses that it needs to be an operand.
    pub(crate) template: String,
    pub(crate) parts: Vec<Expr>,
    /// The names that the template declares for its parts.
    pub(crate) binds: Vec<String>,
}

impl Expr {
    pub(crate) fn new(ty: Type, template: impl Into<String>, parts: Vec<Expr>) -> Expr {
        Expr { ty, template: template.into(), parts, binds: Vec::new() }
    }

    pub(crate) fn leaf(ty: Type, text: impl Into<String>) -> Expr {
        Expr::new(ty, text, Vec::new())
    }

    pub(crate) fn unchanged(variables: Variables) -> Expr {
        let text = match &variables.iter().map(variable_name).collect_vec()[..] {
            [] => "TRUE".to_owned(),
            [name] => format!("(UNCHANGED {name})"),
            names => format!("(UNCHANGED <<{}>>)", names.join(", ")),
        };
        Expr::leaf(Type::Action(variables), text)
    }

    pub(crate) fn binding(self, binds: Vec<String>) -> Expr {
        Expr { binds, ..self }
    }

    /// Joins the parts with an infix operator. There must be at least one.
    pub(crate) fn joined(ty: Type, operator: &str, parts: Vec<Expr>) -> Expr {
        let holes = (0..parts.len()).map(|index| format!("${index}")).join(&format!(" {operator} "));
        Expr::new(ty, format!("({holes})"), parts)
    }

    pub(crate) fn mentions(&self, name: &str) -> bool {
        words(&self.template).any(|word| word == name) || self.parts.iter().any(|part| part.mentions(name))
    }
}

/// The names in a text, and each `@`.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '@').filter(|word| !word.is_empty())
}

impl fmt::Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pieces = self.template.split('$');
        out.write_str(pieces.next().unwrap_or_default())?;
        pieces.try_for_each(|piece| {
            let (digit, rest) = piece.split_at(1);
            let index: usize = digit.parse().expect("a digit follows each $ of a template");
            write!(out, "{}{rest}", self.parts[index])
        })
    }
}
