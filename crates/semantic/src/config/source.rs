//! Finds and parses the configuration.

use std::path::{Path, PathBuf};

use tlacheck_syntax::ast::{Config, Parsed};
use tlacheck_syntax::{Diagnostic, FileId, parse_config, parse_embedded_config};

use crate::files::{Files, LoadResult, ending_in, stem};
use crate::resolve::Resolver;

pub(crate) enum ConfigSource {
    File(PathBuf),
    /// The `CONFIG` block of a `.tla` file that has the file's name.
    Block(PathBuf),
    /// None is named, and there is no `.cfg` beside the specification.
    Absent,
}

impl ConfigSource {
    pub(crate) fn find(files: &Files, spec: &Path, named: Option<&Path>) -> ConfigSource {
        let Some(named) = named else {
            let beside = spec.with_extension("cfg");
            return if files.exists(&beside) { ConfigSource::File(beside) } else { ConfigSource::Absent };
        };
        let block = named.extension().is_some_and(|extension| extension == "tla");
        let named = if block { named.to_owned() } else { ending_in(named, "cfg") };
        let beside = spec.parent().unwrap_or(spec).join(&named);
        let mut places = [named, beside.clone()];
        if spec.is_absolute() {
            places.reverse();
        }
        let path = places.into_iter().find(|path| files.exists(path)).unwrap_or(beside);
        if block { ConfigSource::Block(path) } else { ConfigSource::File(path) }
    }

    /// The configuration, unless the defaults are to be used. `root` is the specification's file.
    pub(crate) fn read(&self, resolver: &mut Resolver, root: FileId) -> LoadResult<Option<Parsed<Config>>> {
        let (files, sources) = (&resolver.files, &mut resolver.model.sources);
        let id = match self {
            ConfigSource::File(path) | ConfigSource::Block(path) if *path != sources.file(root).path => {
                files.read(path, sources)?
            }
            _ => root,
        };
        let file = sources.file(id);
        if let ConfigSource::File(_) = self {
            return parse_config(id, &file.text).map(Some);
        }
        let name = stem(&file.path);
        let block = parse_embedded_config(id, &file.text, &name).transpose()?;
        if block.is_none() && matches!(self, ConfigSource::Block(_)) {
            let message = format!("{} has no `---- CONFIG {name} ----` block.", file.path.display());
            resolver.report(Diagnostic::warning(message).help("The configuration is taken to be empty."));
            return parse_config(id, "").map(Some);
        }
        Ok(block)
    }
}
