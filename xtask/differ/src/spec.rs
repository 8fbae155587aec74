//! A random spec, and its files.

use std::collections::HashSet;
use std::path::Path;
use std::{fs, io};

use itertools::Itertools;

use crate::expr::{Expr, words};
use crate::types::{Variables, variable_name};

pub(crate) const MODULE: &str = "Random";

/// In a definition, the tuple of all variables.
pub(crate) const ALL_VARIABLES: &str = "<<ALL>>";
/// At the end of a `WITH`, the substitutions for the variables that `Inner` shares with the root.
pub(crate) const SHARED_VARIABLES: &str = ", SHARED";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Spec {
    pub(crate) variables: Variables,
    pub(crate) nodes: usize,
    /// It has an expression that may have no value.
    pub(crate) has_planned_error: bool,
    /// In the order of the text. Only those that the configuration needs are written.
    pub(crate) definitions: Vec<Definition>,
}

/// One or more declarations or definitions that stay together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Definition {
    pub(crate) names: Vec<String>,
    pub(crate) text: Expr,
    pub(crate) role: Role,
    /// Its line in the `.cfg` file.
    pub(crate) config: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Written if another definition uses it.
    Helper,
    /// The same, in the module `Inner`.
    Inner,
    /// The behaviors.
    Specification,
    /// An invariant, a constraint or the like, without which the spec is still whole.
    Optional,
}

impl Definition {
    pub(crate) fn helper(name: &str, text: Expr) -> Definition {
        Definition { names: vec![name.to_owned()], text, role: Role::Helper, config: None }
    }
}

impl Spec {
    /// Drops the definitions that nothing uses. A definition uses only those before it.
    pub(crate) fn prune(&mut self) {
        let mut used: HashSet<String> = HashSet::new();
        self.definitions.reverse();
        self.definitions.retain(|definition| {
            let is_root = matches!(definition.role, Role::Specification | Role::Optional);
            let is_used = is_root || definition.names.iter().any(|name| used.contains(name));
            if is_used {
                used.extend(words(&definition.text.to_string()).map(str::to_owned));
            }
            is_used
        });
        self.definitions.reverse();
    }

    /// Whether the configuration has a section with this keyword.
    pub(crate) fn has_section(&self, keyword: &str) -> bool {
        self.config_lines().any(|line| line.starts_with(keyword))
    }

    fn config_lines(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().filter_map(|definition| definition.config.as_deref())
    }

    /// The name and the text of each file.
    pub(crate) fn files(&self) -> Vec<(String, String)> {
        let names = self.variables.iter().map(variable_name).collect_vec();
        let in_inner = |text: &str| {
            names.iter().fold(text.to_owned(), |text, name| text.replace(name, &name.replace('v', "w")))
        };
        let module = |name: &str, is_inner: bool| {
            let mine = self.definitions.iter().filter(|found| (found.role == Role::Inner) == is_inner);
            let body = mine.map(|definition| definition.text.to_string()).filter(|text| !text.is_empty());
            format!(
                "---- MODULE {name} ----\nEXTENDS Integers, Sequences, FiniteSets, TLC\n\
                 CONSTANTS Nodes, Nil\nVARIABLES {}\n{}\n====\n",
                names.join(", "),
                body.format("\n")
            )
        };
        let shared = names.iter().map(|name| format!(", {} <- {name}", in_inner(name))).join("");
        let root = module(MODULE, false).replace(ALL_VARIABLES, &format!("<<{}>>", names.join(", ")));
        let nodes = (1..=self.nodes).map(|node| format!("node{node}")).join(", ");
        let config = format!("CONSTANTS Nodes = {{{nodes}}} Nil = Nil\n{}\n", self.config_lines().join("\n"));
        let mut files = vec![
            (format!("{MODULE}.tla"), root.replace(SHARED_VARIABLES, &shared)),
            (format!("{MODULE}.cfg"), config),
        ];
        if root.contains(SHARED_VARIABLES) {
            files.push(("Inner.tla".to_owned(), in_inner(&module("Inner", true))));
        }
        files
    }

    /// The length of its text.
    pub(crate) fn size(&self) -> usize {
        self.files().iter().map(|(_, text)| text.len()).sum()
    }

    pub(crate) fn write(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        self.files().iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))
    }
}
