//! A compiled model.

use std::sync::Arc;

use parking_lot::Mutex;
use tlacheck_semantic::{ExprId, SymbolId};
use tlacheck_syntax::{Diagnostic, Span};

use crate::ir::{ActId, Effect, Inputs, Ir, NodeId, NodeOrAct, Repeats, Shortcut, Slot, SlotLayout};
use crate::lower::{ExplainingParts, SavedCompiler};
use crate::value::{Heap, Symmetry};
use crate::{ActionLabel, Datum, DebuggingSettings, NamedAction, Naming, Supplied, Temporal, Value};

/// What the compiler and its machines need to know about the run.
#[derive(Clone, Debug)]
pub struct Settings {
    pub max_set_size: usize,
    pub naming: Option<Naming>,
    /// A model that lowers to more nodes and thunks than this is refused.
    pub max_parts: usize,
    pub seed: u64,
    pub caches: bool,
    /// Evaluate several states at once. Blocks also need `caches`.
    pub blocks: bool,
    /// Count how often each part of an action is reached and passed.
    pub coverage: bool,
    pub allow_exec: bool,
    /// Under a symmetry, take fingerprints as checkpoint format 1 did, though they collide more often.
    pub format_1_fingerprints: bool,
    /// More expressions to compile, for [`crate::Machine::evaluate`].
    pub expressions: Vec<ExprId>,
    pub supplied: Arc<Supplied>,
    pub debugging: Option<DebuggingSettings>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            max_set_size: 1_000_000,
            naming: None,
            max_parts: 2_000_000,
            seed: 0,
            caches: true,
            blocks: true,
            coverage: false,
            allow_exec: false,
            format_1_fingerprints: false,
            expressions: Vec::new(),
            supplied: Arc::default(),
            debugging: None,
        }
    }
}

/// The lists of predicates that a model has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Check {
    Assumption,
    Invariant,
    InitialProperty,
    ActionProperty,
    Constraint,
    ActionConstraint,
    PossibleState,
    PossibleStep,
    /// The state predicates of temporal formulas, by their numbers.
    TemporalState,
    TemporalStep,
    Postcondition,
    Periodic,
}

impl Check {
    pub(crate) const COUNT: usize = Check::Periodic as usize + 1;
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub name: String,
    pub span: Span,
    pub(crate) node: NodeId,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub span: Span,
}

/// One disjunct of the next-state relation.
#[derive(Clone, Debug)]
pub struct Action {
    pub label: ActionLabel,
    /// Its index in [`Program::places`].
    pub place: usize,
    pub(crate) act: ActId,
    /// Its record for `TLCGet("action")`, if the model asks for that.
    pub(crate) record: Value,
}

/// The text of an action, which stands for all its instances.
#[derive(Clone, Debug)]
pub struct ActionPlace {
    pub label: ActionLabel,
    /// Empty unless coverage is on.
    pub parts: Vec<ActionPart>,
}

/// A conjunct or branch of an action.
#[derive(Clone, Debug)]
pub struct ActionPart {
    pub span: Span,
    pub nesting: usize,
    /// Where [`crate::Machine::take_counts`] has how often it was reached. The next is how often it passed.
    pub counter: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Init {
    /// The leading conjuncts `x \in S` with a constant `S`, each with its size. Their
    /// combinations are numbered, so that workers can share them out.
    pub(crate) choices: Vec<(Slot, Value, u64)>,
    pub(crate) rest: ActId,
    pub(crate) record: Value,
}

#[derive(Clone)]
pub struct Program {
    pub variables: Vec<Variable>,
    pub actions: Vec<Action>,
    pub places: Vec<ActionPlace>,
    /// Empty without [`Settings::naming`].
    pub named_actions: Vec<NamedAction>,
    /// The parameter and the body of [`Naming::line_map`].
    pub(crate) line_map: Option<(Slot, NodeId)>,
    /// The initial predicate, unless the model has only assumptions.
    pub init_place: Option<ActionPlace>,
    pub temporal: Temporal,
    /// What constant definitions printed while they were evaluated.
    pub printed: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    pub settings: Settings,
    /// Those of the configuration, in its order.
    pub(crate) model_values: Vec<String>,
    pub(crate) ir: Ir,
    pub(crate) layout: SlotLayout,
    /// Every machine's heap starts as a copy of this, so constants have the same handles in all.
    pub(crate) constants: Arc<Mutex<Heap>>,
    /// What it takes to lower the postponed routines, if there are any.
    pub(crate) saved_compiler: Option<Arc<SavedCompiler>>,
    /// The values of the constant definitions outside instances, for a debugger.
    pub(crate) constant_definitions: Vec<(SymbolId, Value)>,
    pub(crate) explaining: ExplainingParts,
    pub(crate) init: Option<Init>,
    pub(crate) predicates: [Vec<Predicate>; Check::COUNT],
    pub(crate) symmetry: Option<Symmetry>,
    pub(crate) view: Option<NodeId>,
    /// For each variable, whether the view shows it, if the view only lists variables.
    pub(crate) viewed: Option<Vec<bool>>,
    pub(crate) alias: Option<NodeId>,
    pub(crate) expressions: Vec<NodeId>,
    pub(crate) counters: usize,
    /// The nodes whose values are kept while the slots that they read stay the same.
    pub(crate) repeats: Repeats,
    /// How deeply its code nests at most.
    pub(crate) height: u32,
    /// The value of `TLCGet("spec")`.
    pub(crate) description: Option<Datum>,
    /// All that the search evaluates reads this.
    pub(crate) search_inputs: Inputs,
}

impl Program {
    pub(crate) fn new(variables: Vec<Variable>, ir: Ir, constants: Heap, settings: Settings) -> Program {
        Program {
            layout: SlotLayout { variables: variables.len() },
            variables,
            actions: Vec::new(),
            places: Vec::new(),
            named_actions: Vec::new(),
            line_map: None,
            init_place: None,
            temporal: Temporal::default(),
            printed: Vec::new(),
            warnings: Vec::new(),
            settings,
            model_values: Vec::new(),
            ir,
            constants: Arc::new(Mutex::new(constants)),
            saved_compiler: None,
            constant_definitions: Vec::new(),
            explaining: ExplainingParts::default(),
            init: None,
            predicates: Default::default(),
            symmetry: None,
            view: None,
            viewed: None,
            alias: None,
            expressions: Vec::new(),
            counters: 0,
            repeats: Repeats::default(),
            height: 0,
            description: None,
            search_inputs: Inputs::default(),
        }
    }

    pub(crate) fn find_repeats(&mut self) {
        use Check::*;
        let nodes = |checks: &[Check], is_repeated: bool| -> Vec<_> {
            checks
                .iter()
                .flat_map(|&check| self.predicates(check))
                .map(|it| (it.node.into(), is_repeated))
                .collect()
        };
        let mut roots =
            nodes(&[Invariant, Constraint, TemporalState, ActionProperty, ActionConstraint], false);
        roots.extend(nodes(&[TemporalStep], true));
        roots.extend(self.actions.iter().map(|action| (action.act.into(), false)));
        self.repeats = if self.settings.caches { self.ir.repeats(roots) } else { Repeats::default() };
    }

    pub fn predicates(&self, check: Check) -> &[Predicate] {
        &self.predicates[check as usize]
    }

    /// Into how many parts the initial states fall, for [`crate::Machine::initial_states`].
    pub fn initial_parts(&self) -> u64 {
        self.init.as_ref().map_or(0, |init| init.choices.iter().map(|choice| choice.2).product())
    }

    /// Whether states that differ can have one fingerprint, through `SYMMETRY` or `VIEW`.
    pub fn is_reduced(&self) -> bool {
        self.symmetry.is_some() || self.view.is_some()
    }

    /// The shortcut of a quantifier, unless each step of the written form must be seen.
    pub(crate) fn shortcut(&self, quantifier: impl Into<NodeOrAct>) -> Option<Shortcut> {
        let quantifier = quantifier.into();
        let is_counted = self.settings.coverage && matches!(quantifier, NodeOrAct::Action(_));
        self.ir.shortcuts.get(&quantifier).copied().filter(|_| self.settings.caches && !is_counted)
    }

    /// The view, if it is more than a choice of variables.
    pub(crate) fn evaluated_view(&self) -> Option<NodeId> {
        self.view.filter(|_| self.viewed.is_none())
    }

    pub(crate) fn is_viewed(&self, variable: usize) -> bool {
        self.viewed.as_ref().is_none_or(|viewed| viewed[variable])
    }

    pub fn has_symmetry(&self) -> bool {
        self.symmetry.is_some()
    }

    /// Identifies the group of the `SYMMETRY`, if that moves anything.
    pub fn symmetry_fingerprint(&self) -> Option<u64> {
        self.symmetry.as_ref().map(|symmetry| symmetry.fingerprint)
    }

    /// How many times more often two fingerprints collide than uniform ones would.
    pub fn collision_factor(&self) -> f64 {
        // The least of n uniform numbers has the density n(1 - x)^(n - 1), and this is its square's integral.
        let biased = self.symmetry.as_ref().filter(|_| self.settings.format_1_fingerprints);
        let size = biased.map_or(1.0, Symmetry::size);
        size * size / (2.0 * size - 1.0)
    }

    /// Whether the search prints, or uses registers, randomness or its own counts, so that the
    /// order of evaluation shows.
    pub fn is_order_sensitive(&self) -> bool {
        use Effect::*;
        self.ir.has_effect(&self.search_inputs, &[Output, Random, Registers, Statistics, History])
    }

    /// Whether the search reads its own counts with `TLCGet`.
    pub fn reads_counts(&self) -> bool {
        self.ir.has_effect(&self.search_inputs, &[Effect::Statistics])
    }

    /// Whether the search evaluates TLCExt's `Trace`.
    pub fn reads_history(&self) -> bool {
        self.ir.has_effect(&self.search_inputs, &[Effect::History])
    }

    /// Whether a step that is possible in one behavior may be impossible in another, because the
    /// actions read the level, registers or the like.
    pub fn steps_depend_on_past(&self) -> bool {
        self.actions.iter().map(|action| &self.ir[action.act].inputs).any(|inputs| {
            self.ir.has_effect(inputs, &[Effect::Registers, Effect::Statistics, Effect::History])
                || self.reads_context(inputs)
        })
    }

    /// Whether a predicate of the list that has this name reads a variable.
    pub fn reads_variable(&self, check: Check, name: &str) -> bool {
        let named = self.predicates(check).iter().filter(|predicate| predicate.name == name);
        let mut slots = named.flat_map(|predicate| self.ir.slots_read(&self.ir[predicate.node].inputs));
        slots.any(|slot| (slot.0 as usize) < self.layout.variables)
    }

    /// Whether these predicates depend on the variables of the states alone.
    pub fn is_function_of_state(&self, check: Check) -> bool {
        self.predicates(check)
            .iter()
            .all(|predicate| self.reads_variables_alone(&self.ir[predicate.node].inputs))
    }

    pub(crate) fn reads_variables_alone(&self, inputs: &Inputs) -> bool {
        self.ir.is_pure(inputs) && !self.reads_context(inputs)
    }

    /// Whether they name no more than the variables and the levels of the states.
    pub(crate) fn reads_states_alone(&self, inputs: &Inputs) -> bool {
        let actions = [0, self.layout.next()].map(|row| Slot((row + self.layout.action()) as u32));
        self.ir.is_pure(inputs) && !self.ir.slots_read(inputs).iter().any(|slot| actions.contains(slot))
    }

    /// Whether the level or the action of a state is among the inputs.
    pub(crate) fn reads_context(&self, inputs: &Inputs) -> bool {
        let layout = self.layout;
        let is_context = |slot: usize| slot < 2 * layout.next() && slot % layout.next() >= layout.variables;
        self.ir.slots_read(inputs).iter().any(|slot| is_context(slot.0 as usize))
    }
}
