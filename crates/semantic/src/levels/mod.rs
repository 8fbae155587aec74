//! Gives each expression its level, and finds the places where a level is too high.
//!
//! A definition is summarized once. Its uses are then checked against what its body demands of
//! each parameter, and an `INSTANCE` against what the module demands of its constants and variables.
//!
//! What is an error follows SANY's levels. The level that an expression keeps for the compiler is
//! higher where a bundled operator evaluates an argument that SANY ignores, as in `PrintT(x)`.

mod builtin;
mod library;
mod pass;
mod substitution;
mod summary;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tlacheck_syntax::Diagnostic;

pub(crate) use builtin::describe;
use pass::Pass;
use summary::{Constraint, Constraints, Summary};

use crate::annotations::Annotations;
use crate::{ExprId, InstanceId, Level, Model, Replacement, SymbolId, SymbolKind};

/// What is known of the definitions that have been checked.
#[derive(Debug, Default)]
pub(crate) struct Levels {
    signatures: FxHashMap<SymbolId, Rc<Signature>>,
    /// For the symbols whose scope is still open.
    demands: FxHashMap<SymbolId, Constraints>,
    instances: FxHashMap<InstanceId, ModuleConstraints>,
    /// All that has been checked, in that order.
    checked: Group,
    /// Definitions that the configuration has put into earlier ones.
    used_early: FxHashSet<SymbolId>,
    /// SANY's level of each expression that keeps a higher one.
    lower: FxHashMap<ExprId, Level>,
}

#[derive(Debug, PartialEq, Eq)]
struct Signature {
    body: Summary,
    parameters: Vec<(SymbolId, Constraints)>,
}

/// What a module demands of the substitutes for its constants and variables.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModuleConstraints(Rc<FxHashMap<SymbolId, Constraints>>);

/// Parts of a model that are checked together, because they may depend on each other.
#[derive(Debug, Default)]
pub(crate) struct Group {
    pub(crate) definitions: Vec<SymbolId>,
    pub(crate) instances: Vec<InstanceId>,
    pub(crate) expressions: Vec<ExprId>,
}

impl Levels {
    /// Sets the levels in `group`, and returns its errors.
    pub(crate) fn check(
        &mut self,
        model: &mut Model,
        annotations: &Annotations,
        group: &Group,
    ) -> Vec<Diagnostic> {
        // Levels only rise, so recursive definitions settle after a few rounds.
        loop {
            if let Some(errors) = Pass::new(self, model, annotations).run(group) {
                self.checked.definitions.extend(&group.definitions);
                self.checked.instances.extend(&group.instances);
                return errors;
            }
            Pass::new(self, model, annotations).run_backward(group);
        }
    }

    /// Sets the levels again, as they are with the configuration's replacements. These may have any
    /// level, so nothing is an error here.
    pub(crate) fn follow_replacements(&mut self, model: &mut Model, annotations: &Annotations) {
        let substitute = |replacement: &Replacement| match replacement {
            Replacement::Symbol(other) => Some(*other),
            _ => None,
        };
        self.used_early.extend(model.replacements.values().filter_map(substitute));
        let varies = |signature: &Rc<Signature>| signature.body.evaluated_level() > Level::Constant;
        let matters =
            |symbol: &SymbolId| model[*symbol].arity > 0 || self.signatures.get(symbol).is_some_and(varies);
        if model.replacements.keys().chain(&self.used_early).any(matters) {
            let expressions = model.assumptions.iter().map(|assumption| assumption.expr).collect();
            let everything = Group { expressions, ..std::mem::take(&mut self.checked) };
            self.signatures.clear();
            self.check(model, annotations, &everything);
        }
    }

    /// The level that SANY gives to an expression that has been checked.
    pub(crate) fn of_expression(&self, model: &Model, expr: ExprId) -> Level {
        self.lower.get(&expr).copied().unwrap_or(model[expr].level)
    }

    /// The level that SANY gives to a definition.
    pub(crate) fn of_definition(&self, symbol: SymbolId) -> Level {
        self.signatures.get(&symbol).map_or(Level::Constant, |signature| signature.body.level)
    }

    pub(crate) fn copy_definition(&mut self, original: SymbolId, copy: SymbolId) {
        self.signatures.extend(self.signatures.get(&original).cloned().map(|signature| (copy, signature)));
        self.checked.definitions.push(copy);
        self.used_early.insert(copy);
    }

    /// What a finished module with these symbols demands. Unless all of it is constant, a
    /// substitute may not have a higher level than what it replaces.
    pub(crate) fn of_module(&self, model: &Model, symbols: &[SymbolId]) -> ModuleConstraints {
        let is_variable = |symbol: SymbolId| matches!(model[symbol].kind, SymbolKind::Variable);
        let constant = symbols
            .iter()
            .all(|&symbol| !is_variable(symbol) && self.of_definition(symbol) == Level::Constant);
        let declared = symbols.iter().filter(|&&symbol| model.definition(symbol).is_none());
        let demands = declared.map(|&symbol| {
            let mut demands = self.demands.get(&symbol).cloned().unwrap_or_default();
            let own = if is_variable(symbol) { Level::State } else { Level::Constant };
            demands.limits.extend((!constant).then_some(Constraint::AtMost(own)));
            (symbol, demands)
        });
        ModuleConstraints(Rc::new(demands.collect()))
    }

    pub(crate) fn add_instance(&mut self, instance: InstanceId, module: ModuleConstraints) {
        self.instances.insert(instance, module);
    }
}
