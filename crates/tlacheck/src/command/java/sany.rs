//! `java tla2sany.SANY`

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use tlacheck_report::{module_files, parser_log};
use tlacheck_semantic::{LoadError, Loader};
use tlacheck_syntax::{Cause, Diagnostic, Sources};

use super::launch::Launch;
use super::{ClassPath, FAILURE, read_flags, real};
use crate::command::library::LibraryFlags;
use crate::command::message_codes::{MessageCodes, has_error};
use crate::command::{properties, terminal};

/// The exit code for errors in names and levels, but only with `-error-codes`.
const SEMANTIC_FAILURE: u8 = 4;

#[derive(Debug, Args)]
struct SanyFlags {
    /// The modules, with or without .tla
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Exit with 4, and not with 0, after errors in names and levels
    #[arg(long)]
    error_codes: bool,
    /// Resolve no names
    #[arg(long = "s")]
    syntax_only: bool,
    /// Accepted, with no effect
    #[arg(long = "g", aliases = ["l", "stat"], hide = true)]
    _ignored: bool,
    #[command(flatten)]
    codes: MessageCodes,
    #[command(flatten)]
    library: LibraryFlags,
}

pub(super) fn run(launch: &Launch, class_path: ClassPath, typed: &[OsString]) -> Result<u8, clap::Error> {
    if launch.arguments.iter().any(|word| word.eq_ignore_ascii_case("-d")) {
        return Ok(real::hand_over(typed, "SANY's explorer"));
    }
    let mut flags: SanyFlags = match read_flags("tla2sany.SANY", launch, &launch.arguments) {
        Err(error) if error.use_stderr() => {
            terminal::print_to_stderr(&error.to_string());
            return Ok(FAILURE);
        }
        flags => flags?,
    };
    flags.library.class_path = class_path;
    let loader = flags.library.loader();
    Ok(flags.files.iter().map(|file| parse(file, &flags, &loader)).find(|&code| code != 0).unwrap_or(0))
}

fn parse(file: &Path, flags: &SanyFlags, loader: &Loader) -> u8 {
    terminal::print(concat!("\n****** SANY2 as tlacheck ", env!("CARGO_PKG_VERSION"), " runs it\n\n"));
    let loaded = match flags.syntax_only {
        true => loader.check_syntax(file).map(|()| (Sources::default(), Vec::new())),
        false => loader.load_modules(file).map(|it| (it.model.sources, it.warnings)),
    };
    let (sources, diagnostics) =
        loaded.unwrap_or_else(|LoadError { sources, diagnostics, .. }| (sources, diagnostics));
    let diagnostics =
        flags.codes.judge_all(&[diagnostics, flags.library.class_path.warnings.clone()].concat());
    let log = parser_log(&module_files(&sources), &diagnostics, &sources).join("\n") + "\n";
    if has_error(&diagnostics) && flags.library.properties().is_true(properties::ERRORS_TO_STDERR) {
        terminal::print_to_stderr(&log);
    } else {
        terminal::print(&log);
    }
    let is_fatal =
        |error: &Diagnostic| matches!(error.cause, Some(Cause::UnreadableModule | Cause::MissingModule));
    if diagnostics.iter().any(is_fatal) {
        FAILURE
    } else if has_error(&diagnostics) && flags.error_codes {
        SEMANTIC_FAILURE
    } else {
        0
    }
}
