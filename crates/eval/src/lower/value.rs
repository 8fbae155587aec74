//! Lowering an expression for its value.

use tlacheck_semantic::{Builtin, ExprId, ExprKind, WordId};

use super::Compiler;
use super::site::Site;
use crate::ir::{Binary, Inputs, NodeId, Op, Slot};
use crate::value::{SymbolicShape, Tag, Value};

pub(super) const NO_CASE: &str = "No condition of this CASE is true, and it has no OTHER.";

impl Compiler<'_> {
    pub(super) fn value(&mut self, site: Site) -> NodeId {
        let lower = |this: &mut Self| {
            let mark = this.open_thunks.len();
            let (node, slots) = this.scoped(|this| {
                let node = this.value_in_scope(site);
                this.keep_effects(mark);
                node
            });
            this.with_lazy_slots(slots, node)
        };
        self.deeper(site, lower).unwrap_or_else(|| self.constant(site, Value::FALSE))
    }

    pub(super) fn values(&mut self, site: Site, exprs: &[ExprId]) -> Vec<NodeId> {
        exprs.iter().map(|&expr| self.value(site.at(expr))).collect()
    }

    fn value_in_scope(&mut self, site: Site) -> NodeId {
        match &self.model[site.expr].kind {
            ExprKind::Boolean(truth) => self.constant(site, Value::boolean(*truth)),
            ExprKind::Integer(number) => {
                let value = self.heap().integer(*number);
                self.computed(site, value)
            }
            ExprKind::String(word) => self.constant(site, string(*word)),
            ExprKind::Apply(symbol, arguments) => self.application(site, *symbol, arguments),
            ExprKind::Lambda(..) => self.failure(site, "An operator is not a value."),
            ExprKind::Builtin(op, operands) => self.builtin(site, *op, operands),
            ExprKind::Case(arms, other) => self.case(site, arms, *other),
            ExprKind::Let(definitions, body) => {
                let env = self.enter_let(definitions, site.env);
                self.value(Site { expr: *body, env })
            }
            ExprKind::Instance(instance, body) => {
                let env = self.enter_instance(*instance, site.env);
                self.value(Site { expr: *body, env })
            }
            ExprKind::Quantified(quantifier, binders, body) => {
                self.quantified(site, *quantifier, binders, *body)
            }
            ExprKind::Record(fields) => self.fields(site, fields, Op::Function),
            ExprKind::RecordSet(fields) => self.fields(site, fields, Op::Product),
            ExprKind::Except(base, updates) => self.except(site, *base, updates),
            ExprKind::Unevaluable(reason) => self.failure(site, reason.clone()),
        }
    }

    fn builtin(&mut self, site: Site, op: Builtin, operands: &[ExprId]) -> NodeId {
        let operand = |index: usize| site.at(operands[index]);
        match op {
            Builtin::And | Builtin::Or => {
                let mut rest = operands.iter();
                let decisive = Value::boolean(op == Builtin::Or);
                self.junction(site, decisive, |this| rest.next().map(|&expr| this.value(site.at(expr))))
            }
            Builtin::Implies => {
                let condition = self.value(operand(0));
                let consequence = |this: &mut Self| {
                    let node = this.value(operand(1));
                    this.all_of(operand(1), [node])
                };
                self.conditional(site, condition, consequence, |this| this.constant(site, Value::TRUE))
            }
            Builtin::If => {
                let condition = self.value(operand(0));
                self.conditional(
                    site,
                    condition,
                    |this| this.value(operand(1)),
                    |this| this.value(operand(2)),
                )
            }
            Builtin::Prime => self.primed(|this| this.value(operand(0))),
            Builtin::Unchanged => self.unchanged(site, operands[0]),
            Builtin::Enabled => self.enabled(site, operands[0], None),
            Builtin::Compose => self.composed_value(site, operands[0], operands[1]),
            Builtin::StepOrStutter => {
                let disjuncts = [self.unchanged(site, operands[1]), self.value(operand(0))];
                self.node(site, Op::Or, &disjuncts)
            }
            Builtin::StepWithChange => self.step_with_change(site, operands[0], operands[1]),
            Builtin::WeakFairness
            | Builtin::StrongFairness
            | Builtin::Always
            | Builtin::Eventually
            | Builtin::LeadsTo
            | Builtin::WhilePlus => {
                self.failure(site, "A temporal formula has no value in a state or a step.")
            }
            _ => {
                let operands = self.values(site, operands);
                self.strict(site, op, &operands)
            }
        }
    }

    /// An operator that needs the values of all its operands.
    fn strict(&mut self, site: Site, op: Builtin, operands: &[NodeId]) -> NodeId {
        let binary = match op {
            Builtin::Equivalent => Binary::Equivalent,
            Builtin::Equal => Binary::Equal,
            Builtin::NotEqual => Binary::NotEqual,
            Builtin::In => Binary::In,
            Builtin::SubsetEq => Binary::SubsetEq,
            Builtin::Union => Binary::Union,
            Builtin::Intersection => Binary::Intersection,
            Builtin::Difference => Binary::Difference,
            Builtin::FunctionSet => Binary::Functions,
            Builtin::NotIn => {
                let membership = self.binary(site, Binary::In, operands[0], operands[1]);
                return self.negation(site, membership);
            }
            Builtin::Not => return self.negation(site, operands[0]),
            Builtin::Index => return self.index(site, operands[0], operands[1]),
            Builtin::Domain => return self.domain(site, operands[0]),
            Builtin::PowerSet => return self.primitive(site, "SUBSET", operands),
            Builtin::BigUnion => return self.big_union(site, operands),
            Builtin::Set => return self.node(site, Op::Set, operands),
            Builtin::Tuple => return self.positional(site, operands, Op::Function),
            Builtin::Product => return self.positional(site, operands, Op::Product),
            Builtin::Booleans => {
                let booleans = self.heap().set([Value::FALSE, Value::TRUE]);
                return self.computed(site, booleans);
            }
            Builtin::Strings => {
                let strings = self.heap().symbolic(SymbolicShape::Strings, &[]);
                return self.computed(site, strings);
            }
            _ => unreachable!("{op:?} does not evaluate all its operands"),
        };
        self.binary(site, binary, operands[0], operands[1])
    }

    /// A tuple or a product.
    pub(super) fn positional(&mut self, site: Site, operands: &[NodeId], op: fn(Value) -> Op) -> NodeId {
        match self.heap().range(operands.len()) {
            Ok(domain) => self.node(site, op(domain), operands),
            failed => self.computed(site, failed),
        }
    }

    pub(super) fn fields(&mut self, site: Site, fields: &[(WordId, ExprId)], op: fn(Value) -> Op) -> NodeId {
        let fields = fields.iter().map(|&(name, expr)| (string(name), self.value(site.at(expr)))).collect();
        self.record(site, fields, op)
    }

    /// A record or a set of records. The names must be written in the model.
    pub(super) fn record(
        &mut self,
        site: Site,
        mut fields: Vec<(Value, NodeId)>,
        op: fn(Value) -> Op,
    ) -> NodeId {
        fields.sort_by_key(|field| field.0.index());
        fields.dedup_by_key(|field| field.0);
        match self.heap().set(fields.iter().map(|field| field.0)) {
            Ok(domain) => {
                self.node(site, op(domain), &fields.iter().map(|field| field.1).collect::<Vec<_>>())
            }
            failed => self.computed(site, failed),
        }
    }

    fn case(&mut self, site: Site, arms: &[(ExprId, ExprId)], other: Option<ExprId>) -> NodeId {
        let lower = |this: &mut Self| match (arms.split_first(), other) {
            (Some((&(condition, then), rest)), _) => {
                let condition = this.value(site.at(condition));
                this.conditional(
                    site,
                    condition,
                    |this| this.value(site.at(then)),
                    |this| this.case(site, rest, other),
                )
            }
            (None, Some(other)) => this.value(site.at(other)),
            (None, None) => this.failure(site, NO_CASE),
        };
        self.deeper(site, lower).unwrap_or_else(|| self.constant(site, Value::FALSE))
    }

    /// The components of `expr`, each now and in the next state, less the constant ones.
    pub(super) fn components(&mut self, site: Site, expr: ExprId) -> Vec<(NodeId, NodeId)> {
        let old = self.value(site.at(expr));
        let new = self.primed(|this| this.value(site.at(expr)));
        let (ir, mut pending, mut pairs) = (self.ir(), vec![(old, new)], Vec::new());
        let mut lazy_slots = Vec::new();
        while let Some((old, new)) = pending.pop() {
            let (before, after) = (&ir[ir.unwrapped(old)], &ir[ir.unwrapped(new)]);
            let parts = before.operands.iter().copied().zip(after.operands.iter().copied()).rev();
            match (&before.op, &after.op) {
                (Op::Constant(a), Op::Constant(b)) if a == b => {}
                (Op::Function(a), Op::Function(b)) if a == b => pending.extend(parts),
                (Op::Let(a), Op::Let(b)) => {
                    lazy_slots.extend(a.iter().chain(b));
                    pending.extend(parts);
                }
                _ => pairs.push((old, new)),
            }
        }
        let mut whole = |node: NodeId| match self.ir()[node].as_input {
            Some(_) => node,
            None => self.with_lazy_slots(lazy_slots.clone(), node),
        };
        pairs.into_iter().map(|(old, new)| (whole(old), whole(new))).collect()
    }

    fn unchanged(&mut self, site: Site, expr: ExprId) -> NodeId {
        let (mut variables, mut read, mut conjuncts) = (0, Inputs::default(), Vec::new());
        for (old, new) in self.components(site, expr) {
            match self.variable_bit(old, new) {
                Some(bit) => {
                    variables |= bit;
                    read = Inputs::union([&read, &self.ir()[old].inputs, &self.ir()[new].inputs]);
                }
                None => conjuncts.push(self.binary(site, Binary::Same, new, old)),
            }
        }
        let together = (variables != 0).then(|| self.plain_node(site, Op::Unchanged(variables), &[], read));
        self.all_of(site, together.into_iter().chain(conjuncts))
    }

    /// The bit of the variable whose values in the two given states these are, if it has its own.
    fn variable_bit(&self, old: NodeId, new: NodeId) -> Option<u64> {
        let (ir, layout) = (self.ir(), self.evaluator.program().layout);
        let (&Op::Read(Slot(old)), &Op::Given(Slot(new))) = (&ir[old].op, &ir[new].op) else { return None };
        ((old as usize) < layout.variables.min(63) && new as usize == layout.next() + old as usize)
            .then(|| 1 << old)
    }

    pub(super) fn changed(&mut self, site: Site, expr: ExprId) -> NodeId {
        let unchanged = self.unchanged(site, expr);
        self.negation(site, unchanged)
    }

    pub(super) fn step_with_change(&mut self, site: Site, action: ExprId, subscript: ExprId) -> NodeId {
        let conjuncts = [self.changed(site, subscript), self.value(site.at(action))];
        self.all_of(site, conjuncts)
    }
}

/// The heap numbers its first strings as the model numbers its words.
pub(super) fn string(word: WordId) -> Value {
    Value::tagged(Tag::String, word.0 as usize)
}
