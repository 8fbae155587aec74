//! Gives each expression its level, and finds the places where a level is too high.
//!
//! A definition is summarized once. Its uses are then checked against what its body demands of
//! each parameter, and an `INSTANCE` against what the module demands of its constants and variables.

mod builtin;
mod pass;
mod substitution;
mod summary;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tlacheck_syntax::Diagnostic;

pub(crate) use builtin::describe;
use pass::Pass;
use summary::{Demands, Limit, Summary};

use crate::annotations::Annotations;
use crate::{ExprId, InstanceId, Level, Model, SymbolId, SymbolKind};

/// What is known of the definitions that have been checked.
#[derive(Debug, Default)]
pub(crate) struct Levels {
    signatures: FxHashMap<SymbolId, Rc<Signature>>,
    /// For the symbols whose scope is still open.
    demands: FxHashMap<SymbolId, Demands>,
    instances: FxHashMap<InstanceId, ModuleDemands>,
}

#[derive(Debug, PartialEq, Eq)]
struct Signature {
    body: Summary,
    parameters: Vec<(SymbolId, Demands)>,
}

/// What a module demands of the substitutes for its constants and variables.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModuleDemands(Rc<FxHashMap<SymbolId, Demands>>);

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
                return errors;
            }
        }
    }

    pub(crate) fn of_definition(&self, symbol: SymbolId) -> Level {
        self.signatures.get(&symbol).map_or(Level::Constant, |signature| signature.body.level)
    }

    pub(crate) fn copy_definition(&mut self, original: SymbolId, copy: SymbolId) {
        self.signatures.extend(self.signatures.get(&original).cloned().map(|signature| (copy, signature)));
    }

    /// What a finished module with these symbols demands. Unless all of it is constant, a
    /// substitute may not have a higher level than what it replaces.
    pub(crate) fn of_module(&self, model: &Model, symbols: &[SymbolId]) -> ModuleDemands {
        let is_variable = |symbol: SymbolId| matches!(model[symbol].kind, SymbolKind::Variable);
        let constant = symbols
            .iter()
            .all(|&symbol| !is_variable(symbol) && self.of_definition(symbol) == Level::Constant);
        let declared = symbols.iter().filter(|&&symbol| model.definition(symbol).is_none());
        let demands = declared.map(|&symbol| {
            let mut demands = self.demands.get(&symbol).cloned().unwrap_or_default();
            let own = if is_variable(symbol) { Level::State } else { Level::Constant };
            demands.limits.extend((!constant).then_some(Limit::AtMost(own)));
            (symbol, demands)
        });
        ModuleDemands(Rc::new(demands.collect()))
    }

    pub(crate) fn add_instance(&mut self, instance: InstanceId, module: ModuleDemands) {
        self.instances.insert(instance, module);
    }
}
