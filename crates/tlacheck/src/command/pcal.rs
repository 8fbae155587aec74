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
struct Refusal(Status, Vec<Diagnostic>);

impl Refusal {
    fn new(status: Status, message: String) -> Refusal {
        Refusal(status, vec![Diagnostic::error(message)])
    }
}

struct Module<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
    file: FileId,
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
        let done = read(&path, &mut sources).and_then(|module| act(&module, &sources, &options));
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

fn read<'a>(path: &'a Path, sources: &mut Sources) -> Result<Module<'a>, Refusal> {
    let bytes = tlacheck_syntax::read_bytes(path).map_err(|error| {
        Refusal::new(Status::BadModule, format!("cannot read {}: {error}", path.display()))
    })?;
    let file = sources.add(path.to_owned(), tlacheck_syntax::decode(&bytes).text);
    Ok(Module { path, bytes, file })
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
    let translation = tlacheck_pluscal::translate(&sources.file(module.file).text, module.file, options)
        .map_err(|errors| Refusal(Status::BadModule, errors))?;
    print_diagnostics(&translation.warnings, sources);
    let unwritable = |path: &Path, error| {
        Refusal::new(Status::System, format!("cannot write {}: {error}", path.display()))
    };

    let bytes = tlacheck_syntax::encode_like(&module.bytes, &translation.text);
    if bytes == module.bytes {
        print(&format!("The translation in {} is up to date.\n", module.path.display()));
    } else {
        replace(module.path, &bytes).map_err(|error| unwritable(module.path, error))?;
        print(&format!("Translated the algorithm in {}.\n", module.path.display()));
    }
    let Some(config) = translation.config else { return Ok(()) };
    let path = module.path.with_extension("cfg");
    match File::create_new(&path).and_then(|mut file| file.write_all(config.as_bytes())) {
        Ok(()) => print(&format!("Wrote {}.\n", path.display())),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
        Err(error) => return Err(unwritable(&path, error)),
    }
    Ok(())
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
