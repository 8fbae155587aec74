//! The class path, as places in which to look for modules and for their overrides.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use tlacheck_semantic::Loader;
use tlacheck_syntax::Diagnostic;

use super::jar::Jar;

#[derive(Debug, Default)]
pub(in crate::command) struct ClassPath {
    pub(super) entries: Vec<Entry>,
    /// One for each jar that cannot be read. An entry that does not exist is no mistake.
    pub(in crate::command) warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) path: PathBuf,
    /// None for a folder.
    pub(super) jar: Option<Jar>,
}

impl ClassPath {
    pub(super) fn open(list: &OsStr) -> ClassPath {
        let mut class_path = ClassPath::default();
        for path in env::split_paths(list) {
            match path.parent().filter(|_| path.ends_with("*")) {
                Some(folder) => jars_in(folder).into_iter().for_each(|jar| class_path.add(jar)),
                None => class_path.add(path),
            }
        }
        class_path
    }

    /// The main class and the class path of `java -jar`. The tools' own jar need not exist.
    pub(super) fn of_program(path: &Path) -> (Option<String>, ClassPath) {
        let mut class_path = ClassPath::default();
        class_path.add(path.to_owned());
        let is_tools = path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("tla2tools"));
        let main = match class_path.entries.first().and_then(|entry| entry.jar.as_ref()) {
            Some(jar) => jar.attribute("Main-Class"),
            None => is_tools.then_some("tlc2.TLC"),
        };
        (main.map(str::to_owned), class_path)
    }

    /// A jar is followed by those that its manifest names.
    fn add(&mut self, path: PathBuf) {
        let Ok(real) = Path::new(".").join(&path).canonicalize() else { return };
        if self.entries.iter().any(|entry| entry.path.canonicalize().is_ok_and(|other| other == real)) {
            return;
        }
        if real.is_dir() {
            return self.entries.push(Entry { path, jar: None });
        }
        match Jar::open(&path) {
            Ok(jar) => {
                let named = jar.attribute("Class-Path").unwrap_or_default().split_whitespace();
                let named = Vec::from_iter(named.map(|name| path.with_file_name(name)));
                self.entries.push(Entry { path, jar: Some(jar) });
                named.into_iter().for_each(|path| self.add(path));
            }
            Err(error) => {
                self.warnings
                    .push(Diagnostic::warning(format!("Cannot read the jar {}: {error}.", path.display())));
            }
        }
    }

    /// A jar becomes a folder of files in memory. The bundled modules take the place of the
    /// community's jar, so they win over what follows it.
    pub(in crate::command) fn add_to(&self, loader: &mut Loader) {
        let mut after_community = false;
        for Entry { path, jar } in &self.entries {
            let folders = if after_community { &mut loader.fallback_dirs } else { &mut loader.include_dirs };
            folders.push(path.clone());
            let Some(jar) = jar else { continue };
            after_community |= jar.is_community();
            let modules =
                jar.modules.iter().map(|(name, text)| (path.join(format!("{name}.tla")), text.clone()));
            loader.texts.extend(modules);
        }
    }
}

fn jars_in(folder: &Path) -> Vec<PathBuf> {
    let files = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let paths = files.map(|file| folder.join(file.file_name()));
    let mut jars = Vec::from_iter(
        paths.filter(|path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("jar"))),
    );
    jars.sort();
    jars
}
