//! Prints the facts about one module that `cargo xtask originals` collects, a row on each line.
//!
//! The arguments are the module's file and the folders of the modules that it uses. This is a program
//! of its own so that the other tasks need not wait for the parser to be built.

use std::path::PathBuf;
use std::process::ExitCode;

use tlacheck_semantic::Loader;

fn main() -> ExitCode {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let module = paths.next().unwrap_or_default();
    match (Loader { include_dirs: paths.collect(), ..Loader::default() }).facts(&module) {
        Ok(rows) => {
            rows.iter().for_each(|row| println!("{} {}", row.key, row.items.join(" ")));
            ExitCode::SUCCESS
        }
        Err(error) => {
            error.diagnostics.iter().for_each(|one| eprint!("{}", one.render(&error.sources, false)));
            ExitCode::FAILURE
        }
    }
}
