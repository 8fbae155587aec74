//! Lowering the operators of bundled modules that the compiler handles itself.

use tlacheck_semantic::{ExprId, ExprKind, SymbolId};

use super::Compiler;
use super::build::primitive_named;
use super::intrinsic::Intrinsic;
use super::site::Site;
use super::state::StateField;
use crate::ir::{Effect, NodeId, Op, Slot, SlotKind};
use crate::machine::natives;
use crate::value::Value;

pub(super) const FAIL_ASSERTION: &str = "fail assertion";

impl Compiler<'_> {
    pub(super) fn intrinsic(&mut self, site: Site, intrinsic: Intrinsic, arguments: &[ExprId]) -> NodeId {
        let argument = |index: usize| site.at(arguments[index]);
        match intrinsic {
            Intrinsic::Binary(op) => {
                let operands = self.values(site, arguments);
                self.node(site, Op::Binary(op), &operands)
            }
            Intrinsic::Native(native) => self.native(site, native, arguments),
            Intrinsic::Identity => self.value(argument(0)),
            Intrinsic::Assert => {
                let condition = self.value(argument(0));
                let failure = |this: &mut Self| {
                    let message = this.value(argument(1));
                    this.primitive(site, FAIL_ASSERTION, &[message])
                };
                self.conditional(site, condition, |this| this.constant(site, Value::TRUE), failure)
            }
            Intrinsic::AssertError => {
                let operands = self.values(site, arguments);
                let native = primitive_named("expect error");
                self.node(site, Op::Native(native, vec![Vec::new()]), &operands)
            }
            Intrinsic::Get => self.get(site, argument(0)),
            Intrinsic::Trace => self.trace(site),
            Intrinsic::Cache => self.cache(site, argument(0), argument(1)),
            Intrinsic::Definition => self.named_definition(site, argument(0)),
            Intrinsic::IsInjective(native) => match &self.model[arguments[0]].kind {
                // TLC reads `[a : S, b : T]` here as the record `[a |-> S, b |-> T]`.
                ExprKind::RecordSet(fields) => {
                    let record = self.fields(site, fields, Op::Function);
                    self.node(site, Op::Native(native, Vec::new()), &[record])
                }
                _ => self.native(site, native, arguments),
            },
        }
    }

    fn native(&mut self, site: Site, native: usize, arguments: &[ExprId]) -> NodeId {
        let (mut values, mut bodies, mut parameters) = (Vec::new(), Vec::new(), Vec::new());
        for &argument in arguments {
            let ExprKind::Lambda(symbols, body) = &self.model[argument].kind else {
                values.push(self.value(site.at(argument)));
                continue;
            };
            let slots: Vec<Slot> = symbols.iter().map(|_| self.ir_mut().add_slot(SlotKind::Bound)).collect();
            let env = symbols.iter().zip(&slots).fold(site.env, |env, (&symbol, &slot)| {
                let parameter = self.read(site, slot);
                self.bind(env, symbol, parameter)
            });
            self.loop_depth += 1;
            bodies.push(self.value(Site { expr: *body, env }));
            self.loop_depth -= 1;
            parameters.push(slots);
        }
        values.extend(bodies);
        let effect = self.effect(natives::get(native).effect);
        self.node_reading(site, Op::Native(native, parameters), &values, effect)
    }

    /// `TLCGet`. What it reads depends on the key.
    fn get(&mut self, site: Site, key: Site) -> NodeId {
        let key = self.value(key);
        let heap = self.evaluator.heap();
        let text = self.ir().constant(key).and_then(|key| heap.text(key).ok()).unwrap_or_default();
        let effect = match text {
            "level" => return self.field(site, StateField::Level),
            "action" => {
                self.asks_for_action = true;
                return self.field(site, StateField::Action);
            }
            "config" | "revision" => Effect::Setting,
            "spec" => {
                self.asks_for_description = true;
                Effect::Setting
            }
            "diameter" | "distinct" | "duration" | "generated" | "queue" | "stats" => Effect::Statistics,
            _ => Effect::Registers,
        };
        let native = natives::find("TLC", "TLCGet").expect("TLC has this operator");
        let effect = self.effect(Some(effect));
        self.node_reading(site, Op::Native(native, Vec::new()), &[key], effect)
    }

    /// The root module's definition whose name is the value of `name`.
    fn named_definition(&mut self, site: Site, name: Site) -> NodeId {
        let (model, name) = (self.model, self.value(name));
        let Some(name) = self.demand(name).and_then(|name| self.evaluator.heap().text(name).ok()) else {
            return self.failure(site, "TLCEvalDefinition needs a string that is known before the search.");
        };
        let is_definition = |symbol: &&SymbolId| model.definition(**symbol).is_some();
        match model.names.get(name).filter(is_definition) {
            Some(&symbol) if model[symbol].arity == 0 => self.application(Site::root(site.expr), symbol, &[]),
            _ => self.failure(site, format!("{} has no definition {name} without parameters.", model.name)),
        }
    }

    /// `TLCCache`. It shows only for a constant expression with an effect, which happens once.
    fn cache(&mut self, site: Site, expr: Site, closure: Site) -> NodeId {
        let value = self.value(expr);
        let ir = self.ir();
        let is_variable = |kind: &SlotKind| matches!(kind, SlotKind::Current | SlotKind::Assignable(_));
        if ir.is_pure(&ir[value].inputs) || ir.reads(&ir[value].inputs, is_variable) {
            return value;
        }
        let place = self.heap().integer(site.expr.0.into());
        let key = [self.computed(site, place), self.value(closure)];
        let key = self.positional(site, &key, Op::Function);
        let native = primitive_named("once");
        let effect = self.effect(Some(Effect::Registers));
        self.node_reading(site, Op::Native(native, vec![Vec::new()]), &[key, value], effect)
    }

    /// The states so far: those before the level of the current one, then that.
    fn trace(&mut self, site: Site) -> NodeId {
        let model = self.model;
        let mut operands = vec![self.field(site, StateField::Level)];
        if self.mode.now.is_some() {
            let fields = model.variables.iter().map(|&variable| {
                (
                    self.heap().string(&model[variable].name),
                    self.field(site, StateField::Variable(Default::default(), variable)),
                )
            });
            let fields = fields.collect();
            operands.push(self.record(site, fields, Op::Function));
        }
        self.primitive(site, "trace", &operands)
    }
}
