//! Advice for the mistakes that people new to TLA+ make. It is looked for only after a parse has failed.

use super::State;
use super::unfinished::open_bracket;
use crate::habits::{COMMENTS, STRING_QUOTES, advice_for};
use crate::lexer::{Kind, Kinds, Language, Token};
use crate::{Diagnostic, nearest};

/// Keywords that an operand follows. A misspelled one passes for a name, so the error shows at the operand.
const LEADING_KEYWORDS: [&str; 15] = [
    "IF",
    "LET",
    "CASE",
    "CHOOSE",
    "UNCHANGED",
    "ENABLED",
    "SUBSET",
    "UNION",
    "DOMAIN",
    "VARIABLE",
    "VARIABLES",
    "CONSTANT",
    "CONSTANTS",
    "EXTENDS",
    "INSTANCE",
];

/// The token that no rule could take, and what is around it.
pub(super) struct Surroundings<'s, 'a> {
    state: &'s State<'a>,
    previous: &'a Token,
    token: &'a Token,
    /// The tokens after it on its line.
    rest: &'a [Token],
}

impl<'s, 'a> Surroundings<'s, 'a> {
    pub(super) fn of(state: &'s State<'a>) -> Self {
        let after = state.tokens.get(state.next + 1..).unwrap_or_default();
        Surroundings {
            state,
            previous: state.token(state.next.saturating_sub(1)),
            token: state.token(state.next),
            rest: &after[..after.iter().take_while(|token| !token.starts_line).count()],
        }
    }

    /// The error for text that has a meaning in other languages, and is not what the parser takes it for.
    pub(super) fn foreign_text(&self) -> Option<Diagnostic> {
        let quotes = self.single_quotes();
        if self.state.language == Language::Config {
            return quotes;
        }
        quotes.or_else(|| self.comment()).or_else(|| self.double_equals()).or_else(|| self.leading_word())
    }

    fn single_quotes(&self) -> Option<Diagnostic> {
        let is_quote = |token: &&Token| self.state.text(token) == "'";
        let last = self.rest.iter().find(is_quote).filter(|_| is_quote(&self.token))?;
        let span = self.state.span(self.token).to(self.state.span(last));
        Some(Diagnostic::error("Single quotes do not make a string.").at(span).help(STRING_QUOTES))
    }

    fn comment(&self) -> Option<Diagnostic> {
        let up_to_token = &self.state.tokens[..=self.state.next];
        let line = &up_to_token[up_to_token.iter().rposition(|token| token.starts_line)?..];
        let (start, marker) = line.iter().enumerate().find_map(|(index, token)| {
            let has_star = line.get(index + 1).is_some_and(|next| self.state.text(next).starts_with('*'));
            match self.state.text(token) {
                "/" if has_star => Some((token, "/*")),
                "//" => Some((token, "//")),
                marker @ ("#" | "--") if token.starts_line => Some((token, marker)),
                _ => None,
            }
        })?;
        let error = Diagnostic::error(format!("`{marker}` does not begin a comment."));
        Some(error.at(self.state.span(start)).help(COMMENTS))
    }

    fn double_equals(&self) -> Option<Diagnostic> {
        let Surroundings { state, token, rest, .. } = *self;
        let symbol = match token.starts_definition && (!token.starts_line || state.is_fragment) {
            true => rest.iter().find(|token| token.kind == Kind::Defines)?,
            false => (token.kind == Kind::Defines && self.expects(Kind::Dot)).then_some(token)?,
        };
        let error = Diagnostic::error("`==` makes a definition, and none can stand here.");
        Some(error.at(state.span(symbol)).help("To compare, write `=`."))
    }

    /// As in `if x > 0` or `not ready`.
    fn leading_word(&self) -> Option<Diagnostic> {
        let word = self.state.text(self.previous);
        let is_operand = Kinds::EXPRESSION_STARTS.contains(self.token.kind);
        if self.previous.kind != Kind::Identifier || self.token.starts_line || !is_operand {
            return None;
        }
        let capitals = word.to_uppercase();
        let keyword = match word == capitals {
            true => nearest(word, LEADING_KEYWORDS).filter(|_| word.len() > 3),
            false => LEADING_KEYWORDS.into_iter().find(|keyword| *keyword == capitals),
        };
        let is_prefix = ["not", "forall", "exists"].iter().any(|prefix| prefix.eq_ignore_ascii_case(word));
        let help = match keyword {
            Some(keyword) => format!("Did you mean `{keyword}`?"),
            None => advice_for(word).filter(|_| is_prefix)?.to_owned(),
        };
        Some(
            Diagnostic::error(format!("`{word}` is not a keyword."))
                .at(self.state.span(self.previous))
                .help(help),
        )
    }

    pub(super) fn advice(&self) -> Option<&'static str> {
        self.on_operators().or_else(|| self.on_brackets()).or_else(|| self.on_structure())
    }

    fn expects(&self, kind: Kind) -> bool {
        self.state.expected.contains(kind)
    }

    fn on_operators(&self) -> Option<&'static str> {
        let text = |token: &Token| self.state.text(token);
        let next = self.rest.first().map_or("", text);
        let (wants_operand, follows_operand) = (self.expects(Kind::Number), self.expects(Kind::Dot));
        Some(match (text(self.previous), text(self.token), next) {
            (_, "!", "=" | "==") | ("!", "=" | "==", _) => r#"For "not equal" write `/=` or `#`."#,
            (_, "<>", _) if follows_operand => r#"For "not equal" write `/=` or `#`."#,
            (_, "not" | "NOT", "in" | "IN" | r"\in") | (_, "~" | "!", r"\in") => {
                r#"For "not in" write `\notin`."#
            }
            (_, "IN", _) if self.expects(Kind::Member) => advice_for("in")?,
            ("+" | "-" | "*", "=", _) => "Write the next value in full, as in `x' = x + 1`.",
            (symbol @ ("++" | "--"), ..) if wants_operand => advice_for(symbol)?,
            ("[]", ..) if wants_operand => "The empty sequence is `<<>>`, and the empty set is `{}`.",
            (_, "'", _) => "A prime follows its variable, as in `x'`.",
            (_, "!", _) if wants_operand => advice_for("!")?,
            (_, "then" | "else", _) => "Write `IF`, `THEN` and `ELSE` in capitals.",
            (_, word, _) if self.token.kind == Kind::Identifier && !self.token.starts_line => {
                advice_for(word)?
            }
            (_, word @ ("ELIF" | "ELSIF" | "ELSEIF"), _) => advice_for(word)?,
            _ => return None,
        })
    }

    fn on_brackets(&self) -> Option<&'static str> {
        let bracket = open_bracket(self.state);
        let inside = bracket.map(|bracket| bracket.kind);
        let since_bracket = || {
            let before = self.state.tokens[..self.state.next].iter().rev();
            before.take_while(move |token| Some(token.start) > bracket.map(|bracket| bracket.start))
        };
        let has = |kind: Kind| since_bracket().any(|token| token.kind == kind);
        let fields = "Write a record as `[name |-> value]`, and a function as `[x \\in S |-> value]`.";
        let is_fresh_square = self.expects(Kind::Except);
        Some(match self.token.kind {
            _ if has(Kind::Except) && !self.expects(Kind::RightBracket) && !self.expects(Kind::Number) => {
                "Write each change as `![key] = value` or `!.field = value`."
            }
            _ if self.expects(Kind::MapsTo) => fields,
            _ if is_fresh_square && has(Kind::Equals) => fields,
            Kind::Comma if inside == Some(Kind::LeftBracket) && has(Kind::Arrow) => fields,
            Kind::Comma | Kind::RightBracket if is_fresh_square => {
                "Write a sequence as `<<a, b>>`, and a set as `{a, b}`."
            }
            Kind::MapsTo if inside == Some(Kind::LeftBrace) => fields,
            Kind::Number | Kind::String
                if inside == Some(Kind::ComprehensionBrace) && self.previous.kind == Kind::Colon =>
            {
                fields
            }
            Kind::Comma if inside == Some(Kind::LeftParen) && self.expects(Kind::RightParen) => {
                "Write a tuple as `<<a, b>>`."
            }
            Kind::RightParen if self.previous.kind == Kind::LeftParen => {
                "An operator without parameters is written without parentheses."
            }
            _ => return None,
        })
    }

    fn on_structure(&self) -> Option<&'static str> {
        let Surroundings { state, previous, token, rest } = *self;
        let begins_unit = token.starts_line && self.expects(Kind::Local);
        let is_indented = state.begun.is_some_and(|definition| token.column > state.token(definition).column);
        let has_equals = rest.iter().any(|token| token.kind == Kind::Equals);
        Some(match token.kind {
            _ if previous.kind == Kind::Local => "`LOCAL` stands before a definition or an `INSTANCE`.",
            Kind::Extends => "`EXTENDS` comes once, right after the module's first line.",
            Kind::Lambda => "A `LAMBDA` can only be an argument of an operator, or follow `<-`.",
            Kind::Step if self.expects(Kind::Step) => {
                "The steps of a proof have one level, and the last is a `QED` step."
            }
            Kind::Comma if state.text(state.token(state.next.saturating_sub(2))) == "UNCHANGED" => {
                "Put the variables in a tuple, as in `UNCHANGED <<x, y>>`."
            }
            Kind::Arrow if self.expects(Kind::Dot) => r#"For "implies" write `=>`."#,
            Kind::Identifier if begins_unit && has_equals && !is_indented => {
                "A definition is written with `==`."
            }
            _ if token.starts_line && is_indented && self.expects(Kind::Dot) && !token.starts_definition => {
                let is_formula = matches!(
                    token.kind,
                    Kind::Identifier | Kind::Operator | Kind::If | Kind::Exists | Kind::Forall
                );
                is_formula
                    .then_some(r"A new line does not join two formulas. Put `/\` or `\/` before each.")?
            }
            _ => return None,
        })
    }
}

/// The real fault behind a conflict of precedence, if it is a connective of another language.
/// In `a = 1 && b = 2`, the `&&` binds tighter than the two `=`.
pub(super) fn foreign_connective(state: &State<'_>, left: &Token, right: &Token) -> Option<Diagnostic> {
    let index = |token: &Token| state.tokens.partition_point(|other| other.start < token.start);
    let compare =
        [left, right].iter().all(|token| token.operator.is_some_and(|operator| operator.is_relation()));
    let mut depth = 0;
    let connective = state.tokens[index(left)..=index(right)].iter().find(|token| {
        depth +=
            i32::from(Kinds::OPENERS.contains(token.kind)) - i32::from(Kinds::CLOSERS.contains(token.kind));
        let text = state.text(token);
        depth == 0 && (matches!(text, "&&" | "||") || compare && matches!(text, "&" | "|"))
    })?;
    let text = state.text(connective);
    let error =
        Diagnostic::error(format!("`{text}` does not join formulas in TLA+.")).at(state.span(connective));
    Some(error.help(advice_for(text)?))
}
