//! Lowering `UNION`.
//!
//! TLC merges the sets only if each is a list. Otherwise an assignment goes through them one after
//! another. Values here do not remember how they were written, so the text has to tell.

use tlacheck_semantic::{Builtin, ExprId, ExprKind, Quantifier};

use super::Compiler;
use super::site::Site;
use crate::ir::NodeId;

/// How many definitions are followed to find out how a set is written.
const MAX_DEFINITIONS: usize = 16;

impl Compiler<'_> {
    /// `operands` are those of the `UNION` at `site`.
    pub(super) fn big_union(&mut self, site: Site, operands: &[NodeId]) -> NodeId {
        let is_unlisted = |&element: &ExprId| match self.spelling(element) {
            ExprKind::RecordSet(_) => true,
            ExprKind::Builtin(op, _) => {
                matches!(op, Builtin::PowerSet | Builtin::Product | Builtin::FunctionSet)
            }
            ExprKind::Apply(symbol, _) => matches!(self.model[*symbol].name.as_str(), ".." | "kSubset"),
            _ => false,
        };
        let has_unlisted =
            self.model[site.expr].kind.children().into_iter().any(|sets| match self.spelling(sets) {
                ExprKind::Builtin(Builtin::Set, elements) => elements.iter().any(is_unlisted),
                ExprKind::Quantified(Quantifier::Map, _, element) => is_unlisted(element),
                _ => false,
            });
        self.primitive(site, if has_unlisted { "unmerged UNION" } else { "UNION" }, operands)
    }

    /// The expression, or the body of the spec's definition that it uses.
    fn spelling(&self, expr: ExprId) -> &ExprKind {
        let model = self.model;
        let body = |&expr: &ExprId| match &model[expr].kind {
            ExprKind::Apply(symbol, _) if !model.replacements.contains_key(symbol) => {
                model.definition(*symbol).filter(|it| it.library.is_none()).map(|it| it.body)
            }
            ExprKind::Let(_, body) | ExprKind::Instance(_, body) => Some(*body),
            _ => None,
        };
        &model[std::iter::successors(Some(expr), body).take(MAX_DEFINITIONS).last().unwrap_or(expr)].kind
    }
}
