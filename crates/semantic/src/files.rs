//! Finding, reading and parsing files.

use std::convert::identity;
use std::io;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use tlacheck_pluscal::Status;
use tlacheck_syntax::ast::Parsed;
use tlacheck_syntax::{self as syntax, Cause, Diagnostic, FileId, Sources, Span, ast};

use crate::bundled::{self, Bundled};
use crate::{Loader, algorithm};

pub(crate) type LoadResult<T> = Result<T, Vec<Diagnostic>>;

/// A parsed module, and where it came from.
pub(crate) struct ParsedModule {
    pub(crate) module: ast::Module,
    pub(crate) words: Vec<String>,
    pub(crate) bundled: bool,
}

/// The places in which one specification's files are looked for.
#[derive(Debug, Default)]
pub(crate) struct Files {
    texts: Vec<(PathBuf, String)>,
    /// The specification's own folder comes first.
    folders: Vec<PathBuf>,
    fallback_folders: Vec<PathBuf>,
    /// The modules after the first in the specification's file.
    later_modules: Vec<ast::Name>,
    pub(crate) modules_read: Vec<PathBuf>,
    pub(crate) warnings: Vec<Diagnostic>,
    comparisons: Vec<JoinHandle<Status>>,
}

/// `path` with `.extension` at its end. A dot that it already has is part of the name.
pub(crate) fn ending_in(path: &Path, extension: &str) -> PathBuf {
    if path.extension().is_some_and(|present| present.eq_ignore_ascii_case(extension)) {
        path.to_owned()
    } else {
        path.with_added_extension(extension)
    }
}

pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl Files {
    pub(crate) fn new(spec: &Path, loader: &Loader) -> Files {
        let mut folders = vec![spec.parent().unwrap_or(spec).to_owned()];
        folders.extend_from_slice(&loader.include_dirs);
        // Given a relative path, TLC also looks in the working directory.
        folders.extend(spec.is_relative().then(PathBuf::new));
        let fallback_folders = loader.fallback_dirs.clone();
        Files { texts: loader.texts.clone(), folders, fallback_folders, ..Files::default() }
    }

    /// Adds the warnings of the comparisons that run in the background.
    pub(crate) fn finish_comparisons(&mut self) {
        for comparison in self.comparisons.drain(..) {
            if let Status::Stale(warning) =
                comparison.join().unwrap_or_else(|it| std::panic::resume_unwind(it))
            {
                self.warnings.push(warning);
            }
        }
    }

    pub(crate) fn exists(&self, path: &Path) -> bool {
        self.texts.iter().any(|(known, _)| known == path) || path.is_file()
    }

    pub(crate) fn read(&self, path: &Path, sources: &mut Sources) -> LoadResult<FileId> {
        let text = match self.texts.iter().find(|(known, _)| known == path) {
            Some((_, text)) => Ok(syntax::decode(text.as_bytes()).text),
            None => syntax::read_text(path),
        };
        let text = text.map_err(|error| vec![self.unreadable(path, &error)])?;
        Ok(sources.add(path.to_owned(), text))
    }

    fn unreadable(&self, path: &Path, error: &io::Error) -> Diagnostic {
        if error.kind() != io::ErrorKind::NotFound {
            return Diagnostic::error(format!("Cannot read {}: {error}.", path.display()));
        }
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let others = self.stems_in(path.parent().unwrap_or(path), &extension);
        let missing = Diagnostic::error(format!("There is no file {}.", path.display()));
        match syntax::nearest(&stem(path), others.iter().map(String::as_str)) {
            Some(other) => missing.help(format!("Did you mean `{other}.{extension}`?")),
            None => missing,
        }
    }

    fn stems_in(&self, folder: &Path, extension: &str) -> Vec<String> {
        let on_disk = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
        let in_memory = self.texts.iter().map(|(path, _)| path).filter(|path| path.parent() == Some(folder));
        let paths = on_disk.map(|entry| entry.path()).chain(in_memory.cloned());
        let mut stems: Vec<String> = paths
            .filter(|path| path.extension().is_some_and(|present| present == extension))
            .map(|path| stem(&path))
            .collect();
        stems.sort();
        stems
    }

    /// The names of all modules that could be found.
    pub(crate) fn module_names(&self) -> Vec<String> {
        let files = self.folders.iter().flat_map(|folder| self.stems_in(folder, "tla"));
        let later = self.later_modules.iter().map(|name| name.text.clone());
        files.chain(later).chain(bundled::MODULES.iter().map(|module| module.name.to_owned())).collect()
    }

    /// Parses the specification's file. Without a header it extends `Integers`.
    pub(crate) fn root(
        &mut self,
        path: &Path,
        needs_header: bool,
        sources: &mut Sources,
    ) -> LoadResult<ParsedModule> {
        let id = self.read(path, sources)?;
        self.modules_read.push(path.to_owned());
        if needs_header || !is_headerless(&sources.file(id).text) {
            let file = self.parse(id, sources)?;
            self.later_modules.clone_from(&file.tree.later_modules);
            return Ok(self.accept(file, |file| file.module));
        }
        let parsed = syntax::parse_headerless(id, &sources.file(id).text, &stem(path))?;
        let mut found = self.accept(parsed, identity);
        let span = Span { file: id, start: 0, end: 0 };
        found.module.extends.push(ast::Name { text: "Integers".to_owned(), span });
        Ok(found)
    }

    fn accept<T>(&mut self, parsed: Parsed<T>, module: fn(T) -> ast::Module) -> ParsedModule {
        self.warnings.extend(parsed.warnings);
        ParsedModule { module: module(parsed.tree), words: parsed.words, bundled: false }
    }

    pub(crate) fn check_syntax(&self, path: &Path, sources: &mut Sources) -> LoadResult<()> {
        let id = self.read(path, sources)?;
        let text = &sources.file(id).text;
        if is_headerless(text) {
            syntax::parse_headerless(id, text, &stem(path)).map(drop)
        } else {
            syntax::parse_file(id, text).map(drop)
        }
    }

    fn path_of(&self, module: &str) -> Option<PathBuf> {
        let fallback = self.fallback_folders.iter().filter(|_| !bundled::is_bundled(module));
        self.folders
            .iter()
            .chain(fallback)
            .map(|folder| folder.join(format!("{module}.tla")))
            .find(|path| self.exists(path))
    }

    /// The module `name`, or `None` if it is nowhere.
    pub(crate) fn module(&mut self, name: &str, sources: &mut Sources) -> Option<LoadResult<ParsedModule>> {
        if let Some(path) = self.path_of(name) {
            let file = self.read(&path, sources).and_then(|id| self.parse(id, sources));
            self.modules_read.push(path);
            Some(file.map(|file| self.accept(file, |file| file.module)))
        } else if let Some(header) = self.later_modules.iter().find(|header| header.text == name) {
            let module = syntax::parse_later_module(&sources.file(header.span.file).text, header);
            Some(module.map(|module| self.accept(module, identity)))
        } else {
            bundled::find(name).map(|bundled| self.bundled(bundled, sources))
        }
    }

    fn bundled(&mut self, bundled: Bundled, sources: &mut Sources) -> LoadResult<ParsedModule> {
        let path = PathBuf::from(format!("<bundled>/{}.tla", bundled.name));
        self.modules_read.push(path.clone());
        let id = sources.add(path, bundled.text.to_owned());
        Ok(ParsedModule {
            bundled: true,
            ..self.accept(syntax::parse_file(id, bundled.text)?, |file| file.module)
        })
    }

    fn parse(&mut self, id: FileId, sources: &mut Sources) -> LoadResult<Parsed<ast::File>> {
        let source = sources.file(id);
        let comparison = compare_in_background(id, &source.text);
        let parsed = syntax::parse_file(id, &source.text);
        let status = if comparison.is_some() { Status::Current } else { status(id, &source.text) };
        self.comparisons.extend(comparison);
        if matches!(status, Status::Current | Status::Stale(_)) {
            algorithm::link_translation(id, id, sources);
        }
        let mut file = parsed.map_err(|errors| algorithm::real_syntax_errors(errors, id, sources))?;
        match status {
            Status::Stale(warning) => self.warnings.push(warning),
            Status::Untranslated => algorithm::add_translation(&mut file, sources)?,
            Status::NoAlgorithm | Status::Current => {}
        }
        self.note_java_override(&file.tree.module.name);
        check_name(&file.tree.module.name, &sources.file(id).path)?;
        Ok(file)
    }

    fn note_java_override(&mut self, module: &ast::Name) {
        let paths =
            ["class", "java", "jar"].map(|kind| self.folders[0].join(format!("{}.{kind}", module.text)));
        if let Some(path) = paths.iter().find(|path| self.exists(path)) {
            let message = format!("The Java override {} cannot run here.", path.display());
            let help = format!("The definitions of `{}` are evaluated as they are written.", module.text);
            self.warnings.push(Diagnostic::warning(message).at(module.span).help(help));
        }
    }
}

fn status(id: FileId, text: &str) -> Status {
    syntax::with_large_stack(|| tlacheck_pluscal::status(text, id))
}

/// To compare a long algorithm with its translation takes longer than to load the module, and gives at
/// most a warning. So it gets a thread.
fn compare_in_background(id: FileId, text: &str) -> Option<JoinHandle<Status>> {
    const MIN_BYTES: usize = 100_000;
    let text =
        (text.len() >= MIN_BYTES && tlacheck_pluscal::has_translation(text)).then(|| text.to_owned())?;
    std::thread::Builder::new().spawn(move || status(id, &text)).ok()
}

/// Whether `text` holds something, but not a module's first line.
fn is_headerless(text: &str) -> bool {
    !syntax::has_module_header(text) && !text.trim().is_empty()
}

fn check_name(module: &ast::Name, path: &Path) -> LoadResult<()> {
    if module.text == stem(path) {
        return Ok(());
    }
    let message = format!("The module `{}` is in a file named {}.", module.text, path.display());
    let help = format!("Name the module `{}`, or the file {}.tla.", stem(path), module.text);
    Err(vec![Diagnostic::error(message).at(module.span).help(help)])
}

/// Marks the errors that keep a module from being read.
pub(crate) fn unreadable(errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mark = |error: Diagnostic| match error.severity {
        syntax::Severity::Error => error.because(Cause::UnreadableModule),
        syntax::Severity::Warning => error,
    };
    errors.into_iter().map(mark).collect()
}
