//! Coverage as text: TLC's lines, a table of actions, and the actions that never fired.

use tlacheck_checker::event::{ActionCoverage, Coverage};
use tlacheck_syntax::{Sources, Span};

use super::excerpt::excerpt;
use super::message::{Code, Message};
use super::style::{FAINT, HEADING, NOTABLE, TextStyle};
use crate::coverage::stopping_guards;
use crate::explain::{Excerpt, place};
use crate::numbers::{grouped, now, plural};

const BAR_WIDTH: u128 = 20;

pub(super) fn statistics(coverage: &Coverage, sources: &Sources) -> Vec<Message> {
    let named =
        |name: &str, span: Span| format!("<{name} {}>", sources.location(with_parameters(span, sources)));
    let mut messages =
        vec![Message::new(Code::CoverageStart, format!("The coverage statistics at {}", now()))];
    for variable in &coverage.variables {
        let text = format!("{}: {}", named(&variable.name, variable.span), variable.distinct_values);
        messages.push(Message::new(Code::CoverageVariable, text));
    }
    for (code, actions) in [(Code::CoverageInit, &coverage.init), (Code::CoverageAction, &coverage.actions)] {
        // TLC's order is that of the text, and not that of `Next`.
        let mut actions = Vec::from_iter(actions);
        actions.sort_by_cached_key(|action| (sources.location(action.label.span).module, action.label.span));
        for ActionCoverage { label, distinct, generated, parts } in actions {
            let text = format!("{}: {distinct}:{generated}", named(&label.name, label.declaration));
            messages.push(Message::new(code, text));
            messages.extend(parts.iter().map(|part| {
                let (bars, location) = ("|".repeat(part.nesting), sources.location(part.span));
                Message::new(Code::CoveragePart, format!("  {bars}{location}: {}", part.reached))
            }));
        }
    }
    for invariant in &coverage.invariants {
        messages.push(Message::new(Code::CoverageProperty, named(&invariant.name, invariant.declaration)));
        let text = format!("  {}: {}", sources.location(invariant.declaration), invariant.checked);
        messages.push(Message::new(Code::CoveragePart, text));
    }
    for constraint in &coverage.constraints {
        let name = named(&constraint.name, constraint.declaration);
        let text = format!("{name}: {}:{}", constraint.held, constraint.checked);
        messages.push(Message::new(Code::CoverageConstraint, text));
    }
    messages.push(Message::new(Code::CoverageEnd, "End of statistics."));
    messages
}

/// The name of a definition, together with the list of parameters that follows it.
fn with_parameters(name: Span, sources: &Sources) -> Span {
    let rest = &sources.file(name.file).text[name.end as usize..];
    let head = rest.find(['=', '≜']).map_or("", |sign| rest[..sign].trim_end());
    let is_list = head.trim_start().starts_with('(') && head.ends_with(')');
    if is_list { Span { end: name.end + head.len() as u32, ..name } } else { name }
}

pub(super) fn table(actions: &[ActionCoverage], sources: &Sources, style: &TextStyle) -> String {
    let most = actions.iter().map(|action| action.generated).max().unwrap_or(0).max(1);
    let names =
        actions.iter().map(|action| action.label.name.chars().count()).fold("Action".len(), usize::max);
    let digits = grouped(most).len().max("Generated".len());
    let row = |name: &str, distinct: &str, generated: &str| {
        format!("{name:names$}  {distinct:>digits$}  {generated:>digits$}")
    };
    let mut lines = vec![String::new(), style.paint(HEADING, row("Action", "Distinct", "Generated"))];
    for action in actions {
        let counts = row(&action.label.name, &grouped(action.distinct), &grouped(action.generated));
        let bar = "#".repeat((u128::from(action.generated) * BAR_WIDTH).div_ceil(most.into()) as usize);
        let bar = if bar.is_empty() { "never" } else { &bar };
        let line = format!("{counts}  {bar:width$}", width = BAR_WIDTH as usize);
        let line = if action.generated == 0 { style.paint(NOTABLE, line) } else { line };
        lines.push(format!("{line}  {}", style.paint(FAINT, place(action.label.span, sources))));
    }
    lines.join("\n") + "\n"
}

/// `actions` never fired. With counts for their parts, says what stopped each.
pub(super) fn idle_actions(actions: &[&ActionCoverage], sources: &Sources, style: &TextStyle) -> String {
    let count = actions.len() as u64;
    let mut lines = vec![style.paint(NOTABLE, format!("{count} action{} never fired:", plural(count)))];
    for action in actions {
        lines.push(format!("  {} at {}", action.label.name, place(action.label.span, sources)));
        for guard in stopping_guards(&action.parts).into_iter().filter(|_| style.coverage && !style.terse) {
            let times = format!("{} time{}", grouped(guard.reached), plural(guard.reached));
            let source = Excerpt::of(guard.span, sources);
            lines.push(format!("    This guard, at {}, was reached {times} and never held:", source.place));
            lines.extend(excerpt(&source, style).lines().map(|line| format!("    {line}")));
        }
    }
    if !style.coverage && !style.terse {
        lines.push(style.paint(FAINT, "  Run with -coverage 1 to see the guard that stopped each."));
    }
    lines.join("\n")
}
