//! The configuration: what it replaces, and what it asks to be checked.

mod checks;
mod defaults;
mod effect;
mod model_values;
mod nothing;
mod replacements;
mod source;

use tlacheck_syntax::{Diagnostic, FileId, ast};

pub(crate) use defaults::defaults;
pub(crate) use effect::Override;
pub(crate) use source::ConfigSource;

use crate::resolve::{Entry, Resolver};
use crate::wording::with_nearest;
use crate::{FaultyInput, SymbolId};

/// Joins `config` with the resolved modules. Returns what is at fault if it reports errors.
pub(crate) fn apply(resolver: &mut Resolver, config: &ast::Config) -> FaultyInput {
    if let Some(error) = checks::misspelled_keyword(resolver, config) {
        resolver.report(error);
        return FaultyInput::Configuration;
    }
    resolver.model.assignments.clone_from(&config.constants);
    replacements::replace(resolver, &config.constants);
    resolver.publish_names();
    checks::select(resolver, config)
}

/// Reports what makes a run of the finished model say less than it seems to.
pub(crate) fn review(resolver: &mut Resolver, root: FileId, has_config: bool) {
    resolver.report_all(Vec::from_iter(nothing::diagnostic(&resolver.model, root, has_config)));
    if !resolver.has_errors() {
        resolver.report_all(effect::warnings(resolver));
    }
}

/// What `name` means in the root module. Reports an error if it means nothing.
fn lookup(resolver: &mut Resolver, name: &ast::Name) -> Option<SymbolId> {
    let symbol = resolver.root().names.get(&name.text).and_then(Entry::symbol);
    if symbol.is_none() {
        let message = format!("`{}` is not defined in the module `{}`.", name.text, resolver.model.name);
        resolver.report(suggesting(resolver, Diagnostic::error(message), name));
    }
    symbol
}

/// `diagnostic` at `name`, with the nearest name of the root module as its help.
fn suggesting(resolver: &Resolver, diagnostic: Diagnostic, name: &ast::Name) -> Diagnostic {
    with_nearest(diagnostic.at(name.span), &name.text, resolver.model.names.keys().map(String::as_str))
}
