//! Whether TLC would evaluate a part of a model with Java code that has no counterpart here.

use std::path::Path;

use tlacheck_semantic::is_bundled;

use super::class_path::Entry;
use crate::command::library::LibraryFlags;
use crate::command::properties;
use crate::model::Model;

/// This class lists other classes, which may override any definition.
const INDEX: &str = "tlc2/overrides/TLCOverrides.class";

/// The first such class.
pub(super) fn needed_by(model: &Model, library: &LibraryFlags) -> Option<String> {
    let indexes = library.properties().get(properties::OVERRIDES).unwrap_or_default();
    let is_own = |name: &&str| !["", "tlc2.overrides.TLCOverrides"].contains(name);
    if let Some(name) = indexes.split([':', ';']).find(is_own) {
        return Some(name.to_owned());
    }
    let entries = &library.class_path.entries;
    let is_known =
        |entry: &&Entry| entry.jar.as_ref().is_some_and(|jar| jar.is_tools() || jar.is_community());
    if let Some(index) = entries.iter().filter(|entry| !is_known(entry)).find_map(|entry| find(entry, INDEX))
    {
        return Some(index);
    }
    let folders = Vec::from_iter([model.folder().to_owned()].into_iter().chain(library.folders()));
    model.files.iter().filter(|file| !file.starts_with("<bundled>")).find_map(|file| {
        let module = file.file_stem()?.to_str()?;
        let class = format!("{module}.class");
        let in_entry = |entry: &Entry| {
            // The classes of TLC and of the community belong to the modules in their own jar.
            let packages: &[&str] = match (file.starts_with(&entry.path), is_known(&entry)) {
                (true, _) => &["", "tlc2/module/", "tlc2/overrides/"],
                (false, false) => &["", "tlc2/module/"],
                (false, true) => &[""],
            };
            packages.iter().find_map(|package| find(entry, &format!("{package}{class}")))
        };
        let mut foreign = entries.iter().filter(|entry| !(is_known(entry) && is_bundled(module)));
        folders.iter().find_map(|folder| in_folder(folder, &class)).or_else(|| foreign.find_map(in_entry))
    })
}

fn find(entry: &Entry, class: &str) -> Option<String> {
    match &entry.jar {
        Some(jar) => jar.has_class(class).then(|| format!("{class} in {}", entry.path.display())),
        None => in_folder(&entry.path, class),
    }
}

fn in_folder(folder: &Path, class: &str) -> Option<String> {
    let path = folder.join(class);
    path.is_file().then(|| path.display().to_string())
}
