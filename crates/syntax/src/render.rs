//! Diagnostics as text, with excerpts of the source.

use std::ops::Range;

use ariadne::{CharSet, Color, Config, IndexType, Label, Report, ReportKind};

use crate::{Diagnostic, Severity, Sources, Span};

impl Diagnostic {
    /// The message, an excerpt for each place and the help, ending in a line break.
    pub fn render(&self, sources: &Sources, color: bool) -> String {
        let (kind, tint) = match self.severity {
            Severity::Error => (ReportKind::Error, Color::Red),
            Severity::Warning => (ReportKind::Warning, Color::Yellow),
        };
        let path = |span: Span| sources.file(span.file).path.display().to_string();
        let place =
            |span: Span| -> (String, Range<usize>) { (path(span), span.start as usize..span.end as usize) };
        let first = self.labels.first().map_or((String::new(), 0..0), |label| place(label.0));
        let config =
            Config::new().with_color(color).with_index_type(IndexType::Byte).with_char_set(CharSet::Unicode);
        let mut report = Report::build(kind, first).with_config(config).with_message(&self.message);
        for (span, remark) in &self.labels {
            report.add_label(Label::new(place(*span)).with_message(remark).with_color(tint));
        }
        report.with_helps(&self.help);
        let files = self.labels.iter().map(|(span, _)| (path(*span), sources.file(span.file).text.as_str()));
        let mut bytes = Vec::new();
        // Writing to memory does not fail.
        let _ = report.finish().write(ariadne::sources(files), &mut bytes);
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
