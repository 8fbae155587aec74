//! Decides which definitions may be replaced by native operators.

use rustc_hash::FxHashMap;
use tlacheck_syntax::{Diagnostic, FileId, Span, ast, parse_file};

use super::Resolver;
use crate::bundled;
use crate::checksum::checksum;
use crate::files::Found;
use crate::originals::Original;
use crate::{ExprKind, SymbolId};

fn definitions(module: &ast::Module) -> impl Iterator<Item = (&ast::Definition, Span)> {
    module.units.iter().filter_map(|unit| match &unit.kind {
        ast::UnitKind::Definition(definition) => Some((definition, unit.span)),
        _ => None,
    })
}

impl Resolver {
    /// Marks the definitions of a bundled module. In a user's module with the name of a bundled one,
    /// it marks those that are spelled as in a published version and use nothing that is not.
    pub(super) fn mark_library(&mut self, found: &Found) {
        let Some(library) = bundled::find(&found.module.name.text) else { return };
        let ours = if found.bundled { FxHashMap::default() } else { exported(library.text) };
        let original = Original::find(library.name);
        let (mut kept, mut changed) = (0, Vec::new());
        for (definition, span) in definitions(&found.module) {
            let name = &definition.name;
            let Some(symbol) = self.context.scope.get(&name.text).and_then(|entry| entry.symbol()) else {
                continue;
            };
            let known = ours.get(&name.text).filter(|known| known.arities == arities(definition));
            let unchanged = found.bundled || {
                let sum = checksum(self.model.sources.text(span));
                known.is_some_and(|known| known.checksum == sum)
                    || original.is_some_and(|original| original.has_definition(sum))
            };
            if !unchanged || self.uses_altered(symbol) {
                self.altered.insert(symbol);
                changed.extend(known.filter(|_| !unchanged).map(|_| name));
            } else if found.bundled || known.is_some() {
                self.edit_definition(symbol, |definition| definition.library = Some(library.name));
                kept += 1;
            }
        }
        if kept > changed.len() {
            for name in changed {
                let message = format!(
                    "`{}` differs from its definition in the standard `{}`, so it is evaluated as written here.",
                    name.text, library.name
                );
                self.report(Diagnostic::warning(message).at(name.span));
            }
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
struct Known {
    arities: Vec<usize>,
    checksum: u32,
}

/// The definitions that the bundled module with this text exports.
fn exported(text: &str) -> FxHashMap<String, Known> {
    let Ok(parsed) = parse_file(FileId::default(), text) else { return FxHashMap::default() };
    let public = definitions(&parsed.tree.module).filter(|(definition, _)| !definition.local);
    let known = public.map(|(definition, span)| {
        let checksum = checksum(&text[span.start as usize..span.end as usize]);
        (definition.name.text.clone(), Known { arities: arities(definition), checksum })
    });
    known.collect()
}
