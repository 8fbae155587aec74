//! A small state graph, laid out with a column for each level.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::Serialize;
use tlacheck_checker::event::{Ending, GraphPart, Trace};

use crate::layout::conjunction;

const RADIUS: f64 = 13.0;
const COLUMN_GAP: f64 = 120.0;
const ROW_GAP: f64 = 52.0;
const MARGIN: f64 = 50.0;
/// How far the control point of an edge lies to the side, at most.
const MAX_BEND: f64 = 80.0;

#[derive(Serialize)]
pub(super) struct Drawing {
    width: f64,
    height: f64,
    radius: f64,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

#[derive(Serialize)]
struct Node {
    at: Point,
    number: usize,
    state: String,
    initial: bool,
    on_trace: bool,
}

#[derive(Serialize)]
struct Edge {
    /// SVG path data.
    curve: String,
    actions: String,
    on_trace: bool,
}

#[derive(Clone, Copy, Default, Serialize)]
struct Point {
    x: f64,
    y: f64,
}

/// The names of the actions between two states, which are indexes.
type Steps = BTreeMap<(usize, usize), BTreeSet<String>>;

pub(super) fn drawing(graph: &GraphPart, trace: Option<&Trace>) -> Option<Drawing> {
    let indexes: HashMap<u64, usize> = graph.states.iter().map(|state| state.fingerprint).zip(0..).collect();
    let mut steps = Steps::new();
    for step in &graph.steps {
        if let (Some(&from), Some(&to)) = (indexes.get(&step.from), indexes.get(&step.to)) {
            steps.entry((from, to)).or_default().insert(step.action.to_string());
        }
    }
    let levels = levels(graph, &steps);
    let tallest = levels.iter().map(Vec::len).max()?;
    let path = trace.map(|trace| path(graph, trace)).unwrap_or_default();
    let mut points = vec![Point::default(); graph.states.len()];
    let mut nodes = Vec::new();
    for (column, level) in levels.iter().enumerate() {
        for (row, &index) in level.iter().enumerate() {
            let row = row as f64 + (tallest - level.len()) as f64 / 2.0;
            points[index] = Point { x: MARGIN + column as f64 * COLUMN_GAP, y: MARGIN + row * ROW_GAP };
            nodes.push(Node {
                at: points[index],
                number: nodes.len() + 1,
                state: conjunction(&graph.states[index].variables),
                initial: column == 0,
                on_trace: path.contains(&Some(index)),
            });
        }
    }
    let edges = steps.into_iter().map(|((from, to), actions)| Edge {
        curve: if from == to { self_loop(points[from]) } else { curve(points[from], points[to]) },
        actions: Vec::from_iter(actions).join(", "),
        on_trace: path.windows(2).any(|pair| pair == [Some(from), Some(to)]),
    });
    Some(Drawing {
        width: 2.0 * MARGIN + (levels.len() - 1) as f64 * COLUMN_GAP,
        height: 2.0 * MARGIN + (tallest - 1) as f64 * ROW_GAP,
        radius: RADIUS,
        nodes,
        edges: edges.collect(),
    })
}

/// Breadth-first, so that a state lies near the one that first led to it.
fn levels(graph: &GraphPart, steps: &Steps) -> Vec<Vec<usize>> {
    let mut level: Vec<usize> =
        (0..graph.states.len()).filter(|&index| graph.states[index].initial).collect();
    let mut placed: BTreeSet<usize> = level.iter().copied().collect();
    let mut levels = Vec::new();
    while !level.is_empty() {
        let successors = level.iter().flat_map(|&from| steps.range((from, 0)..(from + 1, 0)));
        let next = successors.map(|(&(_, to), _)| to).filter(|&to| placed.insert(to)).collect();
        levels.push(std::mem::replace(&mut level, next));
    }
    levels
}

/// The trace's states as indexes. Under a symmetry or view, some may not be in the graph.
fn path(graph: &GraphPart, trace: &Trace) -> Vec<Option<usize>> {
    let back = if let Ending::BackTo { index, .. } = trace.ending { trace.states.get(index) } else { None };
    let states = trace.states.iter().chain(back);
    states.map(|state| graph.states.iter().position(|node| node.variables == state.variables)).collect()
}

/// It bends to one side, so that opposite edges part and a long edge clears the nodes between.
fn curve(from: Point, to: Point) -> String {
    let (dx, dy) = (to.x - from.x, to.y - from.y);
    let length = dx.hypot(dy);
    let bend = (length * if dx > 0.0 { 0.06 } else { 0.3 }).min(MAX_BEND) / length;
    let control = Point { x: from.x + dx / 2.0 + dy * bend, y: from.y + dy / 2.0 - dx * bend };
    let on_rim = |center: Point| {
        let share = (RADIUS + 1.0) / (control.x - center.x).hypot(control.y - center.y);
        format!(
            "{:.1} {:.1}",
            center.x + (control.x - center.x) * share,
            center.y + (control.y - center.y) * share
        )
    };
    format!("M{} Q{:.1} {:.1} {}", on_rim(from), control.x, control.y, on_rim(to))
}

fn self_loop(at: Point) -> String {
    format!("M{} {} c-8 -20 20 -20 12 0", at.x - 6.0, at.y - RADIUS + 1.0)
}
