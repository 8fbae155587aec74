//! The operator symbols of TLA+.

use Fixity::{Infix, InfixLeft, Postfix, Prefix};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Postfix,
    Infix,
    /// Infix, and associates to the left.
    InfixLeft,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub fixity: Fixity,
    /// Precedence is a range. Operators whose ranges overlap need parentheses between them.
    pub low: u8,
    pub high: u8,
    /// The first is the canonical one.
    pub spellings: &'static [&'static str],
}

impl Operator {
    pub(crate) fn name(&self) -> &'static str {
        self.spellings[0]
    }

    pub(crate) fn is_prefix(&self) -> bool {
        self.fixity == Prefix
    }

    pub(crate) fn is_infix(&self) -> bool {
        matches!(self.fixity, Infix | InfixLeft)
    }

    pub(crate) fn is_postfix(&self) -> bool {
        self.fixity == Postfix
    }

    /// It binds as `=` does.
    pub(crate) fn is_relation(&self) -> bool {
        (self.low, self.high) == (5, 5)
    }

    pub(crate) fn binds_tighter_than(&self, other: &Operator) -> bool {
        self.low > other.high
    }

    /// The operator with this canonical spelling.
    pub(crate) fn named(name: &str) -> Option<&'static Operator> {
        OPERATORS.iter().find(|operator| operator.name() == name)
    }
}

const fn operator(fixity: Fixity, low: u8, high: u8, spellings: &'static [&'static str]) -> Operator {
    Operator { fixity, low, high, spellings }
}

pub(crate) const NEGATION: Operator = operator(Prefix, 12, 12, &["-."]);

pub(super) static OPERATORS: &[Operator] = &[
    NEGATION,
    operator(Prefix, 4, 4, &["~", r"\lnot", r"\neg", "¬"]),
    operator(Prefix, 4, 15, &["[]", "□"]),
    operator(Prefix, 4, 15, &["<>", "◇"]),
    operator(Prefix, 4, 15, &["ENABLED"]),
    operator(Prefix, 4, 15, &["UNCHANGED"]),
    operator(Prefix, 10, 13, &["SUBSET"]),
    operator(Prefix, 10, 13, &["UNION"]),
    operator(Prefix, 10, 13, &["DOMAIN"]),
    operator(Postfix, 15, 15, &["'"]),
    operator(Postfix, 15, 15, &["^+", "⁺"]),
    operator(Postfix, 15, 15, &["^*"]),
    operator(Postfix, 15, 15, &["^#"]),
    operator(Infix, 1, 1, &["=>", "⇒"]),
    operator(Infix, 2, 2, &["<=>", r"\equiv", "≡", "⇔"]),
    operator(Infix, 2, 2, &["~>", "↝"]),
    operator(Infix, 2, 2, &["-+->", "⇸"]),
    operator(InfixLeft, 3, 3, &[r"/\", r"\land", "∧"]),
    operator(InfixLeft, 3, 3, &[r"\/", r"\lor", "∨"]),
    operator(Infix, 5, 5, &["="]),
    operator(Infix, 5, 5, &["/=", "#", "≠"]),
    operator(Infix, 5, 5, &[r"\in", "∈"]),
    operator(Infix, 5, 5, &[r"\notin", "∉"]),
    operator(Infix, 5, 5, &["<"]),
    operator(Infix, 5, 5, &[">"]),
    operator(Infix, 5, 5, &["<=", "=<", r"\leq", "≤"]),
    operator(Infix, 5, 5, &[">=", r"\geq", "≥"]),
    operator(Infix, 5, 5, &[r"\subseteq", "⊆"]),
    operator(Infix, 5, 5, &[r"\subset", "⊂"]),
    operator(Infix, 5, 5, &[r"\supseteq", "⊇"]),
    operator(Infix, 5, 5, &[r"\supset", "⊃"]),
    operator(Infix, 5, 5, &[r"\sqsubseteq", "⊑"]),
    operator(Infix, 5, 5, &[r"\sqsubset", "⊏"]),
    operator(Infix, 5, 5, &[r"\sqsupseteq", "⊒"]),
    operator(Infix, 5, 5, &[r"\sqsupset", "⊐"]),
    operator(Infix, 5, 5, &[r"\prec", "≺"]),
    operator(Infix, 5, 5, &[r"\preceq", "⪯"]),
    operator(Infix, 5, 5, &[r"\succ", "≻"]),
    operator(Infix, 5, 5, &[r"\succeq", "⪰"]),
    operator(Infix, 5, 5, &[r"\ll", "≪"]),
    operator(Infix, 5, 5, &[r"\gg", "≫"]),
    operator(Infix, 5, 5, &[r"\sim", "∼"]),
    operator(Infix, 5, 5, &[r"\simeq", "≃"]),
    operator(Infix, 5, 5, &[r"\approx", "≈"]),
    operator(Infix, 5, 5, &[r"\asymp", "≍"]),
    operator(Infix, 5, 5, &[r"\cong", "≅"]),
    operator(Infix, 5, 5, &[r"\doteq", "≐"]),
    operator(Infix, 5, 5, &[r"\propto", "∝"]),
    operator(Infix, 5, 5, &["|-", "⊢"]),
    operator(Infix, 5, 5, &["|=", "⊨"]),
    operator(Infix, 5, 5, &["-|", "⊣"]),
    operator(Infix, 5, 5, &["=|", "⫤"]),
    operator(Infix, 5, 5, &[":=", "≔"]),
    operator(Infix, 5, 5, &["::=", "⩴"]),
    operator(InfixLeft, 5, 14, &[r"\cdot", "⋅"]),
    operator(InfixLeft, 6, 6, &["@@"]),
    operator(Infix, 7, 7, &[":>"]),
    operator(Infix, 7, 7, &["<:"]),
    operator(Infix, 8, 8, &[r"\"]),
    operator(InfixLeft, 8, 8, &[r"\cup", r"\union", "∪"]),
    operator(InfixLeft, 8, 8, &[r"\cap", r"\intersect", "∩"]),
    operator(Infix, 9, 9, &["..", "‥"]),
    operator(Infix, 9, 9, &["...", "…"]),
    operator(Infix, 9, 13, &["!!", "‼"]),
    operator(InfixLeft, 9, 13, &["$"]),
    operator(InfixLeft, 9, 13, &["$$"]),
    operator(InfixLeft, 9, 13, &["??", "⁇"]),
    operator(InfixLeft, 9, 13, &["##"]),
    operator(InfixLeft, 9, 13, &[r"\uplus", "⊎"]),
    operator(InfixLeft, 9, 13, &[r"\sqcap", "⊓"]),
    operator(InfixLeft, 9, 13, &[r"\sqcup", "⊔"]),
    operator(Infix, 9, 14, &[r"\wr", "≀"]),
    operator(InfixLeft, 10, 10, &["+"]),
    operator(InfixLeft, 10, 10, &["++"]),
    operator(InfixLeft, 10, 10, &[r"\oplus", "(+)", "⊕"]),
    operator(Infix, 10, 11, &["%"]),
    operator(InfixLeft, 10, 11, &["%%"]),
    operator(InfixLeft, 10, 11, &["|"]),
    operator(InfixLeft, 10, 11, &["||", "‖"]),
    operator(InfixLeft, 10, 13, &[r"\X", r"\times", "×"]),
    operator(InfixLeft, 11, 11, &["-"]),
    operator(InfixLeft, 11, 11, &["--"]),
    operator(InfixLeft, 11, 11, &[r"\ominus", "(-)", "⊖"]),
    operator(Infix, 13, 13, &["/"]),
    operator(Infix, 13, 13, &["//"]),
    operator(Infix, 13, 13, &[r"\div", "÷"]),
    operator(Infix, 13, 13, &[r"\oslash", "(/)", "⊘"]),
    operator(InfixLeft, 13, 13, &["*"]),
    operator(InfixLeft, 13, 13, &["**"]),
    operator(InfixLeft, 13, 13, &["&"]),
    operator(InfixLeft, 13, 13, &["&&"]),
    operator(InfixLeft, 13, 13, &[r"\o", r"\circ", "∘"]),
    operator(InfixLeft, 13, 13, &[r"\odot", "(.)", "⊙"]),
    operator(InfixLeft, 13, 13, &[r"\otimes", r"(\X)", "⊗"]),
    operator(InfixLeft, 13, 13, &[r"\star", "⋆"]),
    operator(InfixLeft, 13, 13, &[r"\bigcirc", "◯"]),
    operator(InfixLeft, 13, 13, &[r"\bullet", "●"]),
    operator(Infix, 14, 14, &["^"]),
    operator(Infix, 14, 14, &["^^"]),
];
