//! Diagnostics as text, with excerpts of the source.

use std::fmt;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};

use crate::source::TAB_WIDTH;
use crate::{Diagnostic, FileId, Severity, Sources, Span};

/// A longer line, as programs write them, is shown only in part.
const MAX_LINE_BYTES: usize = 400;

/// How many characters of such a line are shown.
const CLIPPED_LENGTH: usize = 60;

/// A longer message, which quotes a huge name or string, is shown without its middle.
const MAX_MESSAGE_BYTES: usize = 2000;

impl Diagnostic {
    /// The message, an excerpt for each place and the help, ending in a line break.
    pub fn render(&self, sources: &Sources, color: bool) -> String {
        let Diagnostic { labels, .. } = self.clone().at_written_places(sources);
        let (shown, clipped): (Vec<_>, Vec<_>) = labels.iter().partition(|(span, _)| fits(sources, *span));
        let mut text = self.report(sources, &shown, color);
        for (span, remark) in clipped {
            let file = sources.file(span.file);
            let start = file.position(span.start);
            let line = file.text[span.start as usize..].lines().next().unwrap_or_default();
            let excerpt = printable(&line.chars().take(CLIPPED_LENGTH).collect::<String>());
            text += &format!(
                "  at {}:{}:{}: {excerpt} ... {remark}\n",
                file.path.display(),
                start.line,
                start.column
            );
        }
        if let Some(help) = self.help.as_ref().filter(|_| shown.is_empty()) {
            text += &format!("  Help: {}\n", shortened(help));
        }
        text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    fn report(&self, sources: &Sources, labels: &[&(Span, String)], color: bool) -> String {
        let (kind, tint) = match self.severity {
            Severity::Error => (ReportKind::Error, Color::Red),
            Severity::Warning => (ReportKind::Warning, Color::Yellow),
        };
        let name = |file: FileId| FileName(file, sources.file(file).path.display().to_string());
        let place = |span: Span| (name(span.file), span.start as usize..span.end as usize);
        let config = Config::new()
            .with_color(color)
            .with_index_type(IndexType::Byte)
            .with_tab_width(TAB_WIDTH as usize);
        let Some(&&(first, _)) = labels.first() else {
            let report = Report::build(kind, 0..0).with_config(config).with_message(shortened(&self.message));
            return written(|bytes| report.finish().write(Source::from(""), bytes));
        };
        let mut report =
            Report::build(kind, place(first)).with_config(config).with_message(shortened(&self.message));
        // Out of the order of the text, each label would get an excerpt of its own.
        let mut ordered = labels.to_vec();
        ordered.sort_by_key(|(span, _)| (span.file != first.file, span.file, span.end));
        for (span, remark) in &ordered {
            let label = Label::new(place(*span)).with_color(if *span == first { tint } else { Color::Blue });
            report.add_label(label.with_message(if remark.is_empty() { "here" } else { remark }));
        }
        report.with_helps(self.help.as_deref().map(shortened));
        ordered.dedup_by_key(|(span, _)| span.file);
        // The added line break gives a label at the very end a line to stand on.
        let texts = ordered
            .iter()
            .map(|(span, _)| (name(span.file), printable(&sources.file(span.file).text) + "\n"));
        written(|bytes| report.finish().write(ariadne::sources(texts), bytes))
    }
}

/// A path alone does not tell files apart: a translation has the path of its original.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct FileName(FileId, String);

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.1)
    }
}

fn shortened(message: &str) -> String {
    if message.len() <= MAX_MESSAGE_BYTES {
        return message.to_owned();
    }
    let kept = MAX_MESSAGE_BYTES / 8;
    let (head, tail) = (message.floor_char_boundary(kept), message.floor_char_boundary(message.len() - kept));
    format!("{} ... {}", &message[..head], &message[tail..])
}

/// Whether the lines of a span are short enough to show.
fn fits(sources: &Sources, span: Span) -> bool {
    let (text, end) = (&sources.file(span.file).text, span.end as usize);
    let start = text[..span.start as usize].rfind('\n').map_or(0, |at| at + 1);
    let end = text[end..].find('\n').map_or(text.len(), |at| end + at);
    text[start..end].lines().all(|line| line.len() <= MAX_LINE_BYTES)
}

/// Replaces what would steer a terminal or count as a line break, keeping every offset.
fn printable(text: &str) -> String {
    let shown = |character: char| match character {
        '\n' | '\t' => character,
        '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ if !character.is_control() => character,
        _ if character.is_ascii() => ' ',
        _ => '¿',
    };
    text.chars().map(shown).collect()
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to memory does not fail");
    String::from_utf8_lossy(&bytes).into_owned()
}
