//! Finds where an instance uses one of its own definitions.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Resolver;
use super::paths::{InstancePath, StatementId};
use crate::{ExprId, ExprKind, InstanceId, SymbolId};

/// A definition as it was written, in the instance that these statements lead to.
pub(super) struct Origin {
    symbol: SymbolId,
    pub(super) path: Vec<StatementId>,
}

impl Origin {
    pub(super) fn is(&self, symbol: SymbolId, depth: usize) -> bool {
        symbol == self.symbol && depth == self.path.len()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Expr(ExprId),
    Definition(SymbolId),
    Instance(InstanceId),
}

/// A part of the model, and its depth: how many statements of an origin's path have led to it.
pub(super) type Node = (Part, usize);

impl Resolver {
    /// What a name that comes by `path` and means `symbol` stands for in the end.
    pub(super) fn origin_of(&self, symbol: SymbolId, path: InstancePath) -> Origin {
        let mut origin = Origin { symbol, path: self.paths.statements(path).collect() };
        while let Some(inner) = self.use_in_wrapper(origin.symbol)
            && let ExprKind::Apply(symbol, _) = self.model[inner].kind
            && let Some(&path) = self.use_paths.get(&inner)
        {
            origin.path.extend(self.paths.statements(path));
            origin.symbol = symbol;
        }
        origin
    }

    /// The use of the original in a definition that an instance made.
    pub(super) fn use_in_wrapper(&self, symbol: SymbolId) -> Option<ExprId> {
        let mut body = self.model.definition(symbol).filter(|_| self.imports.contains_key(&symbol))?.body;
        while let ExprKind::Instance(_, inner) = self.model[body].kind {
            body = inner;
        }
        Some(body)
    }

    /// The depth after `path`, unless that leaves the way to the origin.
    pub(super) fn depth_after(&self, origin: &Origin, path: InstancePath, depth: usize) -> Option<usize> {
        let step =
            |depth: usize, statement| (origin.path.get(depth) == Some(&statement)).then_some(depth + 1);
        self.paths.statements(path).try_fold(depth, step)
    }

    /// The symbol that `expr` uses and its depth, if it is a use that stays on the way to the origin.
    pub(super) fn used(&self, origin: &Origin, expr: ExprId, depth: usize) -> Option<(SymbolId, usize)> {
        let ExprKind::Apply(symbol, _) = self.model[expr].kind else { return None };
        let path = self.use_paths.get(&expr).copied().unwrap_or_default();
        Some((symbol, self.depth_after(origin, path, depth)?))
    }

    /// All that is reached from the symbols `entered` and leads to a use of the origin, nearest first.
    pub(super) fn leading_to(
        &self,
        origin: &Origin,
        entered: impl Iterator<Item = (SymbolId, usize)>,
    ) -> IndexSet<Node, FxBuildHasher> {
        let mut reached: IndexSet<Node, FxBuildHasher> =
            entered.map(|(symbol, depth)| (Part::Definition(symbol), depth)).collect();
        let mut users: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
        for index in 0.. {
            let Some(&node) = reached.get_index(index) else { break };
            for part in self.parts_of(origin, node) {
                reached.insert(part);
                users.entry(part).or_default().push(node);
            }
        }
        let mut users_of = |node: Node| users.remove(&node).unwrap_or_default();
        let mut leading = IndexSet::from_iter(users_of((Part::Definition(origin.symbol), origin.path.len())));
        for index in 0.. {
            let Some(&node) = leading.get_index(index) else { break };
            leading.extend(users_of(node));
        }
        leading
    }

    fn parts_of(&self, origin: &Origin, (part, depth): Node) -> Vec<Node> {
        let here = |expr: ExprId| (Part::Expr(expr), depth);
        match part {
            Part::Instance(instance) => {
                self.model[instance].substitutions.iter().map(|one| here(one.1)).collect()
            }
            Part::Definition(symbol) => {
                let is_evaluated =
                    !origin.is(symbol, depth) && !self.model.replacements.contains_key(&symbol);
                let definition =
                    self.model.definition(symbol).filter(|it| is_evaluated && it.library.is_none());
                Vec::from_iter(definition.map(|definition| here(definition.body)))
            }
            Part::Expr(expr) => {
                let kind = &self.model[expr].kind;
                let mut parts: Vec<Node> = kind.children().into_iter().map(here).collect();
                match kind {
                    ExprKind::Let(symbols, _) => {
                        parts.extend(symbols.iter().map(|&one| (Part::Definition(one), depth)))
                    }
                    ExprKind::Instance(instance, _) => parts.push((Part::Instance(*instance), depth)),
                    _ => parts.extend(
                        self.used(origin, expr, depth).map(|(one, depth)| (Part::Definition(one), depth)),
                    ),
                }
                parts
            }
        }
    }

    /// Whether `symbol` comes from an instance, and one of `exprs` enters that instance and gets to a
    /// use of the definition there.
    pub(crate) fn is_used_inside_instance(&self, symbol: SymbolId, exprs: &[ExprId]) -> bool {
        let origin = self.origin_of(symbol, InstancePath::default());
        let entered = exprs.iter().filter_map(|&expr| self.used(&origin, expr, 0)).filter(|one| one.1 > 0);
        !self.leading_to(&origin, entered).is_empty()
    }
}
