//! `tlacheck parse`

use tlacheck_report::Status;

use super::arguments::ParseFlags;
use super::terminal::print_diagnostics;

pub(super) fn run(flags: &ParseFlags) -> Status {
    let loader = flags.library.loader();
    let mut status = Status::Success;
    for file in &flags.files {
        let parsed = match flags.syntax_only {
            true => loader.check_syntax(file),
            false => loader.load_modules(file).map(|it| print_diagnostics(&it.warnings, &it.model.sources)),
        };
        if let Err(error) = parsed {
            print_diagnostics(&error.diagnostics, &error.sources);
            status = Status::BadModule;
        }
    }
    status
}
