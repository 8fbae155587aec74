//! The example models in specs/.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use crate::{Result, workspace};

fn folder() -> PathBuf {
    workspace::root().join("specs")
}

/// The names of the configurations, in alphabetical order.
pub(crate) fn names() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder())? {
        names.extend(entry?.file_name().to_string_lossy().strip_suffix(".cfg").map(str::to_owned));
    }
    names.sort();
    Ok(names)
}

/// The arguments that make tlacheck or TLC check the configuration `name`. Its module is the one
/// with the longest name that `name` starts with.
pub(crate) fn arguments(name: &str) -> Result<Vec<OsString>> {
    let names = names()?;
    if !names.iter().any(|known| known == name) {
        return Err(format!("there is no model `{name}`; specs/ has {}", names.join(", ")).into());
    }
    let prefixes = (1..=name.len()).rev().filter_map(|end| name.get(..end));
    let module = prefixes.map(|prefix| folder().join(format!("{prefix}.tla"))).find(|path| path.is_file());
    let module =
        module.ok_or_else(|| format!("the name of specs/{name}.cfg starts with that of no module"))?;
    let config = folder().join(format!("{name}.cfg"));
    // The usual configuration is left implicit, so that the caller's flags may name another.
    Ok(match config == module.with_extension("cfg") {
        true => vec![module.into()],
        false => vec!["-config".into(), config.into(), module.into()],
    })
}

#[test]
fn a_configuration_belongs_to_the_module_that_its_name_starts_with() {
    assert_eq!(arguments("SpinLock").unwrap(), [folder().join("SpinLock.tla")]);
    let strong = ["-config".into(), folder().join("SpinLockStrong.cfg"), folder().join("SpinLock.tla")];
    assert_eq!(arguments("SpinLockStrong").unwrap(), strong);
    assert!(arguments("SpinLockWeak").unwrap_err().to_string().contains("SpinLockStrong"));
}
