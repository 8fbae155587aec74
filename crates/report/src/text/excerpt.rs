//! Explanations and source excerpts as text.

use super::style::{BAD, FAINT, HEADING, TextStyle};
use crate::explain::{Excerpt, Explanation};
use crate::reason::{Line, Paragraph};

pub(super) fn paragraph(
    Paragraph { lead, excerpt: source, lines: body }: &Paragraph,
    style: &TextStyle,
) -> String {
    let lead = style.paint(HEADING, lead);
    let head = match source {
        Some(source) => format!("{lead}, at {}:\n{}", source.place, excerpt(source, style)),
        None if body.is_empty() => format!("{lead}."),
        None => format!("{lead}:"),
    };
    if body.is_empty() { head } else { format!("{head}\n{}", indented(body)) }
}

pub(crate) fn indented(lines: &[Line]) -> String {
    let indent = |line: &Line| {
        line.text.lines().map(|text| format!("{}{text}", "  ".repeat(line.depth + 1))).collect::<Vec<_>>()
    };
    lines.iter().flat_map(indent).collect::<Vec<_>>().join("\n")
}

pub(super) fn explanation(explanation: &Explanation, style: &TextStyle) -> String {
    let Explanation { lead, excerpt: source, bindings, calls } = explanation;
    let mut lines =
        vec![format!("{}, at {}:", style.paint(HEADING, lead), source.place), excerpt(source, style)];
    for (heading, items) in [("where", bindings), ("inside", calls)] {
        if !items.is_empty() {
            lines.push(format!("  {heading}"));
            lines.extend(items.iter().flat_map(|item| item.lines()).map(|line| format!("    {line}")));
        }
    }
    lines.join("\n")
}

/// Numbered lines. A span within one line is underlined, and a longer one has a bar beside it.
pub(super) fn excerpt(excerpt: &Excerpt, style: &TextStyle) -> String {
    let width = excerpt.lines.last().map_or(0, |line| line.number.to_string().len()) + 2;
    let gutter = |number: &str| style.paint(FAINT, format!("{number:>width$} |"));
    let mut lines = Vec::new();
    for line in &excerpt.lines {
        let bar = if excerpt.lines.len() > 1 { style.paint(BAD, " >") } else { String::new() };
        let text = format!("{}{}{}", line.before, style.paint(BAD, &line.inside), line.after);
        lines.push(format!("{}{bar} {text}", gutter(&line.number.to_string())));
    }
    if let [line] = excerpt.lines.as_slice() {
        let indent: String = line.before.chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
        let carets = "^".repeat(line.inside.chars().count().max(1));
        lines.push(format!("{} {indent}{}", gutter(""), style.paint(BAD, carets)));
    }
    if excerpt.lines_left_out > 0 {
        lines.push(format!("{} ... and {} more lines", gutter(""), excerpt.lines_left_out));
    }
    lines.join("\n")
}
