//! What is different when a model is compiled a second time, for a debugger or an analysis.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tlacheck_semantic::SymbolId;

use super::Compiler;
use super::env::Thunk;
use super::mode::Reads;
use super::site::{Site, ThunkId};
use crate::ir::NodeId;
use crate::{Datum, Program, Settings};

/// Makes a program that shows its work to a [`crate::Probe`]. It writes no files and starts no
/// programs, since it only repeats what the run itself does.
#[derive(Clone, Debug)]
pub struct DebuggingSettings {
    /// Constant expressions are left as they are written, so that one can step through them.
    pub keeps_source: bool,
    /// The program is for an [`crate::Explainer`], which needs no probes.
    pub(super) explains: bool,
    /// No quantifier is unrolled, and no constant is folded to a value that holds code.
    keeps_quantifiers: bool,
    /// The run's values of constant definitions. A random one could not be found again.
    constants: Arc<FxHashMap<SymbolId, Datum>>,
}

impl Program {
    /// The settings with which a debugger compiles the same model.
    pub fn debugging_settings(&self) -> Settings {
        self.repeating_settings(false)
    }

    /// Those with which [`crate::Analysis`] does.
    pub(crate) fn analysis_settings(&self) -> Settings {
        Settings { naming: None, expressions: Vec::new(), ..self.repeating_settings(true) }
    }

    fn repeating_settings(&self, is_analysis: bool) -> Settings {
        let heap = self.constants.lock();
        let listed = self.constant_definitions.iter().filter(|(_, value)| !heap.holds_symbolic(*value));
        let constants = Arc::new(listed.map(|&(symbol, value)| (symbol, heap.datum(value))).collect());
        Settings {
            debugging: Some(DebuggingSettings {
                keeps_source: !is_analysis,
                keeps_quantifiers: is_analysis,
                explains: false,
                constants,
            }),
            caches: false,
            coverage: false,
            allow_exec: false,
            ..self.settings.clone()
        }
    }

    pub(crate) fn has_probes(&self) -> bool {
        self.settings.debugging.as_ref().is_some_and(|debugging| !debugging.explains)
    }
}

impl Compiler<'_> {
    /// Temporal formulas are always folded, since their form depends on that.
    pub(super) fn keeps_source(&self) -> bool {
        let debugging = self.evaluator.program().settings.debugging.as_ref();
        debugging.is_some_and(|debugging| debugging.keeps_source) && self.formula_depth == 0
    }

    pub(super) fn keeps_quantifiers(&self) -> bool {
        self.evaluator.program().settings.debugging.as_ref().is_some_and(|it| it.keeps_quantifiers)
    }

    /// The symbol of a definition that has the same meaning in every compilation of the model.
    fn root_definition(&self, id: ThunkId) -> Option<(SymbolId, Site)> {
        let Thunk { symbol, site, shared, .. } = self.tables.thunks[id.0];
        (shared && site.env.instance == Default::default()).then_some((symbol, site))
    }

    /// The value that the run has for a constant definition.
    pub(super) fn known_constant(&mut self, id: ThunkId) -> Option<NodeId> {
        let constants = Arc::clone(&self.evaluator.program().settings.debugging.as_ref()?.constants);
        let (symbol, site) = self.root_definition(id)?;
        let value = self.heap().import(constants.get(&symbol)?);
        Some(self.computed(site, value))
    }

    /// Keeps the value of a constant definition that has just been lowered to `node`.
    pub(super) fn note_constant(&mut self, id: ThunkId, node: NodeId) {
        if let Some(((symbol, _), value)) = self.root_definition(id).zip(self.ir().constant(node))
            && self.reads == Reads::NONE
        {
            self.program().constant_definitions.push((symbol, value));
        }
    }
}
