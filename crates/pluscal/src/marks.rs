//! Comments in a translation that say which part of the algorithm each of its parts was made from.
//!
//! They pass through the layout as any text does. A marked translation is made only to find the place
//! of a message, and has the tokens of the plain one.

use tlacheck_syntax::{FileId, Span};

use crate::ast::{Expression, Statement};
use crate::lexer::{Token, tokens};

const START: &str = "(*@";
const END: &str = "*)";

/// Whether marks are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Marks {
    Off,
    On,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// Text that stands for a statement, a step or a declaration.
    Construct(Span),
    /// The call of the macro that the text comes from.
    MacroCall(Span),
    /// A copy of an expression.
    Copy(Span),
    /// A prime or subscript that was put into a copy.
    Inserted,
    /// Ends the innermost of the others.
    End,
}

impl Marks {
    /// What goes before and after a marked text.
    pub(crate) fn comments(self, mark: Mark) -> [String; 2] {
        match self {
            Marks::Off => Default::default(),
            Marks::On => [mark.comment(), Mark::End.comment()],
        }
    }

    fn around(self, mark: Mark, text: String) -> String {
        match self {
            Marks::Off => text,
            Marks::On => self.comments(mark).join(&text),
        }
    }

    pub(crate) fn construct(self, span: Span, text: String) -> String {
        self.around(Mark::Construct(span), text)
    }

    pub(crate) fn statement(self, statement: &Statement, text: String) -> String {
        let text = self.construct(statement.place.extent, text);
        statement.macro_call.iter().fold(text, |text, call| self.around(Mark::MacroCall(call.extent), text))
    }

    /// `text`, which was made from `expression`.
    pub(crate) fn copy(self, expression: &Expression, text: String) -> String {
        expression.written.into_iter().fold(text, |text, span| self.around(Mark::Copy(span), text))
    }

    pub(crate) fn verbatim(self, expression: &Expression) -> String {
        self.copy(expression, expression.text.clone())
    }
}

impl Mark {
    pub(crate) fn span(self) -> Option<Span> {
        match self {
            Mark::Construct(span) | Mark::MacroCall(span) | Mark::Copy(span) => Some(span),
            Mark::Inserted | Mark::End => None,
        }
    }

    fn comment(self) -> String {
        let kind = match self {
            Mark::Construct(_) => "construct",
            Mark::MacroCall(_) => "call",
            Mark::Copy(_) => "copy",
            Mark::Inserted => "inserted",
            Mark::End => "end",
        };
        let Span { start, end, .. } = self.span().unwrap_or_default();
        format!("{START}{kind} {start} {end}{END}")
    }

    /// The marks in the text between two tokens. Their spans are in `file`.
    pub(crate) fn all_in(gap: &str, file: FileId) -> impl Iterator<Item = Mark> {
        gap.split(START).skip(1).filter_map(move |rest| {
            let mut words = rest.split_once(END)?.0.split(' ');
            let kind = words.next()?;
            let span = Span { file, start: words.next()?.parse().ok()?, end: words.next()?.parse().ok()? };
            Some(match kind {
                "construct" => Mark::Construct(span),
                "call" => Mark::MacroCall(span),
                "copy" => Mark::Copy(span),
                "inserted" => Mark::Inserted,
                _ => Mark::End,
            })
        })
    }
}

/// The tokens of a marked text. One that only marks precede on its line is in the first column.
pub(crate) fn tokens_in_plain_columns(marked: &str) -> Vec<Token<'_>> {
    let mut end = 0;
    let mut in_plain_column = |token: Token<'_>| {
        let gap = &marked[std::mem::replace(&mut end, token.span.end as usize)..token.span.start as usize];
        let is_first = gap.rsplit_once('\n').is_some_and(|(_, line)| line.starts_with(START));
        if is_first { 0 } else { token.column }
    };
    tokens(marked).map(|token| Token { column: in_plain_column(token), ..token }).collect()
}
