//! The `INSTANCE` statements through which a name comes.

use crate::SymbolId;

/// One `INSTANCE` statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StatementId(u32);

/// A list of statements in [`InstancePaths`], the outermost first. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct InstancePath(Option<u32>);

impl InstancePath {
    pub(super) fn is_empty(self) -> bool {
        self.0.is_none()
    }
}

#[derive(Debug, Default)]
pub(super) struct InstancePaths {
    /// The parameters of each statement.
    statements: Vec<Vec<SymbolId>>,
    links: Vec<(StatementId, InstancePath)>,
}

impl InstancePaths {
    pub(super) fn add_statement(&mut self, parameters: &[SymbolId]) -> StatementId {
        self.statements.push(parameters.to_vec());
        StatementId(self.statements.len() as u32 - 1)
    }

    pub(super) fn parameters(&self, statement: StatementId) -> &[SymbolId] {
        &self.statements[statement.0 as usize]
    }

    pub(super) fn prepend(&mut self, statement: StatementId, rest: InstancePath) -> InstancePath {
        self.links.push((statement, rest));
        InstancePath(Some(self.links.len() as u32 - 1))
    }

    pub(super) fn statements(&self, path: InstancePath) -> impl Iterator<Item = StatementId> {
        let link = |path: InstancePath| path.0.map(|index| self.links[index as usize]);
        std::iter::successors(link(path), move |&(_, rest)| link(rest)).map(|(statement, _)| statement)
    }
}
