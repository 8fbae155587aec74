//! `tlacheck pcal`: the files around the translator.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tlacheck_pluscal::{Options, Status as Freshness};
use tlacheck_report::Status;
use tlacheck_syntax::{Diagnostic, FileId, Severity, Sources};

use super::arguments::PcalFlags;
use super::files::with_extension;
use super::terminal::{complain, print, print_diagnostics};

/// What went wrong with one module.
pub(super) struct Refusal(pub(super) Status, pub(super) Vec<Diagnostic>);

impl Refusal {
    fn new(status: Status, message: String) -> Refusal {
        Refusal(status, vec![Diagnostic::error(message)])
    }
}

pub(super) struct Module<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
    pub(super) file: FileId,
}

/// What became of a module that was translated.
pub(super) struct Translated {
    pub(super) warnings: Vec<Diagnostic>,
    has_changed: bool,
    /// The configuration, if one was written.
    pub(super) config: Option<PathBuf>,
}

pub(super) fn run(flags: &PcalFlags) -> Status {
    let (options, files) = match Options::from_flags(&flags.arguments) {
        Ok((_, files)) if files.is_empty() => return usage_error("name the module to translate"),
        Ok(parts) => parts,
        Err(error) => return usage_error(&error.message),
    };
    let mut status = Status::Success;
    for file in files {
        let (path, mut sources) = (with_extension(&PathBuf::from(file), "tla"), Sources::default());
        let act = if flags.check { check } else { translate };
        let done = Module::read(&path, &mut sources).and_then(|module| act(&module, &sources, &options));
        if let Err(Refusal(failure, diagnostics)) = done {
            print_diagnostics(&diagnostics, &sources);
            status = failure;
        }
    }
    status
}

fn usage_error(message: &str) -> Status {
    complain(message);
    Status::Usage
}

fn check(module: &Module, sources: &Sources, options: &Options) -> Result<(), Refusal> {
    let (name, text) = (module.path.display(), &sources.file(module.file).text);
    let refuse = |message| Err(Refusal::new(Status::BadModule, message));
    match tlacheck_pluscal::status_with(text, module.file, options) {
        Freshness::Current => Ok(()),
        Freshness::NoAlgorithm => refuse(format!("{name} has no PlusCal algorithm")),
        Freshness::Untranslated => refuse(format!("the algorithm in {name} has not been translated")),
        Freshness::Stale(warning) => {
            Err(Refusal(Status::BadModule, vec![Diagnostic { severity: Severity::Error, ..warning }]))
        }
    }
}

fn translate(module: &Module, sources: &Sources, options: &Options) -> Result<(), Refusal> {
    let Translated { warnings, has_changed, config } = module.translate(sources, options)?;
    print_diagnostics(&warnings, sources);
    if has_changed {
        print(&format!("Translated the algorithm in {}.\n", module.path.display()));
    } else {
        print(&format!("The translation in {} is up to date.\n", module.path.display()));
    }
    config.iter().for_each(|path| print(&format!("Wrote {}.\n", path.display())));
    Ok(())
}

impl<'a> Module<'a> {
    pub(super) fn read(path: &'a Path, sources: &mut Sources) -> Result<Module<'a>, Refusal> {
        let bytes = tlacheck_syntax::read_bytes(path).map_err(|error| {
            Refusal::new(Status::BadModule, format!("cannot read {}: {error}", path.display()))
        })?;
        let file = sources.add(path.to_owned(), tlacheck_syntax::decode(&bytes).text);
        Ok(Module { path, bytes, file })
    }

    /// Writes the translation into the module, and a configuration beside it if there is none.
    pub(super) fn translate(&self, sources: &Sources, options: &Options) -> Result<Translated, Refusal> {
        let translation = tlacheck_pluscal::translate(&sources.file(self.file).text, self.file, options)
            .map_err(|errors| Refusal(Status::BadModule, errors))?;
        let unwritable = |path: &Path, error| {
            Refusal::new(Status::System, format!("cannot write {}: {error}", path.display()))
        };
        let bytes = tlacheck_syntax::encode_like(&self.bytes, &translation.text);
        let has_changed = bytes != self.bytes;
        if has_changed {
            replace(self.path, &bytes).map_err(|error| unwritable(self.path, error))?;
        }
        let path = self.path.with_extension("cfg");
        let create = |config: String| File::create_new(&path)?.write_all(config.as_bytes());
        let config = match translation.config.map(create) {
            Some(Ok(())) => Some(path),
            Some(Err(error)) if error.kind() != io::ErrorKind::AlreadyExists => {
                return Err(unwritable(&path, error));
            }
            _ => None,
        };
        Ok(Translated { warnings: translation.warnings, has_changed, config })
    }
}

/// Whatever happens, the file has either all of its old bytes or all of the new. A link stays a link.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let permissions = fs::metadata(&path)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let mut replacement = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    replacement.write_all(bytes)?;
    replacement.as_file().set_permissions(permissions)?;
    replacement.as_file().sync_all()?;
    replacement.persist(&path)?;
    Ok(())
}
