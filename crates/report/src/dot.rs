//! Graphs for Graphviz: of states for `-dump dot`, of a trace, and of actions for `-simulate stats=`.

use std::io::{self, Write};

use tlacheck_checker::event::{GraphPart, GraphState, GraphStep, SimulationSummary, Trace};

use crate::dump::GraphWriter;
use crate::layout::conjunction;
use crate::run_info::shown;
use crate::trace_file::steps;

/// The first of the scheme's twelve colors is too pale for an edge.
const COLORS: std::ops::RangeInclusive<usize> = 2..=12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DotStyle {
    /// A color for each action, and a legend.
    pub colorize: bool,
    pub action_labels: bool,
    /// Also draw the states and steps that a constraint rules out.
    pub constrained: bool,
}

/// Nodes are named by fingerprint, and each statement has one line, as scripts for TLC expect.
pub struct DotDump<W> {
    out: W,
    style: DotStyle,
    /// The actions seen so far. An action's position gives its color.
    actions: Vec<String>,
}

impl<W: Write> DotDump<W> {
    pub fn new(mut out: W, style: DotStyle) -> io::Result<Self> {
        writeln!(out, "strict digraph DiskGraph {{\nnode [shape=box,style=rounded]")?;
        if style.colorize {
            writeln!(out, "edge [colorscheme=\"paired12\"]")?;
        }
        writeln!(out, "nodesep=0.35;\nsubgraph cluster_graph {{\ncolor=\"white\";")?;
        Ok(DotDump { out, style, actions: Vec::new() })
    }

    fn state(&mut self, state: &GraphState) -> io::Result<()> {
        let look = match state {
            GraphState { excluded: true, .. } => ",style = filled,fillcolor=lightyellow",
            GraphState { initial: true, .. } => ",style = filled",
            _ => "",
        };
        let label = quoted(&conjunction(&state.variables));
        writeln!(self.out, "{} [label={label}{look}];", state.fingerprint.cast_signed())
    }

    fn step(&mut self, step: &GraphStep) -> io::Result<()> {
        let label = if self.style.action_labels { step.action.to_string() } else { String::new() };
        write!(
            self.out,
            "{} -> {} [label={}",
            step.from.cast_signed(),
            step.to.cast_signed(),
            quoted(&label)
        )?;
        if self.style.colorize {
            let name = &step.action.name;
            let index = self.actions.iter().position(|other| other == name).unwrap_or(self.actions.len());
            if index == self.actions.len() {
                self.actions.push(name.clone());
            }
            write!(self.out, ",color=\"{0}\",fontcolor=\"{0}\"", color(index))?;
        }
        writeln!(self.out, "{}];", if step.excluded { ",style=dotted" } else { "" })
    }
}

impl<W: Write> GraphWriter for DotDump<W> {
    fn add(&mut self, part: &GraphPart) -> io::Result<()> {
        let all = self.style.constrained;
        part.states.iter().filter(|state| all || !state.excluded).try_for_each(|state| self.state(state))?;
        part.steps.iter().filter(|step| all || !step.excluded).try_for_each(|step| self.step(step))
    }

    fn finish(&mut self) -> io::Result<()> {
        writeln!(self.out, "}}")?;
        if !self.actions.is_empty() {
            writeln!(self.out, "subgraph cluster_legend {{\nlabel=\"Next State Actions\";")?;
            writeln!(self.out, "node [colorscheme=\"paired12\",style=filled]")?;
            for (index, name) in self.actions.iter().enumerate() {
                writeln!(self.out, "legend{index} [label={},fillcolor={}];", quoted(name), color(index))?;
            }
            writeln!(self.out, "}}")?;
        }
        writeln!(self.out, "}}")?;
        self.out.flush()
    }
}

fn color(index: usize) -> usize {
    COLORS.start() + index % COLORS.count()
}

/// The nodes have the numbers of the states.
pub(crate) fn trace_graph(trace: &Trace) -> String {
    let nodes = trace
        .states
        .iter()
        .enumerate()
        .map(|(index, state)| format!("{} [label={}];\n", index + 1, quoted(&conjunction(shown(state)))));
    let edges = steps(trace).map(|(from, action, to)| {
        let label = action.map_or_else(|| "Stuttering".to_owned(), ToString::to_string);
        format!("{} -> {} [label={}];\n", from + 1, to + 1, quoted(&label))
    });
    format!("digraph Trace {{\nnode [shape=box,style=rounded]\n{}}}\n", String::from_iter(nodes.chain(edges)))
}

/// Which action followed which: a pair that was never seen is dotted, and a frequent one is thick.
pub fn action_graph(simulation: &SimulationSummary) -> String {
    let mut lines = vec!["digraph ActionGraph {".to_owned(), "nodesep=0.35;".to_owned()];
    lines.push(
        "label=\"An arrow leads from an action to the next. Dotted pairs were never seen.\";".to_owned(),
    );
    for (index, action) in simulation.actions.iter().enumerate() {
        lines.push(format!("{index} [shape=box,label={}];", quoted(&action.to_string())));
    }
    for (from, row) in simulation.pairs.iter().enumerate() {
        lines.extend(row.iter().enumerate().map(|(to, &count)| match count {
            0 => format!("{from} -> {to} [color=\"green\",style=dotted];"),
            _ => {
                let width = 0.5 + (count as f64).log10() / 2.0;
                format!("{from} -> {to} [penwidth={width:.2},tooltip=\"{count}\"];")
            }
        }));
    }
    lines.join("\n") + "\n}\n"
}

/// Graphviz reads both escapes and entities in a label.
fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
    format!("\"{}\"", escaped.replace(char::is_control, "\u{fffd}"))
}
