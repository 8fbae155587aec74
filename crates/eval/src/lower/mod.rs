//! From a model to a program: inlining, folding of constants, and the splitting of formulas.

mod action;
mod argument;
mod big_union;
mod build;
mod change;
mod coverage;
mod data_files;
mod debugging;
mod describe;
mod enabled;
mod env;
mod except;
mod explaining;
mod indexed;
mod intrinsic;
mod large_choice;
mod library;
mod mode;
mod name;
mod named_actions;
mod next;
mod overrides;
mod postponed;
mod quantifier;
mod reach;
mod reduction;
mod routine;
mod sharing;
mod shortcut;
mod site;
mod specification;
mod state;
mod temporal;
mod value;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tlacheck_semantic::{ExprId, Model, Named, SymbolId};
use tlacheck_syntax::{Diagnostic, Span};

use self::change::OpenSearch;
pub use self::debugging::DebuggingSettings;
use self::env::{EnvFrame, InstanceScope, SubstitutedArgument, Thunk};
pub(crate) use self::explaining::ExplainingParts;
pub use self::explaining::ExplainingProgram;
use self::mode::{LoweringMode, ParameterUsage, Reads};
use self::postponed::Postponed;
pub(crate) use self::postponed::{IncrementalCompiler, SavedCompiler};
pub(crate) use self::reach::reachable;
use self::routine::{Inlining, RoutineKey, Version};
use self::sharing::ClosedApplication;
use self::site::{EnvFrameId, Site, ThunkId};
use self::state::StateSlots;
use crate::ir::{Inputs, Ir, NodeId, RoutineId, Slot};
use crate::machine::ConstantEvaluator;
use crate::program::{Check, Predicate, Program, Settings, Variable};
use crate::value::Heap;

/// How deeply expressions may nest. Each use of a definition or an argument counts as a level.
const MAX_DEPTH: usize = 50_000;

/// Compiles a model, or says why it cannot be checked. An expression without a value is no
/// error here: it becomes one if evaluation gets to it.
pub fn compile(model: &Model, settings: Settings) -> Result<Arc<Program>, Diagnostic> {
    let mut compiler = Compiler::new(model, settings);
    let outcome = compiler.with_data_files(Compiler::lower_model);
    compiler.refusal.take().map_or(outcome, Err)?;
    let Compiler { mut evaluator, tables, .. } = compiler;
    if !tables.postponed.is_empty() {
        evaluator.program_mut().saved_compiler =
            Some(Arc::new(SavedCompiler { model: model.clone(), tables }));
    }
    Ok(evaluator.into_program())
}

struct Compiler<'m> {
    model: &'m Model,
    /// Evaluates constants, and holds the program while it grows.
    evaluator: ConstantEvaluator,
    tables: Tables,
    /// The thunks whose scope is being lowered, innermost last.
    open_thunks: Vec<ThunkId>,
    /// Innermost last.
    searches: Vec<OpenSearch>,
    mode: LoweringMode,
    /// The states that the expression being lowered has looked at so far.
    reads: Reads,
    /// A call of a routine is being lowered.
    is_in_call: bool,
    /// Since that began, a parameter has turned out to be used in a new way.
    has_new_usage: bool,
    /// How many postponed routines lie around what is being lowered.
    postponed_depth: usize,
    loop_depth: usize,
    depth: usize,
    /// How many operators of a temporal formula lie around what is being lowered.
    formula_depth: usize,
    /// The product of the sizes of the quantifiers among those.
    formula_instances: usize,
    /// How many parts of temporal formulas have been copied.
    copied_parts: usize,
    asks_for_action: bool,
    asks_for_description: bool,
    /// The expressions that there is a warning about.
    warned: FxHashSet<ExprId>,
    /// A limit was passed. Lowering then returns without doing more.
    refusal: Option<Diagnostic>,
}

/// What the compiler has made and learned so far, apart from the program.
#[derive(Clone, Default)]
struct Tables {
    frames: Vec<EnvFrame>,
    /// Equal substituted arguments share a frame, and so a routine.
    argument_frames: FxHashMap<SubstitutedArgument, Option<EnvFrameId>>,
    thunks: Vec<Thunk>,
    instances: Vec<InstanceScope>,
    states: Vec<StateSlots>,
    routines: FxHashMap<RoutineKey, Vec<Version>>,
    postponed: FxHashMap<RoutineId, Postponed>,
    /// How many nodes postponed routines have added.
    added_size: usize,
    /// The parameter that each slot of a routine holds the value of.
    parameters: FxHashMap<Slot, SymbolId>,
    usages: FxHashMap<SymbolId, ParameterUsage>,
    inlinings: FxHashMap<SymbolId, Inlining>,
    /// The names without a definition that each replacement gets to.
    names_in_overrides: FxHashMap<SymbolId, Vec<SymbolId>>,
    applications: FxHashMap<ClosedApplication, ThunkId>,
    /// The actions of the next-state relation that each of these has given.
    split_applications: FxHashMap<ClosedApplication, Range<usize>>,
    /// Quantifiers that turned out too large to unroll.
    rolled: FxHashSet<ExprId>,
}

impl<'m> Compiler<'m> {
    fn new(model: &'m Model, settings: Settings) -> Compiler<'m> {
        let symbols = || model.variables.iter().map(|&variable| &model[variable]);
        let variables =
            symbols().map(|symbol| Variable { name: symbol.name.clone(), span: symbol.span }).collect();
        let names = model.symbols.iter().map(|symbol| symbol.name.clone()).collect();
        let ir = Ir::new(&symbols().map(|symbol| symbol.name.as_str()).collect::<Vec<_>>(), names);
        let mut heap = Heap::new(model.words.iter().map(String::as_str), settings.max_set_size);
        heap.skips_output = settings.debugging.is_some();
        let tables = Tables {
            instances: vec![InstanceScope::default()],
            states: StateSlots::initial(),
            ..Tables::default()
        };
        let program = Arc::new(Program {
            model_values: model.model_values(),
            ..Program::new(variables, ir, heap, settings)
        });
        Compiler::with(model, ConstantEvaluator::new(program), tables)
    }

    fn with(model: &'m Model, evaluator: ConstantEvaluator, tables: Tables) -> Compiler<'m> {
        Compiler {
            model,
            evaluator,
            tables,
            open_thunks: Vec::new(),
            searches: Vec::new(),
            mode: LoweringMode::CONSTANT,
            reads: Reads::default(),
            is_in_call: false,
            has_new_usage: false,
            postponed_depth: 0,
            loop_depth: 0,
            depth: 0,
            formula_depth: 0,
            formula_instances: 1,
            copied_parts: 0,
            asks_for_action: false,
            asks_for_description: false,
            warned: FxHashSet::default(),
            refusal: None,
        }
    }

    fn lower_model(&mut self) -> Result<(), Diagnostic> {
        let (model, checks) = (self.model, &self.model.checks);
        self.add_named(Check::Assumption, &model.assumptions, LoweringMode::CONSTANT);
        let description = self.lower_behavior()?;
        self.add_named(Check::Constraint, &checks.constraints, LoweringMode::STATE);
        self.add_named(Check::ActionConstraint, &checks.action_constraints, LoweringMode::GIVEN_STEP);
        self.add_named(Check::Postcondition, &checks.postconditions, LoweringMode::CONSTANT);
        self.add_named(Check::Periodic, checks.periodic.as_slice(), LoweringMode::CONSTANT);
        for possible in &checks.possible {
            let node = self.root(Site::root(possible.expr), LoweringMode::STEP);
            let check = if self.is_step_predicate(Site::root(possible.expr), node) {
                Check::PossibleStep
            } else {
                Check::PossibleState
            };
            self.add_predicate(check, &possible.name, model[possible.expr].span, node);
        }
        self.program().view =
            checks.view.as_ref().map(|view| self.root(Site::root(view.expr), LoweringMode::STATE));
        self.program().viewed = self.program().view.and_then(|view| self.viewed_variables(view));
        self.program().alias =
            checks.alias.as_ref().map(|alias| self.root(Site::root(alias.expr), LoweringMode::STEP));
        for expr in self.program().settings.expressions.clone() {
            let node = self.root(Site::root(expr), LoweringMode::STEP);
            self.program().expressions.push(node);
        }
        if let Some(symmetry) = &checks.symmetry {
            self.program().symmetry = self.symmetry(symmetry)?;
        }
        self.describe(description);
        self.number_parts();
        self.program().search_inputs = self.search_inputs();
        Ok(())
    }

    fn add_named(&mut self, check: Check, list: &[Named], mode: LoweringMode) {
        for named in list {
            let node = self.root(Site::root(named.expr), mode);
            self.add_predicate(check, &named.name, self.model[named.expr].span, node);
        }
    }

    /// Returns its number in the list.
    fn add_predicate(&mut self, check: Check, name: &str, span: Span, node: NodeId) -> usize {
        let list = &mut self.program().predicates[check as usize];
        list.push(Predicate { name: name.to_owned(), span, node });
        list.len() - 1
    }

    /// Lowers an expression that is evaluated on its own.
    fn root(&mut self, site: Site, mode: LoweringMode) -> NodeId {
        let node = self.in_mode(mode, |this| this.value(site)).0;
        self.with_lazy_slots(self.open_slots(), node)
    }

    fn search_inputs(&self) -> Inputs {
        use Check::*;
        let (program, ir) = (self.evaluator.program(), self.ir());
        let checks = [
            Invariant,
            InitialProperty,
            ActionProperty,
            Constraint,
            ActionConstraint,
            PossibleState,
            PossibleStep,
            TemporalState,
            TemporalStep,
        ];
        let predicates =
            checks.iter().flat_map(|&check| program.predicates(check)).map(|predicate| predicate.node);
        let acts = program
            .actions
            .iter()
            .map(|action| action.act)
            .chain(program.init.as_ref().map(|init| init.rest));
        let read = predicates.chain(program.view).map(|node| &ir[node].inputs);
        Inputs::union(read.chain(acts.map(|act| &ir[act].inputs)))
    }

    /// Whether expressions may be given a faster form. That changes what is unrolled and folded, and so
    /// could number the temporal predicates differently from a stored graph of format 1.
    fn rewrites(&self) -> bool {
        let settings = &self.evaluator.program().settings;
        settings.debugging.is_none() && !settings.format_1_fingerprints
    }

    fn program(&mut self) -> &mut Program {
        self.evaluator.program_mut()
    }

    fn ir(&self) -> &Ir {
        &self.evaluator.program().ir
    }

    fn ir_mut(&mut self) -> &mut Ir {
        &mut self.program().ir
    }

    fn heap(&mut self) -> &mut Heap {
        self.evaluator.heap_mut()
    }

    /// Runs `lower` one level deeper, unless a limit has been passed.
    fn deeper<T>(&mut self, site: Site, lower: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let size = self.ir().size() + self.tables.thunks.len();
        let max_parts = self.program().settings.max_parts;
        if self.refusal.is_none() && (self.depth > MAX_DEPTH || size > max_parts) {
            let message = match self.depth > MAX_DEPTH {
                true => format!(
                    "Definitions nest more than {MAX_DEPTH} deep here. Is one defined in terms of itself?"
                ),
                false => format!(
                    "The model has more than {max_parts} parts once its definitions are put in place."
                ),
            };
            self.refusal = Some(Diagnostic::error(message).at(self.model[site.expr].span));
        }
        if self.refusal.is_some() {
            return None;
        }
        self.depth += 1;
        let result = stacker::maybe_grow(256 << 10, 2 << 20, || lower(self));
        self.depth -= 1;
        Some(result)
    }
}
