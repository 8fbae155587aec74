//! Text to tokens, for algorithms, their expressions and their translations.
//!
//! The lexer never fails, since an algorithm sits among prose. It knows only as much of TLA+ as
//! it takes to find names, brackets and the ends of expressions.

use tlacheck_syntax::{FileId, Span};

const TAB_WIDTH: u32 = 8;

/// Longer symbols come before their prefixes.
const SYMBOLS: &[&str] = &[
    "-+->", "<=>", "|->", "::=", "...", "/\\", "\\/", "<<", ">>", ":=", "||", "==", "=>", "=<", "<=", ">=",
    "/=", "->", "<-", "..", "[]", "<>", "~>", ":>", "<:", "@@", "|-", "|=", "-|", "=|", "--", "++", "##",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A name, keyword or number.
    Word,
    String,
    /// A string that its line does not close.
    OpenString,
    Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    pub(crate) span: Span,
    /// Counted from 0.
    pub(crate) line: u32,
    /// Counted from 0, with tabs expanded.
    pub(crate) column: u32,
}

impl Token<'_> {
    pub(crate) fn is_any(&self, texts: &[&str]) -> bool {
        is_among(self.text, texts)
    }

    pub(crate) fn is_name(&self) -> bool {
        self.kind == Kind::Word && self.text.contains(char::is_alphabetic)
    }

    pub(crate) fn end_column(&self) -> u32 {
        self.column + self.text.chars().count() as u32
    }
}

/// Yields the tokens up to the end of the text or of the comment that it started in.
pub(crate) struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    offset: usize,
    line: u32,
    column: u32,
}

/// The tokens of a text that no diagnostic will point into.
pub(crate) fn tokens(text: &str) -> Lexer<'_> {
    Lexer::new(text, FileId::default(), 0)
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, file: FileId, start: usize) -> Self {
        let mut lexer = Lexer { text, file, offset: 0, line: 0, column: 0 };
        lexer.advance(start);
        lexer
    }

    fn advance(&mut self, length: usize) {
        for &byte in &self.text.as_bytes()[self.offset..self.offset + length] {
            match byte {
                b'\n' => (self.line, self.column) = (self.line + 1, 0),
                b'\t' => self.column = (self.column / TAB_WIDTH + 1).saturating_mul(TAB_WIDTH),
                // Of a character with several bytes, only the first counts.
                _ => self.column += u32::from(byte & 0xc0 != 0x80),
            }
        }
        self.offset += length;
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            let rest = &self.text[self.offset..];
            let length = if rest.starts_with("\\*") {
                rest.find('\n').unwrap_or(rest.len())
            } else if let Some(comment) = rest.strip_prefix("(*") {
                comment_end(comment).map_or(rest.len(), |end| end + 2)
            } else {
                rest.len() - rest.trim_ascii_start().trim_start().len()
            };
            if length == 0 {
                return;
            }
            self.advance(length);
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        self.skip_blanks_and_comments();
        let rest = &self.text[self.offset..];
        let (kind, length) = scan(rest)?;
        let span = Span { file: self.file, start: self.offset as u32, end: (self.offset + length) as u32 };
        let token = Token { kind, text: &rest[..length], span, line: self.line, column: self.column };
        self.advance(length);
        Some(token)
    }
}

/// The kind and length of the token that `rest` starts with.
fn scan(rest: &str) -> Option<(Kind, usize)> {
    let run = |text: &str, belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    let first = rest.chars().next()?;
    Some(match first {
        '"' => scan_string(rest),
        '*' => {
            let stars = run(rest, |c| c == '*');
            if rest[stars..].starts_with(')') {
                return None;
            }
            (Kind::Symbol, stars)
        }
        '\\' if !rest.starts_with("\\/") => (Kind::Symbol, 1 + run(&rest[1..], |c| c.is_ascii_alphabetic())),
        '(' | ')' | ']' | '{' | '}' | ',' | ';' | '\'' | '!' => (Kind::Symbol, 1),
        _ if is_word_character(first) => (Kind::Word, run(rest, is_word_character)),
        _ => (Kind::Symbol, leading_symbol(rest, SYMBOLS).map_or(first.len_utf8(), str::len)),
    })
}

/// The first of `symbols` that `text` starts with.
pub(crate) fn leading_symbol(text: &str, symbols: &[&'static str]) -> Option<&'static str> {
    symbols.iter().copied().find(|symbol| starts_alike(symbol, text) && text.starts_with(symbol))
}

fn scan_string(rest: &str) -> (Kind, usize) {
    let mut escaped = false;
    for (offset, byte) in rest.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return (Kind::OpenString, offset),
            b'"' if !escaped => return (Kind::String, offset + 1),
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    (Kind::OpenString, rest.len())
}

pub(crate) fn is_among(text: &str, texts: &[&str]) -> bool {
    texts.iter().any(|&other| starts_alike(text, other) && text == other)
}

/// Settles most comparisons of tokens without a call. They are the bulk of the work on each load.
fn starts_alike(left: &str, right: &str) -> bool {
    left.as_bytes().first() == right.as_bytes().first()
}

pub(crate) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The offset just past the `*)` that closes the comment in which `text` starts.
pub(crate) fn comment_end(text: &str) -> Option<usize> {
    let (mut depth, mut offset) = (1_usize, 0);
    while depth > 0 {
        match text.as_bytes().get(offset..offset + 2)? {
            b"(*" => (depth, offset) = (depth + 1, offset + 2),
            b"*)" => (depth, offset) = (depth - 1, offset + 2),
            _ => offset += 1,
        }
    }
    Some(offset)
}
