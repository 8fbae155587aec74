//! Tokens and their spellings.

use super::Operator;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub operator: Option<&'static Operator>,
    pub start: u32,
    pub end: u32,
    /// As TLC counts it.
    pub column: u32,
    pub starts_line: bool,
    /// It is the first token of what stands before a `==`.
    pub starts_definition: bool,
}

impl Token {
    pub(crate) fn text<'a>(&self, file_text: &'a str) -> &'a str {
        &file_text[self.start as usize..self.end as usize]
    }
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $(= $($spelling:literal)|+)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            $($(#[$doc])* $kind,)*
        }

        impl Kind {
            pub(crate) const ALL: &[Kind] = &[$(Kind::$kind),*];

            /// Empty for a kind whose text varies.
            pub(crate) fn spellings(self) -> &'static [&'static str] {
                match self {
                    $(Kind::$kind => &[$($($spelling),+)?],)*
                }
            }
        }
    };
}

kinds! {
    Identifier,
    Number,
    Decimal,
    String,
    /// `<1>a.`
    Step,
    /// An operator that has no other use in the grammar.
    Operator,
    /// `---- MODULE`
    ModuleStart,
    /// `----`
    Separator,
    /// `====`
    ModuleEnd,
    /// Text for which the lexer has reported an error.
    Invalid,
    /// The last token of every list.
    End,
    And = "/\\" | "∧",
    Or = "\\/" | "∨",
    Member = "\\in" | "∈",
    Equals = "=",
    Always = "[]" | "□",
    LeftParen = "(",
    LeftBracket = "[",
    /// A `[` that `]_` closes.
    ActionBracket,
    LeftBrace = "{",
    /// A `{` with a `:` of its own.
    ComprehensionBrace,
    LeftAngle = "<<" | "⟨" | "\u{3008}" | "\u{2329}",
    Comma = ",",
    RightParen = ")",
    RightBracket = "]",
    RightBracketSub = "]_",
    RightBrace = "}",
    RightAngle = ">>" | "⟩" | "\u{3009}" | "\u{232a}",
    RightAngleSub = ">>_" | "⟩_" | "\u{3009}_" | "\u{232a}_",
    Colon = ":",
    DoubleColon = "::" | "∷",
    Dot = ".",
    Bang = "!",
    At = "@",
    Underscore = "_",
    Defines = "==" | "≜",
    Arrow = "->" | "→",
    Gets = "<-" | "←",
    MapsTo = "|->" | "↦",
    Forall = "\\A" | "\\forall" | "∀",
    Exists = "\\E" | "\\exists" | "∃",
    TemporalForall = "\\AA" | "∀∀",
    TemporalExists = "\\EE" | "∃∃",
    WeakFairness = "WF_",
    StrongFairness = "SF_",
    Action = "ACTION" | "ACTIONS",
    Assume = "ASSUME",
    Assumption = "ASSUMPTION",
    Axiom = "AXIOM",
    BoxAssume = "[]ASSUME",
    BoxProve = "[]PROVE",
    By = "BY",
    Case = "CASE",
    Choose = "CHOOSE",
    Constant = "CONSTANT" | "CONSTANTS",
    Def = "DEF" | "DEFS",
    Define = "DEFINE",
    Else = "ELSE",
    Except = "EXCEPT",
    Extends = "EXTENDS",
    Have = "HAVE",
    Hide = "HIDE",
    If = "IF",
    In = "IN",
    Instance = "INSTANCE",
    Lambda = "LAMBDA",
    Let = "LET",
    Local = "LOCAL",
    Module = "MODULE",
    New = "NEW",
    Obvious = "OBVIOUS",
    Omitted = "OMITTED",
    Only = "ONLY",
    Other = "OTHER",
    Pick = "PICK",
    Proof = "PROOF",
    Prove = "PROVE",
    Qed = "QED",
    Recursive = "RECURSIVE",
    State = "STATE",
    Suffices = "SUFFICES",
    Take = "TAKE",
    Temporal = "TEMPORAL" | "TEMPORALS",
    Then = "THEN",
    Theorem = "THEOREM" | "LEMMA" | "PROPOSITION" | "COROLLARY",
    Use = "USE",
    Variable = "VARIABLE" | "VARIABLES",
    With = "WITH",
    Witness = "WITNESS",
}

/// A set of kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kinds(u128);

impl Kinds {
    pub(crate) const NONE: Kinds = Kinds(0);

    pub(crate) const OPERATORS: Kinds =
        Kinds::of(&[Kind::Operator, Kind::And, Kind::Or, Kind::Member, Kind::Equals, Kind::Always]);

    pub(crate) const OPENERS: Kinds = Kinds::of(&[
        Kind::LeftParen,
        Kind::LeftBracket,
        Kind::ActionBracket,
        Kind::LeftBrace,
        Kind::ComprehensionBrace,
        Kind::LeftAngle,
    ]);

    pub(crate) const CLOSERS: Kinds = Kinds::of(&[
        Kind::RightParen,
        Kind::RightBracket,
        Kind::RightBracketSub,
        Kind::RightBrace,
        Kind::RightAngle,
        Kind::RightAngleSub,
    ]);

    /// What an expression can begin with, but for a step's name.
    pub(crate) const EXPRESSION_STARTS: Kinds = Kinds::OPERATORS.union(Kinds::OPENERS).union(Kinds::of(&[
        Kind::Identifier,
        Kind::Number,
        Kind::Decimal,
        Kind::String,
        Kind::At,
        Kind::Forall,
        Kind::Exists,
        Kind::TemporalForall,
        Kind::TemporalExists,
        Kind::WeakFairness,
        Kind::StrongFairness,
        Kind::Case,
        Kind::Choose,
        Kind::If,
        Kind::Let,
    ]));

    /// What a unit other than a definition can begin with.
    pub(crate) const UNIT_STARTS: Kinds = Kinds::of(&[
        Kind::ModuleStart,
        Kind::Separator,
        Kind::Assume,
        Kind::Assumption,
        Kind::Axiom,
        Kind::Constant,
        Kind::Hide,
        Kind::Instance,
        Kind::Local,
        Kind::Recursive,
        Kind::Theorem,
        Kind::Use,
        Kind::Variable,
    ]);

    pub(crate) const fn of(kinds: &[Kind]) -> Kinds {
        match kinds {
            [] => Kinds::NONE,
            [first, rest @ ..] => Kinds(1 << *first as u32).union(Kinds::of(rest)),
        }
    }

    pub(crate) const fn union(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub(crate) const fn without(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }

    pub(crate) fn contains(self, kind: Kind) -> bool {
        self.0 >> kind as u32 & 1 == 1
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Kind> {
        Kind::ALL.iter().copied().filter(move |kind| self.contains(*kind))
    }
}

impl From<Kind> for Kinds {
    fn from(kind: Kind) -> Kinds {
        Kinds::of(&[kind])
    }
}

impl<const N: usize> From<[Kind; N]> for Kinds {
    fn from(kinds: [Kind; N]) -> Kinds {
        Kinds::of(&kinds)
    }
}
