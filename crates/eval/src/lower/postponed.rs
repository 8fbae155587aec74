//! Recursions that need another version of their operator at every depth.
//!
//! One that passes on a new `LAMBDA` or goes through its own `ENABLED` has no end of versions, and
//! only a run shows how many it needs. So the body of a version is lowered when it is first called.

use std::sync::Arc;

use tlacheck_semantic::{Builtin, ExprKind, Level, Model, SymbolKind};
use tlacheck_syntax::Diagnostic;

use super::intrinsic::Intrinsic;
use super::mode::{LoweringMode, ParameterUsage, Reads};
use super::reach::reachable;
use super::routine::Callee;
use super::site::Site;
use super::state::StateField;
use super::{Compiler, Tables};
use crate::ir::{Effect, Inputs, NodeId, NodeOrAct, RoutineId, Slot, SlotKind};
use crate::machine::{ConstantEvaluator, Machine, natives};
use crate::program::Program;

/// How many postponed versions may lie one inside another.
const MAX_POSTPONED_DEPTH: usize = 2000;

/// How many nodes postponed routines may add to a program.
const MAX_ADDED_SIZE: usize = 400_000;

#[derive(Clone)]
pub(super) struct Postponed {
    callee: Callee,
    mode: LoweringMode,
    depth: usize,
}

/// What the compiler leaves in a program that has postponed routines.
pub(crate) struct SavedCompiler {
    pub(super) model: Model,
    pub(super) tables: Tables,
}

/// The compiler of one machine, which adds to that machine's own copy of the program.
pub(crate) struct IncrementalCompiler {
    saved_compiler: Arc<SavedCompiler>,
    /// None while the compiler runs.
    idle: Option<(ConstantEvaluator, Tables)>,
    refusal: Option<Diagnostic>,
}

impl IncrementalCompiler {
    pub(crate) fn new(saved_compiler: Arc<SavedCompiler>, program: Arc<Program>) -> IncrementalCompiler {
        let helper = ConstantEvaluator::new(program);
        let tables = Tables { added_size: 0, ..saved_compiler.tables.clone() };
        IncrementalCompiler { idle: Some((helper, tables)), saved_compiler, refusal: None }
    }

    /// Whether its additions should be dropped, so that the next state has room for its own.
    pub(crate) fn is_full(&self) -> bool {
        self.idle.as_ref().is_none_or(|(_, tables)| tables.added_size > MAX_ADDED_SIZE / 2)
    }

    /// Gives a postponed routine of `machine` its body.
    pub(crate) fn lower(&mut self, machine: &mut Machine, routine: RoutineId) -> Result<(), &Diagnostic> {
        if let Some((mut helper, tables)) = self.idle.take().filter(|_| self.refusal.is_none()) {
            helper.exchange_program(machine);
            let mut compiler = Compiler::with(&self.saved_compiler.model, helper, tables);
            compiler.lower_postponed(routine);
            compiler.evaluator.exchange_program(machine);
            (self.idle, self.refusal) = (Some((compiler.evaluator, compiler.tables)), compiler.refusal);
        }
        self.refusal.as_ref().map_or(Ok(()), Err)
    }
}

/// What some text mentions.
#[derive(Default)]
struct Mentions {
    variables: bool,
    other_states: bool,
    /// The level or the action of a state.
    context: bool,
    effects: Vec<Effect>,
}

impl Mentions {
    fn add(&mut self, model: &Model, kind: &ExprKind) {
        use Builtin::{Compose, Enabled, Prime, StepOrStutter, StepWithChange, Unchanged};
        match *kind {
            ExprKind::Builtin(Compose | Enabled | Prime | StepOrStutter | StepWithChange | Unchanged, _) => {
                self.other_states = true;
            }
            ExprKind::Apply(symbol, _) if matches!(model[symbol].kind, SymbolKind::Variable) => {
                self.variables = true;
            }
            ExprKind::Apply(symbol, _) => {
                let library = model.definition(symbol).and_then(|definition| definition.library);
                if let Some(intrinsic) = library.and_then(|module| Intrinsic::find(module, &model[symbol])) {
                    self.add_intrinsic(intrinsic);
                }
            }
            _ => {}
        }
    }

    fn add_intrinsic(&mut self, intrinsic: Intrinsic) {
        match intrinsic {
            Intrinsic::Native(native) => self.effects.extend(natives::get(native).effect),
            Intrinsic::Cache => self.effects.push(Effect::Registers),
            Intrinsic::Get => {
                self.context = true;
                self.effects.extend([Effect::Registers, Effect::Statistics, Effect::Setting]);
            }
            Intrinsic::Trace | Intrinsic::Definition => {
                (self.variables, self.other_states, self.context) = (true, true, true);
                self.effects.extend(Effect::ALL);
            }
            _ => {}
        }
    }
}

impl Compiler<'_> {
    /// Leaves a routine without a body. It is taken to read all that its text and its surroundings
    /// mention, and to use each parameter in every way that they allow. Returns the states among that.
    pub(super) fn postpone(&mut self, id: RoutineId, callee: &Callee) -> Reads {
        let (model, mode) = (self.model, self.mode);
        let (exprs, values) = self.surroundings(callee.body);
        let mut mentions = Mentions::default();
        reachable(model, exprs).for_each(|expr| mentions.add(model, &model[expr].kind));

        let now = mentions.variables || mentions.context;
        let reads = Reads { now, next: now && mentions.other_states };
        let mut slots: Vec<Slot> = Vec::new();
        for (state, is_read) in [(mode.now, reads.now), (mode.next, reads.next)] {
            let mut fields = state.map(|state| self.variables_of(state)).unwrap_or_default();
            fields.extend(
                mentions.context.then_some([StateField::Level, StateField::Action]).into_iter().flatten(),
            );
            let find = |this: &mut Self| {
                slots.extend(fields.into_iter().filter(|_| is_read).filter_map(|it| this.field_slot(it)));
            };
            self.in_mode(LoweringMode { now: state, next: None }, find);
        }
        let layout = self.program().layout;
        slots.extend(mentions.effects.iter().map(|&effect| layout.effect(effect)));
        let ir = self.ir_mut();
        let whole: Inputs = slots.into_iter().map(|slot| ir.whole(slot)).collect();
        let captures = Inputs::union(values.iter().map(|&value| &ir[value].inputs).chain([&whole]));

        let usage = ParameterUsage {
            replaced: if mentions.other_states { Reads::BOTH } else { Reads::NONE },
            is_action: callee.purpose.is_action(),
        };
        self.note_usage(&captures, usage);
        callee.parameters.iter().for_each(|&parameter| self.add_usage(parameter, usage));
        let routine = &mut self.ir_mut()[id];
        (routine.captures, routine.is_postponed) = (captures, true);
        let postponed = Postponed { callee: callee.clone(), mode, depth: self.postponed_depth + 1 };
        self.tables.postponed.insert(id, postponed);
        if callee.purpose.is_action() { Reads::BOTH } else { reads }
    }

    pub(super) fn lower_postponed(&mut self, id: RoutineId) {
        let Some(Postponed { callee, mode, depth }) = self.tables.postponed.remove(&id) else { return };
        let size = self.ir().size();
        if depth > MAX_POSTPONED_DEPTH || self.tables.added_size > MAX_ADDED_SIZE {
            let excess = match depth > MAX_POSTPONED_DEPTH {
                true => format!("is more than {MAX_POSTPONED_DEPTH} calls deep"),
                false => format!("has grown to more than {MAX_ADDED_SIZE} parts"),
            };
            let message = format!(
                "The recursion of {} {excess}. That is the limit for one that makes a new operator, \
                 action or state at each level.",
                self.model[callee.symbol].name
            );
            self.refusal = Some(self.mistake(callee.body.expr, message));
            return;
        }
        let outer_depth = std::mem::replace(&mut self.postponed_depth, depth);
        let outer_searches = std::mem::take(&mut self.searches);
        let body = self.until_usage_is_known(|this| this.routine_body(id, &callee, mode).0);
        (self.postponed_depth, self.searches) = (outer_depth, outer_searches);
        // The code around the call is finished, and does not know which lazy slots the body fills.
        let lazy_slots = self.ir().forced_within(body).into_iter().collect();
        let body = match body {
            NodeOrAct::Value(node) => self.with_lazy_slots(lazy_slots, node).into(),
            NodeOrAct::Action(act) => self.act_with_lazy_slots(callee.body, lazy_slots, act).into(),
        };
        self.tables.added_size += self.ir().size() - size;
        if self.refusal.is_none() {
            self.ir_mut()[id].body = Some(body);
        }
    }

    /// Whether `node`, the value of `site`, depends on the next state. A postponed routine only
    /// says that it may, so there the levels decide.
    pub(super) fn is_step_predicate(&self, site: Site, node: NodeId) -> bool {
        let ir = self.ir();
        let is_action = || self.surroundings(site).0.iter().any(|&it| self.model[it].level >= Level::Action);
        ir.reads(&ir[node].inputs, |kind| matches!(kind, SlotKind::Assignable(_)))
            && (self.tables.postponed.is_empty() || is_action())
    }
}
