//! A PlusCal algorithm that has no translation in its file.

use std::path::PathBuf;

use indexmap::IndexSet;
use tlacheck_syntax::ast::{File, Module, Parsed, Unit, UnitKind};
use tlacheck_syntax::{Diagnostic, Sources, parse_headerless, words_before};

/// Adds the units of the translation where `tlacheck pcal` would write them. They come from a source
/// of their own, so every place in the user's file stays what it is.
pub(crate) fn add_translation(file: &mut Parsed<File>, sources: &mut Sources) -> Result<(), Vec<Diagnostic>> {
    let module = &mut file.tree.module;
    // A module with variables of its own was written by hand, and the algorithm is a comment.
    if module.units.iter().any(|unit| matches!(unit.kind, UnitKind::Variables(_))) {
        return Ok(());
    }
    let (id, name) = (module.span.file, &module.name.text);
    let insertion = tlacheck_pluscal::translate_in_memory(&sources.file(id).text, id)?;
    let source = sources.add(PathBuf::from(format!("<translation>/{name}.tla")), insertion.text);
    let translation = parse_headerless(source, &sources.file(source).text, name)?;
    insert(module, insertion.offset, translation.tree.units);
    file.warnings.extend(insertion.warnings);
    // The order in which words are first met decides what CHOOSE picks.
    let before = words_before(id, &sources.file(id).text, insertion.offset);
    let words: IndexSet<String> =
        before.into_iter().chain(translation.words).chain(file.words.drain(..)).collect();
    file.words.extend(words);
    Ok(())
}

fn insert(module: &mut Module, offset: u32, units: Vec<Unit>) {
    let index = module.units.partition_point(|unit| unit.span.start < offset);
    match module.units[..index].last_mut() {
        Some(Unit { kind: UnitKind::Module(inner), span }) if offset < span.end => {
            insert(inner, offset, units)
        }
        _ => drop(module.units.splice(index..index, units)),
    }
}
