//! Text with values in it, in as few lines as their width allows.

use tlacheck_eval::{Change, ChangeKind, Datum, Member, Path};

use super::{HANGING_INDENT, Node, Shape};

/// Room for the brackets and the separator that may follow an item.
const MARGIN: usize = 3;

/// A line that is continued on further ones, each with as many items of a value as fit.
pub(crate) struct Filled {
    width: usize,
    max_lines: usize,
    lines: Vec<String>,
    /// The number of characters in the last line.
    column: usize,
}

impl Filled {
    pub(crate) fn new(width: usize, max_lines: usize) -> Filled {
        Filled { width, max_lines, lines: vec![String::new()], column: 0 }
    }

    pub(crate) fn text(mut self, text: &str) -> Filled {
        self.put(text);
        self
    }

    pub(crate) fn value(mut self, value: &Datum) -> Filled {
        self.write(&Node::of(value, Some(value)), HANGING_INDENT);
        self
    }

    /// `name` may give a shorter way to say a value.
    pub(crate) fn change(self, change: &Change, name: &dyn Fn(&Datum) -> Option<String>) -> Filled {
        let named = |line: Filled, value: &Datum| match name(value) {
            Some(name) => line.text(&name),
            None => line.value(value),
        };
        let keys = change.path.keys.iter().map(|key| name(key).map_or_else(|| key.clone(), Datum::Symbolic));
        let line = self
            .text(&format!("{}: ", Path { variable: change.path.variable.clone(), keys: keys.collect() }));
        let (line, member) = match &change.kind {
            ChangeKind::Replaced { old, new } => return named(named(line, old).text(" -> "), new),
            ChangeKind::Added(member) => (line.text("+ "), member),
            ChangeKind::Removed(member) => (line.text("- "), member),
        };
        match member {
            Member::Element(value) | Member::Item { value, .. } => named(line, value),
            // It looks like a bag.
            Member::Entry { key: key @ (Datum::Record(_) | Datum::Tuple(_)), value: Datum::Integer(1) } => {
                named(line, key)
            }
            Member::Entry { key, value } => named(named(line, key).text(" :> "), value),
        }
    }

    pub(crate) fn finish(mut self) -> String {
        if self.lines.len() > self.max_lines.saturating_add(1) {
            let rest =
                format!("{:HANGING_INDENT$}... and {} more lines", "", self.lines.len() - self.max_lines);
            self.lines.splice(self.max_lines.., [rest]);
        }
        self.lines.join("\n")
    }

    fn put(&mut self, text: &str) {
        self.column += text.chars().count();
        self.lines.last_mut().into_iter().for_each(|line| line.push_str(text));
    }

    /// Further lines start at column `indent`.
    fn write(&mut self, node: &Node, indent: usize) {
        match &node.shape {
            Shape::Atom(text) => self.put(text),
            Shape::Group(brackets, items) => {
                self.put(brackets.open);
                for (index, item) in items.iter().enumerate() {
                    if index > 0 {
                        self.put(brackets.separator);
                        self.space_for(item, indent);
                    }
                    self.write(item, (indent + 2).min(self.width / 2));
                }
                self.put(brackets.close);
            }
            Shape::Pair(key, arrow, value) => {
                self.write(key, indent);
                self.put(arrow);
                self.put(" ");
                self.write(value, indent);
            }
        }
    }

    fn space_for(&mut self, item: &Node, indent: usize) {
        if self.column + 1 + item.width + MARGIN <= self.width {
            return self.put(" ");
        }
        self.lines.push(" ".repeat(indent));
        self.column = indent;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(count: i64) -> Datum {
        Datum::Set((10..10 + count).map(Datum::Integer).collect())
    }

    #[test]
    fn lines_are_filled_and_counted() {
        let filled = |count, lines| Filled::new(20, lines).text("s = ").value(&set(count)).finish();
        assert_eq!(filled(3, 2), "s = {10, 11, 12}");
        assert_eq!(filled(5, 2), "s = {10, 11, 12,\n    13, 14}");
        assert_eq!(filled(15, 2), "s = {10, 11, 12,\n    13, 14, 15,\n    ... and 3 more lines");
    }
}
