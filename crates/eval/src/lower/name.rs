//! Lowering the use of a name for its value.

use itertools::Itertools;
use tlacheck_semantic::{ConfigValue, ExprId, Level, Replacement, SymbolId};

use super::Compiler;
use super::env::{Lowered, OperatorDefinition, ResolvedName, Thunk};
use super::mode::{LoweringMode, Reads};
use super::site::{Site, ThunkId};
use super::state::StateField;
use super::value::string;
use crate::ir::{Binary, Construction, Effect, Inputs, NodeId, Op, ScopeKind, SlotKind};
use crate::value::{EvalResult, Heap, Tag, Value};

/// An expression that costs no more than this is cheaper to repeat than to keep.
const TRIVIAL_COST: u32 = 4;

/// A constant function that takes more steps than this to build is evaluated point by point.
const TABLE_FUEL: u64 = 1 << 24;

impl Compiler<'_> {
    pub(super) fn application(&mut self, site: Site, symbol: SymbolId, arguments: &[ExprId]) -> NodeId {
        match self.resolve(symbol, site.env) {
            ResolvedName::Node(node) => node,
            ResolvedName::Variable(field) => self.field(site, field),
            ResolvedName::Thunk(thunk) => self.use_thunk(site, thunk),
            ResolvedName::Operator(operator) => self.call(site, operator, arguments),
            ResolvedName::Intrinsic(intrinsic) => self.intrinsic(site, intrinsic, arguments),
            ResolvedName::Configured(Replacement::Value(value)) => {
                let value = configured(self.heap(), value);
                self.computed(site, value)
            }
            ResolvedName::Configured(Replacement::Table(rows)) => self.table(site, rows, arguments),
            ResolvedName::Configured(_) | ResolvedName::Missing => self.failure(
                site,
                format!("{} has no value. Give it one in the configuration.", self.model[symbol].name),
            ),
        }
    }

    pub(super) fn field(&mut self, site: Site, field: StateField) -> NodeId {
        match (self.field_slot(field), field) {
            (Some(slot), _) if self.mode.now == LoweringMode::GIVEN_STEP.next => {
                self.plain_node(site, Op::Given(slot), &[], Inputs::default())
            }
            (Some(slot), _) => self.read(site, slot),
            (None, StateField::Variable(_, symbol)) => self.failure(
                site,
                format!("There is no state here to give {} a value.", self.model[symbol].name),
            ),
            (None, StateField::Level) => self.constant(site, Value::small(0).unwrap_or_default()),
            (None, StateField::Action | StateField::Flag(_)) => {
                self.failure(site, "There is no action here.")
            }
        }
    }

    fn table(
        &mut self,
        site: Site,
        rows: &[(Vec<ConfigValue>, ConfigValue)],
        arguments: &[ExprId],
    ) -> NodeId {
        let heap = self.heap();
        let pairs = rows.iter().map(|(key, value)| {
            Ok((configured(heap, &ConfigValue::Tuple(key.clone()))?, configured(heap, value)?))
        });
        let function = pairs.try_collect().and_then(|pairs| heap.function(pairs));
        let function = self.computed(site, function);
        let arguments = self.values(site, arguments);
        let key = self.positional(site, &arguments, Op::Function);
        self.binary(site, Binary::Index, function, key)
    }

    fn use_thunk(&mut self, site: Site, id: ThunkId) -> NodeId {
        let node = self.thunk_value(site, id);
        let thunk = &mut self.tables.thunks[id.0];
        thunk.uses += if self.loop_depth > thunk.loop_depth { 2 } else { 1 };
        let (shared, name) = (thunk.shared, thunk.symbol.0);
        let is_shown = self.keeps_source() && self.model.definition(SymbolId(name)).is_some();
        match self.ir().constant(node) {
            None if (shared || is_shown) && !self.is_trivial(node) => {
                self.plain_node(site, Op::Use(name), &[node], Inputs::default())
            }
            Some(value) if self.explains_source() => self.constant(site, value),
            _ => node,
        }
    }

    fn is_trivial(&self, node: NodeId) -> bool {
        let node = &self.ir()[node];
        node.as_input.is_some()
            || (node.cost <= TRIVIAL_COST && matches!(node.op, Op::Constant(_) | Op::Force(_)))
    }

    pub(super) fn thunk_value(&mut self, site: Site, id: ThunkId) -> NodeId {
        let mode = self.mode;
        let fits = |known: &&Lowered| {
            if known.is_provisional { known.mode == mode } else { known.reads.carries_over(known.mode, mode) }
        };
        if let Some(&Lowered { reads, node, is_provisional, .. }) =
            self.tables.thunks[id.0].lowered.iter().find(fits)
        {
            // What the routine that it waited for has turned out to read is not among its `reads`.
            let is_outdated = is_provisional && !self.awaits_routine(node);
            self.reads.add(if is_outdated { Reads::BOTH } else { reads });
            return node;
        }
        let (node, reads) = self.in_mode(mode, |this| this.lower_thunk(site, id));
        self.reads.add(reads);
        let is_provisional = self.awaits_routine(node);
        let Thunk { shared, repeats_effects, .. } = self.tables.thunks[id.0];
        let is_repeated = repeats_effects && self.ir().has_effect(&self.ir()[node].inputs, &Effect::ORDERED);
        if shared || is_repeated {
            self.keep_effects_within(node);
        }
        let node = if shared || is_repeated || self.is_trivial(node) { node } else { self.kept(id, node) };
        self.tables.thunks[id.0].lowered.insert(0, Lowered { mode, reads, is_provisional, node });
        // A debugger shows an argument unprimed, even if its first use is primed.
        let is_preferred = self.keeps_source() && mode.next.is_some();
        if let Some(binding) = self.tables.thunks[id.0].binding
            && let ScopeKind::Binding(value) = &mut self.ir_mut()[binding].kind
            && (value.is_none() || is_preferred)
        {
            *value = Some(node);
        }
        node
    }

    pub(super) fn awaits_routine(&self, node: NodeId) -> bool {
        self.ir().reads(&self.ir()[node].inputs, |kind| matches!(kind, SlotKind::Captures(_)))
    }

    fn lower_thunk(&mut self, site: Site, id: ThunkId) -> NodeId {
        if let Some(known) = self.known_constant(id) {
            return known;
        }
        let Thunk { symbol, site: body, shared, busy, loop_depth, .. } = self.tables.thunks[id.0];
        let definition = self.model.definition(symbol);
        let operator = OperatorDefinition { symbol, parameters: &[], body };
        let outer_depth = std::mem::replace(&mut self.loop_depth, loop_depth);
        let node = match definition {
            Some(definition) if definition.recursive && definition.function => {
                self.recursive_function(operator)
            }
            Some(definition) if definition.recursive || busy => self.call_routine(site, operator, &[]),
            _ => {
                self.tables.thunks[id.0].busy = true;
                let node = self.value(body);
                self.tables.thunks[id.0].busy = busy;
                node
            }
        };
        self.loop_depth = outer_depth;
        match definition {
            Some(definition)
                if shared
                    && !definition.function
                    && definition.parameters.is_empty()
                    && self.model[body.expr].level == Level::Constant =>
            {
                let is_unfolded = self.keeps_source() && self.ir().constant(node).is_none();
                let node = if is_unfolded { self.folded_if_cheap(node) } else { node };
                let node = self.evaluate_once(node);
                self.note_constant(id, node);
                node
            }
            _ => node,
        }
    }

    /// A constant definition has one value for the whole run, even if it is random or prints.
    fn evaluate_once(&mut self, node: NodeId) -> NodeId {
        let ir = self.ir();
        let varies = |kind: &SlotKind| !matches!(kind, SlotKind::Effect(Effect::Output | Effect::Random));
        let is_pending = ir[node].slow || !ir[node].inputs.is_empty();
        if !is_pending || ir.reads(&ir[node].inputs, varies) {
            return node;
        }
        let is_table = ir.construction(node) == Construction::Large;
        self.fold(node, if is_table { TABLE_FUEL } else { u64::MAX })
    }

    /// `node` is evaluated at each use, but the arguments in it have their effects once.
    fn keep_effects_within(&mut self, node: NodeId) {
        if self.ir().has_effect(&self.ir()[node].inputs, &Effect::ORDERED) {
            let forced = self.ir().forced_within(node.into());
            for id in &self.open_thunks {
                let thunk = &mut self.tables.thunks[id.0];
                thunk.uses += usize::from(thunk.slots.iter().any(|slot| forced.contains(slot)));
            }
        }
    }

    /// The thunks from `mark` on end with one expression, which assigns nothing. So they need not
    /// have their effects twice even if they read the state that is being assigned.
    pub(super) fn keep_effects(&mut self, mark: usize) {
        let ir = &mut self.evaluator.program_mut().ir;
        for thunk in self.open_thunks[mark..].iter().map(|id| &self.tables.thunks[id.0]) {
            for node in thunk.lowered.iter().filter(|it| it.mode == self.mode).map(|it| it.node) {
                if let Op::Force(slot) = ir[node].op
                    && thunk.slots.contains(&slot)
                    && ir.has_effect(&ir[node].inputs, &Effect::ORDERED)
                {
                    ir[slot] = SlotKind::Steady;
                }
            }
        }
    }

    fn kept(&mut self, id: ThunkId, node: NodeId) -> NodeId {
        let slot = self.ir_mut().add_slot(SlotKind::Lazy);
        self.tables.thunks[id.0].slots.push(slot);
        self.plain_node(self.tables.thunks[id.0].site, Op::Force(slot), &[node], Inputs::default())
    }
}

fn configured(heap: &mut Heap, value: &ConfigValue) -> EvalResult {
    let mut all = |values: &[ConfigValue]| {
        values.iter().map(|value| configured(heap, value)).collect::<EvalResult<Vec<_>>>()
    };
    match value {
        ConfigValue::Boolean(truth) => Ok(Value::boolean(*truth)),
        ConfigValue::Integer(number) => heap.integer(*number),
        ConfigValue::String(word) => Ok(string(*word)),
        ConfigValue::ModelValue(word) => Ok(Value::tagged(Tag::ModelValue, word.0 as usize)),
        ConfigValue::Set(elements) => all(elements).and_then(|elements| heap.set(elements)),
        ConfigValue::Tuple(elements) => all(elements).and_then(|elements| heap.tuple(elements)),
        ConfigValue::Record(fields) => {
            let pairs = fields
                .iter()
                .map(|(name, value)| Ok((string(*name), configured(heap, value)?)))
                .try_collect()?;
            heap.function(pairs)
        }
    }
}
