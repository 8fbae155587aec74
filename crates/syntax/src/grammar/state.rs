//! How far a parse has come, and what has gone wrong.

use crate::ast::Name;
use crate::lexer::{Kind, Kinds, Language, Token, canonical};
use crate::limits::MAX_ERRORS;
use crate::{Diagnostic, FileId, Span};

pub(crate) struct State<'a> {
    file: FileId,
    text: &'a str,
    pub(super) language: Language,
    /// The tokens are those of an expression inside a text of another language.
    pub(crate) is_fragment: bool,
    pub(super) tokens: &'a [Token],
    /// The index of the first token that no rule has taken.
    pub(super) next: usize,
    /// What rules have tried to take at `next`.
    pub(super) expected: Kinds,
    /// The bullet that kept a rule from taking the token at `next`.
    pub(super) hidden_by: Option<usize>,
    /// The index of the first token of the definition or proof that was begun last.
    pub(super) begun: Option<usize>,
    pub(super) depth: usize,
    /// The last index at which an unexpected token was reported.
    pub(super) reported: Option<usize>,
    pub(super) errors: Vec<Diagnostic>,
}

impl<'a> State<'a> {
    pub(crate) fn new(file: FileId, text: &'a str, language: Language, tokens: &'a [Token]) -> Self {
        State {
            file,
            text,
            language,
            is_fragment: false,
            tokens,
            next: 0,
            expected: Kinds::NONE,
            hidden_by: None,
            begun: None,
            depth: 0,
            reported: None,
            errors: Vec::new(),
        }
    }

    /// Past the end, this is the last token.
    pub(super) fn token(&self, index: usize) -> &'a Token {
        &self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub(super) fn text(&self, token: &Token) -> &'a str {
        token.text(self.text)
    }

    pub(super) fn span(&self, token: &Token) -> Span {
        Span { file: self.file, start: token.start, end: token.end }
    }

    pub(super) fn name(&self, token: &Token) -> Name {
        let text = token.operator.map_or_else(|| canonical(self.text(token)), |operator| operator.name());
        Name { text: text.to_owned(), span: self.span(token) }
    }

    /// An identifier or a keyword.
    pub(super) fn is_word(&self, token: &Token) -> bool {
        token.kind == Kind::Identifier
            || self.text(token).starts_with(|first: char| first.is_ascii_uppercase())
    }

    pub(super) fn move_to(&mut self, index: usize) {
        self.next = index;
        self.expected = Kinds::NONE;
        self.hidden_by = None;
    }

    /// Records an error that does not keep the parse from going on.
    pub(super) fn reject(&mut self, error: Diagnostic) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }

    /// Records an error and skips all that is left.
    pub(super) fn give_up(&mut self, error: Diagnostic) {
        self.reject(error);
        self.move_to(self.tokens.len() - 1);
        self.reported = Some(self.next);
    }
}
