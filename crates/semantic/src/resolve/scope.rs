//! What names mean, inside a module and to its users.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use tlacheck_syntax::Span;

use super::paths::InstancePath;
use crate::levels::ModuleConstraints;
use crate::{Named, SymbolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Symbol(SymbolId),
    /// The `I` of `I(a) == INSTANCE M`. For `I!J` the arity counts the parameters of both.
    Instance {
        arity: usize,
        span: Span,
    },
    /// An inner module, by its index among the interfaces. Its key is [`module_key`].
    Module(usize),
}

/// Tells apart the ways in which one definition is imported.
///
/// For TLC, a `LOCAL` or named `INSTANCE` makes new definitions even when it substitutes nothing,
/// and a configuration replaces only the one that the root module's name refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Route(pub(super) u32);

impl Route {
    pub(super) const DIRECT: Route = Route(0);
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) meaning: Meaning,
    pub(super) route: Route,
    /// The statements that lead to the module which has the symbol. One without a name is left out
    /// if it substitutes nothing, as it then works like `EXTENDS`.
    pub(super) path: InstancePath,
    pub(super) local: bool,
    /// It comes from a module without constants and variables, so no instance can change it.
    pub(super) closed: bool,
    /// It gives way to any other meaning of its name, as the user may not know that it is there.
    pub(super) weak: bool,
}

impl Entry {
    pub(super) fn new(meaning: Meaning) -> Entry {
        Entry {
            meaning,
            route: Route::DIRECT,
            path: InstancePath::default(),
            local: false,
            closed: false,
            weak: false,
        }
    }

    pub(crate) fn symbol(&self) -> Option<SymbolId> {
        match self.meaning {
            Meaning::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }
}

/// Modules have names apart from those of operators.
pub(super) fn module_key(name: &str) -> String {
    format!("MODULE {name}")
}

/// What a module uses that could not be read, and that may define names we know nothing of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Absent {
    #[default]
    Nothing,
    ProofLibrary,
    /// This has been reported as an error.
    Module,
}

/// All that a module declares, defines and imports at its top level.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interface {
    pub(crate) names: IndexMap<String, Entry, FxBuildHasher>,
    pub(super) assumptions: Vec<Named>,
    pub(super) absent: Absent,
    pub(super) demands: ModuleConstraints,
}

impl Interface {
    pub(super) fn exports(&self) -> impl Iterator<Item = (&str, Entry)> {
        self.names.iter().filter(|(_, entry)| !entry.local).map(|(name, entry)| (name.as_str(), *entry))
    }
}

/// The names in scope, with a way back to any earlier point.
#[derive(Debug, Default)]
pub(super) struct Scope {
    entries: FxHashMap<String, Entry>,
    undo: Vec<(String, Option<Entry>)>,
}

#[derive(Clone, Copy)]
pub(super) struct ScopeMark(usize);

impl Scope {
    pub(super) fn get(&self, name: &str) -> Option<Entry> {
        self.entries.get(name).copied()
    }

    pub(super) fn insert(&mut self, name: &str, entry: Entry) {
        self.undo.push((name.to_owned(), self.entries.insert(name.to_owned(), entry)));
    }

    /// The innermost first.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.undo.iter().rev().map(|(name, _)| name.as_str())
    }

    pub(super) fn mark(&self) -> ScopeMark {
        ScopeMark(self.undo.len())
    }

    pub(super) fn restore(&mut self, mark: ScopeMark) {
        for (name, earlier) in self.undo.drain(mark.0..).rev() {
            match earlier {
                Some(entry) => self.entries.insert(name, entry),
                None => self.entries.remove(&name),
            };
        }
    }
}
