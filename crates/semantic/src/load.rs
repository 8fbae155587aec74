//! The way in: files to a [`Specification`].

use std::path::{Path, PathBuf};

use tlacheck_syntax::{Diagnostic, Sources};

use crate::{ExprId, Model, SymbolId};

/// Says where files are found, and loads them.
#[derive(Clone, Debug, Default)]
pub struct Loader {
    /// Searched for modules after the specification's own folder and before the bundled modules.
    pub include_dirs: Vec<PathBuf>,
    /// Files held in memory, by path. They are found before those on disk.
    pub texts: Vec<(PathBuf, String)>,
}

/// Which input is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// TLC's exit code is 150.
    Module,
    /// TLC's exit code is 151.
    Configuration,
}

#[derive(Clone, Debug)]
pub struct LoadError {
    pub fault: Fault,
    pub sources: Sources,
    /// At least one error, and the warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// A model, what there is to say about loading it, and the scope of its root module.
#[derive(Debug)]
pub struct Specification {
    pub model: Model,
    pub warnings: Vec<Diagnostic>,
    /// Sentences for the user, such as what was chosen in the absence of a configuration.
    pub notes: Vec<String>,
    /// The module files that were read, the root first. Bundled ones are `<bundled>/Name.tla`.
    pub files: Vec<PathBuf>,
}

impl Loader {
    /// Loads `spec` (with or without `.tla`) and its configuration. `config` is the argument of
    /// `-config`: `X.cfg`, `X`, or `X.tla` for a `CONFIG` block.
    pub fn load(&self, spec: &Path, _config: Option<&Path>) -> Result<Specification, LoadError> {
        self.load_modules(spec)
    }

    /// Loads `spec` and the modules that it uses, without any configuration.
    pub fn load_modules(&self, _spec: &Path) -> Result<Specification, LoadError> {
        let diagnostics = vec![Diagnostic::error("modules cannot be loaded yet")];
        Err(LoadError { fault: Fault::Module, sources: Sources::default(), diagnostics })
    }

    /// Parses the one file `spec`, and resolves nothing.
    pub fn check_syntax(&self, spec: &Path) -> Result<(), LoadError> {
        self.load_modules(spec).map(drop)
    }

    /// A specification without a file, which extends the common bundled modules.
    pub fn scratch(&self) -> Result<Specification, LoadError> {
        self.load_modules(Path::new(""))
    }
}

impl Specification {
    /// Resolves an expression in the root module's scope. `origin`, such as `-inv`, stands for the
    /// file's name in messages. The diagnostics point into `self.model.sources`.
    pub fn add_expression(&mut self, _origin: &str, _text: &str) -> Result<ExprId, Vec<Diagnostic>> {
        Err(vec![Diagnostic::error("expressions cannot be resolved yet")])
    }

    /// Adds definitions (or `EXTENDS`, `INSTANCE` or `RECURSIVE` lines) to the root module and returns
    /// the symbols defined. A name may be defined again; earlier uses keep their meaning. After an
    /// error the scope is as it was.
    pub fn add_definitions(&mut self, _origin: &str, _text: &str) -> Result<Vec<SymbolId>, Vec<Diagnostic>> {
        Err(vec![Diagnostic::error("definitions cannot be resolved yet")])
    }
}
