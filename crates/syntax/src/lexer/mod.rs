//! Text to tokens.

mod foreign;
mod literal;
mod marks;
mod operator;
mod tabs;
mod token;
mod vocabulary;

use std::ops::Range;

use literal::{escaped, radix};
pub(crate) use literal::{integer_value, string_value};
pub(crate) use operator::{Fixity, NEGATION, Operator};
pub(crate) use tabs::ambiguous_bullets;
pub(crate) use token::{Kind, Kinds, Token};
pub(crate) use vocabulary::{canonical, spellings};

use crate::layout::{header_length, is_word_byte};
use crate::limits::MAX_ERRORS;
use crate::source::{TAB_WIDTH, column_after};
use crate::{Diagnostic, FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    /// Tokens end with the `====` that closes the outermost module.
    Tla,
    Config,
}

pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    pub errors: Vec<Diagnostic>,
}

pub(crate) fn lex(file: FileId, text: &str, range: Range<usize>, language: Language) -> Lexed {
    let line_start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
    let mut lexer = Lexer {
        file,
        text: &text[..range.end],
        language,
        at: range.start,
        counted: line_start,
        column: 1,
        tokens: Vec::with_capacity(range.len().min(1 << 20) / 6),
        errors: Vec::new(),
    };
    lexer.run();
    if language == Language::Tla {
        marks::mark(&mut lexer.tokens);
    }
    Lexed { tokens: lexer.tokens, errors: lexer.errors }
}

/// How many bytes at the start of `bytes` pass the test.
fn run_length(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|byte| !test(*byte)).unwrap_or(bytes.len())
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    language: Language,
    at: usize,
    /// The offset whose column is `column`.
    counted: usize,
    column: u32,
    tokens: Vec<Token>,
    errors: Vec<Diagnostic>,
}

impl<'a> Lexer<'a> {
    fn run(&mut self) {
        let mut open_modules = 0;
        while self.at < self.text.len() && self.errors.len() < MAX_ERRORS {
            match self.rest() {
                [b' ' | b'\t' | b'\n' | b'\r' | b'\x0c', ..] => self.at += 1,
                [b'\\', b'*', ..] => self.at += self.line().len(),
                [b'(', b'*', ..] => self.comment(),
                rest @ [b'-', b'-', b'-', b'-', ..] => match header_length(&self.text[self.at..]) {
                    Some(length) => {
                        open_modules += 1;
                        self.header(length);
                    }
                    None => self.push(Kind::Separator, run_length(rest, |byte| byte == b'-')),
                },
                rest @ [b'=', b'=', b'=', b'=', ..] => {
                    self.push(Kind::ModuleEnd, run_length(rest, |byte| byte == b'='));
                    open_modules -= 1;
                    if open_modules <= 0 && self.language == Language::Tla {
                        break;
                    }
                }
                _ => self.token(),
            }
        }
        if self.errors.len() >= MAX_ERRORS {
            self.push(Kind::Invalid, 0);
        }
        let at = self.tokens.last().map_or(self.at as u32, |token| token.end);
        self.push(Kind::End, 0);
        if let Some(end) = self.tokens.last_mut() {
            (end.start, end.end) = (at, at);
        }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The rest of the line.
    fn line(&self) -> &'a str {
        let rest = &self.text[self.at..];
        &rest[..rest.find('\n').unwrap_or(rest.len())]
    }

    fn span(&self, offset: usize, length: usize) -> Span {
        let start = (self.at + offset) as u32;
        Span { file: self.file, start, end: start + length as u32 }
    }

    fn push(&mut self, kind: Kind, length: usize) {
        self.push_operator(kind, None, length);
    }

    fn push_operator(&mut self, kind: Kind, operator: Option<&'static Operator>, length: usize) {
        let passed = &self.text.as_bytes()[self.counted..self.at];
        let line_break = passed.iter().rposition(|byte| *byte == b'\n');
        self.column = match line_break {
            Some(at) => column_after(1, &passed[at + 1..], TAB_WIDTH),
            None => column_after(self.column, passed, TAB_WIDTH),
        };
        self.counted = self.at;
        let Span { start, end, .. } = self.span(0, length);
        let (column, starts_line) = (self.column, line_break.is_some() || self.tokens.is_empty());
        self.tokens.push(Token { kind, operator, start, end, column, starts_line, starts_definition: false });
        self.at += length;
    }

    fn invalid(&mut self, error: Diagnostic, length: usize) {
        self.errors.push(error);
        self.push(Kind::Invalid, length);
    }

    fn header(&mut self, length: usize) {
        let header = &self.text[self.at..self.at + length];
        if let Some((offset, space)) = header.char_indices().find(|(_, character)| !character.is_ascii()) {
            self.errors.push(foreign::explain(space).at(self.span(offset, space.len_utf8())));
        }
        self.push(Kind::ModuleStart, length);
    }

    fn comment(&mut self) {
        let rest = self.rest();
        let (mut depth, mut at) = (1, 2);
        while depth > 0 {
            match rest[at..] {
                [b'(', b'*', ..] => (depth, at) = (depth + 1, at + 2),
                [b'*', b')', ..] => (depth, at) = (depth - 1, at + 2),
                [_, ..] => at += 1,
                [] => {
                    let error = Diagnostic::error("This comment is never closed.")
                        .at(self.span(0, 2))
                        .help("Comments nest: each `(*` needs its own `*)`.");
                    return self.invalid(error, at);
                }
            }
        }
        self.at += at;
    }

    fn token(&mut self) {
        let rest = self.rest();
        match rest {
            [b'"', ..] => return self.string(),
            [first, ..] if is_word_byte(*first) => return self.word(),
            [b'=', b'<', b'<', ..] if self.language == Language::Config => return self.push(Kind::Equals, 1),
            [b'<', ..] if let Some(length) = step_length(rest) => return self.push(Kind::Step, length),
            [b'\\', letter, digits @ ..] if let Some(radix) = radix(*letter) => {
                let length = run_length(digits, |byte| char::from(byte).is_digit(radix));
                if length > 0 {
                    return self.push(Kind::Number, 2 + length);
                }
            }
            _ => {}
        }
        match vocabulary::symbol(rest) {
            Some(entry) => self.push_operator(entry.kind, entry.operator, entry.spelling.len()),
            None => self.foreign(),
        }
    }

    fn word(&mut self) {
        let rest = self.rest();
        let word_length = |from: usize| from + run_length(&rest[from..], is_word_byte);
        let length = match self.language {
            Language::Tla if matches!(rest, [b'W' | b'S', b'F', b'_', ..]) => "WF_".len(),
            Language::Config if rest.starts_with(b"ACTION-CONSTRAINT") => word_length("ACTION-".len()),
            _ => word_length(0),
        };
        if !rest[..length].iter().any(u8::is_ascii_alphabetic) {
            return self.number_or_underscore();
        }
        match vocabulary::keyword(&self.text[self.at..self.at + length]) {
            Some(entry) if self.language == Language::Tla => {
                self.push_operator(entry.kind, entry.operator, length)
            }
            _ => self.push(Kind::Identifier, length),
        }
    }

    fn number_or_underscore(&mut self) {
        let digits = |bytes| run_length(bytes, |byte| byte.is_ascii_digit());
        let whole = digits(self.rest());
        match &self.rest()[whole..] {
            _ if whole == 0 => {
                // Taken at once, so that a long run is not scanned again for each of its bytes.
                match run_length(self.rest(), is_word_byte) {
                    1 => self.push(Kind::Underscore, 1),
                    length => self.invalid(
                        Diagnostic::error("A name needs a letter.").at(self.span(0, length)),
                        length,
                    ),
                }
            }
            [b'.', fraction @ ..] if digits(fraction) > 0 => {
                self.push(Kind::Decimal, whole + 1 + digits(fraction))
            }
            _ => self.push(Kind::Number, whole),
        }
    }

    fn string(&mut self) {
        let mut characters = self.text[self.at..].char_indices().skip(1).peekable();
        let mut bad_escape = None;
        while let Some((offset, character)) = characters.next_if(|(_, character)| *character != '\n') {
            match character {
                '"' => {
                    self.errors.extend(bad_escape);
                    return self.push(Kind::String, offset + 1);
                }
                '\\' if characters.next_if(|(_, letter)| escaped(*letter).is_some()).is_none() => {
                    bad_escape.get_or_insert_with(|| {
                        Diagnostic::error("This backslash begins no escape.")
                            .at(self.span(offset, 1))
                            .help(r#"The escapes are \", \\, \n, \t, \r and \f."#)
                    });
                }
                _ => {}
            }
        }
        let line = self.line();
        let error = match line.char_indices().find(|(_, character)| foreign::is_curly_quote(*character)) {
            Some((offset, quote)) => foreign::explain(quote).at(self.span(offset, quote.len_utf8())),
            None => Diagnostic::error("This string is not closed on its line.").at(self.span(0, line.len())),
        };
        self.invalid(error, line.len());
    }

    /// A character that TLA+ does not have.
    fn foreign(&mut self) {
        let rest = &self.text[self.at..];
        let Some(character) = rest.chars().next() else { return };
        let length = foreign::extent(rest, character);
        let error = foreign::explain(character).at(self.span(0, length));
        if foreign::is_space(character) {
            self.errors.push(error);
            self.at += length;
        } else {
            self.invalid(error, length);
        }
    }
}

/// The length of a step's name, such as `<1>`, `<2>a.` or `<*>`, at the start of `bytes`.
fn step_length(bytes: &[u8]) -> Option<usize> {
    let level = match bytes.get(1)? {
        b'*' | b'+' => 1,
        _ => run_length(&bytes[1..], |byte| byte.is_ascii_digit()),
    };
    let label = match &bytes[1 + level..] {
        _ if level == 0 => return None,
        // As in `<<x<1>>`.
        [b'>', b'>', ..] => return None,
        [b'>', b'*' | b'-', ..] => 1,
        [b'>', rest @ ..] => run_length(rest, is_word_byte),
        _ => return None,
    };
    let length = level + 2 + label;
    Some(length + run_length(&bytes[length..], |byte| byte == b'.'))
}
