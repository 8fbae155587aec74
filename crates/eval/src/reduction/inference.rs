//! Finding a shape for every expression and variable, whatever the guards allow.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::roots::{Role, Root, native_name};
use super::shape::{NOTHING, ShapeId, Shapes, kind};
use crate::Program;
use crate::ir::{ActId, ActKind, Binary, Ir, Loop, NodeId, NodeOrAct, Op, RoutineId, Slot, SlotLayout};
use crate::machine::with_stack;
use crate::value::Heap;

pub(super) struct Inference<'p> {
    ir: &'p Ir,
    pub(super) heap: &'p Heap,
    layout: SlotLayout,
    pub(super) shapes: Shapes,
    slots: Vec<ShapeId>,
    /// Actions have the shape of no value.
    parts: FxHashMap<NodeOrAct, ShapeId>,
    /// Those that this pass has come to.
    visited: FxHashSet<NodeOrAct>,
    has_grown: bool,
}

/// A variable has one shape, and one demand, in both states.
pub(super) fn in_current_state(layout: SlotLayout, Slot(slot): Slot) -> usize {
    let slot = slot as usize;
    if slot < 2 * layout.next() { slot % layout.next() } else { slot }
}

impl<'p> Inference<'p> {
    pub(super) fn new(program: &'p Program, heap: &'p Heap, roots: &[Root<'_>]) -> Inference<'p> {
        let mut this = Inference {
            ir: &program.ir,
            heap,
            layout: program.layout,
            shapes: Shapes::new(),
            slots: vec![NOTHING; program.ir.slot_count()],
            parts: FxHashMap::default(),
            visited: FxHashSet::default(),
            has_grown: false,
        };
        this.slots[program.layout.level()] = this.shapes.scalar(kind::INTEGER);
        // The checks can be far larger, and need only a few passes once the variables have their shapes.
        this.settle(roots.iter().filter(|root| matches!(root.role, Role::Init | Role::Next)));
        this.settle(roots.iter());
        this
    }

    /// Goes through the roots until no shape grows any more.
    fn settle<'a, 'r: 'a>(&mut self, roots: impl Iterator<Item = &'a Root<'r>> + Clone) {
        self.has_grown = true;
        while std::mem::take(&mut self.has_grown) {
            self.visited.clear();
            roots.clone().for_each(|root| _ = self.visit(root.body));
        }
    }

    /// For a node within the roots.
    pub(super) fn of_node(&self, node: NodeId) -> ShapeId {
        self.parts[&node.into()]
    }

    pub(super) fn of_slot(&self, slot: Slot) -> ShapeId {
        self.slots[in_current_state(self.layout, slot)]
    }

    fn bind(&mut self, slot: Slot, shape: ShapeId) {
        let known = &mut self.slots[in_current_state(self.layout, slot)];
        let joined = self.shapes.join(*known, shape);
        self.has_grown |= std::mem::replace(known, joined) != joined;
    }

    fn bind_element(&mut self, slot: Slot, set: NodeId) {
        let set = self.visit(set.into());
        self.bind(slot, self.shapes.elements(set));
    }

    fn visit(&mut self, part: NodeOrAct) -> ShapeId {
        // A recursion comes back to a part before that is done, and gets its shape of the last pass.
        let known = self.parts.get(&part).copied().unwrap_or(NOTHING);
        if !self.visited.insert(part) {
            return known;
        }
        let shape = with_stack(|| match part {
            NodeOrAct::Value(node) => self.node(node),
            NodeOrAct::Action(act) => self.act(act),
        });
        let shape = self.shapes.join(known, shape);
        self.has_grown |= shape != known;
        self.parts.insert(part, shape);
        shape
    }

    fn visit_all(&mut self, nodes: &[NodeId]) -> Vec<ShapeId> {
        nodes.iter().map(|&node| self.visit(node.into())).collect()
    }

    fn act(&mut self, act: ActId) -> ShapeId {
        let kind = &self.ir[act].kind;
        let operands = self.visit_all(&kind.nodes());
        match *kind {
            ActKind::Assign(slot, _) => self.bind(slot, operands[0]),
            ActKind::AssignIn(slot, set) | ActKind::Exists(slot, set, _) | ActKind::Forall(slot, set, _) => {
                self.bind_element(slot, set);
            }
            ActKind::Keep(ref pairs) => {
                pairs.iter().for_each(|&(new, old)| self.bind(new, self.of_slot(old)))
            }
            ActKind::Call(routine, ..) => _ = self.call(routine, &operands),
            _ => {}
        }
        for child in kind.children() {
            self.visit(child.into());
        }
        NOTHING
    }

    fn call(&mut self, routine: RoutineId, arguments: &[ShapeId]) -> ShapeId {
        let ir = self.ir;
        ir[routine].parameters.iter().zip(arguments).for_each(|(&slot, &shape)| self.bind(slot, shape));
        ir[routine].body.map_or(NOTHING, |body| self.visit(body))
    }

    fn node(&mut self, id: NodeId) -> ShapeId {
        let (ir, heap) = (self.ir, self.heap);
        let node = &ir[id];
        let key = |operand: usize| ir.constant(node.operands[operand]);
        self.bind_slots(id);
        let operands = self.visit_all(&node.operands);
        let shapes = &mut self.shapes;
        match node.op {
            Op::Constant(value) => shapes.of_value(heap, value),
            Op::Read(slot) | Op::Given(slot) => self.of_slot(slot),
            Op::Fail(_) => NOTHING,
            Op::Let(_) | Op::Force(_) | Op::Use(_) => operands[0],
            Op::Call(routine) => self.call(routine, &operands),
            Op::Enabled(act, _) => {
                self.visit(act.into());
                self.shapes.scalar(kind::BOOLEAN)
            }
            Op::Unchanged(_) | Op::Not | Op::And | Op::Or | Op::MayChange(_) | Op::IsComplete => {
                shapes.scalar(kind::BOOLEAN)
            }
            Op::Count | Op::Sum | Op::Times => shapes.scalar(kind::INTEGER),
            Op::If => shapes.join(operands[1], operands[2]),
            Op::Binary(Binary::Index) => shapes.at(operands[0], key(1)),
            Op::Binary(op) => binary(shapes, op, operands[0], operands[1]),
            Op::Domain => shapes.set_of(shapes.keys(operands[0])),
            Op::Component { index, .. } => shapes.at(operands[0], crate::Value::small(index as i64 + 1)),
            Op::Set => {
                let elements = shapes.join_all(&operands);
                shapes.set_of(elements)
            }
            Op::Function(domain) => shapes.listed_function(heap, domain, &operands),
            Op::Product(domain) => shapes.product(heap, domain, &operands),
            Op::Loop(Loop::Forall | Loop::Exists, _) => shapes.scalar(kind::BOOLEAN),
            Op::Loop(Loop::Sum | Loop::Times, _) => shapes.scalar(kind::INTEGER),
            Op::Loop(Loop::Choose, _) => shapes.elements(operands[0]),
            Op::Loop(Loop::Filter, _) => operands[0],
            Op::Loop(Loop::Map, _) => shapes.set_of(operands[1]),
            Op::Loop(Loop::Function, _) => shapes.function(shapes.elements(operands[0]), operands[1]),
            Op::Apply(_) => operands[2],
            Op::Except(_) => {
                let last = operands.len() - 1;
                shapes.with(operands[0], &(1..last).map(key).collect_vec(), operands[last])
            }
            Op::Native(_, ref parameters) => self.native(id, &operands, parameters),
        }
    }

    /// Gives shapes to the slots that the last operand of a node reads.
    fn bind_slots(&mut self, id: NodeId) {
        let ir = self.ir;
        match (&ir[id].op, &ir[id].operands[..]) {
            (&Op::Loop(_, slot), &[set, _]) => self.bind_element(slot, set),
            (&Op::Apply(slot), &[argument, ..]) => {
                let argument = self.visit(argument.into());
                self.bind(slot, argument);
            }
            (&Op::Except(slot), [function, path @ .., _]) => {
                let function = self.visit((*function).into());
                let old = path.iter().fold(function, |shape, &key| self.shapes.at(shape, ir.constant(key)));
                self.bind(slot, old);
            }
            _ => {}
        }
    }

    fn native(&mut self, id: NodeId, operands: &[ShapeId], parameters: &[Vec<Slot>]) -> ShapeId {
        let name = native_name(&self.ir[id].op).unwrap_or_default();
        let shapes = &mut self.shapes;
        let (result, arguments) = match (name, operands) {
            ("SelectSeq" | "SortSeq", &[sequence, _]) => {
                let items = shapes.at(sequence, None);
                (shapes.sequence_of(items), [items; 2])
            }
            ("Quantify", &[set, _]) => (shapes.scalar(kind::INTEGER), [shapes.elements(set); 2]),
            ("FoldSet" | "ApaFoldSet", &[start, set, body]) => {
                let (so_far, element) = (shapes.join(start, body), shapes.elements(set));
                (so_far, if name == "FoldSet" { [element, so_far] } else { [so_far, element] })
            }
            ("FoldFunction" | "FoldSeq" | "FoldFunctionOnSet" | "FoldLeft", &[start, function, .., body]) => {
                let (so_far, item) = (shapes.join(start, body), shapes.at(function, None));
                (so_far, if name == "FoldLeft" { [so_far, item] } else { [item, so_far] })
            }
            _ => {
                let unknown = if parameters.is_empty() { NOTHING } else { shapes.unknown(operands) };
                (
                    first_order(shapes, name, operands).unwrap_or_else(|| shapes.unknown(operands)),
                    [unknown; 2],
                )
            }
        };
        for (&slot, shape) in parameters.iter().flatten().zip(arguments.into_iter().cycle()) {
            self.bind(slot, shape);
        }
        result
    }
}

fn binary(shapes: &mut Shapes, op: Binary, left: ShapeId, right: ShapeId) -> ShapeId {
    match op {
        Binary::Union => {
            let elements = shapes.join(shapes.elements(left), shapes.elements(right));
            shapes.set_of(elements)
        }
        Binary::Intersection => binary(shapes, Binary::Union, left, right),
        Binary::Difference => shapes.set_of(shapes.elements(left)),
        Binary::Functions => {
            let function = shapes.function(shapes.elements(left), shapes.elements(right));
            shapes.set_of(function)
        }
        Binary::Interval => {
            let integer = shapes.scalar(kind::INTEGER);
            shapes.set_of(integer)
        }
        _ => shapes.scalar(if op.is_predicate() { kind::BOOLEAN } else { kind::INTEGER }),
    }
}

/// The result of a native operator, if more is known than where its model values come from.
fn first_order(shapes: &mut Shapes, name: &str, operands: &[ShapeId]) -> Option<ShapeId> {
    Some(match (name, operands) {
        ("fail assertion", _) => NOTHING,
        ("-." | "*" | "\\div" | "%" | "^" | "Len" | "Cardinality" | "BagCardinality" | "CopiesIn", _)
        | ("SumSet" | "ProductSet" | "Min" | "Max" | "SelectInSeq" | "SelectLastInSeq", _) => {
            shapes.scalar(kind::INTEGER)
        }
        ("IsFiniteSet" | "IsInjective" | "BagIn" | "Contains" | "IsPrefix" | "IsSuffix" | "PrintT", _) => {
            shapes.scalar(kind::BOOLEAN)
        }
        ("ToString", _) => shapes.scalar(kind::STRING),
        ("Print", &[_, value]) | ("select", &[value, ..]) => value,
        ("SUBSET", &[set]) | ("kSubset", &[_, set]) => shapes.set_of(set),
        ("UNION" | "unmerged UNION", &[sets]) => shapes.set_of(shapes.elements(shapes.elements(sets))),
        ("Seq", &[set]) => {
            let sequence = shapes.sequence_of(shapes.elements(set));
            shapes.set_of(sequence)
        }
        ("SetToSeq", &[set]) => shapes.sequence_of(shapes.elements(set)),
        ("Head", &[sequence]) => shapes.at(sequence, None),
        ("Range" | "ToSet", &[function]) => {
            let values = shapes.at(function, None);
            shapes.set_of(values)
        }
        ("Append", &[sequence, item]) => made_from(shapes, sequence, item),
        ("\\o", &[first, second]) => {
            let items = shapes.at(second, None);
            made_from(shapes, first, items)
        }
        ("Tail" | "SubSeq" | "Reverse", &[sequence, ..]) => made_from(shapes, sequence, NOTHING),
        (":>", &[key, value]) => shapes.function(key, value),
        ("@@", &[first, second]) => {
            let any_domain = shapes.scalar(kind::FUNCTION);
            shapes.join_all(&[first, second, any_domain])
        }
        _ => return None,
    })
}

/// A sequence of the items of `sequence` and of `more`. A string gives a string.
fn made_from(shapes: &mut Shapes, sequence: ShapeId, more: ShapeId) -> ShapeId {
    let items = shapes.at(sequence, None);
    let items = shapes.join(items, more);
    let may_be_string = shapes[sequence].kinds & (kind::STRING | kind::UNKNOWN) != 0;
    let string = if may_be_string { shapes.scalar(kind::STRING) } else { NOTHING };
    let result = shapes.sequence_of(items);
    shapes.join(result, string)
}
