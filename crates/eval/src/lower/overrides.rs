//! Where an override or an argument, written outside an instance, meets that instance's substitutions.

use tlacheck_semantic::{ExprId, ExprKind, Model, Replacement, SymbolId};

use super::Compiler;
use super::reach::reachable;
use super::site::{Env, InstanceScopeId, Site};
use super::state::StateField;

/// The constants, variables and bound names that these definitions get to.
fn undefined_names(model: &Model, definitions: impl Iterator<Item = SymbolId>) -> Vec<SymbolId> {
    let bodies = definitions.filter_map(|symbol| Some(model.definition(symbol)?.body));
    let name = |expr: ExprId| match model[expr].kind {
        ExprKind::Apply(symbol, _) if model.definition(symbol).is_none() => Some(symbol),
        _ => None,
    };
    let mut names: Vec<SymbolId> = reachable(model, bodies).filter_map(name).collect();
    names.sort_unstable();
    names.dedup();
    names
}

impl Compiler<'_> {
    /// The environment of `replacement`, for a use of `replaced` in `env`. As in TLC, it takes the
    /// place of a definition in its module, so an instance of that module substitutes in it.
    pub(super) fn env_of_override(&mut self, replaced: SymbolId, replacement: SymbolId, env: Env) -> Env {
        let (model, root) = (self.model, Env::default());
        if env.instance == root.instance
            || model.definition(replaced).is_none()
            || model.replaced_in_one_instance.contains(&replaced)
        {
            return root;
        }
        let find = || undefined_names(model, std::iter::once(replacement));
        self.tables.names_in_overrides.entry(replacement).or_insert_with(find);
        // Where nothing is substituted, all uses share one evaluation.
        let names = &self.tables.names_in_overrides[&replacement];
        match names.iter().any(|&name| self.substitute(name, env).is_some()) {
            true => Env { instance: env.instance, ..root },
            false => root,
        }
    }

    /// What an outer variable is in a state that `ENABLED` or `\cdot` looks for inside `instance`.
    ///
    /// It is the instance's variable that it is the substitute for, if the two have one name, as in
    /// TLC, or if an override mentions it. Otherwise the language keeps them apart.
    pub(super) fn field_inside(&self, instance: InstanceScopeId, field: StateField) -> StateField {
        let StateField::Variable(_, outer) = field else { return field };
        let is_renamed = |inner: SymbolId| self.model[inner].name != self.model[outer].name;
        let (mut reached, mut same) = (field, field);
        for scope in Vec::from_iter(self.enclosing(instance)).into_iter().rev() {
            let inner = self
                .substituted_variables(scope)
                .filter(|&inner| self.substituted_variable(scope, inner) == Some(reached))
                .min_by_key(|&inner| (is_renamed(inner), inner));
            let Some(inner) = inner else { continue };
            reached = StateField::Variable(scope, inner);
            if !is_renamed(inner) || self.is_in_override(outer) {
                same = reached;
            }
        }
        same
    }

    /// The substitute for `variable` in `scope`, if that is merely another variable.
    fn substituted_variable(&self, scope: InstanceScopeId, variable: SymbolId) -> Option<StateField> {
        let (_, thunk) = self.substitute(variable, Env { instance: scope, ..Env::default() })?;
        let Site { expr, env } = self.original(self.tables.thunks[thunk.0].site);
        let ExprKind::Apply(outer, _) = self.model[expr].kind else { return None };
        let owner = self.substitute(outer, env).map(|(owner, _)| owner).unwrap_or_default();
        Some(StateField::Variable(owner, outer))
    }

    fn is_in_override(&self, variable: SymbolId) -> bool {
        let replacements = self.model.replacements.values().filter_map(|replacement| match replacement {
            Replacement::Symbol(other) => Some(*other),
            _ => None,
        });
        undefined_names(self.model, replacements).contains(&variable)
    }
}
