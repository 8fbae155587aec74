//! Where the workspace is, and the binary that tasks run.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace")
}

/// Cargo, to be run in the workspace.
pub(crate) fn cargo() -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(root());
    command
}

#[derive(clap::Args)]
pub(crate) struct Binary {
    /// Run this tlacheck instead of building the release binary
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
}

impl Binary {
    /// Its absolute path. Builds it unless one was given.
    pub(crate) fn path(&self) -> Result<PathBuf> {
        if let Some(path) = &self.binary {
            return Ok(path.canonicalize().map_err(|error| format!("{}: {error}", path.display()))?);
        }
        if !cargo().args(["build", "--release", "--package", "tlacheck"]).status()?.success() {
            return Err("the release build failed".into());
        }
        let target = root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()));
        Ok(target.join("release").join(format!("tlacheck{}", env::consts::EXE_SUFFIX)))
    }
}
