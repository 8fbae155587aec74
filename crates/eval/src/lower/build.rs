//! Making nodes, with constants folded and the obvious simplified.

use smallvec::SmallVec;

use super::Compiler;
use super::site::Site;
use crate::ir::{Binary, Effect, Inputs, Loop, NATIVE_COST, Node, NodeId, Op, Slot, SlotKind};
use crate::machine::{Folded, natives, with_stack};
use crate::value::{DOMAIN, EvalResult, Tag, Value, ValueKind};

/// How many steps a constant expression may take while compiling. It may be in a branch that
/// never runs; if it does run, a cache keeps its value.
const FOLDING_FUEL: u64 = 100_000;

/// A constant that nests more deeply is not folded. Its inner levels have failed to fold, and to try
/// each further one would take quadratic time.
const MAX_FOLDED_HEIGHT: u32 = 1000;

/// The number of one of the compiler's own native operators.
pub(super) fn primitive_named(name: &str) -> usize {
    natives::find(natives::LANGUAGE, name).expect("the language has this primitive")
}

impl Compiler<'_> {
    /// Adds a node as it is. It reads `extra` besides what its operands read.
    pub(super) fn plain_node(&mut self, site: Site, op: Op, operands: &[NodeId], extra: Inputs) -> NodeId {
        let span = self.model[site.expr].span;
        let (rewrites, ir) = (self.rewrites(), self.ir_mut());
        let as_input = match (&op, operands) {
            (Op::Read(slot) | Op::Given(slot), _) => Some(ir.whole(*slot)),
            (Op::Binary(Binary::Index), &[function, key]) => {
                ir[function].as_input.zip(ir.constant(key)).and_then(|(whole, key)| ir.part_of(whole, key))
            }
            (Op::Domain, &[function]) if rewrites => {
                ir[function].as_input.and_then(|whole| ir.part_of(whole, DOMAIN))
            }
            _ => None,
        };
        // The length of a sequence follows from its domain.
        let measured = match (&op, operands) {
            (&Op::Native(native, _), &[sequence]) if rewrites && natives::get(native).reads_domain => {
                ir[sequence].as_input.and_then(|whole| ir.part_of(whole, DOMAIN))
            }
            _ => None,
        };
        let read = || operands.iter().map(|&operand| &ir[operand].inputs).chain([&extra]);
        let inputs = as_input.or(measured).map_or_else(|| Inputs::union(read()), Inputs::of);
        let inputs = ir.settle(inputs, &op.bound_slots());
        let mut cost = op.cost(operands.iter().map(|&operand| ir[operand].cost).fold(0, u32::saturating_add));
        if matches!(op, Op::Binary(Binary::In))
            && ir.constant(operands[1]).is_some_and(|set| set.is(Tag::Symbolic))
        {
            cost = cost.saturating_add(30);
        }
        if matches!(op, Op::Native(native, _) if natives::get(native).is_cheap) {
            cost -= NATIVE_COST - 3;
        }
        ir.add_node(Node {
            height: ir.height(&op, operands),
            keeps: ir.keeps(&op, operands),
            slow: operands.iter().any(|&operand| ir[operand].slow),
            operands: SmallVec::from_slice(operands),
            scope: site.env.scope,
            op,
            span,
            inputs,
            as_input,
            cost,
        })
    }

    pub(super) fn node(&mut self, site: Site, op: Op, operands: &[NodeId]) -> NodeId {
        self.node_reading(site, op, operands, Inputs::default())
    }

    pub(super) fn node_reading(&mut self, site: Site, op: Op, operands: &[NodeId], extra: Inputs) -> NodeId {
        if let Some(value) = self.evident_value(&op, operands) {
            return self.constant(site, value);
        }
        let node = self.plain_node(site, op, operands, extra);
        if self.keeps_source() { node } else { self.folded_if_cheap(node) }
    }

    /// Folds the commonest operators on constants, without making their nodes and code.
    fn evident_value(&mut self, op: &Op, operands: &[NodeId]) -> Option<Value> {
        (matches!(op, Op::Binary(_) | Op::Function(_) | Op::Set) && self.rewrites()).then_some(())?;
        let listed = |&operand: &NodeId| self.ir().constant(operand).filter(|it| !it.is(Tag::Symbolic));
        let values: SmallVec<[Value; 8]> = operands.iter().map(listed).collect::<Option<_>>()?;
        self.evaluator.apply_operator(op, &values)
    }

    pub(super) fn folded_if_cheap(&mut self, node: NodeId) -> NodeId {
        if !self.ir()[node].inputs.is_empty() || self.ir()[node].slow {
            return node;
        }
        let folded = self.fold(node, FOLDING_FUEL);
        let hides_code =
            |value: Value| self.keeps_quantifiers() && self.evaluator.heap().holds_closure(value);
        if self.ir().constant(folded).is_some_and(hides_code) { node } else { folded }
    }

    /// The constant that `node` evaluates to, or else `node`.
    pub(super) fn fold(&mut self, node: NodeId, fuel: u64) -> NodeId {
        if self.refusal.is_some() || self.ir()[node].height > MAX_FOLDED_HEIGHT {
            return node;
        }
        let value = match self.evaluator.fold(node, fuel) {
            Folded::Value(value) => value,
            // Inside a call, the routines that the postponed one would use may yet be lowered again.
            Folded::Postponed(routine) if fuel == u64::MAX && !self.is_in_call => {
                self.lower_postponed(routine);
                return with_stack(|| self.fold(node, fuel));
            }
            Folded::Failed | Folded::Postponed(_) => return node,
            Folded::OutOfFuel => {
                self.ir_mut()[node].slow = true;
                return node;
            }
        };
        let heap = self.evaluator.heap();
        // An unlisted function is best applied where it is written.
        if value.is(Tag::Symbolic) && heap.kind(value) == ValueKind::Function {
            return node;
        }
        let folded = Node {
            op: Op::Constant(value),
            operands: SmallVec::new(),
            inputs: Inputs::default(),
            as_input: None,
            cost: 0,
            height: 0,
            slow: false,
            ..self.ir()[node]
        };
        self.ir_mut().add_node(folded)
    }

    /// The value of a node that reads nothing, however long that takes.
    pub(super) fn demand(&mut self, node: NodeId) -> Option<Value> {
        let is_open = self.ir().constant(node).is_none() && self.ir()[node].inputs.is_empty();
        let node = if is_open { self.fold(node, u64::MAX) } else { node };
        self.ir().constant(node)
    }

    pub(super) fn constant(&mut self, site: Site, value: Value) -> NodeId {
        self.plain_node(site, Op::Constant(value), &[], Inputs::default())
    }

    pub(super) fn computed(&mut self, site: Site, value: EvalResult) -> NodeId {
        match value {
            Ok(value) => self.constant(site, value),
            Err(fault) => {
                let message = self.heap().take_fault(fault).message;
                self.failure(site, message)
            }
        }
    }

    pub(super) fn failure(&mut self, site: Site, message: impl Into<String>) -> NodeId {
        self.plain_node(site, Op::Fail(message.into()), &[], Inputs::default())
    }

    pub(super) fn read(&mut self, site: Site, slot: Slot) -> NodeId {
        self.plain_node(site, Op::Read(slot), &[], Inputs::default())
    }

    pub(super) fn effect(&mut self, effect: Option<Effect>) -> Inputs {
        let layout = self.program().layout;
        effect.map(|effect| self.ir_mut().whole(layout.effect(effect))).into_iter().collect()
    }

    /// A call of one of the compiler's own native operators.
    pub(super) fn primitive(&mut self, site: Site, name: &str, operands: &[NodeId]) -> NodeId {
        let native = primitive_named(name);
        let effect = self.effect(natives::get(native).effect);
        self.node_reading(site, Op::Native(native, Vec::new()), operands, effect)
    }

    pub(super) fn binary(&mut self, site: Site, op: Binary, left: NodeId, right: NodeId) -> NodeId {
        self.node(site, Op::Binary(op), &[left, right])
    }

    pub(super) fn negation(&mut self, site: Site, operand: NodeId) -> NodeId {
        match self.ir()[operand] {
            Node { op: Op::Binary(Binary::Equal), ref operands, .. } => {
                self.binary(site, Binary::NotEqual, operands[0], operands[1])
            }
            _ => self.node(site, Op::Not, &[operand]),
        }
    }

    /// `And` if `decisive` is FALSE and `Or` if it is TRUE, of what `next` gives until it ends or
    /// gives that value.
    pub(super) fn junction(
        &mut self,
        site: Site,
        decisive: Value,
        mut next: impl FnMut(&mut Self) -> Option<NodeId>,
    ) -> NodeId {
        let neutral = Value::boolean(decisive == Value::FALSE);
        let mut operands = Vec::new();
        while let Some(operand) = next(self) {
            let (ir, constant) = (self.ir(), self.ir().constant(operand));
            match (&ir[operand].op, decisive) {
                (Op::And, Value::FALSE) | (Op::Or, Value::TRUE)
                    if ir[operand].operands.len() < 32 && !self.keeps_source() =>
                {
                    operands.extend_from_slice(&ir[operand].operands);
                }
                _ if constant == Some(neutral) => {}
                _ => operands.push(operand),
            }
            if constant == Some(decisive) {
                break;
            }
        }
        match operands[..] {
            [] => self.constant(site, neutral),
            [only] if self.ir().is_boolean(only) => only,
            _ => self.node(site, if decisive == Value::FALSE { Op::And } else { Op::Or }, &operands),
        }
    }

    pub(super) fn all_of(&mut self, site: Site, operands: impl IntoIterator<Item = NodeId>) -> NodeId {
        let mut operands = operands.into_iter();
        self.junction(site, Value::FALSE, |_| operands.next())
    }

    pub(super) fn any_of(&mut self, site: Site, operands: impl IntoIterator<Item = NodeId>) -> NodeId {
        let mut operands = operands.into_iter();
        self.junction(site, Value::TRUE, |_| operands.next())
    }

    /// Lowers only the branch that a constant condition takes.
    pub(super) fn conditional(
        &mut self,
        site: Site,
        condition: NodeId,
        then: impl FnOnce(&mut Self) -> NodeId,
        otherwise: impl FnOnce(&mut Self) -> NodeId,
    ) -> NodeId {
        match self.ir().constant(condition) {
            Some(Value::TRUE) => then(self),
            Some(Value::FALSE) => otherwise(self),
            _ => {
                let operands = [condition, then(self), otherwise(self)];
                self.node(site, Op::If, &operands)
            }
        }
    }

    /// `function[argument]`. A function that is written out is not built just to be applied.
    pub(super) fn index(&mut self, site: Site, function: NodeId, argument: NodeId) -> NodeId {
        let ir = self.ir();
        let Node { op, operands, inputs, .. } = &ir[ir.unwrapped(function)];
        match (op, &operands[..]) {
            (&Op::Loop(Loop::Function, slot), &[domain, body])
                if matches!(ir[body].op, Op::Call(_)) || !ir.has_effect(inputs, &[Effect::Random]) =>
            {
                self.node(site, Op::Apply(slot), &[argument, domain, body])
            }
            (Op::Let(slots), &[body]) if matches!(ir[ir.unwrapped(body)].op, Op::Loop(Loop::Function, _)) => {
                let slots = slots.clone();
                let applied = self.index(site, body, argument);
                self.with_lazy_slots(slots, applied)
            }
            _ => self
                .written_part(function, argument)
                .unwrap_or_else(|| self.binary(site, Binary::Index, function, argument)),
        }
    }

    /// The part that a constant key selects of a tuple or record that is written out, if none of its parts
    /// can fail.
    fn written_part(&self, function: NodeId, key: NodeId) -> Option<NodeId> {
        let ir = self.ir();
        let Node { op: Op::Function(domain), operands, .. } = &ir[ir.unwrapped(function)] else {
            return None;
        };
        let cannot_fail = |&part: &NodeId| match ir[part].op {
            Op::Constant(value) => !value.is(Tag::Symbolic),
            Op::Read(slot) => matches!(ir[slot], SlotKind::Current | SlotKind::Bound),
            _ => false,
        };
        let position = self.evaluator.heap().position_of_word(*domain, ir.constant(key)?)?;
        (self.rewrites() && operands.iter().all(cannot_fail)).then(|| operands[position])
    }

    pub(super) fn domain(&mut self, site: Site, function: NodeId) -> NodeId {
        let node = &self.ir()[self.ir().unwrapped(function)];
        match node.op {
            Op::Loop(Loop::Function, _) => node.operands[0],
            _ => self.node(site, Op::Domain, &[function]),
        }
    }

    /// Lowers with `lower`, and closes the scope of the arguments and definitions that it opens.
    pub(super) fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (T, Vec<Slot>) {
        let mark = self.open_thunks.len();
        let result = lower(self);
        let mut slots = Vec::new();
        for id in self.open_thunks.split_off(mark) {
            let thunk = &self.tables.thunks[id.0];
            if thunk.uses > 1 {
                slots.extend_from_slice(&thunk.slots);
            } else if let Some(&slot) = thunk.slots.first() {
                self.ir_mut()[slot] = SlotKind::Unused;
            }
        }
        (result, slots)
    }

    /// The lazy slots of all open thunks, for a part of a formula that is evaluated on its own.
    pub(super) fn open_slots(&self) -> Vec<Slot> {
        self.open_thunks.iter().flat_map(|thunk| self.tables.thunks[thunk.0].slots.iter().copied()).collect()
    }

    pub(super) fn with_lazy_slots(&mut self, slots: Vec<Slot>, body: NodeId) -> NodeId {
        if slots.is_empty() || self.ir().constant(body).is_some() {
            return body;
        }
        let inner = &self.ir()[body];
        let outer = Node {
            op: Op::Let(slots),
            operands: SmallVec::from_slice(&[body]),
            as_input: None,
            height: inner.height + 1,
            ..inner.clone()
        };
        self.ir_mut().add_node(outer)
    }
}
