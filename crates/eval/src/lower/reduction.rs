//! Lowering `SYMMETRY` and `VIEW`.

use tlacheck_semantic::{Builtin, ExprKind, Named, Quantifier};
use tlacheck_syntax::Diagnostic;

use super::Compiler;
use super::env::ResolvedName;
use super::intrinsic::Intrinsic;
use super::mode::LoweringMode;
use super::site::Site;
use crate::ir::{NodeId, Op};
use crate::machine::{PermutationSource, natives};
use crate::value::Symmetry;

/// How many sets a `UNION` may have, and how deeply definitions are followed, to find `Permutations(S)`.
const MAX_SETS: usize = 1000;
const MAX_DEPTH: usize = 100;

impl Compiler<'_> {
    pub(super) fn symmetry(&mut self, named: &Named) -> Result<Option<Symmetry>, Diagnostic> {
        let mut sources = Vec::new();
        self.in_mode(LoweringMode::CONSTANT, |this| {
            this.scoped(|this| this.find_permutations(Site::root(named.expr), 0, &mut sources))
        });
        self.evaluator.generate_symmetry(&sources).map_err(|error| {
            let message = format!("The symmetry {} cannot be used. {}", named.name, error.message);
            Diagnostic::error(message).at(self.model[named.expr].span)
        })
    }

    /// Takes unions apart, so that `Permutations(S)` need not be listed.
    fn find_permutations(&mut self, site: Site, depth: usize, sources: &mut Vec<PermutationSource>) {
        if let Some(set) = self.permuted_set(site) {
            return sources.push(PermutationSource::AllOf(self.constant_root(set)));
        }
        match (depth < MAX_DEPTH).then(|| self.united_sets(site)).flatten() {
            Some(sets) => sets.into_iter().for_each(|set| self.find_permutations(set, depth + 1, sources)),
            None => sources.push(PermutationSource::Listed(self.constant_root(site))),
        }
    }

    fn constant_root(&mut self, site: Site) -> NodeId {
        let node = self.root(site, LoweringMode::CONSTANT);
        // This lowers the postponed routines that it needs.
        self.demand(node);
        node
    }

    /// The `S` of `Permutations(S)`.
    fn permuted_set(&mut self, site: Site) -> Option<Site> {
        let ExprKind::Apply(symbol, arguments) = &self.model[site.expr].kind else { return None };
        let ResolvedName::Intrinsic(Intrinsic::Native(native)) = self.resolve(*symbol, site.env) else {
            return None;
        };
        (Some(native) == natives::find("TLC", "Permutations")).then(|| site.at(arguments[0]))
    }

    /// The sets whose union the expression is, if that can be seen.
    fn united_sets(&mut self, site: Site) -> Option<Vec<Site>> {
        let model = self.model;
        match &model[site.expr].kind {
            ExprKind::Builtin(Builtin::Union, sets) => Some(sets.iter().map(|&set| site.at(set)).collect()),
            ExprKind::Builtin(Builtin::BigUnion, operands) => match &model[operands[0]].kind {
                ExprKind::Builtin(Builtin::Set, sets) => Some(sets.iter().map(|&set| site.at(set)).collect()),
                ExprKind::Quantified(Quantifier::Map, binders, set) => {
                    let envs = self.combinations(site, binders, MAX_SETS)?;
                    Some(envs.into_iter().map(|env| Site { expr: *set, env }).collect())
                }
                _ => None,
            },
            _ => self.unfold(site).map(|(body, _)| vec![body]),
        }
    }

    /// Whether the view shows each variable, if it is only a tuple or record of variables. Such a view
    /// need not be evaluated.
    pub(super) fn viewed_variables(&self, view: NodeId) -> Option<Vec<bool>> {
        let (ir, program) = (self.ir(), self.evaluator.program());
        let (mut viewed, mut pending) = (vec![false; program.variables.len()], vec![view]);
        while let Some(node) = pending.pop().map(|node| &ir[ir.unwrapped(node)]) {
            match node.op {
                Op::Read(slot) => *viewed.get_mut(slot.0 as usize)? = true,
                Op::Function(_) | Op::Let(_) => pending.extend(&node.operands),
                Op::Constant(value) if !self.evaluator.heap().may_move(value) => {}
                _ => return None,
            }
        }
        // Format 1 has stored the fingerprints of the views themselves.
        (!program.settings.format_1_fingerprints).then_some(viewed)
    }
}
