//! Trees to a [`Model`]: modules, names, levels and the configuration.
//!
//! This crate is internal to tlacheck: its interface may change in any release.

mod advice;
mod algorithm;
mod annotations;
mod bundled;
mod checksum;
mod config;
mod expr;
mod files;
mod levels;
mod load;
mod model;
mod originals;
mod resolve;
mod wording;
mod words;

pub use bundled::is_bundled;
pub use expr::{Binder, Builtin, ExceptUpdate, Expr, ExprId, ExprKind, Level, Pattern, Quantifier};
pub use load::{FaultyInput, LoadError, Loader, Specification};
pub use model::{
    Behavior, Checks, ConfigValue, Definition, Instance, InstanceId, Model, Named, Replacement, Symbol,
    SymbolId, SymbolKind, WordId,
};
pub use originals::FactRow;
pub use words::ImplicitModules;
