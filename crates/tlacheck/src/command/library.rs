//! Where modules are looked for, and the properties, which every command that loads a module takes.

use std::path::PathBuf;

use clap::Args;
use tlacheck_semantic::Loader;

use super::java::ClassPath;
use super::properties::{self, Properties};

#[derive(Debug, Args)]
pub(super) struct LibraryFlags {
    /// Also look for modules here, before the folders in TLA_LIBRARY
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Set one of TLC's Java properties, such as TLA-Library
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = properties::parse)]
    properties: Vec<(String, String)>,
    #[arg(skip)]
    pub(super) class_path: ClassPath,
}

impl LibraryFlags {
    pub(super) fn folders(&self) -> Vec<PathBuf> {
        let library = std::env::var_os("TLA_LIBRARY").unwrap_or_default();
        let listed = self.properties().library().chain(std::env::split_paths(&library));
        self.include.iter().cloned().chain(listed.filter(|folder| !folder.as_os_str().is_empty())).collect()
    }

    pub(super) fn properties(&self) -> Properties<'_> {
        Properties(&self.properties)
    }

    pub(super) fn loader(&self) -> Loader {
        let mut loader = Loader { include_dirs: self.folders(), ..Loader::default() };
        self.class_path.add_to(&mut loader);
        loader
    }
}
