//! Finds the algorithm, its options and its translation in the text of a module.

use std::ops::Range;

use tlacheck_syntax::{Diagnostic, FileId, Span};

use crate::checksum;
use crate::lexer::{Lexer, Token, comment_end, is_word_character, tokens};
use crate::options::Options;

/// What can follow the name of an algorithm.
const SECTION_STARTS: &[&str] =
    &["{", "variable", "variables", "define", "macro", "procedure", "process", "fair", "begin"];

pub(crate) struct Module<'a> {
    text: &'a str,
    file: FileId,
    /// The offset of the `--` that starts the algorithm.
    algorithm: usize,
    /// The line with `BEGIN TRANSLATION`, without its line end.
    begin_marker: Option<Range<usize>>,
    /// The lines between the markers, if there are both.
    translation: Option<Range<usize>>,
}

impl<'a> Module<'a> {
    /// Returns `None` if `text` has no algorithm.
    pub(crate) fn find(text: &'a str, file: FileId) -> Option<Self> {
        let mut starts = algorithm_starts(text).peekable();
        let first = *starts.peek()?;
        // Prose may mention `--algorithm` before the algorithm itself.
        let algorithm = starts.find(|&start| has_header(&text[start..])).unwrap_or(first);
        let begin_marker = marker_line(text, 0, "BEGIN");
        let translation = begin_marker.as_ref().and_then(|begin| {
            let end = marker_line(text, begin.end, "END")?;
            Some(begin.end + 1..end.start)
        });
        Some(Module { text, file, algorithm, begin_marker, translation })
    }

    /// They stop where the translation goes, which would otherwise cut the algorithm in two.
    pub(crate) fn algorithm_tokens(&self) -> Vec<Token<'a>> {
        let marker = self.begin_marker.as_ref().map(|line| line.start);
        let end = marker.or_else(|| self.end_of_comment_line().ok()).filter(|&end| end > self.algorithm);
        Lexer::new(&self.text[..end.unwrap_or(self.text.len())], self.file, self.algorithm).collect()
    }

    /// The text between the markers, unless it is blank.
    pub(crate) fn translation(&self) -> Option<&'a str> {
        self.translation.clone().map(|range| &self.text[range]).filter(|text| tokens(text).next().is_some())
    }

    /// The text before the place of the translation.
    pub(crate) fn preamble(&self) -> &'a str {
        &self.text[..self.translation_place().map_or(0, |place| place.start)]
    }

    pub(crate) fn is_fair(&self) -> bool {
        self.text[self.algorithm..].starts_with("--fair")
    }

    /// The line with `BEGIN TRANSLATION`; empty if there is none.
    pub(crate) fn marker(&self) -> &'a str {
        &self.text[self.begin_marker.clone().unwrap_or_default()]
    }

    /// The line with `BEGIN TRANSLATION`, or else the start of the algorithm.
    pub(crate) fn marker_span(&self) -> Span {
        self.span(self.begin_marker.clone().unwrap_or(self.algorithm..self.algorithm + "--".len()))
    }

    /// Whether a module without a translation needs one, and does not only quote an algorithm.
    pub(crate) fn wants_translation(&self) -> bool {
        let rest = &self.text[self.algorithm..];
        let is_in_module = || comment_end(rest).is_some_and(|end| rest[end..].contains("===="));
        self.begin_marker.is_some() || has_header(rest) && is_in_module() && !self.defines_behavior()
    }

    fn defines_behavior(&self) -> bool {
        let start = self.text.find("----").unwrap_or(0);
        let end = self.text.rfind("====").unwrap_or(0).max(start);
        let tokens: Vec<_> = tokens(&self.text[start..end]).collect();
        tokens.windows(2).any(|pair| pair[0].is_any(&["Init", "Next"]) && pair[1].is_any(&["==", "≜"]))
    }

    /// `options`, overridden by those of the `PlusCal options (...)` line if there is one.
    pub(crate) fn options(&self, options: &Options) -> Result<Options, Diagnostic> {
        // What stands in the translation is about to be replaced.
        let is_kept = |start: &usize| self.translation.as_ref().is_none_or(|old| !old.contains(start));
        let mut mentions = self.text.match_indices("PlusCal").filter(|(start, _)| is_kept(start));
        let line = mentions.find_map(|(start, word)| {
            let after = self.text[start + word.len()..].trim_start().strip_prefix("options")?;
            let list = after.trim_start().strip_prefix('(').filter(|list| !list.starts_with('*'))?;
            Some((start, list))
        });
        let Some((start, list)) = line else { return Ok(options.clone()) };
        let list_start = self.text.len() - list.len();
        let Some(length) = list.find(')') else {
            return Err(
                Diagnostic::error("these options have no closing `)`").at(self.span(start..list_start))
            );
        };
        options
            .overridden_by(&list[..length])
            .map_err(|error| error.at(self.span(start..list_start + length + 1)))
    }

    /// How many lines the algorithm moves down when `translation` replaces the present one.
    pub(crate) fn algorithm_shift(&self, translation: &str) -> i64 {
        let before = self.translation.clone().filter(|old| old.end <= self.algorithm);
        before.map_or(0, |old| translation.lines().count() as i64 - self.text[old].lines().count() as i64)
    }

    /// The module with `translation` between its markers, which are added if it has none.
    /// `algorithm_sum` is for the first of them.
    pub(crate) fn with_translation(
        &self,
        translation: &str,
        algorithm_sum: &str,
    ) -> Result<String, Diagnostic> {
        let place = self.translation_place()?;
        let (before, after) = (&self.text[..place.start], &self.text[place.end..]);
        let translation_sum = checksum::of_translation(translation);
        Ok(match &self.begin_marker {
            Some(line) => {
                let marker = checksum::updated(self.marker(), algorithm_sum, &translation_sum);
                format!("{}{marker}\n{translation}\n{after}", &before[..line.start])
            }
            None => {
                let marker = checksum::new_marker(algorithm_sum, &translation_sum);
                format!("{before}\n{marker}\n{translation}\n\\* END TRANSLATION{after}")
            }
        })
    }

    /// The bytes that a translation replaces.
    pub(crate) fn translation_place(&self) -> Result<Range<usize>, Diagnostic> {
        let fault = match (&self.begin_marker, &self.translation) {
            (Some(line), Some(old)) if (line.start..old.end).contains(&self.algorithm) => {
                "the algorithm is inside this translation"
            }
            (_, Some(old)) => return Ok(old.clone()),
            (Some(_), None) => "no `END TRANSLATION` line follows this one",
            (None, None) => return self.end_of_comment_line().map(|end| end..end),
        };
        Err(Diagnostic::error(fault).at(self.marker_span()))
    }

    /// The end of the line on which the comment around the algorithm closes.
    fn end_of_comment_line(&self) -> Result<usize, Diagnostic> {
        let length = comment_end(&self.text[self.algorithm..]).ok_or_else(|| {
            Diagnostic::error("the algorithm is not inside a `(* *)` comment").at(self.marker_span())
        })?;
        let end = self.algorithm + length;
        let rest = self.text[end..].split('\n').next().unwrap_or_default();
        if rest.trim().is_empty() || rest.trim_start().starts_with("\\*") {
            return Ok(end + rest.len());
        }
        Err(Diagnostic::error("the translation must come between the algorithm's comment and this text")
            .at(self.span(end + rest.len() - rest.trim_start().len()..end + rest.len()))
            .help("move the text to a line of its own"))
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span { file: self.file, start: range.start as u32, end: range.end as u32 }
    }
}

fn algorithm_starts(text: &str) -> impl Iterator<Item = usize> {
    let starts_with_word = |text: &str, word| {
        text.strip_prefix(word).is_some_and(|rest: &str| !rest.starts_with(is_word_character))
    };
    text.match_indices('-').map(|(start, _)| start).filter(move |&start| {
        starts_with_word(&text[start..], "--algorithm") || starts_with_word(&text[start..], "--fair")
    })
}

/// Whether `text`, which starts with `--`, goes on as an algorithm does.
fn has_header(text: &str) -> bool {
    let mut tokens = tokens(text).skip(1).skip_while(|token| token.text == "fair");
    tokens.next().is_some_and(|token| token.text == "algorithm")
        && tokens.nth(1).is_some_and(|token| token.is_any(SECTION_STARTS))
}

/// The first line from `from` on that says `word TRANSLATION`. Prose that mentions a marker is
/// none: the words must come first on their line or, if no line has them so, be in a `\*` comment.
fn marker_line(text: &str, from: usize, word: &str) -> Option<Range<usize>> {
    let mut mentions = text[from..].match_indices(word).filter_map(|(offset, _)| {
        let (before, after) = text.split_at(from + offset);
        after[word.len()..].trim_start_matches([' ', '\t']).strip_prefix("TRANSLATION")?;
        let start = before.rfind('\n').map_or(0, |line_end| line_end + 1);
        Some((&before[start..], start..before.len() + after.find('\n').unwrap_or(after.len())))
    });
    let leading = mentions.clone().find(|(prefix, _)| !prefix.contains(is_word_character));
    leading
        .or_else(|| mentions.find(|(prefix, _)| prefix.trim_start().starts_with("\\*")))
        .map(|(_, line)| line)
}
