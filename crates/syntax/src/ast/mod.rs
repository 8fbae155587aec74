//! The trees that the parsers build.
//!
//! A tree can be as deep as its longest chain of operators, so code that recurses over one calls
//! [`with_stack`](crate::with_stack) at each level.

mod config;
mod expr;
mod module;
mod proof;

pub use config::{Assigned, Assignment, Config, ConfigValue, ConfigValueKind};
pub use expr::{
    AssumeProve, Binding, Bound, ExceptStep, ExceptUpdate, Expr, ExprKind, Fairness, Hypothesis, Junction,
    NewKind, Pattern, Quantifier, Selector, SelectorKind,
};
pub use module::{
    Assumption, Declaration, Definition, DefinitionKind, File, Instance, Module, Substitution, Theorem, Unit,
    UnitKind,
};
pub use proof::{Citation, Citations, Proof, Step, StepKind, StepName};

use crate::{Diagnostic, Span};

/// An identifier, or an operator symbol in its canonical spelling.
///
/// Of the synonyms, the canonical ones are `/\`, `\/`, `~`, `<=>`, `/=`, `<=`, `>=`, `\cup`, `\cap`,
/// `\X`, `\o`, `\oplus`, `\ominus`, `\odot`, `\oslash` and `\otimes`. A Unicode symbol has its ASCII
/// spelling, `ℕ`, `ℤ` and `ℝ` are `Nat`, `Int` and `Real`, and prefix minus is `-.`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A tree with the words of its text.
#[derive(Clone, Debug)]
pub struct Parsed<T> {
    pub tree: T,
    /// What TLC interns while it reads the text, each once and in that order, which is its order
    /// of strings, record fields and model values.
    ///
    /// For a configuration these are its strings, model values and record fields. For TLA+ they are
    /// the texts of all tokens but string literals, whose values TLC interns only after it has read
    /// every module.
    pub words: Vec<String>,
    /// About bulleted lists whose meaning depends on the width of a tab.
    pub warnings: Vec<Diagnostic>,
}

impl<T> Parsed<T> {
    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Parsed<U> {
        Parsed { tree: convert(self.tree), words: self.words, warnings: self.warnings }
    }
}
