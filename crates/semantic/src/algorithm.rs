//! Joining a PlusCal algorithm to its translation, which its file may lack.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexSet;
use tlacheck_pluscal::TranslationOrigins;
use tlacheck_syntax::ast::{File, Module, Parsed, Unit, UnitKind};
use tlacheck_syntax::{Diagnostic, FileId, SourceFile, Sources, parse_headerless, words_before};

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
    let source =
        sources.add(PathBuf::from(format!("{}/{name}.tla", SourceFile::TRANSLATIONS)), insertion.text);
    link_translation(source, id, sources);
    let translation = parse_headerless(source, &sources.file(source).text, name)
        .map_err(|errors| real_syntax_errors(errors, id, sources))?;
    insert(module, insertion.offset, translation.tree.units);
    file.warnings.extend(insertion.warnings);
    // The order in which words are first met decides what CHOOSE picks.
    let before = words_before(id, &sources.file(id).text, insertion.offset);
    let words: IndexSet<String> =
        before.into_iter().chain(translation.words).chain(file.words.drain(..)).collect();
    file.words.extend(words);
    Ok(())
}

/// Lets messages about the translation in one file point at the algorithm in `module`.
pub(crate) fn link_translation(translation: FileId, module: FileId, sources: &mut Sources) {
    sources.set_origins(translation, Arc::new(TranslationOrigins::new(module)));
}

/// `errors`, with those in the translation replaced by their causes in the algorithm of `module`.
pub(crate) fn real_syntax_errors(
    errors: Vec<Diagnostic>,
    module: FileId,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let (translated, others): (Vec<_>, Vec<_>) = errors
        .into_iter()
        .partition(|error| error.labels.iter().any(|&(span, _)| sources.written(span) != span));
    if translated.is_empty() {
        return others;
    }
    let causes = tlacheck_pluscal::syntax_errors(&sources.file(module).text, module);
    [if causes.is_empty() { translated } else { causes }, others].concat()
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
