//! Splitting the next-state relation into named actions, and the initial predicate into parts.

use smallvec::SmallVec;
use tlacheck_semantic::{Builtin, ExprId, ExprKind, Quantifier, SymbolId};
use tlacheck_syntax::Span;

use super::Compiler;
use super::build::primitive_named;
use super::env::ResolvedName;
use super::large_choice::MAX_CHOICES;
use super::library::FAIL_ASSERTION;
use super::mode::{LoweringMode, Reads};
use super::quantifier::UNROLLING_BUDGET;
use super::site::Site;
use crate::ir::{ActId, ActKind, NodeId, Op, Slot, SlotSet};
use crate::machine::NumberedChoice;
use crate::program::{Action, ActionPlace, Init};
use crate::{ActionLabel, Bindings, Value};

/// How many actions one `\E` may give. Past this it stays one action with a loop.
const MAX_ACTIONS_PER_QUANTIFIER: usize = 2048;

/// The initial states are cut into about this many parts, if their leading conjuncts allow it.
const INITIAL_PARTS: u64 = 4096;

/// The definition that an action is named after.
#[derive(Clone, Default)]
pub(super) struct ActionOrigin {
    definition: Option<SymbolId>,
    arguments: Bindings,
    /// Set inside an instance, whose actions are all named after the use of the instance.
    span: Option<Span>,
}

impl ActionOrigin {
    pub(super) fn entering(self, definition: Option<SymbolId>) -> ActionOrigin {
        if definition.is_some() && self.span.is_none() {
            ActionOrigin { definition, ..ActionOrigin::default() }
        } else {
            self
        }
    }
}

impl Compiler<'_> {
    pub(super) fn root_action(&mut self, site: Site, mode: LoweringMode) -> (ActId, Reads) {
        self.in_mode(mode, |this| {
            let act = this.action(site);
            this.act_with_lazy_slots(site, this.open_slots(), act)
        })
    }

    pub(super) fn split_next(&mut self, site: Site, origin: ActionOrigin) {
        let mark = self.open_thunks.len();
        self.deeper(site, |this| this.in_mode(LoweringMode::STEP, |this| this.split_disjuncts(site, origin)));
        self.open_thunks.truncate(mark);
    }

    fn split_disjuncts(&mut self, site: Site, origin: ActionOrigin) {
        match &self.model[site.expr].kind {
            ExprKind::Builtin(Builtin::Or, disjuncts) => {
                return disjuncts
                    .iter()
                    .for_each(|&disjunct| self.split_next(site.at(disjunct), origin.clone()));
            }
            ExprKind::Quantified(Quantifier::Exists, binders, body)
                if self.ir().size() < UNROLLING_BUDGET && !self.keeps_quantifiers() =>
            {
                if let Some(envs) = self
                    .combinations(site, binders, MAX_ACTIONS_PER_QUANTIFIER)
                    .filter(|envs| !envs.is_empty())
                {
                    return envs
                        .into_iter()
                        .for_each(|env| self.split_next(Site { expr: *body, env }, origin.clone()));
                }
            }
            ExprKind::Let(..) | ExprKind::Instance(..) => {
                if let Some((body, _)) = self.unfold_action(site) {
                    return self.split_next(body, origin);
                }
            }
            ExprKind::Apply(symbol, arguments) => {
                return self.split_application(site, *symbol, arguments, origin);
            }
            _ => {}
        }
        self.add_action(site, origin);
    }

    fn split_application(
        &mut self,
        site: Site,
        symbol: SymbolId,
        arguments: &[ExprId],
        origin: ActionOrigin,
    ) {
        let model = self.model;
        let (definition, parameters, body) = match self.resolve(symbol, site.env) {
            ResolvedName::Operator(operator) => (operator.symbol, operator.parameters, operator.body),
            ResolvedName::Thunk(thunk) => {
                (self.tables.thunks[thunk.0].symbol, &[][..], self.tables.thunks[thunk.0].site)
            }
            _ => return self.add_action(site, origin),
        };
        let is_recursive = model.definition(definition).is_some_and(|definition| definition.recursive);
        let mut origin = origin.entering(model.definition(definition).map(|_| definition));
        let constant = |&argument: &ExprId| {
            let node = self.value(site.at(argument));
            self.demand(node)
        };
        let values: Option<SmallVec<[Value; 4]>> = arguments.iter().map(constant).collect();
        let Some(values) = values.filter(|_| !is_recursive) else { return self.add_action(site, origin) };
        let gives_name = origin.span.is_none() && origin.definition == Some(definition);
        // Each instance of an action has its own counters of coverage.
        let closed = self
            .closed_arguments(site, arguments)
            .filter(|_| gives_name && !self.program().settings.coverage);
        let key = closed
            .and_then(|it| self.closed_application((definition, body), it.iter().map(|it| it.0).collect()));
        if let Some(known) = key.as_ref().and_then(|key| self.tables.split_applications.get(key)).cloned() {
            return self.program().actions.extend_from_within(known);
        }
        let Some((body, _)) = self.unfold(site) else { return self.add_action(site, origin) };
        if gives_name {
            let named = |(&parameter, value): (&SymbolId, Value)| {
                (model[parameter].name.clone(), self.evaluator.listed_datum(value))
            };
            origin.arguments = parameters.iter().zip(values).map(named).collect();
            origin.span = matches!(model[body.expr].kind, ExprKind::Instance(..))
                .then(|| self.instanced_span(body.expr));
        }
        let first = self.program().actions.len();
        self.split_next(body, origin);
        let actions = first..self.program().actions.len();
        self.tables.split_applications.extend(key.map(|key| (key, actions)));
    }

    /// The text of the definition that an instance's definition stands for.
    fn instanced_span(&self, mut expr: ExprId) -> Span {
        while let ExprKind::Instance(_, body) = self.model[expr].kind {
            expr = match self.model[body].kind {
                ExprKind::Apply(original, _) => {
                    self.model.definition(original).map_or(body, |definition| definition.body)
                }
                _ => body,
            };
        }
        self.model[expr].span
    }

    fn label(&self, span: Span, origin: ActionOrigin) -> ActionLabel {
        let symbol = origin.definition.map(|definition| &self.model[definition]);
        ActionLabel {
            name: symbol.map_or("Action", |symbol| &symbol.name).to_owned(),
            arguments: origin.arguments,
            span: origin.span.unwrap_or(span),
            declaration: symbol.map_or(span, |symbol| symbol.span),
        }
    }

    fn add_action(&mut self, site: Site, origin: ActionOrigin) {
        let act = self.root_action(site, LoweringMode::STEP).0;
        let label = self.label(self.model[site.expr].span, origin);
        let program = self.program();
        let same_text = |place: &ActionPlace| {
            (place.label.span, place.label.declaration) == (label.span, label.declaration)
        };
        let place = program.places.iter().rposition(same_text).unwrap_or_else(|| {
            program.places.push(ActionPlace {
                label: ActionLabel { arguments: Vec::new(), ..label.clone() },
                parts: Vec::new(),
            });
            program.places.len() - 1
        });
        program.actions.push(Action { label, place, act, record: Value::UNSET });
    }

    pub(super) fn finish_init(&mut self, site: Site, parts: Vec<(ActId, ActionOrigin)>) {
        let Some((first, origin)) = parts.first().cloned() else { return };
        let label = self.label(self.ir()[first].span, origin);
        if self.keeps_source() || self.keeps_quantifiers() {
            let rest = self.conjunction(site, parts.into_iter().map(|(part, _)| part).collect());
            return self.set_init(label, Vec::new(), rest);
        }
        let mut conjuncts = Vec::new();
        for (part, _) in parts {
            self.flatten(part, &mut conjuncts);
        }
        let (mut choices, mut combinations) = (Vec::new(), 1);
        while combinations < INITIAL_PARTS
            && !self.program().settings.coverage
            && let Some(choice) = conjuncts.get(choices.len()).and_then(|&next| self.choice(next))
            && choices.iter().all(|earlier: &(_, _, _)| earlier.0 != choice.0)
        {
            combinations *= choice.1.distinct;
            choices.push((choice.0, choice.1.values, choice.1.size));
        }
        if combinations < INITIAL_PARTS && !self.program().settings.coverage {
            self.hoist_large_choice(site, &mut choices, &mut conjuncts);
        }
        let chosen = choices.iter().map(|choice| choice.0).collect();
        let rest = self.with_early_guards(site, chosen, &conjuncts[choices.len()..]);
        let rest = self.conjunction(site, rest);
        self.set_init(label, choices, rest);
    }

    fn set_init(&mut self, label: ActionLabel, choices: Vec<(Slot, Value, u64)>, rest: ActId) {
        let program = self.program();
        program.init = Some(Init { choices, rest, record: Value::UNSET });
        program.init_place = Some(ActionPlace { label, parts: Vec::new() });
    }

    /// Tries each guard as soon as its variables have values, if a choice stands between there and its
    /// place. A false guard then avoids enumerating all that follows.
    fn with_early_guards(&mut self, site: Site, mut assigned: SlotSet, conjuncts: &[ActId]) -> Vec<ActId> {
        let ir = self.ir();
        let assertion = primitive_named(FAIL_ASSERTION);
        let may_be_skipped = |&conjunct: &ActId| {
            ir.is_pure(&ir[conjunct].inputs)
                && !ir.has_operator(conjunct.into(), |op| matches!(op, Op::Native(it, _) if *it == assertion))
        };
        if !conjuncts.iter().all(may_be_skipped) {
            return conjuncts.to_vec();
        }
        let guard = |(place, &conjunct): (usize, &ActId)| {
            ir[conjunct].guard.map(|guard| (place, guard.holds, ir.slots_read(&ir[conjunct].inputs)))
        };
        let mut waiting: Vec<(usize, NodeId, SlotSet)> =
            conjuncts.iter().enumerate().filter_map(guard).collect();
        let mut result = Vec::new();
        for (place, &conjunct) in conjuncts.iter().enumerate() {
            let act = &self.ir()[conjunct];
            let (is_choice, must) =
                (act.guard.is_none() && !matches!(act.kind, ActKind::Assign(..)), act.must.clone());
            let is_ready = |guard: &mut (usize, NodeId, SlotSet)| {
                is_choice && guard.0 > place && guard.2.is_subset(&assigned)
            };
            result.extend(
                waiting.extract_if(.., is_ready).map(|(_, holds, _)| self.act(site, ActKind::Prune(holds))),
            );
            result.push(conjunct);
            assigned.extend(must);
        }
        result
    }

    fn flatten(&self, act: ActId, conjuncts: &mut Vec<ActId>) {
        let mut pending = vec![act];
        while let Some(act) = pending.pop() {
            match &self.ir()[act].kind {
                ActKind::All(parts) => pending.extend(parts.iter().rev()),
                _ => conjuncts.push(act),
            }
        }
    }

    fn choice(&mut self, act: ActId) -> Option<(Slot, NumberedChoice)> {
        let (slot, set) = match self.ir()[act].kind {
            ActKind::AssignIn(slot, set) => (slot, self.ir().constant(set)?),
            ActKind::Assign(slot, value) => {
                let value = self
                    .ir()
                    .constant(value)
                    .filter(|&value| !self.evaluator.heap().holds_symbolic(value))?;
                (slot, self.heap().set([value]).ok()?)
            }
            _ => return None,
        };
        Some((
            slot,
            self.evaluator.numbered_choice(set).filter(|choice| (1..MAX_CHOICES).contains(&choice.size))?,
        ))
    }
}
