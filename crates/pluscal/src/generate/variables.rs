//! The variables of the translation, and how expressions refer to them.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use crate::ast::{Algorithm, Expression, Routine};
use crate::expr::{self, Expr};
use crate::layout::row;
use crate::marks::{Mark, Marks};

/// The indexes of the variables that have a new value at some point of a step.
pub(super) type Changed = BTreeSet<usize>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Storage {
    Shared,
    /// A function of processes, which the algorithm writes without its subscript.
    PerProcess,
    /// `pc` or `stack` in an algorithm with processes, whose expressions see the whole function.
    Control,
}

/// In the order of `vars`.
pub(super) struct Variables<'a> {
    storage: IndexMap<&'a str, Storage>,
    /// How many of them the `define` section can see.
    pub(super) global_count: usize,
}

impl<'a> Variables<'a> {
    pub(super) fn new(algorithm: &'a Algorithm, has_pc: bool) -> Self {
        let if_processes = |storage| if algorithm.main.is_none() { storage } else { Storage::Shared };
        let mut storage = IndexMap::new();
        storage.extend(has_pc.then_some(("pc", if_processes(Storage::Control))));
        storage.extend(algorithm.globals.iter().map(|global| (global.name.text.as_str(), Storage::Shared)));
        storage.extend(algorithm.procedures.first().map(|_| ("stack", if_processes(Storage::Control))));
        let global_count = storage.len();
        let mut add = |routine: &'a Routine, kind| {
            storage.extend(routine.variables().map(|variable| (variable.name.text.as_str(), kind)));
        };
        algorithm.procedures.iter().for_each(|procedure| add(procedure, if_processes(Storage::PerProcess)));
        for process in &algorithm.processes {
            add(&process.routine, if process.ids.is_set { Storage::PerProcess } else { Storage::Shared });
        }
        Variables { storage, global_count }
    }

    pub(super) fn names(&self) -> Vec<&'a str> {
        self.storage.keys().copied().collect()
    }

    pub(super) fn names_of(&self, indexes: impl Iterator<Item = usize>) -> Vec<&'a str> {
        indexes.filter_map(|index| self.storage.get_index(index)).map(|(&name, _)| name).collect()
    }

    pub(super) fn all(&self) -> Changed {
        (0..self.storage.len()).collect()
    }

    pub(super) fn index(&self, name: &str) -> Option<usize> {
        self.storage.get_index_of(name)
    }

    /// Whether an assignment to `name` changes only the running process's part of it.
    pub(super) fn is_function_of_processes(&self, name: &str) -> bool {
        self.storage.get(name).is_some_and(|&storage| storage != Storage::Shared)
    }

    /// `expr` with the `changed` variables primed and `subscript` after those of a process.
    pub(super) fn resolve(
        &self,
        expr: &Expression,
        changed: &Changed,
        subscript: &str,
        marks: Marks,
    ) -> Expr {
        let [start, end] = marks.comments(Mark::Inserted);
        let resolved = expr::substitute(expr, |name| {
            let (index, _, &storage) = self.storage.get_full(name)?;
            let prime = if changed.contains(&index) { "'" } else { "" };
            let subscript = if storage == Storage::PerProcess { subscript } else { "" };
            Some(row(&[name, &start, prime, subscript, &end]))
        });
        marks.copy(expr, resolved)
    }
}
