//! Values as text: wrapped at TLC's width, with marks on what differs from an earlier value.

mod filled;

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use serde::Serialize;
use tlacheck_eval::{Bindings, Datum};

pub(crate) use self::filled::Filled;

pub(crate) const LINE_WIDTH: usize = 80;
/// How far a value is indented below its key.
const HANGING_INDENT: usize = 4;

/// A stretch of text that is marked as a whole, or not at all.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Piece {
    pub(crate) text: String,
    pub(crate) marked: bool,
}

/// The value as TLA+ text, on several lines if it is long.
pub fn wrapped(value: &Datum) -> String {
    pieces(value, Some(value)).into_iter().map(|piece| piece.text).collect()
}

/// Like [`wrapped`], with marks on all that is not in `before`.
pub(crate) fn pieces(value: &Datum, before: Option<&Datum>) -> Vec<Piece> {
    pieces_within(LINE_WIDTH, value, before)
}

pub(crate) fn pieces_within(width: usize, value: &Datum, before: Option<&Datum>) -> Vec<Piece> {
    let mut writer = PieceWriter { width, pieces: Vec::new() };
    writer.write(&Node::of(value, before), 0, 0);
    writer.pieces
}

/// A state as a conjunction, without a final line end. A lone variable has no bullet.
pub(crate) fn conjunction(state: &Bindings) -> String {
    let lines = state.iter().map(|(name, value)| format!("{}{name} = {}", bullet(state), wrapped(value)));
    lines.collect::<Vec<_>>().join("\n")
}

pub(crate) fn bullet(state: &Bindings) -> &'static str {
    if state.len() == 1 { "" } else { "/\\ " }
}

pub(crate) fn lookup<'a>(state: &'a Bindings, name: &str) -> Option<&'a Datum> {
    state.iter().find(|(other, _)| other == name).map(|(_, value)| value)
}

/// Whether it can be written as a record's field or a module's name.
pub(crate) fn is_name(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_alphabetic())
        && !text.contains(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

struct Brackets {
    open: &'static str,
    separator: &'static str,
    close: &'static str,
}

const SET: Brackets = Brackets { open: "{", separator: ",", close: "}" };
const TUPLE: Brackets = Brackets { open: "<<", separator: ",", close: ">>" };
const RECORD: Brackets = Brackets { open: "[", separator: ",", close: "]" };
const FUNCTION: Brackets = Brackets { open: "(", separator: " @@", close: ")" };

struct Node {
    /// On one line.
    width: usize,
    /// For a group, this is about its brackets and separators.
    marked: bool,
    shape: Shape,
}

enum Shape {
    Atom(String),
    Group(&'static Brackets, Vec<Node>),
    Pair(Box<Node>, &'static str, Box<Node>),
}

impl Node {
    fn of(value: &Datum, before: Option<&Datum>) -> Node {
        // What is equal is its own earlier form, which spares the look-ups below.
        let same = before.is_some_and(|before| std::ptr::eq(before, value) || before == value);
        let before = before.filter(|_| !same);
        match (value, before) {
            (Datum::Set(elements), _) => {
                let old =
                    if let Some(Datum::Set(old)) = before { old.iter().collect() } else { HashSet::new() };
                let items =
                    elements.iter().map(|item| Node::of(item, (same || old.contains(item)).then_some(item)));
                Node::group(&SET, items.collect(), !same && old.len() != elements.len())
            }
            (Datum::Tuple(elements), _) => {
                let old = if let Some(Datum::Tuple(old)) = before { old } else { &[][..] };
                let old = if same { elements } else { old };
                let items = elements.iter().enumerate().map(|(index, item)| Node::of(item, old.get(index)));
                Node::group(&TUPLE, items.collect(), old.len() != elements.len())
            }
            (Datum::Record(fields), _) => {
                let old = if let Some(Datum::Record(old)) = before { old } else { &[][..] };
                if fields.iter().all(|(name, _)| is_name(name)) {
                    Node::mapping(&RECORD, " |->", fields, old, same, |name, new| {
                        Node::atom(name.clone(), new)
                    })
                } else {
                    let key = |name: &String, new| Node::atom(Datum::String(name.clone()).to_string(), new);
                    Node::mapping(&FUNCTION, " :>", fields, old, same, key)
                }
            }
            (Datum::Function(pairs), _) => {
                let old = if let Some(Datum::Function(old)) = before { old } else { &[][..] };
                Node::mapping(&FUNCTION, " :>", pairs, old, same, |key, new| {
                    Node::of(key, (!new).then_some(key))
                })
            }
            _ => Node::atom(value.to_string(), !same),
        }
    }

    fn atom(text: String, marked: bool) -> Node {
        Node { width: text.chars().count(), marked, shape: Shape::Atom(text) }
    }

    fn group(brackets: &'static Brackets, items: Vec<Node>, marked: bool) -> Node {
        let gaps = items.len().saturating_sub(1) * (brackets.separator.len() + 1);
        let inside = items.iter().map(|item| item.width).sum::<usize>() + gaps;
        let width = brackets.open.len() + inside + brackets.close.len();
        Node { width, marked, shape: Shape::Group(brackets, items) }
    }

    fn mapping<K: Eq + Hash>(
        brackets: &'static Brackets,
        arrow: &'static str,
        pairs: &[(K, Datum)],
        old: &[(K, Datum)],
        same: bool,
        key_node: impl Fn(&K, bool) -> Node,
    ) -> Node {
        let old: HashMap<&K, &Datum> = old.iter().map(|(key, value)| (key, value)).collect();
        let items = pairs.iter().map(|(key, value)| {
            let before = if same { Some(value) } else { old.get(key).copied() };
            let (key, value) = (key_node(key, before.is_none()), Node::of(value, before));
            let width = key.width + arrow.len() + 1 + value.width;
            Node { width, marked: before.is_none(), shape: Shape::Pair(key.into(), arrow, value.into()) }
        });
        Node::group(brackets, items.collect(), !same && old.len() != pairs.len())
    }
}

struct PieceWriter {
    width: usize,
    pieces: Vec<Piece>,
}

impl PieceWriter {
    fn put(&mut self, text: &str, marked: bool) {
        match self.pieces.last_mut() {
            Some(last) if last.marked == marked => last.text.push_str(text),
            _ => self.pieces.push(Piece { text: text.to_owned(), marked }),
        }
    }

    fn new_line(&mut self, indent: usize) {
        self.put(&format!("\n{:indent$}", ""), false);
    }

    /// Writes `node` from column `indent`, and leaves room for `trailer` characters after it.
    fn write(&mut self, node: &Node, indent: usize, trailer: usize) {
        let fits = indent + node.width + trailer <= self.width;
        match &node.shape {
            Shape::Group(brackets, items) if !fits && !items.is_empty() => {
                let (inner, last) = (indent + brackets.open.len() + 1, items.len() - 1);
                self.put(brackets.open, node.marked);
                self.put(" ", false);
                for item in &items[..last] {
                    self.write(item, inner, brackets.separator.len());
                    self.put(brackets.separator, false);
                    self.new_line(inner);
                }
                self.write(&items[last], inner, trailer + 1 + brackets.close.len());
                self.put(" ", false);
                self.put(brackets.close, node.marked);
            }
            Shape::Pair(key, arrow, value) if !fits => {
                self.write(key, indent, arrow.len());
                self.put(arrow, node.marked);
                self.new_line(indent + HANGING_INDENT);
                self.write(value, indent + HANGING_INDENT, trailer);
            }
            _ => self.write_flat(node),
        }
    }

    fn write_flat(&mut self, node: &Node) {
        match &node.shape {
            Shape::Atom(text) => self.put(text, node.marked),
            Shape::Group(brackets, items) => {
                self.put(brackets.open, node.marked);
                for (index, item) in items.iter().enumerate() {
                    if index > 0 {
                        let marked = item.marked && items[index - 1].marked;
                        self.put(brackets.separator, marked);
                        self.put(" ", marked);
                    }
                    self.write_flat(item);
                }
                self.put(brackets.close, node.marked);
            }
            Shape::Pair(key, arrow, value) => {
                self.write_flat(key);
                self.put(arrow, node.marked);
                self.put(" ", node.marked);
                self.write_flat(value);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(fields: &[(&str, Datum)]) -> Datum {
        Datum::Record(fields.iter().map(|(name, value)| (name.to_string(), value.clone())).collect())
    }

    fn numbers(numbers: &[i64]) -> Vec<Datum> {
        numbers.iter().copied().map(Datum::Integer).collect()
    }

    fn starred(value: &Datum, before: &Datum) -> String {
        let star = |piece: Piece| if piece.marked { format!("*{}*", piece.text) } else { piece.text };
        pieces(value, Some(before)).into_iter().map(star).collect()
    }

    #[test]
    fn a_short_value_reads_as_on_one_line() {
        let value = Datum::Function(vec![
            (Datum::Integer(0), record(&[("a", Datum::Set(vec![])), ("b", Datum::Tuple(numbers(&[1, 2])))])),
            (Datum::Integer(2), record(&[("no name", Datum::Boolean(true))])),
        ]);
        assert_eq!(wrapped(&value), value.to_string());
    }

    #[test]
    fn a_long_value_has_an_item_on_each_line() {
        let word = Datum::String("x".repeat(32));
        let entry = record(&[("a", word.clone()), ("b", Datum::Tuple(vec![word.clone(); 3]))]);
        let value = Datum::Function(vec![(Datum::Integer(0), entry), (Datum::Integer(1), word)]);
        insta::assert_snapshot!(wrapped(&value), @r#"
        ( 0 :>
              [ a |-> "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx",
                b |->
                    << "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx",
                       "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx",
                       "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx" >> ] @@
          1 :> "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx" )
        "#);
    }

    #[test]
    fn only_what_changed_is_marked() {
        let state =
            |set, tuple| record(&[("s", Datum::Set(numbers(set))), ("t", Datum::Tuple(numbers(tuple)))]);
        let before = state(&[1, 2], &[5, 6]);
        assert_eq!(starred(&before, &before), "[s |-> {1, 2}, t |-> <<5, 6>>]");
        assert_eq!(starred(&state(&[1, 3], &[5, 7]), &before), "[s |-> {1, *3*}, t |-> <<5, *7*>>]");
        assert_eq!(starred(&state(&[1], &[5, 6]), &before), "[s |-> *{*1*}*, t |-> <<5, 6>>]");
    }
}
