//! The way in: files to a [`Specification`].

use std::path::{Path, PathBuf};

use tlacheck_syntax::{
    Diagnostic, FileId, Sources, ast, decode, parse_expression, parse_headerless, with_large_stack,
};

use crate::config::{self, ConfigSource};
use crate::files::{Files, LoadResult, ending_in, unreadable};
use crate::resolve::Resolver;
use crate::{ExprId, FactRow, ImplicitModules, Model, SymbolId, bundled, originals};

/// What a specification without a file extends.
const COMMON_MODULES: [&str; 10] = [
    "Integers",
    "Sequences",
    "FiniteSets",
    "TLC",
    "Bags",
    "Functions",
    "Folds",
    "SequencesExt",
    "FiniteSetsExt",
    "Randomization",
];

/// Says where files are found, and loads them.
#[derive(Clone, Debug, Default)]
pub struct Loader {
    /// Searched for modules after the specification's own folder and before the bundled modules.
    pub include_dirs: Vec<PathBuf>,
    /// Searched for the modules that are not bundled.
    pub fallback_dirs: Vec<PathBuf>,
    /// Files held in memory, by path. They are found before those on disk.
    pub texts: Vec<(PathBuf, String)>,
    pub implicit_modules: ImplicitModules,
}

/// Which input is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultyInput {
    /// TLC's exit code is 150.
    Module,
    /// TLC's exit code is 151.
    Configuration,
    /// An invariant is not a state predicate. TLC's exit code is 76.
    Invariant,
    /// There are initial states and no next-state action, and nothing to check. TLC's exit code is 75.
    NoAction,
}

#[derive(Clone, Debug)]
pub struct LoadError {
    pub fault: FaultyInput,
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
    resolver: Box<Resolver>,
    root: FileId,
    has_config: bool,
}

impl Loader {
    /// Loads `spec` (with or without `.tla`) and its configuration. `config` is the argument of
    /// `-config`: `X.cfg`, `X`, or `X.tla` for a `CONFIG` block.
    pub fn load(&self, spec: &Path, config: Option<&Path>) -> Result<Specification, LoadError> {
        with_large_stack(|| {
            let mut loading = Loading::new(self, spec, config);
            let root = loading.modules()?.span.file;
            let given = loading.config.read(&mut loading.resolver, root);
            let given = loading.accept(given, FaultyInput::Configuration)?;
            loading.resolver.read_implicit_modules(&self.implicit_modules, root);
            loading.accept(Ok(()), FaultyInput::Module)?;
            let has_config = given.is_some();
            loading
                .resolver
                .order_words(given.as_ref().map_or(&[], |parsed| &parsed.words), &self.implicit_modules);
            let (config, note) = match given {
                Some(parsed) => {
                    let own_block = matches!(loading.config, ConfigSource::Absent);
                    (
                        parsed.tree,
                        own_block.then(|| "There is no .cfg, so this run uses the CONFIG block.".to_owned()),
                    )
                }
                None => {
                    let (config, note) = config::defaults(&loading.resolver.model);
                    (config, Some(note))
                }
            };
            let fault = config::apply(&mut loading.resolver, &config);
            loading.accept(Ok(()), fault)?;
            Ok(loading.finish(root, has_config, note))
        })
    }

    /// Loads `spec` and the modules that it uses, without any configuration.
    pub fn load_modules(&self, spec: &Path) -> Result<Specification, LoadError> {
        with_large_stack(|| {
            let mut loading = Loading::new(self, spec, None);
            let root = loading.modules()?.span.file;
            loading.resolver.order_words(&[], &self.implicit_modules);
            Ok(loading.finish(root, false, None))
        })
    }

    /// Parses the one file `spec`, and resolves nothing.
    pub fn check_syntax(&self, spec: &Path) -> Result<(), LoadError> {
        with_large_stack(|| {
            let mut loading = Loading::new(self, spec, None);
            let resolver = &mut *loading.resolver;
            let parsed = resolver.files.check_syntax(&loading.spec, &mut resolver.model.sources);
            loading.accept(parsed.map_err(unreadable), FaultyInput::Module)
        })
    }

    /// What `originals.txt` is to say about the module in the file `spec`.
    pub fn facts(&self, spec: &Path) -> Result<Vec<FactRow>, LoadError> {
        let mut loading = Loading::new(self, spec, None);
        let root = loading.modules()?;
        Ok(originals::rows(&loading.resolver.model, &root, loading.resolver.root_words()))
    }

    /// A specification without a file, which extends the common bundled modules.
    pub fn scratch(&self) -> Result<Specification, LoadError> {
        let modules: Vec<&str> =
            COMMON_MODULES.into_iter().filter(|name| bundled::find(name).is_some()).collect();
        let text = format!("---- MODULE Scratch ----\nEXTENDS {}\n====\n", modules.join(", "));
        let path = PathBuf::from("<bundled>/Scratch.tla");
        let mut loader = self.clone();
        loader.texts.push((path.clone(), text));
        loader.load_modules(&path)
    }
}

/// One specification on its way in.
struct Loading {
    spec: PathBuf,
    config: ConfigSource,
    resolver: Box<Resolver>,
}

impl Loading {
    fn new(loader: &Loader, spec: &Path, config: Option<&Path>) -> Loading {
        let spec = ending_in(spec, "tla");
        let files = Files::new(&spec, loader);
        let config = ConfigSource::find(&files, &spec, config);
        Loading { spec, config, resolver: Box::new(Resolver::new(files)) }
    }

    /// Resolves the root module and all that it needs. Returns the root's tree.
    fn modules(&mut self) -> Result<ast::Module, LoadError> {
        let needs_header = !matches!(self.config, ConfigSource::Absent);
        let resolver = &mut *self.resolver;
        let root = resolver.files.root(&self.spec, needs_header, &mut resolver.model.sources);
        let root = self.accept(root.map_err(unreadable), FaultyInput::Module)?;
        self.resolver.root_module(&root);
        self.accept(Ok(root.module), FaultyInput::Module)
    }

    /// The result of a stage, unless it failed or an error has been reported.
    fn accept<T>(&mut self, outcome: LoadResult<T>, fault: FaultyInput) -> Result<T, LoadError> {
        let resolver = &mut self.resolver;
        resolver.conclude(outcome).map_err(|diagnostics| LoadError {
            fault,
            sources: std::mem::take(&mut resolver.model.sources),
            diagnostics,
        })
    }

    fn finish(mut self, root: FileId, has_config: bool, note: Option<String>) -> Specification {
        self.resolver.files.finish_comparisons();
        let late_warnings = std::mem::take(&mut self.resolver.files.warnings);
        self.resolver.report_all(late_warnings);
        Specification {
            model: std::mem::take(&mut self.resolver.model),
            warnings: std::mem::take(&mut self.resolver.diagnostics),
            notes: Vec::from_iter(note),
            files: std::mem::take(&mut self.resolver.files.modules_read),
            resolver: self.resolver,
            root,
            has_config,
        }
    }
}

impl Specification {
    /// Resolves an expression in the root module's scope. `origin`, such as `-inv`, stands for the
    /// file's name in messages. The diagnostics point into `self.model.sources`.
    pub fn add_expression(&mut self, origin: &str, text: &str) -> Result<ExprId, Vec<Diagnostic>> {
        self.add(origin, text, |resolver, file, text| {
            Ok(resolver.extra_expression(&parse_expression(file, text)?.tree))
        })
    }

    /// Adds definitions (or `EXTENDS`, `INSTANCE` or `RECURSIVE` lines) to the root module and returns
    /// the symbols defined. A name may be defined again; earlier uses keep their meaning. After an
    /// error the scope is as it was.
    pub fn add_definitions(&mut self, origin: &str, text: &str) -> Result<Vec<SymbolId>, Vec<Diagnostic>> {
        self.add(origin, text, |resolver, file, text| {
            Ok(resolver.extra_units(&parse_headerless(file, text, origin)?.tree))
        })
    }

    /// From now on, a name that is not defined may be a model value of the configuration.
    pub fn name_model_values(&mut self) {
        self.resolver.named_model_values = self.model.model_values();
    }

    /// The last step before a run, once all checks are added. It refuses a run that has nothing to
    /// check, and warns of overrides without effect.
    pub fn review(&mut self) -> Result<(), LoadError> {
        let (root, has_config) = (self.root, self.has_config);
        let reviewed = self.with_resolver(|resolver| {
            config::review(resolver, root, has_config);
            Ok(())
        });
        reviewed.map_err(|errors| LoadError {
            fault: FaultyInput::Configuration,
            sources: self.model.sources.clone(),
            diagnostics: [self.warnings.clone(), errors].concat(),
        })
    }

    /// Runs `work` on a new source.
    fn add<T>(
        &mut self,
        origin: &str,
        text: &str,
        work: impl FnOnce(&mut Resolver, FileId, &str) -> LoadResult<T>,
    ) -> LoadResult<T> {
        let text = decode(text.as_bytes()).text;
        let file = self.model.sources.add(PathBuf::from(origin), text.clone());
        self.with_resolver(|resolver| work(resolver, file, &text))
    }

    /// Lends the model to the resolver while `work` runs.
    fn with_resolver<T>(&mut self, work: impl FnOnce(&mut Resolver) -> LoadResult<T>) -> LoadResult<T> {
        std::mem::swap(&mut self.model, &mut self.resolver.model);
        let outcome = with_large_stack(|| work(&mut self.resolver));
        self.resolver.files.finish_comparisons();
        let outcome = self.resolver.conclude(outcome);
        std::mem::swap(&mut self.model, &mut self.resolver.model);
        self.warnings.append(&mut self.resolver.diagnostics);
        outcome
    }
}
