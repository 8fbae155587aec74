//! A form in which two translations are equal if they differ only in how they are written.
//!
//! Left out are comments, layout, redundant parentheses, the choice between bullets and infix
//! operators, the order of variables and definitions, and the messages of assertions.

use crate::generate::ASSERT_MESSAGE;
use crate::lexer::{Token, is_among, is_word_character, tokens};
use crate::symbols::{CLOSERS, IMPLICATIONS, OPENERS, OR, QUANTIFIERS, is_tight, junction};

/// Deeper text has no canonical form, which keeps the recursion within the stack.
const MAX_DEPTH: usize = 1000;

/// Keywords that an operand follows.
const KEYWORDS: &[&str] = &["IF", "THEN", "ELSE", "LET", "IN", "CASE", "ENABLED", "UNCHANGED"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Node<'a> {
    Atom(&'a str),
    /// The opening bracket and the contents.
    Bracket(&'a str, Box<Node<'a>>),
    Junction(&'static str, Vec<Node<'a>>),
    /// Any other expression, with its operators among its operands.
    Sequence(Vec<Node<'a>>),
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Canonical<'a> {
    variables: Vec<&'a str>,
    /// The tokens up to `==`, and the body.
    definitions: Vec<(Vec<&'a str>, Node<'a>)>,
}

impl<'a> Canonical<'a> {
    pub(crate) fn of(translation: &'a str) -> Option<Self> {
        let mut kept: Vec<Token<'a>> = Vec::new();
        for token in tokens(translation) {
            if token.text.starts_with(ASSERT_MESSAGE) {
                kept.pop_if(|before| before.text == ",");
            } else {
                kept.push(token);
            }
        }
        let mut canonical = Canonical::default();
        kept.chunk_by(|_, next| next.column > 0).try_for_each(|unit| canonical.add_unit(unit))?;
        canonical.inline_terminating();
        canonical.variables.sort_unstable();
        canonical.definitions.sort_unstable();
        Some(canonical)
    }

    fn add_unit(&mut self, unit: &[Token<'a>]) -> Option<()> {
        if unit[0].is_any(&["VARIABLE", "VARIABLES"]) {
            self.variables.extend(unit[1..].iter().map(|token| token.text).filter(|&text| text != ","));
            return Some(());
        }
        let head_length = unit.iter().position(|token| token.text == "==").map_or(0, |index| index + 1);
        let (head, body) = unit.split_at(head_length);
        let mut reader = Reader { rest: body };
        let mut parts = vec![reader.expression(None, 0)?];
        // A unit of the define section may close a bracket of the one before.
        while let Some(closer) = reader.take() {
            parts.extend([Node::Atom(closer.text), reader.expression(None, 0)?]);
        }
        let mut body = sequence(parts);
        if unit[0].text == "vars" {
            sort_tuple(&mut body);
        }
        self.definitions.push((head.iter().map(|token| token.text).collect(), body));
        Some(())
    }

    /// Older translations have the body of `Terminating` in `Next` itself.
    fn inline_terminating(&mut self) {
        let Some(index) = self.definitions.iter().position(|(head, _)| head == &["Terminating", "=="]) else {
            return;
        };
        let (head, body) = self.definitions.swap_remove(index);
        let call = self.definitions.iter_mut().find_map(|(head, body)| match body {
            Node::Junction(OR, disjuncts) if head == &["Next", "=="] => disjuncts.last_mut(),
            _ => None,
        });
        match call.filter(|call| **call == Node::Atom("Terminating")) {
            Some(call) => *call = body,
            None => self.definitions.push((head, body)),
        }
    }
}

/// Finds the brackets and the bulleted lists.
struct Reader<'a, 't> {
    rest: &'t [Token<'a>],
}

impl<'a> Reader<'a, '_> {
    fn take(&mut self) -> Option<Token<'a>> {
        self.rest.split_off_first().copied()
    }

    /// Reads up to a closing bracket or, after a bullet in the column `bullet`, to the end of the item.
    fn expression(&mut self, bullet: Option<u32>, depth: usize) -> Option<Node<'a>> {
        let depth = deeper(depth)?;
        let mut nodes = Vec::new();
        let mut awaited_keywords = 0_usize;
        while let Some(&token) = self.rest.first() {
            let is_awaited = token.is_any(&["THEN", "ELSE", "IN"]);
            let ends_item = |column| token.column <= column || is_awaited && awaited_keywords == 0;
            if token.is_any(CLOSERS) || bullet.is_some_and(ends_item) {
                break;
            }
            awaited_keywords = awaited_keywords.saturating_sub(usize::from(is_awaited));
            awaited_keywords += 2 * usize::from(token.text == "IF") + usize::from(token.text == "LET");
            let is_operand = nodes.last().is_none_or(takes_operand);
            nodes.push(self.node(token, is_operand, depth)?);
        }
        structure(nodes, depth)
    }

    /// Reads what starts with `first`, the next token.
    fn node(&mut self, first: Token<'a>, is_operand: bool, depth: usize) -> Option<Node<'a>> {
        if let Some(operator) = junction(first.text).filter(|_| is_operand) {
            let mut items = Vec::new();
            while self
                .rest
                .first()
                .is_some_and(|next| next.column == first.column && junction(next.text) == Some(operator))
            {
                self.take();
                items.push(self.expression(Some(first.column), depth)?);
            }
            return Some(flat_junction(operator, items));
        }
        self.take();
        if !first.is_any(OPENERS) {
            return Some(Node::Atom(first.text));
        }
        let contents = self.expression(None, depth)?;
        self.take();
        Some(if first.text == "(" && is_operand {
            contents
        } else {
            Node::Bracket(first.text, Box::new(contents))
        })
    }
}

fn deeper(depth: usize) -> Option<usize> {
    (depth < MAX_DEPTH).then_some(depth + 1)
}

fn takes_operand(node: &Node<'_>) -> bool {
    let Node::Atom(text) = node else { return false };
    KEYWORDS.contains(text)
        || !text.starts_with(|c| is_word_character(c) || "\"'".contains(c)) && *text != "@"
}

fn is_any(node: &Node<'_>, texts: &[&str]) -> bool {
    matches!(node, Node::Atom(text) if is_among(text, texts))
}

fn is_binder(node: &Node<'_>) -> bool {
    is_any(node, QUANTIFIERS) || is_any(node, &["CHOOSE"])
}

/// Groups `nodes` as far as the differences between translations call for.
fn structure(mut nodes: Vec<Node<'_>>, depth: usize) -> Option<Node<'_>> {
    if let Some(start) = nodes.iter().position(|node| is_binder(node) || is_any(node, &["IF", "LET", "CASE"]))
    {
        let tail = open_ended(nodes.split_off(start), deeper(depth)?)?;
        nodes.push(tail);
    }
    let as_junction = |node: &Node<'_>| if let Node::Atom(text) = node { junction(text) } else { None };
    let Some(operator) = nodes.iter().find_map(as_junction) else { return Some(operand(nodes)) };
    let is_looser = |node: &Node<'_>| {
        is_any(node, IMPLICATIONS)
            || is_any(node, &[",", ":", "|->", "==", "\\land", "\\lor"])
            || as_junction(node).is_some_and(|other| other != operator)
    };
    if nodes.iter().any(is_looser) {
        return Some(Node::Sequence(nodes));
    }
    let mut items = vec![Vec::new()];
    for node in nodes {
        match as_junction(&node) {
            Some(_) => items.push(Vec::new()),
            None => items.last_mut()?.push(node),
        }
    }
    Some(flat_junction(operator, items.into_iter().map(operand).collect()))
}

/// An expression that starts with a keyword and reaches as far to the right as it can.
fn open_ended(mut nodes: Vec<Node<'_>>, depth: usize) -> Option<Node<'_>> {
    let is_let = is_any(&nodes[0], &["LET"]);
    if is_let || is_binder(&nodes[0]) {
        let mut open = 0;
        let end_of_head = nodes.iter().position(|node| {
            open += usize::from(if is_let { is_any(node, &["LET"]) } else { is_binder(node) });
            open -= usize::from(is_any(node, &[if is_let { "IN" } else { ":" }]));
            open == 0
        });
        if let Some(end) = end_of_head {
            let body = structure(nodes.split_off(end + 1), depth)?;
            nodes.push(body);
        }
    }
    // The extra level keeps the keyword's reach when `operand` takes parentheses away.
    Some(Node::Bracket("", Box::new(Node::Sequence(nodes))))
}

/// An expression without junctions of its own.
fn operand(mut nodes: Vec<Node<'_>>) -> Node<'_> {
    let is_tight = |node: &Node<'_>| !matches!(node, Node::Atom(text) if !is_tight(text));
    match nodes.as_mut_slice() {
        [Node::Atom(left), Node::Atom("'"), Node::Atom("="), Node::Atom(right)] if left == right => {
            nodes = vec![Node::Atom("UNCHANGED"), Node::Atom(left)];
        }
        [Node::Atom("UNCHANGED"), tuple] => sort_tuple(tuple),
        [.., Node::Atom("=" | "\\in"), Node::Sequence(right)] if right.iter().all(is_tight) => {
            let right = std::mem::take(right);
            nodes.pop();
            nodes.extend(right);
        }
        _ => {}
    }
    sequence(nodes)
}

fn sequence(mut nodes: Vec<Node<'_>>) -> Node<'_> {
    if nodes.len() == 1 { nodes.remove(0) } else { Node::Sequence(nodes) }
}

fn flat_junction<'a>(operator: &'static str, items: Vec<Node<'a>>) -> Node<'a> {
    let mut flat = Vec::new();
    for item in items {
        match item {
            Node::Junction(inner, items) if inner == operator => flat.extend(items),
            item => flat.push(item),
        }
    }
    if flat.len() == 1 { flat.remove(0) } else { Node::Junction(operator, flat) }
}

fn sort_tuple(tuple: &mut Node<'_>) {
    if let Node::Bracket("<<", contents) = tuple
        && let Node::Sequence(elements) = contents.as_mut()
    {
        elements.sort_unstable();
    }
}
