//! The variables and fields that a search need not tell states apart by, and the view without them.

use itertools::Itertools;
use smallvec::SmallVec;

use super::demand::Demand;
use super::inference::Inference;
use super::influence::{Influence, Purpose};
use super::roots::{Root, bare};
use super::shape::{NOTHING, ShapeId, kind};
use super::{Declined, Obstacle};
use crate::ir::{Inputs, Ir, Node, NodeId, Op, Slot};
use crate::machine::natives;
use crate::value::{EvalResult, Heap, Value, fingerprint};
use crate::{Datum, Program};

/// One step from a value to a part of it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Selector {
    Element,
    /// The value at this key, or at every key.
    Key(Option<Value>),
}

/// What to leave out of each variable, in the form that `machine/natives/projection.rs` reads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Projection(Vec<Datum>);

pub(super) struct History<'a, 'p> {
    pub(super) program: &'p Program,
    pub(super) inference: &'a mut Inference<'p>,
    pub(super) influence: &'a Influence,
}

impl History<'_, '_> {
    /// The names of the parts that do not matter, and the projection without them.
    pub(super) fn unused(&mut self) -> (Vec<String>, Projection) {
        let (mut names, mut patterns) = (Vec::new(), Vec::new());
        for (variable, demand) in self.influence.demands.iter().enumerate() {
            let paths = self.unused_paths(variable, demand);
            patterns.push(self.pattern(&paths.iter().map(Vec::as_slice).collect_vec()));
            names.extend(paths.iter().map(|path| self.name(variable, path)));
        }
        (names, Projection(patterns))
    }

    /// Each variable that matters, and each field that matters although no guard reads it.
    pub(super) fn declined(&mut self, roots: &[Root<'_>]) -> Vec<Declined> {
        let mut declined = Vec::new();
        for (variable, growth) in self.influence.growth.iter().enumerate() {
            let fields = self.unused_paths(variable, &self.influence.of_guards[variable]);
            let is_whole = self.unused_paths(variable, &self.influence.demands[variable]).is_empty();
            let fields = fields.into_iter().filter(|path| !path.is_empty());
            for path in is_whole.then(Vec::new).into_iter().chain(fields) {
                let matters = |demand: &Demand| path.iter().fold(demand.clone(), select) != Demand::Nothing;
                let Some((_, reason)) = growth.iter().find(|step| matters(&step.0)) else { continue };
                let because = match reason.purpose {
                    Purpose::Root(root) => format!("{} reads it", roots[root]),
                    Purpose::Variable(other) => {
                        format!("it goes into {}", self.program.variables[other].name)
                    }
                    Purpose::Failure => "an evaluation error may depend on it".to_owned(),
                };
                let obstacle = Obstacle { span: reason.span, because };
                declined.push(Declined { candidate: self.name(variable, &path), obstacle });
            }
        }
        declined
    }

    fn unused_paths(&mut self, variable: usize, demand: &Demand) -> Vec<Vec<Selector>> {
        self.unused_within(self.inference.of_slot(Slot(variable as u32)), demand)
    }

    fn unused_within(&mut self, shape: ShapeId, demand: &Demand) -> Vec<Vec<Selector>> {
        let parts = self.inference.shapes[shape].clone();
        let selected = match demand {
            // To leave it out would cost time, and merge no states.
            _ if self.inference.shapes.is_constant(shape) => Vec::new(),
            Demand::Nothing => return vec![Vec::new()],
            _ if parts.kinds == kind::UNKNOWN => Vec::new(),
            Demand::All => Vec::new(),
            Demand::Elements(_) => vec![(Selector::Element, parts.elements)],
            Demand::Values { .. } if parts.others != NOTHING => {
                vec![(Selector::Key(None), self.inference.shapes.at(shape, None))]
            }
            Demand::Values { .. } => {
                parts.fields.iter().map(|it| (Selector::Key(Some(it.0)), it.1)).collect()
            }
        };
        let within = |(selector, part): (Selector, ShapeId)| {
            let paths = self.unused_within(part, &select(demand.clone(), &selector));
            paths.into_iter().map(move |path| [vec![selector], path].concat())
        };
        selected.into_iter().flat_map(within).collect()
    }

    /// The paths come from [`Self::unused_within`], so those that start alike follow each other.
    fn pattern(&self, paths: &[&[Selector]]) -> Datum {
        let inner = |paths: &[&[Selector]]| self.pattern(&paths.iter().map(|path| &path[1..]).collect_vec());
        match paths.first().map(|path| path.first()) {
            None => Datum::Boolean(true),
            Some(None) => Datum::Boolean(false),
            Some(Some(Selector::Element)) => Datum::Set(vec![inner(paths)]),
            Some(Some(Selector::Key(None))) => Datum::Tuple(vec![inner(paths)]),
            Some(Some(Selector::Key(Some(_)))) => {
                let field = |paths: &[&[Selector]]| match paths[0][0] {
                    Selector::Key(Some(key)) => {
                        Some(Datum::Tuple(vec![self.inference.heap.datum(key), inner(paths)]))
                    }
                    _ => None,
                };
                let fields = paths.chunk_by(|a, b| a[0] == b[0]).filter_map(field).collect();
                Datum::Tuple(vec![Datum::Boolean(true), Datum::Tuple(fields)])
            }
        }
    }

    /// Such as `log[_].author`, or `messages{_}.sent`.
    fn name(&self, variable: usize, path: &[Selector]) -> String {
        let text = |selector: &Selector| match *selector {
            Selector::Element => "{_}".to_owned(),
            Selector::Key(None) => "[_]".to_owned(),
            Selector::Key(Some(key)) => match self.inference.heap.datum(key) {
                Datum::String(field) => format!(".{field}"),
                key => format!("[{key}]"),
            },
        };
        self.program.variables[variable].name.clone() + &path.iter().map(text).join("")
    }
}

fn select(demand: Demand, selector: &Selector) -> Demand {
    match *selector {
        Selector::Element => demand.element(),
        Selector::Key(key) => demand.at(key),
    }
}

/// A variable that matters, and that the model's own view does not hold as it is.
pub(super) fn missing_from_view(ir: &Ir, view: NodeId, demands: &[Demand]) -> Option<usize> {
    let (mut pending, mut held) = (vec![view], Vec::new());
    while let Some(node) = pending.pop().map(|node| &ir[bare(ir, node)]) {
        match node.op {
            Op::Function(_) => pending.extend(&node.operands),
            Op::Read(Slot(variable)) => held.push(variable as usize),
            _ => {}
        }
    }
    demands.iter().positions(|demand| *demand != Demand::Nothing).find(|it| !held.contains(it))
}

impl Projection {
    /// Whether each variable is kept, if it leaves out only whole variables.
    pub(super) fn kept_variables(&self) -> Option<Vec<bool>> {
        self.0
            .iter()
            .map(|pattern| if let Datum::Boolean(is_kept) = *pattern { Some(is_kept) } else { None })
            .collect()
    }

    pub(super) fn fingerprint(&self) -> u64 {
        fingerprint::text(&self.0.iter().join(" "))
    }

    /// Adds the tuple of what is left of the variables to `ir`.
    pub(super) fn view(&self, ir: &mut Ir, heap: &mut Heap) -> EvalResult<NodeId> {
        let project = natives::find(natives::LANGUAGE, "project").expect("the language has this primitive");
        let mut parts = Vec::new();
        for (variable, pattern) in (0..).zip(&self.0).filter(|part| *part.1 != Datum::Boolean(false)) {
            let value = add_node(ir, Op::Read(Slot(variable)), &[]);
            parts.push(if *pattern == Datum::Boolean(true) {
                value
            } else {
                let pattern = add_node(ir, Op::Constant(heap.import(pattern)?), &[]);
                add_node(ir, Op::Native(project, Vec::new()), &[value, pattern])
            });
        }
        Ok(add_node(ir, Op::Function(heap.range(parts.len())?), &parts))
    }
}

fn add_node(ir: &mut Ir, op: Op, operands: &[NodeId]) -> NodeId {
    let as_input = if let Op::Read(slot) = op { Some(ir.whole(slot)) } else { None };
    let read = || Inputs::union(operands.iter().map(|&operand| &ir[operand].inputs));
    ir.add_node(Node {
        inputs: as_input.map_or_else(read, Inputs::of),
        cost: op.cost(operands.iter().map(|&operand| ir[operand].cost).sum()),
        height: ir.height(&op, operands),
        operands: SmallVec::from_slice(operands),
        span: Default::default(),
        scope: None,
        keeps: 0,
        slow: false,
        as_input,
        op,
    })
}
