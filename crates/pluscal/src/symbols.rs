//! Classes of TLA+ symbols.

pub(crate) const OPENERS: &[&str] = &["(", "[", "{", "<<", "⟨"];
pub(crate) const CLOSERS: &[&str] = &[")", "]", "}", ">>", "⟩"];
pub(crate) const QUANTIFIERS: &[&str] = &["\\A", "\\E", "\\forall", "\\exists", "∀", "∃"];

pub(crate) const AND: &str = "/\\";
pub(crate) const OR: &str = "\\/";

/// Infix operators that bind less tightly than `/\` and `\/`.
pub(crate) const IMPLICATIONS: &[&str] = &["=>", "<=>", "\\equiv", "~>", "-+->", "⇒", "⇔", "≡", "↝", "⇸"];

/// Infix operators that bind more tightly than `=`, and other symbols that are safe to its right.
const TIGHT: &[&str] = &[
    "+",
    "-",
    "*",
    "/",
    "%",
    "^",
    ".",
    "..",
    "'",
    "!",
    "@",
    "~",
    "@@",
    ":>",
    "\\",
    "\\o",
    "\\X",
    "\\cup",
    "\\cap",
    "\\union",
    "\\intersect",
    "\\div",
    "\\times",
    "\\circ",
    "∪",
    "∩",
    "÷",
    "×",
    "∘",
    "‥",
    "¬",
];

/// [`AND`] or [`OR`], if `symbol` is a spelling of it that can be a bullet.
pub(crate) fn junction(symbol: &str) -> Option<&'static str> {
    match symbol {
        AND | "∧" => Some(AND),
        OR | "∨" => Some(OR),
        _ => None,
    }
}

/// Whether `x = a <token> b` is sure to mean `x = (a <token> b)`.
pub(crate) fn is_tight(token: &str) -> bool {
    token.starts_with(|c| crate::lexer::is_word_character(c) || c == '"') || TIGHT.contains(&token)
}
