//! From a place in a translation to the place in the algorithm that it was made from.
//!
//! The algorithm is translated again, with [marks](crate::marks). The tokens of that text are then paired
//! with those of the translation in use, which may have the Java translator's layout and order.

use std::ops::Range;
use std::sync::OnceLock;

use tlacheck_syntax::{FileId, Origins, Sources, Span, with_large_stack};

use crate::lexer::{Kind, Lexer, Token, tokens};
use crate::marks::{self, Mark};
use crate::module::Module;
use crate::options::Options;
use crate::pairing::{pairs, partners};
use crate::status::matching_flags;
use crate::translator::Translator;

/// The origins of a translation. They are worked out for the first message that needs them.
#[derive(Debug)]
pub struct TranslationOrigins {
    /// The file with the algorithm. The translation is in it too, or is a file of its own.
    module: FileId,
    map: OnceLock<Option<OriginMap>>,
}

impl TranslationOrigins {
    pub fn new(module: FileId) -> Self {
        TranslationOrigins { module, map: OnceLock::new() }
    }
}

impl Origins for TranslationOrigins {
    fn origin(&self, span: Span, sources: &Sources) -> Option<Span> {
        let map =
            self.map.get_or_init(|| with_large_stack(|| OriginMap::new(self.module, span.file, sources)));
        map.as_ref()?.origin(span, sources)
    }
}

#[derive(Debug)]
struct OriginMap {
    /// The tokens of the translation in use.
    used: Vec<Span>,
    /// For each of those, its partner in `generated`.
    partners: Vec<Option<usize>>,
    generated: Vec<Generated>,
    /// The first is the whole translation, which is shown at the algorithm's name.
    regions: Vec<Region>,
    /// The tokens of the algorithm.
    written: Vec<Span>,
}

/// A token of the marked translation.
#[derive(Clone, Copy, Debug)]
struct Generated {
    /// The innermost region around it.
    region: usize,
    /// The token of the algorithm that it is a copy of.
    original: Option<Span>,
}

/// The text between a mark and its end.
#[derive(Debug)]
struct Region {
    mark: Mark,
    parent: Option<usize>,
    tokens: Range<usize>,
}

impl OriginMap {
    fn new(module_file: FileId, translation_file: FileId, sources: &Sources) -> Option<OriginMap> {
        let module = Module::find(&sources.file(module_file).text, module_file)?;
        let text = &sources.file(translation_file).text;
        let (place, flags) = match translation_file == module_file {
            true => (module.translation_place().ok()?, matching_flags(&module)?),
            false => (0..text.len(), Options::default()),
        };
        let translator = Translator::new(&module, &flags).ok()?;
        let marked = translator.marked_translation().ok()?;
        let used = Vec::from_iter(Lexer::new(&text[..place.end], translation_file, place.start));
        let fresh = marks::tokens_in_plain_columns(&marked);
        let written = module.algorithm_tokens();
        let mut map = OriginMap {
            used: used.iter().map(|token| token.span).collect(),
            partners: partners(&used, &fresh),
            generated: Vec::new(),
            regions: Vec::new(),
            written: written.iter().map(|token| token.span).collect(),
        };
        map.read_marks(&marked, &fresh, translator.name());
        map.find_originals(&fresh, &written);
        Some(map)
    }

    fn read_marks(&mut self, marked: &str, fresh: &[Token<'_>], name: Span) {
        let all = 0..fresh.len();
        self.regions.push(Region { mark: Mark::Construct(name), parent: None, tokens: all.clone() });
        let (mut open, mut end) = (0, 0);
        for (index, token) in fresh.iter().enumerate() {
            for mark in Mark::all_in(&marked[end..token.span.start as usize], name.file) {
                if mark == Mark::End {
                    self.regions[open].tokens.end = index;
                    open = self.regions[open].parent.unwrap_or(0);
                } else {
                    self.regions.push(Region { mark, parent: Some(open), tokens: index..all.end });
                    open = self.regions.len() - 1;
                }
            }
            self.generated.push(Generated { region: open, original: None });
            end = token.span.end as usize;
        }
    }

    /// A copy differs from its expression where a macro's parameter or a renamed variable stands.
    fn find_originals(&mut self, fresh: &[Token<'_>], written: &[Token<'_>]) {
        for (number, region) in self.regions.iter().enumerate() {
            let Mark::Copy(span) = region.mark else { continue };
            let own =
                Vec::from_iter(region.tokens.clone().filter(|&index| self.generated[index].region == number));
            let originals = &written[within(&self.written, span)];
            for (copy, original) in pairs(own.iter().map(|&index| &fresh[index]), originals) {
                self.generated[own[copy]].original = Some(originals[original].span);
            }
        }
    }

    fn origin(&self, span: Span, sources: &Sources) -> Option<Span> {
        let (first, last) = (self.used.first()?, self.used.last()?);
        if span.start < first.start || span.end > last.end {
            return None;
        }
        let range = within(&self.used, span);
        let mut paired = Vec::from_iter(self.partners[range.clone()].iter().flatten().copied());
        if paired.is_empty() {
            paired.extend(self.partners[..range.start].iter().rev().flatten().next());
        }
        let (low, high) = (*paired.iter().min()?, *paired.iter().max()?);
        let around =
            std::iter::successors(Some(self.generated[low].region), |&region| self.regions[region].parent)
                .map(|region| &self.regions[region])
                .filter(|region| region.tokens.contains(&high) && region.mark != Mark::Inserted);
        let around = Vec::from_iter(around);
        let mut originals = paired.iter().filter_map(|&index| self.generated[index].original);
        let word = (range.len() == 1).then(|| sources.text(span));
        let innermost = around.first()?;
        let is_whole = innermost.tokens == (low..high + 1) && word.is_none();
        match (innermost.mark, originals.next()) {
            (Mark::Copy(_), Some(first)) if !is_whole => {
                Some(first.to(originals.next_back().unwrap_or(first)))
            }
            _ => word.and_then(|word| self.mention(word, &around, sources)).or(innermost.mark.span()),
        }
    }

    /// Where the user wrote a name that was not copied with an expression: as the target of an assignment,
    /// say, or as an argument of a macro.
    fn mention(&self, word: &str, around: &[&Region], sources: &Sources) -> Option<Span> {
        let is_name = tokens(word).next().is_some_and(|token| token.kind == Kind::Word);
        let call = around.iter().find(|region| matches!(region.mark, Mark::MacroCall(_)));
        let places = around.first().into_iter().chain(call).filter(|_| is_name);
        let mut candidates = places.flat_map(|region| match (region.parent, region.mark.span()) {
            (Some(_), Some(span)) => &self.written[within(&self.written, span)],
            _ => &self.written,
        });
        candidates.find(|&&token| sources.text(token) == word).copied()
    }
}

/// The indexes of the tokens that `span` touches.
fn within(tokens: &[Span], span: Span) -> Range<usize> {
    let start = tokens.partition_point(|token| token.end <= span.start);
    start..tokens.partition_point(|token| token.start < span.end).max(start)
}
