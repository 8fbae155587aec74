//! The look of a transcript.

use std::fmt::Display;

use anstyle::{AnsiColor, Style};

pub(super) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(super) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(super) const NOTABLE: Style = AnsiColor::Yellow.on_default().bold();
pub(super) const HEADING: Style = Style::new().bold();
pub(super) const FAINT: Style = Style::new().dimmed();

/// The default is plain text for a pipe.
#[derive(Clone, Copy, Debug, Default)]
pub struct TextStyle {
    /// A person is watching: mark what changed, and keep one progress line up to date.
    pub terminal: bool,
    pub color: bool,
    /// `-tool`: frame each message with its code.
    pub tool: bool,
    /// A trace shows what each step changes, instead of each state.
    pub changes: bool,
    /// The width of the terminal, at which such a trace wraps.
    pub columns: Option<usize>,
    /// `-difftrace`: show only the variables that changed.
    pub differences_only: bool,
    /// `-terse`: leave out explanations and tables.
    pub terse: bool,
    /// `-nowarning`
    pub no_warnings: bool,
    /// `-coverage`: show the counts.
    pub coverage: bool,
    /// Where the values in a trace wrap, if not at 80 columns.
    pub line_width: Option<usize>,
    /// Give the time of the run in milliseconds, as `-tool` always does.
    pub milliseconds: bool,
}

impl TextStyle {
    pub(super) fn paint(&self, style: Style, text: impl Display) -> String {
        if self.color { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}
