//! Decides which definitions may be replaced by native operators.

use rustc_hash::FxHashMap;
use tlacheck_syntax::{Diagnostic, FileId, ast, parse_file};

use super::Resolver;
use crate::bundled;
use crate::checksum::checksum;
use crate::files::ParsedModule;
use crate::originals::Original;
use crate::{ExprKind, SymbolId};

/// A module that has the name of a bundled one, while it is resolved.
#[derive(Debug)]
pub(super) struct LibraryComparison {
    name: &'static str,
    /// For a module of the user's, what the bundled one exports.
    exported: Option<FxHashMap<String, BundledDefinition>>,
    /// How many of those it repeats, and which it changes.
    repeated: usize,
    changed: Vec<ast::Name>,
}

impl LibraryComparison {
    pub(super) fn of(found: &ParsedModule) -> Option<LibraryComparison> {
        let library = bundled::find(&found.module.name.text)?;
        let exported = (!found.bundled).then(|| exported(library.text));
        Some(LibraryComparison { name: library.name, exported, repeated: 0, changed: Vec::new() })
    }

    fn compare(&mut self, definition: &ast::Definition, text: &str) -> Provenance {
        let Some(exported) = &self.exported else { return Provenance::Bundled };
        let known = exported.get(&definition.name.text).filter(|known| known.arities == arities(definition));
        let sum = checksum(text);
        let published = Original::find(self.name).is_some_and(|original| original.has_definition(sum));
        match known {
            Some(known) if published || known.checksum == sum => {
                self.repeated += 1;
                Provenance::Bundled
            }
            None if published => Provenance::Helper,
            _ => {
                self.changed.extend(known.map(|_| definition.name.clone()));
                Provenance::Different
            }
        }
    }

    /// A module that is mostly a copy has its changes pointed out.
    pub(super) fn warnings(self) -> Vec<Diagnostic> {
        let warning = |name: &ast::Name| {
            let message = format!(
                "`{}` differs from its definition in the standard `{}`, so it is evaluated as written here.",
                name.text, self.name
            );
            Diagnostic::warning(message).at(name.span)
        };
        self.changed.iter().filter(|_| self.repeated > self.changed.len()).map(warning).collect()
    }
}

#[derive(PartialEq, Eq)]
enum Provenance {
    /// The bundled module has this definition.
    Bundled,
    /// Only a published version of the module has it.
    Helper,
    Different,
}

impl Resolver {
    /// Marks a top-level definition as the bundled module's, unless the user has changed it or
    /// something that it uses.
    pub(super) fn mark_library(&mut self, module: &mut LibraryComparison, unit: &ast::Unit) {
        let ast::UnitKind::Definition(definition) = &unit.kind else { return };
        let entry = self.context.scope.get(&definition.name.text);
        let Some(symbol) = entry.and_then(|entry| entry.symbol()) else { return };
        let provenance = module.compare(definition, self.model.sources.text(unit.span));
        if provenance == Provenance::Different || self.uses_altered(symbol) {
            self.altered.insert(symbol);
        } else if provenance == Provenance::Bundled {
            self.edit_definition(symbol, |definition| definition.library = Some(module.name));
        }
    }

    fn uses_altered(&self, symbol: SymbolId) -> bool {
        let body = |symbol: SymbolId| self.model.definition(symbol).map(|definition| definition.body);
        let mut pending: Vec<_> = body(symbol).filter(|_| !self.altered.is_empty()).into_iter().collect();
        while let Some(expr) = pending.pop() {
            let kind = &self.model[expr].kind;
            match kind {
                ExprKind::Apply(used, _) if self.altered.contains(used) => return true,
                ExprKind::Let(local, _) => pending.extend(local.iter().copied().filter_map(body)),
                _ => {}
            }
            pending.extend(kind.children());
        }
        false
    }
}

fn arities(definition: &ast::Definition) -> Vec<usize> {
    definition.parameters.iter().map(|parameter| parameter.arity).collect()
}

/// One definition of a bundled module.
#[derive(Debug)]
struct BundledDefinition {
    arities: Vec<usize>,
    checksum: u32,
}

/// The definitions that the bundled module with this text exports.
fn exported(text: &str) -> FxHashMap<String, BundledDefinition> {
    let Ok(parsed) = parse_file(FileId::default(), text) else { return FxHashMap::default() };
    let known = parsed.tree.module.units.iter().filter_map(|unit| match &unit.kind {
        ast::UnitKind::Definition(definition) if !definition.local => {
            let checksum = checksum(&text[unit.span.start as usize..unit.span.end as usize]);
            Some((definition.name.text.clone(), BundledDefinition { arities: arities(definition), checksum }))
        }
        _ => None,
    });
    known.collect()
}
