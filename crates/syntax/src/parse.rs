//! The ways into the parsers. Each takes the whole decoded text of the file with that id.

use std::ops::Range;

use crate::ast::{Config, Expr, File, Module, Name, Parsed};
use crate::grammar::{self, Rule, State};
use crate::layout::{config_block, headers};
use crate::lexer::{Language, Lexed, Token, ambiguous_bullets, lex};
use crate::limits::{MAX_ERRORS, too_large};
use crate::words::{config_words, token_words};
use crate::{Diagnostic, FileId, MAX_FILE_BYTES, Span};

/// A tree, or the errors that were found, in the order of the text.
pub type ParseResult<T> = Result<Parsed<T>, Vec<Diagnostic>>;

/// Whether a line such as `---- MODULE M ----` is in the text.
pub fn has_module_header(text: &str) -> bool {
    headers(text, 0, "MODULE").next().is_some()
}

/// Parses the first module of a `.tla` file, and finds the headers of the others.
pub fn parse_file(file: FileId, text: &str) -> ParseResult<File> {
    let Some(header) = headers(text, 0, "MODULE").next() else { return Err(vec![no_module(file, text)]) };
    let parsed = Text::lex(file, text, header.start..text.len(), Language::Tla)?.parse_module()?;
    Ok(parsed.map(|module| {
        let later = headers(text, module.span.end as usize, "MODULE").map(|header| header.name);
        let later_modules =
            later.map(|name| Name { text: text[name.clone()].to_owned(), span: span(file, name) });
        File { later_modules: later_modules.collect(), module }
    }))
}

/// Parses one of [`File::later_modules`].
pub fn parse_later_module(text: &str, header: &Name) -> ParseResult<Module> {
    let start = text[..header.span.start as usize].rfind("----").unwrap_or(0);
    Text::lex(header.span.file, text, start..text.len(), Language::Tla)?.parse_module()
}

/// Those of the [`Parsed::words`] of a file's first module that are met before the byte `offset`.
pub fn words_before(file: FileId, text: &str, offset: u32) -> Vec<String> {
    let start = headers(text, 0, "MODULE").next().map_or(0, |header| header.start);
    let lexed = lex(file, text, start..start.max(offset as usize), Language::Tla);
    token_words(text, &lexed.tokens)
}

/// Parses an optional `EXTENDS` and units, without a module's first line, as the module `name`.
pub fn parse_headerless(file: FileId, text: &str, name: &str) -> ParseResult<Module> {
    let lexed = Text::lex(file, text, 0..text.len(), Language::Tla)?;
    let name = Name { text: name.to_owned(), span: span(file, 0..0) };
    let parsed = lexed.parse(grammar::headerless())?;
    Ok(parsed.map(|(extends, units)| Module { name, extends, units, span: span(file, 0..text.len()) }))
}

/// Parses a text that is one expression.
pub fn parse_expression(file: FileId, text: &str) -> ParseResult<Expr> {
    Text::lex(file, text, 0..text.len(), Language::Tla)?.parse(grammar::expression())
}

/// What a piece of TLA+ inside a PlusCal algorithm is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fragment {
    Expression,
    Definitions,
}

/// The syntax errors in the part `span` of a text.
pub fn fragment_errors(text: &str, span: Span, fragment: Fragment) -> Vec<Diagnostic> {
    let part = Text::lex(span.file, text, span.start as usize..span.end as usize, Language::Tla);
    let parsed = part.and_then(|part| match fragment {
        Fragment::Expression => Text { is_fragment: true, ..part }.parse(grammar::expression()).map(drop),
        Fragment::Definitions => part.parse(grammar::headerless()).map(drop),
    });
    parsed.err().unwrap_or_default()
}

/// Parses a `.cfg` file.
pub fn parse_config(file: FileId, text: &str) -> ParseResult<Config> {
    Text::lex(file, text, 0..text.len(), Language::Config)?.parse_config()
}

/// Parses the `---- CONFIG name ----` block of a `.tla` file, if it has one.
pub fn parse_embedded_config(file: FileId, text: &str, name: &str) -> Option<ParseResult<Config>> {
    Some(
        Text::lex(file, text, config_block(text, name)?, Language::Config)
            .and_then(|text| text.parse_config()),
    )
}

fn span(file: FileId, range: Range<usize>) -> Span {
    Span { file, start: range.start as u32, end: range.end as u32 }
}

fn no_module(file: FileId, text: &str) -> Diagnostic {
    let error = Diagnostic::error("The file has no module.");
    let help = "A module begins with a line such as `---- MODULE Name ----`, with four hyphens or more on each side.";
    match text.find("MODULE") {
        Some(at) if text[..at].trim_end().ends_with(['–', '—', '−']) => error.label(
            span(file, at..at + "MODULE".len()),
            "typographic dashes stand before this, as word processors leave them",
        ),
        Some(at) => error.at(span(file, at..at + "MODULE".len())),
        None => error.at(span(file, 0..0)),
    }
    .help(help)
}

/// A text with the tokens of a part of it.
struct Text<'a> {
    file: FileId,
    text: &'a str,
    language: Language,
    is_fragment: bool,
    lexed: Lexed,
}

impl<'a> Text<'a> {
    fn lex(
        file: FileId,
        text: &'a str,
        range: Range<usize>,
        language: Language,
    ) -> Result<Self, Vec<Diagnostic>> {
        // Decoding can make three bytes of one.
        if text.len() > 3 * MAX_FILE_BYTES {
            return Err(vec![
                Diagnostic::error(format!("The text is {}.", too_large())).at(span(file, 0..0)),
            ]);
        }
        Ok(Text { file, text, language, is_fragment: false, lexed: lex(file, text, range, language) })
    }

    fn parse_module(&self) -> ParseResult<Module> {
        self.parse(grammar::module())
    }

    fn parse_config(&self) -> ParseResult<Config> {
        let tree = self.run(grammar::config())?;
        Ok(Parsed { words: config_words(&tree), warnings: Vec::new(), tree })
    }

    fn parse<'t, T: 't>(&'t self, rule: Rule<'t, T>) -> ParseResult<T> {
        let (text, tokens) = (self.text, &self.lexed.tokens);
        let warnings = self.tab_warnings();
        match self.run(rule) {
            Ok(tree) => Ok(Parsed { tree, words: token_words(text, tokens), warnings }),
            Err(errors) => Err(errors.into_iter().map(|error| self.blame_tabs(error, &warnings)).collect()),
        }
    }

    fn run<'t, T: 't>(&'t self, rule: Rule<'t, T>) -> Result<T, Vec<Diagnostic>> {
        let mut state = State::new(self.file, self.text, self.language, &self.lexed.tokens);
        state.is_fragment = self.is_fragment;
        let (tree, mut errors) = grammar::run(rule, state);
        errors.extend_from_slice(&self.lexed.errors);
        errors.sort_by_key(|error| error.labels.first().map(|label| label.0));
        errors.dedup();
        errors.truncate(MAX_ERRORS);
        tree.filter(|_| errors.is_empty()).ok_or(errors)
    }

    fn tab_warnings(&self) -> Vec<Diagnostic> {
        let at = |index: usize| {
            let Token { start, end, .. } = self.lexed.tokens[index];
            Span { file: self.file, start, end }
        };
        let column = |index: usize| format!("in column {}", self.lexed.tokens[index].column);
        let pairs = ambiguous_bullets(self.text, &self.lexed.tokens).into_iter().take(MAX_ERRORS);
        pairs
            .map(|(above, below)| {
                Diagnostic::warning("Tabs make this bulleted list ambiguous.")
                    .label(at(below), column(below))
                    .label(at(above), column(above))
                    .help("Whether these bullets line up depends on the width of a tab, which is 8 here. Indent with spaces.")
            })
            .collect()
    }

    /// Names tabs as the cause of an error in a definition that has an ambiguous list.
    fn blame_tabs(&self, mut error: Diagnostic, warnings: &[Diagnostic]) -> Diagnostic {
        let tokens = &self.lexed.tokens;
        let index = |span: Span| tokens.partition_point(|token| token.start < span.start);
        let is_cause = |warning: &&Diagnostic| {
            let between = tokens.get(index(warning.labels[0].0)..index(error.labels[0].0));
            between.is_some_and(|between| !between.iter().any(|token| token.starts_definition))
        };
        if let Some(warning) = warnings.iter().find(is_cause) {
            error.message = format!("{} {}", warning.message, error.message);
            for bullet in &warning.labels {
                match error.labels.iter_mut().find(|label| label.0 == bullet.0) {
                    Some(label) => label.clone_from(bullet),
                    None => error.labels.push(bullet.clone()),
                }
            }
            error.help.clone_from(&warning.help);
        }
        error
    }
}
